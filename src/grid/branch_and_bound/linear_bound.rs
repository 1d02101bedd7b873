//! Rules a box out by a linear model of its open cells, which is far cheaper than classifying them.
//!
//! Most open cells have one corner near the middle of a span, and are blocked wherever that corner
//! is across it. Over a box the corner's height above the span is nearly linear in the pose, so the
//! box's descendants are bounded with a few multiplications for each cell. Other cells count as
//! fitting, which keeps the bound true.

use fearless_simd::{Level, dispatch};

use super::classify::OpenCells;
use super::corner_heights::{CornerHeights, Height};
use super::pose_box::{CHILDREN, PoseBox, Split};
use crate::geometry::strip_tree::Span;
use crate::geometry::{Point, Rotation};
use crate::grid::cell::Cell;
use crate::grid::tiling::GridPose;

/// The model is searched this many splits deep. Each gains less, since the cells that it leaves out stay.
const MOST_SPLITS: usize = 6;
/// Heights are in motions of the box, and are raised by this to outweigh all rounding to 32 bits.
const ROUNDING: f64 = 1e-4;
/// Cells come row by row, so their spans are the few that cross those rows. This many are remembered.
const REMEMBERED_SPANS: usize = 64;

/// One thread's model. It keeps its buffers from box to box.
pub struct LinearBound {
    level: Level,
    /// Of an upright cell.
    corners: Vec<Point>,
    /// The line from a corner through the centre stays in the cell for this many times their distance.
    longest_share: f64,
    /// No point of a cell is farther from the pivot.
    radius: f64,
    /// Those of the box, and then those that are open in each descendant on the way down.
    path: [CornerHeights; MOST_SPLITS],
}

/// What the cells of one box share.
struct Frame {
    poses: PoseBox,
    rotation: Rotation,
    /// No point of a cell moves farther within the box.
    motion: f64,
    /// A height differs from its linear model by no more than this.
    error: f64,
    /// The turn moves two points of one cell differently by no more than this.
    spin: f64,
}

/// A span at the box's centre, in the grid's frame and from the pivot.
#[derive(Clone, Copy)]
struct PlacedSpan {
    index: u32,
    from: Point,
    normal: Point,
    length: f64,
    deviation: f64,
    /// The corners of an upright cell that lie least and farthest along the normal.
    extreme_corners: [Point; 2],
}

impl LinearBound {
    pub fn new(cell: Cell, growth: f64, radius: f64) -> Self {
        let corners = cell.corners(growth);
        Self {
            level: Level::new(),
            longest_share: 1.0 + (cell.inradius() + growth) / corners[0].length(),
            corners,
            radius,
            path: Default::default(),
        }
    }

    /// Whether at least `needed` of `open` are blocked at every pose of `poses`. `splits` are those of
    /// the box and of its descendants.
    pub fn blocks(
        &mut self,
        needed: usize,
        poses: PoseBox,
        open: &OpenCells,
        curve: &[Span],
        splits: &[Split],
    ) -> bool {
        self.load(poses, open, curve);
        let centre = GridPose::default();
        blocks_below(self.level, needed, centre, &mut self.path, splits)
    }

    fn load(&mut self, poses: PoseBox, open: &OpenCells, curve: &[Span]) {
        let turn = poses.extent.angle_deg.to_radians();
        let shift = poses.extent.shift.length();
        let frame = Frame {
            poses,
            rotation: poses.centre.rotation(),
            motion: poses.extent.motion(self.radius + shift),
            error: turn * shift + (self.radius + shift) * turn * turn / 2.0,
            spin: turn * 2.0 * self.corners[0].length(),
        };

        self.path[0].reset(open.cells.len());
        let mut remembered: [Option<PlacedSpan>; REMEMBERED_SPANS] = [None; _];
        let mut start = 0;
        for cell in &open.cells {
            let end = cell.spans_end as usize;
            let centre = cell.centre - poses.centre.shift;
            for &index in &open.spans[start..end] {
                let slot = &mut remembered[index as usize % REMEMBERED_SPANS];
                let span = match slot {
                    Some(span) if span.index == index => span,
                    _ => slot.insert(self.placed(&frame, index, &curve[index as usize])),
                };

                // A cell has one height at most, or it could count as blocked twice.
                if let Some(height) = self.height_of(&frame, centre, cell.sign, span) {
                    self.path[0].push(height);
                    break;
                }
            }
            start = end;
        }
    }

    fn placed(&self, frame: &Frame, index: u32, span: &Span) -> PlacedSpan {
        let normal = frame.rotation.apply_inverse(span.normal);
        let farthest = |direction: Point| {
            let by_reach =
                |a: &&Point, b: &&Point| direction.dot(**a).total_cmp(&direction.dot(**b));
            *self
                .corners
                .iter()
                .max_by(by_reach)
                .expect("it has corners")
        };
        PlacedSpan {
            index,
            from: frame.rotation.apply_inverse(span.chord.from),
            normal,
            length: span.chord.length(),
            deviation: span.deviation,
            extreme_corners: [farthest(-normal), farthest(normal)],
        }
    }

    /// That of the cell's corner which lies farthest to the span's right, where the outside is. `None`
    /// unless the corner can cross the span, and then surely blocks the cell.
    #[inline]
    fn height_of(
        &self,
        frame: &Frame,
        centre: Point,
        sign: f64,
        span: &PlacedSpan,
    ) -> Option<Height> {
        let normal = span.normal;
        let to_corner = span.extreme_corners[usize::from(sign < 0.0)] * sign;
        let corner = centre + to_corner;
        let height = normal.dot(corner - span.from);
        let by_angle = corner.cross(normal).to_radians();

        let extent = frame.poses.extent;
        let by_shift = normal.x.abs() * extent.shift.x + normal.y.abs() * extent.shift.y;
        let change = by_shift + by_angle.abs() * extent.angle_deg;
        let doubt = span.deviation + frame.error;

        // Go from the corner toward the centre, by `share` of their distance, to an inner point that
        // is above the span even after the box's whole change, the cell's spin and the doubt. If the
        // two stay between the span's ends, the curve passes between them whenever the corner is below.
        let share = (change + frame.spin + doubt - height) / -normal.dot(to_corner);
        let corner_along = (corner - span.from).cross(normal);
        let inner_along = corner_along - to_corner.cross(normal) * share;
        let is_sure = (share <= self.longest_share)
            & (corner_along.min(inner_along) > frame.motion)
            & (corner_along.max(inner_along) < span.length - frame.motion);
        if !is_sure || height + doubt >= change {
            return None;
        }

        let scale = frame.motion.recip();
        Some(Height {
            at_centre: (height + doubt) * scale + ROUNDING,
            by_x: -normal.x * scale,
            by_y: -normal.y * scale,
            by_angle: by_angle * scale,
        })
    }
}

/// Whether `needed` of the first of `path` are negative at every pose of the descendant at `offset`.
/// The first of `splits` is that descendant's.
fn blocks_below(
    level: Level,
    needed: usize,
    offset: GridPose,
    path: &mut [CornerHeights],
    splits: &[Split],
) -> bool {
    let ([heights, deeper @ ..], [split, finer @ ..]) = (path, splits) else {
        return false;
    };
    if heights.count() < needed {
        return false;
    }
    let blocked = dispatch!(level, simd => heights.count_below(simd, offset, split));
    #[cfg(test)]
    crate::geometry::work::count(heights.count() as u64);

    // The child that is likeliest to stay goes first, since one that stays settles the answer.
    let mut children: [usize; CHILDREN] = std::array::from_fn(|child| child);
    children.sort_unstable_by_key(|&child| blocked[child]);
    for child in children {
        if blocked[child] >= needed {
            break;
        }
        let Some(open) = deeper.first_mut() else {
            return false;
        };
        let centre = split.centre_of(child, offset);
        dispatch!(level, simd => heights.keep_open(simd, centre, split.extent, open));
        if !blocks_below(level, needed - blocked[child], centre, deeper, finer) {
            return false;
        }
    }
    true
}
