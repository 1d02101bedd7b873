//! Wrong inputs and wrong layouts.

use serde_json::{Value, json};

use super::inputs::{cell, solve};
use crate::geometry::Point;
use crate::geometry::testing::rectangle;
use crate::kinds::grid_placement::model::{GridPlacement, GridPlacementSolution};
use crate::kinds::testing::{instance, polygon_json, refusal};
use crate::solver::Solver;

#[test]
fn wrong_inputs_name_their_field() {
    for (field, value, pointer) in [
        (
            "cell",
            json!({"shape": "square", "side": 0}),
            "/input/cell/side",
        ),
        (
            "cell",
            json!({"shape": "square", "width": 1}),
            "/input/cell/width",
        ),
        (
            "cell",
            json!({"shape": "rectangle", "width": 1}),
            "/input/cell/height",
        ),
        (
            "cell",
            json!({"shape": "octagon", "side": 1}),
            "/input/cell/shape",
        ),
        ("cell", json!(["square", 1]), "/input/cell"),
        (
            "cell",
            json!({"shape": "square", "side": 1e-4}),
            "/input/cell",
        ),
        ("margin", json!(-1), "/input/margin"),
        ("rotations_deg", json!([]), "/input/rotations_deg"),
        ("min_patch_cells", json!(1.5), "/input/min_patch_cells"),
        (
            "outline",
            json!([[0, 0], [1e9, 0], [0, 1e-4]]),
            "/input/cell",
        ),
    ] {
        let mut input = json!({"outline": rectangle(Point::ORIGIN, 9.0, 9.0), "cell": cell(1)});
        input[field] = value;
        assert_eq!(refusal::<GridPlacement>(&input).pointer, pointer, "{input}");
    }
}

#[test]
fn the_verifier_turns_down_wrong_layouts() {
    let outer = rectangle(Point::ORIGIN, 4.0, 3.0);
    let input = json!({"outline": outer, "cell": cell(1), "rotations_deg": [0]});
    let (good, _) = solve(&input);
    let assert_fault = |input: &Value, solution: &GridPlacementSolution, expected: &str| {
        let fault = instance::<GridPlacement>(input)
            .verify(solution, &|| false)
            .unwrap_err()
            .to_string();
        assert!(
            fault.contains(expected),
            "wanted `{expected}`, got `{fault}`"
        );
    };

    type Spoil = fn(&mut GridPlacementSolution);
    let spoilers: [(Spoil, &str); 9] = [
        (|wrong| wrong.count += 1, "count is"),
        (|wrong| wrong.upper_bound -= 1, "upper_bound"),
        (|wrong| wrong.coverage = f64::NAN, "coverage"),
        (|wrong| wrong.grids.push(wrong.grids[0]), "grids are used"),
        (|wrong| wrong.grids[0].rotation_deg = 45.0, "not allowed"),
        (
            |wrong| wrong.patches[0].cells[0][0].x += 1e-3,
            "off its grid",
        ),
        (
            |wrong| wrong.patches[0].cells[1] = wrong.patches[0].cells[0].clone(),
            "two cells",
        ),
        (
            |wrong| drop(wrong.patches[0].cells.drain(4..8)),
            "not joined",
        ),
        (|wrong| wrong.patches[0].grid = 1, "names no grid"),
    ];
    for (spoil, expected) in spoilers {
        let mut wrong = good.clone();
        spoil(&mut wrong);
        assert_fault(&input, &wrong, expected);
    }

    // The same layout against other requests. Outlines keep their area, so the coverage holds.
    let with_pinhole = polygon_json(&[
        rectangle(Point::ORIGIN, 4.0, 3.0025),
        rectangle(Point::new(1.4, 1.4), 0.1, 0.1),
    ]);
    for (field, value, expected) in [
        ("margin", json!(0.01), "margin"),
        ("min_patch_cells", json!(13), "too small"),
        ("gap", json!(0.01), "off its grid"),
        (
            "outline",
            json!(rectangle(Point::new(1e-4, 0.0), 4.0, 3.0)),
            "leaves the outline by 0.0001",
        ),
        (
            "outline",
            json!(rectangle(Point::new(9.0, 0.0), 4.0, 3.0)),
            "leaves the outline by 9",
        ),
        ("outline", with_pinhole, "leaves the outline"),
    ] {
        let mut other = input.clone();
        other[field] = value;
        assert_fault(&other, &good, expected);
    }
}
