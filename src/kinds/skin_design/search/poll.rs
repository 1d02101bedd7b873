//! Asks whether to stop, but only now and then, for loops whose steps take less time than asking.

use std::cell::Cell;

/// So many clipped faces take about a fiftieth of a millisecond.
const STEPS_A_QUESTION: usize = 256;

pub struct Poll<'a> {
    pub should_stop: &'a dyn Fn() -> bool,
    steps: Cell<usize>,
    has_stopped: Cell<bool>,
}

impl<'a> Poll<'a> {
    pub fn new(should_stop: &'a dyn Fn() -> bool) -> Self {
        Self {
            should_stop,
            steps: Cell::new(0),
            has_stopped: Cell::new(false),
        }
    }

    /// Counts a step. Once true, it stays true.
    pub fn has_stopped(&self) -> bool {
        let steps = self.steps.replace(self.steps.get() + 1);
        if steps.is_multiple_of(STEPS_A_QUESTION) && (self.should_stop)() {
            self.has_stopped.set(true);
        }
        self.has_stopped.get()
    }

    /// As [`Self::has_stopped`], for use with `?`.
    pub fn go_on(&self) -> Option<()> {
        if self.has_stopped() {
            return None;
        }
        Some(())
    }
}
