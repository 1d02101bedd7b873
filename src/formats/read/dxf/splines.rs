//! A DXF SPLINE, by its control points or by its fit points. The numbers are DXF's group codes.

use super::fit_points;
use super::records::Record;
use crate::formats::read::sketch::{Closure, Contour};
use crate::geometry::curve::Curve;
use crate::geometry::spline::Spline;
use crate::geometry::{Bounds, Point};

/// `Err` says what is wrong with it.
pub fn contour(entity: &Record) -> Result<Contour, &'static str> {
    let controls = entity.points(10);
    let splines = if controls.is_empty() {
        through_fit_points(entity)?
    } else {
        vec![by_control_points(entity, &controls)?]
    };
    if splines.iter().any(Spline::is_torn) {
        return Err("jumps at a knot that is repeated too often");
    }

    // Programs set the closed flag on splines that are not, so their neighbours have a say.
    let curves = splines
        .into_iter()
        .map(|spline| Curve::Spline(Box::new(spline)));
    Ok(Contour {
        curves: curves.collect(),
        closure: if is_flagged_closed(entity) {
            Closure::Implied
        } else {
            Closure::Open
        },
    })
}

fn is_flagged_closed(entity: &Record) -> bool {
    entity.has_flag(70, 1)
}

fn by_control_points(entity: &Record, controls: &[Point]) -> Result<Spline, &'static str> {
    /// As a share of the control points' size.
    const ROUNDING: f64 = 1e-4;

    let degree = entity.number(71, 3.0) as usize;
    let weights: Vec<f64> = entity.numbers(41).collect();
    let knots: Vec<f64> = entity.numbers(40).collect();
    let as_stated = Spline::new(degree, controls, &weights, knots.clone());

    let size = Bounds::around(controls.iter().copied()).diagonal();
    let meets_itself = |spline: &Spline| spline.at(0.0).distance(spline.at(1.0)) <= ROUNDING * size;
    let is_clamped = knots.get(degree) == knots.first();
    if !is_flagged_closed(entity)
        || is_clamped
        || degree > controls.len()
        || as_stated.iter().any(meets_itself)
    {
        return as_stated;
    }

    // A periodic spline whose first control points were not written again at its end.
    let knots = periodic_knots(knots, controls.len(), degree);
    let weights = [&weights, weights.get(..degree).unwrap_or_default()].concat();
    Spline::new(
        degree,
        &[controls, &controls[..degree]].concat(),
        &weights,
        knots,
    )
}

/// For `count` control points and `degree` repeated ones. A file states them all, or one period.
fn periodic_knots(stated: Vec<f64>, count: usize, degree: usize) -> Vec<f64> {
    let needed = count + 2 * degree + 1;
    if stated.len() == needed || stated.len() <= count {
        return stated;
    }
    let period = stated[count] - stated[0];
    let knot = |index: usize| stated[index % count] + (index / count) as f64 * period;
    let first = if stated.len() == count + 1 {
        count - degree
    } else {
        0
    };
    (first..first + needed).map(knot).collect()
}

fn through_fit_points(entity: &Record) -> Result<Vec<Spline>, &'static str> {
    /// A closed curve is fitted with this many more points at either end, whose pull soon dies away.
    const OVERLAP: usize = 12;

    let is_closed = is_flagged_closed(entity);
    let mut points = entity.points(11);
    points.dedup();
    if is_closed && points.len() > 3 && points.first() == points.last() {
        points.pop();
    }
    let count = points.len();
    if count < 2 {
        return Err("has neither control points nor fit points");
    }

    if is_closed && points.first() != points.last() {
        let from_before_start = points.iter().cycle().skip(count - OVERLAP % count);
        let overlapping: Vec<Point> = from_before_start
            .take(count + 1 + 2 * OVERLAP)
            .copied()
            .collect();
        return Ok(fit_points::through(&overlapping, [None; 2])
            .drain(OVERLAP..OVERLAP + count)
            .collect());
    }
    let tangent = |code| Some(entity.point(code)).filter(|tangent| tangent.length() > 0.0);
    Ok(fit_points::through(&points, [12, 13].map(tangent)))
}
