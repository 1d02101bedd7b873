//! The curves of one DXF entity, seen from above.

use std::f64::consts::TAU;

use kurbo::Affine;

use super::curve::Curve;
use super::dxf_records::{Record, Value};
use super::spline::Spline;
use crate::geometry::Point;

/// An extrusion this near the z axis is along it.
const LEVEL: f64 = 1e-6;
const CLOSED: u32 = 1;

/// The curves, and whether they close. `Err` says what is wrong.
type Curves = Result<(Vec<Curve>, bool), &'static str>;

/// From an entity's own coordinates to the drawing's. Seen from below, x runs the other way.
pub fn plane_of(entity: &Record) -> Result<Affine, &'static str> {
    let (sideways, up) = (entity.point(210).length(), entity.number(230, 1.0));
    if sideways > LEVEL * up.abs() {
        return Err("does not lie in the xy plane");
    }
    Ok(if up < 0.0 {
        Affine::FLIP_X
    } else {
        Affine::IDENTITY
    })
}

/// `None` for an entity that has no outline. `vertices` are the records that follow a POLYLINE.
pub fn curves(entity: &Record, vertices: &[Record]) -> Option<Curves> {
    let in_own_plane = |curves: Vec<Curve>, is_closed: bool| {
        plane_of(entity).map(|plane| {
            (
                curves.iter().map(|curve| curve.mapped(plane)).collect(),
                is_closed,
            )
        })
    };
    let is_closed = entity.has_flag(70, CLOSED);
    let arc = |start: f64, sweep: f64| {
        vec![Curve::circle(
            entity.point(10),
            entity.number(40, 0.0),
            start,
            sweep,
        )]
    };
    Some(match entity.kind {
        b"LINE" => Ok((vec![Curve::Line(entity.point(10), entity.point(11))], false)),
        b"CIRCLE" => in_own_plane(arc(0.0, TAU), true),
        b"ARC" => {
            let [start, end] = [50, 51].map(|code| entity.number(code, 0.0).to_radians());
            in_own_plane(
                arc(start, if start == end { 0.0 } else { sweep(start, end) }),
                false,
            )
        }
        b"ELLIPSE" => ellipse(entity),
        b"SPLINE" => spline(entity),
        b"LWPOLYLINE" => in_own_plane(polyline(&light_vertices(entity), is_closed), is_closed),
        b"POLYLINE" => {
            const IN_SPACE: u32 = 8;
            const MESH: u32 = 16 | 64;
            const FRAME_POINT: u32 = 16;
            (!entity.has_flag(70, MESH)).then_some(())?;
            let on_the_curve = vertices
                .iter()
                .filter(|vertex| !vertex.has_flag(70, FRAME_POINT));
            let curves = polyline(
                &on_the_curve
                    .map(|vertex| (vertex.point(10), vertex.number(42, 0.0)))
                    .collect::<Vec<_>>(),
                is_closed,
            );
            if entity.has_flag(70, IN_SPACE) {
                Ok((curves, is_closed))
            } else {
                in_own_plane(curves, is_closed)
            }
        }
        _ => return None,
    })
}

/// Counter-clockwise; a whole turn if the two are a whole turn apart, for all rounding.
fn sweep(start: f64, end: f64) -> f64 {
    const WHOLE: f64 = 1e-6;
    if ((end - start).abs() - TAU).abs() < WHOLE {
        TAU
    } else {
        (end - start).rem_euclid(TAU)
    }
}

/// Each vertex with the bulge that follows it.
fn light_vertices(entity: &Record) -> Vec<(Point, f64)> {
    let mut vertices: Vec<(Point, f64)> = entity
        .points(10)
        .into_iter()
        .map(|point| (point, 0.0))
        .collect();
    let mut passed = 0_usize;
    for pair in entity.pairs {
        match (
            pair,
            passed
                .checked_sub(1)
                .and_then(|last| vertices.get_mut(last)),
        ) {
            ((10, _), _) => passed += 1,
            (&(42, Value::Number(bulge)), Some(vertex)) => vertex.1 = bulge,
            _ => {}
        }
    }
    vertices
}

fn polyline(vertices: &[(Point, f64)], is_closed: bool) -> Vec<Curve> {
    let following = vertices
        .iter()
        .skip(1)
        .chain(vertices.first().filter(|_| is_closed));
    vertices
        .iter()
        .zip(following)
        .map(|(&(from, bulge), &(to, _))| Curve::bulged(from, to, bulge))
        .collect()
}

/// Its points are the drawing's own, and only its sense of turning follows the extrusion.
fn ellipse(entity: &Record) -> Curves {
    let (major, turn) = (entity.point(11), plane_of(entity)?.determinant());
    let (start, end) = (entity.number(41, 0.0), entity.number(42, TAU));
    let axes = [
        major,
        major.perpendicular() * (turn * entity.number(40, 1.0)),
    ];
    Ok((
        vec![Curve::Arc {
            centre: entity.point(10),
            axes,
            start,
            sweep: sweep(start, end),
        }],
        false,
    ))
}

fn spline(entity: &Record) -> Curves {
    let (controls, is_closed) = (entity.points(10), entity.has_flag(70, CLOSED));
    let splines = if controls.is_empty() {
        through_fit_points(entity, is_closed)?
    } else {
        let weights: Vec<f64> = entity.numbers(41).collect();
        vec![Spline::new(
            entity.number(71, 3.0) as usize,
            &controls,
            &weights,
            entity.numbers(40).collect(),
        )?]
    };
    // Programs set the closed flag on splines that are not, so only the ends say.
    Ok((
        splines
            .into_iter()
            .map(|spline| Curve::Spline(Box::new(spline)))
            .collect(),
        false,
    ))
}

fn through_fit_points(entity: &Record, is_closed: bool) -> Result<Vec<Spline>, &'static str> {
    /// A closed curve is fitted with this many more points at either end, whose pull soon dies away.
    const OVERLAP: usize = 12;
    let mut points = entity.points(11);
    points.dedup();
    if is_closed && points.len() > 3 && points.first() == points.last() {
        points.pop();
    }
    let count = Some(points.len())
        .filter(|&count| count >= 2)
        .ok_or("has neither control points nor fit points")?;
    if is_closed && points.first() != points.last() {
        let round: Vec<Point> = points
            .iter()
            .cycle()
            .skip(count - OVERLAP % count)
            .take(count + 1 + 2 * OVERLAP)
            .copied()
            .collect();
        return Ok(Spline::through(&round, [None; 2])
            .drain(OVERLAP..OVERLAP + count)
            .collect());
    }
    Ok(Spline::through(
        &points,
        [12, 13].map(|code| Some(entity.point(code)).filter(|tangent| tangent.length() > 0.0)),
    ))
}
