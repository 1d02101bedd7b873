//! Rigid motions.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Point;

/// Turn counter-clockwise about the origin of the shape's own coordinates, then move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Pose {
    /// The move along x.
    pub x: f64,
    /// The move along y.
    pub y: f64,
    /// The turn, counter-clockwise, in degrees.
    pub rotation_deg: f64,
}

impl Pose {
    pub fn new(position: Point, rotation_deg: f64) -> Self {
        Self {
            x: position.x,
            y: position.y,
            rotation_deg,
        }
    }

    pub fn position(&self) -> Point {
        Point::new(self.x, self.y)
    }

    pub fn apply(&self, point: Point) -> Point {
        self.rotation().apply(point) + self.position()
    }

    pub fn rotation(&self) -> Rotation {
        Rotation::degrees(self.rotation_deg)
    }
}

/// A turn about the origin. geo's `Rotate` is not exact at quarter turns.
#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    /// Where the unit vector along x goes.
    x_axis: Point,
}

impl Rotation {
    pub fn radians(angle: f64) -> Self {
        Self {
            x_axis: Point::at_angle(angle),
        }
    }

    /// The one that turns the x axis toward `direction`.
    pub fn toward(direction: Point) -> Self {
        Self {
            x_axis: direction.unit(),
        }
    }

    /// Exact at quarter turns, so that upright layouts keep round coordinates.
    pub fn degrees(angle: f64) -> Self {
        let angle = angle.rem_euclid(360.0);
        let quarters = (angle / 90.0).floor();

        let mut x_axis = Point::at_angle((angle - 90.0 * quarters).to_radians());
        for _ in 0..quarters as u8 {
            x_axis = x_axis.perpendicular();
        }
        Self { x_axis }
    }

    pub fn apply(self, point: Point) -> Point {
        self.x_axis * point.x + self.x_axis.perpendicular() * point.y
    }

    pub fn apply_inverse(self, point: Point) -> Point {
        Point::new(self.x_axis.dot(point), self.x_axis.cross(point))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quarter_turns_are_exact() {
        let point = Point::new(3.0, 1.0);
        assert_eq!(Rotation::degrees(90.0).apply(point), Point::new(-1.0, 3.0));
        assert_eq!(Rotation::degrees(-180.0).apply(point), -point);
        assert_eq!(
            Rotation::degrees(630.0).apply_inverse(point),
            Point::new(-1.0, 3.0)
        );
    }
}
