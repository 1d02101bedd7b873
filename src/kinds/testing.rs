//! Runs requests through the same path as the service, for the solvers' tests.

use serde_json::{Value, json};

use super::parse_request;
use crate::geometry::Point;
use crate::solver::{Cores, Handle, Invalid, Limits, Reader, Request, Solver, StopReason};

pub fn polygon_json(rings: &[Vec<Point>]) -> Value {
    json!({"type": "Polygon", "coordinates": rings})
}

pub fn instance<S: Solver>(input: &Value) -> S {
    let input = serde_json::from_str(&input.to_string()).unwrap();
    S::validate(input, &mut Reader::new(Limits::default(), None)).unwrap()
}

pub fn request<S: Solver>(input: &Value, mut fields: Value) -> Result<Request, Invalid> {
    fields["kind"] = S::KIND.into();
    fields["input"] = input.clone();
    parse_request(&fields.to_string(), &Limits::default())
}

pub fn refusal<S: Solver>(input: &Value) -> Invalid {
    request::<S>(input, json!({}))
        .err()
        .expect("the request was taken")
}

#[track_caller]
pub fn assert_refused<S: Solver>(input: &Value, pointer: &str, cause: &str) {
    let invalid = refusal::<S>(input);
    assert!(
        invalid.pointer == pointer && invalid.detail.contains(cause),
        "{invalid}"
    );
}

/// Solves and verifies; `fields` are the request's other fields. Unless they say otherwise, the
/// time limit is so long that a slow machine changes nothing.
pub fn solve_with<S: Solver>(input: &Value, mut fields: Value) -> (S::Solution, StopReason) {
    if fields.get("time_limit_s").is_none() {
        fields["time_limit_s"] = 600.into();
    }
    let mut request = request::<S>(input, fields).unwrap();
    request.settings.wrap_up = std::time::Duration::MAX;
    let start = request.start_without_store().unwrap();
    let report = request.solve(&Handle::new(Cores::of_machine()), start, &|_| ());
    let result = report
        .unwrap_or_else(|fault| panic!("{fault}\n{input}"))
        .result;
    (
        serde_json::from_str(result.solution.get()).unwrap(),
        result.stop_reason.unwrap(),
    )
}

pub fn solve<S: Solver>(input: &Value) -> (S::Solution, StopReason) {
    solve_with::<S>(input, json!({}))
}
