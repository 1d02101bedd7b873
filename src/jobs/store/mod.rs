//! Jobs, requests and results in SQLite. Each change of state is one guarded statement.

mod claims;
mod open;
mod reads;
mod submissions;
#[cfg(test)]
mod tests;

use std::fs::File;

use sqlx::{SqlitePool, SqliteTransaction};

pub use claims::{Claim, Ending, Snapshot};
pub use reads::Filter;
pub use submissions::{NewJob, Stored};

pub struct Store {
    /// One connection: SQLite has one writer, and waiting here is fairer than its busy handler.
    writer: SqlitePool,
    readers: SqlitePool,
    /// While this is held, no other process runs this database's jobs.
    _lock: File,
}

impl Store {
    /// A write that outlives a power cut once it is committed.
    async fn begin_durable(&self) -> sqlx::Result<SqliteTransaction<'static>> {
        self.writer.begin_with("PRAGMA synchronous = FULL; BEGIN IMMEDIATE").await
    }

    /// A write that need not wait for the disk, because running the job again makes up for its loss.
    async fn begin_repeatable(&self) -> sqlx::Result<SqliteTransaction<'static>> {
        self.writer.begin_with("PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE").await
    }
}

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("the database's disk is full; free some space and try again")]
    Full,
    #[error("the result is too large for the database")]
    TooLarge,
    #[error("the database failed: {0}")]
    Other(sqlx::Error),
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        const SQLITE_FULL: &str = "13";
        const SQLITE_TOOBIG: &str = "18";
        match error.as_database_error().and_then(|error| error.code()).as_deref() {
            Some(SQLITE_FULL) => Self::Full,
            Some(SQLITE_TOOBIG) => Self::TooLarge,
            _ => Self::Other(error),
        }
    }
}

fn now() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}
