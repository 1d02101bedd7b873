//! The worker pool: claims jobs, solves each on a thread of its own, and stores what comes of it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::{Semaphore, oneshot};
use tokio::time::{Instant, MissedTickBehavior};
use tokio_util::task::TaskTracker;
use tracing::Instrument;

use super::store::{Claim, Ending, LEASE, Snapshot};
use super::{Jobs, StoreError};
use crate::solvers::{Cores, Handle, Report, Request, StopReason};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
/// Progress is stored in whole steps of this many, so a long job seldom writes.
const PROGRESS_STEPS: f64 = 100.0;
const RENEWALS_A_LEASE: u32 = 4;
const LAPSE_LOOK_INTERVAL: Duration = Duration::from_secs(2);
const PAUSE_AFTER_ERROR: Duration = Duration::from_secs(1);
/// At shutdown, a solver that takes longer than this to stop is left behind.
const STOP_WAIT: Duration = Duration::from_secs(3);

type Solve = fn(&str, &Handle, &(dyn Fn(Report) + Sync)) -> anyhow::Result<Report>;

/// Runs up to `workers` jobs at once until shutdown, then hands the unfinished ones back.
pub async fn run_workers(jobs: Arc<Jobs>, cores: Arc<Cores>, workers: usize) {
    let solve: Solve = |request, handle, on_better| Ok(Request::parse_accepted(request)?.solve(handle, on_better)?);
    dispatch(jobs, cores, workers, solve).await;
}

async fn dispatch(jobs: Arc<Jobs>, cores: Arc<Cores>, workers: usize, solve: Solve) {
    let idle = Arc::new(Semaphore::new(workers));
    let running = TaskTracker::new();
    while let Some(Ok(worker)) = jobs.shutdown.run_until_cancelled(idle.clone().acquire_owned()).await {
        match jobs.store.claim().await {
            Ok(Some((claim, request))) => {
                let span = tracing::info_span!("job", id = claim.id);
                let run = Run { jobs: jobs.clone(), claim, handle: Arc::new(Handle::new(cores.clone())) };
                let work = async move {
                    run.work(request, solve).await;
                    drop(worker);
                };
                running.spawn(work.instrument(span));
            }
            Ok(None) => tokio::select! {
                () = jobs.work_arrived.notified() => {}
                () = jobs.shutdown.cancelled() => {}
                // Nothing announces that a lease has run out.
                () = tokio::time::sleep(LAPSE_LOOK_INTERVAL), if jobs.store.is_shared() => {}
            },
            Err(error) => {
                tracing::error!(%error, "cannot claim a job");
                tokio::time::sleep(PAUSE_AFTER_ERROR).await;
            }
        }
    }
    running.close();
    running.wait().await;
}

/// One attempt at one job.
struct Run {
    jobs: Arc<Jobs>,
    claim: Claim,
    handle: Arc<Handle>,
}

/// The newest best-so-far result that is not stored yet.
type Unstored = Arc<Mutex<Option<Snapshot>>>;

impl Run {
    async fn work(self, request: String, solve: Solve) {
        self.jobs.changes.announce(&self.claim.id);
        let (unstored, started) = (Unstored::default(), Instant::now());
        let mut solved = self.start_solver(request, solve, unstored.clone());
        let ending = match self.follow(&mut solved, &unstored).await {
            Some(ending) => Some(ending),
            None => self.interrupt(solved).await,
        };
        if let Some(ending) = ending {
            let (kind, outcome) = (self.claim.kind.clone(), ending.status().name());
            metrics::histogram!("tilewright_solve_seconds", "kind" => kind, "outcome" => outcome)
                .record(started.elapsed());
            self.store(ending).await;
        }
        self.jobs.changes.announce(&self.claim.id);
    }

    fn start_solver(&self, request: String, solve: Solve, unstored: Unstored) -> oneshot::Receiver<Ending> {
        let (sender, receiver) = oneshot::channel();
        let (handle, span) = (self.handle.clone(), tracing::Span::current());
        let solver = move || {
            let _in_span = span.entered();
            yield_to_http();
            let on_better = |report| {
                let snapshot = snapshot(&report);
                *unstored.lock().expect("no holder panics") = Some(snapshot);
            };
            let ending = match catch_unwind(AssertUnwindSafe(|| solve(&request, &handle, &on_better))) {
                Ok(Ok(report)) if report.result.stop_reason == Some(StopReason::Cancelled) => {
                    Ending::Cancelled(snapshot(&report))
                }
                Ok(Ok(report)) => Ending::Succeeded(snapshot(&report)),
                Ok(Err(error)) => Ending::Failed(error.to_string()),
                Err(_) => Ending::Failed("the solver crashed; the service's log has the details".to_owned()),
            };
            let _ = sender.send(ending);
        };
        if let Err(error) = std::thread::Builder::new().name("solver".to_owned()).spawn(solver) {
            tracing::error!(%error, "cannot start a thread");
        }
        receiver
    }

    /// Stores progress and passes on cancellation until the solver ends; `None` at shutdown.
    async fn follow(&self, solved: &mut oneshot::Receiver<Ending>, unstored: &Unstored) -> Option<Ending> {
        let mut watch = self.jobs.watch(&self.claim.id);
        let mut ticks = tokio::time::interval_at(Instant::now() + PROGRESS_INTERVAL, PROGRESS_INTERVAL);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (mut stored_progress, mut renewed) = (0.0, Instant::now());
        loop {
            tokio::select! {
                biased;
                ending = &mut *solved => {
                    return Some(ending.unwrap_or_else(|_| Ending::Failed("the solver could not start".to_owned())));
                }
                () = self.jobs.shutdown.cancelled() => return None,
                () = watch.changed() => {}
                _ = ticks.tick() => self.record_progress(&mut stored_progress, unstored).await,
            }
            if renewed.elapsed() >= LEASE / RENEWALS_A_LEASE && self.jobs.store.renew(&self.claim).await.is_ok() {
                renewed = Instant::now();
            }
            if matches!(self.jobs.store.is_wanted(&self.claim).await, Ok(false)) {
                self.handle.cancel();
            }
        }
    }

    async fn record_progress(&self, stored_progress: &mut f64, unstored: &Unstored) {
        let progress = (self.handle.progress() * PROGRESS_STEPS).floor() / PROGRESS_STEPS;
        let best = unstored.lock().expect("no holder panics").take();
        if std::mem::replace(stored_progress, progress) == progress && best.is_none() {
            return;
        }
        match self.jobs.store.record_progress(&self.claim, progress, best.as_ref()).await {
            Ok(()) => self.jobs.changes.announce(&self.claim.id),
            Err(error) => tracing::error!(%error, "cannot store progress"),
        }
    }

    /// Stops the solver for a shutdown and hands the job back, unless it has ended after all.
    async fn interrupt(&self, solved: oneshot::Receiver<Ending>) -> Option<Ending> {
        self.handle.cancel();
        let is_wanted = self.jobs.store.is_wanted(&self.claim).await.unwrap_or(true);
        match tokio::time::timeout(STOP_WAIT, solved).await {
            Ok(Ok(ending)) if !is_wanted || !matches!(ending, Ending::Cancelled(_)) => return Some(ending),
            _ => match self.jobs.store.hand_back(&self.claim).await {
                Ok(()) => tracing::info!("handed back"),
                Err(error) => tracing::error!(%error, "cannot hand the job back; it runs again at the next start"),
            },
        }
        None
    }

    /// Tries until it works: a full disk delays a result, and does not lose it.
    async fn store(&self, mut ending: Ending) {
        loop {
            match self.jobs.store.finish(&self.claim, &ending).await {
                Ok(()) => break,
                Err(error @ StoreError::TooLarge) => ending = Ending::Failed(error.to_string()),
                Err(error) => {
                    tracing::error!(%error, "cannot store the result yet");
                    if self.jobs.shutdown.run_until_cancelled(tokio::time::sleep(PAUSE_AFTER_ERROR)).await.is_none() {
                        return;
                    }
                }
            }
        }
        match ending {
            Ending::Succeeded(last) => tracing::info!(summary = %last.summary, "succeeded"),
            Ending::Cancelled(last) => tracing::info!(summary = %last.summary, "cancelled"),
            Ending::Failed(error) => tracing::error!(error, "failed"),
        }
    }
}

fn snapshot(report: &Report) -> Snapshot {
    Snapshot {
        result: report.to_json(),
        summary: serde_json::to_string(&report.summary).expect("a summary is numbers"),
    }
}

/// On Linux a priority belongs to one thread, and to those that it starts.
fn yield_to_http() {
    #[cfg(target_os = "linux")]
    {
        const NICENESS: i32 = 10;
        let _ = rustix::process::nice(NICENESS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jobs::{NewJob, QueueLimits, Status, Stored};
    use crate::solvers::KINDS;

    #[tokio::test]
    async fn a_panic_fails_its_job_only() {
        let folder = tempfile::TempDir::new().unwrap();
        let jobs = Jobs::open(&format!("sqlite://{}", folder.path().join("jobs.db").display())).await.unwrap();
        let solve: Solve =
            |request, handle, on_better| Ok(Request::parse_accepted(request).unwrap().solve(handle, on_better)?);
        let pool = tokio::spawn(dispatch(jobs.clone(), Cores::of_machine(), 1, solve));

        for (request, expected) in [("makes the solver panic", Status::Failed), (KINDS[0].example, Status::Succeeded)] {
            let new = NewJob { request: request.into(), ..NewJob::default() };
            let limits = QueueLimits { in_all: 10, per_owner: 10 };
            let Stored::New(job) = jobs.submit(Arc::new(new), limits).await.unwrap() else { panic!("not stored") };
            let job = jobs.wait_for_end(&job.id, Duration::from_secs(600)).await.unwrap().unwrap();
            assert_eq!(job.status, expected);
            assert_eq!(job.error.is_some(), expected == Status::Failed);
        }
        jobs.shutdown.cancel();
        pool.await.unwrap();
    }
}
