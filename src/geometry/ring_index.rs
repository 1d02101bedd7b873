//! Finds the rings whose boxes a triangle or a segment may meet.
//!
//! The box of a long, slanting triangle holds far more than the triangle does, so the R-tree is
//! walked with the triangle's own sides.

use rstar::{AABB, Envelope, RTree, RTreeObject, SelectionFunction};

use super::bounds::{Bounds, Boxed};
use super::point::Point;

pub struct RingIndex(RTree<Boxed<usize>>);

/// A counter-clockwise triangle, or a segment.
struct Probe<'a> {
    corners: &'a [Point],
    envelope: AABB<[f64; 2]>,
}

impl RingIndex {
    /// Each ring's box is grown by `reach`.
    pub fn new<'a>(rings: impl Iterator<Item = &'a [Point]>, reach: f64) -> Self {
        let boxes = rings.map(|ring| Bounds::around(ring.iter().copied()).grown(reach));
        let entries = boxes.enumerate().map(|(index, bounds)| bounds.boxed(index));
        Self(RTree::bulk_load(entries.collect()))
    }

    /// The indices of the rings near a counter-clockwise triangle, or a segment.
    pub fn near<'a>(&'a self, corners: &'a [Point]) -> impl Iterator<Item = usize> {
        let envelope = Bounds::around(corners.iter().copied()).envelope();
        let found = self
            .0
            .locate_with_selection_function(Probe { corners, envelope });
        found.map(|entry| entry.data)
    }
}

impl SelectionFunction<Boxed<usize>> for Probe<'_> {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
        let ([left, bottom], [right, top]) = (envelope.lower(), envelope.upper());
        let reaches_left_of = |side: usize| {
            let from = self.corners[side];
            let along = self.corners[(side + 1) % self.corners.len()] - from;
            let x = if along.y > 0.0 { left } else { right };
            let y = if along.x > 0.0 { top } else { bottom };
            along.cross(Point::new(x, y) - from) >= 0.0
        };
        self.envelope.intersects(envelope) && (0..self.corners.len()).all(reaches_left_of)
    }

    fn should_unpack_leaf(&self, leaf: &Boxed<usize>) -> bool {
        self.should_unpack_parent(&leaf.envelope())
    }
}
