//! The heights of cells' corners above their spans, as linear functions of the pose's offset from the
//! centre of a box. They are kept as columns of 32-bit numbers, and go through vectors sixteen at a time.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::pose_box::{CHILDREN, Extent, Split};
use crate::grid::tiling::GridPose;

const LANES: usize = 16;

/// A corner's height is `at_centre`, plus each slope times the offset along its axis.
pub struct Height {
    pub at_centre: f64,
    pub by_x: f64,
    pub by_y: f64,
    /// For each degree.
    pub by_angle: f64,
}

#[derive(Default)]
pub struct CornerHeights {
    /// The fields of [`Height`], in its order. They may be longer than `count`.
    columns: [Vec<f32>; 4],
    count: usize,
}

/// Sixteen heights.
#[derive(Clone, Copy)]
struct Lanes<S: Simd> {
    at_centre: f32x16<S>,
    by_x: f32x16<S>,
    by_y: f32x16<S>,
    by_angle: f32x16<S>,
}

impl CornerHeights {
    pub fn count(&self) -> usize {
        self.count
    }

    /// Empties it, and makes room for `most` heights.
    pub fn reset(&mut self, most: usize) {
        self.count = 0;
        for column in &mut self.columns {
            column.resize(column.len().max(most + 2 * LANES), 0.0);
        }
    }

    #[inline]
    pub fn push(&mut self, height: Height) {
        let fields = [height.at_centre, height.by_x, height.by_y, height.by_angle];
        for (column, field) in self.columns.iter_mut().zip(fields) {
            column[self.count] = field as f32;
        }
        self.count += 1;
    }

    // Closures and `array::map` are avoided from here on: they might not be inlined, and would then
    // be compiled without the vector instructions.

    /// Those from `start` on, and a bit for each lane that holds one.
    #[inline(always)]
    fn lanes_from<S: Simd>(&self, simd: S, start: usize) -> (Lanes<S>, u64) {
        let [at_centre, by_x, by_y, by_angle] = &self.columns;
        let lanes = Lanes {
            at_centre: f32x16::from_slice(simd, &at_centre[start..start + LANES]),
            by_x: f32x16::from_slice(simd, &by_x[start..start + LANES]),
            by_y: f32x16::from_slice(simd, &by_y[start..start + LANES]),
            by_angle: f32x16::from_slice(simd, &by_angle[start..start + LANES]),
        };
        (lanes, (1 << LANES.min(self.count - start)) - 1)
    }

    /// How many are negative throughout each child of the box at `offset`.
    #[inline(always)]
    pub fn count_below<S: Simd>(
        &self,
        simd: S,
        offset: GridPose,
        split: &Split,
    ) -> [usize; CHILDREN] {
        let mut centres = [[0.0; 3]; CHILDREN];
        for (child, centre) in centres.iter_mut().enumerate() {
            *centre = narrowed(split.centre_of(child, offset));
        }
        let zero = f32x16::splat(simd, 0.0);

        let mut counts = [0; CHILDREN];
        for start in (0..self.count).step_by(LANES) {
            let (lanes, in_use) = self.lanes_from(simd, start);
            let highest = lanes.at_centre + lanes.most_change(split.extent);
            for (count, &centre) in counts.iter_mut().zip(&centres) {
                let is_below = lanes.moved(highest, centre).simd_lt(zero);
                *count += (is_below.to_bitmask() & in_use).count_ones() as usize;
            }
        }
        counts
    }

    /// Fills `open` with those that change their sign within the box of `extent` at `offset`.
    #[inline(always)]
    pub fn keep_open<S: Simd>(&self, simd: S, offset: GridPose, extent: Extent, open: &mut Self) {
        open.reset(self.count);
        let zero = f32x16::splat(simd, 0.0);
        for start in (0..self.count).step_by(LANES) {
            // This repeats the sums of `count_below` to the last bit, so that no height counts twice.
            let (lanes, in_use) = self.lanes_from(simd, start);
            let change = lanes.most_change(extent);
            let highest = lanes.moved(lanes.at_centre + change, narrowed(offset));
            let is_open = highest.simd_ge(zero) & highest.simd_lt(change + change);

            let fields = [lanes.at_centre, lanes.by_x, lanes.by_y, lanes.by_angle];
            for (column, field) in open.columns.iter_mut().zip(fields) {
                let room = &mut column[open.count..open.count + LANES];
                field.compress(is_open).store_slice(room);
            }
            open.count += (is_open.to_bitmask() & in_use).count_ones() as usize;
        }
    }
}

impl<S: Simd> Lanes<S> {
    /// `heights`, with the change that comes of `offset`.
    #[inline(always)]
    fn moved(&self, heights: f32x16<S>, [x, y, angle]: [f32; 3]) -> f32x16<S> {
        let heights = self.by_angle.mul_add(angle, heights);
        self.by_x.mul_add(x, self.by_y.mul_add(y, heights))
    }

    /// From the centre of a box of `extent`.
    #[inline(always)]
    fn most_change(&self, extent: Extent) -> f32x16<S> {
        let by_turn = self.by_angle.abs() * extent.angle_deg as f32;
        let change = self.by_y.abs().mul_add(extent.shift.y as f32, by_turn);
        self.by_x.abs().mul_add(extent.shift.x as f32, change)
    }
}

#[inline(always)]
fn narrowed(pose: GridPose) -> [f32; 3] {
    let GridPose { shift, angle_deg } = pose;
    [shift.x as f32, shift.y as f32, angle_deg as f32]
}
