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
        let mut outline = Self {
            corners: Vec::new(),
            sides: Vec::new(),
            chords: Vec::new(),
        };
        for (ring, is_corner) in rings.iter().zip(sharpest_vertices(rings, most_corners)) {
            let mut corners = Vec::new();
            for (index, segment) in ring::edges(ring).enumerate() {
                if is_corner[index] {
                    corners.push(segment.from);
                }
                if is_corner[index] || is_corner[(index + 1) % ring.len()] {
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

/// For each vertex of each ring, whether it is among the `most` corners that turn most, either way.
fn sharpest_vertices(rings: &[Vec<Point>], most: usize) -> Vec<Vec<bool>> {
    let mut corners = Vec::new();
    for (number, ring) in rings.iter().enumerate() {
        for (index, (_, _, turn)) in (1..).zip(ring::turns(ring)) {
            if turn.abs() > LEAST_TURN {
                corners.push((turn.abs(), (number, index % ring.len())));
            }
        }
    }
    corners.sort_by(|(a, a_place), (b, b_place)| b.total_cmp(a).then(a_place.cmp(b_place)));

    let mut is_sharpest: Vec<Vec<bool>> = rings.iter().map(|r| vec![false; r.len()]).collect();
    for &(_, (number, index)) in corners.iter().take(most) {
        is_sharpest[number][index] = true;
    }
    is_sharpest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::rectangle;

    #[test]
    fn equally_sharp_corners_are_not_all_dropped() {
        let rings = [rectangle(Point::ORIGIN, 2.0, 1.0)];
        assert_eq!(Outline::new(&rings, 3).corners.len(), 3);
    }
}
