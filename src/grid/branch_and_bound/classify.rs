//! The hot loop: tests the open cells against the offset curve in the eight children of a box at
//! once, one in each vector lane.
//!
//! By the separating axis theorem, a convex cell and a chord are apart exactly when a side of the
//! cell, or the chord's line, separates them. Over a box of poses each separation changes by at
//! most a slack: the motion of the cell's centre along that axis, plus the cell's own spin and the
//! second-order terms. If every separation stays negative the cell is blocked throughout; if one
//! stays positive the span is out of its way throughout.
//!
//! A span is a stretch of the curve. It is given by its chord, and by its deviation: how far it
//! strays from that.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use super::pose_box::{CHILDREN, Split};
use crate::geometry::Point;
use crate::geometry::strip_tree::Span;
use crate::grid::cell::{Cell, Side};
use crate::grid::tiling::GridPose;

/// A cell that may fit at some poses of a box and not at others.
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

/// The open cells of a box, each with the spans that it may meet.
#[derive(Default)]
pub struct OpenCells {
    pub cells: Vec<OpenCell>,
    /// Indices into the curve's spans, cell after cell.
    pub spans: Vec<u32>,
}

impl OpenCells {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.spans.clear();
    }
}

/// What was found about the open cells, with a bit or an entry for each child of the box.
#[derive(Default)]
pub struct Verdicts {
    /// For each cell, the children in which it fits nowhere.
    pub blocked: Vec<u8>,
    /// For each of the cells' spans, the children in which the two may meet.
    pub near: Vec<u8>,
    /// How many cells are not blocked.
    pub possible: [usize; CHILDREN],
    /// How many cells fit at the child's centre.
    pub fitting: [usize; CHILDREN],
}

pub struct Classifier {
    /// The vector instructions that this machine has.
    level: Level,
    corners: Vec<Point>,
    sides: Vec<Side>,
    /// No cell's centre is farther from the pivot.
    radius: f64,
    /// A penetration up to this deep still counts as fitting at a child's centre.
    tolerance: f64,
}

impl Classifier {
    pub fn new(cell: Cell, growth: f64, radius: f64, tolerance: f64) -> Self {
        Self {
            level: Level::new(),
            corners: cell.corners(growth),
            sides: cell.sides(growth),
            radius,
            tolerance,
        }
    }

    /// Fills `out` for the children into which `split` cuts the box round `centre`.
    pub fn classify(
        &self,
        centre: GridPose,
        split: &Split,
        curve: &[Span],
        open: &OpenCells,
        out: &mut Verdicts,
    ) {
        out.blocked.resize(open.cells.len(), 0);
        out.near.resize(open.spans.len(), 0);
        dispatch!(self.level, simd => match self.corners.len() {
            3 => Children::<_, 3>::new(simd, self, centre, split).classify(curve, open, out),
            4 => Children::<_, 4>::new(simd, self, centre, split).classify(curve, open, out),
            _ => Children::<_, 6>::new(simd, self, centre, split).classify(curve, open, out),
        });
    }
}

/// The pose at each child's centre, laid out for loading into lanes.
struct ChildCentres {
    cos: [f64; CHILDREN],
    sin: [f64; CHILDREN],
    shift_x: [f64; CHILDREN],
    shift_y: [f64; CHILDREN],
}

impl ChildCentres {
    fn new(parent_centre: GridPose, split: &Split) -> Self {
        let rotation = parent_centre.rotation();
        let axes = split.turns.map(|turn| rotation.apply(turn));
        let shifts = split
            .offsets
            .map(|offset| parent_centre.shift + offset.shift);
        Self {
            cos: axes.map(|axis| axis.x),
            sin: axes.map(|axis| axis.y),
            shift_x: shifts.map(|shift| shift.x),
            shift_y: shifts.map(|shift| shift.y),
        }
    }
}

// Closures and `array::map` are avoided from here on: they might not be inlined, and would then be
// compiled without the vector instructions.

/// A point in each lane.
#[derive(Clone, Copy)]
struct Points<S: Simd> {
    x: f64x8<S>,
    y: f64x8<S>,
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    fn load(simd: S, x: [f64; CHILDREN], y: [f64; CHILDREN]) -> Self {
        Self {
            x: f64x8::load_array(simd, x),
            y: f64x8::load_array(simd, y),
        }
    }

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

/// The eight children of a box, for a cell of `N` sides. Vectors are in the outline's frame unless
/// said otherwise.
struct Children<'a, S: Simd, const N: usize> {
    simd: S,
    classifier: &'a Classifier,
    /// The grid's x axis.
    axis: Points<S>,
    /// In the grid's frame.
    shift: Points<S>,
    /// Of an upright cell's sides.
    normals: [Points<S>; N],
    /// Of an upright cell, about its centre.
    corners: [Points<S>; N],
    /// How far a child's shifts reach from its centre.
    half_shift: Point,
    /// The same for its angles, in radians.
    half_turn: f64,
    /// The slack that is the same along every axis.
    spin: f64,
}

/// One cell at the centres of the eight children.
struct PlacedCell<S: Simd, const N: usize> {
    centre: Points<S>,
    /// Where each side lies along its normal.
    side_offsets: [f64x8<S>; N],
    /// By how much that can change within the child.
    side_slacks: [f64x8<S>; N],
}

/// The separation of a cell and a span in each child. It is negative where they cross.
struct Separation<S: Simd> {
    /// A lower bound over the child's poses.
    least: f64x8<S>,
    /// A lower bound at its centre.
    at_centre: f64x8<S>,
    /// If this is negative, they cross at all its poses.
    greatest: f64x8<S>,
}

impl<'a, S: Simd, const N: usize> Children<'a, S, N> {
    #[inline(always)]
    fn new(simd: S, classifier: &'a Classifier, centre: GridPose, split: &Split) -> Self {
        let centres = ChildCentres::new(centre, split);
        let axis = Points::load(simd, centres.cos, centres.sin);

        let mut normals = [axis; N];
        let mut corners = [axis; N];
        for index in 0..N {
            normals[index] = axis.turn(classifier.sides[index].normal);
            corners[index] = axis.turn(classifier.corners[index]);
        }

        // A turn moves a corner about the cell's centre, and turns the shift. It also bends the
        // centre's path, by a term of second order.
        let half_shift = split.extent.shift;
        let half_turn = split.extent.angle_deg.to_radians();
        let lever = classifier.corners[0].length() + half_shift.length();
        let spin = lever * half_turn + classifier.radius * half_turn * half_turn / 2.0;

        Self {
            simd,
            classifier,
            axis,
            shift: Points::load(simd, centres.shift_x, centres.shift_y),
            normals,
            corners,
            half_shift,
            half_turn,
            spin,
        }
    }

    #[inline(always)]
    fn classify(&self, curve: &[Span], open: &OpenCells, out: &mut Verdicts) {
        let zero = f64x8::splat(self.simd, 0.0);
        let one = f64x8::splat(self.simd, 1.0);
        let mut possible = zero;
        let mut fitting = zero;

        let mut start = 0;
        for (cell, blocked) in open.cells.iter().zip(&mut out.blocked) {
            // The cell's separation from the curve is the least from any of its spans.
            let placed = self.place(cell);
            let mut at_centre = f64x8::splat(self.simd, f64::MAX);
            let mut greatest = at_centre;
            let end = cell.spans_end as usize;
            for (&span, near) in open.spans[start..end].iter().zip(&mut out.near[start..end]) {
                let separation = self.separation(&placed, cell.sign, &curve[span as usize]);
                *near = separation.least.simd_lt(zero).to_bitmask() as u8;
                at_centre = at_centre.min(separation.at_centre);
                greatest = greatest.min(separation.greatest);
            }
            start = end;

            let is_blocked = greatest.simd_lt(zero);
            let crosses_at_centre = at_centre.simd_lt(-self.classifier.tolerance);
            *blocked = is_blocked.to_bitmask() as u8;
            possible += is_blocked.select(zero, one);
            fitting += crosses_at_centre.select(zero, one);
        }

        for child in 0..CHILDREN {
            out.possible[child] = possible[child] as usize;
            out.fitting[child] = fitting[child] as usize;
        }
    }

    #[inline(always)]
    fn place(&self, cell: &OpenCell) -> PlacedCell<S, N> {
        // From the pivot to the cell's centre, in the grid's frame.
        let arm = Points {
            x: (self.shift.x - cell.centre.x) * -cell.sign,
            y: (self.shift.y - cell.centre.y) * -cell.sign,
        };

        let mut side_offsets = [arm.x; N];
        let mut side_slacks = [arm.x; N];
        for (index, side) in self.classifier.sides[..N].iter().enumerate() {
            let normal = side.normal;
            let by_shift = normal.x.abs() * self.half_shift.x + normal.y.abs() * self.half_shift.y;
            let lever = arm.dot(normal.perpendicular()).abs();
            side_offsets[index] = arm.dot(normal) + side.distance;
            side_slacks[index] = lever.mul_add(self.half_turn, by_shift + self.spin);
        }

        let centre = Points {
            x: self.axis.x.mul_sub(arm.x, self.axis.y * arm.y),
            y: self.axis.y.mul_add(arm.x, self.axis.x * arm.y),
        };
        PlacedCell {
            centre,
            side_offsets,
            side_slacks,
        }
    }

    /// The largest of the separations along the chord's normal and along each side's.
    #[inline(always)]
    fn separation(&self, cell: &PlacedCell<S, N>, sign: f64, span: &Span) -> Separation<S> {
        let (from, to) = (span.chord.from * sign, span.chord.to * sign);

        // `greatest` tells whether the cell surely cuts the curve. The curve runs from one end of the
        // chord to the other within the deviation, so it cannot avoid a cell that cuts the chord
        // and reaches past the deviation on both sides. Only this axis measures that reach.
        let from_line = self.separation_from_line(cell, from, span.normal);
        let slack = self.slack_along(cell, span.normal);
        let mut greatest = from_line + slack + span.deviation;
        let mut least = from_line - slack;
        let mut at_centre = from_line;

        for index in 0..N {
            let normal = self.normals[index];
            let nearer_end = normal.dot(from).min(normal.dot(to));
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

    /// How far the whole cell lies to one side of the line through `on_line`, or else minus its
    /// penetration depth.
    #[inline(always)]
    fn separation_from_line(
        &self,
        cell: &PlacedCell<S, N>,
        on_line: Point,
        normal: Point,
    ) -> f64x8<S> {
        let mut lowest = self.corners[0].dot(normal);
        let mut highest = lowest;
        for corner in &self.corners[1..] {
            let height = corner.dot(normal);
            lowest = lowest.min(height);
            highest = highest.max(height);
        }

        let centre_height = cell.centre.dot(normal) - normal.dot(on_line);
        (centre_height + lowest).max(-(centre_height + highest))
    }

    /// How far a point of the cell can move along `normal` within a child: by the turn, by the
    /// shift along the rows, and by the shift across them.
    #[inline(always)]
    fn slack_along(&self, cell: &PlacedCell<S, N>, normal: Point) -> f64x8<S> {
        let lever = cell.centre.dot(normal.perpendicular()).abs();
        let along_rows = self.axis.dot(normal).abs();
        let across_rows = self.axis.dot(normal.perpendicular()).abs();

        let slack = lever.mul_add(self.half_turn, self.spin);
        let slack = along_rows.mul_add(self.half_shift.x, slack);
        across_rows.mul_add(self.half_shift.y, slack)
    }
}
