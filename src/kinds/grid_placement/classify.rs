//! The hot loop: tests the undecided cells against the fence in the eight parts of a box at once.
//!
//! A convex cell and a chord are apart exactly when a side of the cell, or the chord's line,
//! separates them. Over a box of poses each separation changes by at most a slack: the motion of
//! the cell's centre along that axis, plus the cell's own spin and the second-order terms. If every
//! separation stays negative the cell is blocked throughout; if one stays positive the span is out
//! of its way throughout.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use super::pose_box::{PARTS, Split};
use super::tiling::{GridPose, Side, Tiling};
use crate::geometry::Point;
use crate::geometry::strip_tree::Span;

/// A cell that fits at some poses of a box and perhaps not at others.
#[derive(Clone, Copy)]
pub struct OpenCell {
    /// In the grid's frame.
    pub centre: Point,
    /// −1 if flipped. A flipped cell is tested as an upright one in a point-mirrored plane.
    pub sign: f64,
    /// Its number among the root's cells.
    pub number: u32,
    /// Its spans run from the previous cell's end to here.
    pub spans_end: u32,
}

/// The undecided cells of a box, each with the spans that it may meet.
#[derive(Default)]
pub struct OpenCells {
    pub cells: Vec<OpenCell>,
    pub spans: Vec<u32>,
}

/// What was found, with a bit or an entry for each part of the box.
#[derive(Default)]
pub struct Verdicts {
    /// For each cell, the parts in which it fits nowhere.
    pub blocked: Vec<u8>,
    /// For each of the cells' spans, the parts in which the two may meet.
    pub near: Vec<u8>,
    /// How many cells are not blocked.
    pub possible: [usize; PARTS],
    /// How many cells fit at the part's centre.
    pub fitting: [usize; PARTS],
}

pub struct Classifier {
    level: Level,
    corners: Vec<Point>,
    sides: Vec<Side>,
    /// No cell's centre is farther from the pivot.
    radius: f64,
    /// An overlap up to this deep still counts as fitting at a part's centre.
    grace: f64,
}

impl Classifier {
    pub fn new(tiling: &Tiling, growth: f64, radius: f64, grace: f64) -> Self {
        Self {
            level: Level::new(),
            corners: tiling.corners(growth),
            sides: tiling.sides(growth),
            radius,
            grace,
        }
    }

    pub fn classify(
        &self,
        centre: GridPose,
        split: &Split,
        fence: &[Span],
        open: &OpenCells,
        out: &mut Verdicts,
    ) {
        out.blocked.resize(open.cells.len(), 0);
        out.near.resize(open.spans.len(), 0);
        dispatch!(self.level, simd => match self.corners.len() {
            3 => Parts::<_, 3>::new(simd, self, centre, split).classify(fence, open, out),
            4 => Parts::<_, 4>::new(simd, self, centre, split).classify(fence, open, out),
            _ => Parts::<_, 6>::new(simd, self, centre, split).classify(fence, open, out),
        });
    }
}

/// A point in each lane.
#[derive(Clone, Copy)]
struct Points<S: Simd> {
    x: f64x8<S>,
    y: f64x8<S>,
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    fn dot(self, other: Point) -> f64x8<S> {
        self.x.mul_add(other.x, self.y * other.y)
    }

    /// `other`, turned by the angle of this unit vector.
    #[inline(always)]
    fn turn(self, other: Point) -> Self {
        Self {
            x: self.dot(Point::new(other.x, -other.y)),
            y: self.dot(Point::new(other.y, other.x)),
        }
    }
}

/// The eight parts of a box, for a cell of `N` sides. Vectors are in the outline's frame unless
/// said otherwise.
struct Parts<'a, S: Simd, const N: usize> {
    simd: S,
    classifier: &'a Classifier,
    /// The grid's x axis.
    axis: Points<S>,
    /// In the grid's frame.
    shift: Points<S>,
    normals: [Points<S>; N],
    corners: [Points<S>; N],
    half_shift: Point,
    half_turn: f64,
    /// The slack that is the same along every axis.
    spin: f64,
}

/// One cell in the eight parts.
struct Placed<S: Simd, const N: usize> {
    centre: Points<S>,
    /// Where each side lies along its normal, and by how much that can change.
    side_offsets: [f64x8<S>; N],
    side_slacks: [f64x8<S>; N],
}

/// Separations of a cell and a span, each negative if they cross.
struct Separation<S: Simd> {
    least: f64x8<S>,
    at_centre: f64x8<S>,
    greatest: f64x8<S>,
}

// Closures and `array::map` are avoided from here on: they might not be inlined, and would then be
// compiled without the vector instructions.
impl<'a, S: Simd, const N: usize> Parts<'a, S, N> {
    #[inline(always)]
    fn new(simd: S, classifier: &'a Classifier, centre: GridPose, split: &Split) -> Self {
        let [cos, sin, shift_x, shift_y] = lane_poses(centre, split);
        let axis = Points {
            x: f64x8::load_array(simd, cos),
            y: f64x8::load_array(simd, sin),
        };
        let (mut normals, mut corners) = ([axis; N], [axis; N]);
        for index in 0..N {
            normals[index] = axis.turn(classifier.sides[index].normal);
            corners[index] = axis.turn(classifier.corners[index]);
        }
        let (half_shift, half_turn) = (split.extent.shift, split.extent.angle_deg.to_radians());
        let lever = classifier.corners[0].length() + half_shift.length();
        Self {
            simd,
            classifier,
            axis,
            shift: Points {
                x: f64x8::load_array(simd, shift_x),
                y: f64x8::load_array(simd, shift_y),
            },
            normals,
            corners,
            half_shift,
            half_turn,
            spin: lever * half_turn + classifier.radius * half_turn * half_turn / 2.0,
        }
    }

    #[inline(always)]
    fn classify(&self, fence: &[Span], open: &OpenCells, out: &mut Verdicts) {
        let (zero, one) = (f64x8::splat(self.simd, 0.0), f64x8::splat(self.simd, 1.0));
        let (mut possible, mut fitting) = (zero, zero);
        let mut start = 0;
        for (cell, blocked) in open.cells.iter().zip(&mut out.blocked) {
            let placed = self.place(cell);
            let mut at_centre = f64x8::splat(self.simd, f64::MAX);
            let mut greatest = at_centre;
            let end = cell.spans_end as usize;
            for (&span, near) in open.spans[start..end].iter().zip(&mut out.near[start..end]) {
                let separation = self.separate(&placed, cell.sign, &fence[span as usize]);
                *near = separation.least.simd_lt(zero).to_bitmask() as u8;
                at_centre = at_centre.min(separation.at_centre);
                greatest = greatest.min(separation.greatest);
            }
            start = end;
            let is_blocked = greatest.simd_lt(zero);
            *blocked = is_blocked.to_bitmask() as u8;
            possible += is_blocked.select(zero, one);
            fitting += at_centre.simd_lt(-self.classifier.grace).select(zero, one);
        }
        for part in 0..PARTS {
            out.possible[part] = possible[part] as usize;
            out.fitting[part] = fitting[part] as usize;
        }
    }

    #[inline(always)]
    fn place(&self, cell: &OpenCell) -> Placed<S, N> {
        // From the pivot, in the grid's frame.
        let arm = Points {
            x: (self.shift.x - cell.centre.x) * -cell.sign,
            y: (self.shift.y - cell.centre.y) * -cell.sign,
        };
        let (mut side_offsets, mut side_slacks) = ([arm.x; N], [arm.x; N]);
        for (index, side) in self.classifier.sides[..N].iter().enumerate() {
            let slide =
                side.normal.x.abs() * self.half_shift.x + side.normal.y.abs() * self.half_shift.y;
            side_offsets[index] = arm.dot(side.normal) + side.distance;
            side_slacks[index] = arm
                .dot(side.normal.perpendicular())
                .abs()
                .mul_add(self.half_turn, slide + self.spin);
        }
        let centre = Points {
            x: self.axis.x.mul_sub(arm.x, self.axis.y * arm.y),
            y: self.axis.y.mul_add(arm.x, self.axis.x * arm.y),
        };
        Placed {
            centre,
            side_offsets,
            side_slacks,
        }
    }

    #[inline(always)]
    fn separate(&self, cell: &Placed<S, N>, sign: f64, span: &Span) -> Separation<S> {
        let (from, to, normal) = (span.chord.from * sign, span.chord.to * sign, span.normal);

        let mut lowest = self.corners[0].dot(normal);
        let mut highest = lowest;
        for corner in &self.corners[1..] {
            let height = corner.dot(normal);
            lowest = lowest.min(height);
            highest = highest.max(height);
        }
        let centre_height = cell.centre.dot(normal) - normal.dot(from);
        let from_line = (centre_height + lowest).max(-(centre_height + highest));
        let swing = cell
            .centre
            .dot(normal.perpendicular())
            .abs()
            .mul_add(self.half_turn, self.spin);
        let slide_x = self
            .axis
            .dot(normal)
            .abs()
            .mul_add(self.half_shift.x, swing);
        let slack = self
            .axis
            .dot(normal.perpendicular())
            .abs()
            .mul_add(self.half_shift.y, slide_x);

        // A cell that cuts the chord and passes the deviation on both sides of it cuts the fence,
        // so only this axis adds the deviation to `greatest`.
        let mut greatest = from_line + slack + span.deviation;
        let mut least = from_line - slack;
        let mut at_centre = from_line;
        for index in 0..N {
            let nearer_end = self.normals[index]
                .dot(from)
                .min(self.normals[index].dot(to));
            let from_side = nearer_end - cell.side_offsets[index];
            greatest = greatest.max(from_side + cell.side_slacks[index]);
            least = least.max(from_side - cell.side_slacks[index]);
            at_centre = at_centre.max(from_side);
        }
        Separation {
            least: least - span.deviation,
            at_centre: at_centre - span.deviation,
            greatest,
        }
    }
}

/// The cosine, the sine and the shift's x and y at each part's centre.
fn lane_poses(centre: GridPose, split: &Split) -> [[f64; PARTS]; 4] {
    let rotation = centre.rotation();
    let axes = split.turns.map(|turn| rotation.apply(turn));
    let shifts = split.offsets.map(|offset| centre.shift + offset.shift);
    [
        axes.map(|axis| axis.x),
        axes.map(|axis| axis.y),
        shifts.map(|shift| shift.x),
        shifts.map(|shift| shift.y),
    ]
}
