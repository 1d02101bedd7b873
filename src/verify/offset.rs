//! The verifiers' offset, which is `i_overlay`'s and not the searches' own. geo's `Buffer` is the
//! same method on a 32-bit grid, which is coarser than the precision that is checked.

use geo::{Coord, Distance, Euclidean, Line};
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use crate::geometry::{Point, Polygon};

/// In radians. An arc is then off by half a percent of the distance, well within the twentieth of
/// the precision that searches leave unused.
const ARC_STEP: f64 = 0.2;
/// A vertex within this share of the distance from a straight line is dropped first.
const STRAIGHT_SHARE: f64 = 1e-4;

/// The polygons grown by `distance`, or shrunk if that is negative.
pub fn offset(polygons: &[Polygon], distance: f64) -> Vec<Polygon> {
    let tolerance = STRAIGHT_SHARE * distance.abs();
    let rings = polygons.iter().flat_map(Polygon::rings);
    let rings: Vec<_> = rings.map(|ring| straightened(ring, tolerance)).collect();

    let style = OutlineStyle::new(distance).line_join(LineJoin::Round(ARC_STEP));
    let moved = rings.outline_as::<i64>(&style);
    moved.into_iter().map(Polygon::of_rings).collect()
}

/// Without the vertices that are within `tolerance` of straight. At those, the offset can leave a
/// spike that reaches back to the outline.
fn straightened(ring: &[Point], tolerance: f64) -> Vec<Point> {
    // The walk starts and ends at an extreme vertex, which is surely a corner.
    let by_reach = |a: &usize, b: &usize| ring[*a].length().total_cmp(&ring[*b].length());
    let start = (0..ring.len()).max_by(by_reach).unwrap_or(0);

    let mut kept: Vec<Point> = Vec::with_capacity(ring.len() + 1);
    for &point in ring[start..].iter().chain(&ring[..=start]) {
        while let [.., before, last] = kept[..]
            && Euclidean.distance(Coord::from(last), &Line::new(before, point)) <= tolerance
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept.pop();
    kept
}
