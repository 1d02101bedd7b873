//! The least tolerance for a number of circles, by bisection.

use super::bound::Prover;
use super::model::{CircleCoveringSolution, LEAST_TOLERANCE_IN_PRECISIONS};
use super::search::{Search, Side, Stage};
use super::walk::Placed;

/// A walk that is over the budget by no more than there are loops gets this many rounds to mend that.
const ROUNDS_AN_ATTEMPT: usize = 2;
const ROUNDS_OF_WITNESSES: usize = 4;
/// Once a tolerance is known, better circles or more detail lower it little, so steps start this short.
const FIRST_STEP: f64 = 0.9;
const LEAST_TOLERANCE_IN_BLURS: f64 = 8.0;
/// `optimal` says that a tolerance this many precisions lower needs more circles.
const PROVEN_WITHIN: f64 = 2.0;

/// Better than `earlier` or `None`, and whether it is proven best.
pub fn least_tolerance(
    search: &Search,
    most: usize,
    earlier: Option<&CircleCoveringSolution>,
) -> Option<(CircleCoveringSolution, bool)> {
    let precision = search.instance.precision.length();
    let least =
        (LEAST_TOLERANCE_IN_PRECISIONS * precision).max(LEAST_TOLERANCE_IN_BLURS * search.blur);
    let mut high = earlier.map_or(search.size, |earlier| earlier.tolerance);
    let mut best = earlier.is_none().then(|| search.coarsest_cover());
    let should_stop = || search.control.should_stop();
    for has_largest_circles in [false, true] {
        if has_largest_circles && (search.instance.is_inner || !search.is_thorough()) {
            break;
        }
        let mut low = least;
        let mut step = if high < search.size { FIRST_STEP } else { 0.0 };
        while high - low > precision / 2.0 && !should_stop() {
            let tolerance = (low * high).sqrt().max(step * high);
            let stage = if has_largest_circles {
                search.full_stage(tolerance, Side::Cover)
            } else {
                search.own_stage(tolerance, &should_stop)
            };
            match stage.and_then(|stage| attempt(search, &stage, most)) {
                Some(circles) => {
                    search
                        .control
                        .offer(search.solution(&circles, tolerance, 0));
                    (high, step, best) = (tolerance, step * step, Some(circles));
                }
                None => (low, step) = (tolerance, 0.0),
            }
        }
    }
    let circles = best?;
    let bound = bound_at(search, high, circles.len())
        .max(usize::from(!search.instance.is_inner))
        .min(circles.len());
    let below = high - PROVEN_WITHIN * precision;
    let is_proven = bound_at(search, below, most + 1) > most;
    Some((search.solution(&circles, high, bound), is_proven))
}

fn attempt(search: &Search, stage: &Stage, most: usize) -> Option<Vec<Placed>> {
    let mut circles = stage
        .walk(&[], 0, most + search.likely_loops(), &|| {
            search.control.should_stop()
        })
        .circles?;
    for round in 0..ROUNDS_AN_ATTEMPT {
        if circles.len() > most && search.is_thorough() {
            stage.improve(&mut circles, round);
        }
    }
    (circles.len() <= most).then_some(circles)
}

fn bound_at(search: &Search, tolerance: f64, enough: usize) -> usize {
    let stage = search.full_stage(tolerance, Side::Proof);
    let Some(mut prover) = stage.as_ref().and_then(|stage| Prover::new(search, stage)) else {
        return 0;
    };
    let mut bound = prover.bound(enough);
    for round in 0..ROUNDS_OF_WITNESSES {
        if bound < enough && search.is_thorough() {
            prover.add_witnesses(round);
            bound = bound.max(prover.bound(enough));
        }
    }
    bound
}
