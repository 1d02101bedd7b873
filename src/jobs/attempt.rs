//! One attempt at one job: solves it on a thread of its own, and stores what comes of it.
//!
//! Its lease and its cancellation are seen to beside the writes of its results, which can be slow.

use std::convert::Infallible;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::sync::{OwnedSemaphorePermit, oneshot, watch};
use tokio::time::sleep;
use tokio_util::sync::CancellationToken;

use super::history::History;
use super::store::{Assignment, Claim, Ending, LEASE, Snapshot};
use super::{Jobs, Status, StoreError};
use crate::kinds;
use crate::solver::{Cores, Handle, Report, StopReason, Unsolved};

pub const PAUSE_AFTER_ERROR: Duration = Duration::from_secs(1);
/// How often a running job stores its progress, and looks for a cancellation whose notice was lost.
const LOOK_INTERVAL: Duration = Duration::from_millis(250);
/// Progress is stored in whole steps of this many, so a long job seldom writes.
const PROGRESS_STEPS: f64 = 100.0;
const RENEWALS_A_LEASE: u32 = 4;
/// At shutdown, a solver that takes longer than this to stop is left behind.
const STOP_WAIT: Duration = Duration::from_secs(2);

/// Tests put their own in place of [`solve`].
pub type Solve = fn(Assignment, &Arc<Handle>, &dyn Fn(Report)) -> anyhow::Result<Report>;

/// The latest best-so-far result.
type BestSoFar = watch::Receiver<Option<Arc<Snapshot>>>;

pub fn solve(
    assignment: Assignment,
    handle: &Arc<Handle>,
    on_better: &dyn Fn(Report),
) -> anyhow::Result<Report> {
    let mut request = kinds::parse_accepted(&assignment.request)?;
    if let Some(seconds) = assignment.time_limit_s {
        request.set_time_limit_s(seconds);
    }
    let earlier = assignment
        .result
        .map(|result| serde_json::from_str(&result))
        .transpose()?;
    Ok(request.solve(handle, earlier, on_better)?)
}

pub struct Attempt {
    jobs: Arc<Jobs>,
    claim: Claim,
    cores: Arc<Cores>,
    /// Its place in the pool. Threads that outlive the job's end keep it taken, so they cannot pile up.
    place: Arc<OwnedSemaphorePermit>,
    solve: Solve,
    /// Set once the solver is to stop, or has.
    stop_solving: CancellationToken,
    /// Set once nothing is left to store.
    done: CancellationToken,
}

impl Attempt {
    pub fn new(
        jobs: Arc<Jobs>,
        claim: Claim,
        cores: Arc<Cores>,
        place: OwnedSemaphorePermit,
        solve: Solve,
    ) -> Self {
        let done = CancellationToken::new();
        Self {
            jobs,
            claim,
            cores,
            place: Arc::new(place),
            solve,
            stop_solving: done.child_token(),
            done,
        }
    }

    pub async fn run(self) {
        self.jobs.changes.announce(&self.claim.id);
        let work = async {
            match self.solve_and_store().await {
                Ok(()) => {}
                Err(error @ StoreError::ClaimLost) => {
                    tracing::warn!(%error, "this attempt's result is dropped")
                }
                Err(error) => {
                    tracing::error!(%error, "cannot store the job before shutdown; it will run again")
                }
            }
            self.jobs.changes.announce(&self.claim.id);
            self.done.cancel();
        };
        tokio::join!(work, self.keep_lease(), self.watch_for_cancellation());
    }

    async fn solve_and_store(&self) -> Result<(), StoreError> {
        let (store, claim) = (&self.jobs.store, &self.claim);
        let assignment = self
            .persist("cannot read the request yet", || store.assignment(claim))
            .await?;
        let started = Instant::now();
        let history = Arc::new(Mutex::new(History::resumed(assignment.history.as_deref())));
        let (outcome, best_so_far) = self.follow_solver(assignment, history.clone()).await;
        self.stop_solving.cancel();

        // A solver that shutdown has stopped has not ended its job, unless a caller has cancelled that too.
        let ending = ending_of(&outcome, best_so_far.clone(), &history);
        if ending.status == Status::Cancelled && self.jobs.shutdown.is_cancelled() {
            let best = outcome
                .ok()
                .map(|report| snapshot(&report.into_best_so_far(), &history))
                .or(best_so_far);
            match store.hand_back(claim, best.as_deref()).await {
                Err(StoreError::ClaimLost) => {}
                outcome => return outcome.inspect(|()| tracing::info!("handed back")),
            }
        }

        let took = started.elapsed();
        let ending = self.finish(ending).await?;
        metrics::histogram!("tilewright_solve_seconds", "kind" => claim.kind.clone(), "outcome" => ending.status.name())
            .record(took);
        match (&ending.error, &ending.best) {
            (Some(error), _) => tracing::warn!(error, "failed"),
            (None, best) => {
                tracing::info!(
                    summary = best.as_ref().map(|best| &best.summary),
                    "{}",
                    ending.status.name()
                )
            }
        }
        Ok(())
    }

    /// Returns the solver's outcome, and the last result that it showed on the way.
    async fn follow_solver(
        &self,
        assignment: Assignment,
        history: Arc<Mutex<History>>,
    ) -> (anyhow::Result<Report>, Option<Arc<Snapshot>>) {
        let handle = Handle::keeping(self.cores.clone(), self.place.clone());
        let (solved, best_so_far) = self.start_solver(assignment, history, handle.clone());
        let stop_when_told = async {
            self.jobs
                .shutdown
                .run_until_cancelled(self.stop_solving.cancelled())
                .await;
            handle.cancel();
            self.jobs.shutdown.cancelled().await;
            sleep(STOP_WAIT).await;
        };
        // A write that is under way when the solver ends is given up, since a better one follows.
        let outcome = tokio::select! {
            outcome = solved => outcome.unwrap_or_else(|_| Err(anyhow::anyhow!("the solver could not start"))),
            () = stop_when_told => Err(Unsolved::Cancelled.into()),
            never = self.store_progress(&handle, best_so_far.clone()) => match never {},
        };
        (outcome, best_so_far.borrow().clone())
    }

    fn start_solver(
        &self,
        assignment: Assignment,
        history: Arc<Mutex<History>>,
        handle: Arc<Handle>,
    ) -> (oneshot::Receiver<anyhow::Result<Report>>, BestSoFar) {
        let (send_outcome, outcome) = oneshot::channel();
        let (send_best, best_so_far) = watch::channel(None);
        let (solve, span) = (self.solve, tracing::Span::current());
        let solver = move || {
            let _in_span = span.entered();
            yield_to_http();
            let on_better = |report| _ = send_best.send(Some(snapshot(&report, &history)));
            let outcome = catch_unwind(AssertUnwindSafe(|| solve(assignment, &handle, &on_better)));
            let crashed = |_| {
                Err(anyhow::anyhow!(
                    "the solver crashed; the service's log has the details"
                ))
            };
            let _ = send_outcome.send(outcome.unwrap_or_else(crashed));
        };
        if let Err(error) = std::thread::Builder::new()
            .name("solver".to_owned())
            .spawn(solver)
        {
            tracing::error!(%error, "cannot start a thread");
        }
        (outcome, best_so_far)
    }

    /// A result that cannot be stored is tried again, until a better one takes its place.
    async fn store_progress(&self, handle: &Handle, mut best_so_far: BestSoFar) -> Infallible {
        let mut stored_progress = 0.0;
        let mut unstored = None;
        loop {
            sleep(LOOK_INTERVAL).await;
            let progress = (handle.progress() * PROGRESS_STEPS).floor() / PROGRESS_STEPS;
            if best_so_far.has_changed().unwrap_or(false) {
                unstored = best_so_far.borrow_and_update().clone();
            }
            if progress == stored_progress && unstored.is_none() {
                continue;
            }
            match self
                .jobs
                .store
                .record_progress(&self.claim, progress, unstored.as_deref())
                .await
            {
                Ok(()) => {
                    (stored_progress, unstored) = (progress, None);
                    self.jobs.changes.announce(&self.claim.id);
                }
                Err(StoreError::ClaimLost) => self.stop_solving.cancel(),
                Err(error) => {
                    tracing::error!(%error, "cannot store progress");
                    sleep(PAUSE_AFTER_ERROR).await;
                }
            }
        }
    }

    /// Returns the ending that was stored.
    async fn finish(&self, ending: Ending) -> Result<Ending, StoreError> {
        const NOT_YET: &str = "cannot store the result yet";
        let (store, claim) = (&self.jobs.store, &self.claim);
        match self.persist(NOT_YET, || store.finish(claim, &ending)).await {
            Err(error @ (StoreError::TooLarge | StoreError::Unencodable)) => {
                let failure = Ending {
                    status: Status::Failed,
                    best: None,
                    error: Some(error.to_string()),
                };
                self.persist(NOT_YET, || store.finish(claim, &failure))
                    .await
                    .map(|()| failure)
            }
            outcome => outcome.map(|()| ending),
        }
    }

    /// Tries until it works, or until shutdown: an outage or a full disk delays a job, and does not lose it.
    async fn persist<T, F>(&self, complaint: &str, step: impl Fn() -> F) -> Result<T, StoreError>
    where
        F: Future<Output = Result<T, StoreError>>,
    {
        loop {
            match step().await {
                Err(error @ (StoreError::Full | StoreError::Other(_)))
                    if !self.jobs.shutdown.is_cancelled() =>
                {
                    tracing::error!(%error, "{complaint}");
                    self.jobs
                        .shutdown
                        .run_until_cancelled(sleep(PAUSE_AFTER_ERROR))
                        .await;
                }
                outcome => return outcome,
            }
        }
    }

    /// Until the result is stored, however long that takes.
    async fn keep_lease(&self) {
        let mut pause = LEASE / RENEWALS_A_LEASE;
        while self.done.run_until_cancelled(sleep(pause)).await.is_some() {
            pause = match self.jobs.store.renew(&self.claim).await {
                Ok(()) => LEASE / RENEWALS_A_LEASE,
                Err(StoreError::ClaimLost) => return self.stop_solving.cancel(),
                Err(_) => LOOK_INTERVAL,
            };
        }
    }

    async fn watch_for_cancellation(&self) {
        let mut watch = self.jobs.watch(&self.claim.id);
        loop {
            let notice_or_time = tokio::time::timeout(LOOK_INTERVAL, watch.changed());
            if self
                .stop_solving
                .run_until_cancelled(notice_or_time)
                .await
                .is_none()
            {
                return;
            }
            if matches!(self.jobs.store.is_wanted(&self.claim).await, Ok(false)) {
                return self.stop_solving.cancel();
            }
        }
    }
}

fn ending_of(
    outcome: &anyhow::Result<Report>,
    best_so_far: Option<Arc<Snapshot>>,
    history: &Mutex<History>,
) -> Ending {
    let error = match outcome {
        Ok(report) => {
            let is_cancelled = report.result.stop_reason == Some(StopReason::Cancelled);
            let status = if is_cancelled {
                Status::Cancelled
            } else {
                Status::Succeeded
            };
            return Ending {
                status,
                best: Some(snapshot(report, history)),
                error: None,
            };
        }
        Err(error) => error,
    };
    match error.downcast_ref() {
        Some(Unsolved::Cancelled) => {
            return Ending {
                status: Status::Cancelled,
                best: best_so_far,
                error: None,
            };
        }
        Some(Unsolved::OutOfTime(_)) => {}
        _ => tracing::error!(%error, "the solver is at fault"),
    }
    Ending {
        status: Status::Failed,
        best: best_so_far,
        error: Some(error.to_string()),
    }
}

fn snapshot(report: &Report, history: &Mutex<History>) -> Arc<Snapshot> {
    let mut history = history.lock().expect("no holder panics");
    Arc::new(history.record(report))
}

/// On Linux a priority belongs to one thread, and to those that it starts.
fn yield_to_http() {
    #[cfg(target_os = "linux")]
    {
        const NICENESS: i32 = 10;
        let _ = rustix::process::nice(NICENESS);
    }
}
