//! The kinds of problem, and what they share: reading a request, control of a run, verification.
//!
//! A new kind is a folder with a [`Solver`] and an entry in [`KINDS`].

mod circle_covering;
mod control;
mod grid_placement;
mod handle;
mod incumbent;
mod input;
mod kind;
mod lattice_packing;
#[cfg(test)]
mod polling_tests;
mod polygon_covering;
#[cfg(test)]
mod repeat_tests;
mod report;
mod request;
mod supervisor;
#[cfg(test)]
mod testing;
mod triangle_packing;

use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use control::Control;
#[cfg(feature = "bench")]
pub use grid_placement::pose_counter;
pub use handle::{Cores, Handle};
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
    /// What a caller can change, apart from the limit, when time runs out. It follows an "or".
    const TO_SAVE_TIME: &'static str;

    type Input: DeserializeOwned + ToSchema;
    type Solution: Clone + Send + Sync + Serialize + DeserializeOwned + ToSchema;

    /// Refuses all that is wrong or past a limit. Must be quick: a caller is waiting.
    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid>;

    fn precision(&self) -> Precision;

    /// Polls `control` in every loop, and offers each better solution. `None` if it is abandoned
    /// before it has any.
    fn solve(&self, control: &Control<Self::Solution>) -> Option<Outcome<Self::Solution>>;

    /// The objectives, the weightiest first, and each the higher the better. Bounds do not count.
    fn rank(&self, solution: &Self::Solution) -> Vec<f64>;

    /// Takes over each bound or proof of `other` that is stronger, for a kind whose search tightens them.
    fn adopt_bounds(_solution: &mut Self::Solution, _other: &Self::Solution) {}

    /// Why a solution of a run that was cut short is of little use, if it is, as in "no part was placed".
    fn shortfall(&self, solution: &Self::Solution) -> Option<String>;

    /// Checks a solution against the request, sharing no logic with `solve`. Its long loops poll
    /// `is_abandoned`, and fail the solution once nobody waits for the verdict.
    fn verify(
        &self,
        solution: &Self::Solution,
        is_abandoned: &dyn Fn() -> bool,
    ) -> Result<(), Fault>;

    fn summary(solution: &Self::Solution) -> Summary;

    fn draw(&self, solution: &Self::Solution) -> Drawing;
}

struct Outcome<S> {
    solution: S,
    /// Whether nothing better exists, or the question is settled.
    proven: bool,
    warnings: Vec<String>,
}

/// Why a run has no result.
#[derive(Debug, thiserror::Error)]
pub enum Unsolved {
    #[error(transparent)]
    Fault(#[from] Fault),
    /// Its text says what would help.
    #[error("{0}")]
    OutOfTime(String),
    #[error("it was cancelled before any solution was ready")]
    Cancelled,
}

/// Why a verifier turned a solution down.
#[derive(Debug, thiserror::Error)]
#[error("the solution failed verification: {0}")]
pub struct Fault(String);

impl Fault {
    /// For a verifier to poll with.
    fn if_abandoned(is_abandoned: &dyn Fn() -> bool) -> Result<(), Self> {
        if is_abandoned() {
            return Err(Self("its check was abandoned".to_owned()));
        }
        Ok(())
    }
}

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
