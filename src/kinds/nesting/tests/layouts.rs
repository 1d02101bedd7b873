//! Each solution here has passed the verifier on its way out.

use rand::RngExt;
use serde_json::{Value, json};

use super::{best, quick, rectangle, upright};
use crate::geometry::testing::{a_little_more, ragged_rings, seeded, star};
use crate::kinds::nesting::Nesting;
use crate::kinds::nesting::model::NestingSolution;
use crate::kinds::testing::{self, polygon_json};
use crate::solver::{PackingVerdict, StopReason};

#[track_caller]
fn assert_width(solution: &NestingSolution, width: f64) {
    assert_eq!(solution.verdict, PackingVerdict::AllPlaced);
    let used = solution.layouts[0].used_width;
    assert!(
        solution.sheets == 1 && (used - width).abs() < 1e-5 * width,
        "{used}"
    );
}

#[test]
fn parts_as_high_as_the_strip_fill_it_and_that_is_proven_best() {
    let parts = json!([
        upright("tall", rectangle(7.0, 30.3), 3),
        upright("half", rectangle(5.0, 14.15), 2)
    ]);
    let input = json!({"sheet": {"height": 36.3}, "margin": 3, "gap": 2, "parts": parts});
    assert_width(&quick(&input), 3.0 * 7.0 + 5.0 + 3.0 * 2.0 + 2.0 * 3.0);

    let tiles = json!({"sheet": {"height": 30}, "parts": [{"id": "tile", "shape": rectangle(10.0, 15.0), "quantity": 6}]});
    let (solution, reason) = testing::solve::<Nesting>(&tiles);
    assert_width(&solution, 30.0);
    assert_eq!(reason, StopReason::Optimal);
}

#[test]
fn a_key_goes_into_its_slot_with_and_without_a_gap() {
    let plate = "POLYGON ((0 0, 50 0, 50 40, 0 40, 0 0), (11.3 7.7, 38.9 7.7, 38.9 23.1, 11.3 23.1, 11.3 7.7))";
    for gap in [0.0, 1.5] {
        let key = rectangle(27.6 - 2.0 * gap, 15.4 - 2.0 * gap);
        let parts = json!([upright("plate", plate.into(), 1), upright("key", key, 1)]);
        let input = json!({"sheet": {"height": 40}, "gap": gap, "parts": parts});
        assert_width(&quick(&input), 50.0);
        assert_width(&best(&input), 50.0);
    }
}

#[test]
fn a_jigsaw_fills_its_sheet_and_one_with_a_little_more_room() {
    let pieces = [
        json!([
            [0, 0],
            [31, 0],
            [26, 9],
            [35, 14],
            [28, 22],
            [14, 17],
            [0, 21]
        ]),
        json!([
            [31, 0],
            [60, 0],
            [60, 18],
            [44, 25],
            [28, 22],
            [35, 14],
            [26, 9]
        ]),
        json!([[0, 21], [14, 17], [28, 22], [22, 31], [29, 40], [0, 40]]),
        json!([[28, 22], [44, 25], [60, 18], [60, 40], [29, 40], [22, 31]]),
    ];
    let part = |(shape, number): (&Value, u32)| json!({"id": number.to_string(), "shape": shape, "rotations_deg": [0, 180]});
    let parts: Vec<Value> = pieces.iter().zip(0..).map(part).collect();
    assert_width(
        &best(&json!({"sheet": {"width": 60, "height": 40}, "parts": parts})),
        60.0,
    );

    let mut random = seeded(6);
    for _ in 0..6 {
        let [width, height] = [60.0, 40.0].map(|length| a_little_more(&mut random, length));
        let input = json!({"sheet": {"width": width, "height": height}, "parts": parts});
        let solution = best(&input);
        assert_eq!(
            (solution.sheets, solution.unplaced.len()),
            (1, 0),
            "{input}"
        );
    }
}

#[test]
fn a_part_is_mirrored_or_slanted_where_only_that_fits() {
    let remnant = json!([[0, 0], [90, 0], [90, 30]]);
    let wedge = |allow_mirror: bool| json!({"id": "wedge", "shape": [[0, 0], [90, 0], [0, 30]], "allow_mirror": allow_mirror});
    assert!(quick(&json!({"sheet": remnant, "parts": [wedge(true)]})).placements[0].mirrored);
    let unmirrored = best(&json!({"sheet": remnant, "parts": [wedge(false)]}));
    assert_eq!(unmirrored.verdict, PackingVerdict::Unknown);
    assert_eq!(unmirrored.reason.unwrap(), "no place was found for `wedge`");

    let bar = json!({"sheet": {"width": 40, "height": 30}, "parts": [{"id": "bar", "shape": rectangle(47.0, 2.0)}]});
    assert_eq!(quick(&bar).verdict, PackingVerdict::AllPlaced);
}

#[test]
fn parts_that_fit_nowhere_are_named_and_the_rest_is_nested() {
    let parts = json!([
        {"id": "beam", "shape": rectangle(200.0, 5.0)},
        upright("block", rectangle(45.0, 45.0), 2),
        upright("tile", rectangle(20.0, 20.0), 3),
    ]);
    let ell = json!([[0, 0], [100, 0], [100, 40], [40, 40], [40, 100], [0, 100]]);
    let solution = quick(&json!({"sheet": ell, "parts": parts}));
    assert_eq!(
        (solution.verdict, solution.placements.len()),
        (PackingVerdict::Impossible, 3)
    );
    assert!(solution.reason.unwrap().ends_with("for `beam` and `block`"));

    let nothing = best(&json!({"sheet": {"height": 10}, "margin": 6, "parts": parts}));
    assert_eq!(
        (nothing.verdict, nothing.sheets, nothing.width),
        (PackingVerdict::Impossible, 0, Some(0.0))
    );
}

#[test]
fn an_order_takes_the_fewest_sheets_or_fills_those_it_may_use() {
    let mut input = json!({"sheet": {"width": 30, "height": 20}, "parts": [upright("tile", rectangle(10.0, 10.0), 14)]});
    let (solution, reason) = testing::solve::<Nesting>(&input);
    assert_eq!(
        (solution.sheets, solution.lower_bound, reason),
        (3, 3.0, StopReason::Optimal)
    );
    assert!((solution.layouts[2].used_width - 10.0).abs() < 1e-3);

    input["max_sheets"] = 2.into();
    let solution = best(&input);
    assert_eq!(
        (solution.verdict, solution.unplaced[0].quantity),
        (PackingVerdict::Impossible, 2)
    );
    assert!(solution.reason.unwrap().contains("need 3 sheets"));
}

#[test]
fn curved_parts_are_closed_up_on_their_true_outlines() {
    let disc = star(&mut seeded(1), 1500, 10.0, 10.0 + 1e-9);
    let input =
        json!({"sheet": {"height": 30}, "gap": 1, "parts": [upright("disc", json!(disc), 3)]});
    // They lie at the bottom and the top in turn, with their centres 21 apart.
    let least = 20.0 + 2.0 * (21.0_f64.powi(2) - 10.0_f64.powi(2)).sqrt();
    assert!(quick(&input).width.unwrap() > least + 0.01);
    assert!(best(&input).width.unwrap() < least + 0.001);
}

#[test]
fn the_search_beats_the_construction_for_polygons_and_for_triangles() {
    let mut random = seeded(2);
    for corners in [3, 6] {
        let part = |number: u32| json!({"id": number.to_string(), "shape": star(&mut random, corners, 8.0, 14.0), "allow_mirror": true});
        let input = json!({"sheet": {"height": 40}, "gap": 0.5, "parts": (0..4).map(part).collect::<Vec<_>>()});
        let (constructed, searched) = (quick(&input), best(&input));
        assert!(searched.width.unwrap() < 0.97 * constructed.width.unwrap());
        assert!(searched.lower_bound > 0.5 * searched.width.unwrap());
    }
}

#[test]
fn random_orders_on_random_sheets_are_placed_validly() {
    let mut random = seeded(3);
    for round in 0..24 {
        let mut parts = Vec::new();
        for number in 0..3 {
            let radius = random.random_range(4.0..15.0);
            let rotations = [json!(null), json!([0, 180]), json!([-33.3, 400])];
            parts.push(json!({
                "id": number.to_string(),
                "shape": polygon_json(&ragged_rings(&mut random, radius)),
                "quantity": random.random_range(1..5),
                "rotations_deg": rotations[number],
                "allow_mirror": random.random_bool(0.5),
            }));
        }
        let sheets = [
            json!({"height": 45}),
            json!({"width": 50, "height": 45}),
            polygon_json(&ragged_rings(&mut random, 100.0)),
        ];
        let (gap, margin) = ([0.0, 1e-5, 3.0, 0.5][round % 4], [0.0, 2.0][round / 12]);
        let input =
            json!({"sheet": sheets[round % 3], "gap": gap, "margin": margin, "parts": parts});

        // Whatever a brief search has reached by its limit must be valid too.
        assert_eq!(quick(&input).verdict, PackingVerdict::AllPlaced, "{input}");
        testing::solve_with::<Nesting>(&input, json!({"time_limit_s": 0.15}));
    }
}

#[test]
fn a_spike_thinner_than_the_precision_keeps_its_distance() {
    let spiked = json!([
        [0, 0],
        [10, 0],
        [10, 10],
        [0, 10],
        [0, 5.00005],
        [-20, 5.00005],
        [-20, 5],
        [0, 5]
    ]);
    let input = json!({"sheet": {"width": 2000, "height": 1000}, "gap": 1, "margin": 1, "parts": [upright("spiked", spiked, 4)]});
    assert_width(&quick(&input), 32.0);
}
