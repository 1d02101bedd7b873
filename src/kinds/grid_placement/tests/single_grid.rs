//! Optima, bounds and rules of one grid.

use rand::RngExt;
use serde_json::{Value, json};

use super::inputs::{cell, random_input, solve, solve_with};
use crate::geometry::testing::{points, ragged_rings, rectangle, seeded};
use crate::geometry::{Point, Rotation, ring};
use crate::grid::testing::{count_after_best_slide, random_pose};
use crate::kinds::grid_placement::model::GridPlacement;
use crate::kinds::testing::{instance, polygon_json, refusal};
use crate::solver::StopReason;

#[test]
fn no_sampled_pose_beats_a_proven_optimum() {
    let mut random = seeded(4);
    for index in 0..40 {
        let input = random_input(&mut random, index);
        let (solution, stop_reason) = solve(&input);
        assert_eq!(stop_reason, StopReason::Optimal, "{input}");
        let problem = instance::<GridPlacement>(&input).problem;
        let sampled = (0..3000)
            .map(|_| count_after_best_slide(&problem, random_pose(&mut random)))
            .max();
        assert!(sampled <= Some(solution.upper_bound), "{input}");
    }
}

/// A wrongly pruned box would show as a count that depends on where the boxes fall.
#[test]
fn the_optimum_is_the_same_wherever_the_outline_lies() {
    let mut random = seeded(5);
    for index in 0..60 {
        let mut input = random_input(&mut random, index);
        input["min_patch_cells"] = json!(1 + index % 3 * 4);
        let precision = json!({"precision": 1e-7});
        let count = |input: &Value| {
            let (solution, stop_reason) = solve_with(input, precision.clone());
            assert_eq!(stop_reason, StopReason::Optimal);
            solution.count
        };
        let pose = random_pose(&mut random);
        let moved = instance::<GridPlacement>(&input)
            .problem
            .outline
            .map(|vertex| pose.rotation().apply(vertex) + pose.shift * 100.0);
        let before = count(&input);
        input["outline"] = polygon_json(&moved.rings().map(<[Point]>::to_vec).collect::<Vec<_>>());
        assert_eq!(count(&input), before, "{input}");
    }
}

/// The outline touches a planted patch only with the tips of its teeth, so one pose alone holds
/// the patch, and no edge or pair of vertices leads to it.
#[test]
fn a_planted_pose_with_no_play_is_found() {
    let mut random = seeded(6);
    for index in 0..20 {
        let margin = if index % 2 == 0 { 0.0 } else { 0.05 };
        let rotation = Rotation::degrees(random.random_range(0.0..360.0));
        let mut outline = Vec::new();
        for side in ring::edges(&rectangle(Point::ORIGIN, 4.0, 3.0)) {
            let out = -side.left_normal();
            let tooth = side.from.lerp(side.to, random.random_range(0.1..0.3)) + out * margin;
            let corner = side.from + (out - side.vector().unit()) * random.random_range(0.15..0.25);
            let second_tooth =
                side.from.lerp(side.to, random.random_range(0.7..0.9)) + out * margin;
            outline.extend(
                [
                    corner,
                    tooth,
                    side.from.lerp(side.to, 0.5) + out * 0.2,
                    second_tooth,
                ]
                .map(|p| rotation.apply(p)),
            );
        }
        let (solution, _) = solve(&json!({"outline": outline, "cell": cell(1), "margin": margin}));
        assert_eq!((solution.count, solution.upper_bound), (12, 12));
    }
}

#[test]
fn a_turned_and_rounded_triangle_holds_25() {
    let corners = points(&[[0.0, 0.0], [150.0, 0.0], [75.0, 75.0 * 3.0_f64.sqrt()]]);
    let rounded = |value: f64| (value * 1e6).round() / 1e6;
    let turned = corners
        .iter()
        .map(|&corner| Rotation::degrees(17.0).apply(corner));
    let outline: Vec<_> = turned
        .map(|corner| [rounded(corner.x), rounded(corner.y)])
        .collect();
    let (solution, stop_reason) =
        solve(&json!({"outline": outline, "cell": {"shape": "triangle", "side": 30}}));
    assert_eq!((solution.count, stop_reason), (25, StopReason::Optimal));
}

#[test]
fn gap_margin_and_rotations_are_kept_in_an_exact_fit() {
    let mut input = json!({
        "outline": rectangle(Point::ORIGIN, 104.0, 52.0),
        "cell": {"shape": "rectangle", "width": 30, "height": 20}, "gap": 2, "margin": 5, "rotations_deg": [0],
    });
    let (solution, _) = solve(&input);
    assert_eq!((solution.count, solution.upper_bound), (6, 6));
    assert!(
        solution.patches[0]
            .cells
            .iter()
            .flatten()
            .any(|corner| corner.distance(Point::new(5.0, 5.0)) < 1e-9)
    );
    input["rotations_deg"] = json!([90, 270]);
    let (solution, _) = solve(&input);
    assert_eq!(
        (
            solution.count,
            solution.upper_bound,
            solution.grids[0].rotation_deg
        ),
        (4, 4, 90.0)
    );
}

#[test]
fn small_patches_are_left_out() {
    let islands = [
        [rectangle(Point::ORIGIN, 3.0, 2.0)],
        [rectangle(Point::new(5.0, 0.0), 2.0, 1.0)],
    ];
    let mut input =
        json!({"outline": {"type": "MultiPolygon", "coordinates": islands}, "cell": cell(1)});
    for (least, count, patches) in [(2, 8, 2), (3, 6, 1), (7, 0, 0)] {
        input["min_patch_cells"] = least.into();
        let (solution, _) = solve(&input);
        assert_eq!(
            (solution.count, solution.upper_bound, solution.patches.len()),
            (count, count, patches)
        );
    }
}

#[test]
fn quick_is_repeatable_and_bounds_the_optimum_from_both_sides() {
    let mut random = seeded(7);
    for index in 0..8 {
        let input = random_input(&mut random, index);
        let quick = || solve_with(&input, json!({"effort": "quick"})).0;
        let best_on_one_thread = || solve_with(&input, json!({"threads": 1})).0;
        assert_eq!(quick().grids, quick().grids);
        assert_eq!(best_on_one_thread().grids, best_on_one_thread().grids);
        assert!((quick().count..=quick().upper_bound).contains(&best_on_one_thread().count));
    }
}

#[test]
fn a_run_out_of_time_gives_a_layout_and_a_true_bound() {
    let input =
        json!({"outline": polygon_json(&ragged_rings(&mut seeded(8), 20.0)), "cell": cell(0)});
    let optimum = solve(&input).0.count;
    for time_limit_s in [1e-9, 0.003, 0.01, 0.03] {
        let (solution, stop_reason) = solve_with(&input, json!({"time_limit_s": time_limit_s}));
        assert!(solution.count > 0 && solution.upper_bound >= optimum);
        assert_eq!(
            stop_reason == StopReason::TimeLimit,
            solution.count < solution.upper_bound
        );
    }
}

#[test]
fn cells_and_gaps_longer_than_the_outline_are_settled_at_once() {
    let outline = rectangle(Point::ORIGIN, 10.0, 10.0);
    let long_cell =
        json!({"outline": outline, "cell": {"shape": "rectangle", "width": 15, "height": 0.01}});
    assert_eq!(solve(&long_cell).0.upper_bound, 0);
    let mut wide_gap = json!({"outline": outline, "cell": cell(1), "gap": 1000});
    assert_eq!(solve(&wide_gap).0.upper_bound, 1);
    wide_gap["gap"] = 1e12.into();
    assert_eq!(refusal::<GridPlacement>(&wide_gap).pointer, "/input/gap");
}
