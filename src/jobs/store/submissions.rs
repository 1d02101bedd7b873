//! What callers change: submitting, cancelling and deleting.

use super::{Store, StoreError, now};
use crate::jobs::job::Job;

pub struct NewJob {
    pub kind: &'static str,
    pub label: Option<String>,
    pub metadata: Option<String>,
    pub idempotency_key: Option<String>,
    pub request: String,
}

pub enum Stored {
    New(Job),
    /// The job that already has the idempotency key.
    Earlier(Job),
    QueueFull,
}

impl Store {
    pub async fn insert(&self, new: &NewJob, max_queued: u32) -> Result<Stored, StoreError> {
        let mut transaction = self.begin_durable().await?;
        if let Some(key) = &new.idempotency_key {
            let earlier = sqlx::query_as("SELECT * FROM jobs WHERE idempotency_key = ?").bind(key);
            if let Some(job) = earlier.fetch_optional(&mut *transaction).await? {
                return Ok(Stored::Earlier(job));
            }
        }
        let insert = sqlx::query_as(
            "INSERT INTO jobs (id, kind, label, metadata, idempotency_key, created_at)
             SELECT ?, ?, ?, ?, ?, ? WHERE (SELECT count(*) FROM jobs WHERE status = 'queued') < ?
             RETURNING *",
        );
        let insert = insert.bind(uuid::Uuid::now_v7().to_string()).bind(new.kind).bind(&new.label).bind(&new.metadata);
        let insert = insert.bind(&new.idempotency_key).bind(now()).bind(max_queued);
        let Some(job): Option<Job> = insert.fetch_all(&mut *transaction).await?.pop() else {
            return Ok(Stored::QueueFull);
        };
        let request = sqlx::query("INSERT INTO requests (seq, body) VALUES (?, ?)").bind(job.seq).bind(&new.request);
        request.execute(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(Stored::New(job))
    }

    /// Ends a queued job, and asks a running job's worker to.
    pub async fn cancel(&self, id: &str) -> Result<(), StoreError> {
        let query = sqlx::query(
            "UPDATE jobs SET cancel_requested = 1, version = version + (status = 'queued'),
                 finished_at = iif(status = 'queued', ?, NULL), status = iif(status = 'queued', 'cancelled', status)
             WHERE id = ? AND status IN ('queued', 'running')",
        );
        let mut transaction = self.begin_durable().await?;
        query.bind(now()).bind(id).execute(&mut *transaction).await?;
        Ok(transaction.commit().await?)
    }

    /// Returns whether the job was there.
    pub async fn delete(&self, id: &str) -> Result<bool, StoreError> {
        let mut transaction = self.begin_durable().await?;
        let deleted = sqlx::query("DELETE FROM jobs WHERE id = ?").bind(id).execute(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(deleted.rows_affected() > 0)
    }
}
