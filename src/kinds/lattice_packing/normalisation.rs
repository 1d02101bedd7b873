//! A linear map after which a convex hull is 1 long and 1 wide. Density does not change under a
//! linear map, and evenly spaced samples suit only such a round part.

use crate::geometry::{Bounds, Point, convex};

pub struct Normalisation {
    /// The direction of the hull's diameter, which becomes the x-axis.
    axis: Point,
    /// The hull's extent along `axis`. No length shrinks by more than this factor.
    pub length: f64,
    width: f64,
}

impl Normalisation {
    pub fn of(hull: &[Point]) -> Self {
        let axis = convex::diameter(hull).unit();
        let aligned = |&vertex: &Point| Point::new(axis.dot(vertex), axis.cross(vertex));
        let extent = Bounds::around(hull.iter().map(aligned));
        Self {
            axis,
            length: extent.width(),
            width: extent.height(),
        }
    }

    pub fn apply(&self, vector: Point) -> Point {
        Point::new(
            self.axis.dot(vector) / self.length,
            self.axis.cross(vector) / self.width,
        )
    }

    pub fn apply_inverse(&self, vector: Point) -> Point {
        self.axis * (vector.x * self.length) + self.axis.perpendicular() * (vector.y * self.width)
    }

    pub fn apply_to_area(&self, area: f64) -> f64 {
        area / (self.length * self.width)
    }
}
