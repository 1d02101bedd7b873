//! Searches one root, depth first, for a pose that beats a given count, or shows that it has none.
//!
//! A box's bound is its sure cells, which fit at all its poses, plus its open cells that are not
//! blocked. Where small patches are left out, the patches of those cells give a tighter bound.

use std::cmp::Reverse;

use super::classify::{OpenCell, OpenCells, Verdicts};
use super::contacts::Contact;
use super::linear_bound::LinearBound;
use super::pose_box::{CHILDREN, PoseBox};
use super::prover::Prover;
use crate::grid::numbering::NumberedCells;
use crate::grid::patches::Adjacency;
use crate::grid::row_scan::RowScan;
use crate::grid::tiling::GridPose;

/// How many (cell, span) tests pass between looks at the clock, which cost far more than one test.
const TESTS_A_POLL: usize = 20_000;
/// With fewer open cells, too many of them are near a vertex for a linear model to rule a box out.
const LEAST_CELLS_TO_MODEL: usize = 100;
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
    linear_bound: LinearBound,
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
        let (cell, growth) = (prover.search.problem.cell, prover.clearance.min(0.0));
        Self {
            prover,
            linear_bound: LinearBound::new(cell, growth, prover.radius),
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

        self.scan_root(centre);
        if self.cells.count() <= self.count_to_beat() {
            return Ok(0);
        }

        if self.drops_small_patches() {
            self.adjacency = None;
            self.is_blocked = vec![false; self.cells.count()];
        }
        let sure = self.open_root(centre, contacts);
        self.branch(0, centre, sure, should_stop)?;
        Ok(self.unresolved)
    }

    fn count_to_beat(&self) -> usize {
        self.prover.search.best_count().max(self.floor)
    }

    fn drops_small_patches(&self) -> bool {
        self.prover.search.problem.min_patch_cells > 1
    }

    /// Finds the cells that may fit somewhere in the root.
    fn scan_root(&mut self, centre: GridPose) {
        // A cell that fits anywhere in the root misses, at the middle pose, by at most the root's motion.
        let prover = self.prover;
        let search = prover.search;
        let clearance = prover.clearance - prover.roots.extent.motion(prover.radius);
        self.scan
            .run(&search.outline, &search.tiling, centre, clearance);
        self.cells.load(&self.scan);
    }

    /// Opens the root's cells that have a contact. Returns the number of the others, which are sure.
    fn open_root(&mut self, centre: GridPose, contacts: &[Contact]) -> usize {
        let open = &mut self.path[0].open;
        open.clear();
        let mut number_of = self.cells.numbers_in_order();
        for contact in contacts
            .iter()
            .filter(|contact| contact.is_near(centre.shift))
        {
            let site = contact.site;
            let Some(number) = number_of(site) else {
                continue;
            };

            open.spans.push(contact.span);
            let spans_end = open.spans.len() as u32;
            match open.cells.last_mut() {
                Some(last) if last.number == number as u32 => last.spans_end = spans_end,
                _ => open.cells.push(OpenCell {
                    centre: self.prover.search.tiling.centre(site),
                    sign: site.sign(),
                    number: number as u32,
                    spans_end,
                }),
            }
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
        self.count_tests(depth, should_stop)?;
        if self.is_ruled_out_linearly(depth, centre, sure) {
            return Ok(());
        }

        self.classify(depth, centre);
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

    fn is_ruled_out_linearly(&mut self, depth: usize, centre: GridPose, sure: usize) -> bool {
        let prover = self.prover;
        let open = &self.path[depth].open;
        if open.cells.len() < LEAST_CELLS_TO_MODEL {
            return false;
        }

        let extent = match depth.checked_sub(1) {
            Some(parent) => prover.splits[parent].extent,
            None => prover.roots.extent,
        };
        let poses = PoseBox { centre, extent };
        let needed = (sure + open.cells.len()).saturating_sub(self.count_to_beat());
        let (curve, splits) = (&prover.curve.spans, &prover.splits[depth..]);
        self.linear_bound.blocks(needed, poses, open, curve, splits)
    }

    /// Finds the verdicts of `path[depth]`.
    fn classify(&mut self, depth: usize, centre: GridPose) {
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
    }

    /// Counts the work of `path[depth]`, and polls if that is due.
    fn count_tests(&mut self, depth: usize, should_stop: ShouldStop) -> Result<(), Interrupted> {
        self.tests += self.path[depth].open.spans.len() + 1;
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

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::Point;
    use crate::geometry::testing::seeded;
    use crate::grid::branch_and_bound::contacts;
    use crate::grid::problem::Problem;
    use crate::grid::search::Search;
    use crate::grid::testing::scanned;
    use crate::grid::tests::random_problem;
    use crate::solver::{Control, Cores, Effort, Handle, Settings};

    /// Hills are climbed within each root, so that the count to beat is near the root's best.
    #[test]
    fn the_linear_bound_never_rules_out_a_better_pose() {
        let mut random = seeded(1);
        let handle = Handle::new(Cores::of_machine());
        let control = Control::new(Settings::unhurried(Effort::Best, 1), &handle, &|_| ());
        let mut ruled_out = 0;
        for case in 0..40 {
            let small = random_problem(&mut random, case);
            let problem = Problem {
                outline: small.outline.map(|vertex| vertex * 15.0),
                ..small
            };
            let search = Search::new(&problem, &control);
            let prover = Prover::new(&search).unwrap();
            let root = random.random_range(0..prover.roots.count());
            let (centre, extent) = (prover.roots.centre_of(root), prover.roots.extent);

            let centred = Problem {
                outline: search.outline.clone(),
                rotations_deg: None,
                ..problem
            };
            let (mut best, mut most) = ([0.0; 3], 0);
            for step in 0..600 {
                let reach = 2.0 * 0.99_f64.powi(step);
                let trial = best.map(|share: f64| {
                    (share + random.random_range(-reach..reach)).clamp(-1.0, 1.0)
                });
                let [x, y, turn] = trial;
                let pose = GridPose {
                    shift: centre.shift + Point::new(x * extent.shift.x, y * extent.shift.y),
                    angle_deg: centre.angle_deg + turn * extent.angle_deg,
                };
                let count = scanned(&centred, pose, prover.clearance).count();
                if count >= most {
                    (best, most) = (trial, count);
                }
            }

            let mut tree = TreeSearch::new(&prover);
            let contacts = contacts::within(&prover, prover.roots.slab_of(root));
            tree.scan_root(centre);
            let sure = tree.open_root(centre, &contacts);
            tree.floor = most - 1;
            assert!(!tree.is_ruled_out_linearly(0, centre, sure), "{case}");
            tree.floor = most + tree.path[0].open.cells.len() / 5;
            ruled_out += usize::from(tree.is_ruled_out_linearly(0, centre, sure));
        }
        assert!(ruled_out >= 20, "{ruled_out}");
    }
}
