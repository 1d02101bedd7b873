//! The search of `best`: iterated local search with restarts.
//!
//! It begins by matching corners, and then runs in rounds of a few episodes, side by side. An
//! episode starts from a new layout or from the best so far. It makes random changes, refines each,
//! and keeps those that leave less uncovered. For the fewest pieces, each cover loses one piece, and
//! the search starts again.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rand_pcg::Pcg64Mcg;

use super::lower_bound::LowerBound;
use super::matching::Matcher;
use super::moves::{Matching, Moves};
use super::prepared::{Placement, Prepared};
use super::refine::{MeasuredLayout, Refiner};
use super::{one_piece, solution};
use crate::optimize::Stall;

/// The number is fixed, so that the work of a round does not depend on the threads.
const EPISODES_A_ROUND: usize = 4;
/// An episode ends after this many changes without a gain. More go deeper, and leave time for fewer restarts.
const MOST_PATIENCE: usize = 12;
/// The first round has this patience, and each later one this much more, so that easy covers come soon.
const PATIENCE_A_ROUND: usize = 2;
/// The beam's width for new layouts in successive rounds. Narrow beams are quick, and wide ones fit better.
const WIDTHS: [usize; 8] = [2, 12, 40, 1, 100, 4, 1, 24];
/// The width times the pieces is at most this, or one beam search would take too long.
const MAX_BEAM_STEPS: usize = 6000;
/// The first matching of corners ends at this share of the time limit, to leave time for the sliding.
const MATCHING_UNTIL: f64 = 0.5;
/// A gain must bring the uncovered area below this share, so that a crawl does not keep a search going.
const GAIN_FACTOR: f64 = 0.999;

// A search ends after this many rounds without a gain. The more is at stake, the longer it goes on.
/// There is no cover, and only the covered share can rise.
const ROUNDS_WHEN_IMPOSSIBLE: usize = 4;
/// There is a cover already, and the search is for one with a piece fewer.
const ROUNDS_FOR_FEWER: usize = 60;
/// The verdict is still open.
const ROUNDS_FOR_A_COVER: usize = 400;

/// The episodes' random streams are numbered below this bit, and the limit on pieces goes above.
const EPISODE_BITS: u32 = 40;

/// A cover, or the layout that leaves least uncovered. It goes on from `given`, unless matching
/// corners leaves less.
pub fn cover(
    problem: &Prepared,
    bound: &LowerBound,
    given: Option<Vec<Placement>>,
) -> Vec<Placement> {
    if let Some(placement) = one_piece::cover(problem) {
        return vec![placement];
    }

    let control = problem.control;
    let offer = |layout: &[Placement]| control.offer(solution::of(problem, bound, layout));
    let refiner = Refiner::new(problem);

    let patience = match bound.impossible {
        Some(_) => ROUNDS_WHEN_IMPOSSIBLE,
        None => ROUNDS_FOR_A_COVER,
    };
    let matcher = Matcher::new(problem, refiner.piece_size);
    let mut search = Search::new(problem, &refiner, bound, problem.stock());
    let given = given.map(|given| search.resumed(given));
    let mut start = match &matcher {
        Some(matcher) if !given.as_ref().is_some_and(MeasuredLayout::seems_cover) => {
            search.start_by_matching(matcher)
        }
        _ => refiner.measure(Vec::new()),
    };
    if let Some(given) = given.filter(|given| search.is_usable(given) && is_better(given, &start)) {
        start = given;
    }
    if !start.layout.is_empty() && !start.seems_cover() {
        offer(&start.layout);
    }
    let first = search.run(start, patience, offer);
    if !first.seems_cover() {
        return first.layout;
    }

    let mut best = refiner.without_redundant(first.layout);
    while problem.instance.seeks_fewest && best.len() > bound.pieces && !control.should_stop() {
        offer(&best);
        let mut fewer = best.clone();
        fewer.remove(refiner.least_needed(&best));

        // A partial cover is worse than `best`, so none is offered.
        let search = Search::new(problem, &refiner, bound, fewer.len());
        let start = refiner.refine(fewer, f64::INFINITY);
        let found = search.run(start, ROUNDS_FOR_FEWER, |_| ());
        if !found.seems_cover() {
            break;
        }
        best = refiner.without_redundant(found.layout);
    }
    best
}

/// A search for a cover of at most some number of pieces.
struct Search<'a> {
    problem: &'a Prepared<'a>,
    refiner: &'a Refiner<'a>,
    moves: Moves<'a>,
}

impl<'a> Search<'a> {
    fn new(
        problem: &'a Prepared<'a>,
        refiner: &'a Refiner<'a>,
        bound: &LowerBound,
        most_pieces: usize,
    ) -> Self {
        let moves = Moves {
            problem,
            piece_size: refiner.piece_size,
            least_pieces: bound.pieces,
            most_pieces,
            matching: None,
        };
        Self {
            problem,
            refiner,
            moves,
        }
    }

    /// The best of the layouts that come of matching corners at several scales. It may be empty.
    /// If most of its pieces have matched, later changes match corners too, at its scale.
    fn start_by_matching(&mut self, matcher: &'a Matcher) -> MeasuredLayout {
        let control = self.problem.control;
        let scales = matcher.scales();
        let has_cover = AtomicBool::new(false);
        let should_stop = || has_cover.load(Relaxed) || control.is_past(MATCHING_UNTIL);

        let attempts = control.map(scales.len(), |attempt| {
            let (most, random) = (self.moves.most_pieces, &mut control.random(attempt as u64));
            let matched = matcher.complete(&[], most, scales[attempt], random, &should_stop);
            if 2 * matched.len() < self.moves.least_pieces || has_cover.load(Relaxed) {
                return None;
            }
            let found = self.finished(matched, random);
            has_cover.fetch_or(found.seems_cover(), Relaxed);
            self.is_usable(&found).then_some((found, scales[attempt]))
        });

        let usable = attempts.into_iter().flatten();
        let best = usable.min_by(|(a, _), (b, _)| a.uncovered_area.total_cmp(&b.uncovered_area));
        let Some((found, scale)) = best else {
            return self.refiner.measure(Vec::new());
        };
        self.moves.matching = Some(Matching { matcher, scale });
        found
    }

    /// `given`, or what sliding and further pieces make of it.
    fn resumed(&self, given: Vec<Placement>) -> MeasuredLayout {
        if self.problem.is_cover(&given) {
            return MeasuredLayout::of_cover(given);
        }
        self.finished(given, &mut self.problem.control.random(0))
    }

    /// Fills the places that `matched` leaves, and slides all pieces.
    fn finished(&self, matched: Vec<Placement>, random: &mut Pcg64Mcg) -> MeasuredLayout {
        // Corners that meet exactly need no sliding, and are better off without.
        let as_matched = self.refiner.measure(matched);
        if as_matched.seems_cover() {
            return as_matched;
        }

        let mut found = self.refiner.refine(as_matched.layout, f64::INFINITY);
        if !found.seems_cover() && found.layout.len() < self.moves.most_pieces {
            let whole = self.moves.completed(&found.layout, WIDTHS[0], random);
            found = self.refiner.refine(whole, f64::INFINITY);
        }
        self.with_seams_closed(found)
    }

    /// `found`, or what longer descents make of it if it is nearly a cover.
    fn with_seams_closed(&self, found: MeasuredLayout) -> MeasuredLayout {
        if found.seems_cover() || !self.refiner.is_nearly_cover(&found) {
            return found;
        }

        // The true check allows a little more than the search does, and may pass what seams are left.
        let closer = self.refiner.refine_thoroughly(found.layout.clone());
        if self.problem.is_cover(&closer.layout) {
            return MeasuredLayout::of_cover(closer.layout);
        }
        if !closer.seems_cover() && closer.uncovered_area < found.uncovered_area {
            return closer;
        }
        found
    }

    /// Improves on `best` until that is a cover, or `patience` rounds have gained nothing. Each
    /// better layout is shown to `on_better`.
    fn run(
        &self,
        mut best: MeasuredLayout,
        patience: usize,
        on_better: impl Fn(&[Placement]),
    ) -> MeasuredLayout {
        let control = self.problem.control;
        let mut stall = Stall::default();
        while !self.is_cover(&best) && !stall.has_lasted(patience) && !control.should_stop() {
            let round = stall.next_round() - 1;
            let Some(found) = self.run_round(round, &best) else {
                continue;
            };

            if is_gain(&found, &best) {
                stall.note_gain();
            }
            if is_better(&found, &best) {
                best = self.with_seams_closed(found);
                on_better(&best.layout);
            }
        }
        best
    }

    fn is_cover(&self, measured: &MeasuredLayout) -> bool {
        measured.seems_cover() && self.problem.is_cover(&measured.layout)
    }

    /// The best result of a round's episodes. Rounds count from 0.
    fn run_round(&self, round: usize, best: &MeasuredLayout) -> Option<MeasuredLayout> {
        let control = self.problem.control;
        let has_cover = AtomicBool::new(false);
        let results = control.map(EPISODES_A_ROUND, |episode| {
            if has_cover.load(Relaxed) {
                return None;
            }
            let number = (round * EPISODES_A_ROUND + episode) as u64;
            let stream = ((self.moves.most_pieces as u64) << EPISODE_BITS) + number;
            let mut random = control.random(stream);

            // Where corners match, a new layout is seldom as good as the best, and most episodes go
            // on from that. Elsewhere only one does.
            let is_last = episode + 1 == EPISODES_A_ROUND;
            let goes_on = match self.moves.matching {
                Some(_) => !is_last,
                None => is_last,
            };
            let start = if goes_on && !best.layout.is_empty() {
                best.clone()
            } else {
                self.new_layout(round, &mut random)
            };
            let found = self.run_episode(start, round, &mut random, &has_cover);
            has_cover.fetch_or(found.seems_cover(), Relaxed);
            Some(found)
        });

        let usable = results.into_iter().flatten();
        let usable = usable.filter(|found| self.is_usable(found));
        usable.min_by(|a, b| a.uncovered_area.total_cmp(&b.uncovered_area))
    }

    /// What seems a cover and is none has no holes to work on, and would end all progress.
    fn is_usable(&self, found: &MeasuredLayout) -> bool {
        !found.seems_cover() || self.is_cover(found)
    }

    fn new_layout(&self, round: usize, random: &mut Pcg64Mcg) -> MeasuredLayout {
        let pieces = self.moves.least_pieces.min(self.moves.most_pieces).max(1);
        let widest = (MAX_BEAM_STEPS / pieces).max(1);
        let width = WIDTHS[round % WIDTHS.len()].min(widest);

        let layout = self.moves.completed(&[], width, random);
        self.refiner.refine(layout, f64::INFINITY)
    }

    /// Ends early once `has_cover` says that another episode has found one.
    fn run_episode(
        &self,
        mut current: MeasuredLayout,
        round: usize,
        random: &mut Pcg64Mcg,
        has_cover: &AtomicBool,
    ) -> MeasuredLayout {
        let patience = MOST_PATIENCE.min(PATIENCE_A_ROUND * (round + 1));
        let mut stall = Stall::default();
        while !current.seems_cover()
            && !stall.has_lasted(patience)
            && !self.problem.control.should_stop()
            && !has_cover.load(Relaxed)
        {
            stall.next_round();
            let changed = self.moves.changed(&current, random);
            let trial = self.refiner.refine(changed, current.uncovered_area);

            if is_gain(&trial, &current) {
                stall.note_gain();
            }
            if is_better(&trial, &current) {
                current = trial;
            }
        }
        current
    }
}

fn is_better(new: &MeasuredLayout, old: &MeasuredLayout) -> bool {
    new.seems_cover() || new.uncovered_area < old.uncovered_area
}

/// Whether `new` is better by enough to renew a search's patience.
fn is_gain(new: &MeasuredLayout, old: &MeasuredLayout) -> bool {
    new.uncovered_area < GAIN_FACTOR * old.uncovered_area
}
