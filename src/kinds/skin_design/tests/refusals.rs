use serde_json::{Value, json};

use super::{SkinDesign, SkinDesignSolution, covered, quickly};
use crate::geometry::{Point, Point3};
use crate::kinds::testing::{assert_refused, instance};
use crate::solver::Solver;
use crate::surface::testing::{dome, plate, sheet};

/// Twelve modules fill it.
fn tiled_plate(rules: Value) -> Value {
    covered(&plate(40.0, 30.0, 4), "square", 10.0, rules)
}

fn with(mut input: Value, field: &str, value: impl Into<Value>) -> Value {
    input[field] = value.into();
    input
}

#[track_caller]
fn assert_fault(input: &Value, solution: &SkinDesignSolution, cause: &str) {
    let verdict = instance::<SkinDesign>(input).verify(solution, &|| false);
    let fault = verdict.unwrap_err().to_string();
    assert!(fault.contains(cause), "wanted `{cause}`, got `{fault}`");
}

#[test]
fn bad_input_names_its_field() {
    let mesh = |vertices: Value, faces: Value| json!({"vertices": vertices, "faces": faces});
    let corners = || json!([[0, 0, 0], [90, 0, 0], [0, 90, 0]]);
    let cases = [
        (
            "surface",
            mesh(corners(), json!([[0, 1, 3]])),
            "surface/faces/0",
            "names vertex 3",
        ),
        (
            "surface",
            mesh(corners(), json!([[0, 1, 2, 0]])),
            "surface/faces/0",
            "has 4 corners",
        ),
        (
            "surface",
            mesh(corners(), json!([])),
            "surface/faces",
            "is empty",
        ),
        (
            "surface",
            mesh(corners(), json!([[0, 1, 1]])),
            "surface/faces",
            "no face with an area",
        ),
        (
            "surface",
            mesh(json!([[0, 0, 1e300]]), json!([[0, 0, 0]])),
            "surface/vertices/0",
            "beyond",
        ),
        (
            "surface",
            json!({"file": "cover"}),
            "surface/file",
            "multipart",
        ),
        ("max_strain", json!(5), "max_strain", "5% is 0.05"),
        ("gap", json!(1e9), "gap", "far larger"),
        ("bus_modules", json!(0), "bus_modules", "1"),
        ("max_buses", json!(0), "max_buses", "1"),
        (
            "cell",
            json!({"shape": "square", "side": 0.01}),
            "cell",
            "modules",
        ),
    ];
    for (field, value, pointer, cause) in cases {
        let input = with(tiled_plate(json!({})), field, value);
        assert_refused::<SkinDesign>(&input, &format!("/input/{pointer}"), cause);
    }
}

#[test]
fn the_verifier_turns_down_wrong_skins() {
    let input = tiled_plate(json!({"bus_modules": 6}));
    let good = quickly(&input);
    assert_eq!((good.count, good.buses.len()), (12, 2));

    type Spoil = fn(&mut SkinDesignSolution);
    let spoilers: [(Spoil, &str); 14] = [
        (|skin| skin.count += 1, "count is 13"),
        (|skin| skin.upper_bound = 11, "upper_bound"),
        (|skin| skin.coverage = 0.9, "coverage"),
        (|skin| skin.charts[0].faces[0] = 32, "does not exist"),
        (
            |skin| skin.charts[0].faces[0] = skin.charts[0].faces[1],
            "twice",
        ),
        (|skin| skin.charts[0].flat[0].swap(1, 2), "turned over"),
        (
            |skin| _ = (skin.charts[0].faces.pop(), skin.charts[0].flat.pop()),
            "a seam",
        ),
        (|skin| skin.modules[3].centre.z += 0.1, "not where"),
        (|skin| skin.modules[3].corners.swap(0, 1), "not where"),
        (
            |skin| skin.modules[3].normal = Point3::new(0.0, 0.0, -1.0),
            "normal",
        ),
        (|skin| _ = skin.buses.pop(), "on no bus"),
        (
            |skin| skin.buses[1] = skin.buses[0].clone(),
            "reached twice",
        ),
        (|skin| skin.buses[0].links.reverse(), "has not reached"),
        (
            |skin| {
                let root = skin.buses[0].root;
                skin.buses[0]
                    .links
                    .iter_mut()
                    .for_each(|link| link[0] = root);
            },
            "share no edge",
        ),
    ];
    for (spoil, cause) in spoilers {
        let mut wrong = good.clone();
        spoil(&mut wrong);
        assert_fault(&input, &wrong, cause);
    }

    assert_fault(
        &with(input.clone(), "bus_modules", 5),
        &good,
        "too many modules",
    );
    assert_fault(&with(input.clone(), "max_buses", 1), &good, "2 buses");
    assert_fault(&with(input.clone(), "margin", 0.01), &good, "margin");
    assert_fault(&with(input, "min_patch_cells", 13), &good, "patch");
}

#[test]
fn the_verifier_turns_down_a_face_and_its_twin() {
    let mut mesh = plate(40.0, 30.0, 4);
    mesh.faces.push(mesh.faces[0]);
    let input = covered(&mesh, "square", 10.0, json!({}));
    let mut skin = quickly(&input);

    let chart = &mut skin.charts[0];
    let first = chart.faces.iter().position(|&face| face == 0).unwrap();
    chart.faces.push(mesh.faces.len() - 1);
    chart.flat.push(chart.flat[first]);
    assert_fault(&input, &skin, "are one, and both are used");
}

#[test]
fn the_verifier_measures_strain_and_enlargement_on_the_surface() {
    let input = covered(&dome(60.0, 8), "triangle", 20.0, json!({}));
    let mut skin = quickly(&input);
    let stricter = with(input.clone(), "max_strain", 0.9 * skin.strain);
    assert_fault(&stricter, &skin, "has a strain of");
    skin.strain /= 2.0;
    assert_fault(&input, &skin, "strain is");

    // The same flat skin, on a plate that is 1% smaller each way.
    let mut skin = quickly(&tiled_plate(json!({})));
    for module in &mut skin.modules {
        for point in module.corners.iter_mut().chain([&mut module.centre]) {
            *point = *point * 0.99;
        }
    }
    let smaller = covered(&plate(39.6, 29.7, 4), "square", 10.0, json!({}));
    assert_fault(&smaller, &skin, "enlarges");
}

#[test]
fn the_verifier_turns_down_a_margin_that_is_only_stretched_wide_enough() {
    // The outermost faces are 2 wide in the skin's chart, and `rim` wide on the plate.
    let framed = |rim: f64| {
        let along =
            |share: f64| [-rim, 0.0, 0.1, 19.9, 20.0, 20.0 + rim][(5.0 * share).round() as usize];
        let mesh = sheet([5; 2], |u, v| Point3::new(along(u), along(v), 0.0));
        covered(
            &mesh,
            "square",
            9.95,
            json!({"margin": 2.05, "max_strain": 0}),
        )
    };
    let skin = quickly(&framed(2.0));
    assert_eq!(skin.count, 4);
    assert_fault(&framed(1.5), &skin, "within its margin");
}

#[test]
fn the_verifier_keeps_the_gap_between_charts_that_share_a_face() {
    let mesh = plate(40.0, 30.0, 1);
    let input = covered(
        &mesh,
        "square",
        10.0,
        json!({"gap": 2, "min_patch_cells": 1}),
    );

    // Each chart has one module, and is shifted to bring that to its origin.
    let two_modules = |distance: f64| {
        let centres = [10.0, 20.0 + distance].map(|x| Point::new(x, 15.0));
        let cell = [[5.0, -5.0], [5.0, 5.0], [-5.0, 5.0], [-5.0, -5.0]];
        let chart = |centre: Point| {
            json!({
                "faces": [0, 1],
                "flat": ([0, 1].map(|face| mesh.corners(face).map(|at| Point::new(at.x, at.y) - centre))),
                "grids": [{"x": 0, "y": 0, "rotation_deg": 0}],
                "patches": [{"grid": 0, "cells": [cell]}],
            })
        };
        let module = |centre: Point| {
            json!({
                "centre": [centre.x, centre.y, 0], "normal": [0, 0, 1],
                "corners": cell.map(|[x, y]| [centre.x + x, centre.y + y, 0.0]),
            })
        };
        let skin = json!({
            "count": 2, "upper_bound": 12, "coverage": 1.0 / 6.0, "strain": 0,
            "charts": centres.map(chart), "modules": centres.map(module),
            "buses": [{"root": 0, "links": []}, {"root": 1, "links": []}],
        });
        serde_json::from_value(skin).unwrap()
    };
    let verdict = instance::<SkinDesign>(&input).verify(&two_modules(2.0), &|| false);
    assert!(verdict.is_ok(), "{verdict:?}");
    assert_fault(&input, &two_modules(1.99), "break the gap");
    assert_fault(&input, &two_modules(-10.0), "overlap");
}
