//! A shape's edges in an R-tree, for questions of distance and side.

use rstar::RTree;

use super::{Bounds, Point, Segment, Shape};

pub struct BoundaryIndex {
    edges: RTree<Segment>,
    outside: Point,
}

impl BoundaryIndex {
    pub fn new(shape: &Shape) -> Self {
        Self::of_edges(shape.edges().collect())
    }

    /// The inside is on their left.
    pub fn of_edges(edges: Vec<Segment>) -> Self {
        let bounds = Bounds::around(edges.iter().map(|edge| edge.from));
        Self {
            edges: RTree::bulk_load(edges),
            outside: bounds.grown(bounds.diagonal()).min,
        }
    }

    /// The distance to the boundary; negative outside.
    pub fn depth_of(&self, point: Point) -> f64 {
        self.nearest(point).1
    }

    /// The nearest edge, and the point's depth.
    pub fn nearest(&self, point: Point) -> (Option<&Segment>, f64) {
        let Some(edge) = self.edges.nearest_neighbor(point.into()) else {
            return (None, f64::NEG_INFINITY);
        };
        let height = |edge: &Segment| edge.left_normal().dot(point - edge.from);
        let is_past = |end: Point, other: Point| (point - end).dot(other - end) <= 0.0;
        let ends = [(edge.from, edge.to), (edge.to, edge.from)];
        // Of the edges at a vertex, the one most nearly square to the way there tells the side.
        let side = ends
            .into_iter()
            .find(|&(end, other)| is_past(end, other))
            .map_or(height(edge), |(vertex, _)| {
                let at_vertex = self
                    .edges_near(Bounds::around([vertex]))
                    .filter(|edge| edge.side_of(vertex).is_eq());
                at_vertex.map(height).fold(0.0, |most: f64, other| {
                    if other.abs() > most.abs() {
                        other
                    } else {
                        most
                    }
                })
            });
        (Some(edge), edge.distance_to(point).copysign(side))
    }

    /// The edges whose boxes meet `bounds`.
    pub fn edges_near(&self, bounds: Bounds) -> impl Iterator<Item = &Segment> {
        self.edges
            .locate_in_envelope_intersecting(bounds.envelope())
    }

    pub fn edges_within(&self, centre: Point, radius: f64) -> impl Iterator<Item = &Segment> {
        self.edges
            .locate_within_distance(centre.into(), radius * radius)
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
            let crossings = self
                .edges_near(step.bounds())
                .filter(|edge| steps_over(&step, edge))
                .count();
            inside ^= crossings % 2 == 1;
            !inside
        })
    }
}

/// A vertex on the step's line counts as right of it, so passing through a vertex counts once.
fn steps_over(step: &Segment, edge: &Segment) -> bool {
    step.side_of(edge.from).is_gt() != step.side_of(edge.to).is_gt()
        && edge.side_of(step.from) != edge.side_of(step.to)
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
