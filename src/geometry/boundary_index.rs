//! A shape's edges in an R-tree, for the questions that verifiers ask.

use rstar::RTree;

use super::{Bounds, Point, Segment, Shape};

pub struct BoundaryIndex {
    edges: RTree<Segment>,
    outside: Point,
}

impl BoundaryIndex {
    pub fn new(shape: &Shape) -> Self {
        let bounds = shape.bounds();
        let outside = bounds.grown(bounds.diagonal()).min;
        Self { edges: RTree::bulk_load(shape.edges().collect()), outside }
    }

    /// The edges whose boxes meet `bounds`.
    pub fn edges_near(&self, bounds: Bounds) -> impl Iterator<Item = &Segment> {
        self.edges.locate_in_envelope_intersecting(bounds.envelope())
    }

    pub fn edges_within(&self, centre: Point, radius: f64) -> impl Iterator<Item = &Segment> {
        self.edges.locate_within_distance(centre.into(), radius * radius)
    }

    /// The index of the first point that is outside the shape. No point may be on the boundary.
    ///
    /// Counts crossings on the way from each point to the next, so it is fastest when
    /// neighbours follow each other.
    pub fn first_outside(&self, points: impl IntoIterator<Item = Point>) -> Option<usize> {
        let mut previous = self.outside;
        let mut inside = false;
        points.into_iter().position(|point| {
            let step = Segment::new(std::mem::replace(&mut previous, point), point);
            let crossings = self.edges_near(step.bounds()).filter(|edge| steps_over(&step, edge)).count();
            inside ^= crossings % 2 == 1;
            !inside
        })
    }
}

/// A vertex on the step's line counts as right of it, so passing through a vertex counts once.
fn steps_over(step: &Segment, edge: &Segment) -> bool {
    step.side_of(edge.from).is_gt() != step.side_of(edge.to).is_gt() && edge.side_of(step.from) != edge.side_of(step.to)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{points, rectangle, shape};

    #[test]
    fn steps_through_vertices_and_along_edges_keep_the_count() {
        let hole = rectangle(Point::new(4.0, 4.0), 2.0, 2.0);
        let index = BoundaryIndex::new(&shape(vec![rectangle(Point::ORIGIN, 10.0, 10.0), hole]));
        let inside = points(&[[1., 1.], [9., 9.], [9., 4.], [1., 4.], [4., 1.], [4., 9.]]);
        assert_eq!(index.first_outside(inside), None);
        assert_eq!(index.first_outside(points(&[[1., 1.], [5., 5.]])), Some(1));
        assert_eq!(index.first_outside(points(&[[11., 11.]])), Some(0));
    }
}
