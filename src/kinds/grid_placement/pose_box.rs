//! Boxes of poses: how they split, and the first boxes that together hold every pose.

use super::search::Search;
use super::tiling::GridPose;
use crate::geometry::Point;

/// A box splits into this many at once, one for each vector lane.
pub const PARTS: usize = 8;

/// Half of a box's extent.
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
}

#[derive(Clone, Copy, Debug)]
pub struct PoseBox {
    pub centre: GridPose,
    pub extent: Extent,
}

/// How every box of one extent splits.
#[derive(Clone, Copy)]
pub struct Split {
    /// From the box's centre to its parts' centres.
    pub offsets: [GridPose; PARTS],
    /// The offsets' angles, as unit vectors.
    pub turns: [Point; PARTS],
    /// Of each part.
    pub extent: Extent,
}

impl Split {
    /// Halves three times, each time along the axis that moves the cells most.
    pub fn new(mut extent: Extent, radius: f64) -> Self {
        /// Few cells are at the full radius, and they swing mostly along the boundary.
        const TYPICAL_SHARE_OF_SWING: f64 = 0.6;
        let mut offsets = [GridPose::default(); PARTS];
        for bit in 0..PARTS.ilog2() {
            let mut step = GridPose::default();
            if TYPICAL_SHARE_OF_SWING * extent.swing(radius) > extent.shift.x.max(extent.shift.y) {
                extent.angle_deg /= 2.0;
                step.angle_deg = extent.angle_deg;
            } else if extent.shift.x > extent.shift.y {
                extent.shift.x /= 2.0;
                step.shift.x = extent.shift.x;
            } else {
                extent.shift.y /= 2.0;
                step.shift.y = extent.shift.y;
            }
            for (part, offset) in offsets.iter_mut().enumerate() {
                let sign = if part >> bit & 1 == 0 { -1.0 } else { 1.0 };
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

    pub fn centre_of(&self, part: usize, whole: GridPose) -> GridPose {
        let offset = self.offsets[part];
        GridPose {
            angle_deg: whole.angle_deg + offset.angle_deg,
            shift: whole.shift + offset.shift,
        }
    }
}

/// All poses, cut into slabs of angles, and each slab into root boxes of shifts.
pub struct Roots<'a> {
    search: &'a Search<'a>,
    pub extent: Extent,
    slabs: usize,
    stride: usize,
    columns: usize,
    rows: usize,
}

impl<'a> Roots<'a> {
    /// Within a root no cell moves by more than `motion`, if it is within `radius` of the pivot.
    /// `None` if there would be more roots than could ever be searched.
    pub fn new(search: &'a Search, radius: f64, motion: f64) -> Option<Self> {
        const MAX_ROOTS: f64 = 1e12;
        const SHIFT_SHARE_OF_MOTION: f64 = 0.55;
        let (pitch, period_deg) = (search.tiling.pitch, search.tiling.period_deg);
        let shift_motion = if search.angles_deg.is_some() {
            motion
        } else {
            SHIFT_SHARE_OF_MOTION * motion
        };
        let cuts = |length: f64| (length / (std::f64::consts::SQRT_2 * shift_motion)).ceil();
        let (columns, rows) = (cuts(pitch.x), cuts(pitch.y));
        let shift = Point::new(pitch.x / columns, pitch.y / rows) / 2.0;
        let (slabs, angle_deg) = match &search.angles_deg {
            Some(angles) => (angles.len() as f64, 0.0),
            None => {
                let slabs =
                    (period_deg.to_radians() * radius / (2.0 * (motion - shift.length()))).ceil();
                (slabs, period_deg / slabs / 2.0)
            }
        };
        (slabs * columns * rows <= MAX_ROOTS).then(|| Self {
            search,
            extent: Extent { shift, angle_deg },
            slabs: slabs as usize,
            stride: scattering_stride(slabs as usize),
            columns: columns as usize,
            rows: rows as usize,
        })
    }

    pub fn count(&self) -> usize {
        self.slabs * self.columns * self.rows
    }

    /// The slab that holds root `index`. Successive slabs are far apart, so that a good angle
    /// comes early and the first slabs tell how long all will take.
    pub fn slab_of(&self, index: usize) -> PoseBox {
        let slab = ((index / (self.columns * self.rows)) as u128 * self.stride as u128
            % self.slabs as u128) as usize;
        let angle_deg = match &self.search.angles_deg {
            Some(angles) => angles[slab],
            None => (2 * slab + 1) as f64 * self.extent.angle_deg,
        };
        let middle = self.search.tiling.pitch / 2.0;
        PoseBox {
            centre: GridPose {
                angle_deg,
                shift: middle,
            },
            extent: Extent {
                shift: middle,
                ..self.extent
            },
        }
    }

    pub fn centre_of(&self, index: usize) -> GridPose {
        let (column, row) = (index % self.columns, index / self.columns % self.rows);
        let half = self.extent.shift;
        let shift = Point::new(
            (2 * column + 1) as f64 * half.x,
            (2 * row + 1) as f64 * half.y,
        );
        GridPose {
            shift,
            ..self.slab_of(index).centre
        }
    }
}

/// A step near the golden section of `count` whose multiples visit each remainder once.
fn scattering_stride(count: usize) -> usize {
    const GOLDEN_SECTION: f64 = 0.618;
    let is_coprime = |&stride: &usize| {
        let (mut a, mut b) = (count, stride);
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    };
    ((count as f64 * GOLDEN_SECTION) as usize..count)
        .find(is_coprime)
        .unwrap_or(1)
}
