//! A region that a point must stay out of, and the half-planes that keep it out.
//!
//! The region is usually a no-fit polygon. The half-planes turn "do not overlap" into the linear
//! constraints of a compaction step.

use super::{BoundaryIndex, Bounds, Point, Segment, ring};

/// Shorter distances, as a share of the size, are too small to give a direction.
const CONTACT_SHARE: f64 = 1e-11;

pub struct Obstacle {
    /// The obstacle is on the left of its edges.
    boundary: BoundaryIndex,
    pub bounds: Bounds,
    /// Whether it is all that the rings do not enclose.
    is_outside: bool,
}

/// The points `p` with `normal · p ≥ offset`.
#[derive(Clone, Copy)]
pub struct HalfPlane {
    pub normal: Point,
    pub offset: f64,
}

impl HalfPlane {
    /// Negative for a point that is not in the half-plane.
    pub fn height_of(&self, point: Point) -> f64 {
        self.normal.dot(point) - self.offset
    }
}

impl Obstacle {
    pub fn inside(rings: &[Vec<Point>]) -> Self {
        let boundary = BoundaryIndex::of_edges(ring::all_edges(rings).collect());
        Self {
            bounds: boundary.bounds(),
            boundary,
            is_outside: false,
        }
    }

    pub fn outside(rings: &[Vec<Point>]) -> Self {
        let edges = ring::all_edges(rings).map(|edge| edge.reversed());
        let boundary = BoundaryIndex::of_edges(edges.collect());
        Self {
            bounds: boundary.bounds(),
            boundary,
            is_outside: true,
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.boundary.encloses(point) != self.is_outside
    }

    /// The nearest point that is not inside.
    pub fn nearest_free_point(&self, point: Point) -> Point {
        if !self.contains(point) {
            return point;
        }
        self.boundary
            .nearest_edge(point)
            .map_or(point, |edge| edge.nearest_to(point))
    }

    /// Half-planes whose common part is clear of the obstacle within `reach` of `point`, and holds
    /// the nearest free point.
    pub fn separating_half_planes(&self, point: Point, reach: f64) -> Vec<HalfPlane> {
        let free_point = self.nearest_free_point(point);
        let reach = reach + free_point.distance(point);
        let contact = CONTACT_SHARE * self.bounds.diagonal();

        let near_edges = self.boundary.edges_within(free_point, reach);
        let mut by_distance: Vec<_> = near_edges
            .map(|edge| (edge.distance_to(free_point), edge))
            .collect();
        by_distance.sort_by(|(a, _), (b, _)| a.total_cmp(b));

        // The half-planes of the nearest edges shut out most of those behind them.
        let mut half_planes: Vec<HalfPlane> = Vec::new();
        for (distance, edge) in by_distance {
            let shuts_out = |half: &HalfPlane| {
                half.height_of(edge.from).max(half.height_of(edge.to)) <= contact
            };
            if !half_planes.iter().any(shuts_out) {
                half_planes.push(separating(edge, free_point, distance, contact));
            }
        }
        half_planes
    }
}

/// The half-plane that touches `edge` and holds `free_point`, which is `distance` from it.
fn separating(edge: &Segment, free_point: Point, distance: f64, contact: f64) -> HalfPlane {
    let foot = edge.nearest_to(free_point);
    let away = free_point - foot;
    let outward = -edge.left_normal();

    // The edge's own normal holds even where the point touches it, and `away` has no direction.
    let is_beside_edge = away.dot(edge.vector().unit()).abs() <= contact;
    let is_on_free_side = outward.dot(away) >= -contact;
    let normal = if is_beside_edge && is_on_free_side {
        outward
    } else {
        away / distance
    };
    HalfPlane {
        normal,
        offset: normal.dot(foot),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{seeded, star};

    #[test]
    fn points_within_the_fences_are_clear() {
        let mut random = seeded(5);
        let mut tried = 0;
        for _ in 0..30 {
            let outline = star(&mut random, 25, 0.3, 1.0);
            let obstacle = Obstacle::inside(std::slice::from_ref(&outline));
            for point in star(&mut random, 10, 0.2, 1.2)
                .into_iter()
                .chain(outline.iter().copied())
            {
                let fences = obstacle.separating_half_planes(point, 0.3);
                assert!(
                    fences
                        .iter()
                        .all(|fence| fence.height_of(obstacle.nearest_free_point(point)) > -1e-12)
                );
                let others = star(&mut random, 20, 0.0, 0.3)
                    .into_iter()
                    .map(|step| point + step);
                for other in
                    others.filter(|&other| fences.iter().all(|fence| fence.height_of(other) > 0.0))
                {
                    assert!(!ring::encloses(ring::edges(&outline), other));
                    tried += 1;
                }
            }
        }
        assert!(tried > 1000);
    }
}
