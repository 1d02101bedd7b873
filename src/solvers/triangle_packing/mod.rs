//! Given triangles on rectangular sheets, or on a strip of least width.
//!
//! `quick` is the corner-occupying algorithm of Wang et al. (2013), in [`corners`]. `best` has three
//! more ways: [`rows`] of matching triangles, a beam search for [`exact`] fits, and [`anneal`]ing
//! of layouts that may overlap, whose depths and gradients are exact ([`overlap`]).

mod anneal;
mod corners;
mod crowd;
mod draw;
mod exact;
mod model;
mod moves;
mod order;
mod overlap;
mod regions;
mod rows;
mod sheets;
mod strip;
#[cfg(test)]
mod tests;
mod verify;

use super::{Control, Fault, Invalid, Outcome, Reader, Solver, Summary, Verdict};
use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
pub use model::TrianglePacking;
use model::{PackingVerdict, TrianglePackingInput, TrianglePackingSolution};
use order::Order;
#[cfg(feature = "bench")]
pub use overlap::pair_tester;

type Run<'a> = Control<'a, TrianglePackingSolution>;

impl Solver for TrianglePacking {
    const KIND: &'static str = "triangle_packing";
    const PURPOSE: &'static str = "Given triangles on the fewest sheets, or on the shortest strip.";
    const EXAMPLE: &'static str = include_str!("../../../examples/triangle_packing.json");

    type Input = TrianglePackingInput;
    type Solution = TrianglePackingSolution;

    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid> {
        Self::new(input, reader)
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn solve(&self, control: &Run) -> Outcome<Self::Solution> {
        let order = Order::new(self);
        let layout =
            if self.width.is_some() { sheets::pack(&order, control) } else { vec![strip::pack(&order, control)] };
        let solution = order.solution(&layout);
        let proven = match solution.verdict {
            PackingVerdict::AllPlaced if self.width.is_some() => solution.sheets == solution.lower_bound,
            PackingVerdict::AllPlaced => order.is_least_width(solution.width),
            PackingVerdict::Impossible => true,
            PackingVerdict::Unknown => false,
        };
        Outcome { solution, proven, warnings: Vec::new() }
    }

    fn verify(&self, solution: &Self::Solution) -> Result<(), Fault> {
        verify::verify(self, solution)
    }

    fn summary(solution: &Self::Solution) -> Summary {
        let verdict = match solution.verdict {
            PackingVerdict::AllPlaced => Verdict::AllPlaced,
            PackingVerdict::Impossible => Verdict::Impossible,
            PackingVerdict::Unknown => Verdict::Unknown,
        };
        Summary {
            verdict: Some(verdict),
            count: Some(solution.placements.len()),
            sheets: Some(solution.sheets),
            width: Some(solution.width),
            utilization: Some(solution.utilization),
            ..Summary::default()
        }
    }

    fn draw(&self, solution: &Self::Solution) -> Drawing {
        draw::draw(self, solution)
    }
}
