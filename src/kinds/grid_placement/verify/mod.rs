//! Checks a layout cell by cell against the request, with its own account of the grid.
//!
//! It cannot check `upper_bound`, beyond that the layout does not refute it.

mod ideal_grid;

use std::cell::OnceCell;

use foldhash::{HashSet, HashSetExt};

use super::model::GridPlacementSolution;
use crate::geometry::{Bounds, Point, Polygon};
use crate::grid::Problem;
use crate::solver::{Fault, require};
use crate::verify::{
    Clearance, Motion, Region, agrees, area, distance, first_clash, is_same_angle,
};
use ideal_grid::{IdealGrid, Site, centre_of};

/// A listed cell, and where it was found to lie.
struct LocatedCell<'a> {
    grid: usize,
    site: Site,
    corners: &'a [Point],
}

pub fn verify(
    problem: &Problem,
    solution: &GridPlacementSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let grid = IdealGrid::new(problem.cell, problem.gap);
    require!(
        solution.grids.len() <= problem.max_grids,
        "{} grids are used",
        solution.grids.len()
    );
    for pose in &solution.grids {
        let is_listed = |angles: &Vec<f64>| {
            angles
                .iter()
                .any(|&angle| is_same_angle(angle, pose.rotation_deg, grid.period_deg))
        };
        require!(
            problem.rotations_deg.as_ref().is_none_or(is_listed),
            "the rotation {} is not allowed",
            pose.rotation_deg
        );
    }

    let cells = located_cells(problem, solution, &grid)?;
    require!(
        solution.count == cells.len(),
        "count is {}, but {} cells are listed",
        solution.count,
        cells.len()
    );
    require!(
        solution.upper_bound >= solution.count,
        "upper_bound is below count"
    );
    let coverage = cells.len() as f64 * grid.cell_area() / area(&problem.outline);
    require!(
        agrees(solution.coverage, coverage),
        "coverage is {coverage}, not {}",
        solution.coverage
    );

    if solution.grids.len() > 1 {
        verify_grids_apart(problem, &cells, is_abandoned)?;
    }
    verify_inside(problem, &cells, is_abandoned)
}

/// Checks that each cell has a site of its own, and so keeps the gap from the others of its grid,
/// and that each patch is in one piece. Returns the cells row by row.
fn located_cells<'a>(
    problem: &Problem,
    solution: &'a GridPlacementSolution,
    grid: &IdealGrid,
) -> Result<Vec<LocatedCell<'a>>, Fault> {
    let mut cells = Vec::new();
    for (index, patch) in solution.patches.iter().enumerate() {
        require!(
            patch.grid < solution.grids.len(),
            "patch {index} names no grid"
        );
        require!(
            patch.cells.len() >= problem.min_patch_cells,
            "patch {index} is too small"
        );

        let motion = Motion::of(&solution.grids[patch.grid]);
        let mut sites = HashSet::with_capacity(patch.cells.len());
        for corners in &patch.cells {
            let site = grid.site_of(corners, motion, problem.precision.length())?;
            sites.insert(site);
            cells.push(LocatedCell {
                grid: patch.grid,
                site,
                corners,
            });
        }
        require!(
            grid.is_connected(sites),
            "patch {index} is not joined edge to edge"
        );
    }

    cells.sort_unstable_by_key(|cell| (cell.grid, cell.site));
    for pair in cells.windows(2) {
        let is_same_place = pair[0].grid == pair[1].grid && pair[0].site == pair[1].site;
        require!(!is_same_place, "two cells lie at {}", pair[0].corners[0]);
    }
    Ok(cells)
}

struct CellRegions {
    whole: Region,
    core: Region,
}

impl CellRegions {
    fn new(corners: &[Point], clearance: &Clearance) -> Self {
        let cell = Polygon::solid(corners.to_vec());
        Self {
            core: clearance.core_of(&cell),
            whole: Region::new(&[cell]),
        }
    }
}

fn verify_grids_apart(
    problem: &Problem,
    cells: &[LocatedCell],
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    // Only the cells along the seams between grids need their regions.
    let gap = Clearance::from_boundary(problem.gap, problem.precision.length(), is_abandoned);
    let regions: Vec<OnceCell<Box<CellRegions>>> = cells.iter().map(|_| OnceCell::new()).collect();
    let regions_of = |index: usize| {
        regions[index].get_or_init(|| Box::new(CellRegions::new(cells[index].corners, &gap)))
    };

    // Each cell keeps from the other's edges as it does from the outline's.
    let keeps_clear = |own: usize, other: usize| {
        gap.are_apart(
            &regions_of(other).whole,
            &regions_of(own).core,
            Motion::none(),
        )
    };
    let are_apart = |first: usize, second: usize| {
        cells[first].grid == cells[second].grid
            || (keeps_clear(first, second) && keeps_clear(second, first))
    };

    let boxes = cells
        .iter()
        .map(|cell| Bounds::around(cell.corners.iter().copied()));
    if let Some(pair) = first_clash(boxes, problem.gap, are_apart) {
        let [first, second] = pair.map(|index| cells[index].corners[0]);
        return Err(Fault(format!(
            "the cells at {first} and {second} overlap or break the gap"
        )));
    }
    Ok(())
}

fn verify_inside(
    problem: &Problem,
    cells: &[LocatedCell],
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let outline = Region::new(problem.outline.polygons());
    let margin = Clearance::from_boundary(problem.margin, problem.precision.length(), is_abandoned);
    for &LocatedCell { corners, .. } in cells {
        Fault::if_abandoned(is_abandoned)?;

        // Most cells are far from the boundary, and so are on the same side of it as their centres.
        let centre = centre_of(corners);
        let reach = distance(centre, corners[0]) + problem.margin;
        if outline.has_an_edge_within(reach, centre) {
            // Most others do not even touch it, which is quicker to see than to build a core.
            let cell = [Polygon::solid(corners.to_vec())];
            let is_inside = |region: Region| margin.is_inside(&outline, &region, Motion::none());
            require!(
                is_inside(Region::new(&cell)) || is_inside(margin.core_of(&cell[0])),
                "the cell at {} crosses the boundary or the margin",
                corners[0]
            );
        } else {
            require!(
                outline.contains(centre),
                "the cell at {} is outside the outline",
                corners[0]
            );
        }
    }
    Ok(())
}
