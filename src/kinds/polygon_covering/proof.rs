//! How many pieces any cover needs, and proofs that there is none. All hold for pieces grown by the precision.

use std::f64::consts::{PI, TAU};

use super::Run;
use super::kit::{self, Kit};
use crate::geometry::obstacle::Obstacle;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{
    Bounds, Point, Rotation, Shape, convex, minkowski, ring, scanline, simplify,
};

const ROUNDING: f64 = 1e-9;
/// Witnesses are sought among the vertices, and this many points on the boundary and inside.
const BOUNDARY_POINTS: f64 = 1500.0;
const INNER_POINTS: f64 = 8000.0;
const SWEEPS: u32 = 16;
/// The share of the time limit after which their search is given up.
const WITNESSES_UNTIL: f64 = 0.25;
/// Witnesses are sought if they, times the turned pieces, are at most this many: each such pair is checked.
const MAX_WITNESS_CHECKS: usize = 20_000;
/// A piece with more vertices is taken as a convex polygon round it.
const MAX_VERTICES: usize = 24;

pub struct Need {
    /// No cover has fewer.
    pub pieces: usize,
    pub witnesses: Vec<Point>,
    /// Why the stock cannot cover the target.
    pub impossible: Option<String>,
}

pub fn need(kit: &Kit, control: &Run) -> Need {
    let (stock, area) = (kit.stock(), kit.instance.target.area());
    let useful = useful_areas(kit);
    let mut totals = useful.iter().scan(0.0, |total, piece| {
        *total += piece;
        Some(*total)
    });
    let by_area = totals
        .position(|total| total >= area * (1.0 - ROUNDING))
        .unwrap_or(stock)
        + 1;
    let witnesses = if by_area > stock {
        Vec::new()
    } else {
        witnesses(kit, control)
    };
    let impossible = if by_area > stock {
        let total: f64 = useful.iter().sum();
        Some(format!(
            "the pieces can cover an area of {total:.6e} at most, and the target has {area:.6e}"
        ))
    } else if witnesses.len() > stock {
        Some(format!(
            "no piece holds two of the {} points in `witnesses`, and there are only {stock} pieces",
            witnesses.len()
        ))
    } else {
        (stock == 1 && fits_in_no_hull(kit, control))
            .then(|| "the target fits in the one piece at none of its angles".to_owned())
    };
    let pieces = if impossible.is_some() {
        stock + 1
    } else {
        by_area.max(witnesses.len())
    };
    Need {
        pieces,
        witnesses,
        impossible,
    }
}

/// For each piece in stock, the most of the target that it can cover; the largest first.
fn useful_areas(kit: &Kit) -> Vec<f64> {
    let (slack, target) = (
        kit.instance.precision.length(),
        kit.instance.target.bounds(),
    );
    let mut areas = Vec::new();
    for piece in &kit.instance.pieces {
        let rim = piece.shape.perimeter() * slack
            + piece.shape.polygons().len() as f64 * PI * slack * slack;
        let in_target_box = |&angle: &f64| {
            let rotation = Rotation::degrees(angle);
            let own = Bounds::around(piece.shape.vertices().map(|vertex| rotation.apply(vertex)))
                .grown(slack);
            own.width().min(target.width()) * own.height().min(target.height())
        };
        let useful = piece
            .rotations_deg
            .iter()
            .map(in_target_box)
            .fold(0.0, f64::max)
            .min(piece.shape.area() + rim);
        areas.extend(std::iter::repeat_n(useful, piece.quantity));
    }
    areas.sort_by(|a, b| b.total_cmp(a));
    areas
}

/// A simple ring of few vertices that holds the piece grown by twice the precision.
fn round_piece(kit: &Kit, shape: &Shape) -> Vec<Point> {
    let rings = kit::centred(shape);
    let is_simple = shape.polygons().len() == 1 && rings[0].len() <= MAX_VERTICES;
    let ring = if is_simple {
        rings[0].clone()
    } else {
        simplify::grown_to(&convex::hull(rings.concat()), MAX_VERTICES)
    };
    let grown = overlay::polygons(&kit::grown(&[ring], 2.0 * kit.instance.precision.length()));
    match &grown[..] {
        [polygon] => polygon.outer.clone(),
        _ => convex::hull(grown.iter().flat_map(|polygon| polygon.outer.clone())),
    }
}

fn fits_in_no_hull(kit: &Kit, control: &Run) -> bool {
    let piece = &kit.instance.pieces[0];
    let hull = kit::grown(
        &[convex::hull(kit::centred(&piece.shape).concat())],
        2.0 * kit.instance.precision.length(),
    );
    let target = convex::hull(kit.real_target.concat());
    piece.rotations_deg.iter().all(|&angle| {
        !control.should_stop()
            && minkowski::inner_fit(
                &overlay::polygons(&kit::moved(&hull, angle, Point::ORIGIN)),
                &target,
            )
            .is_empty()
    })
}

/// Sweeps the target in several directions, and takes each point that no piece holds with an earlier one.
fn witnesses(kit: &Kit, control: &Run) -> Vec<Point> {
    let turned: usize = kit
        .instance
        .pieces
        .iter()
        .map(|piece| piece.rotations_deg.len())
        .sum();
    let most = (kit.stock() + 1).min(MAX_WITNESS_CHECKS / turned);
    let mut within_a_piece = Rings::new();
    for piece in &kit.instance.pieces {
        let ring = round_piece(kit, &piece.shape);
        let differences = minkowski::no_fit(&ring, &ring);
        for angles in piece.rotations_deg.chunks(8) {
            if most < 2 || control.is_past(WITNESSES_UNTIL) {
                return Vec::new();
            }
            within_a_piece.extend(
                angles
                    .iter()
                    .flat_map(|&angle| kit::moved(&differences, angle, Point::ORIGIN)),
            );
            within_a_piece = overlay::union(&within_a_piece);
        }
    }
    let within_a_piece = Obstacle::inside(&within_a_piece);
    let mut candidates = candidates(kit);
    let mut best = Vec::new();
    for sweep in (0..SWEEPS).take_while(|_| !control.should_stop()) {
        // A little off the axes, so that rows are taken in order.
        let direction = Point::at_angle(TAU * f64::from(sweep) / f64::from(SWEEPS) + 1e-3);
        candidates.sort_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)));
        let mut taken: Vec<Point> = Vec::new();
        for &point in candidates.iter().take_while(|_| !control.should_stop()) {
            if taken.len() < most
                && !taken
                    .iter()
                    .rev()
                    .any(|&other| within_a_piece.contains(point - other))
            {
                taken.push(point);
            }
        }
        best = if taken.len() > best.len() {
            taken
        } else {
            best
        };
    }
    best
}

fn candidates(kit: &Kit) -> Vec<Point> {
    let (target, rings) = (&kit.instance.target, &kit.real_target);
    let vertices = rings.concat();
    let mut points: Vec<Point> = vertices
        .iter()
        .copied()
        .step_by(vertices.len().div_ceil(BOUNDARY_POINTS as usize))
        .collect();
    points.extend(ring::evenly_spaced(
        ring::all_edges(rings),
        target.perimeter() / BOUNDARY_POINTS,
        0.5,
    ));
    let pitch = (target.area() / INNER_POINTS)
        .sqrt()
        .max(target.perimeter() / INNER_POINTS);
    let in_pitches: Rings = rings
        .iter()
        .map(|ring| ring.iter().map(|&vertex| vertex / pitch).collect())
        .collect();
    for stretch in scanline::chords(&in_pitches, 0.0) {
        let columns = stretch.from.ceil() as i64..=stretch.to.floor() as i64;
        points.extend(columns.map(|column| Point::new(column as f64, stretch.row as f64) * pitch));
    }
    points
}
