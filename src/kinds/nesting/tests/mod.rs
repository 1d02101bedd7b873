mod bounds;
mod layouts;
mod refusals;
mod sheets;
mod wrong_solutions;

use serde_json::{Value, json};

use super::Nesting;
use super::model::NestingSolution;
use crate::kinds::testing;

fn rectangle(width: f64, height: f64) -> Value {
    json!([[0, 0], [width, 0], [width, height], [0, height]])
}

fn sheet(width: u32, height: u32) -> Value {
    json!({"width": width, "height": height})
}

/// Upright, so that a test can say where it must lie.
fn upright(id: &str, shape: Value, quantity: usize) -> Value {
    json!({"id": id, "shape": shape, "quantity": quantity, "rotations_deg": [0]})
}

fn quick(input: &Value) -> NestingSolution {
    testing::solve_with::<Nesting>(input, json!({"effort": "quick"})).0
}

fn best(input: &Value) -> NestingSolution {
    testing::solve_with::<Nesting>(input, json!({"threads": 1})).0
}
