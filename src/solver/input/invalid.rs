//! The error for a request that cannot be taken.

/// A request that is wrong or past a limit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}: {detail}", if pointer.is_empty() { "the request" } else { pointer })]
pub struct Invalid {
    /// A JSON Pointer to the field.
    pub pointer: String,
    pub detail: String,
}

impl Invalid {
    pub fn new(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self {
            pointer: pointer.into(),
            detail: detail.into(),
        }
    }
}
