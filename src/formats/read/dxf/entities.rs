//! The curves of one DXF entity, seen from above. The numbers are DXF's group codes.

use std::f64::consts::TAU;

use kurbo::Affine;

use super::records::{Record, Value};
use crate::formats::read::curve::{Contour, Curve};
use crate::formats::read::spline::Spline;
use crate::geometry::{Bend, Point};

/// An extrusion this near the z axis is along it.
const LEVEL: f64 = 1e-6;
const FLAGS: u16 = 70;
const CLOSED: u32 = 1;

/// Says what is wrong with an entity.
type Cause = &'static str;

/// From an entity's own coordinates to the drawing's. Seen from below, x runs the other way.
pub fn plane_of(entity: &Record) -> Result<Affine, Cause> {
    let extrusion_sideways = entity.point(210).length();
    let extrusion_up = entity.number(230, 1.0);
    if extrusion_sideways > LEVEL * extrusion_up.abs() {
        return Err("does not lie in the xy plane");
    }
    Ok(if extrusion_up < 0.0 {
        Affine::FLIP_X
    } else {
        Affine::IDENTITY
    })
}

/// `None` for an entity that has no outline. `vertices` are the records that follow a POLYLINE.
pub fn contour(entity: &Record, vertices: &[Record]) -> Option<Result<Contour, Cause>> {
    const MESH: u32 = 16 | 64;
    let arc = |start: f64, sweep: f64| {
        vec![Curve::circle(
            entity.point(10),
            entity.number(40, 0.0),
            start,
            sweep,
        )]
    };
    Some(match entity.kind {
        b"LINE" => Ok(Contour::open(vec![Curve::Line(
            entity.point(10),
            entity.point(11),
        )])),
        b"CIRCLE" => from_own_plane(entity, Contour::closed(arc(0.0, TAU))),
        b"ARC" => {
            let [start, end] = [50, 51].map(|code| entity.number(code, 0.0).to_radians());
            from_own_plane(entity, Contour::open(arc(start, sweep(start, end))))
        }
        b"ELLIPSE" => ellipse(entity),
        b"SPLINE" => spline(entity),
        b"LWPOLYLINE" => from_own_plane(entity, polyline(entity, &lightweight_vertices(entity))),
        b"POLYLINE" if !entity.has_flag(FLAGS, MESH) => heavy_polyline(entity, vertices),
        _ => return None,
    })
}

fn from_own_plane(entity: &Record, contour: Contour) -> Result<Contour, Cause> {
    Ok(contour.mapped(plane_of(entity)?))
}

/// Counter-clockwise; a whole turn if the two are a whole turn apart, for all rounding.
fn sweep(start: f64, end: f64) -> f64 {
    /// Programs write 2π with as few as seven digits.
    const ROUNDING: f64 = 1e-6;
    if ((end - start).abs() - TAU).abs() < ROUNDING {
        return TAU;
    }
    (end - start).rem_euclid(TAU)
}

/// A bulge is optional, and belongs to the vertex that came last before it.
fn lightweight_vertices(entity: &Record) -> Vec<Bend> {
    let mut vertices: Vec<Bend> = entity
        .points(10)
        .iter()
        .map(|point| [point.x, point.y, 0.0])
        .collect();
    let mut vertices_passed = 0;
    for &(code, value) in entity.pairs {
        if code == 10 {
            vertices_passed += 1;
        }
        if let (42, Value::Number(given)) = (code, value)
            && vertices_passed > 0
            && let Some([.., bulge]) = vertices.get_mut(vertices_passed - 1)
        {
            *bulge = given;
        }
    }
    vertices
}

/// The older POLYLINE, whose vertices are records of their own.
fn heavy_polyline(entity: &Record, vertices: &[Record]) -> Result<Contour, Cause> {
    const IN_SPACE: u32 = 8;
    const SPLINE_FRAME_POINT: u32 = 16;

    let mut bends = Vec::with_capacity(vertices.len());
    for vertex in vertices {
        if !vertex.has_flag(FLAGS, SPLINE_FRAME_POINT) {
            let point = vertex.point(10);
            bends.push([point.x, point.y, vertex.number(42, 0.0)]);
        }
    }

    let contour = polyline(entity, &bends);
    if entity.has_flag(FLAGS, IN_SPACE) {
        return Ok(contour);
    }
    from_own_plane(entity, contour)
}

fn polyline(entity: &Record, vertices: &[Bend]) -> Contour {
    let is_closed = entity.has_flag(FLAGS, CLOSED);
    let closing = vertices.first().filter(|_| is_closed);
    let following = vertices.iter().skip(1).chain(closing);

    let edge = |(&[x, y, bulge], &[next_x, next_y, _]): (&Bend, &Bend)| {
        Curve::bulged(Point::new(x, y), Point::new(next_x, next_y), bulge)
    };
    Contour {
        curves: vertices.iter().zip(following).map(edge).collect(),
        is_closed,
    }
}

/// Its points are the drawing's own, and only its sense of turning follows the extrusion.
fn ellipse(entity: &Record) -> Result<Contour, Cause> {
    let sense = plane_of(entity)?.determinant();
    let major_axis = entity.point(11);
    let minor_axis = major_axis.perpendicular() * (sense * entity.number(40, 1.0));
    let start = entity.number(41, 0.0);
    Ok(Contour::open(vec![Curve::Arc {
        centre: entity.point(10),
        axes: [major_axis, minor_axis],
        start,
        sweep: sweep(start, entity.number(42, TAU)),
    }]))
}

fn spline(entity: &Record) -> Result<Contour, Cause> {
    let controls = entity.points(10);
    let splines = if controls.is_empty() {
        through_fit_points(entity)?
    } else {
        let degree = entity.number(71, 3.0) as usize;
        let weights: Vec<f64> = entity.numbers(41).collect();
        let knots = entity.numbers(40).collect();
        vec![Spline::new(degree, &controls, &weights, knots)?]
    };

    // Programs set the closed flag on splines that are not, so only the ends say.
    let curves = splines
        .into_iter()
        .map(|spline| Curve::Spline(Box::new(spline)));
    Ok(Contour::open(curves.collect()))
}

fn through_fit_points(entity: &Record) -> Result<Vec<Spline>, Cause> {
    /// A closed curve is fitted with this many more points at either end, whose pull soon dies away.
    const OVERLAP: usize = 12;

    let is_closed = entity.has_flag(FLAGS, CLOSED);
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
        return Ok(Spline::through(&overlapping, [None; 2])
            .drain(OVERLAP..OVERLAP + count)
            .collect());
    }
    let tangent = |code| Some(entity.point(code)).filter(|tangent| tangent.length() > 0.0);
    Ok(Spline::through(&points, [12, 13].map(tangent)))
}
