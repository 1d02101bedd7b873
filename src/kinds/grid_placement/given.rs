//! A placement that a caller gives.

use serde::Deserialize;

use super::model::{GridPlacement, GridPlacementSolution};
use crate::geometry::Pose;
use crate::grid::{self, Patch};
use crate::solver::Audit;
use crate::wiring::{self, Bus};

#[derive(Deserialize)]
pub struct GivenGrids {
    grids: Vec<Pose>,
    patches: Vec<Patch>,
    /// They are worked out, if the request wants them and they are absent.
    buses: Option<Vec<Bus>>,
}

pub fn complete(
    instance: &GridPlacement,
    given: GivenGrids,
    audit: &Audit,
) -> GridPlacementSolution {
    let problem = &instance.problem;
    let wired = |bus_modules| {
        let graphs = grid::graphs_of(&given.grids, &given.patches, &problem.tiling());
        wiring::wire(&graphs, bus_modules, audit.is_abandoned)
    };
    let buses = instance
        .bus_modules
        .map(|most| given.buses.unwrap_or_else(|| wired(most)));

    let count = given.patches.iter().map(|patch| patch.cells.len()).sum();
    let bound = if problem.max_grids > 1 {
        problem.area_bound_for_several()
    } else {
        problem.area_bound() as usize
    };
    GridPlacementSolution {
        count,
        upper_bound: bound.max(count),
        coverage: count as f64 * problem.cell.area(0.0) / problem.outline.area(),
        grids: given.grids,
        patches: given.patches,
        buses,
    }
}
