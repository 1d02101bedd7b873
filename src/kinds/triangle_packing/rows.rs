//! Rows of triangles of about one height, pointing up and down in turn. Equal triangles pair into
//! parallelograms; among many different ones, some always match well. It takes O(n) after a sort.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::Run;
use super::order::{Corners, Order, Placed};
use crate::geometry::{Bounds, Point, ring};

/// Each place in a row compares this many stances, the tallest that fit.
const STANCES_COMPARED: usize = 120;
/// Placed kinds leave the lists after one row for each so many kinds in them.
const KINDS_A_ROW_UNTIDIED: usize = 100;
const MAX_STANCES_SKIPPED: usize = 3000;
/// A triangle is worth this much waste for each unit of its area, so that large ones go early.
const AREA_WORTH: [f64; 2] = [0.0, 0.2];

/// A form standing on one of its sides.
#[derive(Clone, Copy)]
struct Stance {
    form: usize,
    base: usize,
    height: f64,
    length: f64,
    /// From the base's left end.
    apex_x: f64,
}

pub struct Rows<'a> {
    order: &'a Order<'a>,
    control: &'a Run<'a>,
    /// The tallest first.
    stances: Vec<Stance>,
    /// The kinds, those that are tall even on their longest side first.
    hardest: Vec<usize>,
    rows_since_tidying: usize,
    area_worth: f64,
    /// How often a row's first triangle stands on a random side, not its longest.
    share_upright: f64,
    random: Pcg64Mcg,
}

impl<'a> Rows<'a> {
    pub fn new(
        order: &'a Order,
        left: &[usize],
        mut random: Pcg64Mcg,
        control: &'a Run<'a>,
    ) -> Self {
        let mut hardest: Vec<usize> = (0..left.len()).filter(|&kind| left[kind] > 0).collect();
        let forms = hardest.iter().flat_map(|&kind| order.forms_of(kind));
        let mut stances: Vec<Stance> = forms
            .flat_map(|form| [0, 1, 2].map(|base| stance(order, form, base)))
            .collect();
        stances.sort_by(|a, b| b.height.total_cmp(&a.height));
        let fits = |stance: Stance| {
            let (span, height) = (stance.span() - order.slack, stance.height - order.slack);
            (span <= order.room.x && height <= order.room.y)
                || (span <= order.room.y && height <= order.room.x)
        };
        hardest.retain(|kind| (0..3).any(|base| fits(stance(order, 2 * kind, base))));
        hardest.sort_by_cached_key(|&kind| std::cmp::Reverse(order.least_height(kind).to_bits()));
        let (area_worth, share_upright) = (
            random.random_range(AREA_WORTH[0]..AREA_WORTH[1]),
            f64::from(random.random_range(0..3)) / 2.0,
        );
        Self {
            order,
            control,
            stances,
            hardest,
            rows_since_tidying: 0,
            area_worth,
            share_upright,
            random,
        }
    }

    /// Fills `room`, and takes what it places from `left`. Rows run along y if `are_upright`.
    /// Rows are the layout to fall back on, so they go on until the run is abandoned.
    pub fn fill(&mut self, left: &mut [usize], room: Point, are_upright: bool) -> Vec<Placed> {
        let (length, depth) = if are_upright {
            (room.y, room.x)
        } else {
            (room.x, room.y)
        };
        let (mut layout, mut floor) = (Vec::new(), 0.0);
        let lasting_side = self.random.random_range(0..3);
        while let Some(height) = self.next_height(left, length, depth - floor, lasting_side) {
            let row = self.row(left, length, height);
            if row.is_empty() {
                break;
            }
            layout.extend(
                row.iter()
                    .map(|placed| placed.moved(Point::new(0.0, floor))),
            );
            floor += height + self.order.gap;
        }
        let turned = |placed: &Placed| Placed {
            corners: placed
                .corners
                .map(|corner| Point::new(corner.y, length - corner.x)),
            ..*placed
        };
        if are_upright {
            layout.iter().map(turned).collect()
        } else {
            layout
        }
    }

    fn next_height(
        &mut self,
        left: &[usize],
        length: f64,
        depth: f64,
        lasting_side: usize,
    ) -> Option<f64> {
        self.rows_since_tidying += 1;
        if self.rows_since_tidying * KINDS_A_ROW_UNTIDIED >= self.hardest.len() {
            self.hardest.retain(|&kind| left[kind] > 0);
            self.stances.retain(|stance| left[stance.form / 2] > 0);
            self.rows_since_tidying = 0;
        }
        let first = self
            .hardest
            .partition_point(|&kind| self.order.least_height(kind) > depth + self.order.slack);
        let is_upright = self.random.random_bool(self.share_upright);
        self.hardest[first..]
            .iter()
            .filter(|&&kind| left[kind] > 0)
            .find_map(|&kind| {
                let fits = |stance: &Stance| {
                    stance.height <= depth + self.order.slack
                        && stance.span() <= length + self.order.slack
                };
                let mut fitting = (0..3)
                    .map(|base| stance(self.order, 2 * kind, (base + lasting_side) % 3))
                    .filter(fits)
                    .map(|stance| stance.height);
                if is_upright {
                    fitting.next()
                } else {
                    fitting.min_by(f64::total_cmp)
                }
            })
    }

    fn row(&self, left: &mut [usize], length: f64, height: f64) -> Vec<Placed> {
        let first = self
            .stances
            .partition_point(|stance| stance.height > height * (1.0 + 1e-12));
        let mut row: Vec<Placed> = Vec::new();
        // The x of the last triangle's right side, at the floor and at the ceiling.
        let mut front = [0.0, 0.0];
        while !self.control.is_abandoned() {
            let unused = self.stances[first..]
                .iter()
                .filter(|stance| left[stance.form / 2] > 0)
                .take(MAX_STANCES_SKIPPED);
            let both_ways = unused.flat_map(|stance| [(stance, false), (stance, true)]);
            let costed = both_ways.filter_map(|(stance, hangs)| {
                Some((
                    self.cost(stance, hangs, front, height, length)?,
                    stance,
                    hangs,
                ))
            });
            let mut options: Vec<_> = costed.take(2 * STANCES_COMPARED).collect();
            options.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut pushed = options.iter().map(|&(_, stance, hangs)| {
                (self.pushed_left(stance, hangs, height, &row), stance, hangs)
            });
            let fits = |(placed, ..): &(Placed, &Stance, bool)| {
                Bounds::around(placed.corners).max.x <= length + self.order.slack
            };
            let Some((placed, stance, hangs)) = pushed.find(fits) else {
                return row;
            };
            let base_left = placed.corners[(stance.base + usize::from(hangs)) % 3].x;
            front = stance.right_side(hangs, height).map(|x| x + base_left);
            left[stance.form / 2] -= 1;
            row.push(placed);
        }
        row
    }

    /// The area that the row loses to the triangle, less its worth, by the lines of the two sides that meet.
    fn cost(
        &self,
        stance: &Stance,
        hangs: bool,
        front: [f64; 2],
        height: f64,
        length: f64,
    ) -> Option<f64> {
        #[cfg(test)]
        crate::geometry::work::count(4);
        let [at_base, at_far_edge] = if hangs { [front[1], front[0]] } else { front };
        let apex_x = stance.apex_from_left(hangs);
        let base_left = at_base
            .max(at_base + (at_far_edge - at_base) * stance.height / height - apex_x)
            .max(-apex_x)
            .max(0.0);
        let fits = base_left + stance.length.max(apex_x) <= length + self.order.slack;
        let [at_floor, at_ceiling] = stance.right_side(hangs, height);
        let advance = base_left + at_floor.midpoint(at_ceiling) - front[0].midpoint(front[1]);
        let (area, end_left) = (
            stance.length * stance.height / 2.0,
            length - base_left - at_floor.midpoint(at_ceiling),
        );
        // What is left of the row is lost too, if hardly anything can stand in it.
        let lost_end = if end_left < height / 2.0 {
            end_left * height / 2.0
        } else {
            0.0
        };
        // A low triangle leaves room above it that the sides' lines do not show.
        let headroom = (height - stance.height) * stance.length / 2.0;
        fits.then(|| (advance * height - area).max(headroom) + lost_end - self.area_worth * area)
    }

    /// As far left as the row's start and its triangles allow.
    fn pushed_left(&self, stance: &Stance, hangs: bool, height: f64, row: &[Placed]) -> Placed {
        let (at, direction) = if hangs {
            (Point::new(0.0, height), Point::new(-1.0, 0.0))
        } else {
            (Point::ORIGIN, Point::new(1.0, 0.0))
        };
        let corners = self.order.forms[stance.form].laid(stance.base, at, direction);
        let left_end = Bounds::around(corners).min.x;
        let mut shift = -left_end;
        for other in row.iter().rev() {
            if other
                .corners
                .iter()
                .any(|corner| corner.x + self.order.gap > left_end + shift)
            {
                shift = shift.max(least_shift(&other.corners, &corners, self.order.gap));
            }
        }
        Placed {
            form: stance.form,
            corners,
        }
        .moved(Point::new(shift, 0.0))
    }
}

/// The least move along x after which a side of either triangle, or a vertical, has `moving` on its right by `gap`.
fn least_shift(fixed: &Corners, moving: &Corners, gap: f64) -> f64 {
    let normals = ring::edges(fixed)
        .map(|side| -side.left_normal())
        .chain(ring::edges(moving).map(|side| side.left_normal()));
    let shift_for = |normal: Point| {
        let fixed_end = fixed
            .iter()
            .map(|corner| corner.dot(normal))
            .fold(f64::MIN, f64::max);
        (fixed_end + gap
            - moving
                .iter()
                .map(|corner| corner.dot(normal))
                .fold(f64::MAX, f64::min))
            / normal.x
    };
    normals
        .filter(|normal| normal.x > 1e-6)
        .chain([Point::new(1.0, 0.0)])
        .map(shift_for)
        .fold(f64::MAX, f64::min)
}

fn stance(order: &Order, form: usize, base: usize) -> Stance {
    let apex = order.forms[form].laid(base, Point::ORIGIN, Point::new(1.0, 0.0))[(base + 2) % 3];
    Stance {
        form,
        base,
        height: apex.y,
        length: order.forms[form].sides[base],
        apex_x: apex.x,
    }
}

impl Stance {
    fn span(&self) -> f64 {
        self.length.max(self.apex_x) - self.apex_x.min(0.0)
    }

    fn apex_from_left(&self, hangs: bool) -> f64 {
        if hangs {
            self.length - self.apex_x
        } else {
            self.apex_x
        }
    }

    /// From the base's left end, at the floor and at the ceiling of a row of `height`.
    fn right_side(&self, hangs: bool, height: f64) -> [f64; 2] {
        let at_far_edge = self.length
            + (self.apex_from_left(hangs) - self.length) * (height / self.height).min(1.5);
        if hangs {
            [at_far_edge, self.length]
        } else {
            [self.length, at_far_edge]
        }
    }
}
