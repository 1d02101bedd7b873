//! The HTTP API: a file for each resource, and [`problem`] for every error.

mod body;
mod connections;
mod dashboard;
mod download;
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
mod results;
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
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use utoipa_swagger_ui::{Config, SwaggerUi};

use crate::jobs::{Callbacks, Jobs, QueueLimits};
use crate::solver::Limits;
use body::Bodies;
pub use connections::serve;
pub use keys::Keys;
pub use metrics::RECORDER;
pub use openapi::document;
pub use origin::{Origins, parse_origin};
use problem::Problem;

/// Parsing and rendering large jobs takes time and memory, so only this many run at once.
const HEAVY_TASKS: usize = 4;

pub struct Settings {
    pub limits: Limits,
    pub max_body_bytes: usize,
    pub queue_limits: QueueLimits,
    pub keys: Option<Keys>,
    pub callbacks: Arc<Callbacks>,
    pub origins: Origins,
}

struct App {
    jobs: Arc<Jobs>,
    limits: Limits,
    queue_limits: QueueLimits,
    keys: Option<Keys>,
    callbacks: Arc<Callbacks>,
    bodies: Bodies,
    heavy_tasks: Arc<Semaphore>,
}

type AppState = axum::extract::State<Arc<App>>;

impl App {
    /// Runs `work` off the threads that answer requests.
    async fn compute<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let turn = self.heavy_tasks.clone().acquire_owned().await;
        let work = move || {
            let _turn = turn;
            work()
        };
        tokio::task::spawn_blocking(work)
            .await
            .map_err(Problem::internal)?
    }
}

/// One registration gives both the route and its schema.
fn api() -> OpenApiRouter<Arc<App>> {
    OpenApiRouter::new()
        .routes(routes!(submit::submit_job, jobs::list_jobs))
        .routes(routes!(jobs::get_job, jobs::delete_job))
        .routes(routes!(results::get_result))
        .routes(routes!(results::get_request))
        .routes(routes!(events::follow_job))
        .routes(routes!(jobs::cancel_job))
        .routes(routes!(outlines::read_outlines))
        .merge(probe_routes())
}

/// These need only the jobs, which they take from an extension.
fn probe_routes<S: Clone + Send + Sync + 'static>() -> OpenApiRouter<S> {
    OpenApiRouter::new()
        .routes(routes!(health::liveness))
        .routes(routes!(health::readiness))
        .routes(routes!(metrics::get_metrics))
}

/// All that a worker serves.
pub fn probes(jobs: Arc<Jobs>) -> Router {
    Router::from(probe_routes()).layer(Extension(jobs))
}

pub fn router(jobs: Arc<Jobs>, settings: Settings) -> Router {
    let app = Arc::new(App {
        jobs: jobs.clone(),
        limits: settings.limits,
        queue_limits: settings.queue_limits,
        keys: settings.keys,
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
    let mut routes = Router::from(api())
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
        .with_state(app.clone())
        .layer(Extension(jobs))
        .layer(axum::middleware::from_fn_with_state(app, keys::guard))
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
