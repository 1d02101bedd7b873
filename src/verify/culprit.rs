//! Describes a fault of place: the items, and the distance by which they miss their rule. Nothing
//! here decides whether there is a fault.
//!
//! Take a point's depth in one shape, which is negative outside, plus its depth in another. If the
//! shapes are apart, the greatest such sum is minus their distance. If they overlap, one must move
//! at least that far to come free.

use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{InteriorPoint, Line};

use super::ideal_grid::centre_of;
use super::motion::Motion;
use super::region::Region;
use crate::geometry::{Bounds, Point, Polygon};
use crate::solver::Fault;

/// An item of a layout, where it lies.
pub struct Culprit {
    pointer: String,
    /// As in "the cell at (1, 2)".
    name: String,
    region: Region,
    bounds: Bounds,
    interior_point: Option<Point>,
}

impl Culprit {
    pub fn new(pointer: String, name: String, polygon: &Polygon, motion: Motion) -> Self {
        let placed = polygon.map(|vertex| motion.apply(vertex));
        let interior_point = geo::Polygon::from(&placed).interior_point();
        Self {
            pointer,
            name,
            bounds: Bounds::around(placed.outer.iter().copied()),
            interior_point: interior_point.map(|point| point.0.into()),
            region: Region::new(&[placed]),
        }
    }

    /// For two items that do not keep the `gap`.
    pub fn clash_with(self, other: Self, gap: f64) -> Fault {
        let depth = self.deepest(&other.region, gap, |point| other.region.depth_of(point));
        let mut detail = format!("{} and {} ", self.name, other.name);
        detail += &if depth > 0.0 {
            format!("overlap by {}", rounded(depth))
        } else {
            format!("are {} apart", rounded(-depth))
        };
        if gap > 0.0 {
            detail += &format!(
                ", and so break the gap of {gap} by {}",
                rounded(gap + depth)
            );
        }
        Fault {
            other_pointer: Some(other.pointer),
            ..Fault::at(self.pointer, detail).by(gap + depth)
        }
    }

    /// For an item that does not keep the `margin` in `container`, which is called `noun`.
    pub fn escape_from(self, container: &Region, noun: &str, margin: f64) -> Fault {
        let depth = self.deepest(container, margin, |point| -container.depth_of(point));
        let mut detail = if depth > 0.0 {
            format!("{} leaves the {noun} by {}", self.name, rounded(depth))
        } else {
            format!(
                "{} is {} from the {noun}'s boundary",
                self.name,
                rounded(-depth)
            )
        };
        if margin > 0.0 {
            detail += &format!(
                ", and so breaks the margin of {margin} by {}",
                rounded(margin + depth)
            );
        }
        Fault::at(self.pointer, detail).by(margin + depth)
    }

    /// The greatest sum of the two depths that is found. `depth_in_other` is of a shape that has the
    /// boundary of `other`, and that comes within `reach`.
    fn deepest(&self, other: &Region, reach: f64, depth_in_other: impl Fn(Point) -> f64) -> f64 {
        let near = self.bounds.grown(reach);
        let mut points = Vec::from_iter(self.interior_point);
        for (own, crossed) in [(&self.region, other), (other, &self.region)] {
            for edge in own.edges_meeting(near) {
                points.extend(ends_and_middles(edge, crossed));
            }
        }

        // Where edges coincide, the overlap is deepest in its middle.
        let lesser_depth = |&point: &Point| self.region.depth_of(point).min(depth_in_other(point));
        let on_overlap = |point: &Point| lesser_depth(point) >= -ROUNDING * near.diagonal();
        let round_overlap: Vec<Point> = points.iter().copied().filter(on_overlap).collect();
        if !round_overlap.is_empty() {
            points.push(centre_of(&round_overlap));
        }

        let sum = |point: Point| self.region.depth_of(point) + depth_in_other(point);
        points.into_iter().map(sum).fold(-reach, f64::max)
    }
}

/// As a share of an item's size. A point on an edge may seem this far outside.
const ROUNDING: f64 = 1e-9;

/// Of the pieces into which the boundary of `crossed` cuts `edge`.
fn ends_and_middles(edge: &Line, crossed: &Region) -> Vec<Point> {
    let ends = [edge.start, edge.end].map(Point::from);
    let mut cuts = ends.to_vec();
    for other in crossed.edges_meeting(Bounds::around(ends)) {
        if let Some(LineIntersection::SinglePoint { intersection, .. }) =
            line_intersection(*edge, *other)
        {
            cuts.push(intersection.into());
        }
    }
    cuts.sort_by(|a, b| a.distance(ends[0]).total_cmp(&b.distance(ends[0])));

    let middles = cuts.windows(2).map(|pair| pair[0].lerp(pair[1], 0.5));
    middles.chain(cuts.iter().copied()).collect()
}

/// To the digits that a message needs.
pub fn rounded(length: f64) -> f64 {
    // Adding zero turns -0 into 0.
    format!("{length:.5e}").parse().unwrap_or(length) + 0.0
}

pub fn rounded_point(point: Point) -> Point {
    Point::new(rounded(point.x), rounded(point.y))
}
