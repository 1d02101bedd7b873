//! The list of the API's routes.

use std::sync::Arc;

use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::{checks, events, health, jobs, metrics, outlines, results, submit};

/// One registration gives both the route and its schema.
pub fn api() -> OpenApiRouter<Arc<App>> {
    OpenApiRouter::new()
        .routes(routes!(submit::submit_job, jobs::list_jobs))
        .routes(routes!(jobs::get_job, jobs::delete_job))
        .routes(routes!(results::get_result))
        .routes(routes!(results::get_request))
        .routes(routes!(jobs::get_history))
        .routes(routes!(events::follow_job))
        .routes(routes!(jobs::cancel_job))
        .routes(routes!(checks::check_layout))
        .routes(routes!(outlines::read_outlines))
        .merge(probes())
}

/// These need only the jobs, which they take from an extension.
pub fn probes<S: Clone + Send + Sync + 'static>() -> OpenApiRouter<S> {
    OpenApiRouter::new()
        .routes(routes!(health::liveness))
        .routes(routes!(health::readiness))
        .routes(routes!(metrics::get_metrics))
}
