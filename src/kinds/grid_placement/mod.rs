//! The most cells of one grid, or of several, that fit in an outline, and a proof that no pose of
//! one grid holds more.
//!
//! The problem is that of Wei, Joneja and Tang, "An Improved Algorithm for the Automated Design of
//! Large-Scaled Robot Skin", IEEE T-ASE, doi:10.1109/TASE.2014.2331692. The engine in
//! [`crate::grid`] searches it: counting a pose takes time in proportion to the boundary, and
//! branch and bound settles all poses.

mod draw;
mod given;
mod model;
#[cfg(test)]
mod tests;
mod verify;

use serde_json::Value;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::grid::{self, Layout};
use crate::solver::{
    Audit, Completed, Control, Fault, Invalid, Outcome, Reader, ShapeField, Solver, Summary,
};
use crate::wiring;
pub use model::GridPlacement;
use model::{GridPlacementInput, GridPlacementSolution};

/// If there are buses to find, the rest of the time is theirs.
const SHARE_FOR_PLACING: f64 = 0.9;

impl Solver for GridPlacement {
    const KIND: &'static str = "grid_placement";
    const PURPOSE: &'static str =
        "The most modules, of one grid or several, that fit in an outline.";
    const EXAMPLE: &'static str = include_str!("../../../examples/grid_placement.json");
    const TO_SAVE_TIME: &'static str = "use larger cells or an outline of fewer vertices";

    type Input = GridPlacementInput;
    type Solution = GridPlacementSolution;
    type Layout = given::GivenGrids;

    fn shape_fields(_: &Value) -> Vec<ShapeField> {
        vec![model::outline_field()]
    }

    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid> {
        Self::new(input, reader)
    }

    fn precision(&self) -> Precision {
        self.problem.precision
    }

    fn solve(
        &self,
        start: Option<&Self::Solution>,
        control: &Control<Self::Solution>,
    ) -> Option<Outcome<Self::Solution>> {
        let offer = |layout: Layout| control.offer(self.solution(layout, &|| true));
        let engine = control.sub_search(&offer);
        let start = start.map_or(Vec::new(), |start| {
            grid::filled_grids(&start.grids, &start.patches, &self.problem.tiling())
        });
        let layout = match self.bus_modules {
            Some(_) => grid::solve(&self.problem, &start, &engine.stage(SHARE_FOR_PLACING, 0)),
            None => grid::solve(&self.problem, &start, &engine),
        };

        let mut warnings = Vec::new();
        if layout.upper_bound == 0 {
            warnings.push("nothing fits; check the sizes and units".to_owned());
        }
        Some(Outcome {
            proven: layout.count == layout.upper_bound,
            solution: self.solution(layout, &|| control.should_stop()),
            warnings,
        })
    }

    /// The most cells, then the fewest grids, and then the best buses.
    fn rank(&self, solution: &Self::Solution) -> Vec<f64> {
        let mut rank = vec![solution.count as f64, -(solution.grids.len() as f64)];
        rank.extend(solution.buses.iter().flat_map(|buses| wiring::merit(buses)));
        rank
    }

    fn adopt_bounds(solution: &mut Self::Solution, other: &Self::Solution) {
        let stronger = solution.upper_bound.min(other.upper_bound);
        solution.upper_bound = stronger.max(solution.count);
    }

    fn shortfall(&self, solution: &Self::Solution) -> Option<String> {
        (solution.count == 0 && solution.upper_bound > 0).then(|| "no cell was placed".to_owned())
    }

    fn complete(
        &self,
        layout: Self::Layout,
        audit: &Audit,
    ) -> Result<Completed<Self::Solution>, Fault> {
        Ok(Completed::of::<Self>(given::complete(self, layout, audit)))
    }

    fn audit(&self, solution: &Self::Solution, audit: &Audit) -> Result<(), Fault> {
        verify::verify(self, solution, audit)
    }

    fn summary(solution: &Self::Solution) -> Summary {
        Summary {
            count: Some(solution.count),
            upper_bound: Some(solution.upper_bound),
            coverage: Some(solution.coverage),
            buses: solution.buses.as_ref().map(Vec::len),
            ..Summary::default()
        }
    }

    fn draw(&self, solution: &Self::Solution) -> Drawing {
        draw::draw(&self.problem, solution)
    }
}

/// For benchmarks: a function from an angle in degrees to the number of cells that fit at it.
#[cfg(feature = "bench")]
pub fn pose_counter(input: &str) -> Result<impl FnMut(f64) -> usize + use<>, Invalid> {
    let mut reader = Reader::new(crate::solver::Limits::NONE, None);
    let instance = GridPlacement::new(crate::solver::parse_object(input, "")?, &mut reader)?;
    Ok(grid::pose_counter(instance.problem))
}
