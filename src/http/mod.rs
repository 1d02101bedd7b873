//! The HTTP API: a file for each resource, and [`problem`] for every error.

mod app;
mod body;
mod checks;
mod connections;
mod dashboard;
mod download;
mod earlier;
mod events;
mod form;
mod health;
mod jobs;
mod keys;
mod metrics;
mod openapi;
mod origin;
mod outlines;
mod parameters;
mod problem;
mod regions;
mod results;
mod routes;
mod submit;

use std::sync::Arc;
use std::time::Duration;

use axum::extract::Request;
use axum::http::{Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Router};
use tokio::sync::Semaphore;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
use tower_http::trace::TraceLayer;
use utoipa_swagger_ui::{Config, SwaggerUi};

use crate::jobs::{Callbacks, Jobs, QueueLimits};
use crate::solver::Limits;
use app::{App, HEAVY_TASKS};
use body::Bodies;
pub use connections::serve;
pub use keys::Keys;
pub use metrics::RECORDER;
pub use openapi::document;
pub use origin::{Origins, parse_origin};
use problem::Problem;

pub struct Settings {
    pub limits: Limits,
    pub max_body_bytes: usize,
    pub queue_limits: QueueLimits,
    pub keys: Option<Keys>,
    pub callbacks: Arc<Callbacks>,
    pub origins: Origins,
}

/// All that a worker serves.
pub fn probes(jobs: Arc<Jobs>) -> Router {
    Router::from(routes::probes()).layer(Extension(jobs))
}

pub fn router(jobs: Arc<Jobs>, settings: Settings) -> Router {
    let keys = settings.keys.map(Arc::new);
    let app = Arc::new(App {
        jobs: jobs.clone(),
        limits: settings.limits,
        queue_limits: settings.queue_limits,
        keys: keys.clone(),
        callbacks: settings.callbacks,
        bodies: Bodies::new(settings.max_body_bytes),
        heavy_tasks: Arc::new(Semaphore::new(HEAVY_TASKS)),
    });
    let browser = SwaggerUi::new("/docs")
        .external_url_unchecked("/openapi.json", document())
        .config(
            Config::from("/openapi.json")
                .validator_url("none")
                .try_it_out_enabled(true),
        );
    let trace = TraceLayer::new_for_http()
        .make_span_with(request_span)
        .on_response(log_answer)
        .on_failure(());
    let mut routes = Router::from(routes::api())
        .merge(dashboard::routes())
        .merge(browser)
        .fallback(async |uri: Uri| {
            Problem::new(
                StatusCode::NOT_FOUND,
                format!("there is no route {}; see /docs", uri.path()),
            )
        })
        .method_not_allowed_fallback(async |method: Method| {
            Problem::new(
                StatusCode::METHOD_NOT_ALLOWED,
                format!("this route does not take {method}"),
            )
        })
        .with_state(app)
        .layer(Extension(jobs))
        .layer(axum::middleware::from_fn_with_state(keys, keys::guard))
        .layer(axum::middleware::from_fn(metrics::time_request))
        .layer(CatchPanicLayer::custom(|_| {
            Problem::internal("a handler panicked").into_response()
        }));
    if !settings.origins.allowed.is_empty() {
        routes = routes.layer(settings.origins.cors());
    }
    routes
        .layer(axum::middleware::from_fn_with_state(
            Arc::new(settings.origins),
            origin::guard,
        ))
        .layer(axum::middleware::from_fn(connections::close_if_unread))
        .layer(trace)
        .layer(PropagateRequestIdLayer::x_request_id())
        .layer(SetRequestIdLayer::x_request_id(MakeRequestUuid))
}

fn request_span(request: &Request) -> tracing::Span {
    let id = request
        .headers()
        .get("x-request-id")
        .and_then(|id| id.to_str().ok());
    tracing::info_span!("request", id, method = %request.method(), path = request.uri().path())
}

/// Polls are too many to log by default.
fn log_answer(response: &Response, took: Duration, _: &tracing::Span) {
    match response.status() {
        status @ (StatusCode::OK | StatusCode::NOT_MODIFIED) => {
            tracing::debug!(status = status.as_u16(), ?took, "answered")
        }
        status => tracing::info!(status = status.as_u16(), ?took, "answered"),
    }
}
