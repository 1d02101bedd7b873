//! The densest lattices of a convex polygon, exactly and in O(n).
//!
//! Kuperberg and Kuperberg showed that a densest double lattice comes from a smallest half-length
//! parallelogram: two opposite chords, each half the longest chord in their direction. As in
//! Mount's method, calipers turn the direction once round. Between two moments at which an end
//! passes a vertex every end moves linearly, so the area is a quadratic with a closed-form minimum.

use super::lattice::Lattice;
use crate::geometry::{Point, convex};

pub fn densest_double(ring: &[Point]) -> Lattice {
    let diameters = convex::difference_body(ring);
    let half_chord = smallest_parallelogram(ring, &diameters);
    let [right, left] = [half_chord, -half_chord].map(|chord| Chord::along(ring, chord).tail.point(ring));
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
        if self.edge + 1 == ring.len() { 0 } else { self.edge + 1 }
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
    if rate > 0.0 { shares / rate } else { f64::INFINITY }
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
        let height = |index: &usize| vector.cross(ring[*index]);
        let lowest = (0..ring.len()).min_by(|a, b| height(a).total_cmp(&height(b))).expect("a ring has a vertex");
        let (mut tail, mut head) = (Cursor { edge: lowest, share: 0.0 }, Cursor { edge: lowest, share: 0.0 });
        for _ in 0..=ring.len() {
            if tail.share <= 0.0 {
                tail = Cursor { edge: (tail.edge + ring.len() - 1) % ring.len(), share: 1.0 };
            }
            if head.share >= 1.0 {
                head = Cursor { edge: head.next_edge(ring), share: 0.0 };
            }
            let (back, on) = (tail.direction(ring), head.direction(ring));
            let (tail_rise, head_rise) = (back.cross(vector).max(0.0), vector.cross(on).max(0.0));
            let (tail_rate, head_rate) = if tail_rise + head_rise > 0.0 { (head_rise, tail_rise) } else { (1.0, 1.0) };
            let missing = vector.dot(vector - (head.point(ring) - tail.point(ring)));
            let to_length = time_for(missing, vector.dot(back * tail_rate + on * head_rate));
            let (to_tail_end, to_head_end) = (time_for(tail.share, tail_rate), time_for(1.0 - head.share, head_rate));
            let time = to_length.min(to_tail_end).min(to_head_end);
            tail.share = if time == to_tail_end { 0.0 } else { tail.share - time * tail_rate };
            head.share = if time == to_head_end { 1.0 } else { head.share + time * head_rate };
            if time == to_length {
                break;
            }
        }
        Self { tail, head }
    }
}

/// Where the half-length chord's tail is, when the diameter is at `turned` along its ring.
#[derive(Clone, Copy)]
struct Knot {
    turned: f64,
    tail: Point,
}

/// Follows the right-hand half-length chord through half a turn, from diameter `first` on.
struct Calipers<'a> {
    ring: &'a [Point],
    diameters: &'a [Point],
    first: usize,
    diameter: Cursor,
    chord: Chord,
    steps_left: usize,
    /// The chord's tail moves linearly from one to the other.
    piece: [Knot; 2],
}

impl<'a> Calipers<'a> {
    fn new(ring: &'a [Point], diameters: &'a [Point], first: usize) -> Self {
        let chord = Chord::along(ring, diameters[first] / 2.0);
        let start = Knot { turned: 0.0, tail: chord.tail.point(ring) };
        let (diameter, steps_left) = (Cursor { edge: first, share: 0.0 }, 2 * ring.len() + diameters.len());
        Self { ring, diameters, first, diameter, chord, steps_left, piece: [start; 2] }
    }

    /// Moves on to the piece that follows `turned`. False if there is none.
    fn pass(&mut self, turned: f64) -> bool {
        while self.piece[1].turned <= turned && self.steps_left > 0 {
            self.steps_left -= 1;
            self.step();
        }
        self.piece[1].turned > turned
    }

    /// Moves the three cursors, keeping the chord half the diameter, until one meets a vertex.
    fn step(&mut self) {
        let Chord { tail, head } = &mut self.chord;
        let (tail_edge, head_edge) = (tail.direction(self.ring), head.direction(self.ring));
        let half_edge = self.diameter.direction(self.diameters) / 2.0;
        // Cramer's rule without the division: along an edge, the chord slides and the diameter waits.
        let rates = [tail_edge.cross(head_edge), head_edge.cross(half_edge), tail_edge.cross(half_edge)];
        let rates = rates.map(|rate| rate.max(0.0));
        let cursors = [&mut self.diameter, tail, head];
        let times = [0, 1, 2].map(|index| time_for(1.0 - cursors[index].share, rates[index]));
        let time = times[0].min(times[1]).min(times[2]);
        let first_turned = (cursors[0].edge - self.first) as f64;
        let mut turned = first_turned + 1.0;
        for (index, cursor) in cursors.into_iter().enumerate() {
            if times[index] == time {
                *cursor = Cursor { edge: cursor.next_edge([self.diameters, self.ring, self.ring][index]), share: 0.0 };
            } else {
                cursor.share = (cursor.share + time * rates[index]).min(1.0);
                turned = if index == 0 { first_turned + cursor.share } else { turned };
            }
        }
        self.piece = [self.piece[1], Knot { turned, tail: self.chord.tail.point(self.ring) }];
    }

    fn tail_at(&self, turned: f64) -> Point {
        let [from, to] = self.piece;
        from.tail.toward(to.tail, (turned - from.turned) / (to.turned - from.turned))
    }
}

/// The base of the smallest half-length parallelogram. `diameters` is the difference body.
fn smallest_parallelogram(ring: &[Point], diameters: &[Point]) -> Point {
    let half_turn = diameters.len() / 2;
    let (mut right, mut left) = (Calipers::new(ring, diameters, 0), Calipers::new(ring, diameters, half_turn));
    let (mut least_area, mut best_base) = (f64::INFINITY, diameters[0] / 2.0);
    let mut from = 0.0;
    while from < half_turn as f64 && right.pass(from) && left.pass(from) {
        let to = right.piece[1].turned.min(left.piece[1].turned);
        let edge = from as usize;
        let [base, last_base] =
            [from, to].map(|at| diameters[edge].toward(diameters[edge + 1], at - edge as f64) / 2.0);
        let [side, last_side] = [from, to].map(|at| left.tail_at(at) - right.tail_at(at));

        let (base_change, side_change) = (last_base - base, last_side - side);
        let slope = base_change.cross(side) + base.cross(side_change);
        let curvature = base_change.cross(side_change);
        let share = if curvature > 0.0 { (-slope / (2.0 * curvature)).clamp(0.0, 1.0) } else { 0.0 };
        let area = base.cross(side) + share * (slope + share * curvature);
        if area < least_area {
            (least_area, best_base) = (area, base + base_change * share);
        }
        from = to;
    }
    best_base
}
