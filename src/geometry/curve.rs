//! True curves: lines, arcs of ellipses, and splines. A point on one is named by a share of its
//! parameter's range.

use std::f64::consts::{PI, TAU};

use kurbo::Affine;

use super::spline::Spline;
use super::{Bend, Bounds, Point, Segment, arcs, ring};

/// An ellipse whose axes differ by less than this share is a circle that has been rounded.
const SAME_RADIUS_SHARE: f64 = 1e-9;
/// Points this near each other, as a share of a curve's size, differ only by rounding.
const SAME_POINT_SHARE: f64 = 1e-9;

/// A stretch of a curve, from one share to another.
pub type Span = [f64; 2];
pub const WHOLE: Span = [0.0, 1.0];

#[derive(Clone, Debug)]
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

pub fn apply(map: Affine, point: Point) -> Point {
    let image = map * kurbo::Point::new(point.x, point.y);
    Point::new(image.x, image.y)
}

/// As [`apply`], without the move.
pub fn apply_linear(map: Affine, vector: Point) -> Point {
    apply(map.with_translation(kurbo::Vec2::ZERO), vector)
}

/// The box of some curves, to within a tenth of its size.
pub fn rough_bounds<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Bounds {
    Bounds::around(curves.into_iter().flat_map(Curve::samples))
}

/// Splits `curves` wherever one does not start at the end of the last.
pub fn runs(curves: &[Curve]) -> impl Iterator<Item = &[Curve]> {
    let reach = SAME_POINT_SHARE * rough_bounds(curves).diagonal();
    curves.chunk_by(move |before, after| before.end().distance(after.start()) <= reach)
}

/// Whether a run of curves ends where it starts.
pub fn is_closed(run: &[Curve]) -> bool {
    let gap = run[0].start().distance(run[run.len() - 1].end());
    gap <= SAME_POINT_SHARE * rough_bounds(run).diagonal()
}

/// The circle or ellipse that `curves` go round once, if they do.
pub fn as_whole_arc(curves: &[Curve]) -> Option<PrincipalArc> {
    /// Files round the ends of a circle's halves, from which their centres are found.
    const SAME_CIRCLE_SHARE: f64 = 1e-8;

    let (first, others) = curves.split_first()?;
    let mut whole = first.principal()?;
    let radius = whole.major_axis.length();
    for other in others {
        let arc = other.principal()?;
        let miss = arc.centre.distance(whole.centre) + (arc.major_axis.length() - radius).abs();
        if !(arc.is_circle && whole.is_circle && miss <= SAME_CIRCLE_SHARE * radius) {
            return None;
        }
        whole.sweep += arc.sweep;
    }
    let is_one_turn = whole.is_whole() && whole.sweep.abs() <= TAU * (1.0 + SAME_CIRCLE_SHARE);
    Some(whole).filter(|_| is_one_turn && runs(curves).count() == 1)
}

impl Curve {
    pub fn lines_through(points: &[Point]) -> Vec<Self> {
        points
            .windows(2)
            .map(|pair| Self::Line(pair[0], pair[1]))
            .collect()
    }

    pub fn ring_of_bends(bends: &[Bend]) -> Vec<Self> {
        let vertices = arcs::vertices(bends);
        let chords = ring::edges(&vertices).zip(bends);
        chords
            .map(|(chord, &[.., bulge])| Self::bulged(chord.from, chord.to, bulge))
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

    pub fn is_line(&self) -> bool {
        matches!(self, Self::Line(..))
    }

    /// What it counts against a limit of curves.
    pub fn cost(&self) -> usize {
        match self {
            Self::Spline(spline) => spline.cost(),
            Self::Line(..) | Self::Arc { .. } => 1,
        }
    }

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

    pub fn start(&self) -> Point {
        self.at(0.0)
    }

    pub fn end(&self) -> Point {
        self.at(1.0)
    }

    /// Evenly spaced points, with both ends.
    pub fn samples(&self) -> impl Iterator<Item = Point> {
        let steps = match self {
            Self::Line(..) => 1,
            Self::Arc { .. } => 8,
            Self::Spline(spline) => 2 + 2 * spline.points().len(),
        };
        (0..=steps).map(move |step| self.at(step as f64 / steps as f64))
    }

    /// Whether all its numbers are within ± `largest`, but for the centre and radii of a flat arc.
    pub fn is_within(&self, largest: f64) -> bool {
        let is_within = |point: Point| point.x.abs() <= largest && point.y.abs() <= largest;
        match self {
            Self::Spline(spline) => spline.points().all(is_within),
            Self::Line(..) => self.samples().all(is_within),
            Self::Arc { sweep, .. } => sweep.abs() <= TAU && self.samples().all(is_within),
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
            } => Self::Arc {
                centre: apply(map, centre),
                axes: axes.map(|axis| apply_linear(map, axis)),
                start,
                sweep,
            },
            Self::Spline(spline) => {
                Self::Spline(Box::new(spline.mapped(|point| apply(map, point))))
            }
        }
    }

    pub fn reversed(&self) -> Self {
        self.between([1.0, 0.0])
    }

    /// The stretch from the first share to the second, which may be the smaller.
    pub fn between(&self, [from, to]: Span) -> Self {
        match self {
            Self::Line(..) => Self::Line(self.at(from), self.at(to)),
            &Self::Arc {
                centre,
                axes,
                start,
                sweep,
            } => Self::Arc {
                centre,
                axes,
                start: start + from * sweep,
                sweep: (to - from) * sweep,
            },
            Self::Spline(spline) if from <= to => {
                Self::Spline(Box::new(spline.between([from, to])))
            }
            Self::Spline(spline) => Self::Spline(Box::new(spline.between([to, from]).reversed())),
        }
    }

    /// The same kind of curve, with its ends moved a little. An arc may come back in halves.
    pub fn with_ends(&self, from: Point, to: Point) -> Vec<Self> {
        let chord = Segment::new(self.start(), self.end());
        let size = rough_bounds([self]).diagonal();
        let shift = chord.from.distance(from).max(chord.to.distance(to));
        match self {
            Self::Line(..) => vec![Self::Line(from, to)],
            _ if shift <= SAME_POINT_SHARE * size / 4.0 => vec![self.clone()],
            Self::Spline(spline) => vec![Self::Spline(Box::new(spline.with_ends(from, to)))],

            // Ends that are near each other would swing the rest of the arc far.
            Self::Arc { sweep, .. } if sweep.abs() > 1.5 * PI => {
                let middle = self.at(0.5);
                let mut halves = self.between([0.0, 0.5]).with_ends(from, middle);
                halves.extend(self.between([0.5, 1.0]).with_ends(middle, to));
                halves
            }
            Self::Arc { .. } if chord.length() <= shift => vec![Self::Line(from, to)],

            // A similarity keeps a circle a circle.
            Self::Arc { .. } => {
                let frame = |origin: Point, along: Point| {
                    Affine::new([along.x, along.y, -along.y, along.x, origin.x, origin.y])
                };
                let similarity =
                    frame(from, to - from) * frame(chord.from, chord.vector()).inverse();
                vec![self.mapped(similarity)]
            }
        }
    }

    /// An arc in the form that files have: with its major axis first, and its minor axis a quarter
    /// turn counter-clockwise from that.
    pub fn principal(&self) -> Option<PrincipalArc> {
        let &Self::Arc {
            centre,
            axes: [first, second],
            start,
            sweep,
        } = self
        else {
            return None;
        };
        let sense = first.cross(second).signum();
        let is_circle =
            second.distance(first.perpendicular() * sense) <= SAME_RADIUS_SHARE * first.length();

        // The parameter at which the radius is longest.
        let turn = if is_circle {
            0.0
        } else {
            (2.0 * first.dot(second)).atan2(first.dot(first) - second.dot(second)) / 2.0
        };
        let way = Point::at_angle(turn);
        Some(PrincipalArc {
            centre,
            major_axis: first * way.x + second * way.y,
            minor_radius: (second * way.x - first * way.y).length(),
            is_circle,
            start: sense * (start - turn),
            sweep: sense * sweep,
        })
    }

    /// As a polyline's vertices with their bulges, if it is a line or an arc of a circle. The end
    /// is left out.
    pub fn as_bends(&self) -> Option<Vec<Bend>> {
        if let Self::Line(from, _) = self {
            return Some(vec![[from.x, from.y, 0.0]]);
        }
        let arc = self.principal().filter(|arc| arc.is_circle)?;

        // A bulge grows without bound toward a whole turn, so a long arc is given in halves.
        let pieces = if arc.sweep.abs() > 1.5 * PI { 2 } else { 1 };
        let bulge = (arc.sweep / f64::from(4 * pieces)).tan();
        let starts = (0..pieces).map(|piece| self.at(f64::from(piece) / 2.0));
        Some(starts.map(|start| [start.x, start.y, bulge]).collect())
    }
}

pub struct PrincipalArc {
    pub centre: Point,
    pub major_axis: Point,
    pub minor_radius: f64,
    pub is_circle: bool,
    /// The parameter, which is 0 on the major axis and grows counter-clockwise.
    pub start: f64,
    pub sweep: f64,
}

impl PrincipalArc {
    pub fn is_whole(&self) -> bool {
        self.sweep.abs() >= TAU * (1.0 - SAME_POINT_SHARE)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::testing::{random_curve, seeded};

    #[test]
    fn a_stretch_of_a_curve_has_the_curves_points() {
        let mut random = seeded(1);
        for _ in 0..300 {
            let curve = random_curve(&mut random);
            let [from, to, share]: [f64; 3] = random.random();
            let on_stretch = curve.between([from, to]).at(share);
            assert!(on_stretch.distance(curve.at(from + share * (to - from))) < 1e-9);
        }
    }

    #[test]
    fn principal_axes_give_the_same_arc() {
        let mut random = seeded(2);
        for _ in 0..300 {
            let curve = random_curve(&mut random);
            let Some(arc) = curve.principal() else {
                continue;
            };
            let minor_axis = arc.major_axis.unit().perpendicular() * arc.minor_radius;
            assert!(arc.minor_radius <= arc.major_axis.length() + 1e-9);
            for share in [0.0, 0.3, 1.0] {
                let way = Point::at_angle(arc.start + share * arc.sweep);
                let point = arc.centre + arc.major_axis * way.x + minor_axis * way.y;
                assert!(point.distance(curve.at(share)) < 1e-9);
            }
        }
    }

    #[test]
    fn a_circle_whose_ends_are_moved_stays_circular() {
        let circle = Curve::circle(Point::ORIGIN, 5.0, 0.0, TAU - 0.003);
        let joint = Point::new(5.0, -0.01);
        let halves = circle.with_ends(joint, joint);
        assert!(is_closed(&halves) && runs(&halves).count() == 1);
        for half in halves {
            assert!(half.principal().unwrap().is_circle);
            assert!(half.samples().all(|at| (at.length() - 5.0).abs() < 0.02));
        }
    }
}
