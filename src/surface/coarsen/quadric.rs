//! Garland and Heckbert's error quadrics: "Surface Simplification Using Quadric Error Metrics", 1997.

use crate::geometry::Point3;

/// The sum of a point's squared distances from some weighted planes.
#[derive(Clone, Copy, Default)]
pub struct Quadric {
    /// The upper triangle of a symmetric 4 × 4 matrix, row after row.
    terms: [f64; 10],
    weight: f64,
}

impl Quadric {
    pub fn of_plane(normal: Point3, through: Point3, weight: f64) -> Self {
        let terms = products([normal.x, normal.y, normal.z, -normal.dot(through)]);
        Self {
            terms: terms.map(|term| term * weight),
            weight,
        }
    }

    pub fn add(&mut self, other: &Self) {
        for (term, more) in self.terms.iter_mut().zip(other.terms) {
            *term += more;
        }
        self.weight += other.weight;
    }

    pub fn is_within(&self, tolerance: f64, point: Point3) -> bool {
        const TIMES_IN_MATRIX: [f64; 10] = [1.0, 2.0, 2.0, 2.0, 1.0, 2.0, 2.0, 1.0, 2.0, 1.0];
        let products = products([point.x, point.y, point.z, 1.0]);
        let terms = (0..10).map(|at| TIMES_IN_MATRIX[at] * self.terms[at] * products[at]);
        terms.sum::<f64>() <= self.weight * tolerance * tolerance
    }
}

fn products([a, b, c, d]: [f64; 4]) -> [f64; 10] {
    [
        a * a,
        a * b,
        a * c,
        a * d,
        b * b,
        b * c,
        b * d,
        c * c,
        c * d,
        d * d,
    ]
}
