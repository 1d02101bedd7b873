use std::f64::consts::{PI, TAU};

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use super::calipers;
use super::model::{FilledSheet, LatticePacking, LatticePackingSolution};
use crate::geometry::testing::{points, ragged_rings, rectangle, seeded, star};
use crate::geometry::{Point, Rotation, convex, ring};
use crate::kinds::testing::{self, instance, polygon_json, refusal};
use crate::solver::{Solver, StopReason};

fn solve(input: &Value) -> (LatticePackingSolution, StopReason) {
    testing::solve::<LatticePacking>(input)
}

fn solve_quickly(input: &Value) -> LatticePackingSolution {
    testing::solve_with::<LatticePacking>(input, json!({"effort": "quick"})).0
}

fn regular(corners: usize, radius: f64) -> Vec<Point> {
    (0..corners)
        .map(|corner| Point::at_angle(TAU * corner as f64 / corners as f64) * radius)
        .collect()
}

/// Every other one is on a coarse grid, and so has parallel edges.
fn random_convex(random: &mut Pcg64Mcg) -> Vec<Point> {
    let corners = random.random_range(3..30);
    let cloud = star(random, corners, 4.0, 6.0);
    let is_coarse = random.random();
    convex::hull(cloud.into_iter().map(|at| {
        if is_coarse {
            Point::new(at.x.round(), at.y.round())
        } else {
            at
        }
    }))
}

fn densities(ring: &[Point]) -> [f64; 2] {
    [
        calipers::densest_double(ring),
        calipers::densest_single(ring),
    ]
    .map(|best| ring::signed_area(ring) / best.area_per_part())
}

/// The longest chord along `direction`, and the width of the half-length parallelogram, by bisection.
fn measured(ring: &[Point], direction: Point) -> (f64, f64) {
    let chord_at = |height: f64| {
        let crossing = |edge: crate::geometry::Segment| {
            let [from, to] = [edge.from, edge.to].map(|end| direction.cross(end) - height);
            (from * to <= 0.0 && from != to)
                .then(|| direction.dot(edge.from.lerp(edge.to, from / (from - to))))
        };
        let along: Vec<f64> = ring::edges(ring).filter_map(crossing).collect();
        along.iter().copied().fold(f64::MIN, f64::max)
            - along.iter().copied().fold(f64::MAX, f64::min)
    };
    let heights: Vec<f64> = ring.iter().map(|&vertex| direction.cross(vertex)).collect();
    let widest = *heights
        .iter()
        .max_by(|a, b| chord_at(**a).total_cmp(&chord_at(**b)))
        .unwrap();
    let half_way_toward = |beyond: f64| {
        let halve = |(long, short): (f64, f64), _| match long.midpoint(short) {
            middle if chord_at(middle) >= chord_at(widest) / 2.0 => (middle, short),
            middle => (long, middle),
        };
        (0..45).fold((widest, beyond), halve).0
    };
    (
        chord_at(widest),
        half_way_toward(100.0) - half_way_toward(-100.0),
    )
}

#[test]
fn the_calipers_agree_with_a_dense_sweep_of_angles() {
    const ANGLES: u32 = 1500;
    let mut random = seeded(1);
    for _ in 0..30 {
        let part = random_convex(&mut random);
        let least_parallelogram = |ring: &[Point]| {
            let at = |step: u32| {
                measured(
                    ring,
                    Point::at_angle(PI * (f64::from(step) + 0.3) / f64::from(ANGLES)),
                )
            };
            (0..ANGLES)
                .map(at)
                .map(|(length, width)| length * width / 2.0)
                .fold(f64::MAX, f64::min)
        };
        let areas_per_part = [
            2.0 * least_parallelogram(&part),
            least_parallelogram(&convex::difference_body(&part)) / 2.0,
        ];
        for (exact, swept) in densities(&part)
            .into_iter()
            .zip(areas_per_part.map(|area| ring::signed_area(&part) / area))
        {
            assert!(
                (-1e-9..2e-3).contains(&(exact - swept)),
                "{exact} {swept} {part:?}"
            );
        }
    }
}

#[test]
fn convex_densities_are_valid_high_and_the_same_under_affine_maps() {
    let mut random = seeded(2);
    for _ in 0..300 {
        let part = random_convex(&mut random);
        let [double, single] = densities(&part);
        assert!(
            double >= 3.0_f64.sqrt() / 2.0 && single >= 2.0 / 3.0 - 1e-12,
            "{part:?}"
        );
        let (turn, stretch) = (
            Rotation::radians(random.random_range(0.0..TAU)),
            random.random_range(0.02..50.0),
        );
        let image: Vec<_> = part
            .iter()
            .map(|at| turn.apply(Point::new(stretch * at.x + at.y, at.y + 100.0)))
            .collect();
        for (lattice, density) in [("double", double), ("single", single)] {
            let (solution, reason) = solve(&json!({"part": image, "lattice": lattice}));
            assert!(
                (solution.density - density).abs() < 1e-9 && reason == StopReason::Optimal,
                "{part:?}"
            );
        }
    }
}

#[test]
fn known_convex_densities_are_reached() {
    let with_collinear = points(&[[0., 0.], [1., 0.], [2., 0.], [3., 1.], [2., 1.], [1., 1.]]);
    let disc = PI / 12.0_f64.sqrt();
    for (input, density) in [
        (json!({"part": regular(3, 1.0)}), 1.0),
        (
            json!({"part": regular(3, 1.0), "lattice": "single"}),
            2.0 / 3.0,
        ),
        (json!({"part": with_collinear, "lattice": "single"}), 1.0),
        (
            json!({"part": regular(5, 1.0)}),
            (5.0 - 5.0_f64.sqrt()) / 3.0,
        ),
        (json!({"part": regular(5000, 1.0)}), disc),
        (json!({"part": regular(5000, 1.0), "gap": 2}), disc / 4.0),
    ] {
        let (solution, reason) = solve(&input);
        assert!(
            (solution.density - density).abs() < 1e-5 && reason == StopReason::Optimal,
            "{density}"
        );
    }
}

/// A square whose opposite sides have the same random steps, with `detail` points on each step.
fn translation_tile(random: &mut Pcg64Mcg, detail: u32) -> Vec<Point> {
    let mut side = |along: Point| -> Vec<Point> {
        let heights: Vec<f64> = (0..=5)
            .map(|step| {
                if step % 5 == 0 {
                    0.0
                } else {
                    random.random_range(-0.15..0.15)
                }
            })
            .collect();
        let point = |index: u32| {
            let (step, share) = (
                (index / detail) as usize,
                f64::from(index % detail) / f64::from(detail),
            );
            let height = heights[step]
                + (heights[step + 1] - heights[step]) * (1.0 - (PI * share).cos()) / 2.0;
            along * ((step as f64 + share) / 5.0) + along.perpendicular() * height
        };
        (0..5 * detail).map(point).chain([along]).collect()
    };
    let (x, y) = (Point::new(10.0, 0.0), Point::new(0.0, 10.0));
    let (bottom, left) = (side(x), side(y));
    let forward = bottom.iter().copied().chain(left.iter().map(|&at| at + x));
    let back = bottom
        .iter()
        .rev()
        .map(|&at| at + y)
        .chain(left.iter().rev().copied());
    forward
        .chain(back)
        .map(|at| Point::new((at.x * 1e6).round(), (at.y * 1e6).round()) / 1e6)
        .collect()
}

#[test]
fn shapes_that_tile_reach_density_one() {
    let mut random = seeded(3);
    let jigsaw = [
        [0, 0],
        [4, 0],
        [3, 2],
        [6, 2],
        [5, 0],
        [9, 0],
        [9, 6],
        [5, 6],
        [6, 8],
        [3, 8],
        [4, 6],
        [0, 6],
    ];
    let mut inputs = vec![
        json!({"part": jigsaw, "lattice": "single"}),
        json!({"part": [[0, 0], [9, 2], [1, 8], [4, 3]]}),
    ];
    inputs.extend(
        [1, 1, 1, 100].map(
            |detail| json!({"part": translation_tile(&mut random, detail), "lattice": "single"}),
        ),
    );
    for input in inputs {
        let density = solve(&input).0.density;
        assert!((density - 1.0).abs() < 2e-5, "{density} {input}");
    }
}

#[test]
fn ragged_parts_pack_no_worse_than_their_hulls() {
    let mut random = seeded(4);
    let mut gains = 0;
    for round in 0..12 {
        let (gap, lattice) = ([0.0, 0.05, 1.0][round % 3], ["double", "single"][round % 2]);
        let input = json!({"part": polygon_json(&ragged_rings(&mut random, 5.0)), "gap": gap, "lattice": lattice});
        let (by_hull, best) = (solve_quickly(&input), solve(&input).0);
        assert!(
            by_hull.density <= best.density && best.density <= by_hull.density_upper_bound,
            "{input}"
        );
        gains += usize::from(best.density > 1.005 * by_hull.density);
    }
    assert!(gains >= 6, "{gains}");
}

fn filled(part: &[Point], more: Value) -> (FilledSheet, StopReason) {
    let mut input = more;
    input["part"] = json!(part);
    let (solution, reason) = solve(&input);
    (solution.sheet.unwrap(), reason)
}

#[test]
fn exact_fits_on_a_sheet_are_found_and_proven() {
    let size = |width: f64, height: f64| json!({"width": width, "height": height});
    let brick = rectangle(Point::new(7.0, -3.0), 3.0, 2.0);
    let slanted: Vec<_> = brick
        .iter()
        .map(|&at| Rotation::degrees(33.0).apply(at))
        .collect();
    let ell = points(&[[0., 0.], [2., 0.], [2., 1.], [1., 1.], [1., 3.], [0., 3.]]);
    let cross = [
        [3, 0],
        [6, 0],
        [6, 2],
        [9, 2],
        [9, 4],
        [6, 4],
        [6, 6],
        [3, 6],
        [3, 4],
        [0, 4],
        [0, 2],
        [3, 2],
    ];
    for (part, more, count) in [
        (&brick, json!({"sheet": size(3.0, 2.0)}), 1),
        (&brick, json!({"sheet": size(5.0, 5.0)}), 4),
        (&slanted, json!({"sheet": size(11.0, 6.0)}), 11),
        (
            &brick,
            json!({"sheet": size(15.5, 9.0), "gap": 0.5, "margin": 1, "rotations_deg": [0]}),
            12,
        ),
        (&ell, json!({"sheet": size(8.0, 6.0)}), 12),
        (&brick, json!({"sheet": cross}), 5),
    ] {
        let (sheet, reason) = filled(part, more.clone());
        assert_eq!(
            (sheet.count, reason),
            (count, StopReason::Optimal),
            "{more}"
        );
    }
}

#[test]
fn a_long_part_goes_across_the_sheet_or_is_shown_not_to_fit() {
    let sheet = json!({"sheet": {"width": 10, "height": 10}});
    assert!(
        filled(&rectangle(Point::ORIGIN, 13.0, 1.1), sheet.clone())
            .0
            .count
            == 1
    );
    let (too_long, reason) = filled(&rectangle(Point::ORIGIN, 13.0, 1.2), sheet);
    assert_eq!(
        (too_long.count, too_long.upper_bound, reason),
        (0, 0, StopReason::Optimal)
    );
}

#[test]
fn random_remnants_are_filled_within_their_rules() {
    let mut random = seeded(5);
    for round in 0..12 {
        let mut input = json!({
            "part": polygon_json(&ragged_rings(&mut random, 1.0)),
            "sheet": polygon_json(&ragged_rings(&mut random, 7.0)),
            "lattice": if round % 4 == 0 { "single" } else { "double" },
            "gap": 0.1 * f64::from(round % 2),
            "margin": 0.1 * f64::from(round % 3),
        });
        if round % 3 == 0 {
            input["rotations_deg"] = json!([10, 100, -170]);
        }
        assert!(
            solve_quickly(&input).sheet.unwrap().utilization > 0.2,
            "{input}"
        );
        // Verified wherever the limit cuts it.
        testing::solve_with::<LatticePacking>(
            &input,
            json!({"time_limit_s": 0.05 * f64::from(round) + 1e-9}),
        );
    }
}

#[test]
fn nearly_collinear_vertices_many_angles_and_many_blanks_do_no_harm() {
    let with_more_points = points(&[
        [0., 0.],
        [4., 0.],
        [8., 0.],
        [12., 0.],
        [12., 4.],
        [8., 4.],
        [4., 4.],
        [0., 4.],
    ]);
    for degrees in 0..40 {
        let turned: Vec<_> = with_more_points
            .iter()
            .map(|&at| Rotation::degrees(degrees.into()).apply(at))
            .collect();
        assert_eq!(
            solve_quickly(&json!({"part": turned, "sheet": {"width": 24, "height": 12}}))
                .sheet
                .unwrap()
                .count,
            6
        );
    }
    let angles: Vec<f64> = (-450..=450)
        .map(|tenths| f64::from(tenths) / 10.0)
        .collect();
    let squares = json!({"part": rectangle(Point::ORIGIN, 1.0, 1.0), "sheet": {"width": 10, "height": 10}, "rotations_deg": angles});
    assert_eq!(solve_quickly(&squares).sheet.unwrap().count, 100);

    let blank = |index: u32| {
        [regular(60, 11.0)
            .iter()
            .map(|&at| at + Point::new(25.0 * f64::from(index), 0.0))
            .collect::<Vec<_>>()]
    };
    let blanks =
        json!({"type": "MultiPolygon", "coordinates": (0..150).map(blank).collect::<Vec<_>>()});
    assert_eq!(
        solve_quickly(&json!({"part": regular(12, 10.0), "sheet": blanks}))
            .sheet
            .unwrap()
            .count,
        150
    );
}

#[test]
fn best_beats_quick_on_a_sheet_and_repeats_itself() {
    let input = json!({"part": [[0, 0], [9, 1], [4, 3], [3, 8]], "sheet": {"width": 25, "height": 17}, "rotations_deg": [0, 90]});
    let run = |threads: u32| {
        testing::solve_with::<LatticePacking>(&input, json!({"threads": threads}))
            .0
            .sheet
            .unwrap()
    };
    let (first, second) = (run(1), run(2));
    assert!(first.count > solve_quickly(&input).sheet.unwrap().count);
    assert_eq!(first.placements, second.placements);
}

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
        let invalid = refusal::<LatticePacking>(&input);
        assert!(
            invalid.pointer == pointer && invalid.detail.contains(cause),
            "{invalid}"
        );
    }
}

#[test]
fn the_verifier_turns_down_wrong_layouts() {
    type Spoil = fn(&mut LatticePackingSolution);
    fn sheet(solution: &mut LatticePackingSolution) -> &mut FilledSheet {
        solution.sheet.as_mut().unwrap()
    }
    let spoils: [(&str, Spoil); 10] = [
        ("overlap", |wrong| {
            wrong.basis[0] = wrong.basis[0] * 0.9999;
            wrong.density /= 0.9999;
            wrong.density_upper_bound = 2.0;
        }),
        ("overlap", |wrong| {
            (wrong.motif[1].x, wrong.motif[1].y) =
                (wrong.motif[1].x + 0.01, wrong.motif[1].y + 0.01)
        }),
        ("half turn", |wrong| wrong.motif[1].rotation_deg = 90.0),
        ("density is", |wrong| wrong.density -= 0.01),
        ("count is", |wrong| sheet(wrong).count += 1),
        ("upper_bound", |wrong| sheet(wrong).upper_bound = 0),
        ("overlap", |wrong| {
            sheet(wrong).placements[1] = sheet(wrong).placements[0]
        }),
        ("leaves", |wrong| {
            sheet(wrong)
                .placements
                .iter_mut()
                .for_each(|pose| pose.x -= 1e-3)
        }),
        ("leaves", |wrong| sheet(wrong).placements[0].y += 100.0),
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
            assert!(fault.contains(cause), "{fault}");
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
