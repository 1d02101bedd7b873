//! What the tests of this kind share.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use crate::geometry::Point;
use crate::kinds::lattice_packing::model::{LatticePacking, LatticePackingSolution};
use crate::kinds::testing;
use crate::solver::StopReason;

pub fn solve(input: &Value) -> (LatticePackingSolution, StopReason) {
    testing::solve::<LatticePacking>(input)
}

pub fn solve_quickly(input: &Value) -> LatticePackingSolution {
    testing::solve_with::<LatticePacking>(input, json!({"effort": "quick"})).0
}

pub fn regular(corners: usize, radius: f64) -> Vec<Point> {
    (0..corners)
        .map(|corner| Point::at_angle(TAU * corner as f64 / corners as f64) * radius)
        .collect()
}
