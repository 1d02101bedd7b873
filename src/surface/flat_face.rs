//! One face in the plane, and points of it that can be carried to any other map.

use std::ops::{Add, Mul};

use super::edges::Side;
use crate::geometry::{Point, Segment, ring};

#[derive(Clone, Copy, Debug)]
pub struct FlatFace {
    /// An index into the mesh's faces.
    pub face: usize,
    /// In the face's order.
    pub corners: [Point; 3],
}

/// A point of a face, by its barycentric coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Weights(pub [f64; 3]);

/// The point of a face that is nearest to another, and how far that is.
pub struct Nearest {
    pub distance: f64,
    pub weights: Weights,
}

impl Weights {
    pub const CENTROID: Self = Self([1.0 / 3.0; 3]);
    pub const CORNERS: [Self; 3] = [
        Self([1.0, 0.0, 0.0]),
        Self([0.0, 1.0, 0.0]),
        Self([0.0, 0.0, 1.0]),
    ];

    pub fn lerp(self, other: Self, share: f64) -> Self {
        Self([0, 1, 2].map(|at| self.0[at] + share * (other.0[at] - self.0[at])))
    }

    /// A point on a side is on the faces to both sides of it, whatever the rounding.
    pub fn is_on_face(self) -> bool {
        const ROUNDING: f64 = 1e-9;
        self.0.iter().all(|&weight| weight >= -ROUNDING)
    }

    /// Where the point is, if the face's corners are at `corners`, in the plane or in space.
    pub fn among<P>(self, [a, b, c]: [P; 3]) -> P
    where
        P: Add<Output = P> + Mul<f64, Output = P>,
    {
        a * self.0[0] + b * self.0[1] + c * self.0[2]
    }
}

impl FlatFace {
    /// Negative if the face is turned over.
    pub fn area(&self) -> f64 {
        let [a, b, c] = self.corners;
        (b - a).cross(c - a) / 2.0
    }

    pub fn segment(&self, side: Side) -> Segment {
        let [from, to] = side.ends(&self.corners);
        Segment::new(from, to)
    }

    pub fn weights_of(&self, point: Point) -> Weights {
        let [a, b, c] = self.corners;
        let doubled_area = 2.0 * self.area();
        let second = (point - a).cross(c - a) / doubled_area;
        let third = (b - a).cross(point - a) / doubled_area;
        Weights([1.0 - second - third, second, third])
    }

    pub fn nearest_to(&self, point: Point) -> Nearest {
        let weights = self.weights_of(point);
        if weights.is_on_face() {
            return Nearest {
                distance: 0.0,
                weights,
            };
        }
        let on_sides = ring::edges(&self.corners).map(|side| side.nearest_to(point));
        let nearest = on_sides.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)));
        let nearest = nearest.expect("a face has sides");
        Nearest {
            distance: nearest.distance(point),
            weights: self.weights_of(nearest),
        }
    }

    /// For each corner, the gradient of its weight.
    pub fn gradients(&self) -> [Point; 3] {
        let [a, b, c] = self.corners;
        let doubled_area = 2.0 * self.area();
        [c - b, a - c, b - a].map(|opposite| opposite.perpendicular() / doubled_area)
    }
}
