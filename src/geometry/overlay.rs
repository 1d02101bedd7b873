//! Boolean operations on rings, by `i_overlay`'s 64-bit engine, which keeps nearly every digit.
//!
//! Inputs are any closed rings, and count where their winding numbers add up to more than zero.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::overlay::FloatOverlay;
use i_overlay::i_float::float::compatible::FloatPointCompatible;

use super::{Point, Polygon};

/// A region's boundary, with the inside on the left of every edge.
pub type Rings = Vec<Vec<Point>>;

impl FloatPointCompatible for Point {
    type Scalar = f64;

    fn from_xy(x: f64, y: f64) -> Self {
        Self::new(x, y)
    }

    fn x(&self) -> f64 {
        self.x
    }

    fn y(&self) -> f64 {
        self.y
    }
}

pub fn polygons(rings: &[Vec<Point>]) -> Vec<Polygon> {
    let polygon = |mut rings: Rings| Polygon { outer: rings.remove(0), holes: rings };
    combine(rings, &[], OverlayRule::Subject).into_iter().map(polygon).collect()
}

pub fn union(rings: &[Vec<Point>]) -> Rings {
    combine(rings, &[], OverlayRule::Subject).concat()
}

pub fn difference(kept: &[Vec<Point>], removed: &[Vec<Point>]) -> Rings {
    combine(kept, removed, OverlayRule::Difference).concat()
}

pub fn intersection(first: &[Vec<Point>], second: &[Vec<Point>]) -> Rings {
    combine(first, second, OverlayRule::Intersect).concat()
}

fn combine(subject: &[Vec<Point>], clip: &[Vec<Point>], rule: OverlayRule) -> Vec<Rings> {
    if subject.is_empty() {
        return Vec::new();
    }
    FloatOverlay::<Point, i64>::from_subj_and_clip(subject, clip).overlay(rule, FillRule::Positive)
}
