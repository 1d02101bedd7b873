//! Covers a target with given pieces, or shows that this cannot be done.
//!
//! `quick` is the heuristic of Daniels, Mathur and Grinde, "A Combinatorial Maximum Cover Approach
//! to 2D Translational Geometric Covering": [`groups`] of triangles, chosen by [`lagrangian`]
//! relaxation. `best` is a local [`search`]. It builds rough layouts by [`matching`] corners and on
//! a raster ([`beam`]), slides their pieces down the gradient of the [`uncovered_area`]
//! ([`refine`]), and changes the places where holes stay ([`moves`]). Both start from the
//! [`prepared`] problem and its [`mod@lower_bound`].
//!
//! The problem is NP-hard, so a run may end with neither a cover nor a proof.

mod beam;
mod draw;
mod frame;
mod given;
mod groups;
#[cfg(test)]
mod jigsaw;
mod lagrangian;
mod lower_bound;
mod matching;
mod model;
mod moves;
mod one_piece;
mod prepared;
mod raster;
mod refine;
mod rings;
mod search;
mod solution;
#[cfg(test)]
mod tests;
mod uncovered_area;
mod verify;
mod witnesses;

use serde_json::Value;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::solver::{
    Audit, Completed, Control, Effort, Fault, Invalid, Outcome, Reader, ShapeField, Solver,
    Summary, Verdict,
};
use lower_bound::lower_bound;
pub use model::{CoverVerdict, PolygonCovering};
use model::{PolygonCoveringInput, PolygonCoveringSolution};
use prepared::Prepared;

impl Solver for PolygonCovering {
    const KIND: &'static str = "polygon_covering";
    const PURPOSE: &'static str =
        "A cover of a target by given pieces, or a proof that there is none.";
    const EXAMPLE: &'static str = include_str!("../../../examples/polygon_covering.json");
    const TO_SAVE_TIME: &'static str = "use fewer pieces, angles or vertices";

    type Input = PolygonCoveringInput;
    type Solution = PolygonCoveringSolution;
    type Layout = given::GivenCover;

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

    fn solve(
        &self,
        start: Option<&Self::Solution>,
        control: &Control<Self::Solution>,
    ) -> Option<Outcome<Self::Solution>> {
        let problem = Prepared::new(self, control);
        let bound = lower_bound(&problem);
        // The bound is an answer of sorts, and the first layout may be long in coming.
        control.offer(solution::of(&problem, &bound, &[]));

        let is_settled = |start: &&Self::Solution| {
            start.verdict == CoverVerdict::Covered
                && (!self.seeks_fewest || start.count <= bound.pieces)
        };
        if let Some(cover) = start.filter(is_settled) {
            return Some(Outcome {
                solution: cover.clone(),
                proven: true,
                warnings: Vec::new(),
            });
        }

        let start = start.and_then(|start| solution::to_layout(&problem, start));
        let layout = match control.effort() {
            Effort::Quick => groups::cover(&problem, &bound),
            Effort::Best => search::cover(&problem, &bound, start),
        };
        let solution = solution::of(&problem, &bound, &layout);

        let proven = match solution.verdict {
            CoverVerdict::Covered => !self.seeks_fewest || solution.count == solution.lower_bound,
            CoverVerdict::Impossible => true,
            CoverVerdict::Unknown => false,
        };
        let mut warnings = Vec::new();
        if solution.verdict == CoverVerdict::Unknown && control.effort() == Effort::Quick {
            warnings.push("`quick` suits a few pieces with much spare area; try `best`".to_owned());
        }
        Some(Outcome {
            solution,
            proven,
            warnings,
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
        // A caller's cover may miss by more than the proofs allow for, and so may pass their bound.
        if solution.verdict == CoverVerdict::Covered && other.lower_bound > solution.count {
            solution.lower_bound = solution.count;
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

    fn complete(
        &self,
        layout: Self::Layout,
        audit: &Audit,
    ) -> Result<Completed<Self::Solution>, Fault> {
        given::complete(self, layout, audit)
    }

    fn audit(&self, solution: &Self::Solution, audit: &Audit) -> Result<(), Fault> {
        verify::verify(self, solution, audit)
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
