//! Probes for supervisors and load balancers.

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;

use super::Problem;
use crate::jobs::Jobs;

/// Check that the process is alive
#[utoipa::path(get, path = "/healthz", tag = "service", responses((status = OK, description = "It is.", body = String)))]
pub async fn liveness() -> &'static str {
    "ok\n"
}

/// Check that the service takes jobs
#[utoipa::path(get, path = "/readyz", tag = "service", responses(
    (status = OK, description = "It does.", body = String),
    (status = SERVICE_UNAVAILABLE, description = "It is shutting down, or its database does not answer."),
))]
pub async fn readiness(jobs: Extension<Arc<Jobs>>) -> Result<&'static str, Problem> {
    if jobs.shutdown.is_cancelled() {
        return Err(Problem::new(
            StatusCode::SERVICE_UNAVAILABLE,
            "the service is shutting down",
        ));
    }
    if !jobs.hears_changes() {
        return Err(Problem::new(
            StatusCode::SERVICE_UNAVAILABLE,
            "the service is connecting to its database again",
        ));
    }
    jobs.store.ping().await?;
    Ok("ready\n")
}
