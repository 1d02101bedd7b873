//! From true curves to polygons that lie on a chosen side of them.
//!
//! A short stretch of a curve lies in the quadrilateral of its chord and an apex on either side.
//! For an arc, the apex is where the tangents at the ends meet. For a spline it is found from the
//! stretch's Bézier control points, whose convex hull holds the curve. Nothing is sampled.

use std::f64::consts::TAU;

use super::arcs::{LARGEST_STEP, Side};
use super::curve::{self, Curve, Span, WHOLE};
use super::{Bounds, Point, Segment};

/// Past this a tolerance is not kept. One arc then has as many vertices as a whole request may.
const MAX_CHORDS_AN_ARC: f64 = 100_000.0;
/// The same for a spline. Only the stretch round a cusp is halved so often.
const MAX_HALVINGS: u32 = 20;
/// A stretch that is off its chord by less than this share of the tolerance is straight.
const STRAIGHT_SHARE: f64 = 1e-6;

/// A step along a flattened curve.
#[derive(Clone, Copy)]
pub struct Chord {
    pub line: Segment,
    pub span: Span,
    /// The apexes, on each side to which the curve leaves the chord.
    pub left: Option<Point>,
    pub right: Option<Point>,
}

/// The chords that were allowed have run out.
#[derive(Debug)]
pub struct TooManyChords;

impl Chord {
    /// `None` if the stretch turns too far to have apexes. For a spline, `span` must lie between
    /// two knots, and for an arc it must be less than half a turn.
    pub fn of(curve: &Curve, span: Span) -> Option<Self> {
        let mut chord = Self::straight(curve, span);
        match curve {
            Curve::Line(..) => {}
            Curve::Arc { centre, sweep, .. } => {
                let half_angle = sweep * (span[1] - span[0]) / 2.0;
                let middle = curve.at(span[0].midpoint(span[1]));
                let apex = middle + (middle - *centre) * (1.0 / half_angle.cos() - 1.0);
                if chord.line.side_of(apex).is_gt() {
                    chord.left = Some(apex);
                } else {
                    chord.right = Some(apex);
                }
            }
            Curve::Spline(spline) => {
                [chord.left, chord.right] = apexes(chord.line, &spline.bezier_points(span))?;
            }
        }
        Some(chord)
    }

    pub fn straight(curve: &Curve, span: Span) -> Self {
        Self {
            line: Segment::new(curve.at(span[0]), curve.at(span[1])),
            span,
            left: None,
            right: None,
        }
    }

    pub fn apexes(&self) -> impl Iterator<Item = Point> + use<> {
        self.left.into_iter().chain(self.right)
    }

    /// Across the quadrilateral.
    fn thickness(&self) -> f64 {
        self.apexes().map(|apex| self.line.distance_to(apex)).sum()
    }
}

/// On the left and on the right: where the steepest rays from the chord's ends to `controls` meet.
fn apexes(chord: Segment, controls: &[Point]) -> Option<[Option<Point>; 2]> {
    /// A control point that is nearer to an end than this share of the chord gives no direction.
    const AT_END_SHARE: f64 = 1e-7;

    let length = chord.length();
    let along = chord.vector() / length;
    // For each side, the steepest slope from the start and from the end.
    let mut slopes = [[0.0_f64; 2]; 2];
    for &control in controls {
        let from_end = control.distance(chord.from).min(control.distance(chord.to));
        if from_end <= AT_END_SHARE * length {
            continue;
        }
        let ahead = along.dot(control - chord.from);
        let height = along.cross(control - chord.from);
        let is_over_chord = height.abs() < ahead.min(length - ahead);
        if !is_over_chord {
            return None;
        }
        let [from_start, from_end] = &mut slopes[usize::from(height < 0.0)];
        *from_start = from_start.max(height.abs() / ahead);
        *from_end = from_end.max(height.abs() / (length - ahead));
    }

    let apex = |[from_start, from_end]: [f64; 2], side: f64| {
        let ahead = length * from_end / (from_start + from_end);
        let offset = along * ahead + along.perpendicular() * (side * ahead * from_start);
        (from_start > 0.0).then_some(chord.from + offset)
    };
    Some([apex(slopes[0], 1.0), apex(slopes[1], -1.0)])
}

/// Chords that `curve`, and their apexes, are within `tolerance` of. They are taken off `chords_left`.
pub fn chords(
    curve: &Curve,
    tolerance: f64,
    chords_left: &mut usize,
) -> Result<Vec<Chord>, TooManyChords> {
    let mut chords = Vec::new();
    let mut add = |chord: Chord| {
        *chords_left = chords_left.checked_sub(1).ok_or(TooManyChords)?;
        chords.push(chord);
        Ok(())
    };
    match curve {
        Curve::Line(..) => add(Chord::straight(curve, WHOLE))?,
        Curve::Arc { axes, sweep, .. } => {
            // A step's sagitta is about its square times an eighth of the radius. No radius of an
            // ellipse is longer than its two axes at right angles.
            let radius = axes[0].length().hypot(axes[1].length());
            let largest_step = (8.0 * tolerance / radius).sqrt().min(LARGEST_STEP);
            let count = (sweep.abs().min(TAU) / largest_step)
                .ceil()
                .clamp(1.0, MAX_CHORDS_AN_ARC);
            for step in (0..count as u32).map(f64::from) {
                let span = [step / count, (step + 1.0) / count];
                add(Chord::of(curve, span).expect("an arc has an apex"))?;
            }
        }
        Curve::Spline(spline) => {
            for span in spline.spans() {
                halve(curve, span, tolerance, 0, &mut add)?;
            }
        }
    }
    Ok(chords)
}

fn halve(
    curve: &Curve,
    [from, to]: Span,
    tolerance: f64,
    depth: u32,
    add: &mut impl FnMut(Chord) -> Result<(), TooManyChords>,
) -> Result<(), TooManyChords> {
    let chord = Chord::of(curve, [from, to]);
    let thickness = chord.map_or(f64::INFINITY, |chord| chord.thickness());
    if thickness <= STRAIGHT_SHARE * tolerance || depth == MAX_HALVINGS {
        return add(Chord::straight(curve, [from, to]));
    }
    if let Some(chord) = chord.filter(|_| thickness <= tolerance) {
        return add(chord);
    }
    halve(curve, [from, from.midpoint(to)], tolerance, depth + 1, add)?;
    halve(curve, [from.midpoint(to), to], tolerance, depth + 1, add)
}

/// The box of `curve`, to within a hundred-thousandth of its size.
pub fn close_bounds(curve: &Curve, chords_left: &mut usize) -> Result<Bounds, TooManyChords> {
    let rough = curve::rough_bounds([curve]);
    if !rough.diagonal().is_normal() {
        return Ok(rough);
    }
    let chords = chords(curve, 1e-5 * rough.diagonal(), chords_left)?;
    Ok(rough.with(&Bounds::around(chords.iter().map(|chord| chord.line.from))))
}

/// The polygon that lies on `side` of closed `curves` that have the inside on their left: along a
/// chord where that does, and else over the chord's apex.
pub fn ring<'a>(
    curves: impl IntoIterator<Item = &'a Curve>,
    tolerance: f64,
    side: Side,
    chords_left: &mut usize,
) -> Result<Vec<Point>, TooManyChords> {
    /// Vertices this near each other, as a share of the tolerance, are one.
    const SAME_POINT_SHARE: f64 = 1e-5;

    let nothing = SAME_POINT_SHARE * tolerance;
    let mut ring: Vec<Point> = Vec::new();
    let mut last_apex = None;
    for curve in curves {
        for chord in chords(curve, tolerance, chords_left)? {
            if chord.line.length() <= nothing {
                continue;
            }
            let apex = match side {
                Side::On => None,
                Side::Outside => chord.right,
                Side::Inside => chord.left,
            };

            // Between two apexes on one tangent, the point of contact is no corner.
            let is_on_tangent = last_apex.zip(apex).is_some_and(|(before, after)| {
                Segment::new(before, after).distance_to(chord.line.from) <= nothing
            });
            if !is_on_tangent {
                ring.push(chord.line.from);
            }
            ring.extend(apex);
            last_apex = apex;
        }
    }
    Ok(ring)
}

#[cfg(test)]
mod tests {
    use geo::{Distance, Euclidean};

    use super::*;
    use crate::geometry::Polygon;
    use crate::geometry::testing::{random_curve, seeded};

    #[test]
    fn each_stretch_lies_between_its_apexes_and_within_the_tolerance() {
        let mut random = seeded(3);
        for _ in 0..200 {
            let curve = random_curve(&mut random);
            for chord in chords(&curve, 0.05, &mut 100_000).unwrap() {
                let Segment { from, to } = chord.line;
                let corners = [Some(from), chord.right, Some(to), chord.left];
                let hull = Polygon::solid(corners.into_iter().flatten().collect());
                let hull = geo::Polygon::from(&hull);
                for step in 1..8 {
                    let [first, last] = chord.span;
                    let point = curve.at(first + (last - first) * f64::from(step) / 8.0);
                    assert!(Euclidean.distance(&geo::Point::new(point.x, point.y), &hull) < 1e-7);
                    assert!(chord.line.distance_to(point) <= 0.05);
                }
            }
        }
    }
}
