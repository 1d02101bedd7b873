//! The fewest circles for a tolerance: a cover on the outline's own axis, one of the largest
//! circles allowed, the bound, and then rounds that cut the loops elsewhere.

use super::bound::Prover;
use super::model::CircleCoveringSolution;
use super::search::{Search, Side};
use super::walk::Placed;

const ROUNDS_WITHOUT_GAIN: usize = 8;

/// No worse than `earlier`, and whether it is proven best. `None` if it `gives_up` on its first cover.
pub fn circles(
    search: &Search,
    asked: f64,
    earlier: Option<&CircleCoveringSolution>,
    gives_up: &dyn Fn() -> bool,
) -> Option<(CircleCoveringSolution, bool)> {
    // One circle of this tolerance covers all.
    let tolerance = asked.min(search.size);
    let own = search.own_stage(tolerance, gives_up)?;
    let mut best = own.walk(&[], 0, usize::MAX, gives_up).circles?;
    // The inner target of a cover errs on the large side.
    let surely_needed = if search.instance.is_inner {
        0
    } else {
        best.len().min(1)
    };
    let mut bound = earlier.map_or(surely_needed, |earlier| earlier.lower_bound);
    let solution = |circles: &[Placed], bound: usize| match earlier
        .filter(|earlier| earlier.count < circles.len())
    {
        Some(earlier) => CircleCoveringSolution {
            lower_bound: bound,
            ..earlier.clone()
        },
        None => search.solution(circles, asked, bound),
    };

    let is_open = best.len() > bound;
    if is_open {
        search.control.offer(solution(&best, bound));
    }
    let wants_larger = is_open && !search.instance.is_inner && search.is_thorough();
    let larger = wants_larger
        .then(|| search.full_stage(tolerance, Side::Cover))
        .flatten();
    let walked = larger
        .as_ref()
        .and_then(|stage| Some((stage, stage.walk_until_stopped(&[], 0).circles?)));
    let (stage, mut latest) = walked.unwrap_or((&own, best.clone()));
    let keep_better = |best: &mut Vec<Placed>, latest: &[Placed]| {
        if latest.len() <= best.len() {
            *best = latest.to_vec();
        }
    };
    let first_count = best.len();
    keep_better(&mut best, &latest);
    if best.len() < first_count {
        search.control.offer(solution(&best, bound));
    }

    let for_proof = is_open
        .then(|| search.full_stage(tolerance, Side::Proof))
        .flatten();
    if let Some(mut prover) = for_proof
        .as_ref()
        .and_then(|stage| Prover::new(search, stage))
    {
        bound = bound.max(prover.bound(best.len()));
        let (mut round, mut last_gain) = (0, 0);
        // A simpler outline leaves a gap that no walk on a tree can close.
        while (search.blur == 0.0 || search.likely_loops() > 0)
            && search.is_thorough()
            && best.len() > bound
            && round < last_gain + ROUNDS_WITHOUT_GAIN
        {
            if round == last_gain {
                search.control.offer(solution(&best, bound));
            }
            let before = best.len() - bound;
            stage.improve(&mut latest, round);
            keep_better(&mut best, &latest);
            if best.len() > bound {
                prover.add_witnesses(round);
                bound = bound.max(prover.bound(best.len()));
            }
            round += 1;
            last_gain = if best.len().saturating_sub(bound) < before {
                round
            } else {
                last_gain
            };
        }
    }
    let mut solution = solution(&best, bound);
    // The circles are a little larger than allowed, which can save one.
    solution.lower_bound = bound.min(solution.count);
    let is_proven = solution.lower_bound == solution.count;
    Some((solution, is_proven))
}
