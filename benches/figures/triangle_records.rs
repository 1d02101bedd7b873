//! How many of the best known packings of equal triangles in a square are matched.
//!
//! The sides are from Erich Friedman's Packing Center, in 2026, with their last digit rounded up.

use std::f64::consts::SQRT_2;

use serde_json::json;

use crate::common::{median_result, table_head};

/// Each list of sides starts with the square for this many triangles.
const FEWEST: usize = 11;
const FOR_EQUILATERAL: [f64; 40] = [
    2.491, 2.559, 2.596, 2.727, 2.8299, 2.9001, 2.983, 3.052, 3.1293, 3.2306, 3.31103, 3.3758,
    3.4312, 3.46781, 3.538, 3.576, 3.6727, 3.75708, 3.81712, 3.8662, 3.93108, 3.97881, 4.05165,
    4.09089, 4.14124, 4.20792, 4.26873, 4.32009, 4.36793, 4.41058, 4.46432, 4.51173, 4.55034,
    4.60024, 4.67746, 4.72961, 4.78205, 4.82633, 4.87133, 4.92192,
];
const FOR_RIGHT: [f64; 40] = [
    2.415, 2.61006, 2.689, 2.76247, 2.82715, 2.829, 2.971, 3.0, 3.19002, 3.26734, 3.341, 3.393,
    3.46364, 3.51128, 3.62133, 3.70637, 3.77961, 3.82666, 3.89518, 3.91422, 3.99813, 4.0, 4.11316,
    4.18135, 4.24249, 4.24265, 4.32843, 4.39754, 4.48599, 4.53525, 4.6197, 4.68199, 4.73138,
    4.76777, 4.82843, 4.88119, 4.92728, 4.94975, 4.98297, 5.0,
];

pub fn matched() {
    table_head(&["Triangles", "Records matched", "Counts missed"]);
    for (name, sides, squares) in [
        ("Equilateral", [1.0, 1.0, 1.0], FOR_EQUILATERAL),
        ("Right isosceles", [1.0, 1.0, SQRT_2], FOR_RIGHT),
    ] {
        let mut missed = Vec::new();
        for (quantity, square) in (FEWEST..).zip(squares) {
            let input = json!({
                "sheet": {"width": square, "height": square},
                "triangles": [{"id": "unit", "sides": sides, "quantity": quantity}],
            });
            let result = median_result(1, &json!({"kind": "triangle_packing", "input": input}));
            if result["solution"]["verdict"] != "all_placed" {
                missed.push(quantity.to_string());
            }
        }

        let (all, matched) = (squares.len(), squares.len() - missed.len());
        println!("| {name} | {matched} of {all} | {} |", missed.join(", "));
    }
}
