//! Listing, polling, cancelling and deleting jobs, and their histories.

use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, ETAG};
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde::Serialize;
use utoipa::ToSchema;

use super::Problem;
use super::app::AppState;
use super::keys::Owner;
use super::parameters::{JobId, Query, header_items, preferred_wait};
use crate::jobs::{Filter, History, Job, Status};
use crate::kinds::KINDS;

const DEFAULT_PAGE: u32 = 50;
const LARGEST_PAGE: u32 = 1000;

/// Jobs, the newest first.
#[derive(Serialize, ToSchema)]
pub struct JobPage {
    /// This page's jobs.
    jobs: Vec<Job>,
    /// The `cursor` for the next page; null on the last.
    #[schema(required)]
    next_cursor: Option<String>,
}

/// List jobs
///
/// The newest come first. Jobs that arrive meanwhile do not shift the later pages.
#[utoipa::path(get, path = "/v1/jobs", tag = "jobs",
    params(
        ("status" = Option<Status>, Query, description = "Only jobs with this status."),
        ("kind" = Option<String>, Query, description = "Only jobs of this kind."),
        ("label" = Option<String>, Query, description = "Only jobs with exactly this label."),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 1000, description = "The most jobs on a page; 50 if absent."),
        ("cursor" = Option<String>, Query, description = "The `next_cursor` of the page before."),
    ),
    responses(
        (status = OK, description = "A page of jobs.", body = JobPage),
        (status = UNPROCESSABLE_ENTITY, description = "A parameter is wrong."),
    ),
)]
pub async fn list_jobs(
    app: AppState,
    Extension(Owner(owner)): Extension<Owner>,
    uri: Uri,
) -> Result<Json<JobPage>, Problem> {
    let query = Query::parse(&uri, &["status", "kind", "label", "limit", "cursor"])?;
    let kinds: Vec<_> = KINDS.iter().map(|kind| kind.name).collect();
    let filter = Filter {
        owner,
        status: query.choice("status", &Status::ALL, Status::name)?,
        kind: query.choice("kind", &kinds, |name| name)?,
        label: query.text("label").map(str::to_owned),
        before: query.read("cursor", "must be a page's `next_cursor`", |text| {
            text.parse().ok().filter(|&seq| seq > 0)
        })?,
    };
    let page_size = |text: &str| {
        text.parse()
            .ok()
            .filter(|limit| (1..=LARGEST_PAGE).contains(limit))
    };
    let limit = query.read(
        "limit",
        &format!("must be a whole number from 1 to {LARGEST_PAGE}"),
        page_size,
    )?;
    let limit = limit.unwrap_or(DEFAULT_PAGE);

    let mut jobs = app.jobs.store.list(&filter, limit + 1).await?;
    let has_more = jobs.len() > limit as usize;
    jobs.truncate(limit as usize);
    let next_cursor = jobs
        .last()
        .filter(|_| has_more)
        .map(|last| last.seq.to_string());
    Ok(Json(JobPage { jobs, next_cursor }))
}

/// Poll a job
#[utoipa::path(get, path = "/v1/jobs/{id}", tag = "jobs",
    params(
        JobId,
        ("Prefer" = Option<String>, Header, nullable = false,
            description = "`wait=N` holds the answer until the job ends, for up to N seconds."),
        ("If-None-Match" = Option<String>, Header, nullable = false, description = "The `ETag` of an earlier answer."),
    ),
    responses(
        (status = OK, description = "The job.", body = Job, headers(("ETag" = String, description = "Changes with the job."))),
        (status = NOT_MODIFIED, description = "The job is as it was."),
        (status = NOT_FOUND, description = "There is no such job."),
    ),
)]
pub async fn get_job(
    app: AppState,
    JobId(id): JobId,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    let job = match preferred_wait(&headers) {
        Some(patience) => app.jobs.wait_for_end(&id, patience).await?,
        None => app.jobs.store.job(&id).await?,
    };
    let job = job.ok_or_else(Problem::no_such_job)?;
    let tag = format!("\"{}\"", job.version);
    let is_known = header_items(&headers, "if-none-match")
        .any(|known| known == "*" || known.trim_start_matches("W/") == tag);
    let caching = [(ETAG, tag), (CACHE_CONTROL, "no-cache".to_owned())];
    Ok(if is_known {
        (StatusCode::NOT_MODIFIED, caching).into_response()
    } else {
        (caching, Json(job)).into_response()
    })
}

/// Get a job's history
///
/// It has a point for each improvement, and is kept with the job. It is empty until the job has a result, and
/// for a job from a version that kept none.
#[utoipa::path(get, path = "/v1/jobs/{id}/history", tag = "jobs", params(JobId), responses(
    (status = OK, description = "The job's improvements.", body = History),
    (status = NOT_FOUND, description = "There is no such job."),
))]
pub async fn get_history(app: AppState, JobId(id): JobId) -> Result<Response, Problem> {
    let history = app.jobs.store.history(&id).await?;
    let about = [
        (CONTENT_TYPE, "application/json"),
        (CACHE_CONTROL, "no-cache"),
    ];
    Ok((about, history.ok_or_else(Problem::no_such_job)?).into_response())
}

/// Cancel a job
///
/// A running job stops within a second and keeps its best result. A job that has ended stays as it is.
#[utoipa::path(post, path = "/v1/jobs/{id}/cancel", tag = "jobs", params(JobId), responses(
    (status = OK, description = "The job.", body = Job),
    (status = NOT_FOUND, description = "There is no such job."),
))]
pub async fn cancel_job(app: AppState, JobId(id): JobId) -> Result<Json<Job>, Problem> {
    app.jobs
        .cancel(&id)
        .await?
        .map(Json)
        .ok_or_else(Problem::no_such_job)
}

/// Delete a job
///
/// Stops it if it runs, and removes it with its request, result, history and idempotency key.
#[utoipa::path(delete, path = "/v1/jobs/{id}", tag = "jobs", params(JobId), responses(
    (status = NO_CONTENT, description = "The job is gone."),
    (status = NOT_FOUND, description = "There is no such job."),
))]
pub async fn delete_job(app: AppState, JobId(id): JobId) -> Result<StatusCode, Problem> {
    app.jobs
        .delete(&id)
        .await?
        .then_some(StatusCode::NO_CONTENT)
        .ok_or_else(Problem::no_such_job)
}
