//! The frame round every kind: reading a request, control of a run, and its verified report.
//!
//! A kind implements [`Solver`]. Nothing here knows which kinds there are.

mod audit;
mod check;
mod control;
mod failure;
mod handle;
mod incumbent;
pub mod input;
mod interface;
mod kind;
mod multi_polygon;
#[cfg(test)]
pub mod poll_audit;
mod report;
mod request;
mod settings;
mod start;
mod supervisor;
mod tally;
mod throttle;
mod verdict;

pub use audit::{Audit, Purpose};
pub use check::Check;
pub use control::Control;
pub(crate) use failure::require;
pub use failure::{Fault, Unsolved};
pub use handle::{Cores, Handle};
pub use input::{
    Invalid, Limits, OrderField, Reader, ShapeField, parse_object, shape_rings, unknown,
};
pub use interface::{Completed, Outcome, Solver};
pub use kind::Kind;
pub use multi_polygon::MultiPolygon;
pub use report::{Report, StopReason, StoredResult, Summary, Verdict};
pub use request::{Envelope, MAX_NOTES, Request};
#[cfg(test)]
pub use settings::Settings;
pub use settings::{Effort, Units};
pub use start::Start;
pub use tally::Tally;
pub use verdict::{PackingVerdict, Unplaced};
