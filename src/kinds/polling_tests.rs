//! Every loop of a solver polls its control handle: on large inputs, little work lies between two polls.
//!
//! Work is counted, not timed. Each search runs on the test's thread and is stopped after a fixed
//! amount, so what it does after a stop is counted too.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::circle_covering::CircleCovering;
use super::grid_placement::GridPlacement;
use super::lattice_packing::LatticePacking;
use super::nesting::Nesting;
use super::polygon_covering::PolygonCovering;
use super::skin_design::SkinDesign;
use super::triangle_packing::TrianglePacking;
use super::{KINDS, testing};
use crate::geometry::work;
use crate::solver::poll_audit::{self, MILLION, MOST_BETWEEN_POLLS};
use crate::solver::{Control, Cores, Effort, Handle, Settings, Solver};
use crate::surface::testing::{dome, plate, stated, turned};

/// The first stop falls in the preparation, and the last well into the search.
const STOPS_AFTER: [u64; 3] = [MILLION, 20 * MILLION, 130 * MILLION];

fn assert_polls<S: Solver>(input: &Value, efforts: &[Effort]) {
    let instance: S = testing::instance(input);
    for &effort in efforts {
        for stop_after in STOPS_AFTER {
            let (handle, start) = (Handle::new(Cores::of_machine()), work::done());
            poll_audit::start(stop_after);
            instance.solve(
                None,
                &Control::new(Settings::unhurried(effort, 1), &handle, &|_| ()),
            );
            poll_audit::note_poll(&handle);
            let is_large = work::done() - start > 2 * MOST_BETWEEN_POLLS;
            assert!(
                is_large || stop_after < 2 * MOST_BETWEEN_POLLS,
                "the input is too small to show a missing poll"
            );
        }
    }
}

/// A verifier that is no longer waited for must not pass what it has not checked.
fn assert_verifier_polls<S: Solver>() {
    let example: Value = serde_json::from_str(S::EXAMPLE).unwrap();
    let (solution, _) = testing::solve_with::<S>(&example["input"], json!({"effort": "quick"}));
    assert!(
        testing::instance::<S>(&example["input"])
            .verify(&solution, &|| true)
            .is_err()
    );
}

const BOTH: &[Effort] = &[Effort::Quick, Effort::Best];
const BEST: &[Effort] = &[Effort::Best];

fn lobed(vertices: u32, radius: f64, lobes: f64) -> Vec<[f64; 2]> {
    let vertex = |index: u32| {
        let angle = TAU * f64::from(index) / f64::from(vertices);
        [angle.cos(), angle.sin()]
            .map(|along| along * radius * (1.0 + 0.25 * (lobes * angle).sin()))
    };
    (0..vertices).map(vertex).collect()
}

/// A square of side 1,000 with `rows` rows of as many round holes.
fn perforated(rows: u32) -> Value {
    let pitch = 1000.0 / f64::from(rows + 1);
    let hole = |number: u32| -> Vec<[f64; 2]> {
        let centre = [number % rows, number / rows].map(|steps| pitch * f64::from(steps + 1));
        lobed(16, pitch / 5.0, 0.0)
            .into_iter()
            .map(|[x, y]| [centre[0] + x, centre[1] + y])
            .collect()
    };
    let plate = vec![[0.0, 0.0], [1000.0, 0.0], [1000.0, 1000.0], [0.0, 1000.0]];
    json!({"type": "Polygon", "coordinates": ([plate].into_iter().chain((0..rows * rows).map(hole)).collect::<Vec<_>>())})
}

#[test]
fn every_kind_has_its_test_here() {
    for kind in KINDS {
        assert!(
            include_str!("polling_tests.rs").contains(&format!("fn {}_polls(", kind.name)),
            "{}",
            kind.name
        );
    }
}

#[test]
fn grid_placement_polls() {
    assert_verifier_polls::<GridPlacement>();
    let cell = |side: f64| json!({"shape": "triangle", "side": side});
    let detailed = json!({"outline": lobed(50_000, 100.0, 5.0), "cell": cell(0.6), "margin": 1, "min_patch_cells": 4});
    assert_polls::<GridPlacement>(&detailed, BEST);
    let several = json!({"outline": lobed(600, 100.0, 5.0), "cell": cell(0.8), "max_grids": 8, "rotations_deg": [0]});
    assert_polls::<GridPlacement>(&several, &[Effort::Quick]);
    let small_and_several =
        json!({"outline": perforated(6), "cell": cell(25.0), "max_grids": 8, "rotations_deg": [0]});
    assert_polls::<GridPlacement>(&small_and_several, BEST);
}

#[test]
fn lattice_packing_polls() {
    assert_verifier_polls::<LatticePacking>();
    let sheet = json!({"width": 3000, "height": 1500});
    assert_polls::<LatticePacking>(
        &json!({"part": lobed(99_000, 100.0, 5.0), "gap": 2, "sheet": sheet}),
        BEST,
    );
    assert_polls::<LatticePacking>(
        &json!({"part": lobed(12, 6.0, 3.0), "margin": 1, "sheet": perforated(20)}),
        BOTH,
    );
}

#[test]
fn circle_covering_polls() {
    assert_verifier_polls::<CircleCovering>();
    assert_polls::<CircleCovering>(
        &json!({"outline": perforated(32), "max_circles": 5000}),
        BEST,
    );
    assert_polls::<CircleCovering>(&json!({"outline": perforated(32), "tolerance": 1400}), BEST);
    assert_polls::<CircleCovering>(
        &json!({"outline": perforated(32), "tolerance": 0.5, "mode": "inner"}),
        BEST,
    );
    assert_polls::<CircleCovering>(
        &json!({"outline": lobed(30_000, 100.0, 5.0), "tolerance": 0.01}),
        BEST,
    );
}

#[test]
fn polygon_covering_polls() {
    assert_verifier_polls::<PolygonCovering>();
    let piece = |number: u32| {
        let shape = lobed(12, 3.8 + 0.002 * f64::from(number), 3.0);
        json!({"id": number.to_string(), "shape": shape, "rotations_deg": [0, 90]})
    };
    let pieces: Vec<Value> = (0..1000).map(piece).collect();
    assert_polls::<PolygonCovering>(
        &json!({"target": lobed(6000, 100.0, 5.0), "pieces": pieces}),
        BOTH,
    );
    let patches = json!([{"id": "patch", "shape": lobed(300, 45.0, 3.0), "quantity": 1000}]);
    assert_polls::<PolygonCovering>(&json!({"target": perforated(31), "pieces": patches}), BOTH);
}

#[test]
fn triangle_packing_polls() {
    assert_verifier_polls::<TrianglePacking>();
    let order = |count: u32, sheet: Value, max_sheets: u32| {
        let side =
            |number: u32, period: u32| 30.0 + 20.0 * f64::from(number % period) / f64::from(period);
        let triangle =
            |n: u32| json!({"id": n.to_string(), "sides": [side(n, 97), side(n, 53), side(n, 31)]});
        json!({"sheet": sheet, "max_sheets": max_sheets, "triangles": (0..count).map(triangle).collect::<Vec<_>>()})
    };
    assert_polls::<TrianglePacking>(&order(10_000, json!({"height": 2000}), 1), BOTH);
    assert_polls::<TrianglePacking>(
        &order(10_000, json!({"width": 2500, "height": 2500}), 1),
        BEST,
    );
    assert_polls::<TrianglePacking>(
        &order(1500, json!({"width": 200, "height": 100}), 100),
        BEST,
    );
}

#[test]
fn nesting_polls() {
    assert_verifier_polls::<Nesting>();
    let order = |items: u32, vertices: u32, quantity: u32, sheet: Value| {
        let part = |n: u32| {
            let shape = lobed(vertices, 10.0 + f64::from(n % 97) / 10.0, f64::from(n % 5));
            json!({"id": n.to_string(), "shape": shape, "quantity": quantity})
        };
        json!({"sheet": sheet, "gap": 1, "parts": (0..items).map(part).collect::<Vec<_>>()})
    };
    assert_polls::<Nesting>(&order(10_000, 9, 2, json!({"height": 2000})), BEST);
    assert_polls::<Nesting>(&order(2, 49_000, 20, json!({"height": 100})), BEST);
    assert_polls::<Nesting>(&order(30, 40, 30, perforated(12)), BEST);

    let mut on_stock = order(200, 9, 100, Value::Null);
    let entry = |n: u32| json!({"id": n.to_string(), "sheet": lobed(30, 60.0 + f64::from(n) / 10.0, 3.0), "quantity": 2});
    on_stock["stock"] = (0..500).map(entry).collect();
    assert_polls::<Nesting>(&on_stock, BEST);
}

#[test]
fn skin_design_polls() {
    assert_verifier_polls::<SkinDesign>();
    let covered = |mesh, side: f64| json!({"surface": stated(&mesh), "cell": {"shape": "triangle", "side": side}});
    assert_polls::<SkinDesign>(&covered(dome(100.0, 100), 20.0), BEST);
    assert_polls::<SkinDesign>(&covered(dome(100.0, 12), 2.0), BEST);
    assert_polls::<SkinDesign>(&covered(plate(1000.0, 1000.0, 1), 4.0), BEST);
    let can = [[0.0, 0.0], [45.0, 0.0], [45.0, 250.0], [0.0, 250.0]];
    assert_polls::<SkinDesign>(&covered(turned(&can, 250), 30.0), BEST);
}
