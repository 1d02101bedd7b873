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

use serde_json::Value;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::solver::{
    Control, Effort, Fault, Invalid, Outcome, Reader, ShapeField, Solver, Summary, Verdict,
};
use kit::Kit;
pub use model::{CoverVerdict, PolygonCovering};
use model::{PolygonCoveringInput, PolygonCoveringSolution};

type Run<'a> = Control<'a, PolygonCoveringSolution>;

impl Solver for PolygonCovering {
    const KIND: &'static str = "polygon_covering";
    const PURPOSE: &'static str =
        "A cover of a target by given pieces, or a proof that there is none.";
    const EXAMPLE: &'static str = include_str!("../../../examples/polygon_covering.json");
    const TO_SAVE_TIME: &'static str = "use fewer pieces, angles or vertices";

    type Input = PolygonCoveringInput;
    type Solution = PolygonCoveringSolution;

    fn shape_fields(input: &Value) -> Vec<ShapeField> {
        let piece_count = input["pieces"].as_array().map_or(0, Vec::len);
        let mut fields = vec![model::target_field()];
        fields.extend((0..piece_count).map(model::piece_field));
        fields
    }

    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid> {
        Self::new(input, reader)
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn solve(&self, control: &Run) -> Option<Outcome<Self::Solution>> {
        let kit = Kit::new(self, control);
        let need = proof::need(&kit, control);
        // The bound is an answer of sorts, and the first layout may be long in coming.
        control.offer(kit.solution(&[], &need));
        let layout = match control.effort() {
            Effort::Quick => groups::cover(&kit, &need, control),
            Effort::Best => search::cover(&kit, &need, control),
        };
        let solution = kit.solution(&layout, &need);
        let proven = match solution.verdict {
            CoverVerdict::Covered => !self.seeks_fewest || solution.count == solution.lower_bound,
            CoverVerdict::Impossible => true,
            CoverVerdict::Unknown => false,
        };
        let may_do_better =
            solution.verdict == CoverVerdict::Unknown && control.effort() == Effort::Quick;
        let warning = may_do_better
            .then(|| "`quick` suits a few pieces with much spare area; try `best`".to_owned());
        Some(Outcome {
            solution,
            proven,
            warnings: warning.into_iter().collect(),
        })
    }

    /// A cover of the fewest pieces, or else the most area.
    fn rank(&self, solution: &Self::Solution) -> Vec<f64> {
        match solution.verdict {
            CoverVerdict::Covered => vec![1.0, -(solution.count as f64)],
            CoverVerdict::Impossible | CoverVerdict::Unknown => {
                vec![0.0, solution.covered_fraction]
            }
        }
    }

    fn adopt_bounds(solution: &mut Self::Solution, other: &Self::Solution) {
        if other.lower_bound <= solution.lower_bound {
            return;
        }
        solution.lower_bound = other.lower_bound;
        solution.witnesses.clone_from(&other.witnesses);
        if other.verdict == CoverVerdict::Impossible {
            solution.verdict = other.verdict;
            solution.reason.clone_from(&other.reason);
        }
    }

    fn shortfall(&self, solution: &Self::Solution) -> Option<String> {
        (solution.verdict == CoverVerdict::Unknown).then(|| "no cover was found".to_owned())
    }

    fn verify(
        &self,
        solution: &Self::Solution,
        is_abandoned: &dyn Fn() -> bool,
    ) -> Result<(), Fault> {
        verify::verify(self, solution, is_abandoned)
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
