//! Straight segments: distances and exact crossing tests.
//!
//! The distances are not geo's, which take over twice as long, and these are in the searches' inner loops.

use std::cmp::Ordering;
use std::fmt;

use super::{Bounds, Point, orientation};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub from: Point,
    pub to: Point,
}

impl Segment {
    pub fn new(from: Point, to: Point) -> Self {
        Self { from, to }
    }

    pub fn vector(&self) -> Point {
        self.to - self.from
    }

    pub fn middle(&self) -> Point {
        self.from.lerp(self.to, 0.5)
    }

    pub fn reversed(&self) -> Self {
        Self::new(self.to, self.from)
    }

    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        Self::new(change(self.from), change(self.to))
    }

    /// The part where the linear function `height` is not negative.
    pub fn clipped(&self, height: impl Fn(Point) -> f64) -> Option<Self> {
        let (at_start, at_end) = (height(self.from), height(self.to));
        let crossing = || self.from.lerp(self.to, at_start / (at_start - at_end));
        match (at_start >= 0.0, at_end >= 0.0) {
            (true, true) => Some(*self),
            (true, false) => Some(Self::new(self.from, crossing())),
            (false, true) => Some(Self::new(crossing(), self.to)),
            (false, false) => None,
        }
    }

    pub fn length(&self) -> f64 {
        self.vector().length()
    }

    /// The unit normal on the left, which is the inside of a shape's edge.
    pub fn left_normal(&self) -> Point {
        self.vector().unit().perpendicular()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around([self.from, self.to])
    }

    /// How far `point` lies to the left of the segment's line.
    pub fn height_of(&self, point: Point) -> f64 {
        self.left_normal().dot(point - self.from)
    }

    /// `Greater` is left, and `Less` is right. Exact.
    pub fn side_of(&self, point: Point) -> Ordering {
        orientation(self.from, self.to, point)
    }

    /// The point of the segment that is nearest to `point`.
    pub fn nearest_to(&self, point: Point) -> Point {
        let along = self.vector();
        let squared_length = along.dot(along);
        if squared_length == 0.0 {
            return self.from;
        }
        let share = (point - self.from).dot(along) / squared_length;
        self.from + along * share.clamp(0.0, 1.0)
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        self.nearest_to(point).distance(point)
    }

    /// Whether each passes strictly from one side of the other to its other side. Exact.
    pub fn crosses(&self, other: &Self) -> bool {
        self.separates_ends_of(other) && other.separates_ends_of(self)
    }

    fn separates_ends_of(&self, other: &Self) -> bool {
        let side = self.side_of(other.from);
        side.is_ne() && self.side_of(other.to) == side.reverse()
    }

    /// Where two segments that cross do so.
    pub fn crossing_point(&self, other: &Self) -> Point {
        let share =
            (other.from - self.from).cross(other.vector()) / self.vector().cross(other.vector());
        self.from.lerp(self.to, share)
    }

    /// The shortest vector from this segment to one that does not cross it.
    pub fn shortest_vector_to(&self, other: &Self) -> Point {
        // The nearest two points include an end of one of the segments.
        let to_ends = [other.from, other.to].map(|end| end - self.nearest_to(end));
        let from_ends = [self.from, self.to].map(|end| other.nearest_to(end) - end);
        let shortest = to_ends
            .into_iter()
            .chain(from_ends)
            .min_by(|a, b| a.dot(*a).total_cmp(&b.dot(*b)));
        shortest.expect("there are four ends")
    }

    pub fn distance_to_segment(&self, other: &Self) -> f64 {
        if self.crosses(other) {
            0.0
        } else {
            self.shortest_vector_to(other).length()
        }
    }
}

impl fmt::Display for Segment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "from {} to {}", self.from, self.to)
    }
}

impl rstar::RTreeObject for Segment {
    type Envelope = rstar::AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        self.bounds().envelope()
    }
}

impl rstar::PointDistance for Segment {
    fn distance_2(&self, point: &[f64; 2]) -> f64 {
        #[cfg(test)]
        super::work::count(super::work::UNITS_A_TREE_VISIT);
        let to_nearest = self.nearest_to((*point).into()) - (*point).into();
        to_nearest.dot(to_nearest)
    }
}
