//! The changes to a layout of equal triangles. Any triangle can stand for any other, so whole
//! regions can be taken from another layout, slid or turned.

use std::f64::consts::{FRAC_PI_4, TAU};
use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::recount;
use super::sheet::Sheet;
use super::tiling::{self, Line};
use crate::geometry::{Point, Rotation, ring};
use crate::packing::triangles::triangle::{Layout, Placement};

#[derive(Clone, Copy)]
enum Change {
    /// What lies beyond a line is replaced by the same part of a mirrored or turned layout.
    Splice,
    /// It is replaced by a new tiling.
    Retile,
    /// It is replaced by the same layout, moved along a side of a triangle.
    Extend,
    /// A triangle that overlaps much goes to a vacancy.
    Relocate,
    /// The triangles beyond a side's line, or a row or two of them, slide along it.
    Slip,
    /// The triangles round a point turn together, or are turned over.
    Twist,
    /// Every triangle moves a little.
    Shake,
}

/// How often each is made, about in proportion to the gains that it brought on packing records.
const WEIGHTS: [(Change, f64); 7] = [
    (Change::Splice, 3.0),
    (Change::Retile, 1.0),
    (Change::Extend, 0.5),
    (Change::Relocate, 1.5),
    (Change::Slip, 1.5),
    (Change::Twist, 1.0),
    (Change::Shake, 1.5),
];

/// This share of the cuts run along a triangle's side, where grains part cleanly.
const SHARE_ALONG_A_SIDE: f64 = 0.6;
/// The others pass through this middle part of the sheet.
const MIDDLE_SHARES: Range<f64> = 0.2..0.8;
/// A splice takes triangles up to this many sizes before the cut too, so that the seam has some to choose from.
const SEAM_SIZES: f64 = 0.1;
/// The triangle to relocate is the worst of up to this many.
const MOST_COMPARED: usize = 4;
/// A twist takes the triangles within this many sizes: from a pair to about a dozen.
const TWIST_RADIUS_SIZES: Range<f64> = 0.6..2.1;
/// A shake moves a triangle by up to this many sizes, drawn evenly in the logarithm. Small ones
/// change which sides touch, and large ones shear the rows.
const SHAKE_SIZES: Range<f64> = 0.03..0.5;
/// A shake of this many sizes leaves nothing of a layout's order.
const DISORDER_SIZES: f64 = 1.5;

pub struct Changer<'a> {
    sheet: &'a Sheet<'a>,
    /// Every layout that is made here has this many triangles.
    count: usize,
    pub random: Pcg64Mcg,
}

impl<'a> Changer<'a> {
    pub fn new(sheet: &'a Sheet, count: usize, random: Pcg64Mcg) -> Self {
        Self {
            sheet,
            count,
            random,
        }
    }

    pub fn recounted(&mut self, layout: Layout) -> Layout {
        recount::recounted(self.sheet, layout, self.count, &mut self.random)
    }

    /// A new layout of one grain, or of two.
    pub fn tiled(&mut self) -> Layout {
        let line = tiling::random_line(self.sheet, &mut self.random);
        let tiles = tiling::along(self.sheet, line, &mut self.random);
        let grain = self.recounted(tiles);
        if self.random.random() {
            return grain;
        }
        self.retiled(&grain)
    }

    /// A new layout that is spread evenly over the sheet, in no order.
    pub fn disordered(&mut self) -> Layout {
        let tiled = self.tiled();
        self.shaken_by(&tiled, DISORDER_SIZES)
    }

    /// A part of `first`, and the rest from an image of `second`.
    pub fn crossed(&mut self, first: &[Placement], second: &[Placement]) -> Layout {
        let image = self.image_of(second);
        let cut = self.random_cut(first);
        self.spliced(first, &image, cut)
    }

    pub fn changed(&mut self, layout: &[Placement], partner: &[Placement]) -> Layout {
        let chosen = WEIGHTS.choose_weighted(&mut self.random, |&(_, weight)| weight);
        match chosen.expect("the weights are positive").0 {
            Change::Splice => self.crossed(layout, partner),
            Change::Retile => self.retiled(layout),
            Change::Extend => self.extended(layout),
            Change::Relocate => self.relocated(layout),
            Change::Slip => self.slipped(layout),
            Change::Twist => self.twisted(layout),
            Change::Shake => self.shaken(layout),
        }
    }

    /// `kept` to the right of `cut`, and `other` to its left.
    fn spliced(&mut self, kept: &[Placement], other: &[Placement], cut: Line) -> Layout {
        let seam = SEAM_SIZES * self.sheet.triangle_size();
        let height = |triangle: &&Placement| cut.height_of(triangle.centre());
        let right = kept.iter().filter(|triangle| height(triangle) < 0.0);
        let left = other.iter().filter(|triangle| height(triangle) > -seam);
        self.recounted(right.chain(left).copied().collect())
    }

    /// Under a random symmetry of the sheet.
    fn image_of(&mut self, layout: &[Placement]) -> Layout {
        let set = self.sheet.set;
        let size = set.container;
        let flips_x: bool = self.random.random();
        let swaps_axes = (size.x - size.y).abs() <= set.slack && self.random.random();
        let is_mirrored = set.allow_mirror && self.random.random();
        let flips_y = flips_x ^ swaps_axes ^ is_mirrored;

        let image = |point: Point| {
            let x = if flips_x { size.x - point.x } else { point.x };
            let y = if flips_y { size.y - point.y } else { point.y };
            if swaps_axes {
                Point::new(y, x)
            } else {
                Point::new(x, y)
            }
        };
        let moved = |triangle: &Placement| carried(triangle, image, is_mirrored);
        layout.iter().map(moved).collect()
    }

    fn random_cut(&mut self, layout: &[Placement]) -> Line {
        if self.random.random_bool(SHARE_ALONG_A_SIDE) {
            let (line, _) = self.random_side(layout);
            let sign = if self.random.random() { 1.0 } else { -1.0 };
            return Line {
                direction: line.direction * sign,
                ..line
            };
        }

        let size = self.sheet.set.container;
        let [x, y] =
            [size.x, size.y].map(|extent| extent * self.random.random_range(MIDDLE_SHARES));
        Line {
            through: Point::new(x, y),
            direction: Point::at_angle(self.random.random_range(0.0..TAU)),
        }
    }

    /// The line from the start of a triangle's side, with the triangle on its left, and the side's length.
    fn random_side(&mut self, layout: &[Placement]) -> (Line, f64) {
        let triangle = layout.choose(&mut self.random).expect("there are some");
        let side = triangle.side(self.random.random_range(0..3));
        let line = Line {
            through: side.from,
            direction: side.vector().unit(),
        };
        (line, side.length())
    }

    fn retiled(&mut self, layout: &[Placement]) -> Layout {
        let cut = self.random_cut(layout);
        let line = if self.random.random() {
            cut
        } else {
            tiling::random_line(self.sheet, &mut self.random)
        };
        let tiles = tiling::along(self.sheet, line, &mut self.random);
        self.spliced(layout, &tiles, cut)
    }

    fn extended(&mut self, layout: &[Placement]) -> Layout {
        let (line, mut length) = self.random_side(layout);
        if self.random.random() {
            length *= self.random.random::<f64>();
        }
        let moved = |triangle: &Placement| triangle.moved(line.direction * length);
        let cut = self.random_cut(layout);
        self.spliced(layout, &layout.iter().map(moved).collect::<Layout>(), cut)
    }

    fn relocated(&mut self, layout: &[Placement]) -> Layout {
        let measured = self.sheet.overlapping(layout);
        let mut worst = self.random.random_range(0..layout.len());
        for _ in 0..self.random.random_range(0..MOST_COMPARED) {
            let other = self.random.random_range(0..layout.len());
            if measured.overlap_of(other) > measured.overlap_of(worst) {
                worst = other;
            }
        }

        let mut layout = layout.to_vec();
        let old = layout.swap_remove(worst);
        let new = recount::vacancy(self.sheet, &layout, Some(&old), &mut self.random);
        layout.push(new);
        layout
    }

    fn slipped(&mut self, layout: &[Placement]) -> Layout {
        let (line, length) = self.random_side(layout);
        let row_height = 2.0 * self.sheet.triangle().area / length + self.sheet.set.gap;
        let rows = [1.0, 2.0, f64::INFINITY, f64::INFINITY][self.random.random_range(0..4)];
        let by = line.direction * self.sheet.triangle_size() * self.random.random_range(-1.0..1.0);

        let mut layout = layout.to_vec();
        for triangle in &mut layout {
            if (0.0..rows * row_height).contains(&line.height_of(triangle.centre())) {
                *triangle = triangle.moved(by);
            }
        }
        layout
    }

    fn twisted(&mut self, layout: &[Placement]) -> Layout {
        // Round a corner or the middle of a side, a tiling has its symmetric clusters.
        let (line, length) = self.random_side(layout);
        let along = if self.random.random() { 0.0 } else { 0.5 };
        let spot = line.through + line.direction * (along * length);
        let radius = self.sheet.triangle_size() * self.random.random_range(TWIST_RADIUS_SIZES);
        let is_near = |triangle: &Placement| triangle.centre().distance(spot) < radius;
        let (cluster, mut layout): (Layout, Layout) = layout.iter().copied().partition(is_near);
        if cluster.is_empty() {
            return layout;
        }

        let angle = if self.random.random() {
            self.random.random_range(0.0..TAU)
        } else {
            FRAC_PI_4 * f64::from(self.random.random_range(0..8))
        };
        let rotation = Rotation::radians(angle);
        let is_mirrored = self.sheet.set.allow_mirror && self.random.random();
        let centres: Vec<Point> = cluster.iter().map(Placement::centre).collect();
        let pivot = ring::mean_vertex(&centres);
        let twist = |point: Point| {
            let Point { x, y } = point - pivot;
            pivot + rotation.apply(Point::new(x, if is_mirrored { -y } else { y }))
        };

        layout.extend(cluster.iter().map(|own| carried(own, twist, is_mirrored)));
        layout
    }

    fn shaken(&mut self, layout: &[Placement]) -> Layout {
        let Range { start, end } = SHAKE_SIZES;
        let sizes = start * (end / start).powf(self.random.random());
        self.shaken_by(layout, sizes)
    }

    fn shaken_by(&mut self, layout: &[Placement], sizes: f64) -> Layout {
        let mut shaken = self.sheet.overlapping(layout);
        shaken.shake(sizes * self.sheet.triangle_size(), &mut self.random);
        shaken.placements()
    }
}

/// `is_mirrored` says whether `motion` turns the plane over.
fn carried(triangle: &Placement, motion: impl Fn(Point) -> Point, is_mirrored: bool) -> Placement {
    if is_mirrored {
        triangle.mirrored(motion)
    } else {
        triangle.mapped(motion)
    }
}
