//! Measures the parts on a sheet: their area, and how far they reach.

use super::problem::{Pattern, PlacedPart, Problem};
use crate::geometry::{Point, convex};

pub struct Ruler {
    /// For each item.
    pub(super) areas: Vec<f64>,
    pub(super) hulls: Vec<Vec<Point>>,
    /// For each stock.
    left_ends: Vec<f64>,
    margin: f64,
}

impl Ruler {
    pub fn new(problem: &Problem) -> Self {
        let polygons = || problem.items.iter().map(|item| &item.polygon);
        let containers = problem.stock.iter().map(|own| &own.container);
        Self {
            areas: polygons().map(|polygon| polygon.area()).collect(),
            hulls: polygons()
                .map(|polygon| convex::hull_of_simple_ring(&polygon.outer))
                .collect(),
            left_ends: containers.map(|own| own.bounds().min.x).collect(),
            margin: problem.margin,
        }
    }

    /// One sheet with these parts.
    pub fn pattern(&self, stock: usize, parts: Vec<PlacedPart>) -> Pattern {
        let right_end = self.right_end_of(&parts) + self.margin;
        Pattern {
            stock,
            copies: 1,
            area: parts.iter().map(|part| self.areas[part.item]).sum(),
            used_width: (right_end - self.left_ends[stock]).max(0.0),
            parts: parts.into(),
        }
    }

    /// The greatest x of any of the parts.
    pub fn right_end_of(&self, parts: &[PlacedPart]) -> f64 {
        let right_end = |part: &PlacedPart| {
            let mut along_x = part.pose.rotation().apply_inverse(Point::new(1.0, 0.0));
            if part.is_mirrored {
                along_x.x = -along_x.x;
            }
            part.pose.x + convex::support(&self.hulls[part.item], along_x)
        };
        parts.iter().map(right_end).fold(f64::MIN, f64::max)
    }
}
