//! The ways in which a run can end without a result.

use serde::Serialize;
use utoipa::ToSchema;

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
#[derive(Debug, Serialize, ToSchema, thiserror::Error)]
#[error("the solution failed verification: {detail}")]
pub struct Fault {
    /// A JSON Pointer to the item at fault.
    pub pointer: String,
    /// What is wrong, with the items and the distance.
    pub detail: String,
    /// The second item, where two are at fault together.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub other_pointer: Option<String>,
    /// The length by which the rule is missed, where it is a rule of length. An overlap may be deeper.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub distance: Option<f64>,
}

impl Fault {
    /// Of the solution as a whole.
    pub fn new(detail: impl Into<String>) -> Self {
        Self::at("", detail)
    }

    /// `pointer` is from the solution's root.
    pub fn at(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self {
            pointer: pointer.into(),
            detail: detail.into(),
            other_pointer: None,
            distance: None,
        }
    }

    pub fn by(self, distance: f64) -> Self {
        Self {
            distance: Some(distance),
            ..self
        }
    }

    /// The same fault, in a document that has the solution at `root`.
    pub fn within(self, root: &str) -> Self {
        Self {
            pointer: format!("{root}{}", self.pointer),
            other_pointer: self.other_pointer.map(|other| format!("{root}{other}")),
            ..self
        }
    }
}

/// Returns a [`Fault`] with the given message unless the condition holds. NaN never holds. It is for
/// a fault after which the other checks would make no sense.
macro_rules! require {
    ($holds:expr, at = $pointer:expr, $($message:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::solver::Fault::at($pointer, format!($($message)+)));
        }
    };
    ($holds:expr, $($message:tt)+) => {
        $crate::solver::require!($holds, at = "", $($message)+)
    };
}
pub(crate) use require;
