//! The outbox of callbacks, and the removal of old jobs.

use std::time::Duration;

use super::database::Durability::Repeatable;
use super::database::Value::Whole;
use super::{Store, StoreError, now};

const REMOVED_AT_ONCE: i64 = 200;

pub struct Callback {
    pub job_id: String,
    pub owner: String,
    pub url: String,
    /// With this one.
    pub tries: i64,
    seq: i64,
}

impl Store {
    /// Takes up to `most` callbacks of ended jobs. Each is put off at once by `lease`, so that it is
    /// tried again if this process dies, and by no other meanwhile.
    pub async fn take_due_callbacks(
        &self,
        most: usize,
        lease: Duration,
    ) -> Result<Vec<Callback>, StoreError> {
        const DUE: &str = "
            SELECT seq, id, owner, tries
            FROM callbacks CROSS JOIN (SELECT seq AS job, id, owner, finished_at FROM jobs) AS ended
            WHERE job = seq AND due_at <= $1 AND finished_at IS NOT NULL ORDER BY due_at LIMIT $2";
        const TAKE: &str = "UPDATE callbacks SET tries = tries + 1, due_at = $3 WHERE seq = $1 AND tries = $2 RETURNING url";
        let mut taken = Vec::new();
        for due in self
            .database
            .read(DUE, &[Whole(now()), Whole(most as i64)])
            .await?
        {
            let (seq, tries): (i64, i64) = (due.get("seq")?, due.get("tries")?);
            let values = [
                Whole(seq),
                Whole(tries),
                Whole(now() + lease.as_millis() as i64),
            ];
            if let Some(row) = self.database.write(Repeatable, TAKE, &values).await?.pop() {
                let owner = due.callers_text("owner")?.unwrap_or_default();
                taken.push(Callback {
                    job_id: due.get("id")?,
                    owner,
                    url: row.get("url")?,
                    tries: tries + 1,
                    seq,
                });
            }
        }
        Ok(taken)
    }

    pub async fn try_again(&self, callback: &Callback, pause: Duration) -> Result<(), StoreError> {
        const PUT_OFF: &str = "UPDATE callbacks SET due_at = $3 WHERE seq = $1 AND tries = $2";
        let values = [
            Whole(callback.seq),
            Whole(callback.tries),
            Whole(now() + pause.as_millis() as i64),
        ];
        self.database.write(Repeatable, PUT_OFF, &values).await?;
        Ok(())
    }

    pub async fn forget(&self, callback: &Callback) -> Result<(), StoreError> {
        self.database
            .write(
                Repeatable,
                "DELETE FROM callbacks WHERE seq = $1",
                &[Whole(callback.seq)],
            )
            .await?;
        Ok(())
    }

    /// Removes some of the jobs that ended more than `age` ago and owe no callback. Returns their number.
    pub async fn remove_older_than(&self, age: Duration) -> Result<usize, StoreError> {
        const REMOVE: &str = "DELETE FROM jobs WHERE seq IN (
            SELECT seq FROM jobs WHERE finished_at <= $1 AND seq NOT IN (SELECT seq FROM callbacks) LIMIT $2) RETURNING seq";
        let before = now().saturating_sub(i64::try_from(age.as_millis()).unwrap_or(i64::MAX));
        Ok(self
            .database
            .write(Repeatable, REMOVE, &[Whole(before), Whole(REMOVED_AT_ONCE)])
            .await?
            .len())
    }
}
