//! An edge of a medial axis, or of any Voronoi diagram of segments and points, as a family of empty
//! discs by a share from 0 to 1. Rocha et al. call it a bone of the skeleton.

use super::quadratic::Quadratic;
use crate::geometry::disc::Disc;
use crate::geometry::{Point, Segment};

/// This many halvings find a share to nearly the last bit of an `f64`.
const BISECTIONS: usize = 48;

/// The feature of the boundary that a Voronoi cell is nearest to.
#[derive(Clone, Copy)]
pub enum Site {
    Vertex(Point),
    Edge(Segment),
}

impl Site {
    /// The site's nearest point to `point`.
    pub fn foot_of(&self, point: Point) -> Point {
        match self {
            Self::Vertex(vertex) => *vertex,
            Self::Edge(edge) => edge.nearest_to(point),
        }
    }
}

/// A straight line, or a parabola between a vertex and an edge. On either, the radius is convex in
/// the share, and a point's power is quadratic.
#[derive(Clone, Copy)]
pub struct AxisEdge {
    pub ends: [Disc; 2],
    /// From the chord's middle to the curve's. It is zero on a straight edge.
    pub bulge: Point,
    /// A vertex that all its discs touch.
    focus: Option<Point>,
}

impl AxisEdge {
    /// The edge between the cells of two `sites`.
    pub fn new(ends: [Disc; 2], sites: [Site; 2], is_curved: bool) -> Self {
        let (focus, directrix) = match sites {
            [Site::Vertex(focus), Site::Edge(edge)] | [Site::Edge(edge), Site::Vertex(focus)] => {
                (Some(focus), Some(edge))
            }
            [Site::Vertex(focus), _] => (Some(focus), None),
            _ => (None, None),
        };
        let bulge = match (focus, directrix) {
            (Some(focus), Some(directrix)) if is_curved => parabola_bulge(ends, focus, directrix),
            _ => Point::ORIGIN,
        };
        Self { ends, bulge, focus }
    }

    pub fn disc_at(&self, share: f64) -> Disc {
        let [first, last] = self.ends;
        let on_chord = first.centre.lerp(last.centre, share);
        let centre = on_chord + self.bulge * (4.0 * share * (1.0 - share));
        let radius = match self.focus {
            Some(focus) => focus.distance(centre),
            None => self.interpolated_radius(share),
        };
        Disc { centre, radius }
    }

    /// Linear between the ends, and so never below the true radius.
    pub fn interpolated_radius(&self, share: f64) -> f64 {
        self.ends[0].radius + (self.ends[1].radius - self.ends[0].radius) * share
    }

    /// The share of the smallest disc.
    pub fn narrowest(&self) -> f64 {
        // The radius is quadratic along a parabola, and its square along a line.
        let is_straight = self.bulge == Point::ORIGIN;
        let size = Quadratic::through(|share| {
            let radius = self.disc_at(share).radius;
            if is_straight { radius.powi(2) } else { radius }
        });
        size.argmin()
    }

    /// The last share from `from` toward `to` whose disc is wanted; that at `from` must be.
    pub fn last_where(&self, from: f64, to: f64, is_wanted: impl Fn(Disc) -> bool) -> f64 {
        let (mut wanted, mut unwanted) = (from, to);
        for _ in 0..BISECTIONS {
            let middle = wanted.midpoint(unwanted);
            if is_wanted(self.disc_at(middle)) {
                wanted = middle;
            } else {
                unwanted = middle;
            }
        }
        wanted
    }
}

/// The bulge of the parabola between `ends`, or zero if the focus lies on the directrix.
fn parabola_bulge(ends: [Disc; 2], focus: Point, directrix: Segment) -> Point {
    let normal = directrix.left_normal();
    let span = normal.cross(ends[1].centre - ends[0].centre);
    let focal_height = normal.dot(focus - directrix.from);

    let bulge = normal * (-span * span / (8.0 * focal_height));
    if bulge.length().is_finite() {
        bulge
    } else {
        Point::ORIGIN
    }
}
