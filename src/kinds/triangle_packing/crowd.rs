//! Triangles in a room that may overlap each other and its walls, and their sliding apart.
//!
//! On a strip the right wall moves too, pressed in by a constant force.

use fearless_simd::{Level, Simd, dispatch};

use super::Run;
use super::order::{Order, Placed};
use super::overlap::{Lines, Slope};
use crate::geometry::{Bounds, Point, ring};
use crate::optimize::descent::{Descent, Limits, SCALE_FOR_SQUARES};

/// Neighbours are listed anew when a corner may have moved by this share of the typical size.
const DRIFT_SHARE: f64 = 0.12;
/// The wall counts as this many times heavier than a triangle in a descent.
const WALL_WEIGHT: f64 = 3.0;
const STEPS_A_LOOK: usize = 150;
/// In a smaller crowd a whole descent is brief, and a look at the clock for each step would slow it.
const POLLED_CROWD: usize = 200;

/// A triangle's form and pose.
#[derive(Clone, Copy)]
pub struct Slot {
    pub form: usize,
    pub centre: Point,
    /// The direction of its side 0, as a unit vector.
    pub facing: Point,
}

impl Slot {
    pub fn of(placed: &Placed) -> Self {
        Self {
            form: placed.form,
            centre: ring::mean_vertex(&placed.corners),
            facing: (placed.corners[1] - placed.corners[0]).unit(),
        }
    }

    /// Turned by about `angle` radians, for small ones exactly enough, without a sine.
    #[inline(always)]
    pub fn stepped(&self, shift: Point, angle: f64) -> Self {
        let half = angle / 2.0;
        let facing = (self.facing * (1.0 - half * half) + self.facing.perpendicular() * angle)
            / (1.0 + half * half);
        Self {
            form: self.form,
            centre: self.centre + shift,
            facing,
        }
    }
}

/// What the hot loops need of a form.
#[derive(Clone, Copy)]
pub struct Body {
    corners: [Point; 3],
    inverse_sides: [f64; 3],
    /// The root mean square of the corners' distances from the centroid: a turn by one over this
    /// moves them by about one.
    pub lever: f64,
}

#[derive(Clone)]
pub struct Crowd<'a> {
    pub order: &'a Order<'a>,
    pub bodies: &'a [Body],
    pub level: Level,
    /// The square root of the triangles' mean area.
    pub size: f64,
    pub slots: Vec<Slot>,
    pub lines: Vec<Lines>,
    pub width: f64,
    /// The force on the right wall; zero holds it still.
    pub pressure: f64,
    /// Added to the gap and to the margin.
    pub padding: f64,
    /// Each triangle's neighbours.
    pub near: Vec<Vec<u32>>,
    listed_at: Vec<[Point; 3]>,
}

pub fn bodies(order: &Order) -> Vec<Body> {
    let body = |form: &super::order::Form| Body {
        corners: form.corners,
        inverse_sides: form.sides.map(f64::recip),
        lever: (form
            .corners
            .iter()
            .map(|corner| corner.dot(*corner))
            .sum::<f64>()
            / 3.0)
            .sqrt(),
    };
    order.forms.iter().map(body).collect()
}

impl<'a> Crowd<'a> {
    pub fn new(order: &'a Order, bodies: &'a [Body], layout: &[Placed], width: f64) -> Self {
        let size = (order.area_of(layout) / layout.len() as f64).sqrt();
        let slots = layout.iter().map(Slot::of).collect();
        let mut crowd = Self {
            order,
            bodies,
            level: Level::new(),
            size,
            slots,
            lines: Vec::new(),
            width,
            pressure: 0.0,
            padding: 0.0,
            near: Vec::new(),
            listed_at: Vec::new(),
        };
        crowd.refresh();
        crowd
    }

    pub fn layout(&self) -> Vec<Placed> {
        self.slots
            .iter()
            .zip(&self.lines)
            .map(|(slot, lines)| Placed {
                form: slot.form,
                corners: lines.corners,
            })
            .collect()
    }

    #[inline(always)]
    pub fn lines_of(&self, slot: &Slot) -> Lines {
        let body = &self.bodies[slot.form];
        let place = |corner: Point| {
            slot.centre + slot.facing * corner.x + slot.facing.perpendicular() * corner.y
        };
        let corners = [
            place(body.corners[0]),
            place(body.corners[1]),
            place(body.corners[2]),
        ];
        Lines::new(
            corners,
            slot.centre,
            &body.inverse_sides,
            self.order.gap + self.padding,
        )
    }

    /// Brings the lines and the neighbours up to date with the slots.
    pub fn refresh(&mut self) {
        self.lines = self.slots.iter().map(|slot| self.lines_of(slot)).collect();
        self.list_neighbours();
    }

    fn list_neighbours(&mut self) {
        let reach = DRIFT_SHARE * self.size + (self.order.gap + self.padding) / 2.0;
        let mut boxes: Vec<(Bounds, u32)> = self
            .lines
            .iter()
            .map(|lines| Bounds::around(lines.corners).grown(reach))
            .zip(0..)
            .collect();
        boxes.sort_unstable_by(|a, b| a.0.min.x.total_cmp(&b.0.min.x));
        self.near.resize_with(boxes.len(), Vec::new);
        self.near.iter_mut().for_each(Vec::clear);
        for (at, (own, first)) in boxes.iter().enumerate() {
            for (_, second) in boxes[at + 1..]
                .iter()
                .take_while(|other| other.0.min.x <= own.max.x)
                .filter(|other| other.0.intersects(own))
            {
                self.near[*first as usize].push(*second);
                self.near[*second as usize].push(*first);
            }
        }
        self.listed_at.clear();
        self.listed_at
            .extend(self.lines.iter().map(|lines| lines.corners));
    }

    /// The squared lengths by which corners pass the walls, and the force on the right one.
    #[inline(always)]
    pub fn wall_overlap(&self, lines: &Lines, slope: &mut Slope) -> (f64, f64) {
        let (mut overlap, mut force) = (0.0, 0.0);
        let inside = Bounds {
            min: Point::ORIGIN,
            max: Point::new(self.width, self.order.room.y),
        }
        .grown(-self.padding);
        for corner in lines.corners {
            let beyond = corner - inside.nearest_to(corner);
            if beyond != Point::ORIGIN {
                overlap += beyond.dot(beyond);
                force += 2.0 * beyond.x.max(0.0);
                slope.add(beyond * 2.0, corner - lines.centre);
            }
        }
        (overlap, force)
    }

    /// The whole overlap, the worst of any pair or wall, and the force on the right wall.
    #[inline(always)]
    fn overlaps<S: Simd>(&self, simd: S, slopes: &mut [Slope]) -> [f64; 3] {
        let [mut total, mut worst, mut force] = [0.0_f64; 3];
        for (own, lines) in self.lines.iter().enumerate() {
            let (earlier, rest) = slopes.split_at_mut(own);
            let (overlap, on_wall) = self.wall_overlap(lines, &mut rest[0]);
            (total, worst, force) = (total + overlap, worst.max(overlap), force + on_wall);
            #[cfg(test)]
            crate::geometry::work::count(self.near[own].len() as u64);
            for &other in &self.near[own] {
                if let Some(other_slope) = earlier.get_mut(other as usize) {
                    let overlap =
                        lines.overlap(simd, &self.lines[other as usize], &mut rest[0], other_slope);
                    (total, worst) = (total + overlap, worst.max(overlap));
                }
            }
        }
        [total, worst, force]
    }

    /// No corner falls short of the padded gap or margin by more than this.
    pub fn worst_depth(&self) -> f64 {
        let mut slopes = vec![Slope::default(); self.slots.len()];
        dispatch!(self.level, simd => self.overlaps(simd, &mut slopes))[1].sqrt()
    }

    /// Whether the real triangles keep the gap and the margin.
    pub fn is_valid(&self) -> bool {
        self.worst_depth() <= self.padding + self.order.slack
    }

    /// Slides and turns all triangles downhill, until the run stops. Returns the overlap, with the pressure's share.
    pub fn relax(
        &mut self,
        descent: &mut Descent,
        steps: usize,
        least_gain: f64,
        control: &Run,
    ) -> f64 {
        let (start, count) = (self.slots.clone(), self.slots.len());
        let mut moves = vec![0.0; 3 * count + 1];
        let mut slopes = vec![Slope::default(); count];
        let (first_width, enough) = (self.width, (self.padding + self.order.slack).powi(2) / 4.0);
        let apply = |crowd: &mut Self, moves: &[f64]| {
            let (drift, mut has_drifted) = (DRIFT_SHARE * crowd.size, false);
            for (at, &[x, y, turn]) in moves.as_chunks().0.iter().enumerate() {
                crowd.slots[at] =
                    start[at].stepped(Point::new(x, y), turn / crowd.bodies[start[at].form].lever);
                crowd.lines[at] = crowd.lines_of(&crowd.slots[at]);
                let mut ways = crowd.lines[at]
                    .corners
                    .iter()
                    .zip(&crowd.listed_at[at])
                    .map(|(&now, &then)| now - then);
                has_drifted |= ways.any(|way| way.x.abs().max(way.y.abs()) > drift);
            }
            crowd.width = first_width + moves[3 * count] / WALL_WEIGHT;
            if has_drifted {
                crowd.list_neighbours();
            }
        };
        let enough = if self.pressure > 0.0 {
            f64::MIN
        } else {
            enough
        };
        let limits = Limits {
            steps,
            enough,
            least_gain,
            first_scale: SCALE_FOR_SQUARES / 2.0,
        };
        let value = descent.run(&mut moves, limits, |moves, gradient| {
            if count >= POLLED_CROWD && control.should_stop() {
                return f64::INFINITY;
            }
            apply(self, moves);
            slopes.fill(Slope::default());
            let [overlap, _, force] =
                dispatch!(self.level, simd => self.overlaps(simd, &mut slopes));
            for (at, (slope, out)) in slopes.iter().zip(gradient.as_chunks_mut().0).enumerate() {
                let (lever, turn) = (self.bodies[start[at].form].lever, moves[3 * at + 2]);
                *out = [
                    slope.shift.x,
                    slope.shift.y,
                    slope.turn / (lever + turn * turn / (4.0 * lever)),
                ];
            }
            gradient[3 * count] = if self.pressure > 0.0 {
                (self.pressure - force) / WALL_WEIGHT
            } else {
                0.0
            };
            overlap + self.pressure * self.width
        });
        apply(self, &moves);
        value
    }

    /// Removes the triangle with the most overlap for its area.
    pub fn eject_most_crowded(&mut self) {
        let crowding = |at: usize| {
            let (overlap, _) = dispatch!(self.level, simd => super::moves::overlap_at(simd, self, &self.lines[at], at, [at; 2]));
            overlap / self.order.forms[self.slots[at].form].area
        };
        let most = (0..self.slots.len())
            .map(|at| (crowding(at), at))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        most.map(|(_, at)| self.slots.swap_remove(at));
        self.refresh();
    }

    /// Relaxes until the layout is valid, or stops gaining. Returns the overlap left.
    pub fn settle(&mut self, descent: &mut Descent, least_gain_a_look: f64, control: &Run) -> f64 {
        let mut overlap = f64::INFINITY;
        loop {
            let before = std::mem::replace(
                &mut overlap,
                self.relax(descent, STEPS_A_LOOK, 1e-4, control),
            );
            if self.is_valid()
                || overlap >= (1.0 - least_gain_a_look) * before
                || control.should_stop()
            {
                return overlap;
            }
        }
    }
}
