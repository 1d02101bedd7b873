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
/// Many such vertices in a row can be a shallow arc, so together they may move the outline by no
/// more than this share.
const DRIFT_SHARE: f64 = 0.01;

/// The polygons grown by `distance`, or shrunk if that is negative.
pub fn offset(polygons: &[Polygon], distance: f64) -> Vec<Polygon> {
    let rings = polygons.iter().flat_map(Polygon::rings);
    let rings: Vec<_> = rings
        .map(|ring| straightened(ring, distance.abs()))
        .collect();

    let style = OutlineStyle::new(distance).line_join(LineJoin::Round(ARC_STEP));
    let moved = rings.outline_as::<i64>(&style);
    moved.into_iter().map(Polygon::of_rings).collect()
}

/// A vertex that stays, and how far the edge that ends at it may be from the vertices that it replaces.
#[derive(Clone, Copy)]
struct Kept {
    point: Point,
    drift: f64,
}

/// Without the vertices that are nearly straight. At those, an offset by `distance` can leave a
/// spike that reaches back to the outline.
fn straightened(ring: &[Point], distance: f64) -> Vec<Point> {
    // The walk starts and ends at an extreme vertex, which is surely a corner.
    let by_reach = |a: &usize, b: &usize| ring[*a].length().total_cmp(&ring[*b].length());
    let start = (0..ring.len()).max_by(by_reach).unwrap_or(0);

    let mut kept: Vec<Kept> = Vec::with_capacity(ring.len() + 1);
    for &point in ring[start..].iter().chain(&ring[..=start]) {
        let mut drift = 0.0_f64;
        while let [.., before, last] = kept[..] {
            let height =
                Euclidean.distance(Coord::from(last.point), &Line::new(before.point, point));
            let drift_without_last = drift.max(last.drift) + height;
            if height > STRAIGHT_SHARE * distance || drift_without_last > DRIFT_SHARE * distance {
                break;
            }
            drift = drift_without_last;
            kept.pop();
        }
        kept.push(Kept { point, drift });
    }
    kept.pop();

    // All the corners of a sliver can seem straight.
    if kept.len() < 3 {
        return ring.to_vec();
    }
    kept.iter().map(|vertex| vertex.point).collect()
}
