//! A request with a layout to check beside its input.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::solver::{Invalid, parse_object};

pub struct CheckRequest {
    /// Without `solution`, so that it reads as a job's does.
    pub request: String,
    pub solution: Option<Box<RawValue>>,
}

impl CheckRequest {
    pub const SOLUTION_POINTER: &str = "/solution";

    pub fn parse(text: &str) -> Result<Self, Invalid> {
        let mut fields: BTreeMap<String, &RawValue> = parse_object(text, "")?;
        Ok(Self {
            solution: fields.remove("solution").map(ToOwned::to_owned),
            request: serde_json::to_string(&fields).expect("it was JSON"),
        })
    }
}
