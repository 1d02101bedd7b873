//! The curves of one DXF entity, seen from above. The numbers are DXF's group codes.

use std::f64::consts::TAU;

use kurbo::Affine;

use super::records::{Record, Value};
use super::splines;
use crate::formats::read::sketch::Contour;
use crate::geometry::curve::Curve;
use crate::geometry::{Bend, Point};

/// An extrusion this near the z axis shortens nothing by more than a millionth.
const LEVEL: f64 = 1e-3;
const FLAGS: u16 = 70;
const CLOSED: u32 = 1;
const IN_SPACE: u32 = 8;

/// Says what is wrong with an entity.
type Cause = &'static str;

/// From an entity's own coordinates to the drawing's. Seen from below, x runs the other way.
pub fn plane_of(entity: &Record) -> Result<Affine, Cause> {
    let [sideways_x, sideways_y] = [210, 220].map(|code| entity.number(code, 0.0));
    let up = entity.number(230, 1.0);
    if sideways_x.hypot(sideways_y) > LEVEL * up.abs() {
        return Err("does not lie in the xy plane");
    }
    if up == 0.0 {
        return Ok(Affine::IDENTITY);
    }

    let elevation = entity.number(38, entity.number(30, 0.0)) / up.abs();
    let shift = Affine::translate((sideways_x * elevation, sideways_y * elevation));
    Ok(if up < 0.0 {
        shift * Affine::FLIP_X
    } else {
        shift
    })
}

/// How far an entity that has a z for each point runs along that axis.
pub fn rise(entity: &Record, vertices: &[Record]) -> f64 {
    let heights: Vec<f64> = match entity.kind {
        b"LINE" => return (entity.number(31, 0.0) - entity.number(30, 0.0)).abs(),
        b"ELLIPSE" => return entity.number(31, 0.0).abs(),
        b"SPLINE" => entity.numbers(30).chain(entity.numbers(31)).collect(),
        b"POLYLINE" if entity.has_flag(FLAGS, IN_SPACE) => vertices
            .iter()
            .map(|vertex| vertex.number(30, 0.0))
            .collect(),
        _ => return 0.0,
    };
    let [lowest, highest] = [f64::min, f64::max].map(|pick| heights.iter().copied().reduce(pick));
    highest.unwrap_or(0.0) - lowest.unwrap_or(0.0)
}

/// Programs differ on whether such an arc is a circle or nothing.
pub fn is_arc_with_equal_angles(entity: &Record) -> bool {
    entity.kind == b"ARC" && entity.number(50, 0.0) == entity.number(51, 0.0)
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
        b"SPLINE" => splines::contour(entity),
        b"LWPOLYLINE" => from_own_plane(entity, polyline(entity, &lightweight_vertices(entity))),
        b"POLYLINE" if !entity.has_flag(FLAGS, MESH) => heavy_polyline(entity, vertices),
        _ => return None,
    })
}

fn from_own_plane(entity: &Record, contour: Contour) -> Result<Contour, Cause> {
    Ok(contour.mapped(plane_of(entity)?))
}

/// Counter-clockwise; a whole turn if the two are equal or a whole turn apart, for all rounding.
fn sweep(start: f64, end: f64) -> f64 {
    /// Programs write 2π with as few as four digits.
    const ROUNDING: f64 = 5e-4;
    if start == end || ((end - start).abs() - TAU).abs() < ROUNDING {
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
    let curves = vertices.iter().zip(following).map(edge).collect();
    if is_closed {
        Contour::closed(curves)
    } else {
        Contour::open(curves)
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
