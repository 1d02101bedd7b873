//! Polygons indexed for many of geo's tests.
//!
//! geo's own `Distance` and `Relate` go over both whole shapes for each pair, which is too slow for
//! thousands of copies of a part of thousands of vertices. Here R-trees choose the edges that are
//! near each other, and geo judges those.

use std::cell::Cell;

use geo::indexed::IntervalTreeMultiPolygon;
use geo::line_intersection::line_intersection;
use geo::{Contains, Coord, Distance, Euclidean, Intersects, Line, LinesIter, MultiPolygon};
use rstar::{AABB, Envelope, ParentNode, RTree, RTreeNode, RTreeObject};

use super::measure::distance;
use super::motion::Motion;
use crate::geometry::{Bounds, Point, Polygon};

/// Past so many edges near the step from the last point, a fresh test is likely to be quicker.
const MOST_EDGES_NEAR_A_STEP: usize = 64;

pub struct Region {
    edges: RTree<Line>,
    /// A vertex of each ring.
    ring_points: RTree<geo::Point>,
    interior: IntervalTreeMultiPolygon<f64>,
    last_located: Cell<Option<Located>>,
}

#[derive(Clone, Copy)]
struct Located {
    point: Point,
    is_inside: bool,
}

impl Region {
    pub fn new(polygons: &[Polygon]) -> Self {
        let rings = polygons.iter().flat_map(Polygon::rings);
        let ring_points = rings.map(|ring| geo_point(ring[0])).collect();

        let for_geo = |polygon: &Polygon| geo::Polygon::from(&polygon.map(without_negative_zero));
        let polygons: MultiPolygon = polygons.iter().map(for_geo).collect();
        Self {
            edges: RTree::bulk_load(polygons.lines_iter().collect()),
            ring_points: RTree::bulk_load(ring_points),
            interior: IntervalTreeMultiPolygon::new(&polygons),
            last_located: Cell::new(None),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.edges.size() == 0
    }

    /// False on the boundary. It is fastest when each point is near the one before.
    pub fn contains(&self, point: Point) -> bool {
        if !self
            .edges
            .root()
            .envelope()
            .contains_point(&geo_point(point))
        {
            return false;
        }
        // geo's test goes over all the edges at the point's height, and a comb has very many.
        let by_step = self
            .last_located
            .get()
            .and_then(|last| self.is_inside_after_step(last, point));
        let is_inside = by_step.unwrap_or_else(|| {
            self.interior
                .contains(&Coord::from(without_negative_zero(point)))
        });
        self.last_located.set(Some(Located { point, is_inside }));
        is_inside
    }

    /// Each edge that the step crosses changes the side. `None` if it only touches one.
    fn is_inside_after_step(&self, from: Located, to: Point) -> Option<bool> {
        let step = Line::new(from.point, to);
        let mut is_inside = from.is_inside;
        for (count, edge) in self
            .edges
            .locate_in_envelope_intersecting(step.envelope())
            .enumerate()
        {
            if count == MOST_EDGES_NEAR_A_STEP {
                return None;
            }
            match line_intersection(step, *edge) {
                Some(crossing) if crossing.is_proper() => is_inside = !is_inside,
                Some(_) => return None,
                None => {}
            }
        }
        Some(is_inside)
    }

    pub fn nearest_edge(&self, point: Point) -> Option<&Line> {
        self.edges.nearest_neighbor(geo_point(point))
    }

    /// The signed distance to the boundary; negative outside.
    pub fn depth_of(&self, point: Point) -> f64 {
        let Some(edge) = self.nearest_edge(point) else {
            return f64::NEG_INFINITY;
        };
        let distance = Euclidean.distance(Coord::from(point), edge);
        if self.contains(point) {
            distance
        } else {
            -distance
        }
    }

    pub fn has_an_edge_within(&self, radius: f64, centre: Point) -> bool {
        let mut near = self
            .edges
            .locate_within_distance(geo_point(centre), radius * radius);
        near.next().is_some()
    }

    pub(super) fn edges_meeting(&self, bounds: Bounds) -> impl Iterator<Item = &Line> {
        self.edges
            .locate_in_envelope_intersecting(envelope_of(bounds))
    }

    pub(super) fn ring_points(&self) -> impl Iterator<Item = Point> {
        self.ring_points.iter().map(|point| point_of(*point))
    }

    /// Whether `other`, after its `motion`, contains the chosen vertex of one of these rings.
    pub(super) fn has_a_ring_in(&self, other: &Self, motion: Motion) -> bool {
        let extent = other.edges.root().envelope();
        let corners = Bounds::around([extent.lower(), extent.upper()].map(point_of)).corners();
        let moved_extent = Bounds::around(corners.map(|corner| motion.apply(corner)));

        let mut near = self
            .ring_points
            .locate_in_envelope(envelope_of(moved_extent));
        near.any(|point| other.contains(motion.apply_inverse(point_of(*point))))
    }

    /// Whether all edges of `other`, after its `motion`, are more than `gap` from these.
    pub(super) fn is_boundary_clear_of(
        &self,
        other: &Self,
        motion: Motion,
        gap: f64,
        is_abandoned: &dyn Fn() -> bool,
    ) -> bool {
        self.is_clear_of_node(other.edges.root(), motion, gap, is_abandoned)
    }

    fn is_clear_of_node(
        &self,
        node: &ParentNode<Line>,
        motion: Motion,
        gap: f64,
        is_abandoned: &dyn Fn() -> bool,
    ) -> bool {
        if is_abandoned() {
            return false;
        }

        // The circle round a node's box stays a circle when it is turned.
        let centre = point_of(node.envelope().center());
        let radius = distance(centre, point_of(node.envelope().lower()));
        if !self.has_an_edge_within(radius + gap, motion.apply(centre)) {
            return true;
        }

        node.children().iter().all(|child| match child {
            RTreeNode::Parent(node) => self.is_clear_of_node(node, motion, gap, is_abandoned),
            RTreeNode::Leaf(edge) => {
                let ends = [edge.start, edge.end].map(|end| motion.apply(end.into()));
                self.is_clear_of_edge(ends, gap)
            }
        })
    }

    fn is_clear_of_edge(&self, [start, end]: [Point; 2], gap: f64) -> bool {
        let edge = Line::new(start, end);
        let mut near = self.edges_meeting(Bounds::around([start, end]).grown(gap));
        if gap == 0.0 {
            return !near.any(|own| own.intersects(&edge));
        }
        near.all(|own| Euclidean.distance(own, &edge) > gap)
    }
}

/// geo's interval tree orders -0 below 0, and would then miss an edge that ends at that height.
fn without_negative_zero(point: Point) -> Point {
    point + Point::ORIGIN
}

fn geo_point(point: Point) -> geo::Point {
    Coord::from(point).into()
}

fn point_of(point: geo::Point) -> Point {
    Coord::from(point).into()
}

fn envelope_of(bounds: Bounds) -> AABB<geo::Point> {
    AABB::from_corners(geo_point(bounds.min), geo_point(bounds.max))
}
