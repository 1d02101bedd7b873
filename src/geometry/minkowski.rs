//! Minkowski sums of simple polygons, and from them the positions at which parts collide or fit.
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

/// A vertex of each ring.
type Node = (usize, usize);

/// The positions of `moving` at which it overlaps `fixed`. Both are counter-clockwise.
pub fn no_fit(fixed: &[Point], moving: &[Point]) -> Rings {
    overlay::union(&convolution(fixed, &negated(moving)))
}

/// The positions of `moving` at which it lies inside one of `containers`.
pub fn inner_fit(containers: &[Polygon], moving: &[Point]) -> Rings {
    let (mirrored, area) = (negated(moving), ring::signed_area(moving));
    // A container wholly inside the part would wind as the reverse does.
    let large_enough = containers
        .iter()
        .filter(|container| ring::signed_area(&container.outer) > area);
    let fit = |container: &Polygon| {
        let outside = container.rings().map(reversed);
        let cycles = outside.flat_map(|ring| convolution(&ring, &mirrored));
        overlay::union(&cycles.map(|cycle| reversed(&cycle)).collect::<Rings>())
    };
    large_enough.flat_map(fit).collect()
}

pub fn negated(ring: &[Point]) -> Vec<Point> {
    ring.iter().map(|&point| -point).collect()
}

fn snapped(ring: &[Point], step: f64) -> Vec<Point> {
    let is_same = |a: &Point, b: &Point| a.distance(*b) < SHORTEST_EDGE_STEPS * step;
    let mut points: Vec<Point> = ring
        .iter()
        .map(|at| Point::new((at.x / step).round(), (at.y / step).round()) * step)
        .collect();
    points.dedup_by(|a, b| is_same(a, b));
    if matches!(&points[..], [first, .., last] if is_same(first, last)) {
        points.pop();
    }
    ring::corners(&points).points
}

/// Orders directions exactly, counter-clockwise from the x axis.
fn by_direction(a: Point, b: Point) -> Ordering {
    let is_lower = |vector: Point| vector.y < 0.0 || (vector.y == 0.0 && vector.x < 0.0);
    is_lower(a)
        .cmp(&is_lower(b))
        .then_with(|| orientation(Point::ORIGIN, b, a))
}

fn convolution(first: &[Point], second: &[Point]) -> Rings {
    let magnitude = Bounds::around(first.iter().chain(second).copied()).magnitude();
    let step = 2.0_f64.powi(magnitude.log2().ceil() as i32 - GRID_BITS);
    let (first, second) = (&snapped(first, step), &snapped(second, step));
    if first.len().min(second.len()) < 3 {
        return Vec::new();
    }
    let mut onward: BTreeMap<Node, Vec<Node>> = BTreeMap::new();
    // Of two parallel edges, that of the first ring counts as the earlier.
    carry(first, second, Ordering::is_lt, |vertex, from, to| {
        onward.entry((vertex, from)).or_default().push((vertex, to))
    });
    carry(second, first, Ordering::is_le, |vertex, from, to| {
        onward.entry((from, vertex)).or_default().push((to, vertex))
    });

    // As many steps enter a node as leave it, so every walk ends where it began.
    let starts: Vec<Node> = onward.keys().copied().collect();
    let walk = |mut node: Node| {
        let mut cycle = Vec::new();
        while let Some(next) = onward.get_mut(&node).and_then(Vec::pop) {
            cycle.push(first[node.0] + second[node.1]);
            node = next;
        }
        cycle
    };
    starts
        .into_iter()
        .map(walk)
        .filter(|cycle| cycle.len() > 2)
        .collect()
}

/// Calls `step(vertex, from, to)` for each vertex of `carrier` and each edge of `carried` that it
/// turns through: along the edge at a left turn, against it at a right turn.
fn carry(
    carrier: &[Point],
    carried: &[Point],
    is_earlier: fn(Ordering) -> bool,
    mut step: impl FnMut(usize, usize, usize),
) {
    let mut by_angle: Vec<(Point, usize)> = ring::edges(carried)
        .map(|edge| edge.vector())
        .zip(0..)
        .collect();
    by_angle.sort_by(|a, b| by_direction(a.0, b.0));
    let rank = |direction: Point| {
        by_angle.partition_point(|(other, _)| is_earlier(by_direction(*other, direction)))
    };
    for (index, (before, after, _)) in ring::turns(carrier).enumerate() {
        let is_left = before.side_of(after.to).is_gt();
        let (low, high) = if is_left {
            (before.vector(), after.vector())
        } else {
            (after.vector(), before.vector())
        };
        let wraps = if by_direction(high, low).is_lt() {
            carried.len()
        } else {
            0
        };
        for position in rank(low)..rank(high) + wraps {
            let start = by_angle[position % carried.len()].1;
            let (vertex, end) = ((index + 1) % carrier.len(), (start + 1) % carried.len());
            if is_left {
                step(vertex, start, end)
            } else {
                step(vertex, end, start)
            }
        }
    }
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
