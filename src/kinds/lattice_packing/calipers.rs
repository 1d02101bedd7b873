//! The densest lattices of a convex polygon, exactly and in O(n).
//!
//! Kuperberg and Kuperberg showed that a densest double lattice comes from a smallest half-length
//! parallelogram: two opposite chords, each half the longest chord in their direction. As in
//! Mount's method, calipers turn the direction once round. Between two moments at which an end
//! passes a vertex every end moves linearly, so the area is a quadratic with a closed-form minimum.

use super::lattice::Lattice;
use crate::geometry::{Point, convex};

/// In edges of the ring for an edge of the difference body. A faster tail slides along the chord,
/// which changes no area, and its speed would only magnify rounding.
const FASTEST: f64 = 1e12;

pub fn densest_double(ring: &[Point]) -> Lattice {
    let diameters = convex::difference_body(ring);
    let half_chord = smallest_parallelogram(ring, &diameters);
    let [right, left] =
        [half_chord, -half_chord].map(|chord| Chord::along(ring, chord).tail.point(ring));
    Lattice::new(half_chord * 2.0, (left - right) * 2.0, Some(right * 2.0)).reduced()
}

/// Translates touch on the boundary of the difference body, and a densest lattice has six
/// neighbours there: an affine-regular hexagon. Two of its sides are a half-length parallelogram.
pub fn densest_single(ring: &[Point]) -> Lattice {
    let body = convex::difference_body(ring);
    let diameters: Vec<Point> = body.iter().map(|&vertex| vertex * 2.0).collect();
    let side = smallest_parallelogram(&body, &diameters);
    Lattice::new(side, Chord::along(&body, side).tail.point(&body), None).reduced()
}

/// A point `share` of the way along edge `edge` of a ring.
#[derive(Clone, Copy)]
struct Cursor {
    edge: usize,
    share: f64,
}

impl Cursor {
    fn next_edge(self, ring: &[Point]) -> usize {
        if self.edge + 1 == ring.len() {
            0
        } else {
            self.edge + 1
        }
    }

    fn direction(self, ring: &[Point]) -> Point {
        ring[self.next_edge(ring)] - ring[self.edge]
    }

    fn point(self, ring: &[Point]) -> Point {
        ring[self.edge] + self.direction(ring) * self.share
    }
}

/// The time in which a cursor that moves at `rate` covers `shares`.
fn time_for(shares: f64, rate: f64) -> f64 {
    if rate > 0.0 {
        shares / rate
    } else {
        f64::INFINITY
    }
}

/// The ring runs from `tail` to `head` on the chord's right.
struct Chord {
    tail: Cursor,
    head: Cursor,
}

impl Chord {
    /// The rightmost chord equal to `vector`. Its ends climb from the rightmost vertex, level with
    /// each other, until they are far enough apart.
    fn along(ring: &[Point], vector: Point) -> Self {
        let heights = ring.iter().map(|&vertex| vector.cross(vertex)).enumerate();
        let (lowest, _) = heights.fold((0, f64::INFINITY), |low, other| {
            if other.1 < low.1 { other } else { low }
        });
        let (mut tail, mut head) = (
            Cursor {
                edge: lowest,
                share: 0.0,
            },
            Cursor {
                edge: lowest,
                share: 0.0,
            },
        );
        for _ in 0..=ring.len() {
            if tail.share <= 0.0 {
                tail = Cursor {
                    edge: (tail.edge + ring.len() - 1) % ring.len(),
                    share: 1.0,
                };
            }
            if head.share >= 1.0 {
                head = Cursor {
                    edge: head.next_edge(ring),
                    share: 0.0,
                };
            }
            let (back, on) = (tail.direction(ring), head.direction(ring));
            let (tail_rise, head_rise) = (back.cross(vector).max(0.0), vector.cross(on).max(0.0));
            let (tail_rate, head_rate) = if tail_rise + head_rise > 0.0 {
                (head_rise, tail_rise)
            } else {
                (1.0, 1.0)
            };
            let missing = vector.dot(vector - (head.point(ring) - tail.point(ring)));
            let to_length = time_for(missing, vector.dot(back * tail_rate + on * head_rate));
            let (to_tail_end, to_head_end) = (
                time_for(tail.share, tail_rate),
                time_for(1.0 - head.share, head_rate),
            );
            let time = to_length.min(to_tail_end).min(to_head_end);
            tail.share = if time == to_tail_end {
                0.0
            } else {
                tail.share - time * tail_rate
            };
            head.share = if time == to_head_end {
                1.0
            } else {
                head.share + time * head_rate
            };
            if time == to_length {
                break;
            }
        }
        Self { tail, head }
    }
}

/// A cursor that keeps its edge at hand.
struct Runner<'a> {
    ring: &'a [Point],
    at: Cursor,
    direction: Point,
}

impl<'a> Runner<'a> {
    fn new(ring: &'a [Point], at: Cursor) -> Self {
        Self {
            ring,
            at,
            direction: at.direction(ring),
        }
    }

    fn point(&self) -> Point {
        self.ring[self.at.edge] + self.direction * self.at.share
    }

    /// Whether it meets its next vertex no later than `other`. Compares without dividing.
    fn ends_before(&self, rate: f64, other: &Self, other_rate: f64) -> bool {
        rate > 0.0 && (1.0 - self.at.share) * other_rate <= (1.0 - other.at.share) * rate
    }

    /// Moves to the next vertex, and returns the time that takes.
    fn finish_edge(&mut self, rate: f64) -> f64 {
        let time = if rate > 0.0 {
            (1.0 - self.at.share) / rate
        } else {
            0.0
        };
        *self = Self::new(
            self.ring,
            Cursor {
                edge: self.at.next_edge(self.ring),
                share: 0.0,
            },
        );
        time
    }

    fn advance(&mut self, share: f64) {
        self.at.share = (self.at.share + share).min(1.0);
    }
}

/// Follows the right-hand half-length chord through half a turn. Its clock counts the edges that
/// the diameter has passed.
struct Calipers<'a> {
    diameter: Runner<'a>,
    tail: Runner<'a>,
    head: Runner<'a>,
    whole_edges: f64,
    steps_left: usize,
    /// Up to the present, the tail has moved at this velocity.
    velocity: Point,
}

impl<'a> Calipers<'a> {
    fn new(ring: &'a [Point], diameters: &'a [Point], first: usize) -> Self {
        let chord = Chord::along(ring, diameters[first] / 2.0);
        Self {
            diameter: Runner::new(
                diameters,
                Cursor {
                    edge: first,
                    share: 0.0,
                },
            ),
            tail: Runner::new(ring, chord.tail),
            head: Runner::new(ring, chord.head),
            whole_edges: 0.0,
            steps_left: 2 * ring.len() + diameters.len(),
            velocity: Point::ORIGIN,
        }
    }

    fn clock(&self) -> f64 {
        self.whole_edges + self.diameter.at.share
    }

    /// Moves on until the clock is past `time`. False if the turn ends first.
    #[inline(always)]
    fn pass(&mut self, time: f64) -> bool {
        while self.clock() <= time && self.steps_left > 0 {
            self.steps_left -= 1;
            self.step();
        }
        self.clock() > time
    }

    /// Moves the three runners, keeping the chord half the diameter, until one meets a vertex.
    #[inline(always)]
    fn step(&mut self) {
        let Self {
            diameter,
            tail,
            head,
            ..
        } = self;
        // Cramer's rule without the division: along an edge, the chord slides and the diameter waits.
        let diameter_rate = 2.0 * tail.direction.cross(head.direction).max(0.0);
        let tail_rate = head.direction.cross(diameter.direction).max(0.0);
        let head_rate = tail.direction.cross(diameter.direction).max(0.0);
        self.velocity =
            tail.direction * (tail_rate / diameter_rate.max(f64::MIN_POSITIVE)).min(FASTEST);

        let (first, first_rate, second, second_rate) =
            match tail.ends_before(tail_rate, head, head_rate) {
                true => (tail, tail_rate, head, head_rate),
                false => (head, head_rate, tail, tail_rate),
            };
        if diameter.ends_before(diameter_rate, first, first_rate) {
            let time = diameter.finish_edge(diameter_rate);
            first.advance(time * first_rate);
            second.advance(time * second_rate);
            self.whole_edges += 1.0;
        } else {
            let time = first.finish_edge(first_rate);
            second.advance(time * second_rate);
            diameter.advance(time * diameter_rate);
        }
    }

    fn tail_at(&self, time: f64) -> Point {
        self.tail.point() - self.velocity * (self.clock() - time)
    }
}

/// The base of the smallest half-length parallelogram. `diameters` is the difference body.
fn smallest_parallelogram(ring: &[Point], diameters: &[Point]) -> Point {
    let half_turn = diameters.len() / 2;
    let (mut right, mut left) = (
        Calipers::new(ring, diameters, 0),
        Calipers::new(ring, diameters, half_turn),
    );
    let (mut least_area, mut best_diameter) = (f64::INFINITY, diameters[0]);
    let mut from = 0.0;
    while from < half_turn as f64 && right.pass(from) && left.pass(from) {
        let to = right.clock().min(left.clock());
        let edge = from as usize;
        let (base_velocity, side_velocity) = (
            diameters[edge + 1] - diameters[edge],
            left.velocity - right.velocity,
        );
        let base = diameters[edge] + base_velocity * (from - edge as f64);
        let side = left.tail_at(from) - right.tail_at(from);

        let slope = base_velocity.cross(side) + base.cross(side_velocity);
        let curvature = base_velocity.cross(side_velocity);
        let has_inner_minimum = slope < 0.0 && -slope < 2.0 * curvature * (to - from);
        let time = if has_inner_minimum {
            -slope / (2.0 * curvature)
        } else {
            0.0
        };
        let area = base.cross(side) + time * (slope + time * curvature);
        if area < least_area {
            (least_area, best_diameter) = (area, base + base_velocity * time);
        }
        from = to;
    }
    best_diameter / 2.0
}
