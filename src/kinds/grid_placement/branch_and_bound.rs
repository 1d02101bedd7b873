//! Searches a box of poses for one that beats a given count, or shows that there is none.
//!
//! Over a box each cell surely fits, is surely blocked, or is open. The sure and the open cells
//! bound the count, and only the open ones go down to the box's parts.
//!
//! A root box moves no cell by as much as its inradius. So a cell that fits anywhere in the root
//! covers its own centre of the root's middle pose, that point is well inside the outline, and from
//! there on a cell fits exactly when it does not cross the fence.

use super::cells::{Adjacency, Cells};
use super::classify::{Classifier, OpenCell, OpenCells, Verdicts};
use super::fence::fence;
use super::pose_box::{PARTS, PoseBox, Roots, Split};
use super::row_scan::RowScan;
use super::search::Search;
use super::tiling::{GridPose, Site};
use crate::geometry::strip_tree::StripTree;
use crate::geometry::{Bounds, Point};

const ROOT_MOTION_SHARE_OF_INRADIUS: f64 = 0.98;
/// Spans may deviate from the fence by this share of a box's motion.
const DETAIL_SHARE_OF_MOTION: f64 = 0.12;

// Layouts may miss by more than the proofs cover. These are shares of that difference, small enough
// that a cell which is still open in the smallest box is accepted at its centre.
const SAG_SHARE: f64 = 0.25;
const GRACE_SHARE: f64 = 0.35;
const SMALLEST_MOTION_SHARE: f64 = 0.1;

/// Past this, a thread's list of contacts would fill memory, and no proof is tried.
const MAX_CONTACTS: f64 = 2e6;

/// How many (cell, span) tests pass between looks at the clock.
const TESTS_PER_POLL: usize = 20_000;

/// What all threads share.
pub struct Prover<'a> {
    search: &'a Search<'a>,
    pub roots: Roots<'a>,
    fence: StripTree,
    classifier: Classifier,
    /// One for each depth.
    splits: Vec<Split>,
    root_spans: Vec<u32>,
    /// What the proofs require between a cell and the boundary; negative if cells shrink.
    clearance: f64,
    /// No point of a cell that matters is farther from the pivot.
    radius: f64,
}

impl<'a> Prover<'a> {
    pub fn new(search: &'a Search<'a>) -> Option<Self> {
        if search.instance.contacts(&search.tiling) > MAX_CONTACTS {
            return None;
        }
        let precision = search.instance.precision;
        let leeway = precision.accepted() - precision.proven();
        let clearance = search.instance.margin - precision.proven();
        let growth = clearance.min(0.0);
        let inradius = search.tiling.inradius() + growth;
        let radius = search.radius + inradius;
        let roots = Roots::new(search, radius, ROOT_MOTION_SHARE_OF_INRADIUS * inradius)?;

        let mut splits = Vec::new();
        let mut extent = roots.extent;
        while splits.is_empty() || extent.motion(radius) > SMALLEST_MOTION_SHARE * leeway {
            let split = Split::new(extent, radius);
            extent = split.extent;
            splits.push(split);
        }
        let fence = fence(&search.outline, clearance, SAG_SHARE * leeway);
        let classifier = Classifier::new(&search.tiling, growth, radius, GRACE_SHARE * leeway);
        let root_spans = fence.whole(DETAIL_SHARE_OF_MOTION * splits[0].extent.motion(radius));
        Some(Self {
            search,
            roots,
            fence,
            classifier,
            splits,
            root_spans,
            clearance,
            radius,
        })
    }

    /// Every pair of a site and a span that may meet somewhere in `region`, by site.
    pub fn contacts(&self, region: PoseBox) -> Vec<(Site, u32)> {
        let tiling = &self.search.tiling;
        let rotation = region.centre.rotation();
        let cell = Bounds::around(tiling.corners(0.0));
        let mut contacts = Vec::new();
        for &index in &self.root_spans {
            let span = &self.fence.spans[index as usize];
            let [from, to] = [span.chord.from, span.chord.to]
                .map(|end| rotation.apply_inverse(end) + region.centre.shift);
            let blur = span.deviation + region.extent.swing(self.radius);
            let reach = cell.max + region.extent.shift + Point::new(blur, blur);
            let x_at = |y: f64, if_level: f64| {
                let share = if from.y == to.y {
                    if_level
                } else {
                    (y - from.y) / (to.y - from.y)
                };
                from.lerp(to, share.clamp(0.0, 1.0)).x
            };
            for &flipped in tiling.flips() {
                for row in tiling.rows_between(
                    flipped,
                    from.y.min(to.y) - reach.y,
                    from.y.max(to.y) + reach.y,
                ) {
                    let origin = tiling.row_origin(flipped, row);
                    let (below, above) =
                        (x_at(origin.y - reach.y, 0.0), x_at(origin.y + reach.y, 1.0));
                    let first =
                        ((below.min(above) - reach.x - origin.x) / tiling.pitch.x).ceil() as i32;
                    let last =
                        ((below.max(above) + reach.x - origin.x) / tiling.pitch.x).floor() as i32;
                    contacts.extend((first..=last).map(|column| {
                        (
                            Site {
                                flipped,
                                row,
                                column,
                            },
                            index,
                        )
                    }));
                }
            }
        }
        contacts.sort_unstable();
        contacts
    }
}

/// The search was told to stop before the box was done.
pub struct Interrupted;

/// Asked now and then, with the tests made in this root so far.
pub type ShouldStop<'a> = &'a dyn Fn(usize) -> bool;

#[derive(Default)]
struct Depth {
    open: OpenCells,
    verdicts: Verdicts,
}

/// One thread's search.
pub struct Explorer<'a> {
    prover: &'a Prover<'a>,
    depths: Vec<Depth>,
    scan: RowScan,
    /// The cells that may fit somewhere in the root.
    cells: Cells,
    /// Only where small patches are left out: the root's adjacency, and the cells blocked so far.
    adjacency: Option<Adjacency>,
    blocked: Vec<bool>,
    /// Boxes that cannot beat this are dropped, even if they could beat the best pose.
    floor: usize,
    /// The highest bound of a box that could not be split further.
    unresolved: usize,
    tests: usize,
    next_poll: usize,
}

impl<'a> Explorer<'a> {
    pub fn new(prover: &'a Prover<'a>) -> Self {
        Self {
            prover,
            depths: prover.splits.iter().map(|_| Depth::default()).collect(),
            scan: RowScan::default(),
            cells: Cells::default(),
            adjacency: None,
            blocked: Vec::new(),
            floor: 0,
            unresolved: 0,
            tests: 0,
            next_poll: 0,
        }
    }

    /// Searches the root-sized box round `centre`, given the contacts of a region that holds it.
    /// No pose in it holds more than the number returned, the best count, or `floor`.
    pub fn explore(
        &mut self,
        centre: GridPose,
        contacts: &[(Site, u32)],
        floor: usize,
        should_stop: ShouldStop,
    ) -> Result<usize, Interrupted> {
        let Prover {
            search,
            roots,
            clearance,
            radius,
            ..
        } = self.prover;
        (self.floor, self.unresolved, self.tests, self.next_poll) = (floor, 0, 0, TESTS_PER_POLL);
        if should_stop(0) {
            return Err(Interrupted);
        }
        self.scan.run(
            &search.outline,
            &search.tiling,
            centre,
            clearance - roots.extent.motion(*radius),
        );
        self.cells.load(&self.scan);
        if self.cells.count() <= self.to_beat() {
            return Ok(0);
        }
        if search.instance.min_patch_cells > 1 {
            self.adjacency = None;
            self.blocked = vec![false; self.cells.count()];
        }

        let open = &mut self.depths[0].open;
        open.cells.clear();
        open.spans.clear();
        for of_site in contacts.chunk_by(|a, b| a.0 == b.0) {
            let site = of_site[0].0;
            if let Some(number) = self.cells.number_of(site) {
                open.spans.extend(of_site.iter().map(|&(_, span)| span));
                open.cells.push(OpenCell {
                    centre: search.tiling.centre(site),
                    sign: if site.flipped { -1.0 } else { 1.0 },
                    number: number as u32,
                    spans_end: open.spans.len() as u32,
                });
            }
        }
        let sure = self.cells.count() - open.cells.len();
        self.branch(0, centre, sure, should_stop)?;
        Ok(self.unresolved)
    }

    fn to_beat(&self) -> usize {
        self.prover.search.best_count().max(self.floor)
    }

    fn branch(
        &mut self,
        depth: usize,
        centre: GridPose,
        sure: usize,
        should_stop: ShouldStop,
    ) -> Result<(), Interrupted> {
        let Prover {
            search,
            classifier,
            fence,
            splits,
            ..
        } = self.prover;
        let Depth { open, verdicts } = &mut self.depths[depth];
        classifier.classify(centre, &splits[depth], &fence.spans, open, verdicts);
        let (possible, fitting) = (verdicts.possible, verdicts.fitting);
        self.tests += open.spans.len() + 1;
        #[cfg(test)]
        crate::geometry::work::count(30 * open.spans.len() as u64);
        if self.tests >= self.next_poll {
            self.next_poll = self.tests + TESTS_PER_POLL;
            if should_stop(self.tests) {
                return Err(Interrupted);
            }
        }

        let to_beat = self.to_beat();
        if possible.iter().all(|open| sure + open <= to_beat) {
            return Ok(());
        }
        let mut parts: [usize; PARTS] = std::array::from_fn(|part| part);
        parts.sort_unstable_by_key(|&part| {
            std::cmp::Reverse((fitting[part] + possible[part], part))
        });
        for part in parts {
            if sure + possible[part] <= self.to_beat() {
                continue;
            }
            let centre = splits[depth].centre_of(part, centre);
            let is_smallest = depth + 1 == splits.len();
            let is_promising = is_smallest || sure + fitting[part] > search.best_count();
            self.mark_blocked(depth, part, true);
            let mut bound = sure + possible[part];
            if is_promising || self.is_due_for_patches(depth) {
                bound = self.bound_in_patches().unwrap_or(bound);
            }
            if is_promising && bound > search.best_count() {
                search.try_pose(&mut self.scan, centre);
                self.tests += self.cells.count().min(TESTS_PER_POLL);
            }
            if bound > self.to_beat() {
                if is_smallest {
                    self.unresolved = self.unresolved.max(bound);
                } else {
                    let newly_sure = self.narrow(depth, part);
                    self.branch(depth + 1, centre, sure + newly_sure, should_stop)?;
                }
            }
            self.mark_blocked(depth, part, false);
        }
        Ok(())
    }

    /// Fills the next depth with the cells that stay open in `part`. Returns how many became sure.
    fn narrow(&mut self, depth: usize, part: usize) -> usize {
        let Prover {
            fence,
            splits,
            radius,
            ..
        } = self.prover;
        let detail = DETAIL_SHARE_OF_MOTION * splits[depth + 1].extent.motion(*radius);
        let [Depth { open, verdicts }, Depth { open: next, .. }, ..] = &mut self.depths[depth..]
        else {
            unreachable!("the smallest boxes are not narrowed");
        };
        next.cells.clear();
        next.spans.clear();
        let bit = 1 << part;
        let mut start = 0;
        for (cell, blocked) in open.cells.iter().zip(&verdicts.blocked) {
            let own =
                std::mem::replace(&mut start, cell.spans_end as usize)..cell.spans_end as usize;
            if blocked & bit != 0 {
                continue;
            }
            let before = next.spans.len();
            for (&span, near) in open.spans[own.clone()].iter().zip(&verdicts.near[own]) {
                if near & bit != 0 {
                    fence.refine(span, detail, &mut next.spans);
                }
            }
            if next.spans.len() > before {
                next.cells.push(OpenCell {
                    spans_end: next.spans.len() as u32,
                    ..*cell
                });
            }
        }
        verdicts.possible[part] - next.cells.len()
    }

    fn mark_blocked(&mut self, depth: usize, part: usize, mark: bool) {
        if self.prover.search.instance.min_patch_cells > 1 {
            let Depth { open, verdicts } = &self.depths[depth];
            for (cell, blocked) in open.cells.iter().zip(&verdicts.blocked) {
                if blocked >> part & 1 == 1 {
                    self.blocked[cell.number as usize] = mark;
                }
            }
        }
    }

    /// Listing the patches visits every cell, so large layouts skip some depths.
    fn is_due_for_patches(&self, depth: usize) -> bool {
        const FEW_CELLS: usize = 500;
        const DEPTHS_APART: usize = 3;
        self.cells.count() <= FEW_CELLS || (depth + 1).is_multiple_of(DEPTHS_APART)
    }

    /// Patches only shrink as cells drop out, so those of the unblocked cells bound the count.
    fn bound_in_patches(&mut self) -> Option<usize> {
        let Search {
            instance, tiling, ..
        } = self.prover.search;
        (instance.min_patch_cells > 1).then(|| {
            self.tests += self.cells.count();
            let adjacency = self
                .adjacency
                .get_or_insert_with(|| Adjacency::new(&self.cells, tiling));
            adjacency.count_in_patches(self.blocked.clone(), instance.min_patch_cells)
        })
    }
}
