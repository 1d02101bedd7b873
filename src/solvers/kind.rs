//! Hides each solver's own types, so that the rest of the service treats all kinds alike.

use std::time::Duration;

use serde_json::value::RawValue;
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::input::{self, Invalid, Reader};
use super::request::Request;
use super::{Control, Fault, Handle, Report, Solver, StopReason, StoredResult};
use crate::geometry::drawing::Drawing;

type NamedSchemas = Vec<(String, RefOr<Schema>)>;
type Validate = fn(&RawValue, &mut Reader) -> Result<Box<dyn Problem>, Invalid>;

/// An entry in the list of kinds.
pub struct Kind {
    pub name: &'static str,
    pub purpose: &'static str,
    pub example: &'static str,
    /// Adds the kind's schemas, and returns the names of its input's and its solution's.
    pub add_schemas: fn(&mut NamedSchemas) -> [String; 2],
    pub(super) validate: Validate,
}

impl Kind {
    pub(super) const fn of<S: Solver>() -> Self {
        Self {
            name: S::KIND,
            purpose: S::PURPOSE,
            example: S::EXAMPLE,
            add_schemas: |all| [add_schema::<S::Input>(all), add_schema::<S::Solution>(all)],
            validate: |text, reader| {
                let input = input::parse_object(text.get(), "/input")?;
                Ok(Box::new(S::validate(input, reader)?))
            },
        }
    }
}

fn add_schema<T: ToSchema>(all: &mut NamedSchemas) -> String {
    all.push((T::name().into(), <T as PartialSchema>::schema()));
    T::schemas(all);
    T::name().into()
}

/// A validated instance of any kind.
pub(super) trait Problem: Send + Sync {
    fn run(&self, request: &Request, handle: &Handle, on_better: &(dyn Fn(Report) + Sync)) -> Result<Report, Fault>;

    fn drawing(&self, solution: &RawValue) -> serde_json::Result<Drawing>;
}

impl<S: Solver> Problem for S {
    fn run(&self, request: &Request, handle: &Handle, on_better: &(dyn Fn(Report) + Sync)) -> Result<Report, Fault> {
        let show = |solution, elapsed| match verified_report(self, request, &solution, elapsed) {
            Ok(report) => on_better(report),
            Err(fault) => tracing::error!(%fault, "a best-so-far solution was withheld"),
        };
        let control = Control::new(request.settings, handle, &show);
        let outcome = self.solve(&control);
        let mut report = verified_report(self, request, &outcome.solution, control.elapsed())?;
        report.result.warnings.extend(outcome.warnings);
        report.result.stop_reason = Some(match control.interruption() {
            _ if outcome.proven => StopReason::Optimal,
            Some(reason) => reason,
            None => StopReason::Finished,
        });
        Ok(report)
    }

    fn drawing(&self, solution: &RawValue) -> serde_json::Result<Drawing> {
        Ok(self.draw(&serde_json::from_str(solution.get())?))
    }
}

/// The only way to a [`Report`], so nothing unverified is ever shown.
fn verified_report<S: Solver>(
    instance: &S,
    request: &Request,
    solution: &S::Solution,
    elapsed: Duration,
) -> Result<Report, Fault> {
    instance.verify(solution)?;
    let result = StoredResult {
        kind: S::KIND.to_owned(),
        units: request.units,
        precision: instance.precision().length(),
        solve_seconds: elapsed.as_secs_f64(),
        stop_reason: None,
        warnings: request.warnings.clone(),
        solution: serde_json::value::to_raw_value(solution).map_err(|error| Fault(error.to_string()))?,
    };
    Ok(Report { result, summary: S::summary(solution) })
}
