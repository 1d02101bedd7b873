//! What callers change: submitting, cancelling and deleting.

use super::claims::Snapshot;
use super::database::Durability::Durable;
use super::database::Value::{Real, Text, Whole};
use super::database::{Change, text};
use super::{Store, StoreError, now};
use crate::jobs::job::Job;

#[derive(Default)]
pub struct NewJob {
    /// Empty if the service has no keys.
    pub owner: String,
    pub kind: &'static str,
    pub label: Option<String>,
    pub metadata: Option<String>,
    pub idempotency_key: Option<String>,
    pub callback_url: Option<String>,
    pub request: String,
    /// The limit that applies, which the request need not state.
    pub time_limit_s: Option<f64>,
    /// The layout that it starts from, which is its result until there is a better one.
    pub start: Option<Snapshot>,
}

/// How many jobs may wait.
#[derive(Clone, Copy)]
pub struct QueueLimits {
    pub in_all: u32,
    pub per_owner: u32,
}

pub enum Stored {
    New(Job),
    /// The job that already has the idempotency key.
    Earlier(Job),
    QueueFull,
}

impl Store {
    pub async fn insert(&self, new: &NewJob, limits: QueueLimits) -> Result<Stored, StoreError> {
        const INSERT: Change = Change {
            guarded: "
                INSERT INTO jobs (id, owner, kind, label, metadata, idempotency_key, created_at, summary)
                SELECT $1, $2, $3, $4, $5, $6, $7, $13
                WHERE (SELECT count(*) FROM jobs WHERE status = 'queued') < $8
                    AND ($9 >= $8 OR (SELECT count(*) FROM jobs WHERE status = 'queued' AND owner = $2) < $9)
                ON CONFLICT DO NOTHING RETURNING *",
            then: &[
                "INSERT INTO requests (seq, body, time_limit_s) SELECT seq, $10, $11 FROM job",
                "INSERT INTO callbacks (seq, url) SELECT seq, $12 FROM job WHERE $12 IS NOT NULL",
                "INSERT INTO results (seq, body) SELECT seq, $14 FROM job WHERE $14 IS NOT NULL",
                "INSERT INTO histories (seq, body) SELECT seq, $15 FROM job WHERE $15 IS NOT NULL",
            ],
            on_queue: Some("SELECT pgmq.send('tilewright', jsonb_build_object('seq', seq)) FROM job"),
        };
        let id = uuid::Uuid::now_v7().to_string();
        let [summary, result, history] = Snapshot::values(new.start.as_ref());
        let values = [
            text(&id),
            text(&new.owner),
            text(new.kind),
            Text(new.label.as_deref()),
            Text(new.metadata.as_deref()),
            Text(new.idempotency_key.as_deref()),
            Whole(now()),
            Whole(limits.in_all.into()),
            Whole(limits.per_owner.into()),
            text(&new.request),
            Real(new.time_limit_s),
            Text(new.callback_url.as_deref()),
            summary,
            result,
            history,
        ];
        if let Some(row) = self.database.change(Durable, &INSERT, &values).await? {
            return Ok(Stored::New(Job::of_row(&row)?));
        }
        let earlier = self.earlier_with_key(new).await?;
        Ok(earlier.map_or(Stored::QueueFull, Stored::Earlier))
    }

    /// The owner's job that already has the idempotency key of `new`.
    pub async fn earlier_with_key(&self, new: &NewJob) -> Result<Option<Job>, StoreError> {
        const EARLIER: &str = "SELECT * FROM jobs WHERE owner = $1 AND idempotency_key = $2";
        let Some(key) = &new.idempotency_key else {
            return Ok(None);
        };
        let rows = self
            .database
            .read(EARLIER, &[text(&new.owner), text(key)])
            .await?;
        Ok(rows.first().map(Job::of_row).transpose()?)
    }

    /// Ends a queued job, and asks a running job's worker to.
    pub async fn cancel(&self, id: &str) -> Result<(), StoreError> {
        const CANCEL: &str = "
            UPDATE jobs SET cancel_requested = 1,
                version = CASE WHEN status = 'queued' THEN version + 1 ELSE version END,
                finished_at = CASE WHEN status = 'queued' THEN $2 END,
                status = CASE WHEN status = 'queued' THEN 'cancelled' ELSE status END
            WHERE id = $1 AND status IN ('queued', 'running')";
        self.database
            .write(Durable, CANCEL, &[text(id), Whole(now())])
            .await?;
        Ok(())
    }

    /// Returns whether the job was there.
    pub async fn delete(&self, id: &str) -> Result<bool, StoreError> {
        Ok(!self
            .database
            .write(
                Durable,
                "DELETE FROM jobs WHERE id = $1 RETURNING seq",
                &[text(id)],
            )
            .await?
            .is_empty())
    }
}
