//! What validation and the verifier turn down.

use serde_json::json;

use super::support::{regular, solve_quickly};
use crate::geometry::Point;
use crate::geometry::testing::rectangle;
use crate::kinds::lattice_packing::model::{FilledSheet, LatticePacking, LatticePackingSolution};
use crate::kinds::testing::{assert_refused, instance, polygon_json};
use crate::solver::Solver;

#[test]
fn wrong_inputs_name_their_field() {
    let part = regular(5, 1.0);
    for (input, pointer, cause) in [
        (
            json!({"part": "MULTIPOLYGON (((0 0, 1 0, 0 1)), ((5 5, 6 5, 5 6)))"}),
            "/input/part",
            "one polygon",
        ),
        (
            json!({"part": part, "lattice": "triple"}),
            "/input/lattice",
            "double",
        ),
        (json!({"part": part, "gap": 1e11}), "/input/gap", "units"),
        (
            json!({"part": part, "sheet": {"width": 1e5, "height": 1e5}}),
            "/input/sheet",
            "past the limit",
        ),
        (
            json!({"part": part, "sheet": {"width": 9}}),
            "/input/sheet/height",
            "required",
        ),
        (
            json!({"part": part, "sheet": {"width": 9, "height": -1}}),
            "/input/sheet/height",
            "greater than 0",
        ),
    ] {
        assert_refused::<LatticePacking>(&input, pointer, cause);
    }
}

#[test]
fn the_verifier_turns_down_wrong_layouts() {
    type Spoil = fn(&mut LatticePackingSolution);
    fn sheet(solution: &mut LatticePackingSolution) -> &mut FilledSheet {
        solution.sheet.as_mut().unwrap()
    }
    let spoils: [(&str, Spoil); 10] = [
        ("overlap|break the gap", |wrong| {
            wrong.basis[0] = wrong.basis[0] * 0.9999;
            wrong.density /= 0.9999;
            wrong.density_upper_bound = 2.0;
        }),
        ("overlap|break the gap", |wrong| {
            (wrong.motif[1].x, wrong.motif[1].y) =
                (wrong.motif[1].x + 0.01, wrong.motif[1].y + 0.01)
        }),
        ("half turn", |wrong| wrong.motif[1].rotation_deg = 90.0),
        ("density is", |wrong| wrong.density -= 0.01),
        ("count is", |wrong| sheet(wrong).count += 1),
        ("upper_bound", |wrong| sheet(wrong).upper_bound = 0),
        ("overlap|break the gap", |wrong| {
            sheet(wrong).placements[1] = sheet(wrong).placements[0]
        }),
        ("leaves|breaks the margin", |wrong| {
            sheet(wrong)
                .placements
                .iter_mut()
                .for_each(|pose| pose.x -= 1e-3)
        }),
        ("leaves|breaks the margin", |wrong| {
            sheet(wrong).placements[0].y += 100.0
        }),
        ("not allowed", |wrong| {
            sheet(wrong).placements[0].rotation_deg += 1.0
        }),
    ];
    for clearance in [0.0, 0.5] {
        let size = json!({"width": 6.0 + 3.0 * clearance, "height": 4.0 + 3.0 * clearance});
        let input = json!({"part": rectangle(Point::ORIGIN, 3.0, 2.0), "sheet": size, "gap": clearance, "margin": clearance, "rotations_deg": [0]});
        let (problem, right) = (instance::<LatticePacking>(&input), solve_quickly(&input));
        for (cause, spoil) in spoils {
            let mut wrong = right.clone();
            spoil(&mut wrong);
            let fault = problem
                .verify(&wrong, &|| false)
                .expect_err(cause)
                .to_string();
            assert!(
                cause.split('|').any(|words| fault.contains(words)),
                "{fault}"
            );
        }
    }
}

#[test]
fn the_verifier_sees_a_hole_under_a_part() {
    let (part, outer) = (
        rectangle(Point::ORIGIN, 4.0, 4.0),
        rectangle(Point::ORIGIN, 4.0, 4.0),
    );
    let whole = solve_quickly(&json!({"part": part, "sheet": outer}));
    let pierced = polygon_json(&[outer, rectangle(Point::new(1.0, 1.0), 1e-3, 1e-3)]);
    let fault = instance::<LatticePacking>(&json!({"part": part, "sheet": pierced}))
        .verify(&whole, &|| false)
        .unwrap_err();
    assert!(fault.to_string().contains("leaves"), "{fault}");
}
