//! Searches one root, depth first, for a pose that beats a given count, or shows that it has none.
//!
//! A box's bound is its sure cells, which fit at all its poses, plus its open cells that are not
//! blocked. Where small patches are left out, the patches of those cells give a tighter bound.

use std::cmp::Reverse;

use super::classify::{OpenCell, OpenCells, Verdicts};
use super::pose_box::CHILDREN;
use super::prover::{Contact, Prover};
use crate::grid::numbering::NumberedCells;
use crate::grid::patches::Adjacency;
use crate::grid::row_scan::RowScan;
use crate::grid::tiling::GridPose;

/// How many (cell, span) tests pass between looks at the clock, which cost far more than one test.
const TESTS_A_POLL: usize = 20_000;
/// Listing the patches visits every cell. Up to this many cells that is done at every depth.
const FEW_CELLS: usize = 500;
/// With more cells, it is done at depths this far apart.
const DEPTHS_BETWEEN_PATCH_BOUNDS: usize = 3;

/// The search was told to stop before the root was done.
pub struct Interrupted;

/// Asked now and then, with the tests made in this root so far.
pub type ShouldStop<'a> = &'a dyn Fn(usize) -> bool;

/// The box that is being searched at one depth.
#[derive(Default)]
struct Node {
    open: OpenCells,
    /// On `open`, in each of the box's children.
    verdicts: Verdicts,
}

/// One thread's search. It keeps its buffers from root to root.
pub struct TreeSearch<'a> {
    prover: &'a Prover<'a>,
    /// From the root down.
    path: Vec<Node>,
    scan: RowScan,
    /// The cells that may fit somewhere in the root.
    cells: NumberedCells,
    /// Of `cells`. It is built when a bound by patches first needs it.
    adjacency: Option<Adjacency>,
    /// Which of `cells` are blocked in the present box. It is kept only for bounds by patches.
    is_blocked: Vec<bool>,
    /// Boxes that cannot beat this are dropped, even if they could beat the best pose.
    floor: usize,
    /// The highest bound of a leaf that could not be dropped.
    unresolved: usize,
    /// The work done in this root, in (cell, span) tests.
    tests: usize,
    next_poll: usize,
}

impl<'a> TreeSearch<'a> {
    pub fn new(prover: &'a Prover<'a>) -> Self {
        Self {
            prover,
            path: prover.splits.iter().map(|_| Node::default()).collect(),
            scan: RowScan::default(),
            cells: NumberedCells::default(),
            adjacency: None,
            is_blocked: Vec::new(),
            floor: 0,
            unresolved: 0,
            tests: 0,
            next_poll: 0,
        }
    }

    /// Searches the root-sized box round `centre`, given the contacts of a box that holds it. No
    /// pose in it holds more than the highest of the number returned, the best count and `floor`.
    pub fn search_root(
        &mut self,
        centre: GridPose,
        contacts: &[Contact],
        floor: usize,
        should_stop: ShouldStop,
    ) -> Result<usize, Interrupted> {
        self.floor = floor;
        self.unresolved = 0;
        self.tests = 0;
        self.next_poll = TESTS_A_POLL;
        if should_stop(0) {
            return Err(Interrupted);
        }

        // A cell that fits anywhere in the root misses, at the middle pose, by at most the root's motion.
        let prover = self.prover;
        let search = prover.search;
        let clearance = prover.clearance - prover.roots.extent.motion(prover.radius);
        self.scan
            .run(&search.outline, &search.tiling, centre, clearance);
        self.cells.load(&self.scan);
        if self.cells.count() <= self.count_to_beat() {
            return Ok(0);
        }

        if self.drops_small_patches() {
            self.adjacency = None;
            self.is_blocked = vec![false; self.cells.count()];
        }
        let sure = self.open_root(contacts);
        self.branch(0, centre, sure, should_stop)?;
        Ok(self.unresolved)
    }

    fn count_to_beat(&self) -> usize {
        self.prover.search.best_count().max(self.floor)
    }

    fn drops_small_patches(&self) -> bool {
        self.prover.search.problem.min_patch_cells > 1
    }

    /// Opens the root's cells that have a contact. Returns the number of the others, which are sure.
    fn open_root(&mut self, contacts: &[Contact]) -> usize {
        let open = &mut self.path[0].open;
        open.clear();
        for of_site in contacts.chunk_by(|a, b| a.site == b.site) {
            let site = of_site[0].site;
            let Some(number) = self.cells.number_of(site) else {
                continue;
            };
            let spans = of_site.iter().map(|contact| contact.span);
            open.spans.extend(spans);
            open.cells.push(OpenCell {
                centre: self.prover.search.tiling.centre(site),
                sign: site.sign(),
                number: number as u32,
                spans_end: open.spans.len() as u32,
            });
        }
        self.cells.count() - open.cells.len()
    }

    /// Searches the box round `centre`, which has `sure` cells besides the open ones of `path[depth]`.
    fn branch(
        &mut self,
        depth: usize,
        centre: GridPose,
        sure: usize,
        should_stop: ShouldStop,
    ) -> Result<(), Interrupted> {
        self.classify(depth, centre, should_stop)?;
        let Verdicts {
            possible, fitting, ..
        } = self.path[depth].verdicts;

        let to_beat = self.count_to_beat();
        if possible.iter().all(|open| sure + open <= to_beat) {
            return Ok(());
        }

        // The likeliest child goes first, since a better count prunes the others.
        let mut children: [usize; CHILDREN] = std::array::from_fn(|child| child);
        children.sort_unstable_by_key(|&child| Reverse((fitting[child] + possible[child], child)));
        for child in children {
            if sure + possible[child] <= self.count_to_beat() {
                continue;
            }
            let child_centre = self.prover.splits[depth].centre_of(child, centre);
            self.set_blocked(depth, child, true);
            self.search_child(depth, child, child_centre, sure, should_stop)?;
            self.set_blocked(depth, child, false);
        }
        Ok(())
    }

    /// Finds the verdicts of `path[depth]`, and polls if that is due.
    fn classify(
        &mut self,
        depth: usize,
        centre: GridPose,
        should_stop: ShouldStop,
    ) -> Result<(), Interrupted> {
        let Prover {
            classifier,
            curve,
            splits,
            ..
        } = self.prover;
        let Node { open, verdicts } = &mut self.path[depth];
        classifier.classify(centre, &splits[depth], &curve.spans, open, verdicts);
        #[cfg(test)]
        crate::geometry::work::count(30 * open.spans.len() as u64);

        self.tests += open.spans.len() + 1;
        if self.tests >= self.next_poll {
            self.next_poll = self.tests + TESTS_A_POLL;
            if should_stop(self.tests) {
                return Err(Interrupted);
            }
        }
        Ok(())
    }

    /// Bounds a child of `path[depth]`, tries its `centre`, and branches if it may still do better.
    /// `sure` is the parent's.
    fn search_child(
        &mut self,
        depth: usize,
        child: usize,
        centre: GridPose,
        sure: usize,
        should_stop: ShouldStop,
    ) -> Result<(), Interrupted> {
        let search = self.prover.search;
        let verdicts = &self.path[depth].verdicts;
        let is_leaf = depth + 1 == self.prover.splits.len();
        let is_promising = is_leaf || sure + verdicts.fitting[child] > search.best_count();

        let mut bound = sure + verdicts.possible[child];
        if self.drops_small_patches() && (is_promising || self.is_patch_bound_due(depth)) {
            bound = self.bound_by_patches();
        }

        if is_promising && bound > search.best_count() {
            search.try_pose(&mut self.scan, centre);
            self.tests += self.cells.count().min(TESTS_A_POLL);
        }

        if bound <= self.count_to_beat() {
            return Ok(());
        }
        if is_leaf {
            self.unresolved = self.unresolved.max(bound);
            return Ok(());
        }
        let newly_sure = self.open_child(depth, child);
        self.branch(depth + 1, centre, sure + newly_sure, should_stop)
    }

    /// Fills the next depth with the cells that stay open in `child`, each with the spans that are
    /// still near it, in finer detail. Returns how many cells became sure.
    fn open_child(&mut self, depth: usize, child: usize) -> usize {
        let curve = &self.prover.curve;
        let detail = self.prover.detail_at(depth + 1);
        let [Node { open, verdicts }, Node { open: next, .. }, ..] = &mut self.path[depth..] else {
            unreachable!("a leaf is not opened");
        };
        next.clear();

        let child_bit = 1 << child;
        let mut spans_start = 0;
        for (cell, blocked) in open.cells.iter().zip(&verdicts.blocked) {
            let own = spans_start..cell.spans_end as usize;
            spans_start = own.end;
            if blocked & child_bit != 0 {
                continue;
            }

            let spans_before = next.spans.len();
            for (&span, near) in open.spans[own.clone()].iter().zip(&verdicts.near[own]) {
                if near & child_bit != 0 {
                    curve.refine(span, detail, &mut next.spans);
                }
            }
            if next.spans.len() > spans_before {
                next.cells.push(OpenCell {
                    spans_end: next.spans.len() as u32,
                    ..*cell
                });
            }
        }
        verdicts.possible[child] - next.cells.len()
    }

    /// Sets `is_blocked` for the cells that are open at `depth` and blocked in `child`.
    fn set_blocked(&mut self, depth: usize, child: usize, is_blocked: bool) {
        if !self.drops_small_patches() {
            return;
        }
        let Node { open, verdicts } = &self.path[depth];
        for (cell, blocked) in open.cells.iter().zip(&verdicts.blocked) {
            if blocked >> child & 1 == 1 {
                self.is_blocked[cell.number as usize] = is_blocked;
            }
        }
    }

    fn is_patch_bound_due(&self, depth: usize) -> bool {
        self.cells.count() <= FEW_CELLS || (depth + 1).is_multiple_of(DEPTHS_BETWEEN_PATCH_BOUNDS)
    }

    /// Patches only shrink as cells drop out, so those of the unblocked cells bound the count.
    fn bound_by_patches(&mut self) -> usize {
        let search = self.prover.search;
        self.tests += self.cells.count();
        let adjacency = self
            .adjacency
            .get_or_insert_with(|| Adjacency::new(&self.cells, &search.tiling));
        adjacency.count_in_patches(self.is_blocked.clone(), search.problem.min_patch_cells)
    }
}
