//! The most cells of one grid that fit in an outline, and a proof that no pose holds more.
//!
//! A pose is counted along the boundary alone ([`row_scan`]), the bound of Theorem 2 in Wei, Joneja
//! and Tang, "An Improved Algorithm for the Automated Design of Large-Scaled Robot Skin", IEEE
//! T-ASE, doi:10.1109/TASE.2014.2331692. [`heuristics`] try aligned and random poses, and
//! [`branch_and_bound`] settles all the others. [`several`] adds more grids.

mod branch_and_bound;
mod cells;
mod classify;
mod draw;
mod fence;
mod heuristics;
mod model;
mod mosaic;
mod pose_box;
mod row_scan;
mod search;
mod several;
mod strategy;
#[cfg(test)]
mod tests;
mod tiling;
mod verify;

use serde_json::Value;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::solver::{Control, Fault, Invalid, Outcome, Reader, ShapeField, Solver, Summary};
pub use model::GridPlacement;
use model::{GridPlacementInput, GridPlacementSolution};

impl Solver for GridPlacement {
    const KIND: &'static str = "grid_placement";
    const PURPOSE: &'static str =
        "The most modules, of one grid or several, that fit in an outline.";
    const EXAMPLE: &'static str = include_str!("../../../examples/grid_placement.json");
    const TO_SAVE_TIME: &'static str = "use larger cells or an outline of fewer vertices";

    type Input = GridPlacementInput;
    type Solution = GridPlacementSolution;

    fn shape_fields(_: &Value) -> Vec<ShapeField> {
        vec![model::outline_field()]
    }

    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid> {
        Self::new(input, reader)
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn solve(&self, control: &Control<Self::Solution>) -> Option<Outcome<Self::Solution>> {
        let solution = strategy::run(self, control);
        let proven = solution.count == solution.upper_bound;
        let warning = (solution.upper_bound == 0)
            .then(|| "nothing fits; check the sizes and units".to_owned());
        Some(Outcome {
            solution,
            proven,
            warnings: warning.into_iter().collect(),
        })
    }

    fn rank(&self, solution: &Self::Solution) -> Vec<f64> {
        vec![solution.count as f64, -(solution.grids.len() as f64)]
    }

    fn adopt_bounds(solution: &mut Self::Solution, other: &Self::Solution) {
        solution.upper_bound = solution
            .upper_bound
            .min(other.upper_bound)
            .max(solution.count);
    }

    fn shortfall(&self, solution: &Self::Solution) -> Option<String> {
        (solution.count == 0 && solution.upper_bound > 0).then(|| "no cell was placed".to_owned())
    }

    fn verify(
        &self,
        solution: &Self::Solution,
        is_abandoned: &dyn Fn() -> bool,
    ) -> Result<(), Fault> {
        verify::verify(self, solution, is_abandoned)
    }

    fn summary(solution: &Self::Solution) -> Summary {
        Summary {
            count: Some(solution.count),
            upper_bound: Some(solution.upper_bound),
            coverage: Some(solution.coverage),
            ..Summary::default()
        }
    }

    fn draw(&self, solution: &Self::Solution) -> Drawing {
        draw::draw(self, solution)
    }
}

/// For benchmarks: a function from an angle in degrees to the number of cells that fit at it.
#[cfg(feature = "bench")]
pub fn pose_counter(input: &str) -> Result<impl FnMut(f64) -> usize + use<>, Invalid> {
    let mut reader = Reader::new(crate::solver::Limits::NONE, None);
    let instance = GridPlacement::new(crate::solver::parse_object(input, "")?, &mut reader)?;
    let tiling = tiling::Tiling::new(instance.cell, instance.gap);
    let mut scan = row_scan::RowScan::default();
    Ok(move |angle_deg| {
        let pose = tiling::GridPose {
            angle_deg,
            shift: crate::geometry::Point::ORIGIN,
        };
        scan.run(&instance.outline, &tiling, pose, 0.0);
        scan.count()
    })
}
