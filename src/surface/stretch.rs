//! How a map changes the lengths on one face.
//!
//! The Jacobian is the sum of a part that keeps angles and a part that reverses them. Each is one
//! complex number, held as a point, and the singular values are the sum and the difference of
//! their sizes. So no decomposition is needed.

use super::flat_face::{FlatFace, Weights};
use crate::geometry::Point;

/// A face of a chart, as a linear finite element.
#[derive(Clone, Copy)]
pub struct Element {
    /// An index into the mesh's faces.
    pub face: usize,
    /// Indices into the chart's points.
    pub vertices: [usize; 3],
    /// On the surface.
    pub area: f64,
    gradients: [Point; 3],
}

/// A point of the surface, which moves with the vertices of a chart.
#[derive(Clone, Copy)]
pub struct ChartPoint {
    pub vertices: [usize; 3],
    pub weights: Weights,
}

impl ChartPoint {
    pub fn at(&self, points: &[Point]) -> Point {
        self.weights
            .among(self.vertices.map(|vertex| points[vertex]))
    }

    /// Shares a gradient at the point among its vertices.
    pub fn add_to(&self, gradients: &mut [Point], gradient: Point) {
        for (vertex, weight) in self.vertices.into_iter().zip(self.weights.0) {
            gradients[vertex] = gradients[vertex] + gradient * weight;
        }
    }
}

pub struct Stretch {
    conformal: Point,
    anticonformal: Point,
    /// The greater singular value.
    most: f64,
    /// The other, which is negative if the face is turned over.
    least: f64,
}

impl Stretch {
    /// The greatest relative change of a length.
    pub fn strain(&self) -> f64 {
        (self.most - 1.0).max(1.0 - self.least)
    }

    /// The flat area divided by that on the surface.
    pub fn area_ratio(&self) -> f64 {
        self.most * self.least
    }
}

impl Element {
    pub fn new(true_shape: FlatFace, vertices: [usize; 3]) -> Self {
        Self {
            face: true_shape.face,
            vertices,
            area: true_shape.area(),
            gradients: true_shape.gradients(),
        }
    }

    pub fn point(&self, weights: Weights) -> ChartPoint {
        ChartPoint {
            vertices: self.vertices,
            weights,
        }
    }

    /// Its entry of the cotangent Laplacian, for two of its corners.
    pub(super) fn stiffness(&self, first: usize, second: usize) -> f64 {
        self.area * self.gradients[first].dot(self.gradients[second])
    }

    pub fn stretch(&self, points: &[Point]) -> Stretch {
        let [a, b, c] = self.vertices.map(|vertex| points[vertex]);
        let [_, toward_b, toward_c] = self.gradients;
        let along_x = (b - a) * toward_b.x + (c - a) * toward_c.x;
        let along_y = (b - a) * toward_b.y + (c - a) * toward_c.y;

        let conformal = (along_x - along_y.perpendicular()) / 2.0;
        let anticonformal = (along_x + along_y.perpendicular()) / 2.0;
        let (mean, spread) = (conformal.length(), anticonformal.length());
        Stretch {
            conformal,
            anticonformal,
            most: mean + spread,
            least: mean - spread,
        }
    }

    /// Returns the area times the squares by which the singular values are more than `limit` from
    /// one, and adds its gradient. It also adds `pressure` times the gradient of the flat area.
    pub fn add_strain_energy(
        &self,
        stretch: &Stretch,
        limit: f64,
        pressure: f64,
        gradients: &mut [Point],
    ) -> f64 {
        let excess = |value: f64| value - value.clamp(1.0 - limit, 1.0 + limit);
        let (of_most, of_least) = (excess(stretch.most), excess(stretch.least));
        if of_most == 0.0 && of_least == 0.0 && pressure == 0.0 {
            return 0.0;
        }

        // The area is the difference of the two parts' squares.
        let mean = (stretch.most + stretch.least) / 2.0;
        let spread = (stretch.most - stretch.least) / 2.0;
        let per_size = |slope: f64, size: f64| if size > 0.0 { slope / size } else { 0.0 };
        let by_conformal = stretch.conformal * (per_size(of_most + of_least, mean) + pressure);
        let by_anticonformal =
            stretch.anticonformal * (per_size(of_most - of_least, spread) - pressure);

        let by_x = (by_conformal + by_anticonformal) * self.area;
        let by_y = (by_conformal - by_anticonformal).perpendicular() * self.area;
        for (vertex, gradient) in self.vertices.into_iter().zip(self.gradients) {
            gradients[vertex] = gradients[vertex] + by_x * gradient.x + by_y * gradient.y;
        }
        self.area * (of_most * of_most + of_least * of_least)
    }
}
