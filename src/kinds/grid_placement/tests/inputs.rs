//! What the tests share.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use crate::geometry::testing::ragged_rings;
use crate::kinds::grid_placement::model::{GridPlacement, GridPlacementSolution};
use crate::kinds::testing::{self, polygon_json};
use crate::solver::StopReason;

pub fn solve(input: &Value) -> (GridPlacementSolution, StopReason) {
    testing::solve::<GridPlacement>(input)
}

pub fn solve_with(input: &Value, fields: Value) -> (GridPlacementSolution, StopReason) {
    testing::solve_with::<GridPlacement>(input, fields)
}

/// Each of the four shapes in turn; 1 is the unit square.
pub fn cell(index: usize) -> Value {
    match index % 4 {
        0 => json!({"shape": "triangle", "side": 2}),
        1 => json!({"shape": "square", "side": 1}),
        2 => json!({"shape": "rectangle", "width": 2, "height": 1}),
        _ => json!({"shape": "hexagon", "side": 1}),
    }
}

pub fn random_input(random: &mut Pcg64Mcg, index: usize) -> Value {
    let outline = polygon_json(&ragged_rings(random, 5.0));
    let mut now_and_then = |most: f64| {
        if random.random() {
            random.random_range(0.0..most)
        } else {
            0.0
        }
    };
    json!({"outline": outline, "cell": cell(index), "gap": now_and_then(0.4), "margin": now_and_then(0.6)})
}
