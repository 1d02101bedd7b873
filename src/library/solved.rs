//! A solution, and how it came about.

use std::time::Duration;

/// A verified solution of one kind, and how it came about.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solved<S> {
    /// The layout and its figures.
    pub solution: S,
    /// Why solving ended.
    pub stop_reason: StopReason,
    /// The length by which the solution may miss a constraint.
    pub precision: f64,
    /// From the start of solving until the solution stood.
    pub elapsed: Duration,
    /// What a caller should know before using the solution.
    pub warnings: Vec<String>,
}

/// Why solving ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The solution is proven best, or the question is settled.
    Optimal,
    /// The search ended without a proof.
    Finished,
    /// The clock ended the search, or a stage of it.
    TimeLimit,
    /// The run was cancelled, and this is the best solution until then.
    Cancelled,
}

/// The best solution so far of a search that goes on. It is verified too.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress<S> {
    /// The layout and its figures.
    pub solution: S,
    /// From the start of solving until the solution stood.
    pub elapsed: Duration,
    /// From 0 to 1: the share of the time limit or of the search that is behind.
    pub share_done: f64,
}
