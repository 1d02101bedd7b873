//! A part of a drawing: an outer loop and its holes.

use super::flat_loop::Loop;
use crate::geometry::arcs::{self, Side};
use crate::geometry::{Bend, Bounds, Point, ring};

pub struct Part {
    /// The outer loop and then the holes, each with the part on its left.
    pub(super) loops: Vec<Loop>,
    pub tolerance: f64,
}

impl Part {
    pub fn rings(&self, side: Side) -> Vec<Vec<Point>> {
        self.loops.iter().map(|own| own.ring(side)).collect()
    }

    /// Its rings with their true arcs, if it has any.
    pub fn bends(&self) -> Vec<Vec<Bend>> {
        if !self.loops.iter().any(Loop::has_arcs) {
            return Vec::new();
        }
        self.loops.iter().map(Loop::bends).collect()
    }

    /// As [`Self::bends`], but one of its flattened `rings` that is too far from its curves takes
    /// their place, and is counted in `straightened`.
    pub fn bends_near(&self, rings: &[Vec<Point>], straightened: &mut usize) -> Vec<Vec<Bend>> {
        let size = self.bounds().diagonal();
        let mut all = self.bends();
        for (bends, ring) in all.iter_mut().zip(rings) {
            let corners = ring::corners(ring).points;
            if corners.len() < 3 || arcs::compare(&corners, bends, size).is_err() {
                *bends = arcs::straight(ring);
                *straightened += 1;
            }
        }
        all
    }

    pub fn area(&self) -> f64 {
        self.loops.iter().map(|own| own.area).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.loops[0].bounds
    }

    /// The entity that its outer loop starts with.
    pub fn name(&self) -> &str {
        &self.loops[0].name
    }
}
