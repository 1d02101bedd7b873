//! The curves of one SVG element, in its own coordinates.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::Vec2;
use svgtypes::{PathParser, PathSegment, PointsParser};

use super::curve::Curve;
use super::spline::Spline;
use crate::geometry::Point;

/// Each subpath's curves, and whether it is closed.
pub type Subpaths = Vec<(Vec<Curve>, bool)>;

/// `None` for an element that has no outline. `length` reads an attribute in user units.
pub fn subpaths(
    node: roxmltree::Node,
    length: impl Fn(&str) -> Option<f64>,
    most: usize,
) -> Option<Result<Subpaths, String>> {
    let point = |x: &str, y: &str| Point::new(length(x).unwrap_or(0.0), length(y).unwrap_or(0.0));
    let radii = || {
        Point::new(
            length("rx").or(length("ry")).unwrap_or(0.0),
            length("ry").or(length("rx")).unwrap_or(0.0),
        )
    };
    Some(Ok(match node.tag_name().name() {
        "path" => return Some(path(node.attribute("d").unwrap_or_default(), most)),
        "line" => vec![(
            vec![Curve::Line(point("x1", "y1"), point("x2", "y2"))],
            false,
        )],
        "circle" => vec![(
            vec![arc(point("cx", "cy"), point("r", "r"), 0.0, TAU)],
            true,
        )],
        "ellipse" => vec![(vec![arc(point("cx", "cy"), radii(), 0.0, TAU)], true)],
        "rect" => vec![(
            rectangle(point("x", "y"), point("width", "height"), radii()),
            true,
        )],
        name @ ("polygon" | "polyline") => {
            let points: Vec<Point> =
                PointsParser::from(node.attribute("points").unwrap_or_default())
                    .take(most)
                    .map(|(x, y)| Point::new(x, y))
                    .collect();
            vec![(
                points
                    .windows(2)
                    .map(|pair| Curve::Line(pair[0], pair[1]))
                    .collect(),
                name == "polygon",
            )]
        }
        _ => return None,
    }))
}

fn arc(centre: Point, radii: Point, start: f64, sweep: f64) -> Curve {
    Curve::Arc {
        centre,
        axes: [Point::new(radii.x, 0.0), Point::new(0.0, radii.y)],
        start,
        sweep,
    }
}

fn rectangle(corner: Point, size: Point, radii: Point) -> Vec<Curve> {
    let is_rounded = radii.x > 0.0 && radii.y > 0.0;
    let radii = if is_rounded {
        Point::new(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0))
    } else {
        Point::ORIGIN
    };
    let centres = crate::geometry::Bounds {
        min: corner + radii,
        max: corner + size - radii,
    }
    .corners();
    let rounding = |at: u8| {
        arc(
            centres[usize::from(at % 4)],
            radii,
            f64::from(at + 2) * FRAC_PI_2,
            FRAC_PI_2,
        )
    };
    let sides = (0..4).flat_map(|at| {
        [
            is_rounded.then(|| rounding(at)),
            Some(Curve::Line(rounding(at).at(1.0), rounding(at + 1).at(0.0))),
        ]
    });
    sides.flatten().collect()
}

/// Reads no more than `most` commands.
fn path(data: &str, most: usize) -> Result<Subpaths, String> {
    let mut subpaths: Subpaths = vec![(Vec::new(), false)];
    let (mut pen, mut start) = (Point::ORIGIN, Point::ORIGIN);
    // The last curve's final control point, and its number of points, for a smooth one to mirror.
    let mut handle: Option<(Point, usize)> = None;
    for segment in PathParser::from(data).take(most) {
        let segment =
            segment.map_err(|error| format!("has path data that cannot be read: {error}"))?;
        let base = if segment.is_abs() { Point::ORIGIN } else { pen };
        let at = |x: f64, y: f64| base + Point::new(x, y);
        let mirrored = |count: usize| {
            handle
                .filter(|last| last.1 == count)
                .map_or(pen, |last| pen * 2.0 - last.0)
        };
        let mut round = None;
        let points = match segment {
            PathSegment::MoveTo { x, y, .. } => {
                subpaths.push((Vec::new(), false));
                (pen, start, handle) = (at(x, y), at(x, y), None);
                continue;
            }
            PathSegment::ClosePath { .. } => vec![pen, start],
            PathSegment::LineTo { x, y, .. } => vec![pen, at(x, y)],
            PathSegment::HorizontalLineTo { x, .. } => vec![pen, Point::new(base.x + x, pen.y)],
            PathSegment::VerticalLineTo { y, .. } => vec![pen, Point::new(pen.x, base.y + y)],
            PathSegment::CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
                ..
            } => vec![pen, at(x1, y1), at(x2, y2), at(x, y)],
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                vec![pen, mirrored(4), at(x2, y2), at(x, y)]
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => vec![pen, at(x1, y1), at(x, y)],
            PathSegment::SmoothQuadratic { x, y, .. } => vec![pen, mirrored(3), at(x, y)],
            PathSegment::EllipticalArc {
                rx,
                ry,
                x_axis_rotation,
                large_arc,
                sweep,
                x,
                y,
                ..
            } => {
                let (radii, x_rotation) = (Vec2::new(rx, ry), x_axis_rotation.to_radians());
                let [from, to] = [pen, at(x, y)].map(|end| kurbo::Point::new(end.x, end.y));
                round = elliptical(&kurbo::SvgArc {
                    from,
                    to,
                    radii,
                    x_rotation,
                    large_arc,
                    sweep,
                });
                vec![pen, at(x, y)]
            }
        };
        (pen, handle) = (
            points[points.len() - 1],
            Some((points[points.len() - 2], points.len())),
        );
        let plain = if points.len() == 2 {
            Curve::Line(points[0], pen)
        } else {
            Curve::Spline(Box::new(Spline::bezier(&points)))
        };
        let (curves, is_closed) = subpaths.last_mut().expect("there is always one");
        curves.push(round.unwrap_or(plain));
        if matches!(segment, PathSegment::ClosePath { .. }) {
            *is_closed = true;
            subpaths.push((Vec::new(), false));
        }
    }
    Ok(subpaths)
}

/// `None` if it is a straight line, or its numbers are past what the conversion can square.
fn elliptical(given: &kurbo::SvgArc) -> Option<Curve> {
    const LARGEST: f64 = 1e15;
    let numbers = [
        given.from.x,
        given.from.y,
        given.to.x,
        given.to.y,
        given.radii.x,
        given.radii.y,
        given.x_rotation,
    ];
    let is_usable = numbers.iter().all(|number| number.abs() < LARGEST)
        && given.from.distance(given.to) > 1.0 / LARGEST;
    let arc = is_usable
        .then(|| kurbo::Arc::from_svg_arc(given))
        .flatten()?;
    let major = Point::at_angle(arc.x_rotation);
    let (centre, axes) = (
        Point::new(arc.center.x, arc.center.y),
        [major * arc.radii.x, major.perpendicular() * arc.radii.y],
    );
    Some(Curve::Arc {
        centre,
        axes,
        start: arc.start_angle,
        sweep: arc.sweep_angle,
    })
}
