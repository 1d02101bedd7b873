//! An order of mixed parts on a strip of least width, on the fewest sheets, or on the cheapest stock.
//!
//! The search is the [`packing`] engine's: `quick` is its bottom-left construction, and `best` goes
//! on by overlap minimisation. This kind adds the [`bounds`] and the verdict.

mod bounds;
mod draw;
mod given;
mod model;
mod offcut;
mod solution;
#[cfg(test)]
mod tests;
mod translation;
mod verify;

use std::collections::HashMap;

use serde_json::Value;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::packing::{self, Nest};
use crate::solver::{
    Audit, Completed, Control, Fault, Invalid, OrderField, Outcome, PackingVerdict, Reader,
    ShapeField, Solver, Summary,
};
use bounds::LowerBounds;
pub use model::Nesting;
use model::{NestingInput, NestingSolution, SheetLayout};

impl Solver for Nesting {
    const KIND: &'static str = "nesting";
    const PURPOSE: &'static str =
        "An order of mixed parts on the shortest strip, the fewest sheets or the cheapest stock.";
    const EXAMPLE: &'static str = include_str!("../../../examples/nesting.json");
    const TO_SAVE_TIME: &'static str = "split the order";
    const ORDER: Option<OrderField> = Some(OrderField::Parts);

    type Input = NestingInput;
    type Solution = NestingSolution;
    type Layout = given::GivenNest;

    fn shape_fields(input: &Value) -> Vec<ShapeField> {
        let indices = |field: &str| 0..input[field].as_array().map_or(0, Vec::len);
        let mut fields = vec![model::sheet_field()];
        fields.extend(indices("stock").map(model::stock_field));
        fields.extend(indices("parts").map(model::part_field));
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
        let bounds = LowerBounds::new(self, &|| control.should_stop());
        let offer = |nest: Nest| control.offer(solution::from_nest(self, &bounds, &nest));
        let problem = translation::problem(self, &bounds);
        let start = start.map(|start| translation::nest_of(self, &problem, start));
        let nest = packing::nest(&problem, bounds.goal, start, &control.sub_search(&offer));

        let solution = solution::from_nest(self, &bounds, &nest);
        Some(Outcome {
            proven: bounds.are_met_by(self, &solution),
            solution,
            warnings: Vec::new(),
        })
    }

    /// The most area, at the least cost, on the fewest sheets, with the largest offcut on the last.
    fn rank(&self, solution: &Self::Solution) -> Vec<f64> {
        let areas: HashMap<&str, f64> = self
            .parts
            .iter()
            .map(|part| (&*part.id, part.area))
            .collect();
        let area_left = solution
            .unplaced
            .iter()
            .map(|left| left.quantity as f64 * areas.get(&*left.id).unwrap_or(&0.0));
        let offcut = |last: &SheetLayout| {
            let sheet = self.stock[self.stock_of(last)?].sheet.bounds(0.0);
            Some((sheet.width() - last.used_width) * sheet.height())
        };
        vec![
            -area_left.sum::<f64>(),
            -solution.cost.unwrap_or(0.0),
            -(solution.sheets as f64),
            solution.layouts.last().and_then(offcut).unwrap_or(0.0),
        ]
    }

    fn adopt_bounds(solution: &mut Self::Solution, other: &Self::Solution) {
        if other.lower_bound > solution.lower_bound {
            // A layout may miss by more than the proofs cover, and so may pass their bound.
            let is_whole = solution.unplaced.is_empty();
            let most = if is_whole {
                solution.used()
            } else {
                f64::INFINITY
            };
            solution.lower_bound = other.lower_bound.min(most);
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
        (is_open && solution.placements.is_empty()).then(|| "no part was placed".to_owned())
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
            width: solution.layouts.last().map(|last| last.used_width),
            utilization: Some(solution.utilization),
            cost: solution.cost,
            ..Summary::default()
        }
    }

    fn draw(&self, solution: &Self::Solution) -> Drawing {
        draw::draw(self, solution)
    }
}
