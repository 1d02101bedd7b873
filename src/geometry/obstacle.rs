//! A region that a point must stay out of, and the half-planes that keep it out.

use rstar::RTree;

use super::{Bounds, Point, Segment, ring};

/// Shorter distances, as a share of the size, are too small to give a direction.
const CONTACT_SHARE: f64 = 1e-11;

pub struct Obstacle {
    /// The obstacle is on their left.
    edges: RTree<Segment>,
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
    pub fn height_of(&self, point: Point) -> f64 {
        self.normal.dot(point) - self.offset
    }
}

impl Obstacle {
    pub fn inside(rings: &[Vec<Point>]) -> Self {
        Self::new(ring::all_edges(rings).collect(), false)
    }

    pub fn outside(rings: &[Vec<Point>]) -> Self {
        Self::new(
            ring::all_edges(rings)
                .map(|edge| Segment::new(edge.to, edge.from))
                .collect(),
            true,
        )
    }

    fn new(edges: Vec<Segment>, is_outside: bool) -> Self {
        Self {
            bounds: Bounds::around(edges.iter().map(|edge| edge.from)),
            edges: RTree::bulk_load(edges),
            is_outside,
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        if !self.bounds.contains(point) {
            return self.is_outside;
        }
        let ray = Bounds {
            min: point,
            max: Point::new(self.bounds.max.x.max(point.x), point.y),
        };
        ring::encloses(
            self.edges
                .locate_in_envelope_intersecting(ray.envelope())
                .copied(),
            point,
        ) != self.is_outside
    }

    /// The nearest point that is not inside.
    pub fn nearest_free_point(&self, point: Point) -> Point {
        let nearest_edge = self
            .contains(point)
            .then(|| self.edges.nearest_neighbor(point.into()))
            .flatten();
        nearest_edge.map_or(point, |edge| edge.nearest_to(point))
    }

    /// Half-planes whose common part is clear of the obstacle within `reach` of `point`, and holds
    /// the point, or its way out. The nearest edges come first, and hide those behind them.
    pub fn separating_half_planes(&self, point: Point, reach: f64) -> Vec<HalfPlane> {
        let centre = self.nearest_free_point(point);
        let (reach, contact) = (
            reach + centre.distance(point),
            CONTACT_SHARE * self.bounds.diagonal(),
        );
        let near = self
            .edges
            .locate_within_distance(centre.into(), reach * reach);
        let mut near: Vec<(f64, &Segment)> =
            near.map(|edge| (edge.distance_to(centre), edge)).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut fences: Vec<HalfPlane> = Vec::new();
        for (distance, edge) in near {
            let hides = |fence: &HalfPlane| {
                fence.height_of(edge.from).max(fence.height_of(edge.to)) <= contact
            };
            if !fences.iter().any(hides) {
                let nearest = edge.nearest_to(centre);
                let is_beside = (centre - nearest).dot(edge.vector().unit()).abs() <= contact;
                let outward = -edge.left_normal();
                let faces_centre = outward.dot(centre - nearest) >= -contact;
                let normal = if is_beside && faces_centre {
                    outward
                } else {
                    (centre - nearest) / distance
                };
                fences.push(HalfPlane {
                    normal,
                    offset: normal.dot(nearest),
                });
            }
        }
        fences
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
