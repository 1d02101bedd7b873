//! Runs a request in this process.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};

use super::error::Error;
use super::options::{Effort, Options};
use super::solved::{Progress, Solved, StopReason};
use super::wire;
use crate::kinds;
use crate::solver::{self, Cores, Handle, Invalid, Limits, Report, Request, Solver};

/// Solves a request in JSON within the default limits, and returns the verified result in JSON, as
/// the service would. Blocks until then.
///
/// ```
/// let request = r#"{"kind": "grid_placement", "input": {
///     "outline": [[0, 0], [40, 0], [40, 30], [0, 30]],
///     "cell": {"shape": "square", "side": 10}}}"#;
/// assert!(tilewright::solve(request)?.contains(r#""count":12"#));
/// # Ok::<(), tilewright::Error>(())
/// ```
pub fn solve(request: &str) -> Result<String, Error> {
    let request = parse(request)?;
    let report = run(&request, &Handle::new(Cores::of_machine()), &|_| ())?;
    Ok(report.to_json())
}

/// Solves the `input` of kind `K`. `typed` turns its solutions into the library's.
pub fn solve_typed<K: Solver, S>(
    input: Value,
    options: &Options<S>,
    typed: fn(K::Solution) -> S,
) -> Result<Solved<S>, Error> {
    let request = parse(&request_text(K::KIND, input, options).map_err(Error::invalid)?)?;
    let handle = Handle::new(Cores::of_machine());
    if let Some(cancel) = &options.cancel {
        cancel.attach(&handle);
    }

    let solution_of =
        |report: &Report| serde_json::from_str(report.result.solution.get()).map(typed);
    let on_better = |report: Report| {
        if let Some(on_progress) = &options.on_progress
            && let Ok(solution) = solution_of(&report)
        {
            on_progress(Progress {
                solution,
                elapsed: elapsed(&report),
                share_done: handle.progress(),
            });
        }
    };
    let report = run(&request, &handle, &on_better)?;

    let unreadable = |error| Error::fault(format!("the solution cannot be read back: {error}"));
    Ok(Solved {
        solution: solution_of(&report).map_err(unreadable)?,
        stop_reason: stop_reason(&report),
        precision: report.result.precision,
        elapsed: elapsed(&report),
        warnings: report.result.warnings,
    })
}

/// A solver's panic is a fault like any other. One in `on_better` is the caller's own, and goes on.
fn run(
    request: &Request,
    handle: &Arc<Handle>,
    on_better: &dyn Fn(Report),
) -> Result<Report, Error> {
    let start = request.start_without_store().map_err(Error::invalid)?;
    let is_in_callback = Cell::new(false);
    let on_better = |report| {
        is_in_callback.set(true);
        on_better(report);
        is_in_callback.set(false);
    };
    match catch_unwind(AssertUnwindSafe(|| {
        request.solve(handle, start, &on_better)
    })) {
        Ok(outcome) => outcome.map_err(Error::unsolved),
        Err(cause) if is_in_callback.get() => resume_unwind(cause),
        Err(_) => Err(Error::fault("the solver panicked".to_owned())),
    }
}

fn parse(request: &str) -> Result<Request, Error> {
    kinds::parse_request(request, &Limits::default()).map_err(Error::invalid)
}

fn request_text<S>(kind: &str, input: Value, options: &Options<S>) -> Result<String, Invalid> {
    let effort = match options.effort {
        Effort::Quick => "quick",
        Effort::Best => "best",
    };
    let mut request = json!({"kind": kind, "effort": effort, "seed": options.seed});
    request["input"] = input;
    wire::set_if_given(
        &mut request,
        "time_limit_s",
        options.time_limit.map(|limit| limit.as_secs_f64()),
    );
    wire::set_if_given(&mut request, "threads", options.threads);
    wire::set_if_given(&mut request, "precision", options.precision);

    if let Some(pointer) = wire::first_non_finite(&request) {
        return Err(Invalid::new(pointer, "must be a finite number"));
    }
    Ok(request.to_string())
}

fn elapsed(report: &Report) -> Duration {
    Duration::from_secs_f64(report.result.solve_seconds)
}

fn stop_reason(report: &Report) -> StopReason {
    match report.result.stop_reason {
        Some(solver::StopReason::Optimal) => StopReason::Optimal,
        Some(solver::StopReason::TimeLimit) => StopReason::TimeLimit,
        Some(solver::StopReason::Cancelled) => StopReason::Cancelled,
        Some(solver::StopReason::Finished) | None => StopReason::Finished,
    }
}
