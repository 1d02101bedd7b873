//! Layouts from elsewhere are judged rightly, and each fault names its items and its distance.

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
use crate::solver::{Check, Invalid, Solver, Summary, Verdict};
use crate::surface::testing::{dome, stated};

fn try_check<S: Solver>(input: &Value, layout: &Value) -> Result<Check, Invalid> {
    let request = testing::request::<S>(input, json!({})).unwrap();
    request.check(&to_raw_value(layout).unwrap(), "")
}

fn check<S: Solver>(input: &Value, layout: &Value) -> Check {
    try_check::<S>(input, layout).unwrap()
}

/// Each expected fault is its pointer, and its distance if it has one.
#[track_caller]
fn assert_faults(check: &Check, expected: &[(&str, Option<f64>)]) {
    let is_expected =
        |(fault, (pointer, distance)): (&crate::solver::Fault, &(&str, Option<f64>))| {
            let agree = |found: f64| distance.is_some_and(|own| (own - found).abs() < 1e-3);
            fault.pointer == *pointer && fault.distance.map_or(distance.is_none(), agree)
        };
    let are_expected = check.faults.iter().zip(expected).all(is_expected);
    assert!(
        check.faults.len() == expected.len() && are_expected,
        "{:#?}",
        check.faults
    );
    assert_eq!(check.valid, expected.is_empty());
}

fn rectangle(width: f64, height: f64) -> Value {
    json!([[0, 0], [width, 0], [width, height], [0, height]])
}

fn square_at(x: f64, y: f64) -> Value {
    json!([[x, y], [x + 10.0, y], [x + 10.0, y + 10.0], [x, y + 10.0]])
}

/// A solver's own solution is valid with the same figures, whole or with only `layout_fields`.
fn assert_own_is_valid<S: Solver>(input: &Value, layout_fields: &[&str]) {
    let (solution, _) = testing::solve_with::<S>(input, json!({"effort": "quick"}));
    let stated = Summary {
        upper_bound: None,
        lower_bound: None,
        ..S::summary(&solution)
    };
    let whole = serde_json::to_value(solution).unwrap();
    let fields = layout_fields
        .iter()
        .map(|&name| (name, whole[name].clone()));
    let bare = Value::from_iter(fields);

    for layout in [whole, bare] {
        let check = check::<S>(input, &layout);
        assert_faults(&check, &[]);
        assert_eq!(check.summary.to_string(), stated.to_string(), "{}", S::KIND);
    }
}

#[test]
fn each_kinds_own_layout_is_valid_and_its_figures_are_worked_out() {
    let outline = star(&mut seeded(1), 20, 35.0, 45.0);
    let small = star(&mut seeded(2), 7, 5.0, 9.0);
    let parts = json!([{"id": "a", "shape": small, "quantity": 30, "allow_mirror": true}]);
    let stock = json!([{"id": "large", "sheet": {"width": 70, "height": 40}, "quantity": 1},
                       {"id": "small", "sheet": {"width": 30, "height": 30}}]);
    let triangles = json!([{"id": "a", "sides": [3, 4, 6], "quantity": 9}]);
    let pieces = json!([{"id": "a", "shape": rectangle(60.0, 60.0), "quantity": 6}]);
    let cell = json!({"shape": "triangle", "side": 18});

    assert_own_is_valid::<Nesting>(
        &json!({"sheet": {"height": 40}, "parts": parts, "margin": 1}),
        &["placements"],
    );
    assert_own_is_valid::<Nesting>(
        &json!({"stock": stock, "parts": parts, "gap": 1}),
        &["placements", "layouts"],
    );
    assert_own_is_valid::<TrianglePacking>(
        &json!({"sheet": {"height": 9}, "triangles": triangles, "margin": 1}),
        &["placements"],
    );
    assert_own_is_valid::<LatticePacking>(
        &json!({"part": small, "sheet": outline}),
        &["basis", "motif", "sheet"],
    );
    assert_own_is_valid::<GridPlacement>(
        &json!({"outline": outline, "cell": cell, "max_grids": 3, "bus_modules": 99}),
        &["grids", "patches"],
    );
    assert_own_is_valid::<CircleCovering>(
        &json!({"outline": outline, "tolerance": 2}),
        &["circles"],
    );
    assert_own_is_valid::<PolygonCovering>(
        &json!({"target": outline, "pieces": pieces}),
        &["placements"],
    );
    assert_own_is_valid::<SkinDesign>(
        &json!({"surface": stated(&dome(60.0, 5)), "cell": cell, "gap": 1, "bus_modules": 99}),
        &["charts"],
    );
}

#[test]
fn each_misplaced_part_of_a_nest_is_named_with_its_distance() {
    let parts =
        json!([{"id": "a", "shape": rectangle(10.0, 10.0), "quantity": 7, "rotations_deg": [0]}]);
    let input =
        json!({"sheet": {"width": 100, "height": 14}, "parts": parts, "gap": 1, "margin": 2});
    let nest = |xs: &[f64]| {
        let placements = xs.iter().map(|x| json!({"id": "a", "x": x, "y": 2}));
        json!({"placements": Value::from_iter(placements)})
    };

    let crowded = check::<Nesting>(&input, &nest(&[1.5, 15.0, 25.75, 40.0, 47.0, 92.0]));
    let expected = [0, 1, 3, 5].map(|index| format!("/placements/{index}"));
    let distances = [0.5, 0.25, 4.0, 4.0].map(Some);
    assert_faults(
        &crowded,
        &Vec::from_iter(expected.iter().map(String::as_str).zip(distances)),
    );
    assert_eq!(
        crowded.faults[2].other_pointer.as_deref(),
        Some("/placements/4")
    );
    assert!(
        crowded.faults[2]
            .detail
            .ends_with("overlap by 3, and so break the gap of 1 by 4")
    );
    assert_faults(
        &check::<Nesting>(&input, &nest(&[5.0, 5.0])),
        &[("/placements/0", Some(11.0))],
    );

    let mut partial = nest(&[2.0, 13.0]);
    let lenient = check::<Nesting>(&input, &partial);
    assert!(lenient.valid && lenient.summary.verdict == Some(Verdict::Unknown));
    assert_eq!(lenient.warnings, ["the layout lacks 5 of `a`"]);
    partial["verdict"] = "all_placed".into();
    assert_faults(&check::<Nesting>(&input, &partial), &[("/verdict", None)]);

    for (field, value) in [
        ("id", json!("b")),
        ("sheet", json!(1u64 << 50)),
        ("rotation_deg", json!(90)),
    ] {
        let mut wrong = nest(&[2.0, 40.0]);
        wrong["placements"][1][field] = value;
        assert_faults(
            &check::<Nesting>(&input, &wrong),
            &[(&format!("/placements/1/{field}"), None)],
        );
    }
}

#[test]
fn bars_that_cross_overlap_though_neither_has_a_corner_in_the_other() {
    let parts = json!([{"id": "a", "shape": rectangle(50.0, 2.0), "quantity": 2}]);
    let placements =
        json!([{"id": "a", "x": 0, "y": 10}, {"id": "a", "x": 8, "y": 0, "rotation_deg": 90}]);
    let crossed = check::<Nesting>(
        &json!({"sheet": {"height": 60}, "parts": parts}),
        &json!({"placements": placements}),
    );
    assert_faults(&crossed, &[("/placements/0", Some(2.0))]);
}

#[test]
fn the_other_packings_name_their_faults() {
    let input = json!({"sheet": {"width": 20, "height": 3}, "gap": 1, "triangles": [{"id": "a", "sides": [4, 5, 3], "quantity": 2}]});
    let at = |x: f64, y: f64| json!({"id": "a", "vertices": [[x, y], [x + 4.0, y], [x, y + 3.0]]});
    let triangles = |second: Value| {
        check::<TrianglePacking>(&input, &json!({"placements": [at(0.0, 0.0), second]}))
    };
    assert_faults(&triangles(at(5.0, 0.0)), &[]);
    assert_faults(&triangles(at(4.5, 0.0)), &[("/placements/0", Some(0.5))]);
    assert_faults(&triangles(at(9.0, 0.25)), &[("/placements/1", Some(0.25))]);
    let backward = json!({"id": "a", "vertices": [[9, 3], [13, 0], [9, 0]]});
    assert_faults(&triangles(backward), &[]);
    let longer = json!({"id": "a", "vertices": [[9, 0], [14, 0], [9, 3]]});
    assert_faults(&triangles(longer), &[("/placements/1/vertices", Some(1.0))]);

    let input = json!({"part": rectangle(10.0, 10.0), "sheet": {"width": 40, "height": 10}, "lattice": "single"});
    let poses = [0.0, 8.0, 31.0].map(|x| json!({"x": x, "y": 0, "rotation_deg": 0}));
    let sheet = check::<LatticePacking>(&input, &json!({"sheet": {"placements": poses}}));
    assert_faults(
        &sheet,
        &[
            ("/sheet/placements/0", Some(2.0)),
            ("/sheet/placements/2", Some(1.0)),
        ],
    );
    assert_eq!(
        (sheet.summary.count, sheet.summary.density),
        (Some(3), None)
    );

    let input = json!({"outline": rectangle(29.0, 25.0), "cell": {"shape": "square", "side": 10}});
    let cells = [
        square_at(0.0, 0.0),
        square_at(10.0, 0.0),
        square_at(20.0, 0.0),
        square_at(0.0, 10.5),
    ];
    let layout = json!({"grids": [{"x": 5, "y": 5, "rotation_deg": 0}], "patches": [{"grid": 0, "cells": cells}]});
    let expected = [
        ("/patches/0/cells/2", Some(1.0)),
        ("/patches/0/cells/3", Some(0.5)),
    ];
    assert_faults(&check::<GridPlacement>(&input, &layout), &expected);
}

#[test]
fn a_skin_names_the_cell_that_is_too_near_the_rim() {
    let surface = json!({"vertices": [[0, 0, 0], [40, 0, 0], [40, 20, 0], [0, 20, 0]], "faces": [[0, 1, 2], [0, 2, 3]]});
    let input = json!({"surface": surface, "cell": {"shape": "square", "side": 10}, "margin": 2, "min_patch_cells": 1});
    let skin = |x: f64| {
        let chart = json!({
            "faces": [0, 1],
            "flat": [[[0, 0], [40, 0], [40, 20]], [[0, 0], [40, 20], [0, 20]]],
            "grids": [{"x": x + 5.0, "y": 10, "rotation_deg": 0}],
            "patches": [{"grid": 0, "cells": [square_at(x, 5.0), square_at(x + 10.0, 5.0)]}],
        });
        check::<SkinDesign>(&input, &json!({"charts": [chart]}))
    };
    assert_faults(&skin(3.0), &[]);
    assert_faults(&skin(18.5), &[("/charts/0/patches/0/cells/1", Some(0.5))]);
}

#[test]
fn covers_name_their_holes_and_their_reach() {
    let input = json!({"target": rectangle(21.0, 10.0), "pieces": [{"id": "a", "shape": rectangle(10.0, 10.0), "quantity": 2}]});
    let mut cover = json!({"placements": [{"id": "a", "x": 0, "y": 0}, {"id": "a", "x": 11, "y": 0, "rotation_deg": 360}]});
    assert_faults(
        &check::<PolygonCovering>(&input, &cover),
        &[("/placements", Some(1.0))],
    );
    cover["verdict"] = "unknown".into();
    assert_faults(&check::<PolygonCovering>(&input, &cover), &[]);

    // The least circle round a square of 6 by 8 has a radius of 5, and reaches 2 beyond its long sides.
    let circle = |x: f64, radius: f64| json!({"circles": [{"x": x, "y": 4, "radius": radius}]});
    let within = |tolerance: f64| json!({"outline": rectangle(6.0, 8.0), "tolerance": tolerance});
    assert_faults(
        &check::<CircleCovering>(&within(2.0), &circle(3.0, 5.0)),
        &[],
    );
    assert_faults(
        &check::<CircleCovering>(&within(1.5), &circle(3.0, 5.0)),
        &[("/circles/0", Some(0.5))],
    );
    let short = check::<CircleCovering>(&within(2.0), &circle(3.0, 4.75));
    assert!(
        !short.valid
            && short
                .faults
                .iter()
                .any(|fault| fault.distance == Some(0.25))
    );

    let budget = json!({"outline": rectangle(6.0, 8.0), "max_circles": 1});
    for stated in [json!(null), json!(20), json!(1e-300)] {
        let mut cover = circle(3.0, 5.0);
        cover["tolerance"] = stated;
        let tolerance = check::<CircleCovering>(&budget, &cover).summary.tolerance;
        assert!((2.0..2.0001).contains(&tolerance.unwrap()), "{tolerance:?}");
    }
}

#[test]
fn a_heap_ends_the_check_and_what_is_no_layout_is_refused() {
    let input = json!({"sheet": {"height": 10}, "parts": [{"id": "a", "shape": rectangle(10.0, 10.0), "quantity": 500}]});
    let heap = check::<Nesting>(
        &input,
        &json!({"placements": vec![json!({"id": "a", "x": 0, "y": 0}); 500]}),
    );
    assert_eq!(heap.faults.len(), 100);
    assert!(heap.warnings[0].contains("there may be more"));

    for (layout, pointer, cause) in [
        (json!({}), "/placements", "is required"),
        (
            json!({"placement": []}),
            "/placement",
            "did you mean `placements`",
        ),
        (
            json!({"placements": [{"id": "a", "x": 0, "y": 0, "rotation": 90}]}),
            "/placements/0/rotation",
            "did you mean `rotation_deg`",
        ),
        (
            json!({"placements": [{"id": "a", "x": 1e300, "y": 0}]}),
            "/placements/0/x",
            "too large",
        ),
    ] {
        let invalid = try_check::<Nesting>(&input, &layout).unwrap_err();
        assert!(
            invalid.pointer == pointer && invalid.detail.contains(cause),
            "{invalid}"
        );
    }
}

#[test]
fn numbers_whose_digits_a_verifier_would_lose_are_refused() {
    let input = json!({"outline": rectangle(30.0, 10.0), "cell": {"shape": "square", "side": 10}, "bus_modules": 2});
    let cells = [square_at(0.0, 0.0), square_at(10.0, 0.0)];
    let on = |grid: Value| json!({"grids": [grid], "patches": [{"grid": 0, "cells": cells}]});
    for (grid, pointer) in [
        (
            json!({"x": 10_u64.pow(18), "y": 5, "rotation_deg": 0}),
            "/grids/0/x",
        ),
        (
            json!({"x": 5, "y": 5, "rotation_deg": 1e20}),
            "/grids/0/rotation_deg",
        ),
        (json!([1e18, 1e18, 0]), "/grids/0"),
    ] {
        assert_eq!(
            try_check::<GridPlacement>(&input, &on(grid))
                .unwrap_err()
                .pointer,
            pointer
        );
    }

    let far = on(json!({"x": 1.5e10 + 5.0, "y": 5, "rotation_deg": 0}));
    assert_eq!(check::<GridPlacement>(&input, &far).summary.buses, Some(1));
    let empty = json!({"grids": far["grids"], "patches": [{"grid": 0, "cells": []}]});
    assert_faults(
        &check::<GridPlacement>(&input, &empty),
        &[("/patches/0", None)],
    );
}
