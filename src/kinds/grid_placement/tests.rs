use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use super::cells::Cells;
use super::model::{GridPlacement, GridPlacementSolution};
use super::row_scan::RowScan;
use super::tiling::{GridPose, Site, Tiling};
use crate::geometry::testing::{points, ragged_rings, rectangle, seeded};
use crate::geometry::{Point, Rotation, ring};
use crate::kinds::testing::{self, instance, polygon_json, refusal};
use crate::solver::{Solver, StopReason};

fn solve(input: &Value) -> (GridPlacementSolution, StopReason) {
    testing::solve::<GridPlacement>(input)
}

fn cell(index: usize) -> Value {
    match index % 4 {
        0 => json!({"shape": "triangle", "side": 2}),
        1 => json!({"shape": "square", "side": 1}),
        2 => json!({"shape": "rectangle", "width": 2, "height": 1}),
        _ => json!({"shape": "hexagon", "side": 1}),
    }
}

fn random_input(random: &mut Pcg64Mcg, index: usize) -> Value {
    let outline = polygon_json(&ragged_rings(random, 5.0));
    let mut now_and_then = |most: f64| {
        if random.random() {
            random.random_range(0.0..most)
        } else {
            0.0
        }
    };
    json!({"outline": outline, "cell": cell(index), "gap": now_and_then(0.4), "margin": now_and_then(0.6)})
}

fn random_pose(random: &mut Pcg64Mcg) -> GridPose {
    let shift = Point::new(
        random.random_range(-3.0..3.0),
        random.random_range(-3.0..3.0),
    );
    GridPose {
        angle_deg: random.random_range(0.0..360.0),
        shift,
    }
}

fn scanned(instance: &GridPlacement, pose: GridPose, clearance: f64) -> RowScan {
    let mut scan = RowScan::default();
    scan.run(
        &instance.outline,
        &Tiling::new(instance.cell, instance.gap),
        pose,
        clearance,
    );
    scan
}

fn encloses(ring: &[Point], point: Point) -> bool {
    let ray = crate::geometry::Segment::new(point, point + Point::new(1000.0, 1.234));
    ring::edges(ring).filter(|edge| edge.crosses(&ray)).count() % 2 == 1
}

/// Tests every site near the outline against every edge.
fn brute_force(instance: &GridPlacement, pose: GridPose, clearance: f64) -> Vec<Site> {
    let tiling = Tiling::new(instance.cell, instance.gap);
    let outline = instance
        .outline
        .map(|vertex| pose.rotation().apply_inverse(vertex) + pose.shift);
    let fits = |site: &Site| {
        let (centre, sign) = (tiling.centre(*site), if site.flipped { -1.0 } else { 1.0 });
        let cell: Vec<_> = tiling
            .corners(clearance.min(0.0))
            .iter()
            .map(|&corner| centre + corner * sign)
            .collect();
        outline
            .rings()
            .filter(|ring| encloses(ring, centre))
            .count()
            % 2
            == 1
            && !outline.vertices().any(|vertex| encloses(&cell, vertex))
            && outline.edges().all(|edge| {
                ring::edges(&cell)
                    .all(|side| side.distance_to_segment(&edge) > clearance.max(1e-12))
            })
    };
    let row = |flipped, row| {
        (-20..20).map(move |column| Site {
            flipped,
            row,
            column,
        })
    };
    tiling
        .flips()
        .iter()
        .flat_map(|&flipped| (-20..20).flat_map(move |index| row(flipped, index)))
        .filter(fits)
        .collect()
}

fn assert_scan_is_right(input: &Value, pose: GridPose) -> usize {
    let instance = instance::<GridPlacement>(input);
    let clearance = instance.margin - 1e-6;
    let mut cells = Cells::default();
    cells.load(&scanned(&instance, pose, clearance));
    assert_eq!(
        cells.sites().collect::<Vec<_>>(),
        brute_force(&instance, pose, clearance),
        "{input} at {pose:?}"
    );
    cells.count()
}

#[test]
fn the_scan_agrees_with_brute_force() {
    let mut random = seeded(1);
    let counts = (0..300).map(|index| {
        assert_scan_is_right(&random_input(&mut random, index), random_pose(&mut random))
    });
    assert!(counts.sum::<usize>() > 1000);
}

#[test]
fn the_scan_agrees_with_vertices_on_nodes_and_edges_on_grid_lines() {
    let mut random = seeded(2);
    let mut total = 0;
    for index in 0..400 {
        let tiling = Tiling::new(
            instance::<GridPlacement>(&random_input(&mut random, index)).cell,
            0.0,
        );
        // Half steps put vertices on the rows of centres too.
        let steps = if index % 8 < 4 {
            tiling.pitch
        } else {
            tiling.pitch / 2.0
        };
        let node = tiling.corners(0.0)[0];
        let snap = |vertex: &Point| {
            node + Point::new(
                (vertex.x / steps.x).round() * steps.x,
                (vertex.y / steps.y).round() * steps.y,
            )
        };
        let rings: Vec<Vec<Point>> = ragged_rings(&mut random, 8.0)
            .iter()
            .map(|ring| ring.iter().map(snap).collect())
            .collect();
        if crate::geometry::Shape::new(std::slice::from_ref(&rings), &mut Vec::new()).is_ok() {
            total += assert_scan_is_right(
                &json!({"outline": polygon_json(&rings), "cell": cell(index)}),
                GridPose::default(),
            );
        }
    }
    assert!(total > 5000);
}

#[test]
fn the_best_slide_is_reached_and_not_beaten() {
    let mut random = seeded(3);
    for index in 0..100 {
        let instance = instance::<GridPlacement>(&random_input(&mut random, index));
        let pose = random_pose(&mut random);
        let (slide, count) = scanned(&instance, pose, instance.margin).best_slide();
        let count_after = |columns: f64| {
            let shift = pose.shift
                - Point::new(
                    columns * Tiling::new(instance.cell, instance.gap).pitch.x,
                    0.0,
                );
            scanned(&instance, GridPose { shift, ..pose }, instance.margin).count()
        };
        assert_eq!(count_after(slide), count);
        assert!((0..50).all(|step| count_after(f64::from(step) / 50.0) <= count));
    }
}

#[test]
fn no_sampled_pose_beats_a_proven_optimum() {
    let mut random = seeded(4);
    for index in 0..40 {
        let input = random_input(&mut random, index);
        let (solution, stop_reason) = solve(&input);
        assert_eq!(stop_reason, StopReason::Optimal, "{input}");
        let instance = instance::<GridPlacement>(&input);
        let sampled = (0..3000)
            .map(|_| {
                scanned(&instance, random_pose(&mut random), instance.margin)
                    .best_slide()
                    .1
            })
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
            let (solution, stop_reason) =
                testing::solve_with::<GridPlacement>(input, precision.clone());
            assert_eq!(stop_reason, StopReason::Optimal);
            solution.count
        };
        let pose = random_pose(&mut random);
        let moved = instance::<GridPlacement>(&input)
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
        let quick = || testing::solve_with::<GridPlacement>(&input, json!({"effort": "quick"})).0;
        let best_on_one_thread =
            || testing::solve_with::<GridPlacement>(&input, json!({"threads": 1})).0;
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
        let (solution, stop_reason) =
            testing::solve_with::<GridPlacement>(&input, json!({"time_limit_s": time_limit_s}));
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
        let (several, reason) =
            testing::solve_with::<GridPlacement>(&input, json!({"effort": effort}));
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
fn patches_of_different_grids_keep_the_gap() {
    let mut random = seeded(9);
    let mut with_several = 0;
    for index in 0..24 {
        let mut input = random_input(&mut random, index);
        input["min_patch_cells"] = (1 + index % 3).into();
        if index % 5 == 0 {
            input["rotations_deg"] = json!([0, 25]);
        }
        let single = testing::solve_with::<GridPlacement>(&input, json!({"effort": "quick"})).0;
        input["max_grids"] = 4.into();
        let quick = testing::solve_with::<GridPlacement>(&input, json!({"effort": "quick"})).0;
        let best = testing::solve_with::<GridPlacement>(&input, json!({"time_limit_s": 0.15})).0;
        assert!(
            single.count <= quick.count && best.count <= quick.upper_bound,
            "{input}"
        );
        with_several += usize::from(quick.grids.len().max(best.grids.len()) > 1);
        for solution in [quick, best] {
            let cells: Vec<_> = solution
                .patches
                .iter()
                .flat_map(|patch| patch.cells.iter().map(|cell| (patch.grid, cell)))
                .collect();
            for (first, second) in cells
                .iter()
                .flat_map(|a| cells.iter().filter(|b| b.0 > a.0).map(|b| (a.1, b.1)))
            {
                let distances = ring::edges(first)
                    .flat_map(|a| ring::edges(second).map(move |b| a.distance_to_segment(&b)));
                assert!(
                    distances.fold(f64::MAX, f64::min) >= input["gap"].as_f64().unwrap() - 2e-5,
                    "{input}"
                );
            }
        }
    }
    assert!(with_several > 0);
}

#[test]
fn wrong_inputs_name_their_field() {
    for (field, value, pointer) in [
        (
            "cell",
            json!({"shape": "square", "side": 0}),
            "/input/cell/side",
        ),
        (
            "cell",
            json!({"shape": "square", "width": 1}),
            "/input/cell/width",
        ),
        (
            "cell",
            json!({"shape": "rectangle", "width": 1}),
            "/input/cell/height",
        ),
        (
            "cell",
            json!({"shape": "octagon", "side": 1}),
            "/input/cell/shape",
        ),
        ("cell", json!(["square", 1]), "/input/cell"),
        (
            "cell",
            json!({"shape": "square", "side": 1e-4}),
            "/input/cell",
        ),
        ("margin", json!(-1), "/input/margin"),
        ("rotations_deg", json!([]), "/input/rotations_deg"),
        ("min_patch_cells", json!(1.5), "/input/min_patch_cells"),
        (
            "outline",
            json!([[0, 0], [1e9, 0], [0, 1e-4]]),
            "/input/cell",
        ),
    ] {
        let mut input = json!({"outline": rectangle(Point::ORIGIN, 9.0, 9.0), "cell": cell(1)});
        input[field] = value;
        assert_eq!(refusal::<GridPlacement>(&input).pointer, pointer, "{input}");
    }
}

#[test]
fn the_verifier_turns_down_wrong_layouts() {
    let outer = rectangle(Point::ORIGIN, 4.0, 3.0);
    let input = json!({"outline": outer, "cell": cell(1), "rotations_deg": [0]});
    let (good, _) = solve(&input);
    let assert_fault = |input: &Value, solution: &GridPlacementSolution, expected: &str| {
        let fault = instance::<GridPlacement>(input)
            .verify(solution, &|| false)
            .unwrap_err()
            .to_string();
        assert!(
            fault.contains(expected),
            "wanted `{expected}`, got `{fault}`"
        );
    };

    type Spoil = fn(&mut GridPlacementSolution);
    let spoilers: [(Spoil, &str); 9] = [
        (|wrong| wrong.count += 1, "count is"),
        (|wrong| wrong.upper_bound -= 1, "upper_bound"),
        (|wrong| wrong.coverage = f64::NAN, "coverage"),
        (|wrong| wrong.grids.push(wrong.grids[0]), "grids are used"),
        (|wrong| wrong.grids[0].rotation_deg = 45.0, "not allowed"),
        (
            |wrong| wrong.patches[0].cells[0][0].x += 1e-3,
            "off its grid",
        ),
        (
            |wrong| wrong.patches[0].cells[1] = wrong.patches[0].cells[0].clone(),
            "two cells",
        ),
        (
            |wrong| drop(wrong.patches[0].cells.drain(4..8)),
            "not joined",
        ),
        (|wrong| wrong.patches[0].grid = 1, "names no grid"),
    ];
    for (spoil, expected) in spoilers {
        let mut wrong = good.clone();
        spoil(&mut wrong);
        assert_fault(&input, &wrong, expected);
    }

    // The same layout against other requests. Outlines keep their area, so the coverage holds.
    let with_pinhole = polygon_json(&[
        rectangle(Point::ORIGIN, 4.0, 3.0025),
        rectangle(Point::new(1.4, 1.4), 0.1, 0.1),
    ]);
    for (field, value, expected) in [
        ("margin", json!(0.01), "margin"),
        ("min_patch_cells", json!(13), "too small"),
        ("gap", json!(0.01), "off its grid"),
        (
            "outline",
            json!(rectangle(Point::new(1e-4, 0.0), 4.0, 3.0)),
            "crosses",
        ),
        (
            "outline",
            json!(rectangle(Point::new(9.0, 0.0), 4.0, 3.0)),
            "outside",
        ),
        ("outline", with_pinhole, "crosses"),
    ] {
        let mut other = input.clone();
        other[field] = value;
        assert_fault(&other, &good, expected);
    }
}
