//! The typed library, as another crate sees it.

use std::f64::consts::TAU;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use geo::{Area, Coord, LineString, MapCoords, Polygon, Rect, Relate, coord, polygon};
use serde_json::{Value, json};
use tilewright::{
    Cancel, Effort, Error, ErrorKind, Options, Pose, Progress, Solved, StopReason, circle_covering,
    grid_placement, lattice_packing, polygon_covering, skin_design, triangle_packing,
};

/// So long that a slow machine changes nothing.
const UNHURRIED: Duration = Duration::from_secs(600);

fn rectangle(width: f64, height: f64) -> Polygon {
    Rect::new((0.0, 0.0), (width, height)).into()
}

fn plate_with_hole() -> Polygon {
    let hole = LineString::from(vec![(20.0, 10.0), (30.0, 10.0), (25.0, 18.0)]);
    Polygon::new(rectangle(60.0, 35.0).exterior().clone(), vec![hole])
}

const PLATE_WITH_HOLE: &str = "POLYGON((0 0, 60 0, 60 35, 0 35), (20 10, 30 10, 25 18))";

fn repeatable<'a, S>() -> Options<'a, S> {
    Options::new()
        .time_limit(UNHURRIED)
        .effort(Effort::Quick)
        .threads(1)
        .seed(3)
        .precision(1e-4)
}

/// The solution that the same problem gets in JSON.
fn in_json<S>(kind: &str, input: Value, typed: &Solved<S>) -> Value {
    let request = json!({
        "kind": kind, "input": input,
        "time_limit_s": 600, "effort": "quick", "threads": 1, "seed": 3, "precision": 1e-4,
    });
    let result: Value =
        serde_json::from_str(&tilewright::solve(&request.to_string()).unwrap()).unwrap();
    assert_eq!(result["precision"], typed.precision);
    assert_eq!(result["warnings"], json!(typed.warnings));
    assert_eq!(
        result["stop_reason"] == "optimal",
        typed.stop_reason == StopReason::Optimal
    );
    result["solution"].clone()
}

fn point_json(point: &Coord) -> Value {
    json!([point.x, point.y])
}

fn pose_json(pose: &Pose) -> Value {
    json!({"x": pose.position.x, "y": pose.position.y, "rotation_deg": pose.rotation_deg})
}

fn list<T>(items: &[T], to_json: impl Fn(&T) -> Value) -> Value {
    items.iter().map(to_json).collect()
}

#[test]
fn a_grid_placement_is_the_same_as_in_json() {
    use grid_placement::{Cell, Problem};
    for (cell, cell_json) in [
        (Cell::triangle(9.0), json!({"shape": "triangle", "side": 9})),
        (Cell::square(7.0), json!({"shape": "square", "side": 7})),
        (Cell::hexagon(4.0), json!({"shape": "hexagon", "side": 4})),
        (
            Cell::rectangle(9.0, 5.0),
            json!({"shape": "rectangle", "width": 9, "height": 5}),
        ),
    ] {
        let mut problem = Problem::new(plate_with_hole(), cell);
        problem.gap = 0.5;
        problem.margin = 1.0;
        problem.rotations_deg = Some(vec![0.0, 20.0]);
        problem.max_grids = 2;
        problem.min_patch_cells = 2;
        let solved = problem.solve(&repeatable()).unwrap();

        let input = json!({
            "outline": PLATE_WITH_HOLE, "cell": cell_json, "gap": 0.5, "margin": 1,
            "rotations_deg": [0, 20], "max_grids": 2, "min_patch_cells": 2,
        });
        let solution = &solved.solution;
        let corners = |cell: &Polygon| list(cell.exterior().0.split_last().unwrap().1, point_json);
        let typed = json!({
            "count": solution.count, "upper_bound": solution.upper_bound, "coverage": solution.coverage,
            "grids": list(&solution.grids, pose_json),
            "patches": list(&solution.patches, |patch| json!({"grid": patch.grid, "cells": list(&patch.cells, corners)})),
        });
        assert!(solution.count > 5);
        assert_eq!(typed, in_json("grid_placement", input, &solved));
    }
}

#[test]
fn a_skin_is_the_same_as_in_json() {
    let vertices = vec![[0., 0., 0.], [70., 0., 0.], [70., 40., 5.], [0., 40., 0.]];
    let faces = vec![[0, 1, 2], [0, 2, 3]];
    let input = json!({
        "surface": {"vertices": vertices, "faces": faces}, "cell": {"shape": "square", "side": 9},
        "gap": 0.5, "margin": 1, "min_patch_cells": 2, "max_strain": 0.02, "bus_modules": 5, "max_buses": 3,
    });
    let mut problem = skin_design::Problem::new(vertices, faces, grid_placement::Cell::square(9.0));
    problem.gap = 0.5;
    problem.margin = 1.0;
    problem.min_patch_cells = Some(2);
    problem.max_strain = Some(0.02);
    problem.bus_modules = Some(5);
    problem.max_buses = Some(3);
    let solved = problem.solve(&repeatable()).unwrap();

    let solution = &solved.solution;
    let corners = |cell: &Polygon| list(cell.exterior().0.split_last().unwrap().1, point_json);
    let chart = |chart: &skin_design::Chart| {
        json!({
            "faces": chart.faces, "flat": list(&chart.flat, |face| list(&face.to_array(), point_json)),
            "grids": list(&chart.grids, pose_json),
            "patches": list(&chart.patches, |patch| json!({"grid": patch.grid, "cells": list(&patch.cells, corners)})),
        })
    };
    let typed = json!({
        "count": 15, "upper_bound": solution.upper_bound, "coverage": solution.coverage, "strain": solution.strain,
        "charts": list(&solution.charts, chart),
        "modules": list(&solution.modules, |module| json!({"centre": module.centre, "normal": module.normal, "corners": module.corners})),
        "buses": list(&solution.buses, |bus| json!({"root": bus.root, "links": bus.links})),
    });
    assert_eq!(typed, in_json("skin_design", input, &solved));
}

#[test]
fn a_lattice_packing_is_the_same_as_in_json_and_its_poses_place_the_part() {
    use lattice_packing::{Lattice, Problem};
    let part = polygon![(x: 3.0, y: 1.0), (x: 12.0, y: 2.0), (x: 5.0, y: 8.0)];
    for (lattice, name) in [(Lattice::Double, "double"), (Lattice::Single, "single")] {
        let mut problem = Problem::new(part.clone());
        problem.lattice = lattice;
        problem.gap = 0.5;
        problem.sheet = Some(plate_with_hole().into());
        problem.margin = 1.0;
        problem.rotations_deg = Some(vec![30.0, 210.0]);
        let solved = problem.solve(&repeatable()).unwrap();

        let input = json!({
            "part": [[3, 1], [12, 2], [5, 8]], "lattice": name, "gap": 0.5,
            "sheet": PLATE_WITH_HOLE, "margin": 1, "rotations_deg": [30, 210],
        });
        let solution = &solved.solution;
        let sheet = solution.sheet.as_ref().unwrap();
        let typed = json!({
            "density": solution.density, "density_upper_bound": solution.density_upper_bound,
            "basis": list(&solution.basis, point_json), "motif": list(&solution.motif, pose_json),
            "sheet": {
                "count": sheet.count, "upper_bound": sheet.upper_bound, "utilization": sheet.utilization,
                "placements": list(&sheet.placements, pose_json),
            },
        });
        assert_eq!(typed, in_json("lattice_packing", input, &solved));

        assert!(sheet.count > 10);
        for pose in &sheet.placements {
            let placed = part.map_coords(|point| pose.apply(point));
            assert!(plate_with_hole().relate(&placed).is_contains());
        }
    }
}

#[test]
fn a_circle_covering_is_the_same_as_in_json() {
    use circle_covering::{Circle, Mode, Problem};
    let mut inner = Problem::with_max_circles(plate_with_hole(), 12);
    inner.mode = Mode::Inner;
    for (problem, input) in [
        (
            Problem::with_tolerance(plate_with_hole(), 2.0),
            json!({"outline": PLATE_WITH_HOLE, "tolerance": 2}),
        ),
        (
            inner,
            json!({"outline": PLATE_WITH_HOLE, "max_circles": 12, "mode": "inner"}),
        ),
    ] {
        let solved = problem.solve(&repeatable()).unwrap();
        let solution = &solved.solution;
        let circle = |circle: &Circle| json!({"x": circle.centre.x, "y": circle.centre.y, "radius": circle.radius});
        let typed = json!({
            "count": solution.count, "lower_bound": solution.lower_bound, "tolerance": solution.tolerance,
            "circles": list(&solution.circles, circle), "area_ratio": solution.area_ratio,
            "medial_axis": list(&solution.medial_axis.0, |line| list(&line.0, point_json)),
        });
        assert_eq!(typed, in_json("circle_covering", input, &solved));
    }
}

#[test]
fn a_polygon_covering_is_the_same_as_in_json() {
    use polygon_covering::{Objective, Piece, Problem, Verdict};
    for (quantity, verdict) in [(9, Verdict::Covered), (1, Verdict::Impossible)] {
        let mut piece = Piece::new("patch", rectangle(20.0, 35.0));
        piece.quantity = quantity;
        piece.rotations_deg = vec![90.0];
        let mut problem = Problem::new(plate_with_hole(), vec![piece]);
        problem.objective = Objective::FewestPieces;
        let solved = problem.solve(&repeatable()).unwrap();

        let shape = json!([[0, 0], [20, 0], [20, 35], [0, 35]]);
        let pieces =
            json!([{"id": "patch", "shape": shape, "quantity": quantity, "rotations_deg": [90]}]);
        let input =
            json!({"target": PLATE_WITH_HOLE, "pieces": pieces, "objective": "fewest_pieces"});
        let expected = in_json("polygon_covering", input, &solved);
        let solution = &solved.solution;
        assert_eq!(solution.verdict, verdict);
        assert_eq!(expected["reason"], json!(solution.reason));
        assert_eq!(expected["count"], solution.count);
        assert_eq!(expected["lower_bound"], solution.lower_bound);
        assert_eq!(expected["witnesses"], list(&solution.witnesses, point_json));

        let placements = list(&solution.placements, |placement| {
            let mut placed = pose_json(&placement.pose);
            placed["id"] = json!(placement.id);
            placed
        });
        assert_eq!(expected["placements"], placements);
        let bare_share = solution.uncovered.unsigned_area() / plate_with_hole().unsigned_area();
        assert!((solution.covered_fraction + bare_share - 1.0).abs() < 1e-4);
    }
}

#[test]
fn a_triangle_packing_is_the_same_as_in_json() {
    use triangle_packing::{Placement, Problem, Sheet, Triangle, Verdict};
    for (sheet, sheet_json, max_sheets, verdict) in [
        (
            Sheet::strip(9.0),
            json!({"height": 9}),
            1,
            Verdict::AllPlaced,
        ),
        (
            Sheet::rectangle(7.0, 5.0),
            json!({"width": 7, "height": 5}),
            2,
            Verdict::Impossible,
        ),
    ] {
        let mut measured = Triangle::with_sides("measured", [3.0, 4.0, 6.0]);
        measured.quantity = 15;
        let drawn = Triangle::with_vertices(
            "drawn",
            polygon![(x: 0.0, y: 0.0), (x: 1.0, y: 3.0), (x: 4.0, y: 0.0)],
        );
        let mut problem = Problem::new(sheet, vec![measured, drawn]);
        problem.allow_mirror = false;
        problem.gap = 0.1;
        problem.margin = 0.2;
        problem.max_sheets = max_sheets;
        let solved = problem.solve(&repeatable()).unwrap();

        let input = json!({
            "sheet": sheet_json, "allow_mirror": false, "gap": 0.1, "margin": 0.2, "max_sheets": max_sheets,
            "triangles": [
                {"id": "measured", "sides": [3, 4, 6], "quantity": 15},
                {"id": "drawn", "vertices": [[0, 0], [1, 3], [4, 0]]},
            ],
        });
        let expected = in_json("triangle_packing", input, &solved);
        let solution = &solved.solution;
        let placement = |placed: &Placement| {
            let vertices = list(&placed.vertices, point_json);
            json!({"id": placed.id, "sheet": placed.sheet, "vertices": vertices, "mirrored": placed.mirrored})
        };
        let typed = json!({
            "reason": solution.reason, "width": solution.width, "width_lower_bound": solution.width_lower_bound,
            "sheets": solution.sheets, "lower_bound": solution.lower_bound, "utilization": solution.utilization,
            "placements": list(&solution.placements, placement),
            "unplaced": list(&solution.unplaced, |left| json!({"id": left.id, "quantity": left.quantity})),
        });
        assert_eq!(solution.verdict, verdict);
        for (field, value) in typed.as_object().unwrap() {
            assert_eq!(&expected[field], value, "{field}");
        }
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, field: &str, cause: &str) {
    let error = result.unwrap_err();
    assert_eq!(
        (error.kind(), error.field()),
        (ErrorKind::InvalidInput, Some(field)),
        "{error}"
    );
    assert!(
        error.to_string().starts_with(field) && error.to_string().contains(cause),
        "{error}"
    );
}

#[test]
fn bad_input_is_named_by_its_field() {
    use grid_placement::{Cell, Problem};
    let good = Problem::new(rectangle(40.0, 30.0), Cell::square(10.0));
    let with = |change: &dyn Fn(&mut Problem)| {
        let mut problem = good.clone();
        change(&mut problem);
        problem.solve(&Options::new())
    };
    let bow_tie = polygon![(x: 0.0, y: 0.0), (x: 4.0, y: 4.0), (x: 4.0, y: 0.0), (x: 0.0, y: 4.0)];
    let endless = Rect::new(coord! {x: 0.0, y: 0.0}, coord! {x: f64::INFINITY, y: 1.0});

    assert_refused(
        with(&|problem| problem.gap = -1.0),
        "/input/gap",
        "between 0",
    );
    assert_refused(
        with(&|problem| problem.margin = f64::NAN),
        "/input/margin",
        "finite",
    );
    assert_refused(
        with(&|problem| problem.max_grids = 0),
        "/input/max_grids",
        "at least 1",
    );
    assert_refused(
        with(&|problem| problem.cell = Cell::hexagon(0.0)),
        "/input/cell/side",
        "greater than 0",
    );
    assert_refused(
        with(&|problem| problem.outline = bow_tie.clone().into()),
        "/input/outline",
        "crosses",
    );
    assert_refused(
        with(&|problem| problem.outline.0.clear()),
        "/input/outline",
        "no polygon",
    );
    assert_refused(
        with(&|problem| problem.outline = endless.into()),
        "/input/outline/coordinates/0/0/1/0",
        "finite",
    );

    assert_refused(
        good.solve(&Options::new().threads(0)),
        "/threads",
        "at least 1",
    );
    assert_refused(
        good.solve(&Options::new().precision(f64::NAN)),
        "/precision",
        "finite",
    );
    assert_refused(
        good.solve(&Options::new().time_limit(Duration::ZERO)),
        "/time_limit_s",
        "greater than 0",
    );
    assert_refused(
        good.solve(&Options::new().time_limit(Duration::MAX)),
        "/time_limit_s",
        "limit",
    );
    assert!(
        good.solve(&Options::new().seed(u64::MAX).threads(usize::MAX))
            .is_ok()
    );
    assert_refused(
        tilewright::solve(r#"{"kind": "tiles", "input": {}}"#),
        "/kind",
        "tiles",
    );

    for (shape, cause) in [
        (plate_with_hole(), "no holes"),
        (rectangle(1.0, 1.0), "three"),
    ] {
        let order = vec![triangle_packing::Triangle::with_vertices("a", shape)];
        let problem = triangle_packing::Problem::new(triangle_packing::Sheet::strip(9.0), order);
        assert_refused(
            problem.solve(&Options::new()),
            "/input/triangles/0/vertices",
            cause,
        );
    }
}

/// Several grids in a lobed outline, whose search goes on long after its first layout.
fn long_search() -> grid_placement::Problem {
    let vertex = |index: u32| {
        let angle = TAU * f64::from(index) / 60.0;
        let radius = 80.0 + 18.0 * (3.0 * angle).sin();
        (radius * angle.cos(), radius * angle.sin())
    };
    let outline = Polygon::new((0..60).map(vertex).collect(), Vec::new());
    let mut problem = grid_placement::Problem::new(outline, grid_placement::Cell::triangle(4.0));
    problem.max_grids = 8;
    problem
}

#[test]
fn progress_shows_solutions_and_a_cancelled_run_keeps_the_best() {
    let cancel = Cancel::new();
    let (sender, counts) = mpsc::channel();
    let on_progress = |best: Progress<grid_placement::Solution>| {
        assert!((0.0..=1.0).contains(&best.share_done));
        sender.send(best.solution.count).unwrap();
        cancel.cancel();
    };
    let options = Options::new()
        .time_limit(UNHURRIED)
        .cancel(&cancel)
        .on_progress(on_progress);
    let solved = thread::scope(|scope| scope.spawn(|| long_search().solve(&options)).join());
    let solved = solved.unwrap().unwrap();
    let shown: Vec<usize> = counts.try_iter().collect();

    assert_eq!(solved.stop_reason, StopReason::Cancelled);
    assert!(shown.is_sorted() && solved.solution.count >= *shown.last().unwrap());

    // The token stays cancelled.
    match long_search().solve(&Options::new().time_limit(UNHURRIED).cancel(&cancel)) {
        Ok(solved) => assert_eq!(solved.stop_reason, StopReason::Cancelled),
        Err(error) => assert_eq!((error.kind(), error.field()), (ErrorKind::Cancelled, None)),
    }
}

#[test]
#[should_panic(expected = "the caller's own")]
fn a_panic_in_the_callback_is_not_taken_for_a_fault() {
    let options = Options::new()
        .time_limit(UNHURRIED)
        .on_progress(|_| panic!("the caller's own"));
    let _ = long_search().solve(&options);
}
