//! What workers change. Every write names its claim, so a stale worker changes nothing, and is told so.
//!
//! On SQLite the oldest queued job is next. On PostgreSQL it is PGMQ's next message, which stays
//! hidden for a lease that its worker renews.

use std::sync::Arc;
use std::time::Duration;

use super::database::Durability::Repeatable;
use super::database::Value::{Real, Text, Whole};
use super::database::{Change, Database, Transaction, Value, text};
use super::{Store, StoreError, now};
use crate::jobs::job::Status;

/// A job that has lost this many workers probably kills them.
const MAX_ATTEMPTS: i64 = 3;
pub const LEASE: Duration = Duration::from_secs(12);
/// A lapsed lease that this process may not judge yet is left to the others for this many seconds.
const PUT_OFF_S: i64 = 2;

/// Stores `$4` and `$5`, if there are any, as the result and the history of the changed job.
const KEEP_BEST: &[&str] = &[
    "INSERT INTO results (seq, body) SELECT seq, $4 FROM job WHERE $4 IS NOT NULL
     ON CONFLICT (seq) DO UPDATE SET body = excluded.body",
    "INSERT INTO histories (seq, body) SELECT seq, $5 FROM job WHERE $5 IS NOT NULL
     ON CONFLICT (seq) DO UPDATE SET body = excluded.body",
];

/// The right to run one job.
#[derive(Debug)]
pub struct Claim {
    pub id: String,
    pub kind: String,
    seq: i64,
    claim: i64,
}

/// What a claimed job is to be solved from.
pub struct Assignment {
    pub request: String,
    /// In place of the request's own.
    pub time_limit_s: Option<f64>,
    /// The start, or the best of the earlier attempts.
    pub result: Option<String>,
    pub history: Option<String>,
}

/// A verified result, its summary, and the job's history up to it, as JSON.
pub struct Snapshot {
    pub result: String,
    pub summary: String,
    pub history: String,
}

impl Snapshot {
    /// The summary, the result and the history, or three nulls.
    pub(super) fn values(snapshot: Option<&Self>) -> [Value<'_>; 3] {
        let Some(Self {
            result,
            summary,
            history,
        }) = snapshot
        else {
            return [Text(None); 3];
        };
        [text(summary), text(result), text(history)]
    }
}

/// How an attempt has ended its job.
pub struct Ending {
    pub status: Status,
    /// `None` leaves the stored result, if there is one.
    pub best: Option<Arc<Snapshot>>,
    pub error: Option<String>,
}

impl Claim {
    /// As `$1` and `$2`, before `more`.
    fn and<'a>(&self, more: &[Value<'a>]) -> Vec<Value<'a>> {
        [&[Whole(self.seq), Whole(self.claim)], more].concat()
    }
}

/// A job that is next in line.
struct Next {
    seq: i64,
    /// On PostgreSQL, its message in the queue.
    message: i64,
}

impl Store {
    /// Starts the next job.
    pub async fn claim(&self) -> Result<Option<Claim>, StoreError> {
        const START: &str = "
            UPDATE jobs SET status = 'running', attempt = attempt + 1, claim = claim + 1, version = version + 1, started_at = $2
            WHERE seq = $1 AND status = 'queued' RETURNING id, kind, claim";
        const NOTE_MESSAGE: &str = "UPDATE jobs SET message = $2 WHERE seq = $1";
        const PUT_OFF: &str = "SELECT 1 FROM jobs, pgmq.set_vt('tilewright', $2, $3::integer) WHERE seq = $1 AND status = 'running'";
        const FORGET: &str = "SELECT pgmq.delete('tilewright', $1)";
        loop {
            let mut transaction = self.database.begin(Repeatable).await?;
            let Some(Next { seq, message }) = self.next_in_line(&mut transaction).await? else {
                transaction.commit().await?;
                return Ok(None);
            };
            if self.may_take_over() {
                settle_lost(&mut transaction, seq..=seq).await?;
            }
            if let Some(row) = transaction
                .run(START, &[Whole(seq), Whole(now())])
                .await?
                .pop()
            {
                transaction
                    .run_on_queue(NOTE_MESSAGE, &[Whole(seq), Whole(message)])
                    .await?;
                transaction.commit().await?;
                return Ok(Some(Claim {
                    id: row.get("id")?,
                    kind: row.get("kind")?,
                    seq,
                    claim: row.get("claim")?,
                }));
            }

            // The job is still its worker's, or it has ended or is gone.
            if transaction
                .run_on_queue(PUT_OFF, &[Whole(seq), Whole(message), Whole(PUT_OFF_S)])
                .await?
                .is_empty()
            {
                transaction.run_on_queue(FORGET, &[Whole(message)]).await?;
            }
            transaction.commit().await?;
        }
    }

    async fn next_in_line(&self, transaction: &mut Transaction<'_>) -> sqlx::Result<Option<Next>> {
        const OLDEST: &str =
            "SELECT seq, 0 AS msg_id FROM jobs WHERE status = 'queued' ORDER BY seq LIMIT 1";
        const READ: &str = "SELECT (message ->> 'seq')::bigint AS seq, msg_id FROM pgmq.read('tilewright', $1::integer, 1)";
        let mut rows = match self.is_shared() {
            true => {
                transaction
                    .run(READ, &[Whole(LEASE.as_secs() as i64)])
                    .await?
            }
            false => transaction.run(OLDEST, &[]).await?,
        };
        let Some(row) = rows.pop() else {
            return Ok(None);
        };
        Ok(Some(Next {
            seq: row.get("seq")?,
            message: row.get("msg_id")?,
        }))
    }

    /// A lease that has run out shows a lost worker only if the database was there to renew it.
    /// After an outage, each worker has one more lease's time in which to store its result.
    fn may_take_over(&self) -> bool {
        matches!(&self.database, Database::Postgres(postgres) if postgres.time_in_touch() >= LEASE)
    }

    /// Apart from the claim, since it can take longer than a lease.
    pub async fn assignment(&self, claim: &Claim) -> Result<Assignment, StoreError> {
        const READ: &str = "SELECT requests.body AS request, time_limit_s, results.body AS result, histories.body AS history
                            FROM requests LEFT JOIN results USING (seq) LEFT JOIN histories USING (seq) WHERE seq = $1";
        let row = self
            .database
            .read_body(READ, &[Whole(claim.seq)])
            .await?
            .ok_or(StoreError::ClaimLost)?;
        Ok(Assignment {
            request: row.get("request")?,
            time_limit_s: row.get("time_limit_s")?,
            result: row.get("result")?,
            history: row.get("history")?,
        })
    }

    pub async fn renew(&self, claim: &Claim) -> Result<(), StoreError> {
        const RENEW: &str =
            "SELECT 1 FROM jobs, pgmq.set_vt('tilewright', jobs.message, $3::integer)
                             WHERE seq = $1 AND claim = $2 AND status = 'running'";
        if !self.is_shared() {
            return Ok(());
        }
        let renewed = self
            .database
            .write(
                Repeatable,
                RENEW,
                &claim.and(&[Whole(LEASE.as_secs() as i64)]),
            )
            .await?;
        if renewed.is_empty() {
            Err(StoreError::ClaimLost)
        } else {
            Ok(())
        }
    }

    /// False once the job is to be cancelled, is deleted, or is another worker's.
    pub async fn is_wanted(&self, claim: &Claim) -> Result<bool, StoreError> {
        const WANTED: &str = "SELECT 1 FROM jobs WHERE seq = $1 AND claim = $2 AND status = 'running' AND cancel_requested = 0";
        Ok(!self
            .database
            .read(WANTED, &claim.and(&[]))
            .await?
            .is_empty())
    }

    pub async fn record_progress(
        &self,
        claim: &Claim,
        progress: f64,
        best: Option<&Snapshot>,
    ) -> Result<(), StoreError> {
        // A write that was given up may still arrive after a later one, and must not undo that.
        const RECORD: Change = Change {
            guarded: "UPDATE jobs SET summary = coalesce($3, summary), progress = $6, version = version + 1
                      WHERE seq = $1 AND claim = $2 AND status = 'running' AND progress <= $6 RETURNING *",
            then: KEEP_BEST,
            on_queue: None,
        };
        self.change_as(claim, &RECORD, best, &[Real(Some(progress))])
            .await
    }

    /// May be tried again after an error, even if that came after the change was made.
    pub async fn finish(&self, claim: &Claim, ending: &Ending) -> Result<(), StoreError> {
        const FINISH: Change = Change {
            guarded: "UPDATE jobs SET summary = coalesce($3, summary), status = $6, error = $7, finished_at = $8,
                          progress = CASE WHEN $6 = 'succeeded' THEN 1.0 ELSE progress END, version = version + 1
                      WHERE seq = $1 AND claim = $2 AND status = 'running' RETURNING *",
            then: KEEP_BEST,
            on_queue: Some("SELECT pgmq.delete('tilewright', message) FROM job"),
        };
        const IS_FINISHED: &str =
            "SELECT 1 FROM jobs WHERE seq = $1 AND claim = $2 AND status = $3";
        let status = text(ending.status.name());
        let values = [status, Text(ending.error.as_deref()), Whole(now())];
        match self
            .change_as(claim, &FINISH, ending.best.as_deref(), &values)
            .await
        {
            Err(StoreError::ClaimLost)
                if !self
                    .database
                    .read(IS_FINISHED, &claim.and(&[status]))
                    .await?
                    .is_empty() =>
            {
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// Queues the job again without counting the attempt. A job that is to be cancelled counts as lost.
    pub async fn hand_back(
        &self,
        claim: &Claim,
        best: Option<&Snapshot>,
    ) -> Result<(), StoreError> {
        const HAND_BACK: Change = Change {
            guarded: "UPDATE jobs SET summary = coalesce($3, summary), status = 'queued', attempt = attempt - 1,
                          started_at = NULL, progress = 0, version = version + 1
                      WHERE seq = $1 AND claim = $2 AND status = 'running' AND cancel_requested = 0 RETURNING *",
            then: KEEP_BEST,
            on_queue: Some("SELECT 1 FROM job, pgmq.set_vt('tilewright', job.message, 0)"),
        };
        self.change_as(claim, &HAND_BACK, best, &[]).await
    }

    /// `$3` to `$5` are the summary, the result and the history of `best`, and `more` follow.
    async fn change_as(
        &self,
        claim: &Claim,
        change: &Change,
        best: Option<&Snapshot>,
        more: &[Value<'_>],
    ) -> Result<(), StoreError> {
        let values = claim.and(&[&Snapshot::values(best), more].concat());
        self.database
            .change(Repeatable, change, &values)
            .await?
            .map(drop)
            .ok_or(StoreError::ClaimLost)
    }

    /// Settles the jobs that a dead process left running, and returns their number. On PostgreSQL,
    /// other processes may be running them, and leases see to this.
    pub async fn recover(&self) -> Result<usize, StoreError> {
        if self.is_shared() {
            return Ok(0);
        }
        let mut transaction = self.database.begin(Repeatable).await?;
        let count = settle_lost(&mut transaction, 0..=i64::MAX).await?;
        transaction.commit().await?;
        Ok(count)
    }
}

/// Those of the jobs that are running have lost their workers, whose claims end here.
async fn settle_lost(
    transaction: &mut Transaction<'_>,
    seqs: std::ops::RangeInclusive<i64>,
) -> sqlx::Result<usize> {
    const SETTLE: &str = "
        UPDATE jobs SET version = version + 1, claim = claim + 1,
            status = CASE WHEN cancel_requested = 1 THEN 'cancelled' WHEN attempt >= $1 THEN 'failed' ELSE 'queued' END,
            error = CASE WHEN attempt >= $1 AND cancel_requested = 0 THEN $2 END,
            finished_at = CASE WHEN attempt >= $1 OR cancel_requested = 1 THEN $3 END,
            started_at = CASE WHEN attempt >= $1 OR cancel_requested = 1 THEN started_at END,
            progress = CASE WHEN attempt >= $1 OR cancel_requested = 1 THEN progress ELSE 0.0 END
        WHERE status = 'running' AND seq BETWEEN $4 AND $5 RETURNING seq";
    let error = format!("the job lost its worker {MAX_ATTEMPTS} times");
    let values = [
        Whole(MAX_ATTEMPTS),
        text(&error),
        Whole(now()),
        Whole(*seqs.start()),
        Whole(*seqs.end()),
    ];
    Ok(transaction.run(SETTLE, &values).await?.len())
}
