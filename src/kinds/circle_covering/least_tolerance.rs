//! The least tolerance for a number of circles, by bisection on its logarithm: first with circles on
//! the outline's own axis, then with the largest allowed.

use super::bound::Prover;
use super::detail_level::{DetailLevel, Purpose};
use super::model::{CircleCoveringSolution, LEAST_TOLERANCE_IN_PRECISIONS};
use super::stage::Stage;
use super::walk::PlacedCircle;
use crate::solver::Outcome;

/// A walk that is over the budget by no more than there are loops gets this many rounds to mend
/// that. Every step of the bisection may pay for them.
const ROUNDS_AN_ATTEMPT: usize = 2;
/// A bound that falls short gets this many rounds of further witnesses, each as dear as a round of walks.
const ROUNDS_OF_WITNESSES: usize = 4;
/// Once a tolerance is known, better circles or more detail lower it little. So the first try is
/// this share of it, and the share is squared after each success.
const FIRST_SHARE_TRIED: f64 = 0.9;
/// A simpler outline serves only for tolerances this many times its deviation, which they must allow for.
const LEAST_TOLERANCE_IN_DEVIATIONS: f64 = 8.0;
/// `optimal` says that a tolerance this many precisions lower needs more circles.
const PROVEN_WITHIN: f64 = 2.0;

/// A cover by at most `budget` circles. `None` unless it beats `earlier`, that of a coarser level.
pub fn solve(
    level: &DetailLevel,
    budget: usize,
    earlier: Option<&CircleCoveringSolution>,
) -> Option<Outcome<CircleCoveringSolution>> {
    let (tolerance, cover) = match earlier {
        Some(earlier) => (earlier.tolerance, None),
        None => (level.size, Some(level.coarsest_cover())),
    };
    let mut search = Search {
        level,
        budget,
        tolerance,
        cover,
    };

    let is_inner = level.instance.is_inner;
    search.bisect(|tolerance| level.own_axis_stage(tolerance, &|| level.control.should_stop()));
    if !is_inner && level.is_thorough() {
        search.bisect(|tolerance| level.largest_circles_stage(tolerance, Purpose::Cover));
    }
    let tolerance = search.tolerance;
    let cover = search.cover?;

    let surely_needed = if is_inner { 0 } else { 1 };
    let lower_bound = lower_bound_at(level, tolerance, cover.len())
        .max(surely_needed)
        .min(cover.len());
    let finer = tolerance - PROVEN_WITHIN * level.instance.precision.length();
    let proven = lower_bound_at(level, finer, budget + 1) > budget;
    Some(Outcome {
        solution: level.solution(&cover, tolerance, lower_bound),
        proven,
        warnings: Vec::new(),
    })
}

struct Search<'a> {
    level: &'a DetailLevel<'a>,
    budget: usize,
    /// The least for which the budget is known to be enough.
    tolerance: f64,
    /// The cover that shows it, unless that is a coarser level's.
    cover: Option<Vec<PlacedCircle>>,
}

impl<'a> Search<'a> {
    /// Lowers the tolerance as far as the circles of `stage_at` allow.
    fn bisect(&mut self, stage_at: impl Fn(f64) -> Option<Stage<'a>>) {
        let level = self.level;
        let precision = level.instance.precision.length();
        let mut too_fine = f64::max(
            LEAST_TOLERANCE_IN_PRECISIONS * precision,
            LEAST_TOLERANCE_IN_DEVIATIONS * level.deviation,
        );
        // A share of zero leaves plain bisection.
        let is_known = self.tolerance < level.size;
        let mut least_share = if is_known { FIRST_SHARE_TRIED } else { 0.0 };

        while self.tolerance - too_fine > precision / 2.0 && !level.control.should_stop() {
            let geometric_mean = (too_fine * self.tolerance).sqrt();
            let trial = geometric_mean.max(least_share * self.tolerance);

            if let Some(stage) = stage_at(trial)
                && let Some(cover) = self.cover_within_budget(&stage)
            {
                level.control.offer(level.solution(&cover, trial, 0));
                self.tolerance = trial;
                self.cover = Some(cover);
                least_share *= least_share;
            } else {
                too_fine = trial;
                least_share = 0.0;
            }
        }
    }

    fn cover_within_budget(&self, stage: &Stage) -> Option<Vec<PlacedCircle>> {
        // A better cut saves at most one circle on each loop.
        let most = self.budget + self.level.likely_loops();
        let should_stop = || self.level.control.should_stop();
        let mut cover = stage.first_walk_within(most, &should_stop).cover?;

        for round in 0..ROUNDS_AN_ATTEMPT {
            if cover.len() > self.budget && self.level.is_thorough() {
                stage.improve(&mut cover, round);
            }
        }
        (cover.len() <= self.budget).then_some(cover)
    }
}

/// No cover within `tolerance` has fewer circles. No effort is spent on raising it above `enough`.
fn lower_bound_at(level: &DetailLevel, tolerance: f64, enough: usize) -> usize {
    let stage = level.largest_circles_stage(tolerance, Purpose::Proof);
    let Some(mut prover) = stage.as_ref().and_then(Prover::new) else {
        return 0;
    };

    let mut bound = prover.lower_bound(enough);
    for round in 0..ROUNDS_OF_WITNESSES {
        if bound < enough && level.is_thorough() {
            prover.add_witnesses(round);
            bound = bound.max(prover.lower_bound(enough));
        }
    }
    bound
}
