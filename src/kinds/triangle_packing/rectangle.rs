//! Reads off a partial layout the rectangle that its triangles were cut from.
//!
//! On a sheet that is a little too large, a layout grows from one corner and never meets the far
//! walls, so its last triangles have no angle region to go into. But some of the others have a side
//! on the rectangle's far edges, and with the order's area that gives its size.

use crate::geometry::{Point, ring};
use crate::packing::triangles::{Placement, TriangleSet};

/// A rectangle is not sought on a sheet that it would fill less than this. Annealing does well there.
const LEAST_FILLED_SHARE: f64 = 0.8;

/// The size of a smaller rectangle than `size` that `counts` would fill, and on two of whose edges
/// `layout` has sides, if it lay in one of the sheet's corners.
pub fn cut_from(
    set: &TriangleSet,
    counts: &[usize],
    layout: &[Placement],
    size: Point,
    tolerance: f64,
) -> Option<Point> {
    let area = set.inflated_area_of_counts(counts);
    if area < LEAST_FILLED_SHARE * (size.x + set.gap) * (size.y + set.gap) {
        return None;
    }

    // Each side that is parallel to a wall may be a far edge, seen from that wall or the other.
    let (mut widths, mut heights) = (Vec::new(), Vec::new());
    for side in layout.iter().flat_map(|own| ring::edges(&own.corners)) {
        let (along, at) = (side.vector(), side.middle());
        if along.x.abs() < tolerance {
            widths.extend([at.x, size.x - at.x]);
        } else if along.y.abs() < tolerance {
            heights.extend([at.y, size.y - at.y]);
        }
    }
    heights.sort_by(f64::total_cmp);

    for width in widths {
        let height = area / (width + set.gap) - set.gap;
        let nearest = heights.partition_point(|&other| other < height - tolerance);
        let is_seen = heights
            .get(nearest)
            .is_some_and(|&seen| seen < height + tolerance);
        let is_smaller = width < size.x - tolerance || height < size.y - tolerance;
        if is_seen && is_smaller {
            return Some(Point::new(width, height));
        }
    }
    None
}
