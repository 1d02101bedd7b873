//! A region's edges in an R-tree, for the searches' questions of distance and side.

use rstar::RTree;

use super::{Bounds, Point, Segment, Shape, ring};

pub struct BoundaryIndex {
    edges: RTree<Segment>,
    bounds: Bounds,
}

impl BoundaryIndex {
    pub fn new(shape: &Shape) -> Self {
        Self::of_edges(shape.edges().collect())
    }

    /// The edges form closed rings, with the inside on their left.
    pub fn of_edges(edges: Vec<Segment>) -> Self {
        Self {
            bounds: Bounds::around(edges.iter().map(|edge| edge.from)),
            edges: RTree::bulk_load(edges),
        }
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Whether an odd number of the rings go round `point`.
    pub fn encloses(&self, point: Point) -> bool {
        if !self.bounds.contains(point) {
            return false;
        }
        let ray = Bounds {
            min: point,
            max: Point::new(self.bounds.max.x, point.y),
        };
        ring::encloses(self.edges_near(ray).copied(), point)
    }

    pub fn nearest_edge(&self, point: Point) -> Option<&Segment> {
        self.edges.nearest_neighbor(point.into())
    }

    /// The signed distance to the boundary; negative outside.
    pub fn depth_of(&self, point: Point) -> f64 {
        let Some(edge) = self.nearest_edge(point) else {
            return f64::NEG_INFINITY;
        };

        let is_beyond = |end: Point, other_end: Point| (point - end).dot(other_end - end) <= 0.0;
        let side = if is_beyond(edge.from, edge.to) {
            self.side_at_vertex(edge.from, point)
        } else if is_beyond(edge.to, edge.from) {
            self.side_at_vertex(edge.to, point)
        } else {
            edge.height_of(point)
        };
        edge.distance_to(point).copysign(side)
    }

    /// Positive if `point`, whose nearest point of the boundary is `vertex`, is inside. Of the edges
    /// at the vertex, the one from whose line the point is farthest tells the side.
    fn side_at_vertex(&self, vertex: Point, point: Point) -> f64 {
        let mut greatest_height = 0.0_f64;
        for edge in self.edges_near(Bounds::around([vertex])) {
            if edge.side_of(vertex).is_ne() {
                continue;
            }
            let height = edge.height_of(point);
            if height.abs() > greatest_height.abs() {
                greatest_height = height;
            }
        }
        greatest_height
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
}

#[cfg(test)]
mod tests {
    use geo::{Contains, Distance, Euclidean, LinesIter};

    use super::*;
    use crate::geometry::testing::{ragged_rings, seeded, shape, star};

    #[test]
    fn sides_and_depths_agree_with_geo() {
        let mut random = seeded(9);
        for _ in 0..50 {
            let region = shape(ragged_rings(&mut random, 1.0));
            let index = BoundaryIndex::new(&region);
            let polygon = geo::Polygon::from(&region.polygons()[0]);
            for point in star(&mut random, 60, 0.0, 1.3) {
                let coord = geo::Coord::from(point);
                let distances = polygon
                    .lines_iter()
                    .map(|edge| Euclidean.distance(coord, &edge));
                let distance = distances.fold(f64::MAX, f64::min);
                let depth = if polygon.contains(&coord) {
                    distance
                } else {
                    -distance
                };

                assert_eq!(index.encloses(point), depth > 0.0);
                assert!((index.depth_of(point) - depth).abs() < 1e-12);
            }
        }
    }
}
