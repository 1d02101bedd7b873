//! The layout that a request goes on from.

use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::input::Invalid;

/// A layout of the same input. The search goes on from it, and never ends worse. Give one of the two fields.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = StartFrom)]
pub struct StartInput {
    /// The `id` of one of the caller's jobs that has a result.
    job: Option<String>,
    /// A result's `solution`, or a layout in its form. Figures and bounds are not read.
    #[schema(value_type = Option<Object>)]
    solution: Option<Box<RawValue>>,
}

pub enum Start {
    Job(String),
    Solution(Box<RawValue>),
}

impl Start {
    pub const JOB_POINTER: &str = "/start_from/job";
    pub const SOLUTION_POINTER: &str = "/start_from/solution";
}

impl StartInput {
    pub fn validate(self) -> Result<Start, Invalid> {
        match (self.job, self.solution) {
            (Some(id), None) => Ok(Start::Job(id)),
            (None, Some(solution)) => Ok(Start::Solution(solution)),
            (None, None) => Err(Invalid::new("/start_from", "needs `job` or `solution`")),
            (Some(_), Some(_)) => Err(Invalid::new(
                Start::SOLUTION_POINTER,
                "cannot be given with `job`",
            )),
        }
    }
}
