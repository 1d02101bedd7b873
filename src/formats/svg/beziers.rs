//! Splines as the Bézier curves that SVG has. That is exact up to cubics without weights. Other
//! splines are followed by cubics, to well within the precision that they were verified to.

use crate::formats::too_large::TooLarge;
use crate::formats::traces::{Stencils, Stuff};
use crate::geometry::Point;
use crate::geometry::curve::{self, Curve, Span};
use crate::geometry::spline::Spline;

/// As a share of a spline's size. A request's default precision is ten times that of its sheet.
const TOLERANCE_SHARE: f64 = 1e-7;
/// Each halving brings a cubic sixteen times nearer, so only rounding or a cusp gets this far.
const MAX_HALVINGS: u32 = 12;
/// For all the different parts of a drawing.
const MAX_FITS: usize = 1_000_000;

/// Afterwards each spline is one Bézier curve of at most four points, with no weights.
pub fn convert(stencils: &mut Stencils) -> Result<(), TooLarge> {
    let mut fits_left = MAX_FITS;
    for trace in stencils
        .all
        .iter_mut()
        .flat_map(|stencil| &mut stencil.traces)
    {
        let Stuff::Curves(curves) = &mut trace.stuff else {
            continue;
        };
        for curve in std::mem::take(curves) {
            let Curve::Spline(spline) = &curve else {
                curves.push(curve);
                continue;
            };
            let is_exact = spline.degree() <= 3 && spline.weights().is_none();
            let tolerance = TOLERANCE_SHARE * curve::rough_bounds([&curve]).diagonal();
            for span in spline.spans() {
                if is_exact {
                    curves.push(bezier(&spline.bezier_points(span)));
                } else {
                    follow(spline, span, tolerance, 0, &mut fits_left, curves)?;
                }
            }
        }
    }
    Ok(())
}

fn bezier(points: &[Point]) -> Curve {
    Curve::Spline(Box::new(Spline::bezier(points)))
}

fn follow(
    spline: &Spline,
    [from, to]: Span,
    tolerance: f64,
    depth: u32,
    fits_left: &mut usize,
    cubics: &mut Vec<Curve>,
) -> Result<(), TooLarge> {
    *fits_left = fits_left.checked_sub(1).ok_or(TooLarge::Svg)?;
    let at = |share: f64| spline.at(from + share * (to - from));

    // The cubic through four evenly spaced points is farthest off about midway between them.
    let [start, second, third, end] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(at);
    let control = |near: Point, next: Point, later: Point, far: Point| {
        near + ((next - near) * 18.0 - (later - near) * 9.0 + (far - near) * 2.0) / 6.0
    };
    let cubic = bezier(&[
        start,
        control(start, second, third, end),
        control(end, third, second, start),
        end,
    ]);
    let is_near = |&share: &f64| cubic.at(share).distance(at(share)) <= tolerance;
    if depth == MAX_HALVINGS || [0.13, 0.5, 0.87].iter().all(is_near) {
        cubics.push(cubic);
        return Ok(());
    }
    follow(
        spline,
        [from, from.midpoint(to)],
        tolerance,
        depth + 1,
        fits_left,
        cubics,
    )?;
    follow(
        spline,
        [from.midpoint(to), to],
        tolerance,
        depth + 1,
        fits_left,
        cubics,
    )
}
