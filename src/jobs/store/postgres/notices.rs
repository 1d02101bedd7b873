//! The changes that any process makes to jobs, as PostgreSQL announces them.

use std::io;
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgListener, PgPoolOptions};

use super::silence::{KEEP_ALIVE, SILENCE, until_silent};

/// A quiet connection is tried this often. With the wait for its answer, that is less than a lease.
const HEARTBEAT_INTERVAL: Duration = Duration::from_secs(2);

/// When a dead one is dropped, sqlx keeps its socket open until TCP gives up on it.
pub struct Notices(PgListener);

impl Notices {
    pub(super) async fn connect(options: PgConnectOptions) -> sqlx::Result<Self> {
        // A listener can only be had from a pool of sqlx's.
        let pool = PgPoolOptions::new()
            .max_connections(1)
            .acquire_timeout(SILENCE)
            .connect_lazy_with(options);
        let mut listener = PgListener::connect_with(&pool).await?;
        listener.eager_reconnect(false);
        until_silent(SILENCE, sqlx::raw_sql(KEEP_ALIVE).execute(&mut listener)).await?;
        until_silent(SILENCE, listener.listen("tilewright")).await?;
        Ok(Self(listener))
    }

    /// The id of a job that has changed, after a `+` if it waits for a worker. After an error,
    /// notices may have been missed, and no more will come.
    pub async fn next(&mut self) -> sqlx::Result<String> {
        loop {
            if let Ok(received) = tokio::time::timeout(HEARTBEAT_INTERVAL, self.0.try_recv()).await
            {
                let notice =
                    received?.ok_or_else(|| io::Error::from(io::ErrorKind::ConnectionReset))?;
                return Ok(notice.payload().to_owned());
            }
            until_silent(SILENCE, sqlx::raw_sql("SELECT 1").execute(&mut self.0)).await?;
        }
    }
}
