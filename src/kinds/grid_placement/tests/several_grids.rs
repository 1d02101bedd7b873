//! Layouts with `max_grids` above 1.

use serde_json::json;

use super::inputs::{cell, random_input, solve, solve_with};
use crate::geometry::testing::{rectangle, seeded};
use crate::geometry::{Point, Polygon, Pose, Rotation, ring};
use crate::kinds::grid_placement::model::{GridPlacement, GridPlacementSolution};
use crate::kinds::testing::instance;
use crate::solver::{Solver, StopReason};

#[test]
fn two_grids_hold_more_than_one_is_proven_to() {
    let turned: Vec<_> = rectangle(Point::new(0.5, 0.0), 3.0, 1.0)
        .into_iter()
        .map(|at| Rotation::degrees(20.0).apply(at))
        .collect();
    let outline = json!([
        [-3, 0],
        [0, 0],
        turned[0],
        turned[1],
        turned[2],
        turned[3],
        [0, 1],
        [-3, 1]
    ]);
    let mut input = json!({"outline": outline, "cell": cell(1)});
    let (single, reason) = solve(&input);
    assert_eq!((single.count, reason), (3, StopReason::Optimal));
    input["max_grids"] = 5.into();
    for effort in ["quick", "best"] {
        let (several, reason) = solve_with(&input, json!({"effort": effort}));
        assert_eq!(
            (several.count, several.grids.len(), reason),
            (6, 2, StopReason::Optimal)
        );

        let mut wrong = several.clone();
        (wrong.grids[1], wrong.patches[1].cells) =
            (several.grids[0], several.patches[0].cells.clone());
        wrong.patches[0].grid = 0;
        wrong.patches[1].grid = 1;
        let fault = instance::<GridPlacement>(&input)
            .verify(&wrong, &|| false)
            .unwrap_err()
            .to_string();
        assert!(fault.contains("overlap"), "{fault}");
    }
}

#[test]
fn the_bound_leaves_out_arms_that_no_cell_can_enter() {
    // A square for four cells, with an arm of eight cells' area that is too thin for one.
    let outline = json!([
        [0, 0],
        [2, 0],
        [2, 0.6],
        [12, 0.6],
        [12, 1.4],
        [2, 1.4],
        [2, 2],
        [0, 2]
    ]);
    for rotations in [json!(null), json!([0, 30])] {
        let input = json!({"outline": outline, "cell": cell(1), "max_grids": 4, "rotations_deg": rotations});
        let (solution, reason) = solve(&input);
        assert_eq!(
            (solution.count, solution.upper_bound, reason),
            (4, 4, StopReason::Optimal)
        );
    }
}

#[test]
fn patches_of_different_grids_keep_the_gap() {
    let mut random = seeded(9);
    let mut with_several = 0;
    for index in 0..24 {
        let mut input = random_input(&mut random, index);
        input["min_patch_cells"] = (1 + index % 3).into();
        if index % 5 == 0 {
            input["rotations_deg"] = json!([0, 25]);
        }
        let single = solve_with(&input, json!({"effort": "quick"})).0;
        input["max_grids"] = 4.into();
        let quick = solve_with(&input, json!({"effort": "quick"})).0;
        let best = solve_with(&input, json!({"time_limit_s": 0.15})).0;
        assert!(
            single.count <= quick.count && best.count <= quick.upper_bound,
            "{input}"
        );
        with_several += usize::from(quick.grids.len().max(best.grids.len()) > 1);
        for solution in [quick, best] {
            let gap = input["gap"].as_f64().unwrap();
            assert!(distance_between_grids(&solution) >= gap - 2e-5, "{input}");
        }
    }
    assert!(with_several > 0);
}

/// The least between two cells of different grids.
fn distance_between_grids(solution: &GridPlacementSolution) -> f64 {
    let mut least = f64::MAX;
    for first in &solution.patches {
        for second in solution
            .patches
            .iter()
            .filter(|other| other.grid > first.grid)
        {
            for own in ring::all_edges(&first.cells) {
                for other in ring::all_edges(&second.cells) {
                    least = least.min(own.distance_to_segment(&other));
                }
            }
        }
    }
    least
}

#[test]
fn a_corner_may_enter_a_cell_of_another_grid_only_by_the_precision() {
    let outline = rectangle(Point::new(-5.0, -5.0), 10.0, 10.0);
    let placement =
        instance::<GridPlacement>(&json!({"outline": outline, "cell": cell(1), "max_grids": 2}));

    for (precisions, is_right) in [(0.9, true), (1.1, false)] {
        let depth = precisions * placement.precision().length();
        let poses = [
            Pose::default(),
            Pose::new(Point::new(0.5 + 0.5_f64.sqrt() - depth, 0.0), 45.0),
        ];
        let square = Polygon::solid(rectangle(Point::new(-0.5, -0.5), 1.0, 1.0));
        let patches =
            [0, 1].map(|grid| json!({"grid": grid, "cells": [square.posed(&poses[grid]).outer]}));
        let solution = json!({"count": 2, "upper_bound": 100, "coverage": 0.02, "grids": poses, "patches": patches});

        let verdict = placement.verify(&serde_json::from_value(solution).unwrap(), &|| false);
        assert_eq!(verdict.is_ok(), is_right, "{verdict:?}");
    }
}
