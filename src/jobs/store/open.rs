//! Opening, migrating and closing the database.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use sqlx::ConnectOptions;
use sqlx::migrate::MigrateError;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions};

use super::look_ups::LookUps;
use super::postgres::{Notices, Postgres};
use super::{Database, Store};

const READERS: u32 = 4;
/// The write-ahead log shrinks to this after a large result has passed through it.
const LOG_BYTES: &str = "16777216";

impl Store {
    /// Creates the database if it is missing, and brings it up to date.
    pub async fn open(url: &str) -> anyhow::Result<Self> {
        if url.starts_with("postgres:") || url.starts_with("postgresql:") {
            let postgres = Postgres::open(url)
                .await
                .context("cannot open the PostgreSQL database")?;
            return Ok(Self {
                database: Database::Postgres(postgres),
            });
        }
        let options = sqlite_options(url)?;
        let path = options.get_filename().to_owned();
        Self::open_file(options, &path)
            .await
            .with_context(|| format!("cannot open the database {}", path.display()))
    }

    async fn open_file(options: SqliteConnectOptions, path: &Path) -> anyhow::Result<Self> {
        let lock = lock_beside(path).await?;
        let options = options.disable_statement_logging();
        let writing = options
            .clone()
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal)
            .pragma("journal_size_limit", LOG_BYTES);
        let writer = pool(1).connect_with(writing).await?;
        migrated(sqlx::migrate!("migrations/sqlite").run(&writer).await)?;
        let readers = pool(READERS).connect_with(options.read_only(true)).await?;
        Ok(Self {
            database: Database::Sqlite {
                writer,
                readers,
                look_ups: LookUps::open(path, READERS)?,
                _lock: lock,
            },
        })
    }

    /// Whether other processes may use the database too.
    pub fn is_shared(&self) -> bool {
        matches!(self.database, Database::Postgres(_))
    }

    /// What other processes change; `None` if there can be no others.
    pub async fn listen(&self) -> sqlx::Result<Option<Notices>> {
        let Database::Postgres(postgres) = &self.database else {
            return Ok(None);
        };
        // A listener is needed at the start and after an outage. Either way, leases may have run
        // out while nobody could renew them.
        postgres.lose_touch();
        postgres.listen().await.map(Some)
    }

    /// Folds SQLite's write-ahead log into the database file.
    pub async fn close(&self) {
        match &self.database {
            Database::Sqlite {
                writer,
                readers,
                look_ups,
                ..
            } => {
                look_ups.close();
                readers.close().await;
                writer.close().await;
            }
            Database::Postgres(postgres) => postgres.close(),
        }
    }
}

/// Writes a SQLite database as it is at one moment to a new file, while a service may be using it.
pub async fn back_up(url: &str, copy: &Path) -> anyhow::Result<()> {
    ensure!(
        !url.starts_with("postgres"),
        "back PostgreSQL up with pg_dump"
    );
    ensure!(!copy.exists(), "{} exists already", copy.display());
    let mut connection = sqlite_options(url)?
        .read_only(true)
        .connect()
        .await
        .context("cannot open the database")?;
    sqlx::query("VACUUM INTO $1")
        .bind(copy.to_str().context("the path is not UTF-8")?)
        .execute(&mut connection)
        .await?;
    Ok(File::open(copy)?.sync_all()?)
}

fn sqlite_options(url: &str) -> anyhow::Result<SqliteConnectOptions> {
    if !url.starts_with("sqlite:") || url.contains(":memory:") || url.contains("mode=memory") {
        bail!("--database must name a file, as in sqlite://tilewright.db, or be a postgres:// URL");
    }
    SqliteConnectOptions::from_str(url).context("--database is not a valid URL")
}

fn pool(connections: u32) -> SqlitePoolOptions {
    SqlitePoolOptions::new()
        .max_connections(connections)
        .test_before_acquire(false)
        .idle_timeout(None)
        .max_lifetime(None)
}

pub(super) fn migrated(outcome: Result<(), MigrateError>) -> anyhow::Result<()> {
    match outcome {
        Err(MigrateError::VersionMissing(version)) => {
            bail!(
                "a newer version of Tilewright wrote it (format {version}); upgrade to open it. Nothing was changed"
            )
        }
        outcome => Ok(outcome?),
    }
}

async fn lock_beside(database: &Path) -> anyhow::Result<File> {
    /// A process that was just killed may hold the lock a moment longer.
    const TRIES: u32 = 40;
    const PAUSE: Duration = Duration::from_millis(50);
    // Two names of one file must share a lock.
    let mut path = database
        .canonicalize()
        .unwrap_or_else(|_| database.to_owned())
        .into_os_string();
    path.push(".lock");
    let file = File::create(&path).with_context(|| format!("cannot create {}", path.display()))?;
    for _ in 0..TRIES {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) => tokio::time::sleep(PAUSE).await,
            Err(TryLockError::Error(error)) => return Err(error.into()),
        }
    }
    bail!("another Tilewright process is using it")
}
