//! The input, the validated instance and the solution.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{Pose, Precision};
use crate::grid::{CellInput, Layout, Patch, Problem};
use crate::solver::input::{self, Invalid, Object, Reader, ShapeField, ShapeInput, Whole};
use crate::wiring::{self, Bus};

/// Counting one pose keeps this many (edge, row) pairs at most, which bounds its time and memory.
const MAX_ROW_CROSSINGS: f64 = 3e6;
/// Counting one pose keeps a list for each row, whether or not an edge is near.
const MAX_ROWS: f64 = 3e5;
/// Rounding grows with the pitch, so the gap may be only this many times the outline's size.
const MAX_GAP_PER_SIZE: f64 = 1000.0;

/// An outline, and the cell to repeat in it.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct GridPlacementInput {
    /// The region to fill; it may have holes and islands.
    outline: ShapeInput,
    /// The module.
    #[schema(value_type = CellInput)]
    cell: Object<CellInput>,
    /// The distance between neighbouring cells.
    #[schema(default = 0, minimum = 0)]
    gap: Option<f64>,
    /// The least distance from a cell to the outline's boundary, holes included.
    #[schema(default = 0, minimum = 0)]
    margin: Option<f64>,
    /// The angles that the grid may take, in degrees; any if absent.
    #[schema(min_items = 1, max_items = 3600)]
    rotations_deg: Option<Vec<f64>>,
    /// The most grids to use, each with its own pose.
    #[schema(value_type = Option<u32>, default = 1, minimum = 1)]
    max_grids: Option<Whole>,
    /// Patches (cells joined edge to edge) smaller than this are left out.
    #[schema(value_type = Option<u32>, default = 1, minimum = 1)]
    min_patch_cells: Option<Whole>,
    /// The most modules on one bus. If given, the solution has `buses`.
    #[schema(value_type = Option<u32>, minimum = 1)]
    bus_modules: Option<Whole>,
}

/// A problem that is within the limits.
pub struct GridPlacement {
    pub problem: Problem,
    pub bus_modules: Option<usize>,
}

pub fn outline_field() -> ShapeField {
    ShapeField::erring_inward("/input/outline")
}

impl GridPlacement {
    pub fn new(given: GridPlacementInput, reader: &mut Reader) -> Result<Self, Invalid> {
        let outline = reader.shape(&given.outline, &outline_field())?;
        let Object(cell) = given.cell;
        let cell = cell.validate()?;
        let gap = input::clearance(given.gap, "/input/gap")?;
        let precision = reader.precision(&outline.bounds(), "/input/outline")?;
        let problem = Problem {
            outline,
            cell,
            gap,
            margin: input::clearance(given.margin, "/input/margin")?,
            rotations_deg: input::rotations(given.rotations_deg, "/input/rotations_deg")?,
            max_grids: input::count(given.max_grids, 1, "/input/max_grids")?,
            min_patch_cells: input::count(given.min_patch_cells, 1, "/input/min_patch_cells")?,
            precision: reader.capped(precision, cell.coarsest_precision()),
        };

        reader.expect_items(problem.area_bound(), "cells", "/input/cell")?;
        check_scale(&problem)?;
        let bus_modules = given
            .bus_modules
            .map(|given| input::count(Some(given), 1, "/input/bus_modules"));
        Ok(Self {
            problem,
            bus_modules: bus_modules.transpose()?,
        })
    }
}

/// Refuses lengths so unlike that doubles cannot hold them, or that one pose is too much work.
fn check_scale(problem: &Problem) -> Result<(), Invalid> {
    let bounds = problem.outline.bounds();
    if problem.gap > MAX_GAP_PER_SIZE * bounds.diagonal() {
        let detail = "is far larger than the outline; check the sizes and units";
        return Err(Invalid::new("/input/gap", detail));
    }

    let is_too_fine = problem.precision.length() < Precision::finest_for(&bounds).length();
    if is_too_fine || problem.rows_across() > MAX_ROWS {
        let detail = "is too small for an outline of this extent; check the sizes and units";
        return Err(Invalid::new("/input/cell", detail));
    }

    // If nothing can fit, no pose is counted.
    let crossings = problem.row_crossings();
    if crossings > MAX_ROW_CROSSINGS && problem.area_bound() > 0.0 {
        let detail = format!(
            "with its margin meets about {crossings:.0} rows of cells, past the limit of {MAX_ROW_CROSSINGS}; \
             simplify it, or use a larger cell or a smaller margin"
        );
        return Err(Invalid::new("/input/outline", detail));
    }
    Ok(())
}

/// The cells placed, and how far from the best their number can be.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct GridPlacementSolution {
    /// The number of cells.
    pub count: usize,
    /// No layout within the request's rules holds more cells.
    pub upper_bound: usize,
    /// The cells' area divided by the outline's.
    pub coverage: f64,
    /// Each grid's pose: that of one of its cell sites, which unposed is centred on the origin with
    /// a horizontal bottom edge.
    pub grids: Vec<Pose>,
    /// The cells, in groups joined edge to edge, the largest first.
    pub patches: Vec<Patch>,
    /// With `bus_modules`: trees that reach every cell, as few and as even as were found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub buses: Option<Vec<Bus>>,
}

impl GridPlacement {
    /// `should_hurry` ends the search for fewer buses.
    pub fn solution(
        &self,
        layout: Layout,
        should_hurry: &dyn Fn() -> bool,
    ) -> GridPlacementSolution {
        let wired = |bus_modules| {
            wiring::wire(&layout.neighbours(&self.problem), bus_modules, should_hurry)
        };
        GridPlacementSolution {
            buses: self.bus_modules.map(wired),
            count: layout.count,
            upper_bound: layout.upper_bound,
            coverage: layout.coverage,
            grids: layout.grids,
            patches: layout.patches,
        }
    }
}
