//! Jobs, requests and results in SQLite or PostgreSQL. Each change of state is one guarded statement.

mod claims;
mod database;
mod look_ups;
mod open;
mod postgres;
mod reads;
mod submissions;
#[cfg(test)]
mod tests;
mod upkeep;

pub use claims::{Assignment, Claim, Ending, LEASE, Snapshot};
use database::Database;
pub use open::back_up;
pub use postgres::Notices;
pub use reads::Filter;
pub use submissions::{NewJob, QueueLimits, Stored};
pub use upkeep::Callback;

pub struct Store {
    database: Database,
}

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("the database's disk is full; free some space and try again")]
    Full,
    #[error("the result is too large for the database")]
    TooLarge,
    #[error(
        "the job holds a character that the database's encoding lacks; an operator can move it to UTF-8"
    )]
    Unencodable,
    /// A worker's write has changed nothing.
    #[error("the job has been deleted, or has gone to another worker")]
    ClaimLost,
    #[error("the database failed: {0}")]
    Other(sqlx::Error),
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        // SQLite's codes, and PostgreSQL's.
        const FULL: [&str; 2] = ["13", "53100"];
        const TOO_LARGE: [&str; 2] = ["18", "54000"];
        const UNENCODABLE: &str = "22P05";
        match error
            .as_database_error()
            .and_then(|error| error.code())
            .as_deref()
        {
            Some(code) if FULL.contains(&code) => Self::Full,
            Some(code) if TOO_LARGE.contains(&code) => Self::TooLarge,
            Some(UNENCODABLE) => Self::Unencodable,
            _ => Self::Other(error),
        }
    }
}

fn now() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}
