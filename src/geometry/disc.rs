//! Discs, and where their rims cross lines and each other. geo has no circles.

use super::{Bounds, Point, Segment};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Disc {
    pub centre: Point,
    pub radius: f64,
}

impl Disc {
    pub fn grown(&self, by: f64) -> Self {
        Self {
            centre: self.centre,
            radius: self.radius + by,
        }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around([self.centre]).grown(self.radius)
    }

    /// The power of a point: negative inside, and zero on the rim.
    pub fn power(&self, point: Point) -> f64 {
        let from_centre = point - self.centre;
        from_centre.dot(from_centre) - self.radius * self.radius
    }

    /// A disc that was shrunk to a negative radius contains nothing.
    pub fn contains(&self, point: Point) -> bool {
        self.radius >= 0.0 && self.power(point) <= 0.0
    }

    /// Where the segment's line enters and leaves, as shares of the segment.
    pub fn shares_on(&self, segment: &Segment) -> Option<[f64; 2]> {
        let length = segment.length();
        let direction = segment.vector().unit();
        let to_centre = self.centre - segment.from;
        let along = direction.dot(to_centre);
        let across = direction.cross(to_centre).abs();

        let does_cross = across < self.radius && length > 0.0;
        if !does_cross {
            return None;
        }
        let half_chord = self.half_chord_at(across);
        Some([(along - half_chord) / length, (along + half_chord) / length])
    }

    /// The two points at which the rims cross.
    pub fn crossings(&self, other: &Self) -> Option<[Point; 2]> {
        // Rounding is least when measured from the smaller disc.
        let (small, large) = if self.radius < other.radius {
            (self, other)
        } else {
            (other, self)
        };
        let distance = small.centre.distance(large.centre);
        let to_radical_axis = ((distance - large.radius) * (distance + large.radius)
            + small.radius.powi(2))
            / (2.0 * distance);

        let do_cross = to_radical_axis.abs() < small.radius;
        if !do_cross {
            return None;
        }
        let direction = (large.centre - small.centre) / distance;
        let middle = small.centre + direction * to_radical_axis;
        let across = direction.perpendicular() * small.half_chord_at(to_radical_axis);
        Some([middle + across, middle - across])
    }

    /// Half the chord that lies `distance` from the centre. The product keeps its digits near the
    /// rim, where a difference of squares would not.
    fn half_chord_at(&self, distance: f64) -> f64 {
        ((self.radius - distance) * (self.radius + distance)).sqrt()
    }
}
