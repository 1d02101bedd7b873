//! Fewer vertices for a ring, by adding area only.
//!
//! As in Visvalingam and Whyatt's method, the step of the least area goes first. geo's version of
//! that also cuts area away, so its result would not hold the part.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::overlay::{self, Rings};
use super::{Point, ring};

/// However many rings share a region's vertices, each may keep this many, so that a small hole
/// keeps its shape.
const LEAST_RING_VERTICES: usize = 48;
/// A parallelogram has no step that leads to a triangle.
const FEWEST_VERTICES: usize = 4;

/// A region of about `most` vertices that holds the given one.
pub fn grown_region(rings: &[Vec<Point>], most: usize) -> Rings {
    simpler_region(rings, most, grown_to)
}

/// A region of about `most` vertices within the given one.
pub fn shrunk_region(rings: &[Vec<Point>], most: usize) -> Rings {
    simpler_region(rings, most, shrunk_to)
}

fn simpler_region(
    rings: &[Vec<Point>],
    most: usize,
    simplify: fn(&[Point], usize) -> Vec<Point>,
) -> Rings {
    let total: usize = rings.iter().map(Vec::len).sum();
    if total <= most {
        return rings.to_vec();
    }

    let share_of = |ring: &[Point]| LEAST_RING_VERTICES.max(ring.len() * most / total);
    let simpler: Rings = rings
        .iter()
        .map(|ring| simplify(ring, share_of(ring)))
        .collect();
    overlay::union(&simpler)
}

/// As [`grown_to`], by taking area away: growing the outside shrinks the inside.
pub fn shrunk_to(ring: &[Point], most: usize) -> Vec<Point> {
    ring::reversed(&grown_to(&ring::reversed(ring), most))
}

/// A ring of at most `most` vertices, if steps are left that get there, whose left side holds all
/// of `ring`'s. Each step adds the smallest triangle that saves a vertex, so long edges stay where
/// they are. The result may cross itself; it counts where it winds a positive number of times.
pub fn grown_to(ring: &[Point], most: usize) -> Vec<Point> {
    grown_by(ring, f64::NEG_INFINITY, most)
}

/// As [`grown_to`], and it goes on while all its steps add no more than `area`.
pub fn grown_by(ring: &[Point], mut area: f64, most: usize) -> Vec<Point> {
    let mut linked = LinkedRing::new(ring);
    let mut queue: BinaryHeap<_> = (0..ring.len())
        .filter_map(|index| linked.candidate(index))
        .collect();

    while linked.count > FEWEST_VERTICES
        && let Some(Reverse(candidate)) = queue.pop()
    {
        // The queue keeps the entries of steps that have since changed.
        let Some(step) = linked.step_at(candidate.index) else {
            continue;
        };
        if step.area.to_bits() != candidate.area_bits {
            continue;
        }
        area -= step.area;
        if area < 0.0 && linked.count <= most {
            break;
        }
        let changed = linked.remove(candidate.index, step);
        queue.extend(
            changed
                .into_iter()
                .filter_map(|index| linked.candidate(index)),
        );
    }
    linked.points()
}

/// An entry in the queue of steps.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of non-negative doubles are ordered as their values are.
    area_bits: u64,
    index: usize,
}

/// Removes a vertex, and puts the one after it at `next_point`, which adds `area`.
struct Step {
    area: f64,
    next_point: Point,
}

#[derive(Clone, Copy)]
struct Vertex {
    point: Point,
    before: usize,
    after: usize,
    is_removed: bool,
}

struct LinkedRing {
    vertices: Vec<Vertex>,
    /// The number of vertices that are not removed, and one of them.
    count: usize,
    start: usize,
}

impl LinkedRing {
    fn new(ring: &[Point]) -> Self {
        let count = ring.len();
        let vertex = |index: usize| Vertex {
            point: ring[index],
            before: (index + count - 1) % count,
            after: (index + 1) % count,
            is_removed: false,
        };
        Self {
            vertices: (0..count).map(vertex).collect(),
            count,
            start: 0,
        }
    }

    fn candidate(&self, index: usize) -> Option<Reverse<Candidate>> {
        let area_bits = self.step_at(index)?.area.to_bits();
        Some(Reverse(Candidate { area_bits, index }))
    }

    fn step_at(&self, index: usize) -> Option<Step> {
        let here = self.vertices[index];
        if here.is_removed {
            return None;
        }
        let next = self.vertices[here.after];
        let entering = here.point - self.vertices[here.before].point;
        let edge = next.point - here.point;
        let leaving = self.vertices[next.after].point - next.point;

        // A reflex vertex is cut across.
        let turn = entering.cross(edge);
        if turn <= 0.0 {
            return Some(Step {
                area: turn.abs() / 2.0,
                next_point: next.point,
            });
        }

        // An edge between two convex vertices gives way to its neighbours, if they meet when extended.
        let next_turn = edge.cross(leaving);
        let both_turns = entering.cross(leaving);
        if next_turn <= 0.0 || both_turns <= 0.0 {
            return None;
        }
        let extension = next_turn / both_turns;
        Some(Step {
            area: turn * extension / 2.0,
            next_point: here.point + entering * extension,
        })
    }

    /// Takes a step, and returns the vertices whose own steps may have changed.
    fn remove(&mut self, index: usize, step: Step) -> [usize; 5] {
        let Vertex { before, after, .. } = self.vertices[index];
        self.vertices[index].is_removed = true;
        self.vertices[before].after = after;
        self.vertices[after].before = before;
        self.vertices[after].point = step.next_point;
        self.count -= 1;
        self.start = after;

        let second_before = self.vertices[before].before;
        let third_before = self.vertices[second_before].before;
        [
            third_before,
            second_before,
            before,
            after,
            self.vertices[after].after,
        ]
    }

    fn points(&self) -> Vec<Point> {
        let mut points = Vec::with_capacity(self.count);
        let mut index = self.start;
        for _ in 0..self.count {
            points.push(self.vertices[index].point);
            index = self.vertices[index].after;
        }
        debug_assert_eq!(index, self.start);
        points
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{seeded, star};

    #[test]
    fn the_simpler_ring_holds_the_given_one() {
        let mut random = seeded(4);
        for most in 5..60 {
            let given = star(&mut random, 80, 0.5, 1.0);
            let simpler = grown_to(&given, most);
            assert_eq!(simpler.len(), most);
            let lost: f64 = overlay::difference(&[given], &[simpler])
                .iter()
                .map(|lost| ring::signed_area(lost))
                .sum();
            assert!(lost < 1e-12, "{lost}");
        }
    }
}
