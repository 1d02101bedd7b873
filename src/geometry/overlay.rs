//! Boolean operations on rings, by `i_overlay`'s 64-bit engine, which keeps nearly every digit.
//!
//! Inputs are any closed rings, and count where their winding numbers add up to more than zero.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::overlay::FloatOverlay;
use i_overlay::i_float::float::compatible::FloatPointCompatible;

use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::{Bounds, Point, Polygon, Segment};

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
    difference_polygons(rings, &[])
}

pub fn difference_polygons(kept: &[Vec<Point>], removed: &[Vec<Point>]) -> Vec<Polygon> {
    let polygon = |mut rings: Rings| Polygon {
        outer: rings.remove(0),
        holes: rings,
    };
    combine(kept, removed, OverlayRule::Difference)
        .into_iter()
        .map(polygon)
        .collect()
}

pub fn union(rings: &[Vec<Point>]) -> Rings {
    combine(rings, &[], OverlayRule::Subject).concat()
}

pub fn difference(kept: &[Vec<Point>], removed: &[Vec<Point>]) -> Rings {
    combine(kept, removed, OverlayRule::Difference).concat()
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
    const VERTICES_AT_ONCE: usize = 3000;
    /// Every two regions of a pile cross, so more than these are united first.
    const REGIONS_AT_ONCE: usize = 24;
    let (mut removed, mut batch, mut vertices) = (removed.into_iter().peekable(), Vec::new(), 0);
    let mut range = Bounds::around(kept.concat());
    while let Some(mut region) = removed.next().filter(|_| !kept.is_empty()) {
        region.retain(|ring| Bounds::around(ring.iter().copied()).intersects(&range));
        vertices += region.iter().map(Vec::len).sum::<usize>();
        batch.push(region);
        if vertices >= VERTICES_AT_ONCE || removed.peek().is_none() {
            let taken = merged(&std::mem::take(&mut batch), REGIONS_AT_ONCE, &|| false);
            kept = difference(&kept, &taken.expect("it was not told to stop"));
            (range, vertices) = (Bounds::around(kept.concat()), 0);
        }
    }
    kept
}

pub fn intersection(first: &[Vec<Point>], second: &[Vec<Point>]) -> Rings {
    combine(first, second, OverlayRule::Intersect).concat()
}

fn combine(subject: &[Vec<Point>], clip: &[Vec<Point>], rule: OverlayRule) -> Vec<Rings> {
    if subject.is_empty() {
        return Vec::new();
    }
    let combined = FloatOverlay::<Point, i64>::from_subj_and_clip(subject, clip)
        .overlay(rule, FillRule::Positive);
    #[cfg(test)]
    super::work::count_overlay(subject.iter().chain(clip).chain(combined.iter().flatten()));
    combined
}

/// The region grown by `distance`, or shrunk if that is negative, by `i_overlay`'s own offset. It is
/// for verifiers; solvers use [`super::offset`].
pub fn offset(rings: &[Vec<Point>], distance: f64) -> Rings {
    const ARC_STEP: f64 = 0.2;
    const STRAIGHT_SHARE: f64 = 1e-4;
    let rings: Rings = rings
        .iter()
        .map(|ring| straightened(ring, STRAIGHT_SHARE * distance.abs()))
        .collect();
    rings
        .outline_as::<i64>(&OutlineStyle::new(distance).line_join(LineJoin::Round(ARC_STEP)))
        .concat()
}

/// Without the vertices that are within `tolerance` of straight. At those, the offset can leave a
/// spike that reaches back to the outline.
fn straightened(ring: &[Point], tolerance: f64) -> Vec<Point> {
    let farthest = (0..ring.len())
        .max_by(|&a, &b| ring[a].length().total_cmp(&ring[b].length()))
        .unwrap_or(0);
    let mut kept: Vec<Point> = Vec::with_capacity(ring.len() + 1);
    for &point in ring[farthest..].iter().chain(&ring[..=farthest]) {
        while let [.., before, last] = kept[..]
            && Segment::new(before, point).distance_to(last) <= tolerance
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept.pop();
    kept
}
