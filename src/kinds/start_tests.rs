//! A search goes on from a given layout, never ends worse, and takes over none of its claims.

use std::sync::Mutex;

use serde_json::value::to_raw_value;
use serde_json::{Value, json};

use super::circle_covering::CircleCovering;
use super::grid_placement::GridPlacement;
use super::lattice_packing::LatticePacking;
use super::nesting::Nesting;
use super::polygon_covering::PolygonCovering;
use super::skin_design::SkinDesign;
use super::testing;
use super::triangle_packing::TrianglePacking;
use crate::geometry::testing::{seeded, star};
use crate::solver::{Control, Cores, Effort, Handle, PackingVerdict, Settings, Solver, StopReason};
use crate::surface::testing::{dome, plate, stated, turned};

/// The first solution of a search, without the supervisor, that ranks at least as high as `start`.
/// Every solution on the way is verified. `None` if there is none among the first `patience`.
fn first_to_match<S: Solver>(
    instance: &S,
    start: &S::Solution,
    patience: usize,
) -> Option<S::Solution> {
    let handle = Handle::new(Cores::of_machine());
    let offers = Mutex::new(Vec::new());
    let on_offer = |solution: S::Solution| {
        let mut offers = offers.lock().unwrap();
        if is_as_good(instance, &solution, start) || offers.len() + 1 >= patience {
            handle.cancel();
        }
        offers.push(solution);
    };
    let control = Control::new(Settings::unhurried(Effort::Best, 1), &handle, &on_offer);
    let last = instance.solve(Some(start), &control).unwrap().solution;

    let mut found = offers.into_inner().unwrap();
    found.push(last);
    for solution in &found {
        instance.verify(solution, &|| false).unwrap();
    }
    found
        .into_iter()
        .find(|own| is_as_good(instance, own, start))
}

/// To within the rounding of a layout that has been through a search's own coordinates.
fn is_as_good<S: Solver>(instance: &S, solution: &S::Solution, other: &S::Solution) -> bool {
    let rank = instance.rank(solution).into_iter();
    let raised: Vec<f64> = rank.map(|figure| figure + 1e-6 * figure.abs()).collect();
    raised >= instance.rank(other)
}

/// `layout` as a search is given it: completed and verified.
fn verified<S: Solver>(input: &Value, layout: &Value) -> S::Solution {
    let request = testing::request::<S>(input, json!({})).unwrap();
    let start = request.verified_start(&to_raw_value(layout).unwrap());
    serde_json::from_str(start.unwrap().result.solution.get()).unwrap()
}

/// `layout` is better than any first layout of the search's own, so only one that goes on from it
/// matches it at once.
fn assert_goes_on<S: Solver>(input: &Value, layout: &Value) {
    let start = verified::<S>(input, layout);
    let instance = testing::instance::<S>(input);
    assert!(
        first_to_match(&instance, &start, 2).is_some(),
        "{}",
        S::KIND
    );

    for mut fields in [json!({"time_limit_s": 1e-6}), json!({"effort": "quick"})] {
        fields["start_from"] = json!({"solution": layout});
        let (solution, _) = testing::solve_with::<S>(input, fields);
        assert!(
            instance.rank(&solution) >= instance.rank(&start),
            "{}",
            S::KIND
        );
    }
}

/// From what a brief search has found.
fn assert_goes_on_from_own<S: Solver>(input: &Value) {
    let (solution, _) = testing::solve_with::<S>(input, json!({"time_limit_s": 1.5, "seed": 5}));
    assert_goes_on::<S>(input, &serde_json::to_value(solution).unwrap());
}

fn lobes() -> Value {
    json!(star(&mut seeded(1), 14, 30.0, 45.0))
}

#[test]
fn packings_go_on_from_an_earlier_result() {
    let part = star(&mut seeded(2), 7, 4.0, 9.0);
    let parts = json!([{"id": "a", "shape": part, "quantity": 12, "allow_mirror": true}]);
    assert_goes_on_from_own::<Nesting>(
        &json!({"sheet": {"height": 30}, "parts": parts, "gap": 0.5}),
    );
    assert_goes_on_from_own::<Nesting>(
        &json!({"sheet": {"width": 35, "height": 30}, "parts": parts}),
    );

    let triangles = json!([{"id": "a", "sides": [3, 4, 6], "quantity": 7}, {"id": "b", "sides": [4, 4.5, 5], "quantity": 6}]);
    assert_goes_on_from_own::<TrianglePacking>(
        &json!({"sheet": {"height": 9}, "triangles": triangles, "margin": 0.5}),
    );
    assert_goes_on_from_own::<TrianglePacking>(
        &json!({"sheet": {"width": 10, "height": 9}, "triangles": triangles, "margin": 0.2}),
    );
}

#[test]
fn a_sheet_and_a_skin_go_on_from_an_earlier_result() {
    let part = star(&mut seeded(2), 7, 4.0, 9.0);
    assert_goes_on_from_own::<LatticePacking>(&json!({"part": part, "sheet": lobes(), "gap": 0.5}));
    let cell = json!({"shape": "triangle", "side": 24});
    assert_goes_on_from_own::<SkinDesign>(
        &json!({"surface": stated(&dome(60.0, 5)), "cell": cell, "gap": 1}),
    );
}

/// The search runs without the supervisor, which would put `start` in the place of a worse result.
fn assert_is_taken_up_whole(input: &Value, start: &<SkinDesign as Solver>::Solution) {
    let instance = testing::instance::<SkinDesign>(input);
    let handle = Handle::new(Cores::of_machine());
    let control = Control::new(Settings::unhurried(Effort::Quick, 1), &handle, &|_| {});
    let skin_from = |start| instance.solve(start, &control).unwrap().solution;
    assert!(skin_from(None).count < start.count, "the start is too easy");

    let resumed = skin_from(Some(start));
    instance.verify(&resumed, &|| false).unwrap();
    assert_eq!(resumed.count, start.count);
}

#[test]
fn a_skin_whose_charts_have_narrow_slits_is_taken_up_whole() {
    let profile = [[20., 0.], [40., 20.], [45., 45.], [25., 70.], [30., 90.]];
    let vase = stated(&turned(&profile, 12));
    for (shape, side, gap) in [("triangle", 18, 0), ("square", 12, 2)] {
        let input = json!({"surface": vase, "cell": {"shape": shape, "side": side}, "gap": gap});
        let quickly = |seed: u64| {
            testing::solve_with::<SkinDesign>(&input, json!({"effort": "quick", "seed": seed})).0
        };
        let best = (1..=4).map(quickly).max_by_key(|skin| skin.count);
        assert_is_taken_up_whole(&input, &best.unwrap());
    }
}

#[test]
fn patches_of_one_chart_that_keep_the_gap_corner_to_corner_are_taken_up_whole() {
    // The corners are 4.1 apart, but only 2.9 along either axis.
    let mesh = plate(22.9, 22.9, 1);
    let cell = json!({"shape": "square", "side": 10});
    let input = json!({"surface": stated(&mesh), "cell": cell, "gap": 4, "min_patch_cells": 1, "max_strain": 0});
    let faces = Vec::from_iter(0..mesh.faces.len());
    let in_plane = |&face: &usize| mesh.corners(face).map(|corner| [corner.x, corner.y]);
    let square = |low: f64, high: f64| [[low, low], [high, low], [high, high], [low, high]];
    let chart = json!({
        "faces": faces,
        "flat": Vec::from_iter(faces.iter().map(in_plane)),
        "grids": [{"x": 5, "y": 5, "rotation_deg": 0}, {"x": 17.9, "y": 17.9, "rotation_deg": 0}],
        "patches": [{"grid": 0, "cells": [square(0.0, 10.0)]}, {"grid": 1, "cells": [square(12.9, 22.9)]}],
    });
    let start = verified::<SkinDesign>(&input, &json!({"charts": [chart]}));
    assert_is_taken_up_whole(&input, &start);
}

#[test]
fn a_missing_part_joins_the_given_strip() {
    let square = json!([[0, 0], [10, 0], [10, 10], [0, 10]]);
    let input = json!({"sheet": {"height": 15}, "parts": [{"id": "a", "shape": square, "quantity": 2}], "gap": 1, "margin": 2});
    // No construction would turn the square so, or lift it off the margin.
    let given = json!({"id": "a", "sheet": 0, "x": 12.0, "y": 12.5, "rotation_deg": 180.0, "mirrored": false});
    let instance = testing::instance::<Nesting>(&input);
    let start = verified::<Nesting>(&input, &json!({"placements": [given]}));

    let first = first_to_match(&instance, &start, 1).unwrap();
    assert_eq!(
        (first.placements.len(), json!(first.placements[0])),
        (2, given)
    );
    assert!((first.width.unwrap() - 25.0).abs() < 1e-3);
}

#[test]
fn a_partial_layout_is_completed() {
    let square = json!([[0, 0], [10, 0], [10, 10], [0, 10]]);
    let start = json!({"start_from": {"solution": {"placements": [{"id": "a", "x": 3, "y": 0, "rotation_deg": -360}]}}});
    let order = json!([{"id": "a", "shape": square, "quantity": 4, "rotations_deg": [0]}]);

    let (nest, reason) = testing::solve_with::<Nesting>(
        &json!({"sheet": {"height": 20}, "parts": order}),
        start.clone(),
    );
    assert_eq!(
        (nest.verdict, reason),
        (PackingVerdict::AllPlaced, StopReason::Optimal)
    );
    let target = json!([[0, 0], [19, 0], [19, 19], [0, 19]]);
    let (cover, reason) =
        testing::solve_with::<PolygonCovering>(&json!({"target": target, "pieces": order}), start);
    assert_eq!((cover.count, reason), (4, StopReason::Optimal));
}

/// The start claims to be the best, by the field `bound`. The search must end as it does without one.
fn assert_bound_is_not_believed<S: Solver>(
    input: &Value,
    mut layout: Value,
    bound: &str,
    claim: Value,
) {
    let (cold, cold_reason) = testing::solve::<S>(input);
    layout[bound] = claim;
    let (warm, reason) =
        testing::solve_with::<S>(input, json!({"start_from": {"solution": layout}}));

    let [cold, warm] = [cold, warm].map(|solution| serde_json::to_value(solution).unwrap());
    assert_eq!(
        (&warm["count"], &warm[bound], reason),
        (&cold["count"], &cold[bound], cold_reason),
        "{}",
        S::KIND
    );
}

#[test]
fn a_start_gets_the_bounds_that_the_search_proves_and_no_others() {
    let input = json!({"outline": lobes(), "cell": {"shape": "hexagon", "side": 7}});
    let empty = json!({"grids": [], "patches": []});
    assert_bound_is_not_believed::<GridPlacement>(&input, empty, "upper_bound", json!(0));
    let best = serde_json::to_value(testing::solve::<GridPlacement>(&input).0).unwrap();
    assert_bound_is_not_believed::<GridPlacement>(&input, best, "upper_bound", json!(9999));

    for given in [
        json!({"outline": lobes(), "tolerance": 2}),
        json!({"outline": lobes(), "max_circles": 9}),
    ] {
        let best = serde_json::to_value(testing::solve::<CircleCovering>(&given).0).unwrap();
        assert_bound_is_not_believed::<CircleCovering>(&given, best, "lower_bound", json!(9999));
    }
}

#[test]
fn several_grids_grow_from_the_cells_of_a_start() {
    // No search would give its grids these angles, so they show where the layout is from.
    let island =
        |x: f64, y: f64| json!([[[x, y], [x + 30.0, y], [x + 30.0, y + 10.0], [x, y + 10.0]]]);
    let outline =
        json!({"type": "MultiPolygon", "coordinates": [island(0.0, 0.0), island(3.0, 14.0)]});
    let input =
        json!({"outline": outline, "cell": {"shape": "square", "side": 10}, "max_grids": 2});
    let cell =
        |x: f64, y: f64| json!([[[x, y], [x + 10.0, y], [x + 10.0, y + 10.0], [x, y + 10.0]]]);
    let start = json!({
        "grids": [{"x": 105, "y": 5, "rotation_deg": 360}, {"x": 8, "y": 19, "rotation_deg": 90}],
        "patches": [{"grid": 0, "cells": cell(10.0, 0.0)}, {"grid": 1, "cells": cell(3.0, 14.0)}],
    });

    let (solution, _) =
        testing::solve_with::<GridPlacement>(&input, json!({"start_from": {"solution": start}}));
    let angles = Vec::from_iter(solution.grids.iter().map(|grid| grid.rotation_deg));
    assert_eq!((solution.count, angles), (6, vec![360.0, 90.0]));
}
