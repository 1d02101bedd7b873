//! True curves, their images under affine maps, and their flattening.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use kurbo::Affine;

use super::spline::Spline;
use crate::geometry::{Bend, Point, Segment, arcs};

/// Past this a tolerance is not kept. One arc then has as many vertices as a whole request may.
const MAX_CHORDS_AN_ARC: f64 = 100_000.0;
/// The same for a spline: each span gives at most 4,096 chords.
const MAX_SPLINE_HALVINGS: u32 = 12;
/// An ellipse whose axes differ by less than this share is a circle that has been rounded.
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

/// Curves that each start where the last ends.
pub struct Contour {
    pub curves: Vec<Curve>,
    pub is_closed: bool,
}

impl Contour {
    pub fn open(curves: Vec<Curve>) -> Self {
        Self {
            curves,
            is_closed: false,
        }
    }

    pub fn closed(curves: Vec<Curve>) -> Self {
        Self {
            curves,
            is_closed: true,
        }
    }

    pub fn mapped(mut self, map: Affine) -> Self {
        for curve in &mut self.curves {
            *curve = curve.mapped(map);
        }
        self
    }
}

/// One entity's contour, in the drawing's coordinates.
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
    /// The points at these shares of each curve.
    pub fn samples(&self, shares: &[f64]) -> impl Iterator<Item = Point> {
        self.curves
            .iter()
            .flat_map(move |curve| shares.iter().map(|&share| curve.at(share)))
    }

    /// The same point whichever way it is drawn.
    pub fn middle(&self) -> Point {
        let count = self.curves.len();
        self.curves[count / 2].at(if count % 2 == 1 { 0.5 } else { 0.0 })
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

fn apply(map: Affine, point: Point) -> Point {
    let image = map * kurbo::Point::new(point.x, point.y);
    Point::new(image.x, image.y)
}

impl Curve {
    pub fn lines_through(points: &[Point]) -> Vec<Self> {
        points
            .windows(2)
            .map(|pair| Self::Line(pair[0], pair[1]))
            .collect()
    }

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
            arcs::sweep(bulge),
        )
    }

    /// What it counts against the limit of curves.
    pub fn cost(&self) -> usize {
        match self {
            Self::Spline(spline) => spline.cost(),
            Self::Line(..) | Self::Arc { .. } => 1,
        }
    }

    /// The point at a share of its parameter's range.
    pub fn at(&self, share: f64) -> Point {
        match self {
            // The end must be exact, so that it meets the next curve.
            Self::Line(_, to) if share == 1.0 => *to,
            Self::Line(from, to) => from.lerp(*to, share),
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
    pub fn as_bends(&self) -> Option<Vec<Bend>> {
        let &Self::Arc {
            axes: [first, second],
            sweep,
            ..
        } = self
        else {
            return None;
        };
        let sense = first.cross(second).signum();
        let is_circle =
            second.distance(first.perpendicular() * sense) <= SAME_RADIUS_SHARE * first.length();
        if !is_circle {
            return None;
        }

        // A bulge grows without bound toward a whole turn, so a long arc is given in halves.
        let pieces = if sweep.abs() > 1.5 * PI { 2 } else { 1 };
        let bulge = (sense * sweep / f64::from(4 * pieces)).tan();
        let starts = (0..pieces).map(|piece| self.at(f64::from(piece) / 2.0));
        Some(starts.map(|start| [start.x, start.y, bulge]).collect())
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
                // A step's sagitta is about its square times an eighth of the radius. No radius of
                // an ellipse is longer than its two axes at right angles.
                let radius = axes[0].length().hypot(axes[1].length());
                let largest_step = (8.0 * tolerance / radius).sqrt().min(arcs::LARGEST_STEP);
                let count = (sweep.abs().min(TAU) / largest_step)
                    .ceil()
                    .clamp(1.0, MAX_CHORDS_AN_ARC);

                let apex_radii = 1.0 / (sweep / count / 2.0).cos();
                for step in (0..count as u32).map(f64::from) {
                    let middle = self.at((step + 0.5) / count);
                    chords.push(Chord {
                        from: self.at(step / count),
                        apex: Some(centre.lerp(middle, apex_radii)),
                        is_smooth: step > 0.0,
                    });
                }
            }
            Self::Spline(spline) => {
                for span in spline.spans() {
                    self.flatten_by_halving(span, tolerance, 0, chords);
                }
            }
        }
    }

    fn flatten_by_halving(
        &self,
        [from, to]: [f64; 2],
        tolerance: f64,
        depth: u32,
        chords: &mut Vec<Chord>,
    ) {
        /// A piece that is off its chord by less than this share of the tolerance is straight.
        const STRAIGHT_SHARE: f64 = 1e-6;
        /// A short piece is nearly a parabola, whose tangents meet at twice its height. The tenth
        /// more is for the difference.
        const APEX_HEIGHTS: f64 = 2.2;

        // Three inner points, since an S can pass through its chord's middle.
        let [start, early, middle, late, end] =
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.at(from + (to - from) * share));
        let chord = Segment::new(start, end);
        let heights = [early, middle, late].map(|point| chord.distance_to(point));
        let height = heights.into_iter().fold(0.0, f64::max);

        if height > tolerance / 2.0 && depth < MAX_SPLINE_HALVINGS {
            self.flatten_by_halving([from, from.midpoint(to)], tolerance, depth + 1, chords);
            self.flatten_by_halving([from.midpoint(to), to], tolerance, depth + 1, chords);
            return;
        }
        let is_bent = height > STRAIGHT_SHARE * tolerance;
        let apex = is_bent.then(|| chord.nearest_to(middle).lerp(middle, APEX_HEIGHTS));
        chords.push(Chord {
            from: start,
            apex,
            is_smooth: false,
        });
    }
}
