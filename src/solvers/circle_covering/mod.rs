//! The fewest circles that stand for a shape, within a tolerance.
//!
//! As in Rocha et al.'s circle covering by the medial axis, circles are centred on an [`axis`], and
//! a [`walk`] along it makes each meet the last on the outline. The circles that hold a given point
//! form a connected piece of the axis, so on a tree that walk is optimal, and the points that force
//! its circles prove it ([`bound`]). Holes close loops in the axis, which are cut in many ways.

mod axis;
mod bone;
mod bound;
mod budget;
mod draw;
mod fewest;
mod level_curve;
mod model;
mod needless;
mod search;
mod strategy;
mod target;
#[cfg(test)]
mod tests;
mod tree;
mod verify;
mod voronoi;
mod walk;

use super::{Control, Fault, Invalid, Outcome, Reader, Solver, Summary};
use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
pub use model::CircleCovering;
use model::{CircleCoveringInput, CircleCoveringSolution};

type Run<'a> = Control<'a, CircleCoveringSolution>;

impl Solver for CircleCovering {
    const KIND: &'static str = "circle_covering";
    const PURPOSE: &'static str = "The fewest circles that stand for a shape, within a tolerance.";
    const EXAMPLE: &'static str = include_str!("../../../examples/circle_covering.json");

    type Input = CircleCoveringInput;
    type Solution = CircleCoveringSolution;

    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid> {
        Self::new(input, reader)
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn solve(&self, control: &Run) -> Outcome<Self::Solution> {
        let (solution, proven) = strategy::run(self, control);
        let warning = solution.circles.is_empty().then(|| "nothing lies deeper than the tolerance".to_owned());
        Outcome { solution, proven, warnings: warning.into_iter().collect() }
    }

    fn verify(&self, solution: &Self::Solution) -> Result<(), Fault> {
        verify::verify(self, solution)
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
