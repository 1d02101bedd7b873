mod drawings;
mod known_answers;
mod refusals;

use serde_json::{Value, json};

use super::SkinDesign;
use super::model::SkinDesignSolution;
use crate::geometry::Mesh;
use crate::kinds::testing;
use crate::surface::testing::stated;

/// `more` holds the input's other fields.
fn covered(mesh: &Mesh, shape: &str, side: f64, mut more: Value) -> Value {
    more["surface"] = stated(mesh);
    more["cell"] = json!({"shape": shape, "side": side});
    more
}

/// The first skin, verified.
fn quickly(input: &Value) -> SkinDesignSolution {
    testing::solve_with::<SkinDesign>(input, json!({"effort": "quick"})).0
}
