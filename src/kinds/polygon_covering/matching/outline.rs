//! A piece or the target as matching sees it: its sharpest corners, and the sides that meet there.

use crate::geometry::{Point, Segment, ring};

/// A vertex that turns by fewer radians is part of a curve, and marks no place on it.
const LEAST_TURN: f64 = 0.02;
/// A chord joins a corner to each of this many after it. A straight side can then meet one that
/// bulges over it in so many steps.
const CHORD_REACH: usize = 4;

pub struct Outline {
    pub corners: Vec<Point>,
    /// The edges that begin or end at a corner, with the inside on their left.
    pub sides: Vec<Side>,
    /// From each corner to the next few of its ring.
    pub chords: Vec<Segment>,
}

#[derive(Clone, Copy)]
pub struct Side {
    pub segment: Segment,
    /// A unit vector.
    pub direction: Point,
    /// The share of the pieces' sides that are other sides of the same direction.
    pub commonness: f64,
}

impl Outline {
    /// With no more than `most_corners`.
    pub fn new(rings: &[Vec<Point>], most_corners: usize) -> Self {
        let turns: Vec<Vec<f64>> = rings.iter().map(|ring| turns_of(ring)).collect();
        let mut sharpest = turns.concat();
        sharpest.sort_by(|a, b| b.total_cmp(a));
        let too_blunt = sharpest.get(most_corners).copied().unwrap_or(0.0);
        let is_corner = |turn: f64| turn > too_blunt.max(LEAST_TURN);

        let mut outline = Self {
            corners: Vec::new(),
            sides: Vec::new(),
            chords: Vec::new(),
        };
        for (ring, turns) in rings.iter().zip(&turns) {
            let mut corners = Vec::new();
            for (index, segment) in ring::edges(ring).enumerate() {
                if is_corner(turns[index]) {
                    corners.push(segment.from);
                }
                if is_corner(turns[index]) || is_corner(turns[(index + 1) % ring.len()]) {
                    outline.sides.push(Side {
                        segment,
                        direction: segment.vector().unit(),
                        commonness: 0.0,
                    });
                }
            }
            outline.add_ring_of_corners(corners);
        }
        outline
    }

    fn add_ring_of_corners(&mut self, corners: Vec<Point>) {
        for (index, &from) in corners.iter().enumerate() {
            for step in 1..corners.len().min(CHORD_REACH + 1) {
                let to = corners[(index + step) % corners.len()];
                self.chords.push(Segment::new(from, to));
            }
        }
        self.corners.extend(corners);
    }

    /// Scaled about the origin, and then moved.
    pub fn placed(&self, scale: f64, position: Point) -> Self {
        let place = |point: Point| point * scale + position;
        let place_side = |side: &Side| Side {
            segment: side.segment.map(place),
            ..*side
        };
        Self {
            corners: self.corners.iter().copied().map(place).collect(),
            sides: self.sides.iter().map(place_side).collect(),
            chords: self.chords.iter().map(|chord| chord.map(place)).collect(),
        }
    }
}

/// By how many radians the ring turns at each vertex, either way.
fn turns_of(ring: &[Point]) -> Vec<f64> {
    let turn_at = |index: usize| {
        let before = ring[(index + ring.len() - 1) % ring.len()];
        let after = ring[(index + 1) % ring.len()];
        (ring[index] - before).angle_to(after - ring[index]).abs()
    };
    (0..ring.len()).map(turn_at).collect()
}
