//! The densest lattices of a convex polygon, exactly and in O(n), after Mount, "The Densest
//! Double-Lattice Packing of a Convex Polygon" (1991).
//!
//! Kuperberg and Kuperberg showed that a densest double lattice comes from a smallest half-length
//! parallelogram: two opposite chords, each half the longest chord in their direction, which is
//! called the diameter. Calipers turn the direction once round. Between two moments at which an end
//! passes a vertex every end moves linearly, so the area is a quadratic with a closed-form minimum.

use super::lattice::Lattice;
use crate::geometry::{Point, convex};

/// The most edges of the ring that a chord's tail may pass while the diameter passes one edge of the
/// difference body. A faster tail is sliding along the chord itself, which changes no area, and its
/// speed would only magnify rounding.
const MAX_TAIL_SPEED: f64 = 1e12;

pub fn densest_double(ring: &[Point]) -> Lattice {
    let diameters = convex::difference_body(ring);
    let base = smallest_parallelogram(ring, &diameters);

    let right_corner = Chord::along(ring, base).tail.point(ring);
    let left_corner = Chord::along(ring, -base).tail.point(ring);
    // A half turn about a corner moves the origin to twice that corner.
    let turned_offset = right_corner * 2.0;
    Lattice::new(
        base * 2.0,
        (left_corner - right_corner) * 2.0,
        Some(turned_offset),
    )
    .reduced()
}

/// Translates touch on the boundary of the difference body, and a densest lattice has six
/// neighbours there: an affine-regular hexagon. Two of its sides are a half-length parallelogram.
pub fn densest_single(ring: &[Point]) -> Lattice {
    let body = convex::difference_body(ring);
    let diameters: Vec<Point> = body.iter().map(|&vertex| vertex * 2.0).collect();
    let side = smallest_parallelogram(&body, &diameters);

    let corner = Chord::along(&body, side).tail.point(&body);
    Lattice::new(side, corner, None).reduced()
}

/// The base of the smallest half-length parallelogram. `diameters` is the difference body, whose
/// boundary holds the diameter of each direction.
fn smallest_parallelogram(ring: &[Point], diameters: &[Point]) -> Point {
    let half_turn = diameters.len() / 2;
    let mut right = Calipers::new(ring, diameters, 0);
    let mut left = Calipers::new(ring, diameters, half_turn);

    let mut least_doubled_area = f64::INFINITY;
    let mut best_diameter = diameters[0];
    let mut from = 0.0;
    while from < half_turn as f64 {
        if !right.advance_past(from) || !left.advance_past(from) {
            break;
        }

        // Until `to`, the diameter and the parallelogram's side both move linearly.
        let to = right.clock().min(left.clock());
        let edge = from as usize;
        let diameter_velocity = diameters[edge + 1] - diameters[edge];
        let diameter = diameters[edge] + diameter_velocity * (from - edge as f64);
        let side_velocity = left.tail_velocity - right.tail_velocity;
        let side = left.tail_at(from) - right.tail_at(from);

        // Their cross product is twice the area. A minimum at `to` is left to the next interval.
        let linear = diameter_velocity.cross(side) + diameter.cross(side_velocity);
        let square = diameter_velocity.cross(side_velocity);
        let has_inner_minimum = linear < 0.0 && -linear < 2.0 * square * (to - from);
        let time = if has_inner_minimum {
            -linear / (2.0 * square)
        } else {
            0.0
        };

        let doubled_area = diameter.cross(side) + time * (linear + time * square);
        if doubled_area < least_doubled_area {
            least_doubled_area = doubled_area;
            best_diameter = diameter + diameter_velocity * time;
        }
        from = to;
    }
    best_diameter / 2.0
}

/// A point `share` of the way along edge `edge` of a ring.
#[derive(Clone, Copy)]
struct RingPoint {
    edge: usize,
    share: f64,
}

impl RingPoint {
    fn at_vertex(vertex: usize) -> Self {
        Self {
            edge: vertex,
            share: 0.0,
        }
    }

    fn next_edge(self, ring: &[Point]) -> usize {
        if self.edge + 1 == ring.len() {
            0
        } else {
            self.edge + 1
        }
    }

    fn edge_vector(self, ring: &[Point]) -> Point {
        ring[self.next_edge(ring)] - ring[self.edge]
    }

    fn point(self, ring: &[Point]) -> Point {
        ring[self.edge] + self.edge_vector(ring) * self.share
    }
}

/// The ring runs from `tail` to `head` on the chord's right.
struct Chord {
    tail: RingPoint,
    head: RingPoint,
}

impl Chord {
    /// The rightmost chord equal to `vector`. Its ends climb from the rightmost vertex, level with
    /// each other, until they are far enough apart.
    fn along(ring: &[Point], vector: Point) -> Self {
        let start = RingPoint::at_vertex(rightmost_vertex(ring, vector));
        let mut chord = Self {
            tail: start,
            head: start,
        };
        // Each climb but the last passes a vertex.
        for _ in 0..=ring.len() {
            chord.enter_next_edges(ring);
            let is_long_enough = chord.climb(ring, vector);
            if is_long_enough {
                break;
            }
        }
        chord
    }

    /// Moves an end that has come to a vertex onto the edge beyond. The tail goes backward.
    fn enter_next_edges(&mut self, ring: &[Point]) {
        if self.tail.share <= 0.0 {
            self.tail = RingPoint {
                edge: (self.tail.edge + ring.len() - 1) % ring.len(),
                share: 1.0,
            };
        }
        if self.head.share >= 1.0 {
            self.head = RingPoint::at_vertex(self.head.next_edge(ring));
        }
    }

    /// Moves both ends until one meets a vertex or the chord equals `vector`. True for the latter.
    fn climb(&mut self, ring: &[Point], vector: Point) -> bool {
        let Self { tail, head } = self;
        let (tail_edge, head_edge) = (tail.edge_vector(ring), head.edge_vector(ring));

        // To stay level, each end moves at the rate at which the other's edge rises.
        let tail_rise = tail_edge.cross(vector).max(0.0);
        let head_rise = vector.cross(head_edge).max(0.0);
        let (tail_rate, head_rate) = if tail_rise + head_rise > 0.0 {
            (head_rise, tail_rise)
        } else {
            (1.0, 1.0)
        };

        let missing = vector.dot(vector - (head.point(ring) - tail.point(ring)));
        let growth_rate = vector.dot(tail_edge * tail_rate + head_edge * head_rate);
        let until_long_enough = time_for(missing, growth_rate);
        let until_tail_vertex = time_for(tail.share, tail_rate);
        let until_head_vertex = time_for(1.0 - head.share, head_rate);
        let time = until_long_enough
            .min(until_tail_vertex)
            .min(until_head_vertex);

        // An end that meets its vertex is put on it exactly.
        if time == until_tail_vertex {
            tail.share = 0.0;
        } else {
            tail.share -= time * tail_rate;
        }
        if time == until_head_vertex {
            head.share = 1.0;
        } else {
            head.share += time * head_rate;
        }
        time == until_long_enough
    }
}

/// The first of the vertices that lie farthest to the right of `direction`.
fn rightmost_vertex(ring: &[Point], direction: Point) -> usize {
    let mut rightmost = 0;
    let mut least_height = f64::INFINITY;
    for (index, &vertex) in ring.iter().enumerate() {
        let height = direction.cross(vertex);
        if height < least_height {
            rightmost = index;
            least_height = height;
        }
    }
    rightmost
}

fn time_for(distance: f64, rate: f64) -> f64 {
    if rate > 0.0 {
        distance / rate
    } else {
        f64::INFINITY
    }
}

/// A point that moves forward round a ring, and keeps its edge at hand. Rates are in edges.
struct MovingPoint<'a> {
    ring: &'a [Point],
    at: RingPoint,
    edge_vector: Point,
}

impl<'a> MovingPoint<'a> {
    fn new(ring: &'a [Point], at: RingPoint) -> Self {
        Self {
            ring,
            at,
            edge_vector: at.edge_vector(ring),
        }
    }

    fn point(&self) -> Point {
        self.ring[self.at.edge] + self.edge_vector * self.at.share
    }

    /// Whether it meets its next vertex no later than `other`. Compares without dividing.
    fn meets_vertex_first(&self, rate: f64, other: &Self, other_rate: f64) -> bool {
        rate > 0.0 && (1.0 - self.at.share) * other_rate <= (1.0 - other.at.share) * rate
    }

    /// Moves to the next vertex, and returns the time that takes.
    fn finish_edge(&mut self, rate: f64) -> f64 {
        let time = if rate > 0.0 {
            (1.0 - self.at.share) / rate
        } else {
            0.0
        };
        let next = RingPoint::at_vertex(self.at.next_edge(self.ring));
        *self = Self::new(self.ring, next);
        time
    }

    fn advance(&mut self, share: f64) {
        self.at.share = (self.at.share + share).min(1.0);
    }
}

/// Follows the right-hand half-length chord through half a turn. Its clock counts the edges of the
/// difference body that the diameter has passed.
struct Calipers<'a> {
    diameter: MovingPoint<'a>,
    tail: MovingPoint<'a>,
    head: MovingPoint<'a>,
    edges_passed: f64,
    /// Ends the turn even if rounding holds the clock up.
    steps_left: usize,
    /// During the latest step, by the clock.
    tail_velocity: Point,
}

impl<'a> Calipers<'a> {
    /// Starts at the diameter of index `first`.
    fn new(ring: &'a [Point], diameters: &'a [Point], first: usize) -> Self {
        let chord = Chord::along(ring, diameters[first] / 2.0);
        Self {
            diameter: MovingPoint::new(diameters, RingPoint::at_vertex(first)),
            tail: MovingPoint::new(ring, chord.tail),
            head: MovingPoint::new(ring, chord.head),
            edges_passed: 0.0,
            steps_left: 2 * ring.len() + diameters.len(),
            tail_velocity: Point::ORIGIN,
        }
    }

    fn clock(&self) -> f64 {
        self.edges_passed + self.diameter.at.share
    }

    /// Where the tail was at `time`, which lies within the latest step.
    fn tail_at(&self, time: f64) -> Point {
        self.tail.point() - self.tail_velocity * (self.clock() - time)
    }

    /// Moves on until the clock is past `time`. False if the turn ends first.
    #[inline(always)]
    fn advance_past(&mut self, time: f64) -> bool {
        while self.clock() <= time && self.steps_left > 0 {
            self.steps_left -= 1;
            self.step();
        }
        self.clock() > time
    }

    /// Moves the three points, keeping the chord half the diameter, until one meets a vertex.
    #[inline(always)]
    fn step(&mut self) {
        let diameter = &mut self.diameter;
        let (tail, head) = (&mut self.tail, &mut self.head);

        // The three points' speeds along their edges, by Cramer's rule without the division. If the
        // chord's ends are on parallel edges, the chord slides along those and the diameter stands still.
        let diameter_rate = 2.0 * tail.edge_vector.cross(head.edge_vector).max(0.0);
        let tail_rate = head.edge_vector.cross(diameter.edge_vector).max(0.0);
        let head_rate = tail.edge_vector.cross(diameter.edge_vector).max(0.0);
        let tail_speed = tail_rate / diameter_rate.max(f64::MIN_POSITIVE);
        self.tail_velocity = tail.edge_vector * tail_speed.min(MAX_TAIL_SPEED);

        // Of the chord's ends, `first` is the one that meets its vertex sooner.
        let is_tail_first = tail.meets_vertex_first(tail_rate, head, head_rate);
        let (first, first_rate, second, second_rate) = if is_tail_first {
            (tail, tail_rate, head, head_rate)
        } else {
            (head, head_rate, tail, tail_rate)
        };

        if diameter.meets_vertex_first(diameter_rate, first, first_rate) {
            let time = diameter.finish_edge(diameter_rate);
            first.advance(time * first_rate);
            second.advance(time * second_rate);
            self.edges_passed += 1.0;
        } else {
            let time = first.finish_edge(first_rate);
            second.advance(time * second_rate);
            diameter.advance(time * diameter_rate);
        }
    }
}
