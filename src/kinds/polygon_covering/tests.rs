use rand::RngExt;
use serde_json::{Value, json};

use super::jigsaw::{jigsaw, patches};
use super::lagrangian::{self, PieceGroups};
use super::model::CoverVerdict::{Covered, Impossible, Unknown};
use super::model::{PolygonCovering, PolygonCoveringSolution};
use crate::geometry::Point;
use crate::geometry::testing::{a_little_more, ragged_rings, rectangle, seeded};
use crate::kinds::testing::{self, assert_refused, instance, polygon_json};
use crate::solver::{Solver, StopReason};

fn solve(input: &Value) -> (PolygonCoveringSolution, StopReason) {
    testing::solve::<PolygonCovering>(input)
}

fn squares(target_side: f64, side: f64, quantity: u32) -> Value {
    let square = |side| rectangle(Point::new(3.0, -8.0), side, side);
    json!({"target": square(target_side), "pieces": [{"id": "square", "shape": square(side), "quantity": quantity}]})
}

#[test]
fn planted_covers_are_found_even_with_no_slack() {
    for (seed, spare) in (0..12).zip([0.0, 0.01, 0.1].into_iter().cycle()) {
        let (solution, reason) = solve(&jigsaw(2 + seed as usize % 3, 2, spare, seed));
        assert_eq!(
            (solution.verdict, reason),
            (Covered, StopReason::Optimal),
            "{seed}"
        );
    }
}

#[test]
fn many_pieces_find_their_places_whether_they_match_or_overlap() {
    for input in [jigsaw(10, 10, 0.04, 1), patches(10, 10, 0.0, 2)] {
        assert_eq!(solve(&input).0.verdict, Covered);
    }
}

#[test]
fn a_little_more_area_never_loses_a_cover() {
    let mut random = seeded(3);
    for seed in 0..3 {
        for spare in [0.0, a_little_more(&mut random, 1.0) - 1.0] {
            for input in [jigsaw(6, 5, spare, seed), patches(5, 4, spare, seed)] {
                assert_eq!(solve(&input).0.verdict, Covered, "{seed} {spare}");
            }
        }
    }
}

#[test]
fn a_planted_cover_is_never_called_impossible() {
    for seed in 0..40 {
        let (columns, rows) = (1 + seed as usize % 4, 1 + seed as usize % 3);
        let fields = json!({"time_limit_s": 0.05, "effort": "quick"});
        let (solution, _) =
            testing::solve_with::<PolygonCovering>(&jigsaw(columns, rows, 0.0, seed), fields);
        assert!(
            solution.verdict != Impossible && solution.lower_bound <= columns * rows,
            "{seed}"
        );
    }
}

#[test]
fn quick_finds_loose_covers() {
    for seed in 0..4 {
        let (solution, _) = testing::solve_with::<PolygonCovering>(
            &jigsaw(2, 2, 1.0, seed),
            json!({"effort": "quick"}),
        );
        assert_eq!(solution.verdict, Covered);
    }
}

#[test]
fn the_lagrangian_bound_is_never_below_the_optimum() {
    const TRIANGLES: u32 = 12;
    let mut random = seeded(1);
    let mut tight = 0;
    for _ in 0..200 {
        let mut group = || {
            (0..TRIANGLES)
                .filter(|_| random.random_bool(0.25))
                .collect()
        };
        let pieces = [1, 2].map(|quantity| PieceGroups {
            quantity,
            groups: (0..5).map(|_| group()).collect(),
        });
        let bits = |piece: usize, group: usize| {
            let triangles = pieces[piece].groups[group].iter();
            triangles.fold(0_u32, |bits, triangle| bits | 1 << triangle)
        };

        // Each of the three copies takes one of five groups.
        let unions = (0..125).map(|at| bits(0, at % 5) | bits(1, at / 5 % 5) | bits(1, at / 25));
        let optimum = unions.map(u32::count_ones).max().unwrap() as usize;

        let choice = lagrangian::choose(&pieces, TRIANGLES as usize, || false);
        let mut union = 0;
        for chosen in &choice.groups {
            union |= bits(chosen.piece, chosen.group);
        }
        assert_eq!(union.count_ones() as usize, choice.covered);
        assert!(choice.covered <= optimum && optimum as f64 <= choice.bound + 1e-9);
        tight += usize::from(choice.bound < optimum as f64 + 1.0);
    }
    assert!(tight > 100, "{tight}");
}

#[test]
fn each_kind_of_proof_is_stated() {
    let slanted = json!({"target": [[0, 0], [9, 0], [0, 9]], "pieces": [{"id": "turned", "shape": [[12, 12], [0, 12], [12, 0]]}]});
    for (input, cause) in [
        (squares(10.0, 3.0, 11), "area"),
        (squares(10.0, 9.0, 3), "witnesses"),
        (slanted, "none of its angles"),
    ] {
        let (solution, reason) = solve(&input);
        assert!(
            solution
                .reason
                .as_ref()
                .is_some_and(|reason| reason.contains(cause)),
            "{:?}",
            solution.reason
        );
        assert!(
            reason == StopReason::Optimal
                && solution.covered_fraction > 0.8
                && !solution.uncovered.coordinates.is_empty()
        );
    }
}

#[test]
fn the_fewest_pieces_are_found_and_proven() {
    let mut input = squares(10.0, 4.0, 30);
    input["objective"] = "fewest_pieces".into();
    let (solution, reason) = solve(&input);
    assert_eq!(
        (solution.count, solution.witnesses.len(), reason),
        (9, 9, StopReason::Optimal)
    );
}

#[test]
fn holes_islands_rotations_and_huge_pieces_work() {
    let mut random = seeded(2);
    let islands = "MULTIPOLYGON (((0 0, 4 0, 4 1, 0 1, 0 0)), ((50 0, 51 0, 51 4, 50 4, 50 0)))";
    let bar = json!({"id": "bar", "shape": rectangle(Point::ORIGIN, 4.0, 1.0), "quantity": 2, "rotations_deg": [0, 90]});
    let ragged = json!({"id": "ragged", "shape": polygon_json(&ragged_rings(&mut random, 3.0)), "quantity": 30});
    let holed = polygon_json(&ragged_rings(&mut random, 5.0));
    for input in [
        json!({"target": islands, "pieces": [bar]}),
        json!({"target": holed, "pieces": [ragged]}),
        squares(1.0, 1000.0, 1),
    ] {
        assert_eq!(solve(&input).0.verdict, Covered, "{input}");
    }
}

#[test]
fn a_run_out_of_time_says_unknown() {
    let (solution, reason) = testing::solve_with::<PolygonCovering>(
        &jigsaw(3, 3, 0.0, 0),
        json!({"time_limit_s": 1e-9}),
    );
    assert_eq!((solution.verdict, reason), (Unknown, StopReason::TimeLimit));
}

#[test]
fn wrong_inputs_name_their_field() {
    let with_pieces = |pieces: Value| json!({"target": [[0, 0], [1, 0], [0, 1]], "pieces": pieces});
    let piece = json!({"id": "a", "shape": [[0, 0], [1, 0], [0, 1]]});
    for (input, pointer, cause) in [
        (with_pieces(json!([])), "/input/pieces", "empty"),
        (
            with_pieces(json!([piece, piece])),
            "/input/pieces/1/id",
            "/input/pieces/0",
        ),
        (
            with_pieces(json!([{"id": "a", "shape": [[0, 0], [1, 1], [2, 2]]}])),
            "/input/pieces/0/shape",
            "no area",
        ),
        (
            squares(1.0, 1.0, 0),
            "/input/pieces/0/quantity",
            "at least 1",
        ),
        (
            squares(1.0, 1.0, 1001),
            "/input/pieces/0/quantity",
            "past the limit",
        ),
    ] {
        assert_refused::<PolygonCovering>(&input, pointer, cause);
    }
}

#[test]
fn the_verifier_turns_down_wrong_answers() {
    type Spoil = fn(&mut PolygonCoveringSolution);
    let spoils: [(&str, Spoil); 10] = [
        ("not covered", |wrong| wrong.placements[0].x += 1e-4),
        ("no piece", |wrong| wrong.placements[0].id.push('s')),
        ("not allowed", |wrong| {
            wrong.placements[0].rotation_deg = 90.0
        }),
        ("too often", |wrong| {
            (wrong.placements, wrong.count) =
                ([&wrong.placements[..], &wrong.placements[..1]].concat(), 5)
        }),
        ("covered_fraction", |wrong| wrong.covered_fraction = 0.99),
        ("uncovered", |wrong| {
            wrong.uncovered.coordinates = vec![vec![rectangle(Point::ORIGIN, 1.0, 1.0)]]
        }),
        ("lower_bound", |wrong| wrong.lower_bound = 5),
        ("no proof", |wrong| {
            (wrong.verdict, wrong.reason) = (Impossible, Some(String::new()))
        }),
        ("off the target", |wrong| {
            wrong.witnesses = vec![Point::new(99.0, 0.0)]
        }),
        ("holds two", |wrong| {
            wrong.witnesses = vec![Point::new(3.0, -8.0), Point::new(7.9, -3.1)]
        }),
    ];
    let input = squares(10.0, 5.0, 4);
    let (problem, right) = (instance::<PolygonCovering>(&input), solve(&input).0);
    for (cause, spoil) in spoils {
        let mut wrong = right.clone();
        spoil(&mut wrong);
        let fault = problem
            .verify(&wrong, &|| false)
            .expect_err(cause)
            .to_string();
        assert!(fault.contains(cause), "{fault}");
    }
}
