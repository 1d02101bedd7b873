//! The library's one error.

use crate::solver::{Invalid, Unsolved};

/// Why there is no solution. Its text names the cause and, for bad input, the field.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    field: Option<String>,
    message: String,
}

/// What went wrong, and so who can mend it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The problem or an option is wrong, or past a limit. [`Error::field`] says which.
    InvalidInput,
    /// No solution was verified within the time limit.
    OutOfTime,
    /// The run was cancelled before any solution was verified.
    Cancelled,
    /// Tilewright failed, as when a solver panics or a solution does not pass its verifier.
    Fault,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For bad input, the field as a JSON Pointer into the equivalent request. A problem's fields
    /// are under `/input`, as in `/input/pieces/2/quantity`, and an option is as in `/threads`.
    pub fn field(&self) -> Option<&str> {
        self.field.as_deref()
    }

    pub(super) fn invalid(invalid: Invalid) -> Self {
        Self {
            kind: ErrorKind::InvalidInput,
            message: invalid.to_string(),
            field: Some(invalid.pointer),
        }
    }

    pub(super) fn fault(message: String) -> Self {
        Self {
            kind: ErrorKind::Fault,
            field: None,
            message,
        }
    }

    pub(super) fn unsolved(unsolved: Unsolved) -> Self {
        let kind = match unsolved {
            Unsolved::Fault(_) => ErrorKind::Fault,
            Unsolved::OutOfTime(_) => ErrorKind::OutOfTime,
            Unsolved::Cancelled => ErrorKind::Cancelled,
        };
        Self {
            kind,
            field: None,
            message: unsolved.to_string(),
        }
    }
}
