use std::sync::Mutex;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::numbering::NumberedCells;
use super::testing::{random_pose, scanned};
use super::tiling::{GridPose, Site, Tiling};
use super::{Cell, Layout, Problem, solve};
use crate::geometry::testing::{ragged_rings, rectangle, seeded, shape};
use crate::geometry::{Point, Precision, Segment, Shape, ring};
use crate::solver::{Control, Cores, Effort, Handle, Settings};

const SQUARE: Cell = Cell::Rectangle {
    width: 1.0,
    height: 1.0,
};
pub(super) const CELLS: [Cell; 4] = [
    Cell::Triangle { side: 2.0 },
    SQUARE,
    Cell::Rectangle {
        width: 2.0,
        height: 1.0,
    },
    Cell::Hexagon { side: 1.0 },
];

/// One grid at any angle, with no gap and no margin.
pub(super) fn plain_problem(outline: Shape, cell: Cell) -> Problem {
    Problem {
        precision: Precision::default_for(&outline.bounds()),
        outline,
        cell,
        gap: 0.0,
        margin: 0.0,
        rotations_deg: None,
        max_grids: 1,
        min_patch_cells: 1,
    }
}

pub(super) fn random_problem(random: &mut Pcg64Mcg, index: usize) -> Problem {
    let outline = shape(ragged_rings(random, 5.0));
    let mut now_and_then = |most: f64| {
        if random.random() {
            random.random_range(0.0..most)
        } else {
            0.0
        }
    };
    Problem {
        gap: now_and_then(0.4),
        margin: now_and_then(0.6),
        ..plain_problem(outline, CELLS[index % CELLS.len()])
    }
}

#[test]
fn two_islands_get_a_grid_each_and_the_single_grid_is_offered_first() {
    // The islands are half a cell out of step, so no one grid fills both.
    let islands = [
        vec![rectangle(Point::new(10.0, 20.0), 3.0, 2.0)],
        vec![rectangle(Point::new(15.5, 20.5), 2.0, 2.0)],
    ];
    let problem = Problem {
        max_grids: 2,
        ..plain_problem(Shape::new(&islands, &mut Vec::new()).unwrap(), SQUARE)
    };

    let handle = Handle::new(Cores::of_machine());
    let offered = Mutex::new(Vec::new());
    let note_offer = |layout: Layout| offered.lock().unwrap().push(layout.count);
    let control = Control::new(Settings::unhurried(Effort::Quick, 1), &handle, &note_offer);
    let layout = solve(&problem, &[], &control);

    assert_eq!(*offered.lock().unwrap(), [7]);
    assert_eq!((layout.count, layout.upper_bound), (10, 10));
    assert_eq!((layout.grids.len(), layout.patches.len()), (2, 2));
    assert!((layout.coverage - 1.0).abs() < 1e-9);
    for (patch, island) in layout.patches.iter().zip(&islands) {
        let position = layout.grids[patch.grid].position();
        assert!(encloses(&island[0], position));
        for cell in &patch.cells {
            assert!(encloses(&island[0], ring::mean_vertex(cell)));
        }
    }
}

fn encloses(ring: &[Point], point: Point) -> bool {
    let ray = Segment::new(point, point + Point::new(1000.0, 1.234));
    ring::edges(ring).filter(|edge| edge.crosses(&ray)).count() % 2 == 1
}

/// Tests every site near the outline against every edge.
fn brute_force(problem: &Problem, pose: GridPose, clearance: f64) -> Vec<Site> {
    let tiling = problem.tiling();
    let corners = problem.cell.corners(clearance.min(0.0));
    let in_grid = |vertex| pose.rotation().apply_inverse(vertex) + pose.shift;
    let outline = problem.outline.map(in_grid);

    let fits = |site: Site| {
        let centre = tiling.centre(site);
        let place = |&corner: &Point| centre + corner * site.sign();
        let cell: Vec<Point> = corners.iter().map(place).collect();
        let is_clear = |edge: Segment| {
            ring::edges(&cell).all(|side| side.distance_to_segment(&edge) > clearance.max(1e-12))
        };
        let rings_round_centre = outline.rings().filter(|ring| encloses(ring, centre));
        rings_round_centre.count() % 2 == 1
            && !outline.vertices().any(|vertex| encloses(&cell, vertex))
            && outline.edges().all(is_clear)
    };

    let mut sites = Vec::new();
    for &flipped in tiling.flips() {
        for row in -20..20 {
            sites.extend((-20..20).map(|column| Site {
                flipped,
                row,
                column,
            }));
        }
    }
    sites.retain(|&site| fits(site));
    sites
}

/// Returns the number of cells.
fn assert_scan_is_right(problem: &Problem, pose: GridPose, case: usize) -> usize {
    let clearance = problem.margin - 1e-6;
    let cells = NumberedCells::of(&scanned(problem, pose, clearance));
    assert_eq!(
        cells.sites().collect::<Vec<_>>(),
        brute_force(problem, pose, clearance),
        "case {case} at {pose:?}"
    );
    cells.count()
}

#[test]
fn the_scan_agrees_with_brute_force() {
    let mut random = seeded(1);
    let mut total = 0;
    for case in 0..300 {
        let problem = random_problem(&mut random, case);
        total += assert_scan_is_right(&problem, random_pose(&mut random), case);
    }
    assert!(total > 1000);
}

#[test]
fn the_scan_agrees_with_vertices_on_nodes_and_edges_on_grid_lines() {
    let mut random = seeded(2);
    let mut total = 0;
    for case in 0..400 {
        let cell = CELLS[case % CELLS.len()];
        let pitch = Tiling::new(cell, 0.0).pitch;
        // Half steps put vertices on the rows of centres too.
        let steps = if case % 8 < 4 { pitch } else { pitch / 2.0 };
        let node = cell.corners(0.0)[0];

        let mut rings = ragged_rings(&mut random, 8.0);
        for vertex in rings.iter_mut().flatten() {
            let x = (vertex.x / steps.x).round() * steps.x;
            let y = (vertex.y / steps.y).round() * steps.y;
            *vertex = node + Point::new(x, y);
        }
        if let Ok(outline) = Shape::new(&[rings], &mut Vec::new()) {
            let problem = plain_problem(outline, cell);
            total += assert_scan_is_right(&problem, GridPose::default(), case);
        }
    }
    assert!(total > 5000);
}

#[test]
fn the_best_slide_is_reached_and_not_beaten() {
    let mut random = seeded(3);
    for case in 0..100 {
        let problem = random_problem(&mut random, case);
        let pose = random_pose(&mut random);
        let count_after = |columns: f64| {
            let shift = pose.shift - Point::new(columns * problem.tiling().pitch.x, 0.0);
            scanned(&problem, GridPose { shift, ..pose }, problem.margin).count()
        };

        let best = scanned(&problem, pose, problem.margin).best_slide();
        assert_eq!(count_after(best.from.midpoint(best.to)), best.count);
        assert!((0..50).all(|step| count_after(f64::from(step) / 50.0) <= best.count));
    }
}
