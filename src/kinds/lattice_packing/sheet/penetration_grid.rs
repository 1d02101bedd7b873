//! The penetration vector, the shortest way out of a region from any point, in a few dozen operations:
//! each cell of a grid lists the edges that can be nearest to a point in it.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::obstacle::Obstacle;
use crate::geometry::{Bounds, Point, Segment, ring};

const CELLS: usize = 32;

#[derive(Clone, Copy)]
struct Edge {
    from: Point,
    along: Point,
    inverse_squared_length: f64,
    /// Whether points whose nearest is the edge's start, or its end, lie on the boundary's left.
    is_left_at: [bool; 2],
}

pub struct PenetrationGrid {
    pub exact: Obstacle,
    bounds: Bounds,
    cells_per_unit: Point,
    /// Where each cell's entries start in `listed`. A cell that is clear of the region has none.
    starts: Vec<u32>,
    listed: Vec<u16>,
    edges: Vec<Edge>,
    is_outside: bool,
}

impl PenetrationGrid {
    /// For what `rings` enclose, or with `is_outside` for all else. `None` if they are empty or
    /// have too many edges.
    pub fn new(rings: &[Vec<Point>], is_outside: bool) -> Option<Self> {
        let mut edges = Vec::new();
        for ring in rings {
            let turns: Vec<_> = ring::turns(ring).collect();
            let with_next = turns.iter().zip(turns.iter().cycle().skip(1));
            edges.extend(
                with_next.map(|(&(_, edge, first_turn), &(.., last_turn))| Edge {
                    from: edge.from,
                    along: edge.vector(),
                    inverse_squared_length: edge.length().powi(-2),
                    is_left_at: [first_turn < 0.0, last_turn < 0.0],
                }),
            );
        }
        let count = u16::try_from(edges.len()).ok().filter(|&count| count > 0)?;
        let numbered = |(edge, number): (&Edge, u16)| {
            GeomWithData::new(Segment::new(edge.from, edge.from + edge.along), number)
        };
        let tree = RTree::bulk_load(edges.iter().zip(0..count).map(numbered).collect());
        let exact = if is_outside {
            Obstacle::outside(rings)
        } else {
            Obstacle::inside(rings)
        };
        let bounds = exact.bounds;
        let cell = (bounds.max - bounds.min) / CELLS as f64;
        let (mut starts, mut listed) = (vec![0], Vec::new());
        for index in 0..CELLS * CELLS {
            let centre = bounds.min
                + Point::new(
                    ((index % CELLS) as f64 + 0.5) * cell.x,
                    ((index / CELLS) as f64 + 0.5) * cell.y,
                );
            let distance = tree
                .nearest_neighbor(centre.into())?
                .geom()
                .distance_to(centre);
            if distance <= cell.length() / 2.0 || exact.nearest_free_point(centre) != centre {
                let reach = distance + cell.length();
                listed.extend(
                    tree.locate_within_distance(centre.into(), reach * reach)
                        .map(|edge| edge.data),
                );
            }
            starts.push(listed.len() as u32);
        }
        let cells_per_unit = Point::new(1.0 / cell.x, 1.0 / cell.y);
        Some(Self {
            exact,
            bounds,
            cells_per_unit,
            starts,
            listed,
            edges,
            is_outside,
        })
    }

    /// About its memory, in points.
    pub fn weight(&self) -> usize {
        self.listed.len() / 8 + 8 * self.edges.len() + CELLS * CELLS / 4
    }

    /// The shortest move that takes `point` out of the region; zero if it is not in it.
    #[inline]
    pub fn penetration_vector(&self, point: Point) -> Point {
        if !self.bounds.contains(point) {
            return if self.is_outside {
                self.penetration_from_beyond(point)
            } else {
                Point::ORIGIN
            };
        }
        let from_corner = point - self.bounds.min;
        let column = ((from_corner.x * self.cells_per_unit.x) as usize).min(CELLS - 1);
        let cell =
            ((from_corner.y * self.cells_per_unit.y) as usize).min(CELLS - 1) * CELLS + column;
        let listed = &self.listed[self.starts[cell] as usize..self.starts[cell + 1] as usize];
        match self.nearest(
            listed.iter().map(|&edge| &self.edges[usize::from(edge)]),
            point,
        ) {
            Some((push, is_left)) if is_left != self.is_outside => push,
            _ => Point::ORIGIN,
        }
    }

    fn penetration_from_beyond(&self, point: Point) -> Point {
        const FEW_EDGES: usize = 32;
        let by_every_edge =
            (self.edges.len() <= FEW_EDGES).then(|| self.nearest(self.edges.iter(), point));
        by_every_edge.flatten().map_or_else(
            || self.exact.nearest_free_point(point) - point,
            |(push, _)| push,
        )
    }

    /// The way to the nearest of `edges`, and whether `point` is on its left.
    #[inline]
    fn nearest<'a>(
        &self,
        edges: impl Iterator<Item = &'a Edge>,
        point: Point,
    ) -> Option<(Point, bool)> {
        let (mut least, mut best) = (f64::INFINITY, None);
        for edge in edges {
            let share = (point - edge.from).dot(edge.along) * edge.inverse_squared_length;
            let push = edge.from + edge.along * share.clamp(0.0, 1.0) - point;
            if push.dot(push) < least {
                (least, best) = (push.dot(push), Some((edge, share, push)));
            }
        }
        let (edge, share, push) = best?;
        let is_beside = share > 0.0 && share < 1.0;
        Some((
            push,
            if is_beside {
                push.cross(edge.along) > 0.0
            } else {
                edge.is_left_at[usize::from(share >= 1.0)]
            },
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{ragged_rings, seeded, shape, star};

    #[test]
    fn the_grid_gives_the_exact_way_out() {
        let mut random = seeded(7);
        for round in 0..20 {
            let rings: Vec<_> = shape(ragged_rings(&mut random, 1.0))
                .rings()
                .map(<[Point]>::to_vec)
                .collect();
            let grid = PenetrationGrid::new(&rings, round % 2 == 0).unwrap();
            for point in star(&mut random, 500, 0.0, 1.3) {
                assert!(
                    (point + grid.penetration_vector(point))
                        .distance(grid.exact.nearest_free_point(point))
                        < 1e-9
                );
            }
        }
    }
}
