//! An edge of a Voronoi diagram of segments and points, as a family of discs by a share from 0 to 1.

use crate::geometry::disc::Disc;
use crate::geometry::{Point, Segment};

const BISECTIONS: usize = 48;

/// What a cell is nearest to.
#[derive(Clone, Copy)]
pub enum Site {
    Vertex(Point),
    Edge(Segment),
}

impl Site {
    /// The nearest point to one in the site's cell.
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
pub struct Bone {
    pub ends: [Disc; 2],
    /// From the chord's middle to the bone's.
    pub bulge: Point,
    /// A vertex that all its discs touch.
    focus: Option<Point>,
}

impl Bone {
    pub fn new(ends: [Disc; 2], sites: [Site; 2], is_curved: bool) -> Self {
        let (focus, directrix) = match sites {
            [Site::Vertex(focus), Site::Edge(edge)] | [Site::Edge(edge), Site::Vertex(focus)] => {
                (Some(focus), Some(edge))
            }
            [Site::Vertex(focus), _] => (Some(focus), None),
            _ => (None, None),
        };
        let bulge = focus.zip(directrix).filter(|_| is_curved).map_or(
            Point::ORIGIN,
            |(focus, directrix)| {
                let normal = directrix.left_normal();
                let span = normal.cross(ends[1].centre - ends[0].centre);
                normal * (-span * span / (8.0 * normal.dot(focus - directrix.from)))
            },
        );
        Self {
            ends,
            bulge: if bulge.length().is_finite() {
                bulge
            } else {
                Point::ORIGIN
            },
            focus,
        }
    }

    pub fn at(&self, share: f64) -> Disc {
        let [first, last] = self.ends;
        let centre =
            first.centre.lerp(last.centre, share) + self.bulge * (4.0 * share * (1.0 - share));
        Disc {
            centre,
            radius: self
                .focus
                .map_or(self.chord_radius(share), |focus| focus.distance(centre)),
        }
    }

    /// Never below the radius.
    pub fn chord_radius(&self, share: f64) -> f64 {
        self.ends[0].radius + (self.ends[1].radius - self.ends[0].radius) * share
    }

    /// The share of the smallest disc.
    pub fn narrowest(&self) -> f64 {
        let is_straight = self.bulge == Point::ORIGIN;
        Quadratic::through(|share| {
            if is_straight {
                self.at(share).radius.powi(2)
            } else {
                self.at(share).radius
            }
        })
        .lowest()
    }

    /// The last share from `from` toward `to` whose disc is wanted; that at `from` must be.
    pub fn last_where(&self, from: f64, to: f64, is_wanted: impl Fn(Disc) -> bool) -> f64 {
        let halve = |(wanted, unwanted): (f64, f64), _| match wanted.midpoint(unwanted) {
            middle if is_wanted(self.at(middle)) => (middle, unwanted),
            middle => (wanted, middle),
        };
        (0..BISECTIONS).fold((from, to), halve).0
    }
}

/// `constant + slope · share + curvature · share²`, for shares from 0 to 1.
pub struct Quadratic {
    constant: f64,
    slope: f64,
    curvature: f64,
}

impl Quadratic {
    pub fn through(value: impl Fn(f64) -> f64) -> Self {
        let [first, middle, last] = [0.0, 0.5, 1.0].map(value);
        let curvature = 2.0 * (first + last) - 4.0 * middle;
        Self {
            constant: first,
            slope: last - first - curvature,
            curvature,
        }
    }

    pub fn at(&self, share: f64) -> f64 {
        self.constant + share * (self.slope + share * self.curvature)
    }

    /// The share of the least value.
    pub fn lowest(&self) -> f64 {
        match self.curvature > 0.0 {
            true => (-self.slope / (2.0 * self.curvature)).clamp(0.0, 1.0),
            false => f64::from(self.at(1.0) < self.constant),
        }
    }

    /// The ranges of shares in which it is at most zero.
    pub fn at_most_zero(&self) -> impl Iterator<Item = [f64; 2]> {
        let root = (self.slope * self.slope - 4.0 * self.curvature * self.constant)
            .max(0.0)
            .sqrt();
        // The form that does not cancel.
        let half_sum = -(self.slope + root.copysign(self.slope)) / 2.0;
        let within = |share: f64| if share > 0.0 { share.min(1.0) } else { 0.0 };
        let [first, second] = [half_sum / self.curvature, self.constant / half_sum].map(within);
        let (low, high) = (first.min(second), first.max(second));
        [[0.0, low], [low, high], [high, 1.0]]
            .into_iter()
            .filter(|[from, to]| self.at(from.midpoint(*to)) <= 0.0)
    }
}
