//! The order of the stages, and how they share the time.
//!
//! `quick` is one round of the heuristics. `best` goes on to search round the best poses of that,
//! and then to prove the optimum. If the proof cannot end in time, the time goes to better poses
//! and to weaker bounds, which are quicker to prove. More grids are added last.

use super::branch_and_bound::{self, Prover, Sweep};
use super::given::FilledGrid;
use super::heuristics;
use super::layout::Layout;
use super::problem::Problem;
use super::row_scan::RowScan;
use super::search::Search;
use super::several;
use crate::solver::{Control, Effort};

/// The most poses in a round of the heuristics. More find better poses, and take longer.
const MOST_POSES: usize = 2000;
/// Before a proof, the heuristics need only give it a count to beat.
const MOST_POSES_BEFORE_PROOF: usize = 128;

/// A proof is given up once the run has used `after` of its time, if at its pace so far it needs
/// more than `needing` times the limit.
struct GiveUp {
    after: f64,
    needing: f64,
}

/// An early projection rests on few boxes, so it must be far past the limit to end the proof.
const GIVE_UP: [GiveUp; 3] = [
    GiveUp {
        after: 0.1,
        needing: 10.0,
    },
    GiveUp {
        after: 0.3,
        needing: 2.0,
    },
    GiveUp {
        after: 0.8,
        needing: 1.1,
    },
];
/// After giving up, better poses get the time until this share of it, and then the bound does.
const IMPROVE_UNTIL: f64 = 0.5;
/// With several grids, the best single one gets this share of the time, and the others the rest.
const FIRST_GRID_UNTIL: f64 = 0.5;

/// The layout of the most cells that the effort and the time allow. Even a run that is stopped at
/// once tries one pose, and gives a true bound. It goes on from the grids of `start`, which may be none.
pub fn solve(problem: &Problem, start: &[FilledGrid], control: &Control<Layout>) -> Layout {
    debug_assert!(problem.max_grids >= 1 && problem.min_patch_cells >= 1);
    debug_assert!(problem.precision.length() <= problem.cell.coarsest_precision());

    let search = Search::new(problem, control);
    if search.upper_bound() == 0 {
        return search.best_layout();
    }

    if let Some(largest) = start.iter().max_by_key(|grid| grid.sites.len()) {
        search.try_pose(&mut RowScan::default(), search.grid_pose(largest.pose));
    }
    match control.effort() {
        Effort::Quick => {
            heuristics::try_starting_poses(&search, MOST_POSES, &mut control.random(0));
        }
        Effort::Best => optimize_single_grid(&search),
    }

    if problem.max_grids > 1 {
        return several::add_grids(&search, start);
    }
    search.best_layout()
}

fn optimize_single_grid(search: &Search) {
    let mut random = search.control.random(0);
    let candidates = heuristics::try_starting_poses(search, MOST_POSES_BEFORE_PROOF, &mut random);
    if search.is_settled() || search.control.should_stop() {
        return;
    }

    let Some(prover) = Prover::new(search) else {
        return;
    };
    branch_and_bound::polish(&prover, &candidates);
    let proof = branch_and_bound::sweep(&prover, 0, 0, &|done| is_out_of_time(search, done));

    // A bound for one grid says nothing of several.
    if search.problem.max_grids > 1 {
        return;
    }
    if proof.is_complete {
        search.tighten_bound(search.best_count().max(proof.unresolved));
        return;
    }

    let mut round = 0;
    improve_poses(&prover, &mut round, IMPROVE_UNTIL);
    bisect_bound(&prover, &proof);
    improve_poses(&prover, &mut round, f64::INFINITY);
}

/// Reports that the share `done` of the proof is done, and says whether to give the proof up.
fn is_out_of_time(search: &Search, done: f64) -> bool {
    let (progress, mut deadline) = if search.problem.max_grids > 1 {
        (0.0, FIRST_GRID_UNTIL)
    } else {
        (done, f64::INFINITY)
    };
    search.control.report_progress(progress);

    for rule in GIVE_UP {
        deadline = deadline.min(rule.after.max(rule.needing * done));
    }
    search.control.is_past(deadline)
}

/// Runs and polishes rounds of the heuristics until the share `until` of the time. `round` counts
/// them, so that each has its own random numbers.
fn improve_poses(prover: &Prover, round: &mut u64, until: f64) {
    let search = prover.search;
    while !search.is_settled() && !search.control.is_past(until) {
        *round += 1;
        let mut random = search.control.random(*round);
        let candidates = heuristics::try_starting_poses(search, MOST_POSES, &mut random);
        branch_and_bound::polish(prover, &candidates);
    }
}

/// Halves the distance from the bound to the best count, again and again, by sweeps of the roots
/// that `proof` left. A sweep that need only rule out high counts prunes much sooner.
fn bisect_bound(prover: &Prover, proof: &Sweep) {
    let search = prover.search;
    let least_provable = || search.best_count().max(proof.unresolved);

    while search.upper_bound() > least_provable() + 1 && !search.control.should_stop() {
        let floor = least_provable().midpoint(search.upper_bound());
        let sweep = branch_and_bound::sweep(prover, proof.next_root, floor, &|_| false);
        if !sweep.is_complete || sweep.unresolved > floor {
            return;
        }
        search.tighten_bound(floor);
    }
}
