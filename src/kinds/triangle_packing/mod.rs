//! Given triangles on rectangular sheets, or on a strip of least width.
//!
//! `quick` is the [`corner_occupying`] algorithm of Wang et al. (2013). `best` has three more ways:
//! [`rows`] of matching triangles, a [`beam_search`] on [`blocks`] for exact fits, and the packing
//! engine's [annealing of triangles](crate::packing::triangles). [`sheets`] and [`strip`] run these
//! in turn.

mod angle_regions;
mod beam_search;
mod blocks;
mod coincidence;
mod corner_occupying;
mod draw;
mod equal_triangles;
mod exact_fit;
mod given;
mod joiner;
mod model;
mod order;
mod rectangle;
mod row_pose;
mod rows;
mod sheets;
mod solution;
mod strip;
#[cfg(test)]
mod tests;
mod verify;

use std::collections::HashMap;

use serde_json::Value;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::solver::{
    Audit, Completed, Control, Fault, Invalid, OrderField, Outcome, PackingVerdict, Reader,
    ShapeField, Solver, Summary,
};
pub use model::TrianglePacking;
use model::{TriangleKind, TrianglePackingInput, TrianglePackingSolution};
use order::Order;

impl Solver for TrianglePacking {
    const KIND: &'static str = "triangle_packing";
    const PURPOSE: &'static str = "Given triangles on the fewest sheets, or on the shortest strip.";
    const EXAMPLE: &'static str = include_str!("../../../examples/triangle_packing.json");
    const TO_SAVE_TIME: &'static str = "split the order";
    const ORDER: Option<OrderField> = Some(OrderField::Triangles);

    type Input = TrianglePackingInput;
    type Solution = TrianglePackingSolution;
    type Layout = given::GivenPacking;

    fn shape_fields(_: &Value) -> Vec<ShapeField> {
        Vec::new()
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
        let order = Order::new(self);
        let start = start.and_then(|start| solution::to_layouts(&order, start));
        let layouts = if self.width.is_some() {
            sheets::pack(&order, start, control)
        } else {
            vec![strip::pack(
                &order,
                start.and_then(|mut start| start.pop()),
                control,
            )]
        };

        let solution = solution::from_layouts(&order, &layouts);
        let proven = match solution.verdict {
            PackingVerdict::AllPlaced if self.width.is_some() => {
                solution.sheets == solution.lower_bound
            }
            PackingVerdict::AllPlaced => order.is_least_width(solution.width),
            PackingVerdict::Impossible => true,
            PackingVerdict::Unknown => false,
        };
        Some(Outcome {
            solution,
            proven,
            warnings: Vec::new(),
        })
    }

    /// The most area, on the fewest sheets or the shortest strip.
    fn rank(&self, solution: &Self::Solution) -> Vec<f64> {
        let left: HashMap<&str, usize> = solution
            .unplaced
            .iter()
            .map(|left| (&*left.id, left.quantity))
            .collect();
        let area_left_of = |kind: &TriangleKind| match left.get(&*kind.id) {
            Some(&quantity) => quantity as f64 * kind.area(),
            None => 0.0,
        };
        let area_left: f64 = self.kinds.iter().map(area_left_of).sum();
        vec![-area_left, -(solution.sheets as f64), -solution.width]
    }

    /// A layout may miss by more than the proofs cover, and so may pass their bounds.
    fn adopt_bounds(solution: &mut Self::Solution, other: &Self::Solution) {
        if other.lower_bound > solution.lower_bound {
            let is_whole = solution.unplaced.is_empty();
            let most = if is_whole {
                solution.sheets
            } else {
                usize::MAX
            };
            solution.lower_bound = other.lower_bound.min(most);
        }
        if other.width_lower_bound > solution.width_lower_bound {
            let width = solution.width;
            solution.width_lower_bound = other.width_lower_bound.map(|bound| bound.min(width));
        }
        if solution.verdict == PackingVerdict::Unknown
            && other.verdict == PackingVerdict::Impossible
        {
            solution.verdict = other.verdict;
            solution.reason.clone_from(&other.reason);
        }
    }

    fn shortfall(&self, solution: &Self::Solution) -> Option<String> {
        let is_open = solution.verdict == PackingVerdict::Unknown;
        (is_open && solution.placements.is_empty()).then(|| "no triangle was placed".to_owned())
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
        Summary {
            verdict: Some(solution.verdict.into()),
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
