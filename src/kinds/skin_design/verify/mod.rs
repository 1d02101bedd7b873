//! Checks a skin on the surface itself: strain, margins, the gap between charts, and each bus.
//!
//! It knows only the mesh and the solution. It cannot check `upper_bound`, beyond that the skin does
//! not refute it. Nor does it know of thickness: where a surface folds back to touch itself, modules
//! may meet in space.

mod chart;
mod convex;
mod edges;
mod face;
mod halos;

use super::model::{Problem, SkinDesignSolution};
use crate::solver::{Fault, require};
use crate::verify::{
    FIGURE_TOLERANCE, GridRules, IdealGrid, LocatedCell, agrees, located_cells, verify_buses,
};
use chart::ChartCheck;
use edges::Edges;
use halos::Halos;

pub fn verify(
    problem: &Problem,
    solution: &SkinDesignSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let grid = IdealGrid::new(problem.cell, problem.gap);
    let rules = GridRules {
        grid: &grid,
        gap: problem.gap,
        min_patch_cells: problem.min_patch_cells,
        precision: problem.precision.length(),
    };
    let edges = Edges::of(&problem.mesh);
    let mut halos = Halos::new(problem, &solution.charts)?;

    let mut all_cells: Vec<LocatedCell> = Vec::new();
    let mut strain = 0.0_f64;
    for (number, chart) in solution.charts.iter().enumerate() {
        let cells = located_cells(&rules, &chart.grids, &chart.patches, is_abandoned)?;
        let modules = solution
            .modules
            .get(all_cells.len()..all_cells.len() + cells.len());
        let modules =
            modules.ok_or_else(|| Fault("there are more cells than modules".to_owned()))?;

        let check = ChartCheck::new(problem, chart, &cells, is_abandoned)?;
        edges.verify_clear(&check)?;
        strain = strain.max(check.verify_modules(modules)?);
        check.verify_surroundings()?;
        halos.add(number, &check)?;

        let first_patch = all_cells.last().map_or(0, |last| last.patch + 1);
        all_cells.extend(cells.into_iter().map(|cell| LocatedCell {
            patch: first_patch + cell.patch,
            ..cell
        }));
    }
    halos.verify_apart(is_abandoned)?;

    require!(
        solution.buses.len() <= problem.max_buses,
        "{} buses are used",
        solution.buses.len()
    );
    verify_buses(&solution.buses, &all_cells, &grid, problem.bus_modules)?;
    verify_figures(problem, solution, all_cells.len(), grid.cell_area(), strain)
}

fn verify_figures(
    problem: &Problem,
    solution: &SkinDesignSolution,
    count: usize,
    cell_area: f64,
    strain: f64,
) -> Result<(), Fault> {
    require!(
        solution.count == count && solution.modules.len() == count,
        "count is {}, but {count} cells and {} modules are listed",
        solution.count,
        solution.modules.len()
    );
    require!(solution.upper_bound >= count, "upper_bound is below count");

    let coverage = count as f64 * cell_area / problem.mesh.area();
    require!(
        agrees(solution.coverage, coverage),
        "coverage is {coverage}, not {}",
        solution.coverage
    );

    // A face that only grazes a module may count for the search, and not here.
    let allowed = strain - FIGURE_TOLERANCE..=problem.max_strain + FIGURE_TOLERANCE;
    require!(
        allowed.contains(&solution.strain),
        "strain is {strain}, not {}",
        solution.strain
    );
    Ok(())
}
