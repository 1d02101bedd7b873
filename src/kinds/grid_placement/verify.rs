//! Checks a layout cell by cell against the request, with its own account of the grid.
//!
//! It cannot check `upper_bound`, beyond that the layout does not refute it.

use super::model::{GridPlacement, GridPlacementSolution};
use crate::geometry::{Point, Polygon};
use crate::grid::Problem;
use crate::solver::{Audit, Fault, require};
use crate::verify::{
    Clearance, GridRules, IdealGrid, LocatedCell, Motion, Region, agrees, area, centre_of,
    distance, is_allowed_angle, located_cells, verify_buses,
};

pub fn verify(
    instance: &GridPlacement,
    solution: &GridPlacementSolution,
    audit: &Audit,
) -> Result<(), Fault> {
    let problem = &instance.problem;
    let grid = IdealGrid::new(problem.cell, problem.gap);
    require!(
        solution.grids.len() <= problem.max_grids,
        at = "/grids",
        "{} grids are used, and `max_grids` is {}",
        solution.grids.len(),
        problem.max_grids
    );
    for (index, pose) in solution.grids.iter().enumerate() {
        let angle = pose.rotation_deg;
        if !is_allowed_angle(angle, problem.rotations_deg.as_deref(), grid.period_deg) {
            let detail = format!("the rotation {angle} is not allowed");
            audit.note(|| Fault::at(format!("/grids/{index}/rotation_deg"), detail))?;
        }
    }

    let rules = GridRules {
        grid: &grid,
        gap: problem.gap,
        min_patch_cells: problem.min_patch_cells,
        precision: problem.precision.length(),
    };
    let cells = located_cells(&rules, &solution.grids, &solution.patches, "", audit)?;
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

    verify_inside(problem, &cells, audit)?;
    audit.end_if_faulty()?;

    if let Some(bus_modules) = instance.bus_modules {
        let buses = solution.buses.as_deref().unwrap_or_default();
        verify_buses(buses, &cells, &grid, bus_modules, audit)?;
    }
    Ok(())
}

fn verify_inside(problem: &Problem, cells: &[LocatedCell], audit: &Audit) -> Result<(), Fault> {
    let outline = Region::new(problem.outline.polygons());
    let margin = Clearance::from_boundary(
        problem.margin,
        problem.precision.length(),
        audit.is_abandoned,
    );
    let is_inside = |corners: &[Point]| {
        // Most cells are far from the boundary, and so are on the same side of it as their centres.
        let centre = centre_of(corners);
        let reach = distance(centre, corners[0]) + problem.margin;
        if !outline.has_an_edge_within(reach, centre) {
            return outline.contains(centre);
        }

        // Most others do not even touch it, which is quicker to see than to build a core.
        let cell = [Polygon::solid(corners.to_vec())];
        let holds = |region: Region| margin.is_inside(&outline, &region, Motion::none());
        holds(Region::new(&cell)) || holds(margin.core_of(&cell[0]))
    };

    for cell in cells {
        audit.poll()?;
        if !is_inside(cell.corners) {
            audit.note(|| {
                cell.culprit("")
                    .escape_from(&outline, "outline", problem.margin)
            })?;
        }
    }
    Ok(())
}
