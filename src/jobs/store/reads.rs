//! Reading jobs and their bodies.

use jiff::Timestamp;
use serde_json::value::RawValue;
use sqlx::sqlite::SqliteRow;
use sqlx::{FromRow, QueryBuilder, Row};

use super::{Store, StoreError};
use crate::jobs::job::{Job, Links, Status, Time};

/// Which jobs a list holds.
#[derive(Debug, Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub kind: Option<&'static str>,
    pub label: Option<String>,
    /// Only jobs whose `seq` is lower.
    pub before: Option<i64>,
}

impl Store {
    pub async fn job(&self, id: &str) -> Result<Option<Job>, StoreError> {
        Ok(sqlx::query_as("SELECT * FROM jobs WHERE id = ?").bind(id).fetch_optional(&self.readers).await?)
    }

    /// The newest first.
    pub async fn list(&self, filter: &Filter, limit: u32) -> Result<Vec<Job>, StoreError> {
        let mut query = QueryBuilder::new("SELECT * FROM jobs WHERE seq < ");
        query.push_bind(filter.before.unwrap_or(i64::MAX));
        if let Some(status) = filter.status {
            query.push(" AND status = ").push_bind(status.name());
        }
        if let Some(label) = &filter.label {
            query.push(" AND label = ").push_bind(label);
        }
        if let Some(kind) = filter.kind {
            // The plus keeps SQLite on the label's index, which is the more selective.
            query.push(if filter.label.is_some() { " AND +kind = " } else { " AND kind = " }).push_bind(kind);
        }
        query.push(" ORDER BY seq DESC LIMIT ").push_bind(limit);
        Ok(query.build_query_as().fetch_all(&self.readers).await?)
    }

    pub async fn request(&self, id: &str) -> Result<Option<String>, StoreError> {
        let query = sqlx::query_scalar("SELECT body FROM jobs JOIN requests USING (seq) WHERE id = ?");
        Ok(query.bind(id).fetch_optional(&self.readers).await?)
    }

    pub async fn result(&self, id: &str) -> Result<Option<String>, StoreError> {
        let query = sqlx::query_scalar("SELECT body FROM jobs JOIN results USING (seq) WHERE id = ?");
        Ok(query.bind(id).fetch_optional(&self.readers).await?)
    }

    pub async fn ping(&self) -> Result<(), StoreError> {
        sqlx::query("SELECT seq FROM jobs LIMIT 1").fetch_optional(&self.readers).await?;
        Ok(())
    }
}

impl FromRow<'_, SqliteRow> for Job {
    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        let time = |milliseconds: i64| Timestamp::from_millisecond(milliseconds).map(Time).map_err(undecodable);
        let optional_time = |column: &str| row.try_get::<Option<i64>, _>(column)?.map(time).transpose();
        let json = |column: &str| {
            let text: Option<String> = row.try_get(column)?;
            text.map(RawValue::from_string).transpose().map_err(undecodable)
        };
        let id: String = row.try_get("id")?;
        let status: &str = row.try_get("status")?;
        let status = Status::ALL.into_iter().find(|known| known.name() == status);
        Ok(Self {
            links: Links::of(&id),
            id,
            kind: row.try_get("kind")?,
            label: row.try_get("label")?,
            metadata: json("metadata")?,
            status: status.ok_or_else(|| undecodable("unknown status"))?,
            attempt: row.try_get("attempt")?,
            created_at: time(row.try_get("created_at")?)?,
            started_at: optional_time("started_at")?,
            finished_at: optional_time("finished_at")?,
            progress: row.try_get("progress")?,
            summary: json("summary")?,
            error: row.try_get("error")?,
            result: None,
            seq: row.try_get("seq")?,
            version: row.try_get("version")?,
        })
    }
}

fn undecodable(error: impl ToString) -> sqlx::Error {
    sqlx::Error::Decode(error.to_string().into())
}
