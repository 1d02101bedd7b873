//! One way to run a statement on either database, so that each is written once.

use std::borrow::Cow;
use std::fs::File;

use rusqlite::types::FromSql;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, Row as _, SqlSafeStr, SqlitePool, SqliteTransaction};

use super::look_ups::{self, LookUps};
use super::postgres::{Postgres, Session};

/// A statement with more than this in its values may be long on its way.
const BULKY_BYTES: usize = 64 << 10;

pub enum Database {
    Sqlite {
        /// One connection: SQLite has one writer, and waiting here is fairer than its busy handler.
        writer: SqlitePool,
        readers: SqlitePool,
        look_ups: LookUps,
        /// While this is held, no other process runs this database's jobs.
        _lock: File,
    },
    Postgres(Postgres),
}

pub enum Transaction<'a> {
    Sqlite(SqliteTransaction<'static>),
    Postgres(Session<'a>),
}

/// A guarded change to one job, with the writes that go with it. All its statements share their values.
pub struct Change {
    /// Changes the job's row, or none, and ends in `RETURNING *`.
    pub guarded: &'static str,
    /// Each finds that row in the table `job`.
    pub then: &'static [&'static str],
    /// A `SELECT` from `job` that calls PGMQ, which only PostgreSQL has.
    pub on_queue: Option<&'static str>,
}

/// What `$1`, `$2` and so on stand for.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Whole(i64),
    Real(Option<f64>),
    Text(Option<&'a str>),
}

pub fn text(text: &str) -> Value<'_> {
    Value::Text(Some(text))
}

pub enum Row {
    Sqlite(SqliteRow),
    LookedUp(look_ups::Row),
    Postgres(PgRow),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Durability {
    /// Outlives a power cut once it is committed.
    Durable,
    /// Need not wait for the disk, because running the job again makes up for its loss.
    Repeatable,
}

macro_rules! bound {
    ($sql:expr, $values:expr, $prepare_text:expr) => {
        $values
            .iter()
            .fold(sqlx::query($sql), |query, value| match *value {
                Value::Whole(number) => query.bind(number),
                Value::Real(number) => query.bind(number),
                Value::Text(text) => query.bind(text.map($prepare_text)),
            })
    };
}

async fn on_sqlite(
    executor: impl sqlx::SqliteExecutor<'_>,
    sql: impl SqlSafeStr,
    values: &[Value<'_>],
) -> sqlx::Result<Vec<Row>> {
    let rows = bound!(sql, values, Cow::from).fetch_all(executor).await?;
    Ok(rows.into_iter().map(Row::Sqlite).collect())
}

async fn on_postgres(
    session: &mut Session<'_>,
    sql: impl SqlSafeStr,
    values: &[Value<'_>],
) -> sqlx::Result<Vec<Row>> {
    let rows = session
        .fetch(bound!(sql, values, escaped), bytes_in(values))
        .await?;
    Ok(rows.into_iter().map(Row::Postgres).collect())
}

fn bytes_in(values: &[Value<'_>]) -> usize {
    values
        .iter()
        .map(|value| {
            if let Value::Text(Some(text)) = value {
                text.len()
            } else {
                0
            }
        })
        .sum()
}

impl Database {
    pub async fn read(&self, sql: impl SqlSafeStr, values: &[Value<'_>]) -> sqlx::Result<Vec<Row>> {
        match self {
            Self::Sqlite { readers, .. } => on_sqlite(readers, sql, values).await,
            Self::Postgres(postgres) => {
                on_postgres(&mut postgres.session().await?, sql, values).await
            }
        }
    }

    /// For at most one small row, found by a unique index from the texts `keys`.
    pub async fn look_up(&self, sql: &'static str, keys: &[&str]) -> sqlx::Result<Option<Row>> {
        if let Self::Sqlite { look_ups, .. } = self
            && let Ok(row) = look_ups.row(sql, keys)
        {
            return Ok(row.map(Row::LookedUp));
        }
        let values: Vec<Value> = keys.iter().copied().map(text).collect();
        Ok(self.read(sql, &values).await?.pop())
    }

    /// For a row that holds a request or a result.
    pub async fn read_body(
        &self,
        sql: &'static str,
        values: &[Value<'_>],
    ) -> sqlx::Result<Option<Row>> {
        let _turn = match self {
            Self::Sqlite { .. } => None,
            Self::Postgres(postgres) => Some(postgres.bulk_turn().await?),
        };
        Ok(self.read(sql, values).await?.pop())
    }

    /// For statements with small values; [`Self::change`] takes large ones.
    pub async fn begin(&self, durability: Durability) -> sqlx::Result<Transaction<'_>> {
        let is_durable = durability == Durability::Durable;
        Ok(match self {
            Self::Sqlite { writer, .. } if is_durable => Transaction::Sqlite(
                writer
                    .begin_with("PRAGMA synchronous = FULL; BEGIN IMMEDIATE")
                    .await?,
            ),
            Self::Sqlite { writer, .. } => Transaction::Sqlite(
                writer
                    .begin_with("PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE")
                    .await?,
            ),
            // A claim that other machines have seen must not be forgotten, so every write here is durable.
            Self::Postgres(postgres) => {
                let mut session = postgres.session().await?;
                session.begin().await?;
                Transaction::Postgres(session)
            }
        })
    }

    /// One statement in a transaction of its own.
    pub async fn write(
        &self,
        durability: Durability,
        sql: &'static str,
        values: &[Value<'_>],
    ) -> sqlx::Result<Vec<Row>> {
        if let Self::Postgres(postgres) = self {
            return on_postgres(&mut postgres.session().await?, sql, values).await;
        }
        let mut transaction = self.begin(durability).await?;
        let rows = transaction.run(sql, values).await?;
        transaction.commit().await.map(|()| rows)
    }

    /// Makes all of the change or none. Returns the job's row, or `None` if the guard has stopped it.
    pub async fn change(
        &self,
        durability: Durability,
        change: &Change,
        values: &[Value<'_>],
    ) -> sqlx::Result<Option<Row>> {
        if let Self::Postgres(postgres) = self {
            let _turn = if bytes_in(values) > BULKY_BYTES {
                Some(postgres.bulk_turn().await?)
            } else {
                None
            };
            return Ok(on_postgres(
                &mut postgres.session().await?,
                change.as_one_statement(),
                values,
            )
            .await?
            .pop());
        }

        let mut transaction = self.begin(durability).await?;
        let job = transaction.run(change.guarded, values).await?.pop();
        if let Some(job) = &job {
            let values = [values, &[Value::Whole(job.get("seq")?)]].concat();
            for statement in change.then {
                let sql = format!(
                    "WITH job AS (SELECT * FROM jobs WHERE seq = ${}) {statement}",
                    values.len()
                );
                transaction.run(AssertSqlSafe(sql), &values).await?;
            }
        }
        transaction.commit().await.map(|()| job)
    }
}

impl Change {
    /// The server then holds no lock and no transaction while a large value is on its way.
    fn as_one_statement(&self) -> AssertSqlSafe<String> {
        let mut sql = format!("WITH job AS ({})", self.guarded);
        for (number, statement) in self.then.iter().enumerate() {
            sql += &format!(", step_{number} AS ({statement})");
        }
        // A `SELECT` is run only if something reads it.
        sql += &match self.on_queue {
            Some(call) => {
                format!(", queue AS ({call}) SELECT *, (SELECT count(*) FROM queue) FROM job")
            }
            None => " SELECT * FROM job".to_owned(),
        };
        AssertSqlSafe(sql)
    }
}

impl Transaction<'_> {
    pub async fn run(
        &mut self,
        sql: impl SqlSafeStr,
        values: &[Value<'_>],
    ) -> sqlx::Result<Vec<Row>> {
        match self {
            Self::Sqlite(transaction) => on_sqlite(&mut **transaction, sql, values).await,
            Self::Postgres(session) => on_postgres(session, sql, values).await,
        }
    }

    /// Runs a statement of PGMQ's, which only PostgreSQL has.
    pub async fn run_on_queue(
        &mut self,
        sql: &'static str,
        values: &[Value<'_>],
    ) -> sqlx::Result<Vec<Row>> {
        if matches!(self, Self::Postgres(_)) {
            self.run(sql, values).await
        } else {
            Ok(Vec::new())
        }
    }

    pub async fn commit(self) -> sqlx::Result<()> {
        match self {
            Self::Sqlite(transaction) => transaction.commit().await,
            Self::Postgres(session) => session.commit().await,
        }
    }
}

impl Row {
    pub fn get<T>(&self, column: &str) -> sqlx::Result<T>
    where
        T: for<'r> sqlx::Decode<'r, sqlx::Sqlite> + for<'r> sqlx::Decode<'r, sqlx::Postgres>,
        T: sqlx::Type<sqlx::Sqlite> + sqlx::Type<sqlx::Postgres> + FromSql,
    {
        match self {
            Self::Sqlite(row) => row.try_get(column),
            Self::LookedUp(row) => row.get(column),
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
        text.replace('\u{1}', "\u{1}1")
            .replace('\0', "\u{1}0")
            .into()
    } else {
        text.into()
    }
}
