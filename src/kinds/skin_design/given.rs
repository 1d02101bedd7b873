//! A skin that a caller gives.

use serde::Deserialize;

use super::model::{Chart, Module, Problem, SkinDesignSolution};
use super::place::Place;
use super::verify;
use crate::geometry::{Point, RingIndex, convex, ring};
use crate::grid::{self, Tiling};
use crate::solver::{Audit, Fault};
use crate::surface::FlatFace;
use crate::wiring::{self, Bus};

/// The modules and the buses are worked out if they are absent.
#[derive(Deserialize)]
pub struct GivenSkin {
    charts: Vec<Chart>,
    modules: Option<Vec<Module>>,
    buses: Option<Vec<Bus>>,
}

pub fn complete(
    problem: &Problem,
    given: GivenSkin,
    audit: &Audit,
) -> Result<SkinDesignSolution, Fault> {
    let strain = verify::strain_under_cells(problem, &given.charts, audit)?;

    let modules = match given.modules {
        Some(modules) => modules,
        None => modules_of(problem, &given.charts, audit)?,
    };
    let buses = given.buses.unwrap_or_else(|| {
        let tiling = Tiling::new(problem.cell, problem.gap);
        let graphs_of = |chart: &Chart| grid::graphs_of(&chart.grids, &chart.patches, &tiling);
        let graphs: Vec<_> = given.charts.iter().flat_map(graphs_of).collect();
        wiring::wire(&graphs, problem.bus_modules, audit.is_abandoned)
    });

    let count = given.charts.iter().flat_map(cells_of).count();
    Ok(SkinDesignSolution {
        count,
        upper_bound: problem.upper_bound.max(count),
        coverage: count as f64 * problem.cell.area(0.0) / problem.area,
        strain,
        charts: given.charts,
        modules,
        buses,
    })
}

fn cells_of(chart: &Chart) -> impl Iterator<Item = &[Point]> {
    let cells = chart.patches.iter().flat_map(|patch| &patch.cells);
    cells.map(Vec::as_slice)
}

/// For charts whose faces and cells are sound.
fn modules_of(problem: &Problem, charts: &[Chart], audit: &Audit) -> Result<Vec<Module>, Fault> {
    let mut modules = Vec::new();
    for chart in charts {
        let cells: Vec<&[Point]> = cells_of(chart).collect();
        let mut places: Vec<Place> = cells.iter().map(|cell| Place::new(cell.len())).collect();

        // A corner may overhang its chart by twice the precision.
        let index = RingIndex::new(cells.iter().copied(), 2.0 * problem.precision.length());
        for (&face, &corners) in chart.faces.iter().zip(&chart.flat) {
            for number in index.near(&corners) {
                audit.poll()?;
                let cell = cells[number];
                let points = std::iter::once(ring::mean_vertex(cell)).chain(cell.iter().copied());
                let under = convex::common(&corners, cell).unwrap_or_default();
                places[number].see(&problem.mesh, &FlatFace { face, corners }, points, &under);
            }
        }
        modules.extend(places.into_iter().map(Place::module));
    }
    Ok(modules)
}
