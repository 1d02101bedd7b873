//! Prometheus metrics: those that the process has gathered, and the queue's as the database has it.

use std::sync::{Arc, LazyLock};
use std::time::Instant;

use axum::Extension;
use axum::extract::{MatchedPath, Request};
use axum::http::Method;
use axum::http::header::CONTENT_TYPE;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};

use crate::jobs::Jobs;

const BUCKETS_S: [f64; 12] = [
    0.001, 0.005, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0, 120.0, 600.0, 3600.0,
];

pub static RECORDER: LazyLock<PrometheusHandle> = LazyLock::new(|| {
    let builder = PrometheusBuilder::new()
        .set_buckets(&BUCKETS_S)
        .expect("there are buckets");
    builder
        .install_recorder()
        .expect("nothing else installs a recorder")
});

/// Get the metrics
///
/// Prometheus text. It needs no key, and names no owner or job.
#[utoipa::path(get, path = "/metrics", tag = "service", responses((status = OK, description = "The metrics.", body = String)))]
pub async fn get_metrics(jobs: Extension<Arc<Jobs>>) -> Response {
    let queue = jobs.store.queue().await;
    metrics::gauge!("tilewright_database_up").set(u8::from(queue.is_ok()));
    if let Ok(queue) = queue {
        metrics::gauge!("tilewright_jobs_queued").set(queue.queued as f64);
        metrics::gauge!("tilewright_jobs_running").set(queue.running as f64);
        metrics::gauge!("tilewright_oldest_queued_seconds").set(queue.oldest_wait);
    }
    (
        [(CONTENT_TYPE, "text/plain; version=0.0.4")],
        RECORDER.render(),
    )
        .into_response()
}

/// A caller chooses no label's text: routes are patterns, and unusual methods are one.
pub async fn time_request(request: Request, next: Next) -> Response {
    let route = request
        .extensions()
        .get::<MatchedPath>()
        .map_or("other", MatchedPath::as_str)
        .to_owned();
    let method = [
        (Method::GET, "GET"),
        (Method::POST, "POST"),
        (Method::DELETE, "DELETE"),
    ]
    .into_iter()
    .find(|known| known.0 == request.method());
    let (method, started) = (method.map_or("other", |known| known.1), Instant::now());
    let response = next.run(request).await;
    let status = response.status().as_str().to_owned();
    metrics::histogram!("tilewright_http_request_seconds", "route" => route, "method" => method, "status" => status)
        .record(started.elapsed());
    response
}
