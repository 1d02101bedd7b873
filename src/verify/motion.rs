//! Rigid motions whose sine and cosine are worked out once.

use crate::geometry::{Point, Pose, Rotation};

/// A turn about the origin, and then a move.
#[derive(Clone, Copy)]
pub struct Motion {
    rotation: Rotation,
    shift: Point,
}

impl Motion {
    pub fn of(pose: &Pose) -> Self {
        Self {
            rotation: pose.rotation(),
            shift: pose.position(),
        }
    }

    pub fn none() -> Self {
        Self::of(&Pose::default())
    }

    pub fn apply(&self, point: Point) -> Point {
        self.rotation.apply(point) + self.shift
    }

    pub fn apply_inverse(&self, point: Point) -> Point {
        self.rotation.apply_inverse(point - self.shift)
    }
}
