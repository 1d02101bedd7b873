//! `tilewright serve` and `tilewright worker`: wire the store, the workers and the API, and shut
//! them down in order.

use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use axum::http::HeaderValue;
use tokio::net::TcpListener;

use super::limits::LimitOptions;
use super::process;
use crate::http::{self, Keys, Origins};
use crate::jobs::{self, Callbacks, Jobs, QueueLimits, Secrets};
use crate::solver::Cores;

/// At shutdown, answers that are under way get this long to finish.
const LAST_ANSWERS: Duration = Duration::from_secs(3);
/// Running jobs get this long to be handed back. Container engines kill a process after 10 s.
const LAST_WRITES: Duration = Duration::from_secs(8);
const UPKEEP_INTERVAL: Duration = Duration::from_secs(5);
const IDLE_TIMEOUT_S: u32 = 30;
const SECONDS_A_DAY: f64 = 86_400.0;

#[derive(clap::Args)]
pub struct DatabaseOption {
    /// Where jobs are kept: sqlite://FILE or postgres://...; it is migrated at start
    #[arg(
        long,
        env = "TILEWRIGHT_DATABASE",
        hide_env_values = true,
        value_name = "URL",
        default_value = "sqlite://tilewright.db"
    )]
    pub database: String,
}

#[derive(clap::Args)]
#[group(id = "serve")]
#[command(group = clap::ArgGroup::new("signing").multiple(true))]
pub struct Options {
    /// The address and port to listen on
    #[arg(
        long,
        env = "TILEWRIGHT_LISTEN",
        value_name = "ADDRESS",
        default_value = "127.0.0.1:8080"
    )]
    listen: String,
    #[command(flatten)]
    store: DatabaseOption,
    /// The most jobs to run at once; 0 serves the API only [default: the number of cores]
    #[arg(long, env = "TILEWRIGHT_WORKERS", value_name = "N")]
    workers: Option<u16>,
    /// A file with an `owner key` pair a line; callers then need a key, and see only their owner's jobs
    #[arg(long, env = "TILEWRIGHT_API_KEYS", value_name = "FILE")]
    api_keys: Option<PathBuf>,
    /// Another site whose pages may call the service; repeat it, or separate with commas
    #[arg(
        long,
        env = "TILEWRIGHT_ALLOW_ORIGIN",
        value_name = "ORIGIN",
        value_delimiter = ','
    )]
    #[arg(value_parser = http::parse_origin)]
    allow_origin: Vec<HeaderValue>,
    /// Listen beyond loopback without keys, though anyone who reaches the port can read and delete every job
    #[arg(long, env = "TILEWRIGHT_ALLOW_UNAUTHENTICATED", value_parser = clap::builder::BoolishValueParser::new())]
    allow_unauthenticated: bool,
    /// A host, with its port if that is unusual, that callbacks may go to; repeat it, or separate with commas
    #[arg(
        long,
        env = "TILEWRIGHT_CALLBACK_HOST",
        value_name = "HOST",
        value_delimiter = ',',
        requires = "signing"
    )]
    callback_host: Vec<String>,
    /// What callbacks are signed with, in base64, unless their owner has a secret
    #[arg(group = "signing")]
    #[arg(
        long,
        env = "TILEWRIGHT_CALLBACK_SECRET",
        hide_env_values = true,
        value_name = "SECRET"
    )]
    callback_secret: Option<String>,
    /// A file with an `owner secret` pair a line, for owners whose callbacks have a secret of their own
    #[arg(
        long,
        env = "TILEWRIGHT_CALLBACK_SECRETS",
        value_name = "FILE",
        group = "signing",
        requires = "api_keys"
    )]
    callback_secrets: Option<PathBuf>,
    /// Remove jobs this long after they have ended [default: keep them]
    #[arg(long, env = "TILEWRIGHT_KEEP_DAYS", value_name = "DAYS", value_parser = parse_days)]
    keep_days: Option<Duration>,
    /// Close a connection that sends no whole request head, or takes none of its answer, for this long
    #[arg(long, env = "TILEWRIGHT_IDLE_TIMEOUT_S", value_name = "SECONDS", default_value_t = IDLE_TIMEOUT_S)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    idle_timeout_s: u32,
    /// The most jobs that may wait in the queue
    #[arg(
        long,
        env = "TILEWRIGHT_MAX_QUEUED",
        value_name = "N",
        default_value_t = 10_000,
        help_heading = "Limits"
    )]
    max_queued: u32,
    /// With keys, the most of those that one owner may have
    #[arg(
        long,
        env = "TILEWRIGHT_MAX_QUEUED_PER_OWNER",
        value_name = "N",
        default_value_t = 1000,
        help_heading = "Limits"
    )]
    max_queued_per_owner: u32,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(clap::Args)]
pub struct WorkerOptions {
    #[command(flatten)]
    store: DatabaseOption,
    /// The most jobs to run at once [default: the number of cores]
    #[arg(long, env = "TILEWRIGHT_WORKERS", value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    workers: Option<u16>,
    /// Where to serve /healthz, /readyz and /metrics [default: nowhere]
    #[arg(long, env = "TILEWRIGHT_LISTEN", value_name = "ADDRESS")]
    listen: Option<String>,
}

fn parse_days(text: &str) -> Result<Duration, &'static str> {
    let days = text.parse::<f64>().ok().filter(|&days| days > 0.0);
    days.and_then(|days| Duration::try_from_secs_f64(days * SECONDS_A_DAY).ok())
        .ok_or("must be a number of days above 0")
}

pub async fn run(options: Options) -> anyhow::Result<()> {
    let mut stop = pin!(process::stop_signal()?);
    let keys = options.api_keys.as_deref().map(Keys::read).transpose()?;
    let secrets = Secrets::read(
        options.callback_secret.as_deref(),
        options.callback_secrets.as_deref(),
    )?;
    if let Some(stranger) = secrets
        .owners()
        .find(|owner| !keys.as_ref().is_some_and(|keys| keys.has_owner(owner)))
    {
        bail!("--callback-secrets names the owner `{stranger}`, who has no key in --api-keys");
    }
    let callbacks = Arc::new(Callbacks::new(options.callback_host, secrets)?);
    let listener = listen(
        &options.listen,
        options.allow_unauthenticated || keys.is_some(),
    )
    .await?;
    let Some(jobs) = open(&options.store.database, &mut stop).await? else {
        return Ok(());
    };
    if callbacks.has_hosts() {
        tokio::spawn(jobs::deliver(jobs.clone(), callbacks.clone()));
    }
    let per_owner = if keys.is_some() {
        options.max_queued_per_owner
    } else {
        options.max_queued
    };
    let settings = http::Settings {
        limits: options.limits.limits(),
        max_body_bytes: options.limits.max_body_bytes,
        queue_limits: QueueLimits {
            in_all: options.max_queued,
            per_owner,
        },
        origins: Origins {
            allowed: options.allow_origin,
            listens_on_loopback: listener.local_addr()?.ip().is_loopback(),
        },
        keys,
        callbacks,
    };
    let front = (
        listener,
        http::router(jobs.clone(), settings),
        options.idle_timeout_s,
    );
    work(jobs, options.workers, Some(front), options.keep_days, stop).await
}

pub async fn run_worker(options: WorkerOptions) -> anyhow::Result<()> {
    let mut stop = pin!(process::stop_signal()?);
    ensure!(
        !options.store.database.starts_with("sqlite:"),
        "a worker needs --database postgres://...; only `serve` can use SQLite"
    );
    let Some(jobs) = open(&options.store.database, &mut stop).await? else {
        return Ok(());
    };
    let mut front = None;
    if let Some(address) = &options.listen {
        front = Some((
            listen(address, true).await?,
            http::probes(jobs.clone()),
            IDLE_TIMEOUT_S,
        ));
    }
    work(jobs, options.workers, front, None, stop).await
}

/// `None` if the process is told to stop while it waits for the database.
async fn open(database: &str, stop: impl Future<Output = ()>) -> anyhow::Result<Option<Arc<Jobs>>> {
    tokio::select! {
        jobs = Jobs::open(database) => jobs.map(Some),
        () = stop => Ok(None),
    }
}

async fn work(
    jobs: Arc<Jobs>,
    workers: Option<u16>,
    front: Option<(TcpListener, axum::Router, u32)>,
    keep: Option<Duration>,
    stop: impl Future<Output = ()>,
) -> anyhow::Result<()> {
    std::sync::LazyLock::force(&http::RECORDER);
    let cores = Cores::of_machine();
    let workers = workers.map_or(cores.total(), usize::from);
    let mut server = None;
    if let Some((listener, router, idle_timeout_s)) = front {
        tracing::info!(workers, "listening on http://{}", listener.local_addr()?);
        server = Some(tokio::spawn(http::serve(
            listener,
            router,
            Duration::from_secs(idle_timeout_s.into()),
            jobs.shutdown.clone(),
        )));
    }
    tokio::spawn(keep_up(jobs.clone(), keep));
    let pool = tokio::spawn(jobs::run_workers(jobs.clone(), cores, workers));

    stop.await;
    tracing::info!("shutting down");
    jobs.shutdown.cancel();
    let last_answers = tokio::time::timeout(
        LAST_ANSWERS,
        futures_util::future::OptionFuture::from(server),
    );
    let (pool, _) = tokio::join!(tokio::time::timeout(LAST_WRITES, pool), last_answers);
    let Ok(pool) = pool else {
        tracing::warn!(
            "the database did not take every job back in time; those left will count as lost"
        );
        return Ok(());
    };
    let _ = tokio::time::timeout(LAST_ANSWERS, jobs.store.close()).await;
    Ok(pool?)
}

/// Folds the metrics' samples, and removes the jobs older than `keep`.
async fn keep_up(jobs: Arc<Jobs>, keep: Option<Duration>) {
    while !jobs.shutdown.is_cancelled() {
        http::RECORDER.run_upkeep();
        let removed = if let Some(age) = keep {
            jobs.store.remove_older_than(age).await
        } else {
            Ok(0)
        };
        if !matches!(
            removed.inspect_err(|error| tracing::error!(%error, "cannot remove old jobs")),
            Ok(1..)
        ) {
            tokio::time::sleep(UPKEEP_INTERVAL).await;
        }
    }
}

async fn listen(address: &str, may_be_public: bool) -> anyhow::Result<TcpListener> {
    let failed =
        || format!("cannot listen on {address}; set another address and port with --listen");
    let addresses: Vec<_> = tokio::net::lookup_host(address)
        .await
        .with_context(failed)?
        .collect();
    ensure!(
        may_be_public || addresses.iter().all(|address| address.ip().is_loopback()),
        "{address} is beyond loopback, where anyone could read and delete every job; pass --api-keys, or --allow-unauthenticated to accept that"
    );
    TcpListener::bind(addresses.as_slice())
        .await
        .with_context(failed)
}
