//! The curves of one SVG element, in its own coordinates.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::Vec2;
use roxmltree::Node;
use svgtypes::{PathParser, PathSegment, PointsParser};

use crate::formats::read::sketch::{Closure, Contour};
use crate::geometry::curve::Curve;
use crate::geometry::spline::Spline;
use crate::geometry::{Bounds, Point};

/// `length` reads an attribute in user units. No more than `most` points or commands are read.
/// `Err` says what is wrong with the element.
pub fn subpaths(
    node: Node,
    length: impl Fn(&str) -> Option<f64>,
    most: usize,
) -> Result<Vec<Contour>, String> {
    const LENGTHS: [&str; 13] = [
        "x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "x1", "y1", "x2", "y2",
    ];
    for attribute in node
        .attributes()
        .filter(|own| own.namespace().is_none() && LENGTHS.contains(&own.name()))
    {
        let name = attribute.name();
        if length(name).is_none() && !matches!(attribute.value().trim(), "" | "auto") {
            return Err(format!("has a `{name}` that is no length"));
        }
    }

    let point = |x: &str, y: &str| Point::new(length(x).unwrap_or(0.0), length(y).unwrap_or(0.0));
    // Either radius stands in for the other.
    let radius = |own: &str, other: &str| length(own).or(length(other)).unwrap_or(0.0);
    let radii = || Point::new(radius("rx", "ry"), radius("ry", "rx"));
    let text = |name: &str| node.attribute(name).unwrap_or_default();

    let contour = match node.tag_name().name() {
        "path" => return path(text("d"), most),
        "line" => Contour::open(vec![Curve::Line(point("x1", "y1"), point("x2", "y2"))]),
        "circle" => Contour::closed(vec![arc(point("cx", "cy"), point("r", "r"), 0.0, TAU)]),
        "ellipse" => Contour::closed(vec![arc(point("cx", "cy"), radii(), 0.0, TAU)]),
        "rect" => Contour::closed(rectangle(
            point("x", "y"),
            point("width", "height"),
            radii(),
        )),
        "polygon" => Contour::closed(polyline(text("points"), most)),
        "polyline" => Contour::open(polyline(text("points"), most)),
        _ => return Ok(Vec::new()),
    };
    Ok(vec![contour])
}

fn arc(centre: Point, radii: Point, start: f64, sweep: f64) -> Curve {
    let axes = [Point::new(radii.x, 0.0), Point::new(0.0, radii.y)];
    Curve::Arc {
        centre,
        axes,
        start,
        sweep,
    }
}

fn polyline(points: &str, most: usize) -> Vec<Curve> {
    let points: Vec<Point> = PointsParser::from(points)
        .take(most)
        .map(|(x, y)| Point::new(x, y))
        .collect();
    Curve::lines_through(&points)
}

fn rectangle(corner: Point, size: Point, radii: Point) -> Vec<Curve> {
    let is_rounded = radii.x > 0.0 && radii.y > 0.0;
    let radii = if is_rounded {
        Point::new(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0))
    } else {
        Point::ORIGIN
    };
    let centres = Bounds {
        min: corner + radii,
        max: corner + size - radii,
    }
    .corners();

    // The first corner's arc starts half a turn from the x axis.
    let rounding = |index: u8| {
        arc(
            centres[usize::from(index % 4)],
            radii,
            f64::from(index + 2) * FRAC_PI_2,
            FRAC_PI_2,
        )
    };
    let mut curves = Vec::new();
    for index in 0..4 {
        if is_rounded {
            curves.push(rounding(index));
        }
        curves.push(Curve::Line(
            rounding(index).at(1.0),
            rounding(index + 1).at(0.0),
        ));
    }
    curves
}

fn path(data: &str, most: usize) -> Result<Vec<Contour>, String> {
    let mut tracer = Tracer::default();
    for segment in PathParser::from(data).take(most) {
        tracer.follow(
            segment.map_err(|error| format!("has path data that cannot be read: {error}"))?,
        );
    }
    tracer.end_subpath(Closure::Open);
    Ok(tracer.subpaths)
}

/// The state of a path as its commands are read.
#[derive(Default)]
struct Tracer {
    subpaths: Vec<Contour>,
    /// Of the subpath that is being drawn.
    curves: Vec<Curve>,
    start: Point,
    position: Point,
    /// The control points of the last command's curve, if it was a Bézier curve.
    last_bezier: Vec<Point>,
}

impl Tracer {
    fn follow(&mut self, segment: PathSegment) {
        let from = self.position;
        let base = if segment.is_abs() {
            Point::ORIGIN
        } else {
            from
        };
        let at = |x: f64, y: f64| base + Point::new(x, y);
        match segment {
            PathSegment::MoveTo { x, y, .. } => {
                self.end_subpath(Closure::Open);
                self.start = at(x, y);
                self.move_to(self.start);
            }
            PathSegment::ClosePath { .. } => {
                self.line_to(self.start);
                self.end_subpath(Closure::Closed);
            }
            PathSegment::LineTo { x, y, .. } => self.line_to(at(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => self.line_to(Point::new(base.x + x, from.y)),
            PathSegment::VerticalLineTo { y, .. } => self.line_to(Point::new(from.x, base.y + y)),
            PathSegment::CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
                ..
            } => self.bezier(vec![from, at(x1, y1), at(x2, y2), at(x, y)]),
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                self.bezier(vec![from, self.reflected_control(3), at(x2, y2), at(x, y)])
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => {
                self.bezier(vec![from, at(x1, y1), at(x, y)])
            }
            PathSegment::SmoothQuadratic { x, y, .. } => {
                self.bezier(vec![from, self.reflected_control(2), at(x, y)])
            }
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
                let to = at(x, y);
                let arc = elliptical(&kurbo::SvgArc {
                    from: kurbo::Point::new(from.x, from.y),
                    to: kurbo::Point::new(to.x, to.y),
                    radii: Vec2::new(rx, ry),
                    x_rotation: x_axis_rotation.to_radians(),
                    large_arc,
                    sweep,
                });
                self.curves.push(arc.unwrap_or(Curve::Line(from, to)));
                self.move_to(to);
            }
        }
    }

    fn move_to(&mut self, point: Point) {
        self.position = point;
        self.last_bezier.clear();
    }

    fn line_to(&mut self, point: Point) {
        self.curves.push(Curve::Line(self.position, point));
        self.move_to(point);
    }

    fn bezier(&mut self, controls: Vec<Point>) {
        self.curves
            .push(Curve::Spline(Box::new(Spline::bezier(&controls))));
        self.position = controls[controls.len() - 1];
        self.last_bezier = controls;
    }

    /// A smooth curve mirrors the last control point of the one before, if that has its degree.
    fn reflected_control(&self, degree: usize) -> Point {
        if self.last_bezier.len() != degree + 1 {
            return self.position;
        }
        self.position * 2.0 - self.last_bezier[degree - 1]
    }

    fn end_subpath(&mut self, closure: Closure) {
        let curves = std::mem::take(&mut self.curves);
        self.subpaths.push(Contour { curves, closure });
    }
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
    if !is_usable {
        return None;
    }

    let arc = kurbo::Arc::from_svg_arc(given)?;
    let major = Point::at_angle(arc.x_rotation);
    Some(Curve::Arc {
        centre: Point::new(arc.center.x, arc.center.y),
        axes: [major * arc.radii.x, major.perpendicular() * arc.radii.y],
        start: arc.start_angle,
        sweep: arc.sweep_angle,
    })
}
