//! The life of a job: accepted, stored, claimed, solved, and watched on the way.

mod attempt;
mod callbacks;
mod changes;
mod history;
mod job;
mod store;
mod worker;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use tokio::sync::Notify;
use tokio_util::sync::CancellationToken;

pub use callbacks::{Callbacks, Secrets, deliver};
use changes::Changes;
pub use changes::Watch;
pub use history::History;
pub use job::{Job, Status};
use store::Notices;
pub use store::{Filter, NewJob, QueueLimits, Snapshot, Store, StoreError, Stored, back_up};
pub use worker::run_workers;

/// How long a cancellation waits for the worker, so that its answer can show the job ended.
const CANCEL_WAIT: Duration = Duration::from_secs(1);

const RECONNECT_PAUSE: Duration = Duration::from_millis(500);

/// The store, and the signals that go with its changes. Read through `store`; write through the methods.
pub struct Jobs {
    pub store: Store,
    /// Set when the process is to end.
    pub shutdown: CancellationToken,
    changes: Changes,
    work_arrived: Notify,
    /// Whether the changes of other processes are not coming through.
    is_deaf: AtomicBool,
}

impl Jobs {
    pub async fn open(database: &str) -> anyhow::Result<Arc<Self>> {
        let store = Store::open(database).await?;
        let interrupted = store.recover().await?;
        if interrupted > 0 {
            tracing::warn!(
                jobs = interrupted,
                "recovered jobs that were running when the service died"
            );
        }
        let (shutdown, changes, work_arrived, is_deaf) = Default::default();
        let jobs = Arc::new(Self {
            store,
            shutdown,
            changes,
            work_arrived,
            is_deaf,
        });
        if let Some(notices) = jobs.store.listen().await? {
            tokio::spawn(
                jobs.shutdown
                    .clone()
                    .run_until_cancelled_owned(jobs.clone().relay(notices)),
            );
        }
        Ok(jobs)
    }

    /// Passes on what other processes change.
    async fn relay(self: Arc<Self>, mut notices: Notices) {
        loop {
            match notices.next().await {
                Ok(notice) => {
                    let queued = notice
                        .strip_prefix('+')
                        .inspect(|_| self.work_arrived.notify_one());
                    self.changes.announce(queued.unwrap_or(&notice));
                }
                Err(error) => {
                    tracing::warn!(%error, "lost the connection that listens for changes");
                    notices = self.listen_again().await;
                    // Any job may have changed meanwhile.
                    self.changes.announce_all();
                    self.work_arrived.notify_one();
                }
            }
        }
    }

    async fn listen_again(&self) -> Notices {
        self.is_deaf.store(true, Relaxed);
        loop {
            if let Ok(Some(notices)) = self.store.listen().await {
                self.is_deaf.store(false, Relaxed);
                return notices;
            }
            tokio::time::sleep(RECONNECT_PAUSE).await;
        }
    }

    /// Whether waiting callers and idle workers learn of what other processes do.
    pub fn hears_changes(&self) -> bool {
        !self.is_deaf.load(Relaxed)
    }

    pub async fn submit(
        self: &Arc<Self>,
        new: Arc<NewJob>,
        limits: QueueLimits,
    ) -> Result<Stored, StoreError> {
        let jobs = self.clone();
        to_the_end(async move {
            let stored = jobs.store.insert(&new, limits).await;
            jobs.work_arrived.notify_one();
            stored
        })
        .await
    }

    pub async fn cancel(self: &Arc<Self>, id: &str) -> Result<Option<Job>, StoreError> {
        let (jobs, own_id) = (self.clone(), id.to_owned());
        to_the_end(async move {
            jobs.store
                .cancel(&own_id)
                .await
                .inspect(|()| jobs.changes.announce(&own_id))
        })
        .await?;
        self.wait_for_end(id, CANCEL_WAIT).await
    }

    /// Returns whether the job was there. Its worker, if it has one, stops.
    pub async fn delete(self: &Arc<Self>, id: &str) -> Result<bool, StoreError> {
        let (jobs, id) = (self.clone(), id.to_owned());
        to_the_end(async move {
            jobs.store
                .delete(&id)
                .await
                .inspect(|_| jobs.changes.announce(&id))
        })
        .await
    }

    pub fn watch(&self, id: &str) -> Watch {
        self.changes.watch(id)
    }

    /// The job once it has ended, or as it is when `patience` runs out or the service stops.
    pub async fn wait_for_end(
        &self,
        id: &str,
        patience: Duration,
    ) -> Result<Option<Job>, StoreError> {
        let mut watch = self.watch(id);
        let deadline = tokio::time::Instant::now() + patience;
        loop {
            let job = self.store.job(id).await?;
            if job.as_ref().is_none_or(|job| job.status.has_ended()) {
                return Ok(job);
            }
            tokio::select! {
                () = watch.changed() => {}
                // The notice of a change may have been lost.
                () = tokio::time::sleep_until(deadline) => return Ok(self.store.job(id).await.unwrap_or(job)),
                () = self.shutdown.cancelled() => return Ok(job),
            }
        }
    }
}

/// A caller who hangs up drops the handler's future. That must not part a write from its signal.
async fn to_the_end<T: Send + 'static>(work: impl Future<Output = T> + Send + 'static) -> T {
    tokio::spawn(work)
        .await
        .unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))
}
