//! Boolean operations on rings, by `i_overlay`'s 64-bit engine, which keeps nearly every digit.
//! geo's booleans use its 32-bit engine, whose grid is too coarse for an exact fit.
//!
//! Inputs are any closed rings, and count where their winding numbers add up to more than zero.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::overlay::{FloatOverlay, OverlayOptions};
use i_overlay::i_float::float::compatible::FloatPointCompatible;

use super::{Bounds, Point, Polygon};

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

pub fn union(rings: &[Vec<Point>]) -> Rings {
    combine(rings, &[], OverlayRule::Subject).concat()
}

pub fn intersection(first: &[Vec<Point>], second: &[Vec<Point>]) -> Rings {
    combine(first, second, OverlayRule::Intersect).concat()
}

pub fn difference(kept: &[Vec<Point>], removed: &[Vec<Point>]) -> Rings {
    combine(kept, removed, OverlayRule::Difference).concat()
}

/// As [`union`], with each hole assigned to its polygon.
pub fn polygons(rings: &[Vec<Point>]) -> Vec<Polygon> {
    difference_polygons(rings, &[])
}

/// As [`polygons`], each as its rings, but parted wherever they hang together only at points.
pub fn connected_polygons(rings: &[Vec<Point>]) -> Vec<Rings> {
    let options = OverlayOptions::ogc();
    let mut overlay =
        FloatOverlay::<Point, i64>::from_subj_custom(rings, options, Default::default());
    overlay.overlay(OverlayRule::Subject, FillRule::Positive)
}

/// As [`difference`], with each hole assigned to its polygon.
pub fn difference_polygons(kept: &[Vec<Point>], removed: &[Vec<Point>]) -> Vec<Polygon> {
    let parts = combine(kept, removed, OverlayRule::Difference);
    parts.into_iter().map(Polygon::of_rings).collect()
}

/// With each coordinate moved by less than `tolerance`, onto a binary grid.
///
/// Edges that are meant to coincide, and differ in their last digits, can keep the engine
/// splitting them for many seconds. On the grid they are one, or well apart.
pub fn snapped(mut rings: Rings, tolerance: f64) -> Rings {
    let step = tolerance.log2().floor().exp2();
    let snap = |along: f64| (along / step).round() * step;
    for point in rings.iter_mut().flatten() {
        *point = Point::new(snap(point.x), snap(point.y));
    }
    rings
}

/// Rings that count where any of `regions` does. No overlay can be stopped, and its time grows with
/// its crossings, so the regions are united in halves, down to `at_once` of them. `None` if told to stop.
pub fn merged(regions: &[Rings], at_once: usize, should_stop: &dyn Fn() -> bool) -> Option<Rings> {
    if regions.len() <= at_once {
        return Some(regions.concat());
    }

    let (first, second) = regions.split_at(regions.len() / 2);
    let mut rings = Rings::new();
    for half in [first, second] {
        let half = merged(half, at_once, should_stop)?;
        if should_stop() {
            return None;
        }
        rings.extend(union(&half));
    }
    Some(rings)
}

/// `kept` less each of `removed`. Jagged regions that overlap cross each other very often, so they
/// go a few at a time, and only while they meet what is left.
pub fn difference_in_turn(mut kept: Rings, removed: impl IntoIterator<Item = Rings>) -> Rings {
    /// Smaller batches cross less among themselves, but each goes over all that is kept again.
    const VERTICES_AT_ONCE: usize = 3000;
    /// Every two regions of a pile cross, so more than these are united first.
    const REGIONS_AT_ONCE: usize = 24;

    let mut removed = removed.into_iter().peekable();
    while removed.peek().is_some() && !kept.is_empty() {
        let kept_bounds = Bounds::around(kept.iter().flatten().copied());
        let mut batch = Vec::new();
        let mut vertices = 0;
        while vertices < VERTICES_AT_ONCE
            && let Some(mut region) = removed.next()
        {
            region.retain(|ring| Bounds::around(ring.iter().copied()).intersects(&kept_bounds));
            vertices += region.iter().map(Vec::len).sum::<usize>();
            batch.push(region);
        }

        let batch = merged(&batch, REGIONS_AT_ONCE, &|| false).expect("it was not told to stop");
        kept = difference(&kept, &batch);
    }
    kept
}

fn combine(subject: &[Vec<Point>], clip: &[Vec<Point>], rule: OverlayRule) -> Vec<Rings> {
    if subject.is_empty() {
        return Vec::new();
    }
    let mut overlay = FloatOverlay::<Point, i64>::from_subj_and_clip(subject, clip);
    let combined = overlay.overlay(rule, FillRule::Positive);
    #[cfg(test)]
    {
        let rings = subject.iter().chain(clip).chain(combined.iter().flatten());
        super::work::count_overlay(rings.map(Vec::len).sum());
    }
    combined
}

#[cfg(test)]
mod tests {
    use geo::Contains;

    use super::*;
    use crate::geometry::testing::{ragged_rings, seeded, shape, star};
    use crate::geometry::{Pose, ring};

    #[test]
    fn snapping_joins_corners_that_differ_in_their_last_digits() {
        let corners = vec![Point::new(0.1 + 0.2, 22.7), Point::new(0.3, 22.7 + 4e-15)];
        let [first, second] = snapped(vec![corners.clone()], 1e-5)[0][..] else {
            panic!("a corner is lost");
        };
        assert!(first == second && first.distance(corners[0]) < 1e-5);
        assert_eq!((first.x * 2_f64.powi(17)).fract(), 0.0);
    }

    /// The verifier of polygon covers clips this way too. geo's `Contains` uses no overlay.
    #[test]
    fn what_is_left_of_a_difference_agrees_with_geo() {
        let mut random = seeded(7);
        let mut points_left = 0;
        for pieces in [1, 5, 30, 400] {
            let target = shape(ragged_rings(&mut random, 10.0)).polygons()[0].clone();
            let mut removed = Vec::new();
            for position in star(&mut random, pieces, 0.0, 12.0) {
                let piece = shape(ragged_rings(&mut random, 8.0 / (pieces as f64).sqrt()));
                removed.push(piece.polygons()[0].posed(&Pose::new(position, 0.0)));
            }

            let rings_of =
                |polygon: &Polygon| polygon.rings().map(<[Point]>::to_vec).collect::<Rings>();
            let left = difference_in_turn(rings_of(&target), removed.iter().map(rings_of));

            let target = geo::Polygon::from(&target);
            let removed: Vec<_> = removed.iter().map(geo::Polygon::from).collect();
            for point in star(&mut random, 1000, 0.0, 11.0) {
                let coord = geo::Coord::from(point);
                let is_left =
                    target.contains(&coord) && !removed.iter().any(|piece| piece.contains(&coord));
                assert_eq!(ring::encloses(ring::all_edges(&left), point), is_left);
                points_left += usize::from(is_left);
            }
        }
        assert!(points_left > 500);
    }
}
