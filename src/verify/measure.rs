//! Lengths and areas by geo, and how closely a solution's own figures must agree with them.

use geo::{Area, Coord, Distance, Euclidean};

use crate::geometry::{Point, Shape};

/// The figures are shares of about one. This is far above rounding, and below what a reader sees.
pub const FIGURE_TOLERANCE: f64 = 1e-6;
/// Allows for the rounding of a listed angle plus some half turns.
const ANGLE_TOLERANCE_DEG: f64 = 1e-9;

/// False if either is not a number.
pub fn agrees(stated: f64, measured: f64) -> bool {
    (stated - measured).abs() <= FIGURE_TOLERANCE
}

/// Whether two angles differ by a whole number of periods.
pub fn is_same_angle(first_deg: f64, second_deg: f64, period_deg: f64) -> bool {
    let periods = (first_deg - second_deg) / period_deg;
    (periods - periods.round()).abs() * period_deg <= ANGLE_TOLERANCE_DEG
}

/// An absent list allows any angle.
pub fn is_allowed_angle(angle_deg: f64, listed_deg: Option<&[f64]>, period_deg: f64) -> bool {
    let is_same = |&listed: &f64| is_same_angle(listed, angle_deg, period_deg);
    listed_deg.is_none_or(|listed| listed.iter().any(is_same))
}

pub fn distance(first: Point, second: Point) -> f64 {
    Euclidean.distance(Coord::from(first), Coord::from(second))
}

/// Positive for a counter-clockwise ring.
pub fn signed_area(ring: &[Point]) -> f64 {
    geo::Polygon::new(ring.iter().copied().collect(), Vec::new()).signed_area()
}

pub fn area(shape: &Shape) -> f64 {
    shape.rings().map(signed_area).sum()
}
