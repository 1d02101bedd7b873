//! Placed parts, and the piece of a layout that one search works on.

use super::part::Orientation;
use crate::geometry::{Bounds, Point};

/// A part with its centre at `position`, in the engine's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub item: usize,
    pub orientation: Orientation,
    pub position: Point,
}

/// Parts that may move within a room, among others that may not.
#[derive(Clone)]
pub struct Scene {
    pub movable: Vec<Placement>,
    pub fixed: Vec<Placement>,
    /// These move only with the right wall.
    pub carried: Vec<Placement>,
    pub room: Bounds,
}

impl Scene {
    pub fn of_movable(movable: Vec<Placement>, room: Bounds) -> Self {
        Self {
            movable,
            fixed: Vec::new(),
            carried: Vec::new(),
            room,
        }
    }

    /// The movable ones first, and the carried ones last.
    pub fn placements(&self) -> impl Iterator<Item = &Placement> {
        self.movable.iter().chain(&self.fixed).chain(&self.carried)
    }

    /// Where the right wall stands.
    pub fn wall(&self) -> f64 {
        self.room.max.x
    }

    /// Leaves the movable parts where they are.
    pub fn move_wall_to(&mut self, wall: f64) {
        let step = wall - self.wall();
        for placement in &mut self.carried {
            placement.position.x += step;
        }
        self.room.max.x = wall;
    }

    /// Moves the right wall, and with it the parts to the right of `split`.
    pub fn fold_to(&mut self, wall: f64, split: f64) {
        let step = wall - self.wall();
        for placement in &mut self.movable {
            if placement.position.x > split {
                placement.position.x += step;
            }
        }
        self.move_wall_to(wall);
    }

    /// Moves the right wall, and the parts to the right of `left` in proportion.
    pub fn scale_to(&mut self, wall: f64, left: f64) {
        let scale = (wall - left) / (self.wall() - left);
        for placement in &mut self.movable {
            if placement.position.x > left {
                placement.position.x = left + scale * (placement.position.x - left);
            }
        }
        self.move_wall_to(wall);
    }
}
