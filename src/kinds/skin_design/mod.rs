//! A curved cover in, and a wired skin out: flat patches of modules that can be laid on it with
//! little strain, and the buses that reach them.
//!
//! These are the three stages that Wei, Joneja and Tang name in "An Improved Algorithm for the
//! Automated Design of Large-Scaled Robot Skin", IEEE T-ASE, doi:10.1109/TASE.2014.2331692, section
//! I. [`crate::surface`] unfolds, [`crate::grid`] places and [`crate::wiring`] wires, and [`search`]
//! makes one search of the three.

mod draw;
mod given;
mod model;
mod place;
mod scene;
mod search;
#[cfg(test)]
mod tests;
mod validate;
mod verify;

use serde_json::Value;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::geometry::scene::Scene;
use crate::solver::{
    Audit, Completed, Control, Fault, Invalid, Outcome, Reader, ShapeField, Solver, Summary,
};
use crate::wiring;
pub use model::Problem as SkinDesign;
use model::{SkinDesignInput, SkinDesignSolution};

impl Solver for SkinDesign {
    const KIND: &'static str = "skin_design";
    const PURPOSE: &'static str =
        "The most modules on a curved cover, as flat patches with their buses.";
    const EXAMPLE: &'static str = include_str!("../../../examples/skin_design.json");
    const TO_SAVE_TIME: &'static str = "use larger cells or a mesh of fewer faces";
    const SURFACE: Option<&'static str> = Some("surface");

    type Input = SkinDesignInput;
    type Solution = SkinDesignSolution;
    type Layout = given::GivenSkin;

    fn shape_fields(_: &Value) -> Vec<ShapeField> {
        Vec::new()
    }

    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid> {
        validate::problem(input, reader)
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn solve(
        &self,
        start: Option<&Self::Solution>,
        control: &Control<Self::Solution>,
    ) -> Option<Outcome<Self::Solution>> {
        Some(search::solve(self, start, control))
    }

    /// The most modules, then the fewest buses, and then the most even.
    fn rank(&self, solution: &Self::Solution) -> Vec<f64> {
        let [fewness, evenness] = wiring::merit(&solution.buses);
        vec![solution.count as f64, fewness, evenness]
    }

    /// The bound comes of the request alone, so all solutions have the same.
    fn adopt_bounds(_: &mut Self::Solution, _: &Self::Solution) {}

    fn shortfall(&self, solution: &Self::Solution) -> Option<String> {
        if solution.count > 0 || solution.upper_bound == 0 {
            return None;
        }
        Some(format!(
            "no patch that meets `min_patch_cells` ({}) and `max_strain` ({}) was found",
            self.min_patch_cells, self.max_strain
        ))
    }

    fn complete(
        &self,
        layout: Self::Layout,
        audit: &Audit,
    ) -> Result<Completed<Self::Solution>, Fault> {
        let solution = given::complete(self, layout, audit)?;
        Ok(Completed::of::<Self>(solution))
    }

    fn audit(&self, solution: &Self::Solution, audit: &Audit) -> Result<(), Fault> {
        verify::verify(self, solution, audit)
    }

    fn summary(solution: &Self::Solution) -> Summary {
        Summary {
            count: Some(solution.count),
            upper_bound: Some(solution.upper_bound),
            coverage: Some(solution.coverage),
            buses: Some(solution.buses.len()),
            ..Summary::default()
        }
    }

    fn draw(&self, solution: &Self::Solution) -> Drawing {
        draw::draw(self, solution)
    }

    fn scene(&self, solution: &Self::Solution) -> Option<Scene> {
        Some(scene::scene(self, solution))
    }
}
