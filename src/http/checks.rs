//! Checking a layout from any source.

use axum::body::Body;
use axum::http::{HeaderMap, Uri};
use axum::{Extension, Json};

use super::app::AppState;
use super::earlier::{self, JobReference};
use super::form::Submission;
use super::keys::Owner;
use super::parameters::Query;
use super::problem::Problem;
use crate::formats::{CheckRequest, json_text, request_with_files};
use crate::solver::{Check, Envelope, Invalid, Start};

const JOB_POINTER: &str = "/solution/job";

/// Check a layout
///
/// The body is a job's request with a `solution` beside its `input`, as JSON or as a form with drawings. The
/// verifier that passes every result judges it. Figures are worked out, and bounds are not judged. Nothing is stored.
#[utoipa::path(post, path = "/v1/checks", tag = "checks", request_body = Envelope,
    responses(
        (status = OK, description = "The verdict, on a valid layout or a faulty one.", body = Check),
        (status = BAD_REQUEST, description = "The body is not JSON."),
        (status = NOT_FOUND, description = "It names a job that is not there."),
        (status = PAYLOAD_TOO_LARGE, description = "The body has too many bytes."),
        (status = UNPROCESSABLE_ENTITY, description = "A field is wrong or past a limit, or `solution` is no layout."),
    ),
)]
pub async fn check_layout(
    app: AppState,
    Extension(owner): Extension<Owner>,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Result<Json<Check>, Problem> {
    let received = app.bodies.read(body).await?;
    Query::parse(&uri, &[])?;
    let submission = Submission::of(&headers, received.bytes.into()).await?;

    let limits = app.limits;
    let read = move || {
        let CheckRequest { request, solution } =
            CheckRequest::parse(&json_text(&submission.request)?)?;
        let files = |name: &str| submission.file(name).map(Into::into);
        Ok((
            request_with_files(request, &files, &limits)?.request,
            solution,
        ))
    };
    let (request, solution) = app.compute(read).await?;
    if let Some(Start::Job(id)) = &request.start {
        earlier::require_own(&app, &owner, id, Start::JOB_POINTER).await?;
    }

    let solution =
        solution.ok_or_else(|| Invalid::new(CheckRequest::SOLUTION_POINTER, "is required"))?;
    let result = match serde_json::from_str(solution.get()) {
        Ok(JobReference { job }) => {
            Some(earlier::result_of(&app, &owner, &job, JOB_POINTER).await?)
        }
        Err(_) => None,
    };
    let check = move || {
        let layout = match result {
            Some(result) => earlier::solution_for(&request, &result, JOB_POINTER)?,
            None => solution,
        };
        Ok(Json(
            request.check(&layout, CheckRequest::SOLUTION_POINTER)?,
        ))
    };
    app.compute(check).await
}
