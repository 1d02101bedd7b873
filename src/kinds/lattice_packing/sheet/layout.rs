//! The parts on a sheet, none of which overlap.

use super::configuration_space::{ConfigurationSpace, Placement};
use crate::geometry::{Bounds, Point, Pose};

#[derive(Clone)]
pub struct Layout {
    /// The latest last.
    pub placements: Vec<Placement>,
    /// A diagonal toward the corner of the sheet that the first parts lean to. Among layouts of equal
    /// count, those farther along it are preferred, so that waste collects on the other side.
    pub gravity: Point,
}

impl Layout {
    pub fn new(space: &ConfigurationSpace, placements: Vec<Placement>) -> Self {
        let occupied = Bounds::around(placements.iter().map(|placement| placement.position));
        let off_centre = occupied.centre() - space.bounds.centre();
        let sign = |length: f64| if length > 0.0 { 1.0 } else { -1.0 };
        Self {
            placements,
            gravity: Point::new(sign(off_centre.x), sign(off_centre.y)),
        }
    }

    pub fn count(&self) -> usize {
        self.placements.len()
    }

    pub fn poses(&self, space: &ConfigurationSpace) -> Vec<Pose> {
        self.placements
            .iter()
            .map(|placement| space.pose(placement))
            .collect()
    }

    /// The parts that one standing in `window` could touch.
    pub fn near(&self, space: &ConfigurationSpace, window: Bounds) -> Vec<Placement> {
        let range = window.grown(2.0 * space.body_radius);
        self.placements
            .iter()
            .filter(|placement| range.contains(placement.position))
            .copied()
            .collect()
    }
}
