//! For tests: counts the work that a search does between two polls of its handle, and stops it
//! after a fixed amount.

use std::cell::RefCell;

use super::handle::Handle;
use crate::geometry::work;

pub const MILLION: u64 = 1_000_000;
/// A few tenths of a second. It leaves room for one overlay of a large shape, which cannot poll.
pub const MOST_BETWEEN_POLLS: u64 = 30 * MILLION;
/// A stopped search may still build its solution.
const MOST_AFTER_A_STOP: u64 = 60 * MILLION;

/// In units of work done on this thread.
struct Polls {
    last: u64,
    stop_at: u64,
    stopped_at: Option<u64>,
}

thread_local! {
    static POLLS: RefCell<Option<Polls>> = const { RefCell::new(None) };
}

/// Called by each poll. It fails there, so the backtrace leads to the end of the loop at fault.
pub fn note_poll(handle: &Handle) {
    POLLS.with_borrow_mut(|polls| {
        let Some(polls) = polls else {
            return;
        };
        let now = work::done();
        let since_poll = now - std::mem::replace(&mut polls.last, now);
        assert!(
            since_poll <= MOST_BETWEEN_POLLS,
            "{since_poll} units of work were done without a poll"
        );
        if now >= polls.stop_at {
            handle.abandon();
            let since_stop = now - *polls.stopped_at.get_or_insert(now);
            assert!(
                since_stop <= MOST_AFTER_A_STOP,
                "{since_stop} units of work were done after the stop"
            );
        }
    });
}

/// Audits this thread's polls from now on, and abandons its search after `stop_after` units of work.
pub fn start(stop_after: u64) {
    let now = work::done();
    POLLS.set(Some(Polls {
        last: now,
        stop_at: now + stop_after,
        stopped_at: None,
    }));
}
