//! Curves and texts as DXF entities. The numbers are DXF's group codes.

use std::f64::consts::TAU;

use super::file::{File, Handle};
use super::tables::write_colour;
use crate::formats::tag::{DXF_APPLICATION, Tag};
use crate::geometry::colour::Colour;
use crate::geometry::curve::{self, Curve, PrincipalArc};
use crate::geometry::lettering::Lettering;
use crate::geometry::spline::Spline;
use crate::geometry::{Bend, Point, Pose};

/// What any entity has. The names are those in the file's tables.
#[derive(Clone, Default)]
pub struct Look {
    pub layer: String,
    /// `None` for its layer's.
    pub colour: Option<Colour>,
    pub line_type: Option<String>,
    pub text_style: String,
    pub tag: Option<Tag>,
}

/// Writes entities of one look into one block.
pub struct Entities<'a> {
    pub file: &'a mut File,
    pub owner: Handle,
    pub look: &'a Look,
}

impl Entities<'_> {
    pub fn entity(&mut self, kind: &str, class: &str, write_rest: impl FnOnce(&mut File)) {
        let (file, look) = (&mut *self.file, self.look);
        file.record(kind, self.owner)
            .pair(100, "AcDbEntity")
            .pair(8, &look.layer);
        if let Some(line_type) = &look.line_type {
            file.pair(6, line_type);
        }
        if let Some(colour) = look.colour {
            write_colour(file, colour);
        }
        file.pair(100, class);
        write_rest(file);
        if let Some(tag) = look.tag {
            file.pair(1001, DXF_APPLICATION).pair(1000, tag.name());
        }
    }

    pub fn insert(&mut self, block: &str, pose: &Pose) {
        self.entity("INSERT", "AcDbBlockReference", |file| {
            file.pair(2, block)
                .point(10, pose.position())
                .number(50, pose.rotation_deg);
        });
    }

    /// Lines and circular arcs in a row become one polyline, and Bézier curves one spline.
    pub fn curves(&mut self, curves: &[Curve]) {
        let is_bendable =
            |curve: &Curve| curve.is_line() || curve.principal().is_some_and(|arc| arc.is_circle);
        let is_spline = |curve: &Curve| matches!(curve, Curve::Spline(_));
        let go_together = |a: &Curve, b: &Curve| {
            (is_bendable(a) && is_bendable(b)) || (is_spline(a) && is_spline(b))
        };

        for run in curve::runs(curves) {
            if let Some(whole) = curve::as_whole_arc(run) {
                self.arc(&whole);
                continue;
            }
            for stretch in run.chunk_by(go_together) {
                match (stretch, stretch[0].principal()) {
                    (&[Curve::Line(from, to)], _) => self.line(from, to),
                    ([_], Some(arc)) => self.arc(&arc),
                    ([Curve::Spline(_), ..], _) => self.splines(stretch),
                    _ => self.bendable(stretch),
                }
            }
        }
    }

    fn line(&mut self, from: Point, to: Point) {
        self.entity("LINE", "AcDbLine", |file| {
            file.point(10, from).point(11, to);
        });
    }

    pub fn circle(&mut self, centre: Point, radius: f64) {
        self.entity("CIRCLE", "AcDbCircle", |file| {
            file.point(10, centre).number(40, radius);
        });
    }

    /// DXF's arcs always run counter-clockwise.
    fn arc(&mut self, arc: &PrincipalArc) {
        /// AutoCAD takes no flatter ellipse.
        const LEAST_RATIO: f64 = 1e-6;

        let radius = arc.major_axis.length();
        let ends = [
            arc.start + arc.sweep.min(0.0),
            arc.start + arc.sweep.max(0.0),
        ];
        if arc.is_circle && arc.is_whole() {
            self.circle(arc.centre, radius);
        } else if ends[0] == ends[1] || radius == 0.0 {
            // Readers would take it for a whole turn.
        } else if arc.is_circle {
            let [start, end] =
                ends.map(|end| (end + arc.major_axis.angle()).rem_euclid(TAU).to_degrees());
            self.entity("ARC", "AcDbCircle", |file| {
                file.point(10, arc.centre).number(40, radius);
                file.pair(100, "AcDbArc").number(50, start).number(51, end);
            });
        } else {
            let [start, end] = if arc.is_whole() {
                [0.0, TAU]
            } else {
                ends.map(|end| end.rem_euclid(TAU))
            };
            let ratio = (arc.minor_radius / radius).clamp(LEAST_RATIO, 1.0);
            self.entity("ELLIPSE", "AcDbEllipse", |file| {
                file.point(10, arc.centre).point(11, arc.major_axis);
                file.number(40, ratio).number(41, start).number(42, end);
            });
        }
    }

    fn bendable(&mut self, curves: &[Curve]) {
        let mut bends: Vec<Bend> = curves
            .iter()
            .filter_map(Curve::as_bends)
            .flatten()
            .collect();
        let is_closed = curve::is_closed(curves);
        if !is_closed {
            let end = curves[curves.len() - 1].end();
            bends.push([end.x, end.y, 0.0]);
        }
        self.polyline(&bends, is_closed);
    }

    pub fn polyline(&mut self, bends: &[Bend], is_closed: bool) {
        self.entity("LWPOLYLINE", "AcDbPolyline", |file| {
            file.pair(90, bends.len()).pair(70, u8::from(is_closed));
            for &[x, y, bulge] in bends {
                file.number(10, x).number(20, y);
                if bulge != 0.0 {
                    file.number(42, bulge);
                }
            }
        });
    }

    fn splines(&mut self, curves: &[Curve]) {
        let mut joined: Vec<Spline> = Vec::new();
        for curve in curves {
            if let Curve::Spline(spline) = curve
                && !joined.last_mut().is_some_and(|last| last.extend(spline))
            {
                joined.push(Spline::clone(spline));
            }
        }
        for spline in &joined {
            self.spline(&spline.with_ends(spline.at(0.0), spline.at(1.0)));
        }
    }

    /// It must be clamped, since not every reader evaluates other knots rightly.
    fn spline(&mut self, spline: &Spline) {
        const RATIONAL: u8 = 4;
        const PLANAR: u8 = 8;

        let (knots, weights) = (spline.knots(), spline.weights());
        let flags = if weights.is_some() {
            PLANAR | RATIONAL
        } else {
            PLANAR
        };
        self.entity("SPLINE", "AcDbSpline", |file| {
            file.pair(210, 0)
                .pair(220, 0)
                .pair(230, 1)
                .pair(70, flags)
                .pair(71, spline.degree());
            file.pair(72, knots.len())
                .pair(73, spline.points().len())
                .pair(74, 0);
            for knot in knots {
                file.number(40, knot - knots[0]);
            }
            for &weight in weights.iter().flatten() {
                file.number(41, weight);
            }
            for point in spline.points() {
                file.point(10, point);
            }
        });
    }

    pub fn text(&mut self, lettering: &Lettering) {
        const UPSIDE_DOWN: u8 = 4;

        // A mirrored text is one that stands on its head.
        let way = lettering.along.unit();
        let rise = way.cross(lettering.up);
        if rise == 0.0 {
            return;
        }
        let slant_deg = (way.dot(lettering.up) / rise).atan().to_degrees();
        let style = &self.look.text_style;
        self.entity("TEXT", "AcDbText", |file| {
            file.point(10, lettering.corners()[0])
                .number(40, rise.abs())
                .words(1, &lettering.text);
            file.number(50, way.angle().to_degrees())
                .number(41, lettering.along.length() / rise.abs());
            file.number(51, (slant_deg * 1e6).round() / 1e6)
                .pair(7, style);
            file.pair(71, if rise < 0.0 { UPSIDE_DOWN } else { 0 });
            file.pair(72, lettering.alignment as u8)
                .point(11, lettering.anchor)
                .pair(100, "AcDbText");
        });
    }

    /// Upright, and centred both ways.
    pub fn label(&mut self, text: &str, centre: Point, height: f64) {
        const CENTRED: u8 = 1;
        const MIDDLE: u8 = 2;
        self.entity("TEXT", "AcDbText", |file| {
            file.point(10, centre).number(40, height).words(1, text);
            file.pair(72, CENTRED)
                .point(11, centre)
                .pair(100, "AcDbText")
                .pair(73, MIDDLE);
        });
    }
}
