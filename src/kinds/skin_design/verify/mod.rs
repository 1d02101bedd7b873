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

use super::model::{Chart, Problem, SkinDesignSolution};
use crate::solver::{Audit, Fault, require};
use crate::verify::{FIGURE_TOLERANCE, GridRules, IdealGrid, LocatedCell, agrees, verify_buses};
use chart::ChartCheck;
use edges::Edges;
use halos::Halos;

pub fn verify(
    problem: &Problem,
    solution: &SkinDesignSolution,
    audit: &Audit,
) -> Result<(), Fault> {
    let grid = IdealGrid::new(problem.cell, problem.gap);
    let rules = rules_of(problem, &grid);
    let edges = Edges::of(&problem.mesh);
    let mut halos = Halos::new(problem, &solution.charts)?;

    let mut all_cells: Vec<LocatedCell> = Vec::new();
    let mut strain = 0.0_f64;
    for (number, chart) in solution.charts.iter().enumerate() {
        let check = ChartCheck::new(problem, &rules, number, chart, audit)?;
        let modules = solution
            .modules
            .get(all_cells.len()..all_cells.len() + check.cells.len());
        let modules =
            modules.ok_or_else(|| Fault::at("/modules", "there are more cells than modules"))?;

        edges.verify_clear(&check)?;
        strain = strain.max(check.verify_modules(modules, all_cells.len())?);
        check.verify_surroundings()?;
        halos.add(&check)?;

        let first_patch = all_cells.last().map_or(0, |last| last.patch + 1);
        all_cells.extend(check.cells.into_iter().map(|cell| LocatedCell {
            patch: first_patch + cell.patch,
            ..cell
        }));
    }
    halos.verify_apart(audit)?;
    audit.end_if_faulty()?;

    require!(
        solution.buses.len() <= problem.max_buses,
        at = "/buses",
        "{} buses are used, and `max_buses` is {}",
        solution.buses.len(),
        problem.max_buses
    );
    verify_buses(
        &solution.buses,
        &all_cells,
        &grid,
        problem.bus_modules,
        audit,
    )?;
    verify_figures(problem, solution, all_cells.len(), grid.cell_area(), strain)
}

/// The greatest strain under the cells of `charts`. It fails unless each chart lists faces of the
/// mesh the right way up, and has its cells on its grids.
pub fn strain_under_cells(
    problem: &Problem,
    charts: &[Chart],
    audit: &Audit,
) -> Result<f64, Fault> {
    let grid = IdealGrid::new(problem.cell, problem.gap);
    let rules = rules_of(problem, &grid);
    Halos::new(problem, charts)?;

    let mut strain = 0.0_f64;
    for (number, chart) in charts.iter().enumerate() {
        let check = ChartCheck::new(problem, &rules, number, chart, audit)?;
        strain = strain.max(check.strain_under_cells()?);
    }
    Ok(strain)
}

fn rules_of<'a>(problem: &Problem, grid: &'a IdealGrid) -> GridRules<'a> {
    GridRules {
        grid,
        gap: problem.gap,
        min_patch_cells: problem.min_patch_cells,
        precision: problem.precision.length(),
    }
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
        at = "/modules",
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
