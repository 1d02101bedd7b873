//! Accepts connections, and closes those that are idle, slow to send their headers, or not read from.

use std::time::Duration;

use axum::Router;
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
pub async fn serve(listener: TcpListener, router: Router, idle_timeout: Duration, shutdown: CancellationToken) {
    let (connections, mut protocol) = (GracefulShutdown::new(), http1::Builder::new());
    protocol.timer(TokioTimer::new()).header_read_timeout(idle_timeout);
    while let Some(accepted) = shutdown.run_until_cancelled(listener.accept()).await {
        match accepted {
            Ok((stream, _)) => {
                let _ = stream.set_nodelay(true);
                let mut stream = TimeoutWriter::new(stream);
                stream.set_timeout(Some(idle_timeout));
                let service = TowerToHyperService::new(router.clone());
                tokio::spawn(connections.watch(protocol.serve_connection(TokioIo::new(Box::pin(stream)), service)));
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
