//! Covers a target with given pieces, or shows that this cannot be done.
//!
//! `quick` is the heuristic of Daniels, Mathur and Grinde, "A Combinatorial Maximum Cover Approach
//! to 2D Translational Geometric Covering": [`groups`] of triangles, chosen by [`lagrangian`]
//! relaxation. `best` assembles the pieces roughly on a raster ([`beam`]), slides them until no
//! ground is bare ([`settle`]), and rebuilds the places where some stays ([`search`]).

mod beam;
mod draw;
mod exposure;
mod groups;
#[cfg(test)]
mod jigsaw;
mod kit;
mod lagrangian;
mod model;
mod proof;
mod raster;
mod search;
mod settle;
#[cfg(test)]
mod tests;
mod verify;

use super::{Control, Effort, Fault, Invalid, Outcome, Reader, Solver, Summary, Verdict};
use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use kit::Kit;
pub use model::PolygonCovering;
use model::{CoverVerdict, PolygonCoveringInput, PolygonCoveringSolution};

type Run<'a> = Control<'a, PolygonCoveringSolution>;

impl Solver for PolygonCovering {
    const KIND: &'static str = "polygon_covering";
    const PURPOSE: &'static str = "A cover of a target by given pieces, or a proof that there is none.";
    const EXAMPLE: &'static str = include_str!("../../../examples/polygon_covering.json");

    type Input = PolygonCoveringInput;
    type Solution = PolygonCoveringSolution;

    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid> {
        Self::new(input, reader)
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn solve(&self, control: &Run) -> Outcome<Self::Solution> {
        let kit = Kit::new(self, control);
        let need = proof::need(&kit, control);
        let layout = match control.effort() {
            Effort::Quick => groups::cover(&kit, control),
            Effort::Best => search::cover(&kit, &need, control),
        };
        let solution = kit.solution(&layout, &need);
        let proven = match solution.verdict {
            CoverVerdict::Covered => !self.seeks_fewest || solution.count == solution.lower_bound,
            CoverVerdict::Impossible => true,
            CoverVerdict::Unknown => false,
        };
        let may_do_better = solution.verdict == CoverVerdict::Unknown && control.effort() == Effort::Quick;
        let warning = may_do_better.then(|| "`quick` suits a few pieces with much spare area; try `best`".to_owned());
        Outcome { solution, proven, warnings: warning.into_iter().collect() }
    }

    fn verify(&self, solution: &Self::Solution) -> Result<(), Fault> {
        verify::verify(self, solution)
    }

    fn summary(solution: &Self::Solution) -> Summary {
        let verdict = match solution.verdict {
            CoverVerdict::Covered => Verdict::Covered,
            CoverVerdict::Impossible => Verdict::Impossible,
            CoverVerdict::Unknown => Verdict::Unknown,
        };
        Summary {
            verdict: Some(verdict),
            count: Some(solution.count),
            lower_bound: Some(solution.lower_bound),
            covered_fraction: Some(solution.covered_fraction),
            ..Summary::default()
        }
    }

    fn draw(&self, solution: &Self::Solution) -> Drawing {
        draw::draw(self, solution)
    }
}
