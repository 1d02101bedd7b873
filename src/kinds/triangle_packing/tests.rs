use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use super::model::{TrianglePacking, TrianglePackingSolution};
use crate::geometry::testing::{a_little_more, rectangle, seeded};
use crate::geometry::{Point, ring};
use crate::kinds::testing::{self, assert_refused, instance};
use crate::solver::PackingVerdict::{AllPlaced, Impossible};
use crate::solver::{Solver, StopReason};

fn solve(input: &Value) -> (TrianglePackingSolution, StopReason) {
    testing::solve::<TrianglePacking>(input)
}

fn listed(sides: impl IntoIterator<Item = Vec<f64>>) -> Vec<Value> {
    sides
        .into_iter()
        .zip(0..)
        .map(|(sides, number)| json!({"id": format!("t{number}"), "sides": sides}))
        .collect()
}

/// Every fifth is a needle.
fn random_sides(random: &mut Pcg64Mcg) -> Vec<f64> {
    let height = if random.random_bool(0.2) {
        0.05
    } else {
        random.random_range(2.0..8.0)
    };
    let corners = [
        Point::ORIGIN,
        Point::new(random.random_range(3.0..9.0), 0.0),
        Point::new(random.random_range(-2.0..9.0), height),
    ];
    ring::edges(&corners).map(|side| side.length()).collect()
}

/// A rectangle of 40 by 30, cut again and again from a point in its largest triangle to that one's corners.
fn cut_up(random: &mut Pcg64Mcg, cuts: usize) -> Vec<Value> {
    let corners = rectangle(Point::ORIGIN, 40.0, 30.0);
    let fan = |ring: &[Point], hub: Point| {
        ring::edges(ring)
            .map(|side| vec![side.from, side.to, hub])
            .collect::<Vec<_>>()
    };
    let mut triangles = fan(
        &corners,
        Point::new(
            random.random_range(9.0..31.0),
            random.random_range(9.0..21.0),
        ),
    );
    for _ in 0..cuts {
        triangles.sort_by(|a, b| ring::signed_area(a).total_cmp(&ring::signed_area(b)));
        let largest = triangles.pop().unwrap();
        let hub = largest[0]
            .lerp(largest[1], random.random_range(0.3..0.7))
            .lerp(largest[2], random.random_range(0.2..0.5));
        triangles.extend(fan(&largest, hub));
    }
    with_rounded_sides(&triangles)
}

/// The same rectangle in `count` triangles. Each cut runs from a corner of the largest to its far side.
fn split_up(random: &mut Pcg64Mcg, count: usize) -> Vec<Value> {
    let corners = rectangle(Point::ORIGIN, 40.0, 30.0);
    let mut triangles = vec![
        corners[..3].to_vec(),
        [&corners[2..], &corners[..1]].concat(),
    ];
    while triangles.len() < count {
        triangles.sort_by(|a, b| ring::signed_area(a).total_cmp(&ring::signed_area(b)));
        let mut largest = triangles.pop().unwrap();
        largest.rotate_left(random.random_range(0..3));
        let foot = largest[1].lerp(largest[2], random.random_range(0.3..0.7));
        triangles.push(vec![largest[0], largest[1], foot]);
        triangles.push(vec![largest[0], foot, largest[2]]);
    }
    with_rounded_sides(&triangles)
}

fn with_rounded_sides(triangles: &[Vec<Point>]) -> Vec<Value> {
    listed(triangles.iter().map(|triangle| {
        ring::edges(triangle)
            .map(|side| (side.length() * 1e6).round() / 1e6)
            .collect()
    }))
}

fn half_squares(quantity: u32) -> Vec<Value> {
    vec![json!({"id": "half", "sides": [1, 1, 2.0_f64.sqrt()], "quantity": quantity})]
}

fn gussets(quantity: u32, sheet: Value) -> Value {
    json!({"sheet": sheet, "triangles": [{"id": "gusset", "sides": [3, 4, 5], "quantity": quantity}]})
}

#[test]
fn random_orders_give_valid_layouts() {
    let mut random = seeded(1);
    for round in 0..48 {
        let count = random.random_range(1..25);
        let mut triangles = listed((0..count).map(|_| random_sides(&mut random)));
        triangles[0]["quantity"] = 4.into();
        let sheet = if round % 3 == 0 {
            json!({"height": 14})
        } else {
            json!({"width": 19, "height": 14})
        };
        let input = json!({
            "sheet": sheet, "triangles": triangles, "allow_mirror": round % 2 == 0, "max_sheets": if round % 3 == 1 { 30 } else { 1 },
            "gap": if round % 4 < 2 { 0.0 } else { 0.3 }, "margin": if round % 5 < 3 { 0.0 } else { 0.4 },
        });
        for effort in ["quick", "best"] {
            let (solution, _) = testing::solve_with::<TrianglePacking>(
                &input,
                json!({"effort": effort, "time_limit_s": 0.15}),
            );
            assert!(
                !solution.placements.is_empty()
                    && (round % 3 == 2 || solution.verdict == AllPlaced),
                "{input}"
            );
        }
    }
}

#[test]
fn triangles_cut_from_a_rectangle_go_back_into_it() {
    let mut random = seeded(2);
    for cuts in [0, 2, 5, 12] {
        let triangles = cut_up(&mut random, cuts);
        for (sheet, allow_mirror) in [
            (json!({"width": 40, "height": 30}), true),
            (json!({"height": 30}), false),
        ] {
            let (solution, reason) = solve(
                &json!({"sheet": sheet, "triangles": triangles, "allow_mirror": allow_mirror}),
            );
            assert!(
                reason == StopReason::Optimal && solution.utilization > 0.9999,
                "{cuts} {sheet}"
            );
        }
    }
}

#[test]
fn a_little_more_room_never_places_fewer_triangles() {
    let mut random = seeded(4);
    let exact_fits = [
        (cut_up(&mut random, 10), [40.0, 30.0]),
        (cut_up(&mut random, 25), [40.0, 30.0]),
        (split_up(&mut random, 40), [40.0, 30.0]),
        (split_up(&mut random, 70), [40.0, 30.0]),
        (half_squares(16), [8.0_f64.sqrt(); 2]),
        (half_squares(36), [18.0_f64.sqrt(); 2]),
    ];
    for (triangles, exact) in exact_fits {
        for round in 0..6 {
            let size = match round {
                0 => exact,
                1 => [a_little_more(&mut random, exact[0]), exact[1]],
                _ => exact.map(|length| a_little_more(&mut random, length)),
            };
            let sheet = json!({"width": size[0], "height": size[1]});
            let input =
                json!({"sheet": sheet, "triangles": triangles, "allow_mirror": round % 3 > 0});
            assert_eq!(solve(&input).0.verdict, AllPlaced, "{input}");
        }
    }
}

#[test]
fn triangles_split_with_a_gap_go_back_together() {
    let gap = 0.2;
    let mut triangles = split_up(&mut seeded(5), 30);
    for triangle in &mut triangles {
        // Moving the sides in scales a triangle by its inradius, which is from Heron's formula.
        let sides: [f64; 3] = serde_json::from_value(triangle["sides"].take()).unwrap();
        let half = sides.iter().sum::<f64>() / 2.0;
        let inradius = (sides.iter().map(|side| half - side).product::<f64>() / half).sqrt();
        triangle["sides"] = json!(sides.map(|side| side * (1.0 - gap / 2.0 / inradius)));
    }
    let sheet = json!({"width": 40.0 - gap, "height": 30.0 - gap});
    let input = json!({"sheet": sheet, "gap": gap, "triangles": triangles});
    assert_eq!(solve(&input).0.verdict, AllPlaced);
}

#[test]
fn equal_triangles_with_ids_of_their_own_repeat_the_fullest_sheet() {
    let triangles = listed(vec![vec![1.0, 1.0, 2.0_f64.sqrt()]; 46]);
    let sheet = json!({"width": 2.829, "height": 2.829});
    let (solution, reason) =
        solve(&json!({"sheet": sheet, "max_sheets": 9, "triangles": triangles}));
    assert_eq!((solution.sheets, reason), (3, StopReason::Optimal));
}

#[test]
fn equal_triangles_fill_the_fewest_sheets() {
    let mut input = gussets(36, json!({"width": 9, "height": 8}));
    input["max_sheets"] = 5.into();
    let (solution, reason) = solve(&input);
    assert_eq!((solution.sheets, reason), (3, StopReason::Optimal));
}

/// The sides are the best known, from Erich Friedman's Packing Center, rounded up.
#[test]
fn equilateral_triangles_reach_the_records() {
    for (quantity, side) in [(5, 1.804), (13, 2.596), (22, 3.3758)] {
        let triangles = json!([{"id": "unit", "sides": [1, 1, 1], "quantity": quantity}]);
        let input = json!({"sheet": {"width": side, "height": side}, "triangles": triangles});
        assert_eq!(solve(&input).0.verdict, AllPlaced, "{quantity}");
    }
}

#[test]
fn best_beats_quick_on_a_strip_and_repeats_itself() {
    let mut random = seeded(3);
    let input = json!({"sheet": {"height": 12}, "triangles": listed((0..5).map(|_| random_sides(&mut random)))});
    let run = |fields: Value| testing::solve_with::<TrianglePacking>(&input, fields).0;
    let (quick, first, second) = (
        run(json!({"effort": "quick"})),
        run(json!({"threads": 1})),
        run(json!({"threads": 2})),
    );
    assert!(first.width < quick.width && first.width_lower_bound.unwrap() < first.width);
    assert_eq!(first.placements, second.placements);
}

#[test]
fn impossible_orders_state_their_proof_and_place_what_they_can() {
    let mut with_a_giant = gussets(2, json!({"width": 4, "height": 3}));
    with_a_giant["triangles"]
        .as_array_mut()
        .unwrap()
        .push(json!({"id": "giant", "sides": [5.01, 2.6, 2.6]}));
    for (input, cause) in [
        (gussets(3, json!({"width": 4, "height": 3})), "by area"),
        (with_a_giant, "`giant`"),
    ] {
        let (solution, _) = solve(&input);
        assert!(solution.verdict == Impossible && solution.reason.unwrap().contains(cause));
        assert_eq!((solution.placements.len(), solution.unplaced.len()), (2, 1));
    }
    assert_eq!(
        solve(&gussets(1, json!({"height": 2.39}))).0.verdict,
        Impossible
    );
    assert_eq!(
        solve(&gussets(2, json!({"height": 2.4}))).0.verdict,
        AllPlaced
    );
}

#[test]
fn vertices_keep_their_handedness_in_either_winding() {
    for vertices in [
        json!([[0, 0], [4, 0], [0, 3]]),
        json!([[0, 0], [0, 3], [4, 0], [0, 0]]),
    ] {
        let input =
            json!({"sheet": {"height": 9}, "triangles": [{"id": "drawn", "vertices": vertices}]});
        assert_eq!(
            instance::<TrianglePacking>(&input).kinds[0].sides,
            [4.0, 5.0, 3.0]
        );
    }
}

#[test]
fn wrong_inputs_name_their_field() {
    let with =
        |triangle: Value| json!({"sheet": {"width": 9, "height": 9}, "triangles": [triangle]});
    for (input, pointer, cause) in [
        (
            with(json!({"id": "flat", "sides": [1, 2, 3]})),
            "/input/triangles/0/sides",
            "`flat` is no triangle",
        ),
        (
            with(json!({"id": "a", "sides": [-3, 4, 5]})),
            "/input/triangles/0/sides",
            "no triangle",
        ),
        (
            with(json!({"id": "a", "sides": [1, 2]})),
            "/input/triangles/0/sides",
            "three",
        ),
        (
            with(json!({"id": "a", "vertices": []})),
            "/input/triangles/0/vertices",
            "three",
        ),
        (
            with(json!({"id": "a"})),
            "/input/triangles/0/sides",
            "required",
        ),
        (
            with(json!({"id": "a", "sides": [1e-11, 1e-11, 1e-11]})),
            "/input/triangles/0",
            "too small",
        ),
        (
            gussets(10_001, json!({"height": 9})),
            "/input/triangles/0/quantity",
            "past the limit",
        ),
    ] {
        assert_refused::<TrianglePacking>(&input, pointer, cause);
    }
}

#[test]
fn the_verifier_turns_down_wrong_layouts() {
    type Spoil = fn(&mut TrianglePackingSolution);
    fn toward_the_other(wrong: &mut TrianglePackingSolution, share: f64) {
        let way = ring::mean_vertex(&wrong.placements[1].vertices)
            - ring::mean_vertex(&wrong.placements[0].vertices);
        wrong.placements[0]
            .vertices
            .iter_mut()
            .for_each(|vertex| *vertex = *vertex + way * share);
    }
    let spoils: [(&str, Spoil); 11] = [
        ("overlap|break the gap", |wrong| {
            toward_the_other(wrong, 1e-4)
        }),
        ("overlap|break the gap", |wrong| {
            wrong.placements[0] = wrong.placements[1].clone()
        }),
        ("leaves|breaks the margin", |wrong| {
            toward_the_other(wrong, -3.0)
        }),
        ("other sides", |wrong| {
            wrong.placements[0].vertices.rotate_left(1)
        }),
        ("winding", |wrong| wrong.placements[0].mirrored ^= true),
        ("no triangle", |wrong| wrong.placements[0].id.push('s')),
        ("no sheet", |wrong| wrong.placements[0].sheet = 1),
        ("add up", |wrong| wrong.placements.truncate(1)),
        ("verdict", |wrong| wrong.verdict = Impossible),
        ("width_lower_bound", |wrong| {
            wrong.width_lower_bound = Some(8.0)
        }),
        ("utilization", |wrong| wrong.utilization -= 0.01),
    ];
    for gap in [0.0, 0.2] {
        let mut input = gussets(2, json!({"width": 7, "height": 6}));
        input["gap"] = gap.into();
        let (problem, mut right) = (instance::<TrianglePacking>(&input), solve(&input).0);
        // Long sides facing, and clear of the walls, so that each spoil breaks one rule only.
        let lower = [(1.0, 4.0), (1.0, 1.0), (5.0, 1.0)].map(|(x, y)| Point::new(x, y));
        let upper = lower.map(|vertex| Point::new(6.0, 5.0) - vertex + Point::new(0.6, 0.8) * gap);
        for (placed, vertices) in right.placements.iter_mut().zip([lower, upper]) {
            (placed.vertices, placed.mirrored) = (vertices, false);
        }
        problem.verify(&right, &|| false).unwrap();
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
fn a_strip_with_no_time_to_anneal_does_not_say_that_it_finished() {
    let triangle = |n: u32| json!({"id": n.to_string(), "sides": [30 + n % 7 * 3, 41 + n % 5 * 2, 37 + n % 11]});
    let input = json!({"sheet": {"height": 2000}, "triangles": (0..10_000).map(triangle).collect::<Vec<_>>()});
    let (solution, reason) =
        testing::solve_with::<TrianglePacking>(&input, json!({"time_limit_s": 14}));
    assert_eq!(
        (solution.placements.len(), reason),
        (10_000, StopReason::TimeLimit)
    );
}
