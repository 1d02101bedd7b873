//! What a running solver is told (deadline, cancellation, cores) and what it tells back.

use std::num::NonZero;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::request::Settings;
use super::{Effort, StopReason};

const OFFER_INTERVAL: Duration = Duration::from_millis(250);
/// Offers take at most one part in this many of a thread's time.
const OFFER_COST_FACTOR: u32 = 10;
/// How soon a resting thread notices that a core has come free.
const REST: Duration = Duration::from_millis(20);

/// The machine's cores, split evenly among the jobs that are running.
#[derive(Debug)]
pub struct Cores {
    total: usize,
    jobs: AtomicUsize,
}

impl Cores {
    pub fn of_machine() -> Arc<Self> {
        let total = thread::available_parallelism().map_or(1, NonZero::get);
        Arc::new(Self { total, jobs: AtomicUsize::new(0) })
    }

    pub fn total(&self) -> usize {
        self.total
    }

    fn share(&self) -> usize {
        self.total.div_ceil(self.jobs.load(Relaxed).max(1))
    }
}

/// The outside of one run: it holds a share of the cores, cancels, and reads progress.
#[derive(Debug)]
pub struct Handle {
    cores: Arc<Cores>,
    cancelled: AtomicBool,
    progress_bits: AtomicU64,
}

impl Handle {
    pub fn new(cores: Arc<Cores>) -> Self {
        cores.jobs.fetch_add(1, Relaxed);
        Self { cores, cancelled: AtomicBool::new(false), progress_bits: AtomicU64::new(0) }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// From 0 to 1, never falling: the share of the time limit or of the search that is behind.
    pub fn progress(&self) -> f64 {
        f64::from_bits(self.progress_bits.load(Relaxed))
    }

    fn advance(&self, share: f64) {
        // The bits of non-negative doubles are ordered as their values are.
        self.progress_bits.fetch_max(share.clamp(0.0, 1.0).to_bits(), Relaxed);
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.cores.jobs.fetch_sub(1, Relaxed);
    }
}

/// The inside of one run, for a solver whose solutions are `S`.
pub struct Control<'a, S> {
    settings: Settings,
    handle: &'a Handle,
    started: Instant,
    interruption: OnceLock<StopReason>,
    next_offer: Mutex<Duration>,
    on_better: &'a (dyn Fn(S, Duration) + Sync),
}

impl<'a, S> Control<'a, S> {
    pub fn new(settings: Settings, handle: &'a Handle, on_better: &'a (dyn Fn(S, Duration) + Sync)) -> Self {
        Self {
            settings,
            handle,
            started: Instant::now(),
            interruption: OnceLock::new(),
            next_offer: Mutex::new(Duration::ZERO),
            on_better,
        }
    }

    pub fn effort(&self) -> Effort {
        self.settings.effort
    }

    /// The request's random numbers; each `stream` is independent of the others.
    pub fn random(&self, stream: u64) -> Pcg64Mcg {
        const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
        Pcg64Mcg::seed_from_u64(self.settings.seed ^ stream.wrapping_mul(GOLDEN_GAMMA))
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn time_limit_s(&self) -> f64 {
        self.settings.time_limit_s
    }

    pub fn share_of_time_used(&self) -> f64 {
        self.elapsed().as_secs_f64() / self.settings.time_limit_s
    }

    /// Once true, it stays true, and the result says that the run was cut short.
    pub fn should_stop(&self) -> bool {
        let time_used = self.share_of_time_used();
        self.handle.advance(time_used);
        if self.handle.cancelled.load(Relaxed) {
            self.interruption.get_or_init(|| StopReason::Cancelled);
        } else if time_used >= 1.0 {
            self.interruption.get_or_init(|| StopReason::TimeLimit);
        }
        self.interruption.get().is_some()
    }

    pub fn interruption(&self) -> Option<StopReason> {
        self.interruption.get().copied()
    }

    pub fn report_progress(&self, share: f64) {
        self.handle.advance(share);
    }

    /// Call this often. The first time, and then now and again, it asks `better` for a solution that has not been shown yet.
    pub fn offer(&self, better: impl FnOnce() -> Option<S>) {
        let Ok(mut next_offer) = self.next_offer.try_lock() else {
            return;
        };
        let asked = self.elapsed();
        if asked >= *next_offer
            && let Some(solution) = better()
        {
            (self.on_better)(solution, asked);
            let cost = self.elapsed() - asked;
            *next_offer = asked + OFFER_INTERVAL.max(cost * OFFER_COST_FACTOR);
        }
    }

    /// Runs `work` on the tasks `0..tasks`, starting them in order, on this job's share of the
    /// cores, which may change on the way. Each thread makes its own state. No task starts once
    /// the run should stop.
    pub fn for_each<T>(&self, tasks: usize, new_state: impl Fn() -> T + Sync, work: impl Fn(&mut T, usize) + Sync) {
        self.try_for_each(tasks, new_state, |state, task| {
            work(state, task);
            true
        });
    }

    /// As [`Self::for_each`], and returns the results in order: all, or the first few if stopped.
    pub fn map<T: Send>(&self, tasks: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let results = Mutex::new(Vec::with_capacity(tasks));
        self.for_each(
            tasks,
            || (),
            |(), task| {
                let result = work(task);
                results.lock().expect("a panic ends the whole run").push((task, result));
            },
        );
        let mut results = results.into_inner().expect("a panic ends the whole run");
        results.sort_unstable_by_key(|(task, _)| *task);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// As [`Self::for_each`], but also ends when `work` returns false for a task that it left
    /// unfinished. Returns a number of tasks from the first that are all finished.
    pub fn try_for_each<T>(
        &self,
        tasks: usize,
        new_state: impl Fn() -> T + Sync,
        work: impl Fn(&mut T, usize) -> bool + Sync,
    ) -> usize {
        let cores = &self.handle.cores;
        let next_task = AtomicUsize::new(0);
        let end = AtomicUsize::new(tasks);
        let run = |rank: usize| {
            let mut state = None;
            while next_task.load(Relaxed) < end.load(Relaxed) && !self.should_stop() {
                if rank >= cores.share() {
                    thread::park_timeout(REST);
                    continue;
                }
                let task = next_task.fetch_add(1, Relaxed);
                if task < tasks && !work(state.get_or_insert_with(&new_state), task) {
                    end.fetch_min(task, Relaxed);
                }
            }
        };
        let threads = self.settings.threads.min(cores.total).min(tasks);
        thread::scope(|scope| {
            let spawn = |rank| thread::Builder::new().spawn_scoped(scope, move || run(rank)).ok();
            let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
            run(0);
            helpers.iter().for_each(|helper| helper.thread().unpark());
        });
        next_task.into_inner().min(end.into_inner())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::sync::Barrier;

    use super::*;

    fn two_cores() -> Arc<Cores> {
        Arc::new(Cores { total: 2, jobs: AtomicUsize::new(0) })
    }

    fn control(handle: &Handle) -> Control<'_, ()> {
        let settings = Settings { time_limit_s: 600.0, effort: Effort::Best, seed: 0, threads: usize::MAX };
        Control::new(settings, handle, &|(), _| ())
    }

    #[test]
    fn a_job_keeps_to_its_share_and_takes_over_a_freed_core() {
        let cores = two_cores();
        let (handle, other_job) = (Handle::new(cores.clone()), Handle::new(cores));
        let threads = Mutex::new(HashSet::new());
        let note_thread = || threads.lock().unwrap().insert(thread::current().id());
        control(&handle).for_each(10_000, note_thread, |_, _| thread::yield_now());
        assert_eq!(threads.lock().unwrap().len(), 1);

        let other_job = Mutex::new(Some(other_job));
        let both_at_once = Barrier::new(2);
        control(&handle).for_each(2, note_thread, |_, _| {
            other_job.lock().unwrap().take();
            both_at_once.wait();
        });
        assert_eq!(threads.lock().unwrap().len(), 2);
    }

    #[test]
    fn the_first_offer_is_shown_at_once() {
        let (handle, shown) = (Handle::new(two_cores()), AtomicBool::new(false));
        let on_better = |(), _| shown.store(true, Relaxed);
        Control::new(control(&handle).settings, &handle, &on_better).offer(|| Some(()));
        assert!(shown.load(Relaxed));
    }

    #[test]
    fn cancelling_ends_the_tasks_and_is_recorded() {
        let handle = Handle::new(two_cores());
        let control = control(&handle);
        control.for_each(usize::MAX / 2, || (), |(), _| handle.cancel());
        assert_eq!(control.interruption(), Some(StopReason::Cancelled));
    }
}
