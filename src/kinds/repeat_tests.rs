//! With one thread and one seed, a run that does not say `time_limit` gives one solution, whatever its limit.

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
use crate::solver::{Solver, StopReason};
use crate::surface::testing::{dome, stated};

/// The limits are shares of the time that the run needs on this machine, so that each of its stages is cut short by some.
fn assert_repeats<S: Solver>(input: &Value, effort: &str) {
    let solve = |limit: f64| {
        let (solution, reason) = testing::solve_with::<S>(
            input,
            json!({"threads": 1, "effort": effort, "time_limit_s": limit}),
        );
        (serde_json::to_value(solution).unwrap(), reason)
    };
    let started = std::time::Instant::now();
    let unhurried = solve(3600.0);
    let needed = started.elapsed().as_secs_f64();
    assert_ne!(unhurried.1, StopReason::TimeLimit);

    for share in [0.3, 0.7, 1.0, 1.4, 2.0, 20.0] {
        let hurried = solve(share * needed);
        assert!(
            hurried.1 == StopReason::TimeLimit || hurried == unhurried,
            "{} at {share}: {:?}",
            S::KIND,
            hurried.1
        );
    }
}

#[test]
fn a_run_that_the_clock_has_changed_says_so() {
    let outline = star(&mut seeded(1), 40, 35.0, 45.0);
    let sheet = json!({"part": outline, "gap": 1, "sheet": {"width": 1500, "height": 700}});
    assert_repeats::<LatticePacking>(&sheet, "quick");
    assert_repeats::<LatticePacking>(&json!({"part": star(&mut seeded(2), 9, 2.0, 5.0)}), "best");
    assert_repeats::<GridPlacement>(
        &json!({"outline": outline, "cell": {"shape": "triangle", "side": 4}}),
        "best",
    );
    assert_repeats::<CircleCovering>(&json!({"outline": outline, "max_circles": 12}), "best");

    let pieces = json!([{"id": "a", "shape": star(&mut seeded(3), 6, 30.0, 40.0), "quantity": 9}]);
    assert_repeats::<PolygonCovering>(&json!({"target": outline, "pieces": pieces}), "best");
    let parts = json!([{"id": "a", "shape": star(&mut seeded(4), 6, 3.0, 5.0), "quantity": 2, "rotations_deg": [0, 180]}]);
    assert_repeats::<Nesting>(&json!({"sheet": {"height": 14}, "parts": parts}), "best");
    assert_repeats::<Nesting>(
        &json!({"sheet": {"width": 14, "height": 12}, "parts": parts}),
        "best",
    );
    let cell = json!({"shape": "square", "side": 24});
    assert_repeats::<SkinDesign>(
        &json!({"surface": stated(&dome(60.0, 5)), "cell": cell}),
        "quick",
    );
    let triangles =
        json!([{"id": "a", "sides": [3, 4, 6], "quantity": 2}, {"id": "b", "sides": [4, 4, 5]}]);
    assert_repeats::<TrianglePacking>(
        &json!({"sheet": {"height": 5}, "triangles": triangles}),
        "best",
    );
}
