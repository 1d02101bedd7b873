//! Probes for supervisors and load balancers.

use axum::http::StatusCode;

use super::{AppState, Problem};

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
pub async fn readiness(app: AppState) -> Result<&'static str, Problem> {
    if app.jobs.shutdown.is_cancelled() {
        return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, "the service is shutting down"));
    }
    app.jobs.store.ping().await?;
    Ok("ready\n")
}
