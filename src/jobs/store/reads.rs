//! Reading jobs and their bodies.

use jiff::Timestamp;
use serde_json::value::RawValue;

use super::database::Value::Whole;
use super::database::{Row, text};
use super::{Store, StoreError, now};
use crate::jobs::job::{Job, Links, Status, Time};

/// Which jobs a list holds.
#[derive(Debug, Default)]
pub struct Filter {
    pub owner: String,
    pub status: Option<Status>,
    pub kind: Option<&'static str>,
    pub label: Option<String>,
    /// Only jobs whose `seq` is lower.
    pub before: Option<i64>,
}

/// The jobs that have not ended.
pub struct Queue {
    pub queued: i64,
    pub running: i64,
    /// In seconds.
    pub oldest_wait: f64,
}

impl Store {
    pub async fn job(&self, id: &str) -> Result<Option<Job>, StoreError> {
        const JOB: &str = "SELECT * FROM jobs WHERE id = $1";
        let row = self.database.look_up(JOB, &[id]).await?;
        Ok(row.as_ref().map(Job::of_row).transpose()?)
    }

    pub async fn is_owned_by(&self, id: &str, owner: &str) -> Result<bool, StoreError> {
        const OWNED: &str = "SELECT 1 FROM jobs WHERE id = $1 AND owner = $2";
        Ok(self.database.look_up(OWNED, &[id, owner]).await?.is_some())
    }

    /// The newest first.
    pub async fn list(&self, filter: &Filter, limit: u32) -> Result<Vec<Job>, StoreError> {
        let mut values = vec![
            Whole(limit.into()),
            Whole(filter.before.unwrap_or(i64::MAX)),
            text(&filter.owner),
        ];
        let mut sql = "SELECT * FROM jobs WHERE seq < $2 AND owner = $3".to_owned();
        // An expression keeps SQLite on the label's index, which is the more selective.
        let kind = if filter.label.is_some() {
            "kind || ''"
        } else {
            "kind"
        };
        for (column, wanted) in [
            ("status", filter.status.map(Status::name)),
            ("label", filter.label.as_deref()),
            (kind, filter.kind),
        ] {
            values.extend(wanted.map(text));
            sql.extend(wanted.map(|_| format!(" AND {column} = ${}", values.len())));
        }
        let rows = self
            .database
            .read(
                sqlx::AssertSqlSafe(sql + " ORDER BY seq DESC LIMIT $1"),
                &values,
            )
            .await?;
        Ok(rows.iter().map(Job::of_row).collect::<Result<_, _>>()?)
    }

    pub async fn request(&self, id: &str) -> Result<Option<String>, StoreError> {
        self.body(
            "SELECT body FROM jobs JOIN requests USING (seq) WHERE id = $1",
            id,
        )
        .await
    }

    pub async fn result(&self, id: &str) -> Result<Option<String>, StoreError> {
        self.body(
            "SELECT body FROM jobs JOIN results USING (seq) WHERE id = $1",
            id,
        )
        .await
    }

    /// `None` if there is no such job.
    pub async fn history(&self, id: &str) -> Result<Option<String>, StoreError> {
        const HISTORY: &str = r#"SELECT coalesce(body, '{"points":[]}') AS body
                                 FROM jobs LEFT JOIN histories USING (seq) WHERE id = $1"#;
        self.body(HISTORY, id).await
    }

    async fn body(&self, sql: &'static str, id: &str) -> Result<Option<String>, StoreError> {
        Ok(self
            .database
            .read_body(sql, &[text(id)])
            .await?
            .map(|row| row.get("body"))
            .transpose()?)
    }

    pub async fn queue(&self) -> Result<Queue, StoreError> {
        const QUEUE: &str = "SELECT count(*) AS queued, min(created_at) AS oldest,
            (SELECT count(*) FROM jobs WHERE status = 'running') AS running FROM jobs WHERE status = 'queued'";
        let row = self
            .database
            .read(QUEUE, &[])
            .await?
            .pop()
            .ok_or(sqlx::Error::RowNotFound)?;
        let oldest_wait = row
            .get::<Option<i64>>("oldest")?
            .map_or(0.0, |created| (now() - created).max(0) as f64 / 1e3);
        Ok(Queue {
            queued: row.get("queued")?,
            running: row.get("running")?,
            oldest_wait,
        })
    }

    pub async fn ping(&self) -> Result<(), StoreError> {
        self.database
            .read("SELECT seq FROM jobs LIMIT 1", &[])
            .await?;
        Ok(())
    }
}

impl Job {
    pub(super) fn of_row(row: &Row) -> sqlx::Result<Self> {
        let time = |milliseconds: i64| {
            Timestamp::from_millisecond(milliseconds)
                .map(Time)
                .map_err(undecodable)
        };
        let optional_time = |column: &str| row.get::<Option<i64>>(column)?.map(time).transpose();
        let json = |column: &str| {
            let text: Option<String> = row.get(column)?;
            text.map(RawValue::from_string)
                .transpose()
                .map_err(undecodable)
        };
        let id: String = row.get("id")?;
        let status: String = row.get("status")?;
        let status = Status::ALL.into_iter().find(|known| known.name() == status);
        Ok(Self {
            links: Links::of(&id),
            id,
            kind: row.get("kind")?,
            label: row.callers_text("label")?,
            metadata: json("metadata")?,
            status: status.ok_or_else(|| undecodable("unknown status"))?,
            attempt: row.get::<i64>("attempt")? as u32,
            created_at: time(row.get("created_at")?)?,
            started_at: optional_time("started_at")?,
            finished_at: optional_time("finished_at")?,
            progress: row.get("progress")?,
            summary: json("summary")?,
            error: row.callers_text("error")?,
            result: None,
            seq: row.get("seq")?,
            version: row.get("version")?,
        })
    }
}

fn undecodable(error: impl ToString) -> sqlx::Error {
    sqlx::Error::Decode(error.to_string().into())
}
