//! The fewest circles that stand for a shape, within a tolerance.
//!
//! As in Rocha, Rodrigues, Toledo and Gomes, "Circle Covering using Medial Axis", circles are centred
//! on a [`medial_axis`], and a [`walk`] along it makes each meet the last on the outline. The circles
//! that hold a given point form a connected piece of the axis, so on a tree that walk is optimal, and
//! the points that force its circles prove it ([`bound`]). Holes close loops in the axis, which are
//! cut in many ways ([`spanning_forest`]).
//!
//! The search reads from the top down: [`strategy`] picks each [`detail_level`], [`fewest_circles`] or
//! [`least_tolerance`] picks the tolerances, and a [`stage`] runs the walks at one of them.

mod axis_edge;
mod bound;
mod detail_level;
mod draw;
mod estimate;
mod fewest_circles;
mod given;
mod least_tolerance;
mod medial_axis;
mod model;
mod offset_curve;
mod quadratic;
mod redundancy;
mod spanning_forest;
mod stage;
mod strategy;
mod target;
#[cfg(test)]
mod tests;
mod verify;
mod voronoi;
mod walk;
mod witness_sets;

use serde_json::Value;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::solver::{
    Audit, Completed, Control, Fault, Invalid, Outcome, Reader, ShapeField, Solver, Summary,
};
pub use model::CircleCovering;
use model::{CircleCoveringInput, CircleCoveringSolution, Given};

impl Solver for CircleCovering {
    const KIND: &'static str = "circle_covering";
    const PURPOSE: &'static str = "The fewest circles that stand for a shape, within a tolerance.";
    const EXAMPLE: &'static str = include_str!("../../../examples/circle_covering.json");
    const TO_SAVE_TIME: &'static str =
        "ask for a coarser cover, or use an outline of fewer holes and vertices";

    type Input = CircleCoveringInput;
    type Solution = CircleCoveringSolution;
    type Layout = given::GivenCircles;

    fn shape_fields(input: &Value) -> Vec<ShapeField> {
        vec![model::outline_field(input["mode"] == "inner")]
    }

    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid> {
        Self::new(input, reader)
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn solve(
        &self,
        start: Option<&Self::Solution>,
        control: &Control<Self::Solution>,
    ) -> Option<Outcome<Self::Solution>> {
        let mut outcome = strategy::solve(self, start, control)?;
        if outcome.solution.circles.is_empty() {
            let warning = "nothing lies deeper than the tolerance";
            outcome.warnings.push(warning.to_owned());
        }
        Some(outcome)
    }

    fn rank(&self, solution: &Self::Solution) -> Vec<f64> {
        vec![-solution.tolerance, -(solution.count as f64)]
    }

    /// A finer tolerance needs at least the circles of a coarser one.
    fn adopt_bounds(solution: &mut Self::Solution, other: &Self::Solution) {
        if other.tolerance >= solution.tolerance {
            solution.lower_bound = solution
                .lower_bound
                .max(other.lower_bound)
                .min(solution.count);
        }
        // A caller's cover comes without the axis.
        if solution.medial_axis.is_empty() {
            solution.medial_axis.clone_from(&other.medial_axis);
        }
    }

    /// A bisection that has not come to half of the budget is still far from its tolerance.
    fn shortfall(&self, solution: &Self::Solution) -> Option<String> {
        let Given::MaxCircles(budget) = self.given else {
            return None;
        };
        let count = solution.count;
        if 2 * count >= budget {
            return None;
        }
        Some(format!(
            "only {count} of the {budget} circles were put to use"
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
            lower_bound: Some(solution.lower_bound),
            tolerance: Some(solution.tolerance),
            area_ratio: Some(solution.area_ratio),
            ..Summary::default()
        }
    }

    fn draw(&self, solution: &Self::Solution) -> Drawing {
        draw::draw(self, solution)
    }
}
