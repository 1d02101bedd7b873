//! How a run is to go.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use super::solved::Progress;
use crate::solver::Handle;

type OnProgress<'a, S> = Arc<dyn Fn(Progress<S>) + Send + Sync + 'a>;

/// How to solve a problem whose solution is `S`.
///
/// ```
/// use std::time::Duration;
///
/// use geo::Rect;
/// use tilewright::grid_placement::{Cell, Problem, Solution};
/// use tilewright::{Cancel, Options, Progress};
///
/// // Another thread can stop the run through a clone of this.
/// let cancel = Cancel::new();
/// let options = Options::new()
///     .time_limit(Duration::from_secs(30))
///     .seed(7)
///     .threads(1)
///     .cancel(&cancel)
///     .on_progress(|best: Progress<Solution>| println!("{} cells", best.solution.count));
///
/// let problem = Problem::new(Rect::new((0.0, 0.0), (40.0, 30.0)), Cell::square(10.0));
/// assert_eq!(problem.solve(&options)?.solution.count, 12);
/// # Ok::<(), tilewright::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Options<'a, S> {
    pub(super) time_limit: Option<Duration>,
    pub(super) effort: Effort,
    pub(super) seed: u64,
    pub(super) threads: Option<usize>,
    pub(super) precision: Option<f64>,
    pub(super) cancel: Option<Cancel>,
    pub(super) on_progress: Option<OnProgress<'a, S>>,
}

impl<'a, S> Options<'a, S> {
    /// Ten seconds of the best effort, with the seed 0, on all cores.
    pub fn new() -> Self {
        Self {
            time_limit: None,
            effort: Effort::Best,
            seed: 0,
            threads: None,
            precision: None,
            cancel: None,
            on_progress: None,
        }
    }

    /// The time after which the best solution so far is returned. It can be up to an hour.
    pub fn time_limit(mut self, time_limit: Duration) -> Self {
        self.time_limit = Some(time_limit);
        self
    }

    /// How hard to search.
    pub fn effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    /// With one thread, a run that is not cut short gives the same solution for one seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The most threads to search with.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// The length by which a solution may miss a constraint, so that exact fits in rounded
    /// coordinates succeed. By default it is a millionth of the main shape's bounding-box diagonal.
    /// It is lowered if it is too coarse for the items, and `Solved::precision` says what was used.
    pub fn precision(mut self, precision: f64) -> Self {
        self.precision = Some(precision);
        self
    }

    /// Ends the run within a second of [`Cancel::cancel`], with the best solution until then.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.clone());
        self
    }

    /// Is called with each better solution, at most four times a second, on the thread that called
    /// `solve`. A short run may end without a call. The run cannot end during one, so keep it brief.
    pub fn on_progress(mut self, on_progress: impl Fn(Progress<S>) + Send + Sync + 'a) -> Self {
        self.on_progress = Some(Arc::new(on_progress));
        self
    }
}

impl<S> Default for Options<'_, S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> fmt::Debug for Options<'_, S> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Options")
            .field("time_limit", &self.time_limit)
            .field("effort", &self.effort)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .field("precision", &self.precision)
            .finish_non_exhaustive()
    }
}

/// How hard to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// The constructive method only, which is deterministic.
    Quick,
    /// Go on until there is a proof, no more progress, or no more time.
    Best,
}

/// Cancels the runs that it was given to, from any thread. Its clones do the same.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Mutex<CancelState>>);

#[derive(Debug, Default)]
struct CancelState {
    is_cancelled: bool,
    runs: Vec<Weak<Handle>>,
}

impl Cancel {
    /// One that has not been used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Cancels the runs in progress, and any that start later.
    pub fn cancel(&self) {
        let mut state = self.state();
        state.is_cancelled = true;
        for run in state.runs.iter().filter_map(Weak::upgrade) {
            run.cancel();
        }
    }

    pub(super) fn attach(&self, run: &Arc<Handle>) {
        let mut state = self.state();
        state.runs.retain(|earlier| earlier.strong_count() > 0);
        state.runs.push(Arc::downgrade(run));
        if state.is_cancelled {
            run.cancel();
        }
    }

    fn state(&self) -> MutexGuard<'_, CancelState> {
        let Self(state) = self;
        state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
