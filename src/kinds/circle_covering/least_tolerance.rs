//! The least tolerance for a number of circles, by bisection on its logarithm: first with circles on
//! the outline's own axis, then with the largest allowed.
//!
//! The count grows about as one over the tolerance's square root, so each cover tells how far the
//! next trial may go. That keeps the early trials near the answer.

use super::bound::Prover;
use super::detail_level::{DetailLevel, Purpose};
use super::estimate::{self, Estimator};
use super::model::{CircleCoveringSolution, LEAST_TOLERANCE_IN_PRECISIONS};
use super::stage::Stage;
use super::walk::PlacedCircle;
use crate::solver::Outcome;

/// A walk that is over the budget by no more than there are loops gets this many rounds to mend
/// that. Every step of the bisection may pay for them.
const ROUNDS_AN_ATTEMPT: usize = 2;
/// A bound that falls short gets this many rounds of further witnesses, each as dear as a round of walks.
const ROUNDS_OF_WITNESSES: usize = 4;
/// The first try of all is the tolerance at which the estimate is this share of the budget. Nearer
/// to all of it, the try fails more often, and then gives no cover.
const FIRST_BUDGET_SHARE: f64 = 0.7;
/// That tolerance is found in this many steps, each of which costs an estimate.
const GUESSES: usize = 3;
/// No step changes it by a larger factor, since the estimate fails where the tolerance is coarse.
const MOST_STEP: f64 = 10.0;
/// Once a tolerance is known, better circles or more detail lower it little. So the first try is
/// this share of it.
const FIRST_SHARE_TRIED: f64 = 0.9;
/// The bisection may take until this share of the time limit. The rest is kept for the bound.
const BISECTION_UNTIL: f64 = 0.8;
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
        // With no tolerance known, the first trial is a guess. After a success the next trial is at
        // least `least_share` of it, since a tolerance that is far too fine is dear to try. After a
        // failure the answer is bracketed, and a share of zero leaves plain bisection.
        let (mut guess, mut least_share) = if self.tolerance < level.size {
            (None, FIRST_SHARE_TRIED)
        } else {
            (Some(self.guessed_tolerance()), 0.0)
        };
        let mut last_count = 0;

        while self.tolerance - too_fine > precision / 2.0 && !self.is_out_of_time() {
            let geometric_mean = (too_fine * self.tolerance).sqrt();
            let trial = match guess.take() {
                Some(guess) if guess > too_fine => guess,
                _ => geometric_mean.max(least_share * self.tolerance),
            };

            if let Some(stage) = stage_at(trial)
                && let Some(cover) = self.cover_within_budget(&stage)
            {
                // Aim just past the budget, so that the next trial brackets the answer closely.
                // Where the count does not follow the tolerance, take ever longer steps.
                let budget_share = (cover.len() as f64 / (self.budget + 1) as f64).powi(2);
                least_share = if cover.len() > last_count {
                    budget_share
                } else {
                    budget_share.min(least_share.powi(2))
                };
                last_count = cover.len();

                level.control.offer(level.solution(&cover, trial, 0));
                self.tolerance = trial;
                self.cover = Some(cover);
            } else {
                too_fine = trial;
                least_share = 0.0;
            }
        }
    }

    /// While most of the budget is unused, the bisection may take all the time.
    fn is_out_of_time(&self) -> bool {
        let is_unused = |cover: &Vec<PlacedCircle>| 2 * cover.len() < self.budget;
        if self.cover.as_ref().is_some_and(is_unused) {
            return self.level.control.should_stop();
        }
        self.level.control.is_past(BISECTION_UNTIL)
    }

    /// One that the budget is likely enough for, and below half of the outline's size.
    fn guessed_tolerance(&self) -> f64 {
        let level = self.level;
        let wanted = FIRST_BUDGET_SHARE * self.budget as f64;
        let estimator = Estimator::new(level.shape, &level.boundary);

        let mut tolerance = estimate::tolerance_of_a_strip(level.shape, self.budget)
            .max(level.instance.precision.length());
        for _ in 0..GUESSES {
            let count = estimator.circle_count(tolerance, level.instance.is_inner);
            tolerance *= (count / wanted).powi(2).clamp(1.0 / MOST_STEP, MOST_STEP);
        }
        tolerance.min(level.size / 2.0)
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
