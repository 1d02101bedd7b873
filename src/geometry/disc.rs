//! Discs, and where their rims cross lines and each other.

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

    /// Negative inside, zero on the rim.
    pub fn power(&self, point: Point) -> f64 {
        let from_centre = point - self.centre;
        from_centre.dot(from_centre) - self.radius * self.radius
    }

    pub fn contains(&self, point: Point) -> bool {
        self.radius >= 0.0 && self.power(point) <= 0.0
    }

    /// Where the segment's line enters and leaves, as shares of the segment.
    pub fn shares_on(&self, segment: &Segment) -> Option<[f64; 2]> {
        let (length, direction) = (segment.length(), segment.vector().unit());
        let to_centre = self.centre - segment.from;
        let (along, across) = (direction.dot(to_centre), direction.cross(to_centre).abs());
        let half_chord = ((self.radius - across) * (self.radius + across)).sqrt();
        (across < self.radius && length > 0.0)
            .then(|| [(along - half_chord) / length, (along + half_chord) / length])
    }

    pub fn crossings(&self, other: &Self) -> Option<[Point; 2]> {
        // Rounding is least when measured from the smaller disc.
        let (small, large) = if self.radius < other.radius {
            (self, other)
        } else {
            (other, self)
        };
        let distance = small.centre.distance(large.centre);
        let along = ((distance - large.radius) * (distance + large.radius) + small.radius.powi(2))
            / (2.0 * distance);
        (along.abs() < small.radius).then(|| {
            let axis = (large.centre - small.centre) / distance;
            let across =
                axis.perpendicular() * ((small.radius - along) * (small.radius + along)).sqrt();
            [across, -across].map(|side| small.centre + axis * along + side)
        })
    }
}
