//! The worker pool: claims jobs while it has room for them, and gives each an attempt.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Semaphore;
use tokio_util::task::TaskTracker;
use tracing::Instrument;

use super::Jobs;
use super::attempt::{self, Attempt, PAUSE_AFTER_ERROR, Solve};
use crate::solver::Cores;

const LAPSE_LOOK_INTERVAL: Duration = Duration::from_secs(2);

/// Runs up to `workers` jobs at once until shutdown, then hands the unfinished ones back.
pub async fn run_workers(jobs: Arc<Jobs>, cores: Arc<Cores>, workers: usize) {
    dispatch(jobs, cores, workers, attempt::solve).await;
}

async fn dispatch(jobs: Arc<Jobs>, cores: Arc<Cores>, workers: usize, solve: Solve) {
    let idle = Arc::new(Semaphore::new(workers));
    let running = TaskTracker::new();
    while let Some(Ok(place)) = jobs
        .shutdown
        .run_until_cancelled(idle.clone().acquire_owned())
        .await
    {
        match jobs.store.claim().await {
            Ok(Some(claim)) => {
                let span = tracing::info_span!("job", id = claim.id);
                running.spawn(
                    Attempt::new(jobs.clone(), claim, cores.clone(), place, solve)
                        .run()
                        .instrument(span),
                );
            }
            Ok(None) => tokio::select! {
                () = jobs.work_arrived.notified() => {}
                () = jobs.shutdown.cancelled() => {}
                // Nothing announces that a lease has run out.
                () = tokio::time::sleep(LAPSE_LOOK_INTERVAL), if jobs.store.is_shared() => {}
            },
            Err(error) => {
                tracing::error!(%error, "cannot claim a job");
                jobs.shutdown
                    .run_until_cancelled(tokio::time::sleep(PAUSE_AFTER_ERROR))
                    .await;
            }
        }
    }
    running.close();
    running.wait().await;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jobs::{NewJob, QueueLimits, Status, Stored};
    use crate::kinds::KINDS;

    #[tokio::test]
    async fn a_panic_fails_its_job_only() {
        let folder = tempfile::TempDir::new().unwrap();
        let jobs = Jobs::open(&format!(
            "sqlite://{}",
            folder.path().join("jobs.db").display()
        ))
        .await
        .unwrap();
        let solve: Solve = |assignment, handle, on_better| {
            assert_ne!(assignment.request, "makes the solver panic");
            attempt::solve(assignment, handle, on_better)
        };
        let pool = tokio::spawn(dispatch(jobs.clone(), Cores::of_machine(), 1, solve));

        for (request, expected) in [
            ("makes the solver panic", Status::Failed),
            (KINDS[0].example, Status::Succeeded),
        ] {
            let new = NewJob {
                request: request.into(),
                ..NewJob::default()
            };
            let limits = QueueLimits {
                in_all: 10,
                per_owner: 10,
            };
            let Stored::New(job) = jobs.submit(Arc::new(new), limits).await.unwrap() else {
                panic!("not stored")
            };
            let job = jobs
                .wait_for_end(&job.id, Duration::from_secs(600))
                .await
                .unwrap()
                .unwrap();
            assert_eq!(job.status, expected);
            assert_eq!(job.error.is_some(), expected == Status::Failed);
        }
        jobs.shutdown.cancel();
        pool.await.unwrap();
    }
}
