//! The walks at one tolerance: a single greedy cover, and a local search that cuts the axis's loops
//! at the circles of an earlier cover and walks again.

use super::medial_axis::MedialAxis;
use super::model::CoveringControl;
use super::redundancy;
use super::spanning_forest::SpanningForest;
use super::target::Target;
use super::walk::{self, CoverProblem, Ending, PlacedCircle};
use crate::geometry::Point;

/// A round has this many independent series of walks, and so can use this many cores.
const SERIES_A_ROUND: usize = 2;
/// Each walk of a series starts from the one before. Longer series drift farther, and compare later.
const WALKS_A_SERIES: usize = 4;

/// What the walks at one tolerance work on.
pub struct Stage<'a> {
    pub control: &'a CoveringControl<'a>,
    pub outline_axis: &'a MedialAxis,
    /// The axis of the outline grown by the tolerance. If there is one, the circles lie on it.
    pub grown_axis: Option<MedialAxis>,
    pub target: Target<'a>,
    /// As in [`CoverProblem`].
    pub growth: f64,
    /// As in [`CoverProblem`].
    pub spare: f64,
}

pub struct WalkResult {
    /// `None` if the walk gave up.
    pub cover: Option<Vec<PlacedCircle>>,
    /// The corners that forced circles, even if those were dropped or the walk gave up.
    pub witnesses: Vec<Point>,
}

impl Stage<'_> {
    pub fn problem(&self) -> CoverProblem<'_> {
        CoverProblem {
            axis: self.grown_axis.as_ref().unwrap_or(self.outline_axis),
            target: &self.target,
            growth: self.growth,
            spare: self.spare,
        }
    }

    /// A walk with the loops cut anywhere. It gives up past `most` circles, or if told to stop.
    pub fn first_walk_within(&self, most: usize, should_stop: &dyn Fn() -> bool) -> WalkResult {
        self.walk(&[], 0, most, should_stop)
    }

    /// A walk with the loops cut anywhere. It gives up only if the run stops.
    pub fn first_walk(&self) -> WalkResult {
        self.first_walk_within(usize::MAX, &|| self.control.should_stop())
    }

    /// One round of the local search from `best`, which takes any cover that is no worse. Returns
    /// the witnesses of all its walks.
    pub fn improve(&self, best: &mut Vec<PlacedCircle>, round: usize) -> Vec<Point> {
        let results = self.control.map(SERIES_A_ROUND, |series| {
            self.walk_series(best.clone(), round * SERIES_A_ROUND + series)
        });
        let (covers, witnesses): (Vec<_>, Vec<_>) = results.into_iter().unzip();

        if let Some(fewest) = covers.into_iter().min_by_key(Vec::len) {
            *best = fewest;
        }
        witnesses.concat()
    }

    /// The cover that the series of this number ends with, and the witnesses on the way.
    fn walk_series(
        &self,
        mut circles: Vec<PlacedCircle>,
        series: usize,
    ) -> (Vec<PlacedCircle>, Vec<Point>) {
        let should_stop = || self.control.should_stop();
        let mut witnesses = Vec::new();
        for step in 1..=WALKS_A_SERIES {
            if should_stop() {
                break;
            }
            let stream = (series * WALKS_A_SERIES + step) as u64;
            let result = self.walk(&circles, stream, usize::MAX, &should_stop);
            if let Some(cover) = result.cover
                && cover.len() <= circles.len()
            {
                circles = cover;
            }
            witnesses.extend(result.witnesses);
        }
        (circles, witnesses)
    }

    /// It keeps a circle of `earlier` on each loop, and so needs no more than they are.
    fn walk(
        &self,
        earlier: &[PlacedCircle],
        stream: u64,
        most: usize,
        should_stop: &dyn Fn() -> bool,
    ) -> WalkResult {
        let problem = self.problem();
        let preferred_cuts: Vec<_> = earlier.iter().filter_map(|circle| circle.on_axis).collect();
        let random = &mut self.control.random(stream);
        let forest = SpanningForest::new(problem.axis, &preferred_cuts, random);

        let (circles, ending) = walk::cover(problem, &forest, most, should_stop);
        let witnesses = circles.iter().filter_map(|circle| circle.witness).collect();

        // A cover is valid with its redundant circles, so thinning it always ends with the run.
        let has_run_stopped = || self.control.should_stop();
        let cover = match ending {
            Ending::Covered => Some(redundancy::without_redundant(
                problem,
                circles,
                &has_run_stopped,
            )),
            Ending::GaveUp => None,
        };
        WalkResult { cover, witnesses }
    }
}
