//! What callers change: submitting, cancelling and deleting.

use super::database::Durability::Durable;
use super::database::Value::{Text, Whole};
use super::database::text;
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
        const INSERT: &str = "
            INSERT INTO jobs (id, owner, kind, label, metadata, idempotency_key, created_at)
            SELECT $1, $2, $3, $4, $5, $6, $7
            WHERE (SELECT count(*) FROM jobs WHERE status = 'queued') < $8
                AND ($9 >= $8 OR (SELECT count(*) FROM jobs WHERE status = 'queued' AND owner = $2) < $9)
            ON CONFLICT DO NOTHING RETURNING *";
        let (id, key) = (uuid::Uuid::now_v7().to_string(), Text(new.idempotency_key.as_deref()));
        let about =
            [text(&id), text(&new.owner), text(new.kind), Text(new.label.as_deref()), Text(new.metadata.as_deref())];
        let values =
            [&about[..], &[key, Whole(now()), Whole(limits.in_all.into()), Whole(limits.per_owner.into())]].concat();
        let mut transaction = self.database.begin(Durable).await?;
        let Some(row) = transaction.run(INSERT, &values).await?.pop() else {
            let earlier = transaction
                .run("SELECT * FROM jobs WHERE owner = $1 AND idempotency_key = $2", &[text(&new.owner), key])
                .await?;
            return Ok(earlier.first().map(Job::of_row).transpose()?.map_or(Stored::QueueFull, Stored::Earlier));
        };
        let job = Job::of_row(&row)?;
        let seq = Whole(job.seq);
        transaction.run("INSERT INTO requests (seq, body) VALUES ($1, $2)", &[seq, text(&new.request)]).await?;
        if let Some(url) = &new.callback_url {
            transaction.run("INSERT INTO callbacks (seq, url) VALUES ($1, $2)", &[seq, text(url)]).await?;
        }
        transaction.run_on_queue("SELECT pgmq.send('tilewright', jsonb_build_object('seq', $1))", &[seq]).await?;
        transaction.commit().await?;
        Ok(Stored::New(job))
    }

    /// Ends a queued job, and asks a running job's worker to.
    pub async fn cancel(&self, id: &str) -> Result<(), StoreError> {
        const CANCEL: &str = "
            UPDATE jobs SET cancel_requested = 1,
                version = CASE WHEN status = 'queued' THEN version + 1 ELSE version END,
                finished_at = CASE WHEN status = 'queued' THEN $2 END,
                status = CASE WHEN status = 'queued' THEN 'cancelled' ELSE status END
            WHERE id = $1 AND status IN ('queued', 'running')";
        self.database.write(Durable, CANCEL, &[text(id), Whole(now())]).await?;
        Ok(())
    }

    /// Returns whether the job was there.
    pub async fn delete(&self, id: &str) -> Result<bool, StoreError> {
        Ok(!self.database.write(Durable, "DELETE FROM jobs WHERE id = $1 RETURNING seq", &[text(id)]).await?.is_empty())
    }
}
