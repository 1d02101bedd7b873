//! Minkowski sums of simple polygons, and from them the no-fit and inner-fit polygons.
//!
//! The method is convolution (Guibas, Ramshaw and Stolfi's kinetic framework): each vertex of one
//! ring carries the edges of the other whose directions it turns through. The curve's winding
//! number at a position counts the pieces in which the two polygons overlap there. It has about
//! as many edges as one ring has vertices times the other has whole turns, left and right.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::overlay::{self, Rings};
use super::ring::reversed;
use super::{Bounds, Point, Polygon, orientation, ring};

/// Vertices go onto a grid of this many bits, so that their sums and differences are exact.
/// Otherwise parallel edges leave slivers of wrong winding deep inside the result.
const GRID_BITS: i32 = 49;
/// Edges of fewer grid steps than this have no trustworthy direction.
const SHORTEST_EDGE_STEPS: f64 = 32.0;

/// The no-fit polygon: the positions of `moving` at which it overlaps `fixed`. Both are counter-clockwise.
pub fn no_fit(fixed: &[Point], moving: &[Point]) -> Rings {
    overlay::union(&convolution(fixed, &negated(moving)))
}

/// The inner-fit polygon: the positions of `moving` at which it lies inside one of `containers`.
pub fn inner_fit(containers: &[Polygon], moving: &[Point]) -> Rings {
    let reflected = negated(moving);
    let area = ring::signed_area(moving);

    let mut positions = Rings::new();
    for container in containers {
        // The winding cannot tell a part inside the container from a container inside the part.
        if ring::signed_area(&container.outer) <= area {
            continue;
        }
        // The part fits wherever it does not overlap the container's outside.
        let outside = container.rings().map(reversed);
        let cycles = outside.flat_map(|ring| convolution(&ring, &reflected));
        let complement: Rings = cycles.map(|cycle| reversed(&cycle)).collect();
        positions.extend(overlay::union(&complement));
    }
    positions
}

/// The ring turned half a turn about the origin.
pub fn negated(ring: &[Point]) -> Vec<Point> {
    ring.iter().map(|&point| -point).collect()
}

/// A vertex of the convolution: the sum of a vertex of each ring.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    first: usize,
    second: usize,
}

/// The closed curves whose edges are those of each ring, carried by the vertices of the other.
fn convolution(first: &[Point], second: &[Point]) -> Rings {
    let magnitude = Bounds::around(first.iter().chain(second).copied()).magnitude();
    let grid_step = 2.0_f64.powi(magnitude.log2().ceil() as i32 - GRID_BITS);
    let first = snapped(first, grid_step);
    let second = snapped(second, grid_step);
    if first.len().min(second.len()) < 3 {
        return Vec::new();
    }

    // Of two parallel edges, that of the first ring counts as the earlier.
    let mut successors: BTreeMap<Node, Vec<Node>> = BTreeMap::new();
    let mut connect = |from: Node, to: Node| successors.entry(from).or_default().push(to);
    carry(&first, &second, Ordering::is_lt, |vertex, from, to| {
        let node = |second| Node {
            first: vertex,
            second,
        };
        connect(node(from), node(to));
    });
    carry(&second, &first, Ordering::is_le, |vertex, from, to| {
        let node = |first| Node {
            first,
            second: vertex,
        };
        connect(node(from), node(to));
    });

    // As many edges enter a node as leave it, so every walk ends where it began.
    let starts: Vec<Node> = successors.keys().copied().collect();
    let mut cycles = Rings::new();
    for start in starts {
        let mut cycle = Vec::new();
        let mut node = start;
        while let Some(next) = successors.get_mut(&node).and_then(Vec::pop) {
            cycle.push(first[node.first] + second[node.second]);
            node = next;
        }
        debug_assert!(node == start);
        if cycle.len() > 2 {
            cycles.push(cycle);
        }
    }
    cycles
}

/// The ring on a grid, without edges that are too short or that run straight on.
fn snapped(ring: &[Point], grid_step: f64) -> Vec<Point> {
    let on_grid = |point: &Point| {
        Point::new((point.x / grid_step).round(), (point.y / grid_step).round()) * grid_step
    };
    let mut points: Vec<Point> = ring.iter().map(on_grid).collect();

    let is_same = |a: &Point, b: &Point| a.distance(*b) < SHORTEST_EDGE_STEPS * grid_step;
    points.dedup_by(|a, b| is_same(a, b));
    if let [first, .., last] = &points[..]
        && is_same(first, last)
    {
        points.pop();
    }
    ring::corners(&points).points
}

/// Calls `step(vertex, from, to)` for each vertex of `carrier` and each edge of `carried` that it
/// turns through: along the edge at a left turn, against it at a right turn. `is_earlier` settles
/// whether a parallel edge has been passed.
fn carry(
    carrier: &[Point],
    carried: &[Point],
    is_earlier: fn(Ordering) -> bool,
    mut step: impl FnMut(usize, usize, usize),
) {
    // The edges that a vertex turns through are then a range, found by two binary searches.
    let directions = ring::edges(carried).map(|edge| edge.vector());
    let mut by_angle: Vec<(Point, usize)> = directions.zip(0..).collect();
    by_angle.sort_by(|(a, _), (b, _)| by_direction(*a, *b));
    let rank = |direction: Point| {
        by_angle.partition_point(|(other, _)| is_earlier(by_direction(*other, direction)))
    };

    for (index, (before, after, _)) in ring::turns(carrier).enumerate() {
        let vertex = (index + 1) % carrier.len();
        let turns_left = before.side_of(after.to).is_gt();
        let (low, high) = if turns_left {
            (before.vector(), after.vector())
        } else {
            (after.vector(), before.vector())
        };

        // A turn across the x axis goes on at the start of the list.
        let wrap = if by_direction(high, low).is_lt() {
            carried.len()
        } else {
            0
        };
        for position in rank(low)..rank(high) + wrap {
            let (_, start) = by_angle[position % carried.len()];
            let end = (start + 1) % carried.len();
            if turns_left {
                step(vertex, start, end);
            } else {
                step(vertex, end, start);
            }
        }
    }
}

/// Orders directions exactly, counter-clockwise from the x axis.
fn by_direction(a: Point, b: Point) -> Ordering {
    let is_lower = |vector: Point| vector.y < 0.0 || (vector.y == 0.0 && vector.x < 0.0);
    is_lower(a)
        .cmp(&is_lower(b))
        .then_with(|| orientation(Point::ORIGIN, b, a))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{points, ragged_rings, seeded, shape, star};

    fn moved(ring: &[Point], by: Point) -> Rings {
        vec![ring.iter().map(|&point| point + by).collect()]
    }

    #[test]
    fn parallel_edges_leave_no_slivers() {
        let zigzag = points(&[
            [0., 8.],
            [1., 7.],
            [7., 5.],
            [12., 0.],
            [15., 3.],
            [10., 8.],
            [11., 9.],
            [1., 9.],
        ]);
        for degrees in 0..90 {
            let turn = crate::geometry::Rotation::degrees(degrees.into());
            let turned: Vec<_> = zigzag
                .iter()
                .map(|&point| turn.apply(point) / 3.0)
                .collect();
            assert_eq!(no_fit(&turned, &turned).len(), 1);
        }
    }

    #[test]
    fn no_fit_and_inner_fit_agree_with_clipping() {
        let mut random = seeded(3);
        let comb = points(&[
            [0., 0.],
            [3., 0.],
            [3., 2.],
            [2., 2.],
            [2., 1.],
            [1., 1.],
            [1., 2.],
            [0., 2.],
        ]);
        for round in 0..40 {
            let mut part = || {
                if round % 4 == 0 {
                    comb.clone()
                } else {
                    star(&mut random, 12, 0.3, 2.0)
                }
            };
            let (fixed, moving) = (part(), part());
            let container = shape(ragged_rings(&mut random, 8.0));
            let container_rings: Rings = container.rings().map(<[Point]>::to_vec).collect();
            let (colliding, fitting) = (
                no_fit(&fixed, &moving),
                inner_fit(container.polygons(), &moving),
            );
            for position in star(&mut random, 60, 0.0, 5.0) {
                let placed = moved(&moving, position);
                let overlaps =
                    !overlay::intersection(&placed, std::slice::from_ref(&fixed)).is_empty();
                assert_eq!(
                    ring::encloses(ring::all_edges(&colliding), position),
                    overlaps
                );
                let fits = overlay::difference(&placed, &container_rings).is_empty();
                assert_eq!(ring::encloses(ring::all_edges(&fitting), position), fits);
            }
        }
    }
}
