//! How many pieces any cover needs, and three proofs that there is none: too little area, more
//! witnesses than pieces, and a lone piece whose convex hull cannot hold the target.
//!
//! All hold for pieces grown by at least the precision.

use std::f64::consts::PI;

use super::model::{Piece, PolygonCovering};
use super::prepared::Prepared;
use super::{rings, witnesses};
use crate::geometry::{Bounds, Point, Rotation, convex, minkowski, overlay};

/// Areas that fall short by only this share may be equal but for rounding, and prove nothing.
const ROUNDING_SHARE: f64 = 1e-9;

pub struct LowerBound {
    /// No cover has fewer. It is one above the stock if a cover is proven impossible.
    pub pieces: usize,
    /// Points of the centred target of which no piece holds two.
    pub witnesses: Vec<Point>,
    /// Why the stock cannot cover the target.
    pub impossible: Option<String>,
}

pub fn lower_bound(problem: &Prepared) -> LowerBound {
    let stock = problem.stock();
    let impossible = |reason: String, witnesses: Vec<Point>| LowerBound {
        pieces: stock + 1,
        witnesses,
        impossible: Some(reason),
    };

    let area = problem.instance.target.area();
    let useful = useful_areas(problem.instance);
    let Some(by_area) = fewest_to_reach(area, &useful) else {
        let total: f64 = useful.iter().sum();
        let reason = format!(
            "the pieces can cover an area of {total:.6e} at most, and the target has {area:.6e}"
        );
        return impossible(reason, Vec::new());
    };

    let witnesses = witnesses::find(problem);
    if witnesses.len() > stock {
        let reason = format!(
            "no piece holds two of the {} points in `witnesses`, and there are only {stock} pieces",
            witnesses.len()
        );
        return impossible(reason, witnesses);
    }

    if stock == 1 && hull_never_holds_target(problem, &problem.instance.pieces[0]) {
        let reason = "the target fits in the one piece at none of its angles".to_owned();
        return impossible(reason, witnesses);
    }

    LowerBound {
        pieces: by_area.max(witnesses.len()),
        witnesses,
        impossible: None,
    }
}

/// How many of the first `areas` add up to `wanted`. `None` if all fall short.
fn fewest_to_reach(wanted: f64, areas: &[f64]) -> Option<usize> {
    let mut total = 0.0;
    for (index, area) in areas.iter().enumerate() {
        total += area;
        if total >= wanted * (1.0 - ROUNDING_SHARE) {
            return Some(index + 1);
        }
    }
    None
}

/// For each piece in stock, the most of the target that it can cover; the largest first.
fn useful_areas(instance: &PolygonCovering) -> Vec<f64> {
    let target_box = instance.target.bounds();
    let mut areas = Vec::new();
    for piece in &instance.pieces {
        let area = useful_area(piece, target_box, instance.precision.length());
        areas.extend(std::iter::repeat_n(area, piece.quantity));
    }
    areas.sort_by(|a, b| b.total_cmp(a));
    areas
}

/// The area of the piece grown by `growth`, or if that is less, the most that its box can share
/// with the target's.
fn useful_area(piece: &Piece, target_box: Bounds, growth: f64) -> f64 {
    let shape = &piece.shape;

    // Steiner's formula bounds what growing adds.
    let added = shape.perimeter() * growth + shape.polygons().len() as f64 * PI * growth * growth;

    let mut in_target_box = 0.0_f64;
    for &rotation_deg in &piece.rotations_deg {
        let rotation = Rotation::degrees(rotation_deg);
        let turned = shape.vertices().map(|vertex| rotation.apply(vertex));
        let own_box = Bounds::around(turned).grown(growth);
        let width = own_box.width().min(target_box.width());
        let height = own_box.height().min(target_box.height());
        in_target_box = in_target_box.max(width * height);
    }
    in_target_box.min(shape.area() + added)
}

/// Whether the target's inner-fit region in the piece's convex hull is empty at every angle. A run
/// that stops first has not shown that.
fn hull_never_holds_target(problem: &Prepared, piece: &Piece) -> bool {
    let hull = convex::hull(rings::centred(&piece.shape).concat());

    // A fit with just the precision to spare has an inner-fit region of no area, which would be lost.
    let hull = rings::grown(&[hull], 2.0 * problem.instance.precision.length());
    let target_hull = convex::hull(problem.real_target.concat());

    for &rotation_deg in &piece.rotations_deg {
        if problem.control.should_stop() {
            return false;
        }
        let turned = overlay::polygons(&rings::posed(&hull, rotation_deg, Point::ORIGIN));
        if !minkowski::inner_fit(&turned, &target_hull).is_empty() {
            return false;
        }
    }
    true
}
