//! A sheet and the one kind of triangle that is to fill it.

use crate::packing::triangles::overlapping_layout::{OverlappingLayout, RigidBody};
use crate::packing::triangles::set::TriangleSet;
use crate::packing::triangles::triangle::{Placement, Triangle};

/// Each change slides all triangles. With more on a sheet, too few changes fit in the usual time.
const MOST_TRIANGLES: f64 = 150.0;
/// A tiling is laid over a square on the sheet's diagonal, which must not hold more triangles than this.
const MOST_TILES: f64 = 5000.0;

pub struct Sheet<'a> {
    pub set: &'a TriangleSet,
    bodies: &'a [RigidBody],
    pub kind: usize,
}

impl<'a> Sheet<'a> {
    /// `None` if the sheet holds too many for this search.
    pub fn new(set: &'a TriangleSet, bodies: &'a [RigidBody], kind: usize) -> Option<Self> {
        let (size, area) = (set.container, set.triangle(kind).area);
        if size.x * size.y > MOST_TRIANGLES * area || size.dot(size) > MOST_TILES * area {
            return None;
        }
        Some(Self { set, bodies, kind })
    }

    pub fn triangle(&self) -> &Triangle {
        self.set.triangle(self.kind)
    }

    /// The square root of a triangle's area.
    pub fn triangle_size(&self) -> f64 {
        self.triangle().area.sqrt()
    }

    pub fn overlapping(&self, layout: &[Placement]) -> OverlappingLayout<'a> {
        OverlappingLayout::new(self.set, self.bodies, layout, self.set.container.x)
    }
}
