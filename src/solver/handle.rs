//! What a run's caller, its supervisor and its threads share: the cores, the clock, and the signals to stop.

use std::num::NonZero;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

/// The machine's cores, split evenly among the jobs that are running.
#[derive(Debug)]
pub struct Cores {
    total: usize,
    jobs: AtomicUsize,
}

impl Cores {
    pub fn of_machine() -> Arc<Self> {
        Self::new(thread::available_parallelism().map_or(1, NonZero::get))
    }

    pub(super) fn new(total: usize) -> Arc<Self> {
        Arc::new(Self {
            total,
            jobs: AtomicUsize::new(0),
        })
    }

    pub fn total(&self) -> usize {
        self.total
    }

    pub(super) fn share(&self) -> usize {
        self.total.div_ceil(self.jobs.load(Relaxed).max(1))
    }
}

/// The outside of one run: it holds a share of the cores, cancels, and reads progress. The time
/// limit counts from when it is made.
pub struct Handle {
    cores: Arc<Cores>,
    /// Dropped when the last of the run's threads has ended, which can be after its answer.
    _reservation: Box<dyn Send + Sync>,
    started: Instant,
    cancelled_after: OnceLock<Duration>,
    is_verifying: AtomicBool,
    search_ended: AtomicBool,
    abandoned: AtomicBool,
    progress_bits: AtomicU64,
}

impl Handle {
    pub fn new(cores: Arc<Cores>) -> Arc<Self> {
        Self::keeping(cores, ())
    }

    pub fn keeping(cores: Arc<Cores>, reservation: impl Send + Sync + 'static) -> Arc<Self> {
        cores.jobs.fetch_add(1, Relaxed);
        Arc::new(Self {
            cores,
            _reservation: Box::new(reservation),
            started: Instant::now(),
            cancelled_after: OnceLock::new(),
            is_verifying: AtomicBool::new(false),
            search_ended: AtomicBool::new(false),
            abandoned: AtomicBool::new(false),
            progress_bits: AtomicU64::new(0),
        })
    }

    pub(super) fn cores(&self) -> &Cores {
        &self.cores
    }

    pub fn cancel(&self) {
        self.cancelled_after.get_or_init(|| self.elapsed());
    }

    pub(super) fn cancelled_after(&self) -> Option<Duration> {
        self.cancelled_after.get().copied()
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub(super) fn set_verifying(&self, is_verifying: bool) {
        self.is_verifying.store(is_verifying, Relaxed);
    }

    /// A job with one core lends it to its verifier. On a busy machine, a search that went on could
    /// keep the first solution from being verified in time.
    pub(super) fn has_lent_its_core(&self) -> bool {
        self.is_verifying.load(Relaxed) && self.cores.share() == 1
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.abandoned.load(Relaxed)
    }

    /// Stops the search as its time limit would.
    pub(super) fn end_search(&self) {
        self.search_ended.store(true, Relaxed);
    }

    pub(super) fn has_search_ended(&self) -> bool {
        self.search_ended.load(Relaxed)
    }

    /// Tells the run's threads that nobody waits for them any more.
    pub(super) fn abandon(&self) {
        self.end_search();
        self.abandoned.store(true, Relaxed);
    }

    /// From 0 to 1, never falling: the share of the time limit or of the search that is behind.
    pub fn progress(&self) -> f64 {
        f64::from_bits(self.progress_bits.load(Relaxed))
    }

    pub(super) fn advance(&self, share: f64) {
        // The bits of non-negative doubles are ordered as their values are.
        self.progress_bits
            .fetch_max(share.clamp(0.0, 1.0).to_bits(), Relaxed);
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.cores.jobs.fetch_sub(1, Relaxed);
    }
}
