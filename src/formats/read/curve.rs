//! True curves, their images under affine maps, and their flattening.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use kurbo::Affine;

use super::spline::Spline;
use crate::geometry::{Point, Segment, arcs};

const MAX_CHORDS_AN_ARC: f64 = 100_000.0;
const MAX_SPLINE_HALVINGS: u32 = 12;
const SAME_RADIUS_SHARE: f64 = 1e-9;

#[derive(Clone)]
pub enum Curve {
    Line(Point, Point),
    /// `centre + axes[0] · cos t + axes[1] · sin t`, for t from `start` over `sweep`.
    Arc {
        centre: Point,
        axes: [Point; 2],
        start: f64,
        sweep: f64,
    },
    Spline(Box<Spline>),
}

/// One entity's curves, each starting where the last ends.
#[derive(Clone)]
pub struct Stroke {
    /// The entity and its layer, for messages.
    pub name: Arc<str>,
    pub curves: Vec<Curve>,
    pub closure: Closure,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Closure {
    Open,
    Closed,
    /// Open, but painted as if closed.
    Filled,
}

impl Stroke {
    pub fn closed(name: Arc<str>, curves: Vec<Curve>) -> Self {
        Self {
            name,
            curves,
            closure: Closure::Closed,
        }
    }

    pub fn ends(&self) -> [Point; 2] {
        [
            self.curves[0].at(0.0),
            self.curves[self.curves.len() - 1].at(1.0),
        ]
    }
}

/// A step along a flattened curve.
#[derive(Clone, Copy)]
pub struct Chord {
    pub from: Point,
    /// Where the tangents at its ends meet, if the curve bends. The curve lies between that and the chord.
    pub apex: Option<Point>,
    /// Whether it goes on from the last chord along the same circle or ellipse.
    pub is_smooth: bool,
}

pub fn apply(map: Affine, point: Point) -> Point {
    let image = map * kurbo::Point::new(point.x, point.y);
    Point::new(image.x, image.y)
}

impl Curve {
    pub fn circle(centre: Point, radius: f64, start: f64, sweep: f64) -> Self {
        Self::Arc {
            centre,
            axes: [Point::new(radius, 0.0), Point::new(0.0, radius)],
            start,
            sweep,
        }
    }

    /// A bulge is the tangent of a quarter of the arc's counter-clockwise sweep.
    pub fn bulged(from: Point, to: Point, bulge: f64) -> Self {
        if bulge.abs() < arcs::LEAST_BULGE || from == to {
            return Self::Line(from, to);
        }
        let centre = arcs::centre(Segment::new(from, to), bulge);
        Self::circle(
            centre,
            centre.distance(from),
            (from - centre).angle(),
            4.0 * bulge.atan(),
        )
    }

    /// What it counts against the limit of curves.
    pub fn weight(&self) -> usize {
        if let Self::Spline(spline) = self {
            spline.weight()
        } else {
            1
        }
    }

    /// The point at a share of its parameter's range.
    pub fn at(&self, share: f64) -> Point {
        match self {
            Self::Line(from, to) => {
                if share == 1.0 {
                    *to
                } else {
                    from.lerp(*to, share)
                }
            }
            Self::Arc {
                centre,
                axes,
                start,
                sweep,
            } => {
                let way = Point::at_angle(start + share * sweep);
                *centre + axes[0] * way.x + axes[1] * way.y
            }
            Self::Spline(spline) => spline.at(share),
        }
    }

    pub fn mapped(&self, map: Affine) -> Self {
        match self {
            Self::Line(from, to) => Self::Line(apply(map, *from), apply(map, *to)),
            &Self::Arc {
                centre,
                axes,
                start,
                sweep,
            } => {
                let linear = map.with_translation(kurbo::Vec2::ZERO);
                Self::Arc {
                    centre: apply(map, centre),
                    axes: axes.map(|axis| apply(linear, axis)),
                    start,
                    sweep,
                }
            }
            Self::Spline(spline) => {
                Self::Spline(Box::new(spline.mapped(|point| apply(map, point))))
            }
        }
    }

    pub fn reversed(&self) -> Self {
        match self {
            Self::Line(from, to) => Self::Line(*to, *from),
            &Self::Arc {
                centre,
                axes,
                start,
                sweep,
            } => Self::Arc {
                centre,
                axes,
                start: start + sweep,
                sweep: -sweep,
            },
            Self::Spline(spline) => Self::Spline(Box::new(spline.reversed())),
        }
    }

    /// As a polyline's vertices with their bulges, if it is an arc of a circle. The end is left out.
    pub fn as_bulges(&self) -> Option<Vec<(Point, f64)>> {
        let &Self::Arc {
            axes: [first, second],
            sweep,
            ..
        } = self
        else {
            return None;
        };
        let turn = first.cross(second).signum();
        (second.distance(first.perpendicular() * turn) <= SAME_RADIUS_SHARE * first.length())
            .then_some(())?;
        let halves = if sweep.abs() > 1.5 * PI { 2 } else { 1 };
        let bulge = (turn * sweep / f64::from(4 * halves)).tan();
        Some(
            (0..halves)
                .map(|half| (self.at(f64::from(half) / 2.0), bulge))
                .collect(),
        )
    }

    /// Adds chords that it, and their tangents, are within `tolerance` of.
    pub fn flatten(&self, tolerance: f64, chords: &mut Vec<Chord>) {
        match self {
            Self::Line(from, _) => chords.push(Chord {
                from: *from,
                apex: None,
                is_smooth: false,
            }),
            &Self::Arc {
                centre,
                axes,
                sweep,
                ..
            } => {
                let radius = axes[0].length().hypot(axes[1].length());
                let largest_step = (8.0 * tolerance / radius).sqrt().min(arcs::LARGEST_STEP);
                let count = (sweep.abs().min(TAU) / largest_step)
                    .ceil()
                    .clamp(1.0, MAX_CHORDS_AN_ARC);
                let stretch = 1.0 / (sweep / count / 2.0).cos();
                chords.extend((0..count as u32).map(f64::from).map(|step| Chord {
                    from: self.at(step / count),
                    apex: Some(centre.lerp(self.at((step + 0.5) / count), stretch)),
                    is_smooth: step > 0.0,
                }));
            }
            Self::Spline(spline) => spline
                .spans()
                .for_each(|[from, to]| self.halve([from, to], tolerance, 0, chords)),
        }
    }

    fn halve(&self, [from, to]: [f64; 2], tolerance: f64, depth: u32, chords: &mut Vec<Chord>) {
        const STRAIGHT_SHARE: f64 = 1e-6;
        let [start, early, middle, late, end] =
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.at(from + (to - from) * share));
        let chord = Segment::new(start, end);
        let off = [early, middle, late]
            .map(|point| chord.distance_to(point))
            .into_iter()
            .fold(0.0, f64::max);
        if off > tolerance / 2.0 && depth < MAX_SPLINE_HALVINGS {
            self.halve([from, from.midpoint(to)], tolerance, depth + 1, chords);
            self.halve([from.midpoint(to), to], tolerance, depth + 1, chords);
        } else {
            // So short a piece is nearly a parabola, whose tangents meet at twice its height.
            let apex = (off > STRAIGHT_SHARE * tolerance)
                .then(|| chord.nearest_to(middle).lerp(middle, 2.2));
            chords.push(Chord {
                from: start,
                apex,
                is_smooth: false,
            });
        }
    }
}
