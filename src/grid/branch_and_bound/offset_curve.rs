//! The curve that cells must not cross: the outline moved inward by the clearance.
//!
//! The proof needs two things of it, and lets it cross itself.
//!
//! 1. Every point of it is within the clearance of the boundary, so a cell that it cuts does not
//!    fit, and the bounds are true. A moved edge is at the clearance from its edge. The chords of an
//!    arc round a reflex vertex, and the bevel at a convex one, are within that of the vertex.
//! 2. It holds the whole border of the region that is farther in, to within the arcs' sag, so a
//!    cell that leaves that region is cut, and the bounds close. Each point of that border is on a
//!    moved edge or on an arc, and none of those is trimmed.
//!
//! It is kept as a strip tree, so coarse boxes of poses see few spans. The joins are bevels because
//! a join through the vertex, on a rough outline, makes every span as thick as the clearance.

use crate::geometry::offset::{self, InnerJoin};
use crate::geometry::strip_tree::StripTree;
use crate::geometry::{Point, Shape, ring};

/// Arcs grow coarser if they would need more points. Bounds stay true, but may not close.
const MAX_ARC_POINTS: f64 = 2e5;

/// Arcs are flattened to within `sag`, toward their centres. Without a positive `clearance` the
/// curve is the boundary itself.
pub fn offset_curve(outline: &Shape, clearance: f64, sag: f64) -> StripTree {
    if clearance <= 0.0 {
        return StripTree::new(outline.rings().map(<[Point]>::to_vec));
    }

    let turns = outline.rings().flat_map(ring::turns);
    let reflex_turning: f64 = turns.map(|(_, _, turn)| (-turn).max(0.0)).sum();
    let step_for_sag = (8.0 * sag / clearance).sqrt();
    let arc_step = step_for_sag.max(reflex_turning / MAX_ARC_POINTS);

    let moved = |ring: &[Point]| offset::moved_with(ring, -clearance, arc_step, InnerJoin::Bevel);
    StripTree::new(outline.rings().map(moved))
}
