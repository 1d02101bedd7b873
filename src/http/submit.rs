//! Submitting a job.

use std::sync::Arc;

use axum::body::Body;
use axum::http::header::LOCATION;
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde_json::value::RawValue;

use super::app::{App, AppState};
use super::body::Received;
use super::earlier;
use super::form::Submission;
use super::keys::Owner;
use super::parameters::{Query, preferred_wait};
use super::problem::{Place, Problem};
use crate::formats::{Attached, Format, is_same_request, json_text, request_with_files};
use crate::jobs::{History, Job, NewJob, QueueLimits, Snapshot, Stored};
use crate::solver::{Envelope, Invalid, Limits, Request, Start};

const IDEMPOTENCY_KEY: &str = "Idempotency-Key";
const MAX_KEY_BYTES: usize = 255;

/// Submit a job
///
/// The job is on disk before the answer. Unless it is a form, the body is read as JSON whatever its
/// `Content-Type`, in UTF-8 or, after a byte-order mark, UTF-16. Nothing is stored of a request that is refused.
#[utoipa::path(post, path = "/v1/jobs", tag = "jobs", request_body = Envelope,
    params(
        ("dry_run" = Option<bool>, Query, description = "Only check the request."),
        ("format" = Option<Format>, Query,
            description = "If the job ends within the wait, answer with its result in this format; `json` is the job."),
        ("bom" = Option<bool>, Query,
            description = "Start a CSV with a byte-order mark, by which a spreadsheet knows that it is UTF-8."),
        ("sheet" = Option<usize>, Query, description = "With `format`, give this sheet alone, from 0, as a DXF or SVG to cut."),
        ("Prefer" = Option<String>, Header, nullable = false, example = "wait=10",
            description = "`wait=N` holds the answer until the job ends, for up to N seconds."),
        ("Idempotency-Key" = Option<String>, Header, nullable = false, min_length = 1, max_length = 255,
            description = "The same request under the same key gives the same job; another request is refused."),
    ),
    responses(
        (status = CREATED, description = "The job ended within the wait; `result` holds its result, if it has one.",
            headers(
                ("Location" = String, description = "The job's path."),
                ("Tilewright-Warnings" = String, description = "In a format other than JSON, the result's warnings, if it has any, as a JSON list."),
            ), content(
                (Job = "application/json"),
                (String = "image/svg+xml"),
                (String = "image/vnd.dxf"),
                (Object = "application/geo+json"),
                (String = "text/csv"),
                (String = "application/zip"),
                (String = "model/gltf-binary"),
            )),
        (status = ACCEPTED, description = "The job is stored.",
            body = Job, headers(("Location" = String, description = "The job's path."))),
        (status = NO_CONTENT, description = "A dry run found nothing wrong."),
        (status = BAD_REQUEST, description = "The body is not JSON."),
        (status = NOT_FOUND, description = "`start_from` names a job that is not there."),
        (status = NOT_ACCEPTABLE, description = "The job has ended, but its result is too large for `format`."),
        (status = PAYLOAD_TOO_LARGE, description = "The body has too many bytes."),
        (status = UNPROCESSABLE_ENTITY, description = "A field is wrong or past a limit."),
        (status = TOO_MANY_REQUESTS, description = "The queue is full.",
            headers(("Retry-After" = u32, description = "Seconds to wait."))),
        (status = INSUFFICIENT_STORAGE, description = "The database's disk is full."),
    ),
)]
pub async fn submit_job(
    app: AppState,
    Extension(owner): Extension<Owner>,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Problem> {
    let Received {
        bytes,
        share_of_budget,
    } = app.bodies.read(body).await?;
    let query = Query::parse(&uri, &["dry_run", "format", "bom", "sheet"])?;
    let is_dry_run = query.flag("dry_run")?;
    let format = query.choice("format", &Format::ALL, Format::name)?;
    let output = super::results::output(&query, format.unwrap_or(Format::Json))?;
    let (key, limits) = (idempotency_key(&headers)?, app.limits);
    let submission = Submission::of(&headers, bytes.into()).await?;
    let Attached { text, request } = app.compute(move || validate(&submission, &limits)).await?;
    let mut new = NewJob {
        owner: owner.0.clone(),
        kind: request.kind,
        label: request.label.clone(),
        metadata: request.metadata.clone(),
        idempotency_key: key,
        callback_url: request.callback_url.clone(),
        request: text,
        time_limit_s: Some(request.time_limit_s()),
        start: None,
    };
    super::results::check_kind(output.format, new.kind)?;
    if let Some(url) = &new.callback_url {
        app.callbacks
            .check(url, &new.owner)
            .map_err(|detail| Invalid::new("/callback_url", detail))?;
    }

    // A retry gets its job again, even if the one that it started from is gone by now.
    let mut earlier = None;
    if request.start.is_some() && !is_dry_run {
        earlier = app.jobs.store.earlier_with_key(&new).await?;
    }
    if earlier.is_none() {
        new.start = verified_start(&app, &owner, request).await?;
    }
    if is_dry_run {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let mut job = store(&app, Arc::new(new), earlier).await?;
    drop(share_of_budget);

    let mut status = StatusCode::ACCEPTED;
    if let Some(patience) = preferred_wait(&headers) {
        job = app
            .jobs
            .wait_for_end(&job.id, patience)
            .await?
            .ok_or_else(Problem::no_such_job)?;
        if job.status.has_ended() {
            let result = app.jobs.store.result(&job.id).await?;
            if output.format != Format::Json
                && let Some(result) = result
            {
                let file = super::results::as_file(&app, &job, result, output).await?;
                return Ok((StatusCode::CREATED, [(LOCATION, job.links.job)], file).into_response());
            }
            job.result = result
                .map(RawValue::from_string)
                .transpose()
                .map_err(Problem::internal)?;
            status = StatusCode::CREATED;
        }
    }
    Ok((status, [(LOCATION, job.links.job.clone())], Json(job)).into_response())
}

fn idempotency_key(headers: &HeaderMap) -> Result<Option<String>, Problem> {
    let Some(given) = headers.get(IDEMPOTENCY_KEY) else {
        return Ok(None);
    };
    match given.to_str() {
        Ok(key) if (1..=MAX_KEY_BYTES).contains(&key.len()) => Ok(Some(key.to_owned())),
        _ => Err(Problem::parameter(
            Place::Header,
            IDEMPOTENCY_KEY,
            format!("must be 1 to {MAX_KEY_BYTES} ASCII characters"),
        )),
    }
}

fn validate(submission: &Submission, limits: &Limits) -> Result<Attached, Problem> {
    let files = |name: &str| submission.file(name).map(Into::into);
    Ok(request_with_files(
        json_text(&submission.request)?,
        &files,
        limits,
    )?)
}

/// The first result of a job that has a `start_from`.
async fn verified_start(
    app: &App,
    owner: &Owner,
    mut request: Request,
) -> Result<Option<Snapshot>, Problem> {
    let report = match request.start.take() {
        None => return Ok(None),
        Some(Start::Solution(layout)) => {
            app.compute(move || Ok(request.verified_start(&layout)?))
                .await?
        }
        Some(Start::Job(id)) => {
            let result = earlier::result_of(app, owner, &id, Start::JOB_POINTER).await?;
            let verify = move || {
                let layout = earlier::solution_for(&request, &result, Start::JOB_POINTER)?;
                Ok(request.verified_start(&layout).map_err(of_named_job)?)
            };
            app.compute(verify).await?
        }
    };
    Ok(Some(History::default().record(&report)))
}

/// The request has no layout to point into.
fn of_named_job(invalid: Invalid) -> Invalid {
    let field = invalid.pointer.trim_start_matches("/start_from");
    let detail = format!(
        "names a job whose layout does not suit this input: {field}: {}",
        invalid.detail
    );
    Invalid::new(Start::JOB_POINTER, detail)
}

/// `earlier` is the job that is already known to have the idempotency key.
async fn store(app: &App, new: Arc<NewJob>, earlier: Option<Job>) -> Result<Job, Problem> {
    let stored = match earlier {
        Some(job) => Stored::Earlier(job),
        None => app.jobs.submit(new.clone(), app.queue_limits).await?,
    };
    match stored {
        Stored::New(job) => {
            tracing::info!(job = job.id, kind = job.kind, "accepted");
            Ok(job)
        }
        Stored::Earlier(job) => {
            let earlier = app
                .jobs
                .store
                .request(&job.id)
                .await?
                .ok_or_else(Problem::no_such_job)?;
            if app
                .compute(move || Ok(is_same_request(&earlier, &new.request)))
                .await?
            {
                return Ok(job);
            }
            Err(Problem::parameter(
                Place::Header,
                IDEMPOTENCY_KEY,
                "was already used for another request",
            ))
        }
        Stored::QueueFull => {
            let QueueLimits { in_all, per_owner } = app.queue_limits;
            let detail =
                format!("the queue is full; it holds {in_all} jobs, and {per_owner} of one owner");
            Err(Problem::new(StatusCode::TOO_MANY_REQUESTS, detail))
        }
    }
}
