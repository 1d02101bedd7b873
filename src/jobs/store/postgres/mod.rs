//! Connections to PostgreSQL on which no caller hangs, however the network fails.
//!
//! sqlx has no timeouts and no TCP keepalive, and its own pool waits for ever on a connection that
//! died without a word. So the pool is deadpool's, and every exchange ends after a time of silence.

mod notices;
mod set_up;
mod silence;

use std::io::ErrorKind::TimedOut;
use std::str::FromStr;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use deadpool::managed::{Manager, Metrics, Object, Pool, PoolError, RecycleError, RecycleResult};
use sqlx::postgres::{PgArguments, PgConnectOptions, PgRow};
use sqlx::query::Query;
use sqlx::{ConnectOptions, Connection, PgConnection};
use tokio::sync::{Semaphore, SemaphorePermit};

pub use notices::Notices;
use silence::{KEEP_ALIVE, SILENCE, until_silent};

/// For each process. One more listens for changes.
const CONNECTIONS: usize = 5;
/// Requests and results take at most this many of them, so leases are renewed while those crawl over a slow link.
const BULK_CONNECTIONS: usize = 3;
const BULK_WAIT: Duration = Duration::from_secs(60);
/// An idle connection that does not answer so soon is replaced, which costs little if it was only slow.
const PING_WAIT: Duration = Duration::from_secs(1);
/// What was sent may still lie in the network's buffers, and is given time to drain at this rate.
const LEAST_BYTES_A_SECOND: f64 = 500e3;
/// A statement that waits for a lock does not notice that its caller has given up, and would run
/// later. So the server gives up first.
const LIMIT_LOCK_WAITS: &str = "SET lock_timeout = '4s'";

pub struct Postgres {
    pool: Pool<Connector>,
    bulk: Semaphore,
    /// Since when every exchange has been answered; `None` if the latest was not.
    in_touch_since: Mutex<Option<Instant>>,
}

/// One connection, for one statement or one transaction.
pub struct Session<'a> {
    postgres: &'a Postgres,
    connection: Option<Object<Connector>>,
    /// Whether a statement is under way, or has failed.
    is_interrupted: bool,
    is_in_transaction: bool,
}

struct Connector {
    options: PgConnectOptions,
    /// When a connection was last found dead. Those older than that have most likely died with it.
    last_loss: Mutex<Option<Instant>>,
}

impl Postgres {
    /// Connects, and brings the database up to date.
    pub async fn open(url: &str) -> anyhow::Result<Self> {
        // PgBouncer refuses all but a few startup parameters. Numbers travel in binary, so this one is not needed.
        let options = PgConnectOptions::from_str(url)?
            .extra_float_digits(None)
            .disable_statement_logging();
        set_up::run(&options).await?;
        let pool = Pool::builder(Connector {
            options,
            last_loss: Mutex::default(),
        })
        .max_size(CONNECTIONS)
        .wait_timeout(Some(SILENCE))
        .runtime(deadpool::Runtime::Tokio1)
        .build()?;
        Ok(Self {
            pool,
            bulk: Semaphore::new(BULK_CONNECTIONS),
            in_touch_since: Mutex::default(),
        })
    }

    pub async fn session(&self) -> sqlx::Result<Session<'_>> {
        let connection = self.pool.get().await.map_err(|error| match error {
            PoolError::Backend(error) => error,
            PoolError::Closed => sqlx::Error::PoolClosed,
            _ => sqlx::Error::PoolTimedOut,
        });
        if connection.is_err() {
            self.lose_touch();
        }
        Ok(Session {
            postgres: self,
            connection: Some(connection?),
            is_interrupted: false,
            is_in_transaction: false,
        })
    }

    /// To be held while a request or a result is on its way.
    pub async fn bulk_turn(&self) -> sqlx::Result<SemaphorePermit<'_>> {
        let turn = tokio::time::timeout(BULK_WAIT, self.bulk.acquire()).await;
        turn.ok()
            .and_then(Result::ok)
            .ok_or(sqlx::Error::PoolTimedOut)
    }

    pub async fn listen(&self) -> sqlx::Result<Notices> {
        Notices::connect(self.pool.manager().options.clone()).await
    }

    /// For how long the database has answered this process without fail.
    pub fn time_in_touch(&self) -> Duration {
        lock(&self.in_touch_since).map_or(Duration::ZERO, |since| since.elapsed())
    }

    pub fn lose_touch(&self) {
        *lock(&self.in_touch_since) = None;
    }

    #[cfg(test)]
    pub fn pretend_in_touch_for(&self, time: Duration) {
        *lock(&self.in_touch_since) = Some(Instant::now() - time);
    }

    pub fn close(&self) {
        self.pool.close();
    }
}

impl Session<'_> {
    /// `bytes` is the size of the query's values.
    pub async fn fetch(
        &mut self,
        query: Query<'_, sqlx::Postgres, PgArguments>,
        bytes: usize,
    ) -> sqlx::Result<Vec<PgRow>> {
        let draining = Duration::from_secs_f64(bytes as f64 / LEAST_BYTES_A_SECOND);
        let outcome =
            until_silent(SILENCE + draining, query.fetch_all(self.start_exchange())).await;
        self.end_exchange(outcome)
    }

    /// For short statements only: the server counts the time in which one arrives as idle.
    pub async fn begin(&mut self) -> sqlx::Result<()> {
        // A frozen worker must not hold a job's row for longer than a part of its lease.
        const BEGIN: &str = "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '3s'";
        self.is_in_transaction = true;
        self.command(BEGIN).await
    }

    pub async fn commit(mut self) -> sqlx::Result<()> {
        self.command("COMMIT").await?;
        self.is_in_transaction = false;
        Ok(())
    }

    async fn command(&mut self, sql: &'static str) -> sqlx::Result<()> {
        let outcome =
            until_silent(SILENCE, sqlx::raw_sql(sql).execute(self.start_exchange())).await;
        self.end_exchange(outcome).map(drop)
    }

    fn start_exchange(&mut self) -> &mut PgConnection {
        self.is_interrupted = true;
        self.connection
            .as_mut()
            .expect("only dropping takes the connection")
    }

    fn end_exchange<T>(&mut self, outcome: sqlx::Result<T>) -> sqlx::Result<T> {
        match &outcome {
            Ok(_) => {
                self.is_interrupted = false;
                lock(&self.postgres.in_touch_since).get_or_insert_with(Instant::now);
            }
            // The server has answered, if only to refuse.
            Err(sqlx::Error::Database(_)) => {}
            Err(_) => self.postgres.lose_touch(),
        }
        outcome
    }
}

impl Drop for Session<'_> {
    /// Closing a connection needs no answer, and rolls its transaction back.
    fn drop(&mut self) {
        if self.is_interrupted || self.is_in_transaction {
            drop(self.connection.take().map(Object::take));
        }
    }
}

impl Manager for Connector {
    type Type = PgConnection;
    type Error = sqlx::Error;

    async fn create(&self) -> sqlx::Result<PgConnection> {
        let mut connection = until_silent(SILENCE, self.options.connect()).await?;
        for setting in [KEEP_ALIVE, LIMIT_LOCK_WAITS] {
            until_silent(SILENCE, sqlx::raw_sql(setting).execute(&mut connection)).await?;
        }
        Ok(connection)
    }

    async fn recycle(
        &self,
        connection: &mut PgConnection,
        metrics: &Metrics,
    ) -> RecycleResult<sqlx::Error> {
        if lock(&self.last_loss).is_some_and(|loss| metrics.created < loss) {
            return Err(RecycleError::message(
                "it is older than a connection that has died",
            ));
        }
        let pong = until_silent(PING_WAIT, connection.ping()).await;
        if matches!(&pong, Err(sqlx::Error::Io(error)) if error.kind() == TimedOut) {
            *lock(&self.last_loss) = Some(Instant::now());
        }
        Ok(pong?)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
