//! What a running solver is told (deadline, cancellation, cores) and what it tells back.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::handle::Handle;
use super::report::StopReason;
use super::settings::{Effort, Settings};
use super::throttle;

/// Most jobs end sooner than this, and never pay for a solution that is built on demand.
const FIRST_LAZY_OFFER: Duration = Duration::from_millis(100);
/// A schedule goes by the clock once it lags that by this share, so a brief stall does not change a run.
const ALLOWED_LAG: f64 = 0.05;
/// How soon a resting thread notices that a core has come free.
const REST: Duration = Duration::from_millis(20);
/// The same for a search that waits for its verifier, which for a small job is done sooner than that.
const LENDING_REST: Duration = Duration::from_micros(200);

/// The inside of one run, for a solver whose solutions are `S`.
///
/// A solver cannot read the clock. It can only ask questions whose answers are recorded here, so a
/// run that the clock has changed always says so.
pub struct Control<'a, S> {
    settings: Settings,
    handle: &'a Handle,
    record: Arc<Record>,
    /// All shares that it is asked about are shares of this.
    slot: TimeSlot,
    on_offer: &'a (dyn Fn(S) + Sync),
}

/// What the clock has done to a run. A search shares it with its sub-searches.
struct Record {
    stopped_for: OnceLock<StopReason>,
    was_hurried: AtomicBool,
    next_lazy_offer: Mutex<Duration>,
}

/// A stretch of the time limit within which a schedule must run through, in shares of the limit.
#[derive(Clone, Copy)]
pub struct TimeSlot {
    from: f64,
    until: f64,
}

impl TimeSlot {
    fn length(self) -> f64 {
        (self.until - self.from).max(f64::MIN_POSITIVE)
    }

    fn share_used_at(self, now: f64) -> f64 {
        (now - self.from) / self.length()
    }
}

impl<'a, S> Control<'a, S> {
    pub fn new(settings: Settings, handle: &'a Handle, on_offer: &'a (dyn Fn(S) + Sync)) -> Self {
        Self {
            settings,
            handle,
            record: Arc::new(Record {
                stopped_for: OnceLock::new(),
                was_hurried: AtomicBool::new(false),
                next_lazy_offer: Mutex::new(FIRST_LAZY_OFFER),
            }),
            slot: TimeSlot {
                from: 0.0,
                until: 1.0,
            },
            on_offer,
        }
    }

    /// The handle for a part of the search whose solutions are of another type, such as an engine's.
    /// It has the same clock, seed and cores, and its offers go to `on_offer`.
    pub fn sub_search<'b, T>(&'b self, on_offer: &'b (dyn Fn(T) + Sync)) -> Control<'b, T> {
        Control {
            settings: self.settings,
            handle: self.handle,
            record: self.record.clone(),
            slot: self.slot,
            on_offer,
        }
    }

    /// The handle for a stage that takes `share` of the time that is left, as if that were its whole
    /// limit. Each `number` has random numbers of its own.
    pub fn stage(&self, share: f64, number: u64) -> Control<'_, S> {
        let from = self.share_of_limit_used().min(self.slot.until);
        let mut stage = self.sub_search(self.on_offer);
        stage.slot = TimeSlot {
            from,
            until: self.slot.until - (1.0 - share.min(1.0)) * (self.slot.until - from),
        };
        stage.settings.seed = self.random(!number).next_u64();
        stage
    }

    pub fn effort(&self) -> Effort {
        self.settings.effort
    }

    /// How many tasks this job can run at once just now.
    pub fn threads(&self) -> usize {
        self.settings.threads.min(self.handle.cores().share())
    }

    /// The request's random numbers; each `stream` is independent of the others.
    pub fn random(&self, stream: u64) -> Pcg64Mcg {
        const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
        Pcg64Mcg::seed_from_u64(self.settings.seed ^ stream.wrapping_mul(GOLDEN_GAMMA))
    }

    fn share_of_limit_used(&self) -> f64 {
        self.handle.elapsed().as_secs_f64() / self.settings.time_limit_s
    }

    fn share_of_time_used(&self) -> f64 {
        self.slot.share_used_at(self.share_of_limit_used())
    }

    /// Whether to return the best solution now. Once true, it stays true, and the result says that
    /// the run was cut short.
    pub fn should_stop(&self) -> bool {
        #[cfg(test)]
        super::poll_audit::note_poll(self.handle);
        while !self.is_stop_due() {
            if !self.handle.has_lent_its_core() {
                return false;
            }
            thread::sleep(LENDING_REST);
        }
        true
    }

    fn is_stop_due(&self) -> bool {
        let time_used = self.share_of_limit_used();
        self.handle.advance(time_used);
        if self.handle.cancelled_after().is_some() {
            self.record
                .stopped_for
                .get_or_init(|| StopReason::Cancelled);
        } else if time_used >= 1.0 || self.handle.has_search_ended() {
            self.record
                .stopped_for
                .get_or_init(|| StopReason::TimeLimit);
        } else if time_used >= self.slot.until {
            self.record.was_hurried.store(true, Relaxed);
            return true;
        }
        self.record.stopped_for.get().is_some()
    }

    /// Whether the answer has been given without this search. Work that no solution can do without
    /// polls this in place of [`Self::should_stop`], and so may use the time for wrapping up.
    pub fn is_abandoned(&self) -> bool {
        #[cfg(test)]
        super::poll_audit::note_poll(self.handle);
        self.handle.is_abandoned() && self.should_stop()
    }

    /// Whether a stage that may run until `share` of the time limit must end, for that or because
    /// the whole run must. Ask only when a yes cuts something short.
    pub fn is_past(&self, share: f64) -> bool {
        let is_late = self.share_of_time_used() > share;
        if is_late {
            self.record.was_hurried.store(true, Relaxed);
        }
        self.should_stop() || is_late
    }

    /// The share of the time limit that lies `seconds` before `share` of it. `None` if the limit is
    /// too short to have one, and what needs those seconds must be left out.
    pub fn share_before(&self, share: f64, seconds: f64) -> Option<f64> {
        let earlier = share - seconds / (self.settings.time_limit_s * self.slot.length());
        if earlier <= 0.0 {
            self.record.was_hurried.store(true, Relaxed);
            return None;
        }
        Some(earlier)
    }

    /// From now until `share` of the time limit.
    pub fn time_slot(&self, share: f64) -> TimeSlot {
        TimeSlot {
            from: self.share_of_time_used(),
            until: share,
        }
    }

    /// How far through its schedule a stage must be: `planned`, or more if it would overrun its slot.
    pub fn pace(&self, slot: TimeSlot, planned: f64) -> f64 {
        let slot_used = slot.share_used_at(self.share_of_time_used());
        let due = (slot_used - ALLOWED_LAG) / (1.0 - ALLOWED_LAG);
        if due <= planned {
            return planned;
        }
        self.record.was_hurried.store(true, Relaxed);
        due
    }

    /// What kept the run from going its own way, if anything did.
    pub fn interruption(&self) -> Option<StopReason> {
        let hurry = self
            .record
            .was_hurried
            .load(Relaxed)
            .then_some(StopReason::TimeLimit);
        self.record.stopped_for.get().copied().or(hurry)
    }

    pub fn report_progress(&self, share: f64) {
        self.handle.advance(share);
    }

    /// Hands over a solution as soon as it is found. It is never lost, and it is shown if it is the best so far.
    pub fn offer(&self, solution: S) {
        (self.on_offer)(solution);
    }

    /// For solutions that come too often, or too early in a brief job, to be worth building each. Now
    /// and again it asks for `news`. The caller keeps what is not asked for, and later offers that or better.
    pub fn offer_lazily(&self, news: impl FnOnce() -> Option<S>) {
        let Ok(mut next_offer) = self.record.next_lazy_offer.try_lock() else {
            return;
        };
        let asked = self.handle.elapsed();
        if asked >= *next_offer
            && let Some(solution) = news()
        {
            self.offer(solution);
            let cost = self.handle.elapsed() - asked;
            *next_offer = asked + throttle::interval(cost);
        }
    }

    /// Runs `work` on the tasks `0..tasks`, starting them in order, on this job's share of the
    /// cores, which may change on the way. Each thread makes its own state. No task starts once
    /// the run should stop.
    pub fn for_each<T>(
        &self,
        tasks: usize,
        new_state: impl Fn() -> T + Sync,
        work: impl Fn(&mut T, usize) + Sync,
    ) {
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
                results
                    .lock()
                    .expect("a panic ends the whole run")
                    .push((task, result));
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
        let cores = self.handle.cores();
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
        let threads = self.settings.threads.min(cores.total()).min(tasks);
        thread::scope(|scope| {
            let spawn = |rank| {
                thread::Builder::new()
                    .spawn_scoped(scope, move || run(rank))
                    .ok()
            };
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
    use crate::solver::Cores;

    fn control(handle: &Handle) -> Control<'_, ()> {
        Control::new(
            Settings::unhurried(Effort::Best, usize::MAX),
            handle,
            &|()| (),
        )
    }

    #[test]
    fn a_job_keeps_to_its_share_and_takes_over_a_freed_core() {
        let cores = Cores::new(2);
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
    fn every_answer_that_the_clock_decides_is_recorded() {
        let handle = Handle::new(Cores::new(2));
        let in_time = control(&handle);
        assert!(!in_time.is_past(0.5) && in_time.share_before(1.0, 1.0).is_some());
        assert_eq!(in_time.pace(in_time.time_slot(1.0), 0.25), 0.25);
        assert_eq!(in_time.interruption(), None);

        let hurries: [fn(&Control<()>) -> bool; 3] = [
            |control| control.is_past(0.0),
            |control| control.share_before(1.0, f64::MAX).is_none(),
            |control| {
                control.pace(
                    TimeSlot {
                        from: -2.0,
                        until: -1.0,
                    },
                    0.25,
                ) > 1.0
            },
        ];
        for hurry in hurries {
            let control = control(&handle);
            assert!(hurry(&control) && !control.should_stop());
            assert_eq!(control.interruption(), Some(StopReason::TimeLimit));
        }
    }

    #[test]
    fn a_sub_search_offers_its_own_type_and_what_hurries_it_is_recorded_for_the_run() {
        let handle = Handle::new(Cores::new(2));
        let offered = Mutex::new(Vec::new());
        let keep = |text: String| offered.lock().unwrap().push(text);
        let whole = Control::new(Settings::unhurried(Effort::Best, 1), &handle, &keep);
        let translate = |count: usize| whole.offer(format!("{count} cells"));
        let part = whole.sub_search(&translate);

        part.offer(3);
        assert_eq!(*offered.lock().unwrap(), ["3 cells"]);
        assert!(part.is_past(0.0));
        assert_eq!(whole.interruption(), Some(StopReason::TimeLimit));
    }

    #[test]
    fn a_stage_ends_without_ending_the_run_and_has_its_own_random_numbers() {
        let handle = Handle::new(Cores::new(2));
        let whole = control(&handle);
        let [first, second] = [0, 1].map(|number| whole.stage(0.5, number));
        assert!(!first.should_stop() && whole.interruption().is_none());
        assert_ne!(first.random(0), second.random(0));
        assert_eq!(first.random(0), whole.stage(0.1, 0).random(0));

        let mut over = whole.stage(0.5, 0);
        over.slot.until = 0.0;
        assert!(over.should_stop() && !whole.should_stop());
        assert_eq!(whole.interruption(), Some(StopReason::TimeLimit));
    }

    #[test]
    fn cancelling_ends_the_tasks_and_is_recorded() {
        let handle = Handle::new(Cores::new(2));
        let control = control(&handle);
        control.for_each(usize::MAX / 2, || (), |(), _| handle.cancel());
        assert_eq!(control.interruption(), Some(StopReason::Cancelled));
    }
}
