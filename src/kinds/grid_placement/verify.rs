//! Checks a layout cell by cell against the request, with its own account of the grid.
//!
//! It cannot check `upper_bound`, beyond that the layout does not refute it.

use super::model::{GridPlacement, GridPlacementSolution};
use crate::geometry::Polygon;
use crate::grid::Problem;
use crate::solver::{Fault, require};
use crate::verify::{
    Clearance, GridRules, IdealGrid, LocatedCell, Motion, Region, agrees, area, centre_of,
    distance, is_same_angle, located_cells, verify_buses,
};

pub fn verify(
    instance: &GridPlacement,
    solution: &GridPlacementSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let problem = &instance.problem;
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

    let rules = GridRules {
        grid: &grid,
        gap: problem.gap,
        min_patch_cells: problem.min_patch_cells,
        precision: problem.precision.length(),
    };
    let cells = located_cells(&rules, &solution.grids, &solution.patches, is_abandoned)?;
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

    if let Some(bus_modules) = instance.bus_modules {
        let buses = solution.buses.as_deref().unwrap_or_default();
        verify_buses(buses, &cells, &grid, bus_modules)?;
    }
    verify_inside(problem, &cells, is_abandoned)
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
