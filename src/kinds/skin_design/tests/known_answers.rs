use std::f64::consts::{PI, TAU};

use rand::RngExt;
use serde_json::json;

use super::{SkinDesign, covered, quickly};
use crate::geometry::testing::seeded;
use crate::geometry::{Mesh, Point3};
use crate::kinds::skin_design::model::Module;
use crate::kinds::testing::solve;
use crate::solver::StopReason;
use crate::surface::testing::{cone, cuboid, dome, plate, sheet, turned};
use crate::wiring::Bus;

#[test]
fn exact_fits_are_found_and_proven() {
    let radius_for_100_round = 100.0 / 24.0 / (2.0 * (PI / 24.0).sin());
    let surfaces = [
        (plate(100.0, 60.0, 3), 60),
        (cone([radius_for_100_round; 2], 40.0, 24), 40),
        (cuboid([30.0; 3]), 54),
    ];
    for (mesh, count) in surfaces {
        let input = covered(
            &mesh,
            "square",
            10.0,
            json!({"max_strain": 0, "bus_modules": 1}),
        );
        let (skin, reason) = solve::<SkinDesign>(&input);
        assert_eq!((skin.count, reason), (count, StopReason::Optimal));
        assert!(skin.strain < 1e-6 && (skin.coverage - 1.0).abs() < 1e-9);
    }
}

#[test]
fn the_gap_and_the_margin_are_kept_exactly() {
    let input = |width: f64| {
        let rules = json!({"gap": 1, "margin": 2, "max_strain": 0, "min_patch_cells": 12});
        covered(&plate(width, 47.0, 2), "square", 10.0, rules)
    };
    assert_eq!(quickly(&input(58.0)).count, 20);
    assert_eq!(quickly(&input(57.99)).count, 16);
}

#[test]
fn no_room_is_gained_by_stretching_the_margin_or_the_gap() {
    // Three in a row would need 114 and 76, so nine need a chart that is enlarged.
    let count = |size: f64, side: f64, rules| {
        quickly(&covered(&plate(size, size, 18), "square", side, rules)).count
    };
    assert!(count(110.0, 30.0, json!({"margin": 12})) < 9);
    assert!(count(72.0, 20.0, json!({"gap": 8})) < 9);
}

#[test]
fn an_exact_fit_is_found_on_a_fine_mesh() {
    let input = covered(
        &plate(122.0, 32.0, 55),
        "square",
        30.0,
        json!({"margin": 1}),
    );
    assert_eq!(quickly(&input).count, 4);
}

#[test]
fn modules_on_a_cone_are_not_strained() {
    let input = covered(
        &cone([60.0, 30.0], 90.0, 32),
        "triangle",
        20.0,
        json!({"max_strain": 0}),
    );
    let skin = quickly(&input);
    assert!(
        skin.strain < 1e-6 && skin.coverage > 0.75,
        "{}",
        skin.coverage
    );
}

#[test]
fn modules_on_a_dome_lie_on_it_and_face_outward() {
    let skin = quickly(&covered(&dome(60.0, 16), "hexagon", 8.0, json!({})));
    assert!(
        skin.charts.len() > 1 && skin.coverage > 0.6,
        "{}",
        skin.coverage
    );
    for (number, module) in skin.modules.iter().enumerate() {
        assert!((59.0..=60.0).contains(&module.centre.length()));
        assert!(module.normal.dot(module.centre.unit()) > 0.99);

        // Neighbours are 13.86 apart along the surface, less the strain and the bend.
        let apart = |other: &Module| other.centre.distance(module.centre);
        assert!(
            skin.modules[..number]
                .iter()
                .all(|other| apart(other) > 12.9)
        );
    }
}

#[test]
fn a_spiral_ramp_gets_skin_though_its_map_covers_itself() {
    let ramp = sheet([60, 4], |u, v| {
        let (radius, angle) = (40.0 + 90.0 * v, 2.0 * TAU * u);
        Point3::new(radius * angle.cos(), radius * angle.sin(), 30.0 * u)
    });
    let skin = quickly(&covered(&ramp, "triangle", 30.0, json!({})));
    assert!(skin.coverage > 0.7, "{}", skin.coverage);
}

#[test]
fn a_can_holds_as_many_as_its_wall_and_its_lids_apart() {
    // The wall takes 9 rings of 18, and each lid 10.
    let profile = [[0.0, 0.0], [45.0, 0.0], [45.0, 250.0], [0.0, 250.0]];
    let skin = quickly(&covered(&turned(&profile, 64), "triangle", 30.0, json!({})));
    assert!(skin.count >= 182, "{}", skin.count);
}

#[test]
fn scarce_buses_are_filled() {
    let input = covered(
        &dome(60.0, 10),
        "triangle",
        18.0,
        json!({"max_buses": 3, "bus_modules": 12}),
    );
    let (skin, reason) = solve::<SkinDesign>(&input);
    let sizes: Vec<usize> = skin.buses.iter().map(Bus::size).collect();
    assert_eq!((sizes, reason), (vec![12; 3], StopReason::Optimal));
}

#[test]
fn every_component_gets_skin_and_no_module_crosses_a_seam() {
    // Three fins of 20 × 30 on one edge, and a plate of 20 × 20 apart from them.
    let mut mesh = Mesh::default();
    for fin in 0..3 {
        let angle = TAU * f64::from(fin) / 3.0;
        let corners = [[0.0, 0.0], [20.0, 0.0], [20.0, 30.0], [0.0, 30.0]];
        mesh.add_fan(
            corners.map(|[out, up]| Point3::new(out * angle.cos(), out * angle.sin(), up)),
        );
    }
    let corners = [[0.0, 0.0], [20.0, 0.0], [20.0, 20.0], [0.0, 20.0]];
    mesh.add_fan(corners.map(|[x, y]| Point3::new(x, y, 50.0)));

    let skin = quickly(&covered(
        &crate::surface::repair(mesh).0,
        "square",
        10.0,
        json!({}),
    ));
    assert_eq!(
        (skin.count, skin.charts.len(), skin.buses.len()),
        (22, 4, 4)
    );
}

#[test]
fn a_fine_mesh_holds_about_as_many_as_a_coarse_one() {
    let count = |steps| quickly(&covered(&dome(60.0, steps), "triangle", 20.0, json!({}))).count;
    let (coarse, fine) = (count(16), count(60));
    assert!(fine * 10 >= coarse * 9, "{fine} against {coarse}");
}

#[test]
fn a_module_that_is_too_large_gives_an_empty_skin() {
    let (skin, reason) =
        solve::<SkinDesign>(&covered(&plate(15.0, 15.0, 1), "square", 10.0, json!({})));
    assert_eq!(
        (skin.count, skin.upper_bound, reason),
        (0, 0, StopReason::Optimal)
    );
}

#[test]
fn skins_on_random_hills_pass_the_verifier() {
    let mut random = seeded(1);
    for round in 0..12 {
        let [height, waves] = [30.0, 7.0].map(|most| random.random_range(0.0..most));
        let steps = [0; 2].map(|_| random.random_range(1..14));
        let hills = sheet(steps, |u, v| {
            Point3::new(
                90.0 * u,
                70.0 * v,
                height * (waves * u).sin() * (4.0 * v).cos(),
            )
        });
        let rules = json!({
            "gap": random.random_range(-2.0..3.0_f64).max(0.0),
            "margin": random.random_range(-2.0..3.0_f64).max(0.0),
            "max_strain": ([0.02, 0.05, 0.1, 0.4][round % 4]),
            "max_buses": random.random_range(1..8),
            "bus_modules": random.random_range(2..20),
            "min_patch_cells": random.random_range(1..3),
        });
        let (shape, side) = [("triangle", 14.0), ("square", 9.0), ("hexagon", 6.0)][round % 3];
        assert!(quickly(&covered(&hills, shape, side, rules)).count > 0);
    }
}
