//! Layouts that a request takes from another of the caller's jobs.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::app::App;
use super::keys::Owner;
use super::problem::Problem;
use crate::solver::{Invalid, Request, StoredResult};

/// What stands in the place of a layout, to name a job.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct JobReference {
    pub job: String,
}

/// Another owner's job is no more there than one that does not exist. `pointer` is that of `id`.
pub async fn require_own(app: &App, owner: &Owner, id: &str, pointer: &str) -> Result<(), Problem> {
    if app.has_job(owner, id).await? {
        return Ok(());
    }
    Err(Problem::new(
        StatusCode::NOT_FOUND,
        format!("{pointer}: there is no such job"),
    ))
}

/// The job's result or its best so far, as JSON.
pub async fn result_of(
    app: &App,
    owner: &Owner,
    id: &str,
    pointer: &str,
) -> Result<String, Problem> {
    require_own(app, owner, id, pointer).await?;
    let result = app.jobs.store.result(id).await?;
    Ok(result.ok_or_else(|| Invalid::new(pointer, "names a job that has no result"))?)
}

/// The solution in `result`, if `request` can mean it.
pub fn solution_for(
    request: &Request,
    result: &str,
    pointer: &str,
) -> Result<Box<RawValue>, Problem> {
    let result: StoredResult = serde_json::from_str(result).map_err(Problem::internal)?;
    if result.kind != request.kind {
        let detail = format!(
            "names a job of `{}`, not of `{}`",
            result.kind, request.kind
        );
        return Err(Invalid::new(pointer, detail).into());
    }
    if result.units != request.units {
        let [theirs, ours] = [result.units, request.units].map(|units| units.symbol());
        let detail = format!("names a job in `{theirs}`, not in `{ours}`");
        return Err(Invalid::new(pointer, detail).into());
    }
    Ok(result.solution)
}

/// A stored request, without its `start_from` if that names a job which has been deleted since.
pub async fn without_lost_start(app: &App, request: String) -> Result<String, Problem> {
    const FIELD: &str = "start_from";
    if !request.contains(FIELD) {
        return Ok(request);
    }

    let split = move || {
        let mut fields: BTreeMap<String, &RawValue> =
            serde_json::from_str(&request).map_err(Problem::internal)?;
        let start = fields.remove(FIELD);
        let named = start.and_then(|start| serde_json::from_str::<JobReference>(start.get()).ok());
        let without = named.map(|named| {
            (
                named.job,
                serde_json::to_string(&fields).expect("it was JSON"),
            )
        });
        Ok((request, without))
    };
    match app.compute(split).await? {
        (_, Some((id, without))) if app.jobs.store.job(&id).await?.is_none() => Ok(without),
        (request, _) => Ok(request),
    }
}
