//! The fewest circles for a tolerance: a cover on the outline's own axis, one by the largest
//! circles allowed, the lower bound, and then rounds that cut the loops elsewhere.

use super::bound::Prover;
use super::detail_level::{DetailLevel, Purpose};
use super::model::CircleCoveringSolution;
use super::stage::Stage;
use super::walk::PlacedCircle;
use crate::optimize::Stall;
use crate::solver::Outcome;

/// The search ends after this many rounds that bring the count no nearer to its bound. More
/// patience closes more gaps, and prolongs every job whose gap stays open.
const ROUNDS_WITHOUT_GAIN: usize = 8;

/// A cover no worse than `earlier`, that of a coarser level. `None` if `gives_up` ends the first walk.
pub fn solve(
    level: &DetailLevel,
    asked_tolerance: f64,
    earlier: Option<&CircleCoveringSolution>,
    gives_up: &dyn Fn() -> bool,
) -> Option<Outcome<CircleCoveringSolution>> {
    // One circle covers all at a tolerance of the outline's size.
    let tolerance = asked_tolerance.min(level.size);
    let own_axis = level.own_axis_stage(tolerance, gives_up)?;
    let cover = own_axis.first_walk_within(usize::MAX, gives_up).cover?;

    let lower_bound = match earlier {
        Some(earlier) => earlier.lower_bound,
        // The inner target of a cover errs on the large side, so it may be that no circle is needed.
        None if level.instance.is_inner => 0,
        None => cover.len().min(1),
    };
    let mut search = Search {
        level,
        tolerance,
        asked_tolerance,
        earlier,
        best: cover,
        lower_bound,
    };
    if search.gap() > 0 {
        search.offer();
        search.improve(own_axis);
    }

    // The circles are a little larger than allowed, which can save one.
    let mut solution = search.solution();
    solution.lower_bound = solution.lower_bound.min(solution.count);
    Some(Outcome {
        proven: solution.lower_bound == solution.count,
        solution,
        warnings: Vec::new(),
    })
}

struct Search<'a> {
    level: &'a DetailLevel<'a>,
    /// What the walks use.
    tolerance: f64,
    /// What the solution states.
    asked_tolerance: f64,
    earlier: Option<&'a CircleCoveringSolution>,
    best: Vec<PlacedCircle>,
    lower_bound: usize,
}

impl<'a> Search<'a> {
    /// All that follows the first cover, which came from `stage`.
    fn improve(&mut self, mut stage: Stage<'a>) {
        let level = self.level;
        let mut current = self.best.clone();

        // Go over to the largest circles. In the inner mode, the first cover has them already.
        if !level.instance.is_inner
            && level.is_thorough()
            && let Some(largest) = level.largest_circles_stage(self.tolerance, Purpose::Cover)
            && let Some(cover) = largest.first_walk().cover
        {
            let is_gain = cover.len() < self.best.len();
            self.keep_if_no_worse(&cover);
            if is_gain {
                self.offer();
            }
            stage = largest;
            current = cover;
        }

        // The bound of a coarser level may be met already.
        if self.gap() > 0
            && let Some(proof) = level.largest_circles_stage(self.tolerance, Purpose::Proof)
            && let Some(mut prover) = Prover::new(&proof)
        {
            self.raise_bound(&prover);
            // A simpler outline leaves a gap that no walk on a tree can close.
            if level.deviation == 0.0 || level.likely_loops() > 0 {
                self.close_gap(&stage, current, &mut prover);
            }
        }
    }

    /// Takes turns at lowering the count, by walks from `current`, and at raising the bound.
    fn close_gap(&mut self, stage: &Stage, mut current: Vec<PlacedCircle>, prover: &mut Prover) {
        let mut stall = Stall::default();
        while self.level.is_thorough() && self.gap() > 0 && !stall.has_lasted(ROUNDS_WITHOUT_GAIN) {
            if stall.rounds_without_gain() == 0 {
                self.offer();
            }
            let round = stall.next_round() - 1;
            let gap_before = self.gap();

            stage.improve(&mut current, round);
            self.keep_if_no_worse(&current);
            if self.gap() > 0 {
                prover.add_witnesses(round);
                self.raise_bound(prover);
            }

            if self.gap() < gap_before {
                stall.note_gain();
            }
        }
    }

    /// How many circles the best cover may have too many.
    fn gap(&self) -> usize {
        self.best.len().saturating_sub(self.lower_bound)
    }

    fn keep_if_no_worse(&mut self, cover: &[PlacedCircle]) {
        if cover.len() <= self.best.len() {
            self.best = cover.to_vec();
        }
    }

    fn raise_bound(&mut self, prover: &Prover) {
        self.lower_bound = self.lower_bound.max(prover.lower_bound(self.best.len()));
    }

    fn offer(&self) {
        self.level.control.offer(self.solution());
    }

    fn solution(&self) -> CircleCoveringSolution {
        match self.earlier {
            Some(earlier) if earlier.count < self.best.len() => CircleCoveringSolution {
                lower_bound: self.lower_bound,
                medial_axis: self.level.medial_axis(),
                ..earlier.clone()
            },
            _ => self
                .level
                .solution(&self.best, self.asked_tolerance, self.lower_bound),
        }
    }
}
