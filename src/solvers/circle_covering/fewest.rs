//! The fewest circles for a tolerance: a cover on the outline's own axis, one of the largest
//! circles allowed, the bound, and then rounds that cut the loops elsewhere.

use super::bound::Prover;
use super::model::CircleCoveringSolution;
use super::search::{Search, Side};
use super::walk::Placed;

const ROUNDS_WITHOUT_GAIN: usize = 8;

/// No worse than `earlier`, and whether it is proven best.
pub fn circles(
    search: &Search,
    asked: f64,
    earlier: Option<&CircleCoveringSolution>,
) -> Option<(CircleCoveringSolution, bool)> {
    // One circle of this tolerance covers all.
    let tolerance = asked.min(search.size);
    let own = search.own_stage(tolerance);
    let mut best = own.walk(&[], 0, |_| earlier.is_some() && search.control.should_stop()).circles?;
    // A simpler outline may have depths that the real one lacks.
    let surely_needed = if search.instance.is_inner && search.blur > 0.0 { 0 } else { best.len().min(1) };
    let mut bound = earlier.map_or(surely_needed, |earlier| earlier.lower_bound);
    let solution = |circles: &[Placed], bound: usize| match earlier.filter(|earlier| earlier.count < circles.len()) {
        Some(earlier) => CircleCoveringSolution { lower_bound: bound, ..earlier.clone() },
        None => search.solution(circles, asked, bound),
    };

    let mut latest = best.clone();
    let mut stage = own;
    if !search.instance.is_inner && search.is_thorough() && best.len() > bound {
        search.control.offer(|| Some(solution(&best, bound)));
        let full = search.full_stage(tolerance, Side::Cover);
        if let Some((circles, full)) = full.and_then(|full| Some((full.walk_until_stopped(&[], 0).circles?, full))) {
            (latest, stage) = (circles, full);
        }
    }
    let keep_better = |best: &mut Vec<Placed>, latest: &[Placed]| {
        if latest.len() <= best.len() {
            *best = latest.to_vec();
        }
    };
    keep_better(&mut best, &latest);

    if let Some(mut prover) = (best.len() > bound).then(|| Prover::new(search, tolerance)).flatten() {
        bound = bound.max(prover.bound(best.len()));
        let (mut round, mut last_gain) = (0, 0);
        // On a tree, one walk is as good as another.
        while search.hole_count() > 0
            && search.is_thorough()
            && best.len() > bound
            && round < last_gain + ROUNDS_WITHOUT_GAIN
        {
            search.control.offer(|| Some(solution(&best, bound)));
            let before = best.len() - bound;
            stage.improve(&mut latest, round);
            keep_better(&mut best, &latest);
            if best.len() > bound {
                prover.add_witnesses(round);
                bound = bound.max(prover.bound(best.len()));
            }
            round += 1;
            last_gain = if best.len().saturating_sub(bound) < before { round } else { last_gain };
        }
    }
    let mut solution = solution(&best, bound);
    // The circles are a little larger than allowed, which can save one.
    solution.lower_bound = bound.min(solution.count);
    let is_proven = solution.lower_bound == solution.count;
    Some((solution, is_proven))
}
