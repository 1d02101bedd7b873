//! R-trees of numbered points and boxes.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::{Bounds, Boxed, Point};

pub type BoxIndex = RTree<Boxed<usize>>;

pub fn box_index(boxes: impl Iterator<Item = Bounds>) -> BoxIndex {
    let numbered = boxes.enumerate().map(|(at, bounds)| bounds.boxed(at));
    RTree::bulk_load(numbered.collect())
}

pub struct PointIndex(RTree<GeomWithData<[f64; 2], usize>>);

impl PointIndex {
    pub fn new(points: impl Iterator<Item = (usize, Point)>) -> Self {
        let entries = points.map(|(number, point)| GeomWithData::new(point.into(), number));
        Self(RTree::bulk_load(entries.collect()))
    }

    /// No more than a few, so that a heap of points takes linear time.
    pub fn few_within(&self, centre: Point, radius: f64) -> impl Iterator<Item = usize> {
        const FEW: usize = 8;
        let near = self
            .0
            .locate_within_distance(centre.into(), radius * radius);
        near.take(FEW).map(|entry| entry.data)
    }

    /// The nearest first. The points must be distinct, or this is slow.
    pub fn nearest(&self, centre: Point) -> impl Iterator<Item = usize> {
        let by_distance = self.0.nearest_neighbor_iter(centre.into());
        by_distance.map(|entry| entry.data)
    }
}

/// For a hash map of points that are exactly equal.
pub fn exact_key(point: Point) -> [u64; 2] {
    // Adding zero makes a negative zero positive.
    [point.x + 0.0, point.y + 0.0].map(f64::to_bits)
}
