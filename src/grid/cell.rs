//! The shapes that tile the plane as a grid, and their measures.
//!
//! A cell is centred on the origin and has a horizontal bottom edge. Where a function takes a
//! `growth`, each side has moved out by that much, or in if it is negative.

use std::f64::consts::SQRT_2;

use crate::geometry::{Point, ring};

pub(super) const SQRT_3: f64 = 1.732_050_807_568_877_2;

/// The search shrinks cells by up to the precision, and they must keep most of their size.
const MAX_PRECISION_SHARE_OF_INRADIUS: f64 = 0.25;

/// A regular triangle, a rectangle or a regular hexagon.
#[derive(Clone, Copy, Debug)]
pub enum Cell {
    Triangle { side: f64 },
    Rectangle { width: f64, height: f64 },
    Hexagon { side: f64 },
}

/// The line through one side of a cell.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// Of length one, pointing out.
    pub normal: Point,
    /// From the cell's centre.
    pub distance: f64,
}

impl Side {
    /// How far `point` is on the cell's side of the line.
    pub fn depth_of(&self, point: Point) -> f64 {
        self.distance - self.normal.dot(point)
    }
}

impl Cell {
    /// The largest precision at which a grid of this cell can be searched.
    pub fn coarsest_precision(self) -> f64 {
        MAX_PRECISION_SHARE_OF_INRADIUS * self.inradius()
    }

    /// Counter-clockwise from the bottom right.
    pub fn corners(self, growth: f64) -> Vec<Point> {
        let inradius = self.inradius() + growth;
        match self {
            Self::Triangle { side } => {
                let half_side = side / 2.0 + SQRT_3 * growth;
                vec![
                    Point::new(half_side, -inradius),
                    Point::new(0.0, 2.0 * inradius),
                    Point::new(-half_side, -inradius),
                ]
            }
            Self::Rectangle { width, height } => {
                let (x, y) = (width / 2.0 + growth, height / 2.0 + growth);
                vec![
                    Point::new(x, -y),
                    Point::new(x, y),
                    Point::new(-x, y),
                    Point::new(-x, -y),
                ]
            }
            Self::Hexagon { side } => {
                let half_side = side / 2.0 + growth / SQRT_3;
                let right = [
                    Point::new(half_side, -inradius),
                    Point::new(2.0 * half_side, 0.0),
                    Point::new(half_side, inradius),
                ];
                let left = right.map(|corner| -corner);
                [right, left].concat()
            }
        }
    }

    /// Side `i` starts at corner `i`.
    pub fn sides(self, growth: f64) -> Vec<Side> {
        let mut sides = Vec::new();
        for edge in ring::edges(&self.corners(growth)) {
            let normal = -edge.left_normal();
            let distance = normal.dot(edge.from);
            sides.push(Side { normal, distance });
        }
        sides
    }

    pub fn area(self, growth: f64) -> f64 {
        ring::signed_area(&self.corners(growth))
    }

    pub fn inradius(self) -> f64 {
        match self {
            Self::Triangle { side } => side / SQRT_3 / 2.0,
            Self::Rectangle { width, height } => width.min(height) / 2.0,
            Self::Hexagon { side } => side * SQRT_3 / 2.0,
        }
    }

    pub fn circumradius(self) -> f64 {
        self.corners(0.0)[0].length()
    }

    pub fn diameter(self) -> f64 {
        let corners = self.corners(0.0);
        let distances = corners.iter().map(|corner| corner.distance(corners[0]));
        distances.fold(0.0, f64::max)
    }

    /// How far a corner moves when the sides move out by one.
    pub fn mitre_ratio(self) -> f64 {
        match self {
            Self::Triangle { .. } => 2.0,
            Self::Rectangle { .. } => SQRT_2,
            Self::Hexagon { .. } => 2.0 / SQRT_3,
        }
    }
}
