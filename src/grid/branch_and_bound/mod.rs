//! Branch and bound over the poses (x, y, angle) of one grid.
//!
//! All poses are cut into [`roots`], which are boxes of poses ([`pose_box`]). Over a box each cell
//! surely fits, is surely blocked, or is open ([`classify`]). The sure and the open cells bound the
//! count, and only the open ones go down to the box's children ([`tree_search`]). A box with many
//! open cells is first tried with the quicker [`linear_bound`].
//!
//! A root moves no cell by as much as its inradius. So at every pose of a root, a cell still covers
//! the point where its centre lies at the root's middle pose. A cell can fit only if that point is
//! well inside the outline, and then it fits exactly when it does not cross the [`offset_curve`].
//!
//! This file shares the roots out among the threads.

mod classify;
mod contacts;
mod corner_heights;
mod linear_bound;
mod offset_curve;
mod pose_box;
mod prover;
mod roots;
mod tree_search;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::heuristics::Candidate;
use contacts::Contact;
use pose_box::PoseBox;
pub use prover::Prover;
use tree_search::TreeSearch;

/// The boxes round this many of a round's best poses are searched. More find a better count to
/// prune with, and delay the proof.
const POLISHED_POSES: usize = 8;
/// The search of each is cut off at a cost in proportion to that of counting one pose.
const POLISH_TESTS_A_ROW_CROSSING: f64 = 100.0;

/// Looks for better poses near the first few `candidates`. It proves nothing.
pub fn polish(prover: &Prover, candidates: &[Candidate]) {
    let search = prover.search;
    let most_tests = (POLISH_TESTS_A_ROW_CROSSING * search.problem.row_crossings()) as usize;
    let should_stop = |tests: usize| tests > most_tests || search.control.should_stop();

    let polish_one = |tree: &mut TreeSearch, index: usize| {
        search.offer();
        let centre = candidates[index].pose;
        let extent = prover.roots.extent;
        let contacts = contacts::within(prover, PoseBox { centre, extent });
        // Only the poses found on the way matter here, not the bound.
        let _ = tree.search_root(centre, &contacts, 0, &should_stop);
    };
    let tasks = candidates.len().min(POLISHED_POSES);
    let new_tree = || TreeSearch::new(prover);
    search.control.for_each(tasks, new_tree, polish_one);
}

/// How far a pass through the roots came.
pub struct Sweep {
    /// All roots before this one are done.
    pub next_root: usize,
    /// Whether those are all.
    pub is_complete: bool,
    /// In those, no pose holds more than the highest of this, the floor and the best count.
    pub unresolved: usize,
}

/// What a thread keeps from one root to the next.
struct Worker<'a> {
    tree: TreeSearch<'a>,
    /// The middle angle of the slab that `contacts` are for.
    slab_angle_deg: Option<f64>,
    contacts: Vec<Contact>,
}

/// Searches the roots from `first_root` on for poses that hold more than `floor` and the best
/// count. `give_up` is told the share of the roots that this sweep has done.
pub fn sweep(
    prover: &Prover,
    first_root: usize,
    floor: usize,
    give_up: &(dyn Fn(f64) -> bool + Sync),
) -> Sweep {
    let Prover { search, roots, .. } = prover;
    let unresolved = AtomicUsize::new(0);

    let new_worker = || Worker {
        tree: TreeSearch::new(prover),
        slab_angle_deg: None,
        contacts: Vec::new(),
    };
    let finish_root = |worker: &mut Worker, task: usize| {
        let should_stop = |_tests: usize| {
            search.offer();
            let done = task as f64 / roots.count() as f64;
            search.control.should_stop() || search.is_settled() || give_up(done)
        };

        // The roots of a slab follow each other, and share its contacts.
        let root = first_root + task;
        let slab = roots.slab_of(root);
        if worker.slab_angle_deg != Some(slab.centre.angle_deg) {
            worker.slab_angle_deg = Some(slab.centre.angle_deg);
            // The old list goes first, since it may be large.
            worker.contacts = Vec::new();
            worker.contacts = contacts::within(prover, slab);
        }

        let Worker { tree, contacts, .. } = worker;
        let Ok(bound) = tree.search_root(roots.centre_of(root), contacts, floor, &should_stop)
        else {
            return false;
        };
        unresolved.fetch_max(bound, Relaxed);
        true
    };

    let tasks = roots.count() - first_root;
    let finished = search.control.try_for_each(tasks, new_worker, finish_root);
    Sweep {
        next_root: first_root + finished,
        is_complete: finished == tasks,
        unresolved: unresolved.into_inner(),
    }
}
