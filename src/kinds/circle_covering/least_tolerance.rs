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
/// A first try that fails is followed by one this many times as coarse, which needs about 30% fewer circles.
const COARSER_AFTER_A_MISS: f64 = 2.0;
/// The guess is found in this many steps, each of which costs an estimate.
const GUESSES: usize = 3;
/// No step changes it by a larger factor, since the estimate fails where the tolerance is coarse.
const MOST_STEP: f64 = 10.0;
/// Once a tolerance is known, better circles or more detail lower it little. So the first try is
/// this share of it.
const FIRST_SHARE_TRIED: f64 = 0.9;
/// The bisection may take until this share of the time limit. The rest is kept for the bound.
const BISECTION_UNTIL: f64 = 0.65;
/// A simpler outline serves only for tolerances this many times its deviation, which they must allow for.
const LEAST_TOLERANCE_IN_DEVIATIONS: f64 = 8.0;
/// `optimal` says that a tolerance this many precisions lower needs more circles.
const PROVEN_WITHIN: f64 = 2.0;

/// A cover by at most `budget` circles. `earlier` is that of a coarser level, or a caller's. If it
/// is not beaten, the real outline gives it its bounds, and a simpler one gives `None`.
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
    let own_axis = |tolerance| level.own_axis_stage(tolerance, &|| level.control.should_stop());
    if search.tolerance >= level.size {
        search.find_first_cover(own_axis);
    }
    search.bisect(own_axis);
    if !is_inner && level.is_thorough() {
        search.bisect(|tolerance| level.largest_circles_stage(tolerance, Purpose::Cover));
    }
    let tolerance = search.tolerance;
    let mut solution = match (search.cover, earlier) {
        (Some(cover), _) => level.solution(&cover, tolerance, 0),
        (None, Some(earlier)) if level.deviation == 0.0 => CircleCoveringSolution {
            medial_axis: level.medial_axis(),
            ..earlier.clone()
        },
        (None, _) => return None,
    };

    let surely_needed = if is_inner { 0 } else { 1 };
    solution.lower_bound = lower_bound_at(level, tolerance, solution.count)
        .max(solution.lower_bound)
        .max(surely_needed)
        .min(solution.count);
    let finer = tolerance - PROVEN_WITHIN * level.instance.precision.length();
    let proven = lower_bound_at(level, finer, budget + 1) > budget;
    Some(Outcome {
        solution,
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
    /// Makes single walks, from a guessed tolerance up, so that even a short run uses its circles.
    fn find_first_cover(&mut self, stage_at: impl Fn(f64) -> Option<Stage<'a>>) {
        let mut trial = self.guessed_tolerance().max(self.finest_tolerance());
        while trial < self.tolerance && !self.level.control.should_stop() {
            if let Some(stage) = stage_at(trial)
                && let Some(cover) = self.cover_within_budget(&stage, 0)
            {
                self.keep(cover, trial);
                return;
            }
            trial *= COARSER_AFTER_A_MISS;
        }
    }

    /// Lowers the tolerance as far as the circles of `stage_at` allow.
    fn bisect(&mut self, stage_at: impl Fn(f64) -> Option<Stage<'a>>) {
        let precision = self.level.instance.precision.length();
        let mut too_fine = self.finest_tolerance();

        // A tolerance that is far too fine is dear to try. So until a trial fails, each is at least
        // this share of the last.
        let mut least_share = FIRST_SHARE_TRIED.min(self.share_for_the_budget());

        while self.tolerance - too_fine > precision / 2.0 && !self.is_out_of_time() {
            let geometric_mean = (too_fine * self.tolerance).sqrt();
            let trial = geometric_mean.max(least_share * self.tolerance);
            let stage = stage_at(trial);
            let cover = stage.and_then(|stage| self.cover_within_budget(&stage, ROUNDS_AN_ATTEMPT));
            let Some(cover) = cover else {
                too_fine = trial;
                least_share = 0.0;
                continue;
            };

            // Where the count does not follow the tolerance, take ever longer steps.
            let has_more_circles = cover.len() > self.count();
            self.keep(cover, trial);
            least_share = if has_more_circles {
                self.share_for_the_budget()
            } else {
                self.share_for_the_budget().min(least_share.powi(2))
            };
        }
    }

    fn keep(&mut self, cover: Vec<PlacedCircle>, tolerance: f64) {
        let level = self.level;
        level.control.offer(level.solution(&cover, tolerance, 0));
        self.tolerance = tolerance;
        self.cover = Some(cover);
    }

    /// The circles of the best cover. That of a coarser level is taken to use them all.
    fn count(&self) -> usize {
        self.cover.as_ref().map_or(self.budget, Vec::len)
    }

    /// The share of the tolerance that should need just more than the budget, and so bracket the
    /// answer closely.
    fn share_for_the_budget(&self) -> f64 {
        (self.count() as f64 / (self.budget + 1) as f64).powi(2)
    }

    fn finest_tolerance(&self) -> f64 {
        f64::max(
            LEAST_TOLERANCE_IN_PRECISIONS * self.level.instance.precision.length(),
            LEAST_TOLERANCE_IN_DEVIATIONS * self.level.deviation,
        )
    }

    /// While most of the budget is unused, the bisection may take all the time.
    fn is_out_of_time(&self) -> bool {
        if 2 * self.count() < self.budget {
            return self.level.control.should_stop();
        }
        self.level.control.is_past(BISECTION_UNTIL)
    }

    /// One that the budget is likely enough for, and below half of the outline's size.
    fn guessed_tolerance(&self) -> f64 {
        let level = self.level;
        // Each loop of the axis takes about one circle more than is estimated.
        let for_the_boundary = self.budget.saturating_sub(level.likely_loops()).max(1);
        let wanted = FIRST_BUDGET_SHARE * for_the_boundary as f64;
        let estimator = Estimator::new(level.shape, &level.boundary);

        let mut tolerance = estimate::tolerance_of_a_strip(level.shape, self.budget)
            .max(level.instance.precision.length());
        for _ in 0..GUESSES {
            let count = estimator.circle_count(tolerance, level.instance.is_inner);
            tolerance *= (count / wanted).powi(2).clamp(1.0 / MOST_STEP, MOST_STEP);
        }
        tolerance.min(level.size / 2.0)
    }

    /// A first walk that is over the budget gets up to `rounds` of walks with other cuts.
    fn cover_within_budget(&self, stage: &Stage, rounds: usize) -> Option<Vec<PlacedCircle>> {
        // A better cut saves at most one circle on each loop.
        let most = self.budget + self.level.likely_loops();
        let should_stop = || self.level.control.should_stop();
        let mut cover = stage.first_walk_within(most, &should_stop).cover?;

        for round in 0..rounds {
            if cover.len() > self.budget && self.level.is_thorough() && !self.is_out_of_time() {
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
