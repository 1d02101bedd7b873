//! What a kind of problem implements.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use utoipa::ToSchema;

use super::audit::{Audit, Purpose};
use super::control::Control;
use super::failure::Fault;
use super::input::{Invalid, OrderField, Reader, ShapeField};
use super::report::Summary;
use crate::geometry::Precision;
use crate::geometry::drawing::Drawing;
use crate::geometry::scene::Scene;

/// One kind of problem, implemented by its validated instance.
pub trait Solver: Sized + Send + Sync + 'static {
    /// The request's `kind`.
    const KIND: &'static str;
    /// One sentence for the API's reference.
    const PURPOSE: &'static str;
    /// A whole request that solves.
    const EXAMPLE: &'static str;
    /// What a caller can change, apart from the limit, when time runs out. It follows an "or".
    const TO_SAVE_TIME: &'static str;
    /// The field that lists what is ordered, for a kind that takes a parts list.
    const ORDER: Option<OrderField> = None;
    /// The input's field that holds a mesh, for a kind whose solutions have a [`Self::scene`].
    const SURFACE: Option<&'static str> = None;

    type Input: DeserializeOwned + ToSchema;
    type Solution: Clone + Send + Sync + Serialize + DeserializeOwned + ToSchema;
    /// The fields of a solution that a caller must give, since they cannot be worked out.
    type Layout: DeserializeOwned;

    /// The fields of `input` that hold shapes, so that a caller can name a file in each. The input
    /// is not yet validated.
    fn shape_fields(input: &Value) -> Vec<ShapeField>;

    /// Refuses all that is wrong or past a limit. Must be quick: a caller is waiting.
    fn validate(input: Self::Input, reader: &mut Reader) -> Result<Self, Invalid>;

    fn precision(&self) -> Precision;

    /// Polls `control` in every loop, and offers each better solution. `None` if it is abandoned
    /// before it has any. It goes on from the verified `start`, which the supervisor keeps too.
    fn solve(
        &self,
        start: Option<&Self::Solution>,
        control: &Control<Self::Solution>,
    ) -> Option<Outcome<Self::Solution>>;

    /// Works out the figures of a caller's layout, which may be wrong in any way. Its bounds are
    /// weak ones that take no search.
    fn complete(
        &self,
        layout: Self::Layout,
        audit: &Audit,
    ) -> Result<Completed<Self::Solution>, Fault>;

    /// The objectives, the weightiest first, and each the higher the better. Bounds do not count.
    fn rank(&self, solution: &Self::Solution) -> Vec<f64>;

    /// Takes over each bound or proof of `other` that is stronger.
    fn adopt_bounds(solution: &mut Self::Solution, other: &Self::Solution);

    /// Why a solution of a run that was cut short is of little use, if it is, as in "no part was placed".
    fn shortfall(&self, solution: &Self::Solution) -> Option<String>;

    /// Checks a solution against the request, sharing no logic with `solve`. Its long loops poll
    /// `audit`, and it notes each faulty item there.
    fn audit(&self, solution: &Self::Solution, audit: &Audit) -> Result<(), Fault>;

    /// The first fault, if there is one. It fails the solution once nobody waits for the verdict.
    fn verify(
        &self,
        solution: &Self::Solution,
        is_abandoned: &dyn Fn() -> bool,
    ) -> Result<(), Fault> {
        self.audit(solution, &Audit::new(Purpose::Use, is_abandoned))
    }

    fn summary(solution: &Self::Solution) -> Summary;

    fn draw(&self, solution: &Self::Solution) -> Drawing;

    /// The solution in space.
    fn scene(&self, _solution: &Self::Solution) -> Option<Scene> {
        None
    }
}

/// What a search ends with.
pub struct Outcome<S> {
    pub solution: S,
    /// Whether nothing better exists, or the question is settled.
    pub proven: bool,
    pub warnings: Vec<String>,
}

/// A caller's layout as a whole solution, which is not verified yet.
pub struct Completed<S> {
    pub solution: S,
    /// The figures of what the caller gave.
    pub summary: Summary,
    pub warnings: Vec<String>,
}

impl<S> Completed<S> {
    pub fn of<K: Solver<Solution = S>>(solution: S) -> Self {
        Self {
            summary: K::summary(&solution),
            solution,
            warnings: Vec::new(),
        }
    }

    pub fn with_warning(mut self, warning: Option<String>) -> Self {
        self.warnings.extend(warning);
        self
    }
}
