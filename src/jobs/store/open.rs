//! Opening, migrating and closing the database.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, bail};
use sqlx::migrate::MigrateError;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions};
use sqlx::{ConnectOptions, SqlitePool};

use super::Store;

const READERS: u32 = 4;
/// The write-ahead log shrinks to this after a large result has passed through it.
const LOG_BYTES: &str = "16777216";

impl Store {
    /// Creates the database if it is missing, and brings it up to date.
    pub async fn open(url: &str) -> anyhow::Result<Self> {
        if !url.starts_with("sqlite:") || url.contains(":memory:") || url.contains("mode=memory") {
            bail!("--database must name a file, as in sqlite://tilewright.db");
        }
        let options = SqliteConnectOptions::from_str(url).context("--database is not a valid URL")?;
        let path = options.get_filename().to_owned();
        Self::open_file(options, &path).await.with_context(|| format!("cannot open the database {}", path.display()))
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
        migrate(&writer).await?;
        let readers = pool(READERS).connect_with(options.read_only(true)).await?;
        Ok(Self { writer, readers, _lock: lock })
    }

    /// Folds the write-ahead log into the database file.
    pub async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }
}

fn pool(connections: u32) -> SqlitePoolOptions {
    SqlitePoolOptions::new()
        .max_connections(connections)
        .test_before_acquire(false)
        .idle_timeout(None)
        .max_lifetime(None)
}

async fn migrate(writer: &SqlitePool) -> anyhow::Result<()> {
    match sqlx::migrate!().run(writer).await {
        Err(MigrateError::VersionMissing(version)) => {
            bail!("a newer version of Tilewright wrote it (format {version}); upgrade to open it. Nothing was changed")
        }
        outcome => Ok(outcome?),
    }
}

async fn lock_beside(database: &Path) -> anyhow::Result<File> {
    /// A process that was just killed may hold the lock a moment longer.
    const TRIES: u32 = 40;
    const PAUSE: Duration = Duration::from_millis(50);
    // Two names of one file must share a lock.
    let mut path = database.canonicalize().unwrap_or_else(|_| database.to_owned()).into_os_string();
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
