//! Accepts connections, and closes those that are idle, slow to send their headers, or not read from.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::task::Poll;
use std::time::Duration;

use axum::Router;
use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::http::HeaderValue;
use axum::http::header::CONNECTION;
use axum::middleware::Next;
use axum::response::Response;
use futures_util::{StreamExt, stream};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio_io_timeout::TimeoutWriter;
use tokio_util::sync::CancellationToken;

/// As when the process is out of file descriptors.
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(200);

/// Returns once `shutdown` is set and the answers under way are sent.
pub async fn serve(
    listener: TcpListener,
    router: Router,
    idle_timeout: Duration,
    shutdown: CancellationToken,
) {
    let (connections, mut protocol) = (GracefulShutdown::new(), http1::Builder::new());
    protocol
        .timer(TokioTimer::new())
        .header_read_timeout(idle_timeout);
    while let Some(accepted) = shutdown.run_until_cancelled(listener.accept()).await {
        match accepted {
            Ok((stream, _)) => {
                let _ = stream.set_nodelay(true);
                let mut stream = TimeoutWriter::new(stream);
                stream.set_timeout(Some(idle_timeout));
                let service = TowerToHyperService::new(router.clone());
                tokio::spawn(
                    connections
                        .watch(protocol.serve_connection(TokioIo::new(Box::pin(stream)), service)),
                );
            }
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                tokio::time::sleep(PAUSE_AFTER_ERROR).await;
            }
        }
    }
    drop(listener);
    connections.shutdown().await;
}

/// hyper may drop a connection whose request was answered with its body unread. The answer must say
/// so, or the client's next request on it fails.
pub async fn close_if_unread(request: Request, next: Next) -> Response {
    if request.body().is_end_stream() {
        return next.run(request).await;
    }
    let was_read = Arc::new(AtomicBool::new(false));
    let at_end = was_read.clone();
    let note_end = stream::poll_fn(move |_| {
        at_end.store(true, Relaxed);
        Poll::Ready(None)
    });
    let mut response = next
        .run(request.map(|body| Body::from_stream(body.into_data_stream().chain(note_end))))
        .await;
    if !was_read.load(Relaxed) {
        response
            .headers_mut()
            .insert(CONNECTION, HeaderValue::from_static("close"));
    }
    response
}
