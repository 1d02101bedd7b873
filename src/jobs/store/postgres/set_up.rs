//! Makes a PostgreSQL database ready for jobs: its encoding, the migrations and the queue.

use anyhow::bail;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, Executor, PgPool};

use super::super::open::migrated;
use super::silence::{KEEP_ALIVE, SILENCE, until_silent};

/// Once it has connected there is no timeout, since a migration may take long. A signal still ends the wait.
pub async fn run(options: &PgConnectOptions) -> anyhow::Result<()> {
    /// Any number; it lets one process at a time set the database up.
    const LOCK: &str = "SELECT pg_advisory_lock(7411001)";
    let mut lock = until_silent(SILENCE, options.connect()).await?;
    sqlx::raw_sql(KEEP_ALIVE).execute(&mut lock).await?;
    sqlx::query(LOCK).execute(&mut lock).await?;

    let pool = PgPoolOptions::new()
        .max_connections(1)
        .after_connect(|connection, _| {
            Box::pin(async {
                connection
                    .execute("SET client_min_messages = warning")
                    .await
                    .map(drop)
            })
        })
        .connect_with(options.clone())
        .await?;
    check_encoding(&pool).await?;
    migrated(sqlx::migrate!("migrations/postgres").run(&pool).await)?;
    install_queue(&pool).await?;
    pool.close().await;
    Ok(lock.close().await?)
}

async fn check_encoding(pool: &PgPool) -> anyhow::Result<()> {
    const ENCODING: &str =
        "SELECT current_setting('server_encoding'), to_regclass('requests') IS NOT NULL
                            AND to_regclass('_sqlx_migrations') IS NOT NULL";
    let (encoding, has_jobs): (String, bool) = sqlx::query_as(ENCODING).fetch_one(pool).await?;
    // SQL_ASCII converts nothing, so it keeps any text as it came.
    if ["UTF8", "SQL_ASCII"].contains(&encoding.as_str()) {
        return Ok(());
    }
    // A database that an earlier release has written must still open.
    if has_jobs {
        tracing::warn!(
            encoding,
            "the database is not UTF-8, so jobs with text that it cannot hold are refused"
        );
        return Ok(());
    }
    bail!(
        "its encoding is {encoding}, which cannot hold every label; make one with \
         `createdb --encoding UTF8 --locale C --template template0 NAME`"
    )
}

/// PGMQ's installer upgrades what it has installed itself. An extension, or a script that someone
/// else has run, is used as it is.
async fn install_queue(pool: &PgPool) -> anyhow::Result<()> {
    const IS_OTHERS: &str =
        "SELECT to_regclass('pgmq.meta') IS NOT NULL AND to_regclass('pgmq.__pgmq_migrations') IS NULL
                             OR EXISTS (SELECT 1 FROM pg_extension WHERE extname = 'pgmq')";
    const CREATE: &str =
        "SELECT pgmq.create('tilewright') WHERE to_regclass('pgmq.q_tilewright') IS NULL";
    let is_others: bool = sqlx::query_scalar(IS_OTHERS).fetch_one(pool).await?;
    if !is_others {
        pgmq::install::install_sql_from_embedded(pool).await?;
    }
    sqlx::query(CREATE).execute(pool).await?;
    Ok(())
}
