//! The curve that cells must not cross.
//!
//! It is the outline moved inward by the clearance, with arcs round its reflex corners. Every point
//! of it is within the clearance of the boundary, and it holds the whole border of the region that
//! is farther in. It is kept as a strip tree, so coarse boxes of poses see few spans.

use crate::geometry::strip_tree::StripTree;
use crate::geometry::{Point, Rotation, Shape, ring};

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

    let moved = |ring: &[Point]| moved_inward(ring, clearance, arc_step);
    StripTree::new(outline.rings().map(moved))
}

fn moved_inward(ring: &[Point], clearance: f64, arc_step: f64) -> Vec<Point> {
    let mut chain = Vec::new();
    for (before, after, turn) in ring::turns(ring) {
        let (vertex, inward) = (before.to, before.left_normal() * clearance);
        let steps = if turn < 0.0 {
            (-turn / arc_step).ceil().max(1.0)
        } else {
            1.0
        };
        let on_arc =
            |step: u32| vertex + Rotation::radians(turn * f64::from(step) / steps).apply(inward);
        chain.extend((0..steps as u32).map(on_arc));
        chain.push(vertex + after.left_normal() * clearance);
    }
    chain
}
