//! `tilewright serve`: wires the store, the workers and the API, and shuts them down in order.

use std::time::Duration;

use anyhow::{Context, ensure};
use axum::http::HeaderValue;
use axum::serve::ListenerExt;
use tokio::net::TcpListener;

use super::limits::LimitOptions;
use crate::http::{self, Origins};
use crate::jobs::{self, Jobs};
use crate::solvers::Cores;

/// At shutdown, answers that are under way get this long to finish.
const LAST_ANSWERS: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
#[group(id = "serve")]
pub struct Options {
    /// The address and port to listen on
    #[arg(long, env = "TILEWRIGHT_LISTEN", value_name = "ADDRESS", default_value = "127.0.0.1:8080")]
    listen: String,
    /// Where jobs are kept; it is created and migrated at start
    #[arg(long, env = "TILEWRIGHT_DATABASE", value_name = "URL", default_value = "sqlite://tilewright.db")]
    database: String,
    /// The most jobs to run at once; 0 serves the API only [default: the number of cores]
    #[arg(long, env = "TILEWRIGHT_WORKERS", value_name = "N")]
    workers: Option<u16>,
    /// Another site whose pages may call the service; repeat it, or separate with commas
    #[arg(long, env = "TILEWRIGHT_ALLOW_ORIGIN", value_name = "ORIGIN", value_delimiter = ',')]
    #[arg(value_parser = http::parse_origin)]
    allow_origin: Vec<HeaderValue>,
    /// Listen beyond loopback, though anyone who reaches the port can read and delete every job
    #[arg(long, env = "TILEWRIGHT_ALLOW_UNAUTHENTICATED", value_parser = clap::builder::BoolishValueParser::new())]
    allow_unauthenticated: bool,
    /// The most jobs that may wait in the queue
    #[arg(long, env = "TILEWRIGHT_MAX_QUEUED", value_name = "N", default_value_t = 10_000, help_heading = "Limits")]
    max_queued: u32,
    #[command(flatten)]
    limits: LimitOptions,
}

pub async fn run(options: Options) -> anyhow::Result<()> {
    let stop = super::stop_signal()?;
    let listener = listen(&options).await?;
    let address = listener.local_addr()?;
    let jobs = Jobs::open(&options.database).await?;
    let settings = http::Settings {
        limits: options.limits.limits(),
        max_body_bytes: options.limits.max_body_bytes,
        max_queued: options.max_queued,
        origins: Origins { allowed: options.allow_origin, listens_on_loopback: address.ip().is_loopback() },
    };
    let listener = listener.tap_io(|connection| _ = connection.set_nodelay(true));
    let server = axum::serve(listener, http::router(jobs.clone(), settings));
    let server = tokio::spawn(server.with_graceful_shutdown(jobs.shutdown.clone().cancelled_owned()).into_future());
    let cores = Cores::of_machine();
    let workers = options.workers.map_or(cores.total(), usize::from);
    let pool = tokio::spawn(jobs::run_workers(jobs.clone(), cores, workers));
    tracing::info!(workers, database = options.database, "listening on http://{address}");

    stop.await;
    tracing::info!("shutting down");
    jobs.shutdown.cancel();
    let (pool, _) = tokio::join!(pool, tokio::time::timeout(LAST_ANSWERS, server));
    jobs.store.close().await;
    Ok(pool?)
}

async fn listen(options: &Options) -> anyhow::Result<TcpListener> {
    let failed = || format!("cannot listen on {}; set another address and port with --listen", options.listen);
    let addresses: Vec<_> = tokio::net::lookup_host(&options.listen).await.with_context(failed)?.collect();
    ensure!(
        options.allow_unauthenticated || addresses.iter().all(|address| address.ip().is_loopback()),
        "{} is beyond loopback, where anyone could read and delete every job; pass --allow-unauthenticated to accept that",
        options.listen
    );
    TcpListener::bind(addresses.as_slice()).await.with_context(failed)
}
