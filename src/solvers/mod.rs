//! The kinds of problem, and what they share: reading a request, control of a run, verification.
//!
//! A new kind is a folder with a [`Solver`] and an entry in [`KINDS`].

mod circle_covering;
mod control;
mod grid_placement;
mod input;
mod kind;
mod lattice_packing;
mod polygon_covering;
mod report;
mod request;
#[cfg(test)]
mod testing;
mod triangle_packing;

use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use control::Control;
pub use control::{Cores, Handle};
#[cfg(feature = "bench")]
pub use grid_placement::pose_counter;
use input::Reader;
pub use input::{Invalid, Limits, parse_object, shape_rings, unknown};
pub use kind::Kind;
pub use report::{Report, StopReason, StoredResult, Summary, Verdict};
pub use request::{Effort, Envelope, Request, Units};
#[cfg(feature = "bench")]
pub use triangle_packing::pair_tester;

pub static KINDS: &[Kind] = &[
    Kind::of::<grid_placement::GridPlacement>(),
    Kind::of::<lattice_packing::LatticePacking>(),
    Kind::of::<circle_covering::CircleCovering>(),
    Kind::of::<polygon_covering::PolygonCovering>(),
    Kind::of::<triangle_packing::TrianglePacking>(),
];

/// One kind of problem, implemented by its validated instance.
trait Solver: Sized + Send + Sync + 'static {
    /// The request's `kind`.
    const KIND: &'static str;
    /// One sentence for the API's reference.
    const PURPOSE: &'static str;
    /// A whole request that solves.
    const EXAMPLE: &'static str;

    type Input: DeserializeOwned + ToSchema;
    type Solution: Serialize + DeserializeOwned + ToSchema;

    /// Refuses all that is wrong or past a limit. Must be quick: a caller is waiting.
    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid>;

    fn precision(&self) -> Precision;

    /// Polls `control` in every loop, and returns a solution however early it is stopped.
    fn solve(&self, control: &Control<Self::Solution>) -> Outcome<Self::Solution>;

    /// Checks a solution against the request, sharing no logic with `solve`.
    fn verify(&self, solution: &Self::Solution) -> Result<(), Fault>;

    fn summary(solution: &Self::Solution) -> Summary;

    fn draw(&self, solution: &Self::Solution) -> Drawing;
}

struct Outcome<S> {
    solution: S,
    /// Whether nothing better exists.
    proven: bool,
    warnings: Vec<String>,
}

/// Why a verifier turned a solution down.
#[derive(Debug, thiserror::Error)]
#[error("the solution failed verification: {0}")]
pub struct Fault(String);

/// Returns a [`Fault`] with the given message unless the condition holds. NaN never holds.
macro_rules! require {
    ($holds:expr, $($message:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::solvers::Fault(format!($($message)+)));
        }
    };
}
use require;
