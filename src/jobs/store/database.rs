//! One way to run a statement on either database, so that each is written once.

use std::borrow::Cow;
use std::fs::File;

use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{PgPool, PgTransaction, Row as _, SqlitePool, SqliteTransaction};

pub enum Database {
    Sqlite {
        /// One connection: SQLite has one writer, and waiting here is fairer than its busy handler.
        writer: SqlitePool,
        readers: SqlitePool,
        /// While this is held, no other process runs this database's jobs.
        _lock: File,
    },
    Postgres(PgPool),
}

pub enum Transaction {
    Sqlite(SqliteTransaction<'static>),
    Postgres(PgTransaction<'static>),
}

/// What `$1`, `$2` and so on stand for.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Whole(i64),
    Real(f64),
    Text(Option<&'a str>),
}

pub fn text(text: &str) -> Value<'_> {
    Value::Text(Some(text))
}

pub enum Row {
    Sqlite(SqliteRow),
    Postgres(PgRow),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Durability {
    /// Outlives a power cut once it is committed.
    Durable,
    /// Need not wait for the disk, because running the job again makes up for its loss.
    Repeatable,
}

macro_rules! fetch {
    ($executor:expr, $sql:expr, $values:expr, $prepare_text:expr, $row:path) => {{
        let query = $values.iter().fold(sqlx::query($sql), |query, value| match *value {
            Value::Whole(number) => query.bind(number),
            Value::Real(number) => query.bind(number),
            Value::Text(text) => query.bind(text.map($prepare_text)),
        });
        Ok(query.fetch_all($executor).await?.into_iter().map($row).collect())
    }};
}

impl Database {
    pub async fn read(&self, sql: impl sqlx::SqlSafeStr, values: &[Value<'_>]) -> sqlx::Result<Vec<Row>> {
        match self {
            Self::Sqlite { readers, .. } => fetch!(readers, sql, values, Cow::from, Row::Sqlite),
            Self::Postgres(pool) => fetch!(pool, sql, values, escaped, Row::Postgres),
        }
    }

    pub async fn begin(&self, durability: Durability) -> sqlx::Result<Transaction> {
        let is_durable = durability == Durability::Durable;
        Ok(match self {
            Self::Sqlite { writer, .. } if is_durable => {
                Transaction::Sqlite(writer.begin_with("PRAGMA synchronous = FULL; BEGIN IMMEDIATE").await?)
            }
            Self::Sqlite { writer, .. } => {
                Transaction::Sqlite(writer.begin_with("PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE").await?)
            }
            // A claim that other machines have seen must not be forgotten, so every write here is durable.
            Self::Postgres(pool) => Transaction::Postgres(pool.begin().await?),
        })
    }

    /// One statement in a transaction of its own.
    pub async fn write(
        &self,
        durability: Durability,
        sql: &'static str,
        values: &[Value<'_>],
    ) -> sqlx::Result<Vec<Row>> {
        let mut transaction = self.begin(durability).await?;
        let rows = transaction.run(sql, values).await?;
        transaction.commit().await.map(|()| rows)
    }
}

impl Transaction {
    pub async fn run(&mut self, sql: &'static str, values: &[Value<'_>]) -> sqlx::Result<Vec<Row>> {
        match self {
            Self::Sqlite(transaction) => fetch!(&mut **transaction, sql, values, Cow::from, Row::Sqlite),
            Self::Postgres(transaction) => fetch!(&mut **transaction, sql, values, escaped, Row::Postgres),
        }
    }

    /// Runs a statement of PGMQ's, which only PostgreSQL has.
    pub async fn run_on_queue(&mut self, sql: &'static str, values: &[Value<'_>]) -> sqlx::Result<Vec<Row>> {
        if matches!(self, Self::Postgres(_)) { self.run(sql, values).await } else { Ok(Vec::new()) }
    }

    pub async fn commit(self) -> sqlx::Result<()> {
        match self {
            Self::Sqlite(transaction) => transaction.commit().await,
            Self::Postgres(transaction) => transaction.commit().await,
        }
    }
}

impl Row {
    pub fn get<T>(&self, column: &str) -> sqlx::Result<T>
    where
        T: for<'r> sqlx::Decode<'r, sqlx::Sqlite> + for<'r> sqlx::Decode<'r, sqlx::Postgres>,
        T: sqlx::Type<sqlx::Sqlite> + sqlx::Type<sqlx::Postgres>,
    {
        match self {
            Self::Sqlite(row) => row.try_get(column),
            Self::Postgres(row) => row.try_get(column),
        }
    }

    /// Text that a caller gave, outside JSON.
    pub fn callers_text(&self, column: &str) -> sqlx::Result<Option<String>> {
        let text: Option<String> = self.get(column)?;
        Ok(if matches!(self, Self::Postgres(_)) {
            text.map(|text| text.replace("\u{1}0", "\0").replace("\u{1}1", "\u{1}"))
        } else {
            text
        })
    }
}

/// PostgreSQL's text cannot hold a NUL. JSON never holds either of these characters bare.
fn escaped(text: &str) -> Cow<'_, str> {
    if text.contains(['\0', '\u{1}']) {
        text.replace('\u{1}', "\u{1}1").replace('\0', "\u{1}0").into()
    } else {
        text.into()
    }
}
