//! The order of the stages, and how they share the time.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::branch_and_bound::{Explorer, Prover};
use super::heuristics::{self, Candidate};
use super::model::{GridPlacement, GridPlacementSolution};
use super::pose_box::PoseBox;
use super::search::Search;
use crate::solver::{Control, Effort};

/// The heuristics try as many poses as meet this many rows in all, within the limits below.
const HEURISTIC_ROW_CROSSINGS: f64 = 4e6;
const FEWEST_POSES: usize = 4;
const MOST_POSES_WHEN_QUICK: usize = 2000;
/// Before a proof, the heuristics need only give it a count to beat.
const MOST_POSES_BEFORE_PROOF: usize = 128;

/// The boxes round this many of a round's best poses are searched, each for a limited time.
const POLISHED_POSES: usize = 8;
const POLISH_TESTS_PER_ROW_CROSSING: f64 = 100.0;

/// (share of the time used, projected share that the proof needs): past both, it is given up.
const HOPELESS: [(f64, f64); 3] = [(0.1, 10.0), (0.3, 2.0), (0.8, 1.1)];
/// After giving up, look for better poses until this share of the time, then lower the bound.
const IMPROVE_UNTIL: f64 = 0.5;
/// With several grids, the search for the best single one ends at this share of the time.
const FIRST_GRID_UNTIL: f64 = 0.5;

pub fn run(
    instance: &GridPlacement,
    control: &Control<GridPlacementSolution>,
) -> GridPlacementSolution {
    let search = Search::new(instance, control);
    if search.upper_bound() == 0 {
        return search.solution();
    }
    let is_quick = control.effort() == Effort::Quick;
    let wanted = poses_per_round(
        &search,
        if is_quick {
            MOST_POSES_WHEN_QUICK
        } else {
            MOST_POSES_BEFORE_PROOF
        },
    );
    let candidates = heuristics::try_all(
        &search,
        &heuristics::poses(&search.ground(), wanted, &mut control.random(0)),
    );
    if !is_quick
        && !search.is_settled()
        && !control.should_stop()
        && let Some(prover) = Prover::new(&search)
    {
        polish(&search, &prover, &candidates);
        prove(&search, &prover);
    }
    if instance.max_grids > 1 {
        super::several::run(&search)
    } else {
        search.solution()
    }
}

fn poses_per_round(search: &Search, most: usize) -> usize {
    let affordable = HEURISTIC_ROW_CROSSINGS / search.instance.row_crossings(&search.tiling);
    (affordable as usize).clamp(FEWEST_POSES, most)
}

fn polish(search: &Search, prover: &Prover, candidates: &[Candidate]) {
    let budget =
        (POLISH_TESTS_PER_ROW_CROSSING * search.instance.row_crossings(&search.tiling)) as usize;
    let should_stop = |tests: usize| tests > budget || search.control.should_stop();
    search.control.for_each(
        candidates.len().min(POLISHED_POSES),
        || Explorer::new(prover),
        |explorer, index| {
            search.offer();
            let centre = candidates[index].pose;
            let contacts = prover.contacts(PoseBox {
                centre,
                extent: prover.roots.extent,
            });
            // Only the poses found on the way matter here, not the bound.
            let _ = explorer.explore(centre, &contacts, 0, &should_stop);
        },
    );
}

fn prove(search: &Search, prover: &Prover) {
    let control = search.control;
    let is_hopeless = |done: f64| {
        let has_several_grids = search.instance.max_grids > 1;
        control.report_progress(if has_several_grids { 0.0 } else { done });
        let latest = if has_several_grids {
            FIRST_GRID_UNTIL
        } else {
            f64::INFINITY
        };
        control.is_past(
            HOPELESS
                .iter()
                .map(|&(after, needing)| after.max(needing * done))
                .fold(latest, f64::min),
        )
    };
    let proof = sweep(search, prover, 0, 0, &is_hopeless);
    if search.instance.max_grids > 1 {
        return;
    }
    if proof.next_root == prover.roots.count() {
        return search.tighten_bound(search.best_count().max(proof.unresolved));
    }

    // The proof was given up, so the rest of the time goes to better poses and a lower bound.
    let mut round = 0;
    let mut improve_until = |share: f64| {
        while !search.is_settled() && !control.is_past(share) {
            round += 1;
            let poses = heuristics::poses(
                &search.ground(),
                poses_per_round(search, MOST_POSES_WHEN_QUICK),
                &mut control.random(round),
            );
            polish(search, prover, &heuristics::try_all(search, &poses));
        }
    };
    improve_until(IMPROVE_UNTIL);
    while search.upper_bound() > search.best_count().max(proof.unresolved) + 1
        && !control.should_stop()
    {
        let floor = search
            .best_count()
            .max(proof.unresolved)
            .midpoint(search.upper_bound());
        let pass = sweep(search, prover, proof.next_root, floor, &|_| false);
        if pass.next_root < prover.roots.count() || pass.unresolved > floor {
            break;
        }
        search.tighten_bound(floor);
    }
    improve_until(f64::INFINITY);
}

struct Sweep {
    /// All roots before this one are done.
    next_root: usize,
    /// In those, no pose holds more than this, the floor, or the best count.
    unresolved: usize,
}

/// Searches the roots from `first_root` on. `give_up` is told the share of them that is done.
fn sweep(
    search: &Search,
    prover: &Prover,
    first_root: usize,
    floor: usize,
    give_up: &(dyn Fn(f64) -> bool + Sync),
) -> Sweep {
    let roots = &prover.roots;
    let unresolved = AtomicUsize::new(0);
    let new_state = || (Explorer::new(prover), f64::NAN, Vec::new());
    let done = search.control.try_for_each(
        roots.count() - first_root,
        new_state,
        |(explorer, slab_angle, contacts), task| {
            let should_stop = |_tests: usize| {
                search.offer();
                search.control.should_stop()
                    || search.is_settled()
                    || give_up(task as f64 / roots.count() as f64)
            };
            let slab = roots.slab_of(first_root + task);
            if std::mem::replace(slab_angle, slab.centre.angle_deg) != slab.centre.angle_deg {
                *contacts = prover.contacts(slab);
            }
            let outcome = explorer.explore(
                roots.centre_of(first_root + task),
                contacts,
                floor,
                &should_stop,
            );
            outcome
                .map(|bound| unresolved.fetch_max(bound, Relaxed))
                .is_ok()
        },
    );
    Sweep {
        next_root: first_root + done,
        unresolved: unresolved.into_inner(),
    }
}
