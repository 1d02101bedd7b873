//! Orders on several sheets and on stock. Each solution has passed the verifier on its way out.

use rand::RngExt;
use serde_json::{Value, json};

use super::{best, quick, rectangle, sheet, upright};
use crate::geometry::testing::{ragged_rings, seeded, star};
use crate::kinds::nesting::Nesting;
use crate::kinds::nesting::model::NestingSolution;
use crate::kinds::testing::{self, polygon_json};
use crate::solver::PackingVerdict;

fn stock_used(solution: &NestingSolution) -> Vec<&str> {
    let mut ids: Vec<&str> = solution
        .layouts
        .iter()
        .filter_map(|own| own.stock.as_deref())
        .collect();
    ids.sort_unstable();
    ids
}

/// Full-height bars, so that a sheet is a bin and its width is all that counts.
fn bars(widths: &[u32]) -> Value {
    let bar = |(number, &width): (usize, &u32)| {
        upright(&number.to_string(), rectangle(width.into(), 10.0), 1)
    };
    widths.iter().enumerate().map(bar).collect()
}

#[test]
fn parts_change_sheets_where_filling_them_in_turn_takes_one_more() {
    // The largest first gives 44 + 44, 32 + 32 + 22 and 22. Each sheet can hold 44 + 32 + 22.
    let input = json!({"sheet": sheet(100, 10), "parts": bars(&[44, 44, 32, 32, 22, 22])});
    assert_eq!((quick(&input).sheets, best(&input).sheets), (3, 2));
}

#[test]
fn the_narrowest_parts_end_up_on_the_last_sheet() {
    let input = json!({"sheet": sheet(100, 10), "parts": bars(&[60, 45, 35, 19])});
    let width = |solution: NestingSolution| solution.layouts[1].used_width.round();
    assert_eq!((width(quick(&input)), width(best(&input))), (64.0, 60.0));
}

#[test]
fn a_large_quantity_is_a_few_patterns_with_their_counts() {
    let mut random = seeded(1);
    let part = |number: u32| json!({"id": number.to_string(), "shape": star(&mut random, 6, 8.0, 14.0), "quantity": 600});
    let input =
        json!({"sheet": sheet(100, 70), "gap": 1, "parts": (0..4).map(part).collect::<Vec<_>>()});
    let solution = quick(&input);
    assert_eq!(solution.verdict, PackingVerdict::AllPlaced);
    assert!(
        solution.sheets > 100 && solution.patterns.len() < 15,
        "{:?}",
        solution.patterns
    );
    assert!(solution.patterns[0].count > solution.sheets / 4);
}

#[test]
fn the_cheapest_mix_is_found_where_the_best_price_for_the_area_is_not() {
    let stock = json!([
        {"id": "large", "sheet": sheet(100, 50), "cost": 90},
        {"id": "small", "sheet": sheet(40, 30), "cost": 30},
        {"id": "remnant", "sheet": [[0, 0], [40, 0], [40, 10], [20, 10], [20, 30], [0, 30]], "quantity": 1, "cost": 1},
    ]);
    for (tiles, cost, used) in [
        (8, 1.0, &["remnant"][..]),
        (30, 61.0, &["remnant", "small", "small"]),
        (50, 90.0, &["large"]),
        (69, 121.0, &["large", "remnant", "small"]),
    ] {
        let solution = quick(
            &json!({"stock": stock, "parts": [upright("tile", rectangle(10.0, 10.0), tiles)]}),
        );
        assert_eq!(
            (solution.cost, solution.lower_bound),
            (Some(cost), cost),
            "{tiles}"
        );
        assert_eq!(stock_used(&solution), used);
    }
}

#[test]
fn small_parts_join_a_large_one_on_the_dear_sheet_that_it_needs() {
    let stock = json!([{"id": "dear", "sheet": sheet(100, 20), "cost": 50}, {"id": "cheap", "sheet": sheet(30, 30), "cost": 1}]);
    let parts = json!([
        upright("beam", rectangle(100.0, 10.0), 1),
        upright("tile", rectangle(10.0, 10.0), 10)
    ]);
    assert_eq!(
        stock_used(&quick(&json!({"stock": stock, "parts": parts}))),
        ["dear"]
    );
}

#[test]
fn a_search_trades_a_sheet_for_a_cheaper_one() {
    let stock = json!([
        {"id": "long", "sheet": sheet(100, 10), "cost": 10},
        {"id": "short", "sheet": sheet(30, 10), "cost": 4},
    ]);
    let input = json!({"stock": stock, "parts": bars(&[44, 44, 32, 32, 22, 22, 28])});
    assert!(quick(&input).cost > Some(24.0));
    assert_eq!(best(&input).cost, Some(24.0));
}

#[test]
fn too_little_stock_takes_the_most_area_and_says_what_is_left() {
    let stock = json!([{"id": "only", "sheet": sheet(100, 10), "quantity": 1}]);
    let solution = best(&json!({"stock": stock, "parts": bars(&[60, 50, 49])}));
    assert_eq!(
        (solution.verdict, solution.cost),
        (PackingVerdict::Impossible, Some(1000.0))
    );
    assert_eq!(
        Vec::from_iter(solution.unplaced.iter().map(|left| &*left.id)),
        ["0"]
    );
    assert!(solution.reason.unwrap().contains("more than the stock has"));
}

#[test]
fn a_sheet_has_its_cut_and_leaves_an_offcut_that_the_next_job_takes() {
    let remnant = "POLYGON ((0 0, 100 0, 100 40, 0 40, 0 0), (70 10, 80 10, 80 20, 70 20, 70 10))";
    let frame = "POLYGON ((0 0, 30 0, 30 30, 0 30, 0 0), (5 5, 10 5, 10 10, 5 10, 5 5))";
    let order = |sheet: Value| json!({"sheet": sheet, "gap": 3, "margin": 1, "parts": [upright("frame", frame.into(), 1)]});
    let solution = quick(&order(remnant.into()));
    assert_eq!(
        (solution.layouts[0].cut_length, solution.layouts[0].pierces),
        (140.0, 2)
    );

    // The cut keeps the gap from the frame, which ends at 31. The flaw stays in the offcut.
    let next = quick(&order(json!(solution.offcut)));
    assert!((next.utilization - 875.0 / (66.0 * 40.0 - 100.0)).abs() < 1e-3);
    assert!((next.placements[0].x - 35.0).abs() < 0.01);
    assert!(quick(&order(sheet(33, 40))).offcut.is_none());
}

#[test]
fn random_orders_on_random_stock_are_placed_validly() {
    let mut random = seeded(2);
    for round in 0..10 {
        let mut parts = Vec::new();
        for number in 0..4 {
            let radius = random.random_range(6.0..20.0);
            parts.push(json!({
                "id": number.to_string(),
                "shape": polygon_json(&ragged_rings(&mut random, radius)),
                "quantity": random.random_range(1..[6, 150][round % 2]),
                "rotations_deg": if number % 2 == 0 { json!(null) } else { json!([0, 90]) },
            }));
        }
        let stock = json!([
            {"id": "plain", "sheet": sheet(70, 50), "quantity": ([1000, 2][round % 5 / 4]), "cost": 9},
            {"id": "narrow", "sheet": sheet(90, 25), "quantity": 3, "cost": 4},
            {"id": "remnant", "sheet": polygon_json(&ragged_rings(&mut random, 60.0)), "quantity": 2, "cost": 1},
        ]);
        let input = json!({"stock": stock, "gap": ([0.0, 2.0][round / 5]), "margin": ([0.0, 0.3, 2.0][round % 3]), "parts": parts});

        // Whatever a brief search has reached by its limit must be valid too.
        assert!(
            quick(&input).unplaced.is_empty() || round % 5 == 4,
            "{input}"
        );
        testing::solve_with::<Nesting>(&input, json!({"time_limit_s": 0.4}));
    }
}

#[test]
fn scarce_stock_goes_to_the_part_that_fits_no_other() {
    let stock = json!([
        {"id": "square", "sheet": sheet(60, 60), "quantity": 1, "cost": 1},
        {"id": "narrow", "sheet": sheet(60, 31), "cost": 5},
    ]);
    let parts = json!([
        upright("long", rectangle(58.0, 30.0), 1),
        upright("wide", rectangle(40.0, 40.0), 1)
    ]);
    assert_eq!(
        stock_used(&quick(&json!({"stock": stock, "parts": parts}))),
        ["narrow", "square"]
    );
}

#[test]
fn stock_that_is_dearer_by_area_is_tried_where_the_cheapest_fills_badly() {
    let stock = json!([
        {"id": "holds one", "sheet": sheet(19, 19), "cost": 3},
        {"id": "holds two", "sheet": sheet(20, 10), "cost": 4},
    ]);
    let input = json!({"stock": stock, "parts": [upright("tile", rectangle(10.0, 10.0), 2000)]});
    assert_eq!(quick(&input).cost, Some(4000.0));
}

#[test]
fn no_part_lies_across_two_sheets_and_no_offcut_is_thinner_than_the_precision_can_tell() {
    let stock = json!([
        {"id": "long", "sheet": sheet(1000, 100), "cost": 10},
        {"id": "a", "sheet": sheet(500, 100), "cost": 3},
        {"id": "b", "sheet": sheet(500, 100), "cost": 3},
    ]);
    assert_eq!(
        stock_used(&best(
            &json!({"stock": stock, "parts": [upright("bar", rectangle(900.0, 90.0), 1)]})
        )),
        ["long"]
    );

    let input =
        json!({"sheet": sheet(100, 100), "parts": [upright("plate", rectangle(97.0, 100.0), 1)]});
    let offcut = |precision: f64| {
        testing::solve_with::<Nesting>(&input, json!({"precision": precision}))
            .0
            .offcut
    };
    assert!(offcut(1.0).is_none() && offcut(0.01).is_some());
}
