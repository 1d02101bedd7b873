//! A closed contour: its true curves, and a polygon that is good enough to tell how it lies.

use std::f64::consts::FRAC_PI_4;
use std::rc::Rc;

use super::reading::{ROUNDING_SHARE, Reading, TOLERANCE_SHARE};
use super::refusal::Read;
use super::sketch::{Closure, Entity, Stroke};
use crate::geometry::arcs::Side;
use crate::geometry::colour::Colour;
use crate::geometry::curve::{self, Curve};
use crate::geometry::{Bounds, Point, Shape, flatten, ring};

pub struct Piece {
    pub curve: Curve,
    pub entity: Rc<Entity>,
}

/// Pieces that each start exactly where the last ends, all the way round.
pub struct Cycle {
    pub pieces: Vec<Piece>,
    pub part_size: f64,
    /// Whether the strokes that it is made of go on well beyond it.
    pub runs_on: bool,
}

impl Cycle {
    /// Closes `stroke`: with a line, unless its ends miss each other by less than the tolerance.
    pub fn of(stroke: Stroke) -> Self {
        /// A curve below this share of the stroke's size is a repeated vertex.
        const NOTHING_SHARE: f64 = 1e-9;

        let size = stroke.bounds().diagonal();
        let [start, end] = stroke.ends();
        let mut curves = stroke.curves;
        let is_straight_joint = curves[0].is_line() && curves[curves.len() - 1].is_line();
        let closable = if is_straight_joint {
            NOTHING_SHARE
        } else {
            TOLERANCE_SHARE
        };
        if start.distance(end) > closable * size {
            curves.push(Curve::Line(end, start));
        }
        curves.retain(|curve| curve::rough_bounds([curve]).diagonal() > NOTHING_SHARE * size);

        // Where two curves miss each other, a line gives way to an arc.
        let count = curves.len();
        let joint_before = |at: usize| match &curves[at % count] {
            Curve::Line(from, _) => {
                let end = curves[(at + count - 1) % count].end();
                let is_rounding = end.distance(*from) <= NOTHING_SHARE * size / 4.0;
                if is_rounding { *from } else { end }
            }
            own => own.start(),
        };
        let joined = (0..count)
            .flat_map(|at| curves[at].with_ends(joint_before(at), joint_before(at + 1)))
            .map(|curve| Piece {
                curve,
                entity: stroke.entity.clone(),
            });
        Self {
            pieces: joined.collect(),
            part_size: stroke.part_size,
            runs_on: false,
        }
    }

    /// One for each run of an entity's pieces.
    pub fn into_strokes(self) -> Vec<Stroke> {
        let runs = self
            .pieces
            .chunk_by(|a, b| Rc::ptr_eq(&a.entity, &b.entity));
        let stroke = |run: &[Piece]| Stroke {
            entity: run[0].entity.clone(),
            curves: run.iter().map(|piece| piece.curve.clone()).collect(),
            closure: Closure::Open,
            rise: 0.0,
            part_size: self.part_size,
        };
        runs.map(stroke).collect()
    }

    pub fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.pieces.iter().map(|piece| &piece.curve)
    }
}

pub struct Loop {
    pub cycle: Cycle,
    /// On the true curves, and in their direction.
    pub points: Vec<Point>,
    pub bounds: Bounds,
    /// Positive whichever way it runs.
    pub area: f64,
    pub is_counter_clockwise: bool,
    /// That of `points`.
    pub tolerance: f64,
}

impl Loop {
    pub fn new(cycle: Cycle, reading: &Reading, chords_left: &mut usize) -> Read<Self> {
        let tolerance = reading.working_tolerance(cycle.part_size);
        let points = flatten::ring(cycle.curves(), tolerance, Side::On, chords_left)?;
        let signed_area = ring::signed_area(&points);
        Ok(Self {
            cycle,
            bounds: Bounds::around(points.iter().copied()),
            area: signed_area.abs(),
            is_counter_clockwise: signed_area > 0.0,
            points,
            tolerance,
        })
    }

    /// The one that it starts with.
    pub fn entity(&self) -> &Rc<Entity> {
        &self.cycle.pieces[0].entity
    }

    pub fn size(&self) -> f64 {
        self.bounds.diagonal()
    }

    pub fn is_white_fill(&self) -> bool {
        let pen = &self.entity().pen;
        pen.fill.is_some() && pen.colour() == Some(Colour::WHITE)
    }

    /// By its box and its area, so that a circle of splines or short lines counts.
    pub fn is_circle(&self) -> bool {
        const ROUNDING: f64 = 0.02;
        let (width, height) = (self.bounds.width(), self.bounds.height());
        (width / height - 1.0).abs() < ROUNDING
            && (self.area / (width * height) / FRAC_PI_4 - 1.0).abs() < 2.0 * ROUNDING
    }

    pub fn is_concentric_with(&self, other: &Self) -> bool {
        let offset = self.bounds.centre().distance(other.bounds.centre());
        self.is_circle() && other.is_circle() && offset < self.size() / 50.0
    }

    pub fn wind(&mut self, is_counter_clockwise: bool) {
        if self.is_counter_clockwise == is_counter_clockwise {
            return;
        }
        self.is_counter_clockwise = is_counter_clockwise;
        self.points.reverse();
        self.cycle.pieces.reverse();
        for piece in &mut self.cycle.pieces {
            piece.curve = piece.curve.reversed();
        }
    }

    /// Whether it neither crosses nor runs along itself, and so bounds an area.
    pub fn is_simple(&self) -> bool {
        let mut spikes = Vec::new();
        let is_valid = Shape::new(&[vec![self.points.clone()]], &mut spikes).is_ok();

        // A ring may touch itself in a request, but other programs take that for a fault.
        let mut vertices = self.points.clone();
        vertices.sort_by(|a, b| a.sweep_order(*b));
        let has_repeat = vertices.windows(2).any(|pair| pair[0] == pair[1]);
        let has_width = self.area > ROUNDING_SHARE * self.size().powi(2);
        is_valid && spikes.is_empty() && !has_repeat && has_width
    }

    /// Whether both have the same box, course and area, as far as their flattening lets one tell.
    pub fn is_repeat_of(&self, other: &Self, reading: &mut Reading) -> Read<bool> {
        /// Each may be off its curve by a tolerance, and the copy may have been drawn less finely.
        const TOLERANCES_APART: f64 = 4.0;
        /// Under a coarse tolerance, a small loop would otherwise repeat any other near it.
        const LEAST_SIZE_IN_TOLERANCES: f64 = 50.0;
        /// Each sample is compared with all the other's edges.
        const SAMPLES: usize = 16;

        let tolerance = self.tolerance.max(other.tolerance);
        let reach = TOLERANCES_APART * tolerance.min(self.size() / LEAST_SIZE_IN_TOLERANCES);
        let has_same_box = self.bounds.min.distance(other.bounds.min) <= reach
            && self.bounds.max.distance(other.bounds.max) <= reach;
        if !has_same_box {
            return Ok(false);
        }

        reading.count_pairs(SAMPLES * other.points.len() / 4)?;
        let is_near = |&point: &Point| {
            ring::edges(&other.points).any(|edge| edge.distance_to(point) <= reach)
        };
        let step = self.points.len().div_ceil(SAMPLES);
        Ok(self.points.iter().step_by(step).all(is_near)
            && (self.area - other.area).abs() <= reach * ring::perimeter(&self.points))
    }
}
