//! A lower bound on the number of circles, from witnesses: points that must be covered.
//!
//! The witnesses are the corners that forced circles in walks. On an axis without loops no circle
//! holds two from the same walk, so one walk proves its own count. With loops, those of many walks
//! are pooled, and [`WitnessSets`] weighs them.

use super::stage::Stage;
use super::walk::PlacedCircle;
use super::witness_sets::WitnessSets;
use crate::geometry::Point;

/// The pool keeps the witnesses of about this many walks. More can raise the bound, and slow it.
const MAX_WALKS_KEPT: usize = 40;
/// The same limit for covers of many circles, though the pool always has room for one walk.
const MAX_WITNESSES: usize = 40_000;

/// Gathers witnesses from walks with circles at least as large as any allowed.
pub struct Prover<'a> {
    stage: &'a Stage<'a>,
    /// The best cover by those circles. No bound can pass its count.
    cover: Vec<PlacedCircle>,
    /// The latest first.
    witnesses: Vec<Point>,
}

impl<'a> Prover<'a> {
    /// `None` if the run stops during the first walk.
    pub fn new(stage: &'a Stage) -> Option<Self> {
        let result = stage.first_walk();
        Some(Self {
            stage,
            cover: result.cover?,
            witnesses: result.witnesses,
        })
    }

    /// Adds the witnesses of a round of walks, and forgets the oldest.
    pub fn add_witnesses(&mut self, round: usize) {
        let latest = self.stage.improve(&mut self.cover, round);
        self.witnesses.splice(..0, latest);

        let count = self.cover.len();
        let capacity = MAX_WITNESSES.min(MAX_WALKS_KEPT * count).max(count);
        self.witnesses.truncate(capacity);
    }

    /// No effort is spent on raising it above `enough`.
    pub fn lower_bound(&self, enough: usize) -> usize {
        let should_stop = || self.stage.control.should_stop();
        let problem = self.stage.problem();
        let growth = problem.growth + problem.axis.error;
        let Some(sets) = WitnessSets::new(problem.axis, growth, &self.witnesses, should_stop)
        else {
            return 0;
        };

        let greedy = sets.greedy_bound();
        let enough = enough.min(self.cover.len());
        if greedy >= enough || self.witnesses.len() <= self.cover.len() {
            return greedy;
        }
        greedy.max(sets.fractional_bound(enough, should_stop))
    }
}
