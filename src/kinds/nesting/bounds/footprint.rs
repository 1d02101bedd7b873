//! The room that a part takes from all others: itself, and its holes that none can lie in.

use std::f64::consts::PI;

use crate::geometry::{Bounds, Point, Polygon, ring, scanline};

/// A disc's centre is sought from this many points along each side of the box, and then in so many halving steps.
const SAMPLES_A_SIDE: usize = 6;
const HALVINGS: usize = 8;

/// `polygon` without the holes that are smaller than `least_area`, even with the precision round them.
pub fn with_holes_filled(polygon: &Polygon, least_area: f64, precision: f64) -> Polygon {
    let is_open = |hole: &&Vec<Point>| {
        precision * ring::perimeter(hole) - ring::signed_area(hole) >= least_area
    };
    Polygon {
        outer: polygon.outer.clone(),
        holes: polygon.holes.iter().filter(is_open).cloned().collect(),
    }
}

/// No hole of less area can hold this part, even if that misses by the precision.
pub fn least_hole_area(polygon: &Polygon, precision: f64) -> f64 {
    ring::signed_area(&polygon.outer) - precision * ring::perimeter(&polygon.outer)
}

/// No more than the area of all that is within `distance` of `polygon`, or that deep in it if negative.
pub fn least_area_within(polygon: &Polygon, distance: f64) -> f64 {
    let area = polygon.area();
    if distance < 0.0 {
        let perimeter: f64 = polygon.rings().map(ring::perimeter).sum();
        return area + perimeter * distance - PI * distance * distance * polygon.holes.len() as f64;
    }

    // Steiner's formula for a convex outline, and the Brunn–Minkowski inequality for any other.
    let is_convex = ring::turns(&polygon.outer).all(|(.., turn)| turn >= 0.0);
    let length = if is_convex {
        ring::perimeter(&polygon.outer)
    } else {
        2.0 * (PI * ring::signed_area(&polygon.outer)).sqrt()
    };
    area + length * distance + PI * distance * distance
}

/// A large disc within a polygon, though not always the largest.
pub struct InnerDisc {
    pub centre: Point,
    pub radius: f64,
}

pub fn inner_disc(polygon: &Polygon) -> Option<InnerDisc> {
    let rings: Vec<Vec<Point>> = polygon.rings().map(<[Point]>::to_vec).collect();
    let disc_at = |centre: Point| {
        let distances = ring::all_edges(&rings).map(|edge| edge.distance_to(centre));
        let is_inside = ring::encloses(ring::all_edges(&rings), centre);
        let radius = if is_inside {
            distances.fold(f64::MAX, f64::min)
        } else {
            0.0
        };
        InnerDisc { centre, radius }
    };
    let larger = |best: InnerDisc, other: InnerDisc| {
        if other.radius > best.radius {
            other
        } else {
            best
        }
    };

    let bounds = Bounds::around(polygon.outer.iter().copied());
    let mut step = (bounds.max - bounds.min) / SAMPLES_A_SIDE as f64;
    let sample = |number: usize| {
        let (column, row) = (number % SAMPLES_A_SIDE, number / SAMPLES_A_SIDE);
        bounds.min + Point::new(column as f64 * step.x, row as f64 * step.y)
    };
    let samples = (0..SAMPLES_A_SIDE.pow(2))
        .map(sample)
        .chain([ring::centroid(&polygon.outer)]);
    let mut best = samples
        .map(disc_at)
        .fold(disc_at(scanline::inner_point(&rings)?.0), larger);

    for _ in 0..HALVINGS {
        step = step / 2.0;
        let around = Bounds::around([best.centre - step, best.centre + step]).corners();
        best = around.into_iter().map(disc_at).fold(best, larger);
    }
    (best.radius > 0.0).then_some(best)
}
