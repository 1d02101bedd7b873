//! The ways in which a run can end without a result.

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
pub struct Fault(pub String);

impl Fault {
    /// For a verifier to poll with.
    pub fn if_abandoned(is_abandoned: &dyn Fn() -> bool) -> Result<(), Self> {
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
            return Err($crate::solver::Fault(format!($($message)+)));
        }
    };
}
pub(crate) use require;
