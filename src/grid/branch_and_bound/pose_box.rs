//! Boxes of poses, and how one splits into its children.

use crate::geometry::Point;
use crate::grid::tiling::GridPose;

/// A box splits into this many at once, one for each vector lane.
pub const CHILDREN: usize = 8;

/// A turn counts for this share of its swing when the axis to halve is chosen. Few cells are at the
/// full radius, and they swing mostly along the boundary.
const TYPICAL_SHARE_OF_SWING: f64 = 0.6;

/// How far a box reaches from its centre, each way.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub shift: Point,
    pub angle_deg: f64,
}

impl Extent {
    /// How far a point within `radius` of the pivot moves by the turn alone.
    pub fn swing(&self, radius: f64) -> f64 {
        radius * self.angle_deg.to_radians()
    }

    /// How far such a point can be from where it is at the box's centre.
    pub fn motion(&self, radius: f64) -> f64 {
        self.shift.length() + self.swing(radius)
    }

    /// Halves the axis that moves the cells most. Returns the step from the whole box's centre to
    /// that of its upper half.
    fn halve(&mut self, radius: f64) -> GridPose {
        let mut step = GridPose::default();
        if TYPICAL_SHARE_OF_SWING * self.swing(radius) > self.shift.x.max(self.shift.y) {
            self.angle_deg /= 2.0;
            step.angle_deg = self.angle_deg;
        } else if self.shift.x > self.shift.y {
            self.shift.x /= 2.0;
            step.shift.x = self.shift.x;
        } else {
            self.shift.y /= 2.0;
            step.shift.y = self.shift.y;
        }
        step
    }
}

#[derive(Clone, Copy, Debug)]
pub struct PoseBox {
    pub centre: GridPose,
    pub extent: Extent,
}

/// How every box of one extent splits.
#[derive(Clone, Copy)]
pub struct Split {
    /// From the box's centre to its children's centres.
    pub offsets: [GridPose; CHILDREN],
    /// The offsets' angles, as unit vectors.
    pub turns: [Point; CHILDREN],
    /// Of each child.
    pub extent: Extent,
}

impl Split {
    /// Halves `extent` three times. Each bit of a child's number says which half it takes at one of them.
    pub fn new(mut extent: Extent, radius: f64) -> Self {
        let mut offsets = [GridPose::default(); CHILDREN];
        for bit in 0..CHILDREN.ilog2() {
            let step = extent.halve(radius);
            for (child, offset) in offsets.iter_mut().enumerate() {
                let sign = if child >> bit & 1 == 0 { -1.0 } else { 1.0 };
                offset.shift = offset.shift + step.shift * sign;
                offset.angle_deg += step.angle_deg * sign;
            }
        }

        Self {
            offsets,
            turns: offsets.map(|offset| Point::at_angle(offset.angle_deg.to_radians())),
            extent,
        }
    }

    pub fn centre_of(&self, child: usize, parent_centre: GridPose) -> GridPose {
        let offset = self.offsets[child];
        GridPose {
            angle_deg: parent_centre.angle_deg + offset.angle_deg,
            shift: parent_centre.shift + offset.shift,
        }
    }
}
