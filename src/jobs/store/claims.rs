//! What workers change. Every write names its claim, so a stale worker changes nothing.

use sqlx::SqliteConnection;

use super::{Store, StoreError, now};
use crate::jobs::job::Status;

/// A job that has lost this many workers probably kills them.
const MAX_ATTEMPTS: u32 = 3;

/// The right to run one job.
#[derive(Debug)]
pub struct Claim {
    pub id: String,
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

impl Store {
    /// Starts the oldest queued job, and returns its request.
    pub async fn claim(&self) -> Result<Option<(Claim, String)>, StoreError> {
        let query = sqlx::query_as(
            "UPDATE jobs SET status = 'running', attempt = attempt + 1, claim = claim + 1, version = version + 1,
                 started_at = ?
             WHERE seq = (SELECT min(seq) FROM jobs WHERE status = 'queued')
             RETURNING id, seq, claim, (SELECT body FROM requests WHERE requests.seq = jobs.seq)",
        );
        let mut transaction = self.begin_repeatable().await?;
        let claimed = query.bind(now()).fetch_all(&mut *transaction).await?.pop();
        transaction.commit().await?;
        Ok(claimed.map(|(id, seq, claim, request)| (Claim { id, seq, claim }, request)))
    }

    /// False once the job is to be cancelled, is deleted, or is another worker's.
    pub async fn is_wanted(&self, claim: &Claim) -> Result<bool, StoreError> {
        let query = sqlx::query(
            "SELECT 1 FROM jobs WHERE seq = ? AND claim = ? AND status = 'running' AND NOT cancel_requested",
        );
        Ok(query.bind(claim.seq).bind(claim.claim).fetch_optional(&self.readers).await?.is_some())
    }

    pub async fn record_progress(
        &self,
        claim: &Claim,
        progress: f64,
        best: Option<&Snapshot>,
    ) -> Result<(), StoreError> {
        let mut transaction = self.begin_repeatable().await?;
        let query = sqlx::query(
            "UPDATE jobs SET progress = ?, summary = coalesce(?, summary), version = version + 1
             WHERE seq = ? AND claim = ? AND status = 'running'",
        );
        let query = query.bind(progress).bind(best.map(|best| &best.summary)).bind(claim.seq).bind(claim.claim);
        if query.execute(&mut *transaction).await?.rows_affected() > 0 {
            keep_result(&mut transaction, claim, best).await?;
        }
        Ok(transaction.commit().await?)
    }

    pub async fn finish(&self, claim: &Claim, ending: &Ending) -> Result<(), StoreError> {
        let (status, snapshot, error) = match ending {
            Ending::Succeeded(snapshot) => (Status::Succeeded, Some(snapshot), None),
            Ending::Cancelled(snapshot) => (Status::Cancelled, Some(snapshot), None),
            Ending::Failed(error) => (Status::Failed, None, Some(error)),
        };
        let mut transaction = self.begin_repeatable().await?;
        let query = sqlx::query(
            "UPDATE jobs SET status = ?1, summary = coalesce(?2, summary), error = ?3, finished_at = ?4,
                 progress = iif(?1 = 'succeeded', 1, progress), version = version + 1
             WHERE seq = ?5 AND claim = ?6 AND status = 'running'",
        );
        let query = query.bind(status.name()).bind(snapshot.map(|last| &last.summary)).bind(error).bind(now());
        if query.bind(claim.seq).bind(claim.claim).execute(&mut *transaction).await?.rows_affected() > 0 {
            keep_result(&mut transaction, claim, snapshot).await?;
        }
        Ok(transaction.commit().await?)
    }

    /// Queues the job again without counting the attempt.
    pub async fn hand_back(&self, claim: &Claim) -> Result<(), StoreError> {
        let query = sqlx::query(
            "UPDATE jobs SET status = 'queued', attempt = attempt - 1, started_at = NULL, progress = 0,
                 version = version + 1
             WHERE seq = ? AND claim = ? AND status = 'running' AND NOT cancel_requested",
        );
        query.bind(claim.seq).bind(claim.claim).execute(&self.writer).await?;
        Ok(())
    }

    /// Settles the jobs that a dead process left running, and returns their number.
    pub async fn recover(&self) -> Result<u64, StoreError> {
        let query = sqlx::query(
            "UPDATE jobs SET version = version + 1,
                 status = CASE WHEN cancel_requested THEN 'cancelled' WHEN attempt >= ?1 THEN 'failed' ELSE 'queued' END,
                 error = iif(attempt >= ?1 AND NOT cancel_requested, ?2, NULL),
                 finished_at = iif(attempt >= ?1 OR cancel_requested, ?3, NULL),
                 started_at = iif(attempt >= ?1 OR cancel_requested, started_at, NULL),
                 progress = iif(attempt >= ?1 OR cancel_requested, progress, 0)
             WHERE status = 'running'",
        );
        let error = format!("the job lost its worker {MAX_ATTEMPTS} times");
        Ok(query.bind(MAX_ATTEMPTS).bind(error).bind(now()).execute(&self.writer).await?.rows_affected())
    }
}

async fn keep_result(
    connection: &mut SqliteConnection,
    claim: &Claim,
    snapshot: Option<&Snapshot>,
) -> sqlx::Result<()> {
    if let Some(snapshot) = snapshot {
        let query = sqlx::query("INSERT OR REPLACE INTO results (seq, body) VALUES (?, ?)");
        query.bind(claim.seq).bind(&snapshot.result).execute(connection).await?;
    }
    Ok(())
}
