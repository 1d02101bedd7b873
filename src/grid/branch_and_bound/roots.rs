//! The roots of the search: equal boxes that together hold every pose.
//!
//! The angles are cut into slabs, or each allowed angle is a slab of no thickness. Within a slab
//! the shifts, which span one pitch each way, are cut into columns and rows. The roots are
//! numbered slab by slab.

use std::f64::consts::SQRT_2;

use super::pose_box::{Extent, PoseBox};
use crate::geometry::Point;
use crate::grid::search::Search;
use crate::grid::tiling::GridPose;

/// No run could search more.
const MAX_ROOTS: f64 = 1e12;
/// Where any angle is allowed, shifts get up to this share of a root's motion, and turns the rest.
/// A larger share makes more slabs, with fewer roots in each.
const SHIFT_SHARE_OF_MOTION: f64 = 0.55;
/// Steps of this share of a circle spread most evenly round it.
const GOLDEN_SECTION: f64 = 0.618;

pub struct Roots<'a> {
    search: &'a Search<'a>,
    /// Of each root.
    pub extent: Extent,
    slabs: usize,
    /// From one slab to the next to be searched.
    slab_stride: usize,
    columns: usize,
    rows: usize,
}

impl<'a> Roots<'a> {
    /// Within a root no cell moves by more than `motion`, if it is within `radius` of the pivot.
    /// `None` if there would be too many roots.
    pub fn new(search: &'a Search, radius: f64, motion: f64) -> Option<Self> {
        let pitch = search.tiling.pitch;
        let period_deg = search.tiling.period_deg;

        let shift_motion = match search.angles_deg {
            Some(_) => motion,
            None => SHIFT_SHARE_OF_MOTION * motion,
        };

        // The corners of a square of side √2 are 1 from its centre.
        let columns = (pitch.x / (SQRT_2 * shift_motion)).ceil();
        let rows = (pitch.y / (SQRT_2 * shift_motion)).ceil();
        let shift = Point::new(pitch.x / columns, pitch.y / rows) / 2.0;

        // The turn takes the motion that the shift leaves.
        let (slabs, angle_deg) = match &search.angles_deg {
            Some(angles) => (angles.len() as f64, 0.0),
            None => {
                let swing = motion - shift.length();
                let slabs = (period_deg.to_radians() * radius / (2.0 * swing)).ceil();
                (slabs, period_deg / slabs / 2.0)
            }
        };

        if slabs * columns * rows > MAX_ROOTS {
            return None;
        }
        Some(Self {
            search,
            extent: Extent { shift, angle_deg },
            slabs: slabs as usize,
            slab_stride: scattering_stride(slabs as usize),
            columns: columns as usize,
            rows: rows as usize,
        })
    }

    pub fn count(&self) -> usize {
        self.slabs * self.columns * self.rows
    }

    /// The slab that holds `root`. Successive slabs are far apart, so that a good angle comes early
    /// and the first slabs tell how long all will take.
    pub fn slab_of(&self, root: usize) -> PoseBox {
        let slabs_before = root / (self.columns * self.rows);
        let slab = (slabs_before as u128 * self.slab_stride as u128 % self.slabs as u128) as usize;
        let angle_deg = match &self.search.angles_deg {
            Some(angles) => angles[slab],
            None => (2 * slab + 1) as f64 * self.extent.angle_deg,
        };

        let half_pitch = self.search.tiling.pitch / 2.0;
        PoseBox {
            centre: GridPose {
                angle_deg,
                shift: half_pitch,
            },
            extent: Extent {
                angle_deg: self.extent.angle_deg,
                shift: half_pitch,
            },
        }
    }

    pub fn centre_of(&self, root: usize) -> GridPose {
        let column = root % self.columns;
        let row = root / self.columns % self.rows;
        GridPose {
            angle_deg: self.slab_of(root).centre.angle_deg,
            shift: Point::new(
                (2 * column + 1) as f64 * self.extent.shift.x,
                (2 * row + 1) as f64 * self.extent.shift.y,
            ),
        }
    }
}

/// A step near the golden section of `count` whose multiples visit each remainder once.
fn scattering_stride(count: usize) -> usize {
    let least = (count as f64 * GOLDEN_SECTION) as usize;
    let coprime = (least..count).find(|&stride| greatest_common_divisor(count, stride) == 1);
    coprime.unwrap_or(1)
}

fn greatest_common_divisor(mut a: usize, mut b: usize) -> usize {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}
