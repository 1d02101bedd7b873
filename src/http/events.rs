//! A job's changes as server-sent events.

use std::sync::Arc;

use axum::http::{HeaderMap, StatusCode};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};

use super::Problem;
use super::app::AppState;
use super::parameters::JobId;
use crate::jobs::{Job, Jobs, Watch};

/// One server-sent event.
#[derive(utoipa::ToSchema)]
struct JobEvent {
    /// Changes with the job, as its `ETag` does.
    id: String,
    /// The job, as JSON.
    #[schema(content_media_type = "application/json")]
    data: String,
}

/// Follow a job
///
/// Each event's data is the job: first as it is, then at each change, ending with its last state.
/// A slow reader skips states. The stream also ends if the job is deleted or the service stops.
#[utoipa::path(get, path = "/v1/jobs/{id}/events", tag = "jobs", params(JobId), responses(
    (status = OK, description = "The events.", body = JobEvent, content_type = "text/event-stream"),
    (status = NO_CONTENT, description = "`Last-Event-ID` names the job's last state, so a browser stops reconnecting."),
    (status = NOT_FOUND, description = "There is no such job."),
))]
pub async fn follow_job(
    app: AppState,
    JobId(id): JobId,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    let watch = app.jobs.watch(&id);
    let job = app
        .jobs
        .store
        .job(&id)
        .await?
        .ok_or_else(Problem::no_such_job)?;
    if job.status.has_ended()
        && headers
            .get("last-event-id")
            .is_some_and(|seen| *seen == job.version.to_string())
    {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let first = event(&job);
    let later = stream::unfold(
        (app.jobs.clone(), watch, job),
        async |(jobs, mut watch, shown)| {
            let job = next_state(&jobs, &mut watch, &shown).await?;
            Some((event(&job), (jobs, watch, job)))
        },
    );
    let events = Sse::new(stream::iter([first]).chain(later)).keep_alive(KeepAlive::default());
    // Otherwise nginx holds events back until its buffer is full.
    Ok(([("x-accel-buffering", "no")], events).into_response())
}

async fn next_state(jobs: &Arc<Jobs>, watch: &mut Watch, shown: &Job) -> Option<Job> {
    while !shown.status.has_ended() {
        jobs.shutdown.run_until_cancelled(watch.changed()).await?;
        let job = jobs.store.job(&shown.id).await.ok()??;
        if job.version != shown.version {
            return Some(job);
        }
    }
    None
}

fn event(job: &Job) -> serde_json::Result<Event> {
    let event = JobEvent {
        id: job.version.to_string(),
        data: serde_json::to_string(job)?,
    };
    Ok(Event::default().id(event.id).data(event.data))
}
