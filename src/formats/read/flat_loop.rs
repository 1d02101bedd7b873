//! A closed stroke, flattened, with its true curves kept beside that.

use std::sync::Arc;

use super::curve::{Chord, Curve};
use super::refusal::{Read, refuse, refuse_out_of_range};
use crate::geometry::arcs::{self, Side};
use crate::geometry::{Bend, Bounds, Point, ring};

/// For all loops of a drawing. It is ten times what a request may hold, since one part may be chosen.
pub const MAX_VERTICES: usize = 1_000_000;
/// Vertices this near each other, as a share of their loop's size, are one.
const SAME_POINT_SHARE: f64 = 1e-9;

pub struct Loop {
    pub name: Arc<str>,
    curves: Vec<Curve>,
    chords: Vec<Chord>,
    /// On the true curves.
    pub points: Vec<Point>,
    pub bounds: Bounds,
    /// Positive if it runs counter-clockwise.
    pub area: f64,
    pub tolerance: f64,
}

impl Loop {
    /// Its vertices are taken off `vertices_left`.
    pub fn new(
        name: Arc<str>,
        mut curves: Vec<Curve>,
        tolerance: f64,
        vertices_left: &mut usize,
    ) -> Read<Self> {
        // A closed polyline leaves its last edge out, and chained strokes may have gaps.
        let start = curves[0].at(0.0);
        let end = curves[curves.len() - 1].at(1.0);
        if start.distance(end) > tolerance {
            curves.push(Curve::Line(end, start));
        }
        let curves = with_arcs_joined(&curves, tolerance);

        let mut chords = Vec::new();
        for curve in &curves {
            curve.flatten(tolerance, &mut chords);
            if chords.len() > *vertices_left {
                refuse!(
                    "the curves need more than {MAX_VERTICES} vertices; set a larger `tolerance`"
                );
            }
        }
        *vertices_left -= chords.len();

        let bounds = Bounds::around(chords.iter().map(|chord| chord.from));
        let chords = without_empty_chords(chords, SAME_POINT_SHARE * bounds.diagonal());
        let points: Vec<Point> = chords.iter().map(|chord| chord.from).collect();

        // A spline's bad control point spoils only a few spans, which a stroke's samples can miss.
        refuse_out_of_range(&name, &points)?;
        Ok(Self {
            name,
            curves,
            chords,
            area: ring::signed_area(&points),
            points,
            bounds,
            tolerance,
        })
    }

    pub fn reversed(self) -> Read<Self> {
        let curves = self.curves.iter().rev().map(Curve::reversed).collect();
        // Its vertices have been counted once.
        let mut unlimited = usize::MAX;
        Self::new(self.name, curves, self.tolerance, &mut unlimited)
    }

    /// The polygon that lies on `side` of the curves: along a chord where that does, and else
    /// along the tangents at the chord's ends.
    pub fn ring(&self, side: Side) -> Vec<Point> {
        let mut ring = Vec::new();
        for (chord, edge) in self.chords.iter().zip(ring::edges(&self.points)) {
            let is_on_wanted_side = |apex: &Point| {
                let is_outside = edge.side_of(*apex).is_lt();
                side != Side::On && is_outside == (side == Side::Outside)
            };
            match chord.apex.filter(is_on_wanted_side) {
                // Between two tangents of one arc, the point of contact is no corner.
                Some(apex) if chord.is_smooth => ring.push(apex),
                Some(apex) => ring.extend([chord.from, apex]),
                None => ring.push(chord.from),
            }
        }
        ring
    }

    pub fn has_arcs(&self) -> bool {
        self.curves.iter().any(|curve| curve.as_bends().is_some())
    }

    /// Its arcs of circles as they are, and its other curves as chords.
    pub fn bends(&self) -> Vec<Bend> {
        let mut bends = Vec::new();
        for curve in &self.curves {
            if let Some(arc) = curve.as_bends() {
                bends.extend(arc);
                continue;
            }
            let mut chords = Vec::new();
            curve.flatten(self.tolerance, &mut chords);
            bends.extend(chords.iter().map(|chord| [chord.from.x, chord.from.y, 0.0]));
        }
        bends
    }

    /// Whether both have the same box, course and area, as far as their flattening lets one tell.
    pub fn is_repeat_of(&self, other: &Self) -> bool {
        /// Each may be off its curve by a tolerance, and the copy may have been drawn less finely.
        const TOLERANCES_APART: f64 = 4.0;
        /// Under a coarse tolerance, a small loop would otherwise repeat any other near it.
        const LEAST_SIZE_IN_TOLERANCES: f64 = 50.0;
        /// Each sample is compared with all the other's edges.
        const SAMPLES: usize = 16;

        let tolerance = self.tolerance.max(other.tolerance);
        let reach =
            TOLERANCES_APART * tolerance.min(self.bounds.diagonal() / LEAST_SIZE_IN_TOLERANCES);
        let is_near = |&point: &Point| {
            ring::edges(&other.points).any(|edge| edge.distance_to(point) <= reach)
        };
        let mut samples = self
            .points
            .iter()
            .step_by(self.points.len().div_ceil(SAMPLES));

        self.bounds.min.distance(other.bounds.min) <= reach
            && self.bounds.max.distance(other.bounds.max) <= reach
            && samples.all(is_near)
            && (self.area.abs() - other.area.abs()).abs() <= reach * ring::perimeter(&self.points)
    }
}

/// A chord that ends within `least_length` of its start gives way to the next.
fn without_empty_chords(chords: Vec<Chord>, least_length: f64) -> Vec<Chord> {
    let is_same_start = |a: &Chord, b: &Chord| a.from.distance(b.from) <= least_length;
    let mut kept: Vec<Chord> = Vec::with_capacity(chords.len());
    for chord in chords {
        match kept.last_mut() {
            Some(last) if is_same_start(&chord, last) => {
                *last = Chord {
                    is_smooth: false,
                    ..chord
                }
            }
            _ => kept.push(chord),
        }
    }
    if let [first, .., last] = &kept[..]
        && is_same_start(first, last)
    {
        kept.pop();
    }
    kept
}

/// An arc is written out as running to the start of the next curve. Where rounding in the file has
/// left a gap there, the arc is bent to close it, so that what is flattened is what is written.
fn with_arcs_joined(curves: &[Curve], tolerance: f64) -> Vec<Curve> {
    let mut joined = Vec::with_capacity(curves.len());
    for (curve, next) in curves.iter().zip(curves.iter().cycle().skip(1)) {
        let next_start = next.at(0.0);
        let gap = curve.at(1.0).distance(next_start);
        let is_rounding =
            gap > SAME_POINT_SHARE * curve.at(0.0).distance(curve.at(0.5)) && gap <= tolerance;
        let Some(bends) = curve.as_bends().filter(|_| is_rounding) else {
            joined.push(curve.clone());
            continue;
        };

        let mut vertices = arcs::vertices(&bends);
        vertices.push(next_start);
        for (ends, [.., bulge]) in vertices.windows(2).zip(bends) {
            joined.push(Curve::bulged(ends[0], ends[1], bulge));
        }
    }
    joined
}
