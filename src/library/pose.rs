//! Where a shape is placed.

use geo::Coord;

use crate::geometry;

/// A turn about the origin of a shape's own coordinates, and then a move.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// The move.
    pub position: Coord,
    /// The turn, counter-clockwise, in degrees.
    pub rotation_deg: f64,
}

impl Pose {
    /// For a pose that was stored, and is to be applied again.
    pub fn new(position: Coord, rotation_deg: f64) -> Self {
        Self {
            position,
            rotation_deg,
        }
    }

    /// Where a point of the shape goes. With geo's `MapCoords`, this places a whole shape.
    pub fn apply(&self, point: Coord) -> Coord {
        let turned = geometry::Rotation::degrees(self.rotation_deg).apply(point.into());
        Coord::from(turned) + self.position
    }

    pub(super) fn from_wire(pose: geometry::Pose) -> Self {
        Self::new(pose.position().into(), pose.rotation_deg)
    }
}
