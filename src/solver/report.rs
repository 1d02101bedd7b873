//! The result of a run, as callers see it.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::settings::Units;

/// Why solving ended: `optimal` (proven best, or the question is settled), `finished` (the search
/// ended without proof), `time_limit` (the clock ended the search or a stage of it) or `cancelled`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum StopReason {
    Optimal,
    Finished,
    TimeLimit,
    Cancelled,
}

/// `covered` or `all_placed`: it is done. `impossible`: it is proven not to be possible. `unknown`: neither.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Covered,
    AllPlaced,
    Impossible,
    Unknown,
}

/// The solution's headline figures. Which are present depends on the kind.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Summary {
    /// The answer to the question, for a kind that asks one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// The number of items placed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<usize>,
    /// No layout within the request's rules holds more items.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper_bound: Option<usize>,
    /// No cover within the request's rules has fewer items.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<usize>,
    /// How far a cover by circles differs from the outline.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    /// The area of the circles' union divided by the outline's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area_ratio: Option<f64>,
    /// The share of the outline's area that the cells take.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coverage: Option<f64>,
    /// The share of the sheet's area that the parts take.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub utilization: Option<f64>,
    /// The share of the target that the pieces cover.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covered_fraction: Option<f64>,
    /// The number of sheets used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheets: Option<usize>,
    /// The length of strip used. For sheets it is their width in a triangle packing, and what is used of the last in a nesting.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
    /// What the stock that is used costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// The share of the plane that a repeated part takes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<f64>,
    /// The number of buses that the modules are on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buses: Option<usize>,
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let figures = serde_json::to_value(self).map_err(|_| fmt::Error)?;
        let figures = figures
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, value)| match value.as_f64() {
                Some(number) if value.is_f64() => format!("{name} {number:.4}"),
                _ => format!("{name} {value}"),
            });
        out.write_str(&figures.collect::<Vec<_>>().join(", "))
    }
}

/// A verified solution, and how it came about.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = JobResult)]
pub struct StoredResult {
    /// The kind of problem.
    pub kind: String,
    /// What the lengths in the solution mean.
    pub units: Units,
    /// The length by which the solution may miss a constraint.
    pub precision: f64,
    /// Seconds from the start of solving until this solution stood.
    pub solve_seconds: f64,
    /// Why solving ended; null in a best-so-far result.
    #[schema(required)]
    pub stop_reason: Option<StopReason>,
    /// What a caller should know before using the solution.
    pub warnings: Vec<String>,
    /// The layout and its figures.
    #[schema(value_type = Object)]
    pub solution: Box<RawValue>,
}

/// A result that has passed its verifier.
#[derive(Debug)]
pub struct Report {
    pub result: StoredResult,
    pub summary: Summary,
}

impl Report {
    /// As it would have been shown if the search had gone on.
    pub fn into_best_so_far(mut self) -> Self {
        self.result.stop_reason = None;
        self
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.result).expect("a result has only string keys")
    }
}
