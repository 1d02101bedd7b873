//! What workers change. Every write names its claim, so a stale worker changes nothing.
//!
//! On SQLite the oldest queued job is next. On PostgreSQL it is PGMQ's next message, which stays
//! hidden for a lease that its worker renews.

use std::time::Duration;

use super::database::Durability::Repeatable;
use super::database::Value::{Real, Text, Whole};
use super::database::{Transaction, Value, text};
use super::{Store, StoreError, now};
use crate::jobs::job::Status;

/// A job that has lost this many workers probably kills them.
const MAX_ATTEMPTS: i64 = 3;
pub const LEASE: Duration = Duration::from_secs(12);

/// The right to run one job.
#[derive(Debug)]
pub struct Claim {
    pub id: String,
    pub kind: String,
    seq: i64,
    claim: i64,
}

/// A verified result and its summary, as JSON.
pub struct Snapshot {
    pub result: String,
    pub summary: String,
}

pub enum Ending {
    Succeeded(Snapshot),
    Cancelled(Snapshot),
    Failed(String),
}

impl Ending {
    pub fn status(&self) -> Status {
        match self {
            Self::Succeeded(_) => Status::Succeeded,
            Self::Cancelled(_) => Status::Cancelled,
            Self::Failed(_) => Status::Failed,
        }
    }
}

impl Claim {
    /// As `$1` and `$2`, before `more`.
    fn and<'a>(&self, more: &[Value<'a>]) -> Vec<Value<'a>> {
        [&[Whole(self.seq), Whole(self.claim)], more].concat()
    }
}

impl Store {
    /// Starts the next job, and returns its request.
    pub async fn claim(&self) -> Result<Option<(Claim, String)>, StoreError> {
        const START: &str = "
            UPDATE jobs SET status = 'running', attempt = attempt + 1, claim = claim + 1, version = version + 1, started_at = $2
            WHERE seq = $1 AND status = 'queued'
            RETURNING id, kind, claim, (SELECT body FROM requests WHERE requests.seq = jobs.seq) AS body";
        loop {
            let mut transaction = self.database.begin(Repeatable).await?;
            let Some((seq, message)) = self.next_in_line(&mut transaction).await? else {
                transaction.commit().await?;
                return Ok(None);
            };
            let Some(row) = transaction.run(START, &[Whole(seq), Whole(now())]).await?.pop() else {
                // Its job has ended or is gone.
                transaction.run_on_queue("SELECT pgmq.delete('tilewright', $1)", &[Whole(message)]).await?;
                transaction.commit().await?;
                continue;
            };
            transaction
                .run_on_queue("UPDATE jobs SET message = $2 WHERE seq = $1", &[Whole(seq), Whole(message)])
                .await?;
            transaction.commit().await?;
            return Ok(Some((
                Claim { id: row.get("id")?, kind: row.get("kind")?, seq, claim: row.get("claim")? },
                row.get("body")?,
            )));
        }
    }

    /// A job and its message.
    async fn next_in_line(&self, transaction: &mut Transaction) -> sqlx::Result<Option<(i64, i64)>> {
        const OLDEST: &str = "SELECT seq, 0 AS msg_id FROM jobs WHERE status = 'queued' ORDER BY seq LIMIT 1";
        const READ: &str =
            "SELECT (message ->> 'seq')::bigint AS seq, msg_id FROM pgmq.read('tilewright', $1::integer, 1)";
        let mut rows = match self.is_shared() {
            true => transaction.run(READ, &[Whole(LEASE.as_secs() as i64)]).await?,
            false => transaction.run(OLDEST, &[]).await?,
        };
        let Some(row) = rows.pop() else {
            return Ok(None);
        };
        let seq = row.get("seq")?;
        if self.is_shared() {
            settle_lost(transaction, seq..=seq).await?;
        }
        Ok(Some((seq, row.get("msg_id")?)))
    }

    pub async fn renew(&self, claim: &Claim) -> Result<(), StoreError> {
        const RENEW: &str = "SELECT 1 FROM jobs, pgmq.set_vt('tilewright', jobs.message, $3::integer)
                             WHERE seq = $1 AND claim = $2 AND status = 'running'";
        if self.is_shared() {
            self.database.write(Repeatable, RENEW, &claim.and(&[Whole(LEASE.as_secs() as i64)])).await?;
        }
        Ok(())
    }

    /// False once the job is to be cancelled, is deleted, or is another worker's.
    pub async fn is_wanted(&self, claim: &Claim) -> Result<bool, StoreError> {
        const WANTED: &str =
            "SELECT 1 FROM jobs WHERE seq = $1 AND claim = $2 AND status = 'running' AND cancel_requested = 0";
        Ok(!self.database.read(WANTED, &claim.and(&[])).await?.is_empty())
    }

    pub async fn record_progress(
        &self,
        claim: &Claim,
        progress: f64,
        best: Option<&Snapshot>,
    ) -> Result<(), StoreError> {
        const RECORD: &str = "UPDATE jobs SET progress = $3, summary = coalesce($4, summary), version = version + 1
                              WHERE seq = $1 AND claim = $2 AND status = 'running' RETURNING seq";
        let mut transaction = self.database.begin(Repeatable).await?;
        let values = claim.and(&[Real(progress), Text(best.map(|best| best.summary.as_str()))]);
        if !transaction.run(RECORD, &values).await?.is_empty() {
            keep_result(&mut transaction, claim, best).await?;
        }
        Ok(transaction.commit().await?)
    }

    pub async fn finish(&self, claim: &Claim, ending: &Ending) -> Result<(), StoreError> {
        const FINISH: &str = "
            UPDATE jobs SET status = $3, summary = coalesce($4, summary), error = $5, finished_at = $6,
                progress = CASE WHEN $3 = 'succeeded' THEN 1.0 ELSE progress END, version = version + 1
            WHERE seq = $1 AND claim = $2 AND status = 'running' RETURNING seq";
        let (snapshot, error) = match ending {
            Ending::Succeeded(snapshot) | Ending::Cancelled(snapshot) => (Some(snapshot), None),
            Ending::Failed(error) => (None, Some(error.as_str())),
        };
        let mut transaction = self.database.begin(Repeatable).await?;
        let summary = Text(snapshot.map(|last| last.summary.as_str()));
        if !transaction
            .run(FINISH, &claim.and(&[text(ending.status().name()), summary, Text(error), Whole(now())]))
            .await?
            .is_empty()
        {
            keep_result(&mut transaction, claim, snapshot).await?;
            transaction
                .run_on_queue("SELECT pgmq.delete('tilewright', message) FROM jobs WHERE seq = $1", &[Whole(claim.seq)])
                .await?;
        }
        Ok(transaction.commit().await?)
    }

    /// Queues the job again without counting the attempt.
    pub async fn hand_back(&self, claim: &Claim) -> Result<(), StoreError> {
        const HAND_BACK: &str = "
            UPDATE jobs SET status = 'queued', attempt = attempt - 1, started_at = NULL, progress = 0, version = version + 1
            WHERE seq = $1 AND claim = $2 AND status = 'running' AND cancel_requested = 0 RETURNING seq";
        const SHOW: &str = "SELECT 1 FROM jobs, pgmq.set_vt('tilewright', jobs.message, 0) WHERE seq = $1";
        let mut transaction = self.database.begin(Repeatable).await?;
        if !transaction.run(HAND_BACK, &claim.and(&[])).await?.is_empty() {
            transaction.run_on_queue(SHOW, &[Whole(claim.seq)]).await?;
        }
        Ok(transaction.commit().await?)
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

/// Those of the jobs that are running have lost their workers.
async fn settle_lost(transaction: &mut Transaction, seqs: std::ops::RangeInclusive<i64>) -> sqlx::Result<usize> {
    const SETTLE: &str = "
        UPDATE jobs SET version = version + 1,
            status = CASE WHEN cancel_requested = 1 THEN 'cancelled' WHEN attempt >= $1 THEN 'failed' ELSE 'queued' END,
            error = CASE WHEN attempt >= $1 AND cancel_requested = 0 THEN $2 END,
            finished_at = CASE WHEN attempt >= $1 OR cancel_requested = 1 THEN $3 END,
            started_at = CASE WHEN attempt >= $1 OR cancel_requested = 1 THEN started_at END,
            progress = CASE WHEN attempt >= $1 OR cancel_requested = 1 THEN progress ELSE 0.0 END
        WHERE status = 'running' AND seq BETWEEN $4 AND $5 RETURNING seq";
    let error = format!("the job lost its worker {MAX_ATTEMPTS} times");
    let values = [Whole(MAX_ATTEMPTS), text(&error), Whole(now()), Whole(*seqs.start()), Whole(*seqs.end())];
    Ok(transaction.run(SETTLE, &values).await?.len())
}

async fn keep_result(transaction: &mut Transaction, claim: &Claim, snapshot: Option<&Snapshot>) -> sqlx::Result<()> {
    const KEEP: &str =
        "INSERT INTO results (seq, body) VALUES ($1, $2) ON CONFLICT (seq) DO UPDATE SET body = excluded.body";
    if let Some(snapshot) = snapshot {
        transaction.run(KEEP, &[Whole(claim.seq), text(&snapshot.result)]).await?;
    }
    Ok(())
}
