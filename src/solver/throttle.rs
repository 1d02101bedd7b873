//! How often a best-so-far solution is worth building, verifying and storing.

use std::time::Duration;

/// Each one is stored whole, and nobody who watches a job needs more than four a second.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(250);
/// They take at most one part in this many of a core, which the search could have used.
const COST_FACTOR: u32 = 10;

/// The time from the start of one such step to the start of the next, if it took `cost`.
pub fn interval(cost: Duration) -> Duration {
    SHORTEST_INTERVAL.max(cost * COST_FACTOR)
}
