use std::f64::consts::TAU;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use super::model::{Circle, CircleCovering, CircleCoveringSolution};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::testing::{ragged_rings, rectangle, seeded, shape, star};
use crate::geometry::{BoundaryIndex, Point, Rotation};
use crate::kinds::testing::{self, assert_refused, instance, polygon_json};
use crate::solver::{Solver, StopReason};

fn solve(input: &Value) -> (CircleCoveringSolution, StopReason) {
    testing::solve::<CircleCovering>(input)
}

fn solve_quickly(input: &Value) -> CircleCoveringSolution {
    testing::solve_with::<CircleCovering>(input, json!({"effort": "quick"})).0
}

fn round(vertices: usize, radius_at: impl Fn(f64) -> f64) -> Vec<Point> {
    let angles = (0..vertices).map(|index| TAU * index as f64 / vertices as f64);
    angles
        .map(|angle| Point::at_angle(angle) * radius_at(angle))
        .collect()
}

/// Squares of a grid: holes, islands, rings that touch, and many points on one circle.
fn pixels(random: &mut Pcg64Mcg) -> Value {
    let cells = (0..49).filter(|_| random.random_bool(0.65));
    let squares: Rings = cells
        .map(|cell| rectangle(Point::new((cell % 7).into(), (cell / 7).into()), 1.0, 1.0))
        .collect();
    let polygons: Vec<Vec<_>> = overlay::polygons(&squares)
        .iter()
        .map(|part| part.rings().map(<[_]>::to_vec).collect())
        .collect();
    json!({"type": "MultiPolygon", "coordinates": polygons})
}

#[test]
fn random_outlines_get_valid_covers_and_true_bounds() {
    let mut random = seeded(1);
    let mut proven = 0;
    for round in 0..60 {
        let outline = if round % 3 == 0 {
            pixels(&mut random)
        } else {
            polygon_json(&ragged_rings(&mut random, 5.0))
        };
        let tolerance = [0.02, 0.1, 0.25, 0.5, 1.0][round % 5];
        let input = json!({"outline": outline, "tolerance": tolerance, "mode": if round % 2 == 0 { "outer" } else { "inner" }});
        let (quick, (best, reason)) = (solve_quickly(&input), solve(&input));
        assert!(
            quick.lower_bound <= best.count && best.count <= quick.count,
            "{input}"
        );
        proven += usize::from(reason == StopReason::Optimal);
    }
    assert!(proven >= 50, "{proven}");
}

/// Any circles cover what they cover, so a union of a few, flattened inward, needs no more.
#[test]
fn the_bound_is_never_above_a_planted_cover() {
    let mut random = seeded(2);
    for planted in 2..30 {
        let circles = star(&mut random, planted, 0.0, 4.0)
            .into_iter()
            .map(|centre| {
                let radius = random.random_range(0.5..1.0);
                round(24, |_| radius)
                    .into_iter()
                    .map(|vertex| centre + vertex)
                    .collect()
            });
        let union = overlay::polygons(&circles.collect::<Rings>());
        let polygons: Vec<Vec<_>> = union.iter().map(|part| part.rings().collect()).collect();
        let input = json!({"outline": {"type": "MultiPolygon", "coordinates": polygons}, "tolerance": 0.009});
        let (solution, _) = solve(&input);
        assert!(
            solution.lower_bound <= planted && solution.count <= planted + 1,
            "{input}"
        );
    }
}

#[test]
fn simpler_outlines_give_true_covers_and_bounds_and_lead_to_the_proof() {
    let outline = round(12_000, |angle| 10.0 + 2.0 * (3.0 * angle).sin());
    for mode in ["outer", "inner"] {
        let input = json!({"outline": outline, "tolerance": 0.02, "mode": mode});
        let (coarse, (finest, reason)) = (solve_quickly(&input), solve(&input));
        assert_eq!(reason, StopReason::Optimal);
        assert!((coarse.lower_bound..=coarse.count).contains(&finest.count));
    }
}

#[test]
fn a_budget_that_runs_out_of_time_on_a_simpler_outline_still_has_a_true_cover() {
    let input = json!({"outline": round(12_000, |_| 100.0), "max_circles": 10});
    let (cover, _) = testing::solve_with::<CircleCovering>(&input, json!({"time_limit_s": 0.001}));
    assert!((1..=10).contains(&cover.count));
}

#[test]
fn a_strip_takes_the_circles_that_its_formula_gives() {
    // Circles of radius 1.25 cross the sides 1.5 apart; the end ones reach the corners from 0.6 inside.
    let (solution, reason) =
        solve(&json!({"outline": rectangle(Point::new(1e6, -1e6), 100.0, 2.0), "tolerance": 0.25}));
    assert_eq!((solution.count, reason), (70, StopReason::Optimal));
}

#[test]
fn circles_reach_across_a_slot_narrower_than_twice_the_tolerance() {
    let slotted = json!([
        [0, 0],
        [10, 0],
        [10, 10],
        [5.5, 10],
        [5.5, 1],
        [4.5, 1],
        [4.5, 10],
        [0, 10]
    ]);
    let (whole, _) =
        solve(&json!({"outline": rectangle(Point::ORIGIN, 10.0, 10.0), "tolerance": 1}));
    let input = json!({"outline": slotted, "tolerance": 1});
    assert_eq!(solve(&input).0.count, whole.count);
    assert!(solve_quickly(&input).count > whole.count);
}

#[test]
fn awkward_outlines_are_covered() {
    let mut random = seeded(3);
    let noisy: Vec<Point> = round(3000, |angle| 10.0 + (3.0 * angle).sin())
        .into_iter()
        .map(|at| at * random.random_range(0.9999..1.0))
        .collect();
    let sliver: Vec<Point> = rectangle(Point::ORIGIN, 20.0, 1e-3)
        .into_iter()
        .map(|at| Rotation::degrees(31.0).apply(at))
        .collect();
    let washer = polygon_json(&[round(200, |_| 10.0), round(200, |_| 6.0)]);
    for mode in ["outer", "inner"] {
        let (disc, _) =
            solve(&json!({"outline": round(2000, |_| 10.0), "tolerance": 0.01, "mode": mode}));
        assert_eq!(disc.count, 1);
        for outline in [json!(noisy), json!(sliver), washer.clone()] {
            let (solution, _) = solve(&json!({"outline": outline, "tolerance": 0.2, "mode": mode}));
            assert!(solution.count <= solution.lower_bound + 1);
        }
    }
}

#[test]
fn the_axis_is_equally_far_from_two_places_of_the_outline() {
    let mut random = seeded(4);
    for _ in 0..20 {
        let rings = ragged_rings(&mut random, 5.0);
        let solution = solve_quickly(&json!({"outline": polygon_json(&rings), "tolerance": 1}));
        let boundary = BoundaryIndex::new(&shape(rings));
        assert!(solution.medial_axis.len() >= 3);
        for &point in solution
            .medial_axis
            .iter()
            .flatten()
            .filter(|&&point| boundary.depth_of(point).abs() > 1e-6)
        {
            let nearest = boundary.edges_within(point, boundary.depth_of(point) + 1e-7);
            let feet: Vec<Point> = nearest.map(|edge| edge.nearest_to(point)).collect();
            assert!(
                boundary.depth_of(point) > 0.0
                    && feet.iter().any(|foot| foot.distance(feet[0]) > 1e-7)
            );
        }
    }
}

#[test]
fn a_budget_gets_the_least_tolerance() {
    let outline = json!([[0, 0], [9, 1], [8, 5], [5, 3], [1, 7]]);
    for mode in ["outer", "inner"] {
        let (found, reason) = solve(&json!({"outline": outline, "max_circles": 12, "mode": mode}));
        assert_eq!((found.count, reason), (12, StopReason::Optimal));
        let tighter =
            json!({"outline": outline, "tolerance": 0.999 * found.tolerance, "mode": mode});
        assert_eq!(solve(&tighter).0.lower_bound, 13);
    }
}

#[test]
fn a_run_out_of_time_or_a_huge_tolerance_still_gives_a_cover() {
    let outline = polygon_json(&ragged_rings(&mut seeded(5), 5.0));
    for input in [
        json!({"outline": outline, "tolerance": 0.01}),
        json!({"outline": outline, "max_circles": 9}),
    ] {
        let (cover, _) =
            testing::solve_with::<CircleCovering>(&input, json!({"time_limit_s": 1e-9}));
        assert!(cover.count > 0);
    }
    for (mode, count) in [("outer", 1), ("inner", 0)] {
        let (cover, _) = solve(&json!({"outline": outline, "tolerance": 1e12, "mode": mode}));
        assert_eq!(cover.count, count);
    }
}

#[test]
fn wrong_inputs_name_their_field() {
    let (outline, hairline) = (
        rectangle(Point::ORIGIN, 10.0, 10.0),
        rectangle(Point::ORIGIN, 10.0, 1e-6),
    );
    for (input, pointer, cause) in [
        (json!({"outline": outline}), "/input/tolerance", "required"),
        (
            json!({"outline": outline, "tolerance": 0}),
            "/input/tolerance",
            "greater than 0",
        ),
        (
            json!({"outline": outline, "tolerance": 1e-13}),
            "/input/tolerance",
            "too small",
        ),
        (
            json!({"outline": hairline, "tolerance": 5e-6}),
            "/input/tolerance",
            "past the limit",
        ),
        (
            json!({"outline": outline, "tolerance": 1, "max_circles": 3}),
            "/input/max_circles",
            "tolerance",
        ),
        (
            json!({"outline": outline, "max_circles": 1e6}),
            "/input/max_circles",
            "past the limit",
        ),
    ] {
        assert_refused::<CircleCovering>(&input, pointer, cause);
    }
}

#[test]
fn the_verifier_turns_down_wrong_covers() {
    let outline = json!([[0, 0], [9, 1], [8, 5], [5, 3], [1, 7]]);
    for mode in ["outer", "inner"] {
        let input = json!({"outline": outline, "tolerance": 0.1, "mode": mode});
        let (problem, right) = (instance::<CircleCovering>(&input), solve(&input).0);
        let assert_fault = |cause: &str, spoil: &dyn Fn(&mut CircleCoveringSolution)| {
            let mut wrong = right.clone();
            spoil(&mut wrong);
            let fault = problem
                .verify(&wrong, &|| false)
                .expect_err(cause)
                .to_string();
            assert!(fault.contains(cause), "{fault}");
        };
        for at in 0..right.count {
            assert_fault("too far", &|wrong| wrong.circles[at].radius += 1e-4);
            assert_fault("not covered", &|wrong| wrong.circles[at].radius = 1e-9);
        }
        assert_fault("not covered", &|wrong| {
            wrong
                .circles
                .iter_mut()
                .for_each(|circle| circle.radius -= 1e-4)
        });
        assert_fault("too far", &|wrong| wrong.circles[0].x += 100.0);
        assert_fault("count is", &|wrong| wrong.count += 1);
        assert_fault("lower_bound", &|wrong| wrong.lower_bound += 1);
        assert_fault("asked for", &|wrong| wrong.tolerance *= 2.0);
        assert_fault("area_ratio", &|wrong| wrong.area_ratio *= 1.01);
    }
}

#[test]
fn the_verifier_sees_a_pinhole_and_a_circle_over_a_hole() {
    let fault_of = |outline: Value, circles: Vec<Circle>| {
        let problem = instance::<CircleCovering>(&json!({"outline": outline, "tolerance": 2}));
        let cover = CircleCoveringSolution {
            count: circles.len(),
            lower_bound: 0,
            tolerance: 2.0,
            circles,
            area_ratio: 0.0,
            medial_axis: Vec::new(),
        };
        problem.verify(&cover, &|| false).unwrap_err().to_string()
    };

    let square = rectangle(Point::new(-1.0, -1.0), 2.0, 2.0);
    let short_of_the_centre = |corner: &Point| Circle {
        x: corner.x,
        y: corner.y,
        radius: 2_f64.sqrt() - 1e-5,
    };
    let round_a_pinhole = square.iter().map(short_of_the_centre).collect();
    assert!(fault_of(json!(square), round_a_pinhole).contains("not covered"));

    let frame = polygon_json(&[
        rectangle(Point::new(-3.0, -3.0), 6.0, 6.0),
        rectangle(Point::new(-2.1, -2.1), 4.2, 4.2),
    ]);
    let over_the_hole = Circle {
        x: 1.0,
        y: 0.0,
        radius: 3.0,
    };
    assert!(fault_of(frame, vec![over_the_hole]).contains("too far"));
}
