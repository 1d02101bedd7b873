//! The densest lattice or double lattice of one part, and a sheet filled with it.
//!
//! Convex parts are solved exactly in O(n) by [`calipers`], after Mount, "The Densest
//! Double-Lattice Packing of a Convex Polygon" (1991). For other parts [`sampling`] finds
//! promising lattices on the no-fit polygons, [`compaction`] brings them to exact contact, and
//! [`outline_compaction`] does so on outlines too detailed for no-fit polygons. [`plane`] runs these
//! in turn, and [`sheet`] fills a sheet from its lattices.

mod calipers;
mod compaction;
mod draw;
mod given;
mod lattice;
mod model;
mod multistart;
mod no_fit;
mod normalisation;
mod outline_compaction;
mod part;
mod plane;
mod sampling;
mod sheet;
#[cfg(test)]
mod tests;
mod verify;

use serde_json::Value;

use crate::geometry::drawing::Drawing;
use crate::geometry::{Precision, ring};
use crate::solver::{
    Audit, Completed, Control, Effort, Fault, Invalid, Outcome, Reader, ShapeField, Solver, Summary,
};
pub use model::LatticePacking;
use model::{FilledSheet, LatticePackingInput, LatticePackingSolution};
use part::Part;

/// A part whose hull has more than this many times its area earns a warning under `quick`.
const HOLLOW_HULL: f64 = 1.5;

impl Solver for LatticePacking {
    const KIND: &'static str = "lattice_packing";
    const PURPOSE: &'static str =
        "The densest repeat of one part, and the most copies of it on a sheet.";
    const EXAMPLE: &'static str = include_str!("../../../examples/lattice_packing.json");
    const TO_SAVE_TIME: &'static str =
        "use a part and a sheet of fewer vertices, or a smaller sheet";

    type Input = LatticePackingInput;
    type Solution = LatticePackingSolution;
    type Layout = given::GivenPacking;

    fn shape_fields(_: &Value) -> Vec<ShapeField> {
        vec![model::part_field(), model::sheet_field()]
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
        let part = Part::new(self);
        let plane = plane::pack(self, &part, start, control);
        let mut outcome = Outcome {
            solution: plane.solution(),
            proven: plane.is_proven(),
            warnings: Vec::new(),
        };

        let is_hollow = ring::signed_area(&part.hull) > HOLLOW_HULL * part.area;
        if is_hollow && control.effort() == Effort::Quick {
            let warning =
                "`quick` repeats the part's convex hull; `best` can nest the parts far closer";
            outcome.warnings.push(warning.to_owned());
        }

        if let Some(stock) = &self.sheet {
            let start = start.and_then(|start| start.sheet.as_ref());
            let filled = sheet::fill(stock, &plane, start, control);
            outcome.proven = filled.count == filled.upper_bound;
            outcome
                .warnings
                .extend(empty_sheet_warning(&filled).map(str::to_owned));
            outcome.solution.sheet = Some(filled);
        }
        Some(outcome)
    }

    fn rank(&self, solution: &Self::Solution) -> Vec<f64> {
        let count = solution.sheet.as_ref().map_or(0, |sheet| sheet.count);
        vec![count as f64, solution.density]
    }

    /// A layout may miss by more than the proofs cover, and so may pass their bounds.
    fn adopt_bounds(solution: &mut Self::Solution, other: &Self::Solution) {
        if other.density_upper_bound < solution.density_upper_bound {
            solution.density_upper_bound = other.density_upper_bound.max(solution.density);
        }
        if let (Some(own), Some(other)) = (&mut solution.sheet, &other.sheet)
            && other.upper_bound < own.upper_bound
        {
            own.upper_bound = other.upper_bound.max(own.count);
        }
    }

    fn shortfall(&self, solution: &Self::Solution) -> Option<String> {
        let sheet = solution.sheet.as_ref()?;
        (sheet.count == 0 && sheet.upper_bound > 0).then(|| "no part was placed".to_owned())
    }

    fn complete(
        &self,
        layout: Self::Layout,
        _: &Audit,
    ) -> Result<Completed<Self::Solution>, Fault> {
        given::complete(self, layout)
    }

    fn audit(&self, solution: &Self::Solution, audit: &Audit) -> Result<(), Fault> {
        verify::verify(self, solution, audit)
    }

    fn summary(solution: &Self::Solution) -> Summary {
        let sheet = solution.sheet.as_ref();
        Summary {
            count: sheet.map(|sheet| sheet.count),
            upper_bound: sheet.map(|sheet| sheet.upper_bound),
            utilization: sheet.map(|sheet| sheet.utilization),
            density: Some(solution.density),
            ..Summary::default()
        }
    }

    fn draw(&self, solution: &Self::Solution) -> Drawing {
        draw::draw(self, solution)
    }
}

fn empty_sheet_warning(sheet: &FilledSheet) -> Option<&'static str> {
    match (sheet.count, sheet.upper_bound) {
        (0, 0) => Some("the part does not fit on the sheet; check the sizes and units"),
        (0, _) => Some("no place for the part was found on the sheet; check the sizes and units"),
        _ => None,
    }
}
