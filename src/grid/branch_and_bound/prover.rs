//! What all threads of a proof share.

use super::classify::Classifier;
use super::offset_curve::offset_curve;
use super::pose_box::{Extent, Split};
use super::roots::Roots;
use crate::geometry::strip_tree::StripTree;
use crate::grid::search::Search;

/// The proof needs a share below 1, and the nearer to that, the fewer the roots.
const ROOT_MOTION_SHARE_OF_INRADIUS: f64 = 0.98;
/// Spans may deviate from the curve by this share of a box's motion. Finer spans decide more cells,
/// and take more tests.
const DETAIL_SHARE_OF_MOTION: f64 = 0.12;

// Layouts may miss by more than the proofs cover; the difference is the leeway. These shares of it
// are small enough that a cell which is still open in the smallest box is accepted at its centre.
/// How far a flattened arc of the offset curve may lie from the true one.
const SAG_SHARE_OF_LEEWAY: f64 = 0.25;
/// How deep a cell may cross the curve and still count as fitting at a box's centre.
const TOLERANCE_SHARE_OF_LEEWAY: f64 = 0.35;
/// The motion of a box that is not split further.
const LEAF_MOTION_SHARE_OF_LEEWAY: f64 = 0.1;

/// Past this, a thread's list of contacts would fill memory, and no proof is tried.
const MAX_CONTACTS: f64 = 6e5;

pub struct Prover<'a> {
    pub search: &'a Search<'a>,
    pub(super) roots: Roots<'a>,
    /// What cells must not cross.
    pub(super) curve: StripTree,
    pub(super) classifier: Classifier,
    /// One for each depth. The children of the last are leaves.
    pub(super) splits: Vec<Split>,
    /// What the proofs require between a cell and the boundary; negative if cells shrink.
    pub(super) clearance: f64,
    /// No point of a cell that matters is farther from the pivot.
    pub(super) radius: f64,
    /// The whole curve, in the detail that the children of a root need.
    pub(super) root_spans: Vec<u32>,
}

impl<'a> Prover<'a> {
    /// `None` if the problem is too large for a proof.
    pub fn new(search: &'a Search<'a>) -> Option<Self> {
        let problem = search.problem;
        if problem.contacts() > MAX_CONTACTS {
            return None;
        }

        // A positive clearance moves the curve, and a negative one shrinks the cells.
        let leeway = problem.precision.accepted() - problem.precision.proven();
        let clearance = problem.margin - problem.precision.proven();
        let growth = clearance.min(0.0);
        let inradius = problem.cell.inradius() + growth;
        let radius = search.radius + inradius;

        let roots = Roots::new(search, radius, ROOT_MOTION_SHARE_OF_INRADIUS * inradius)?;
        let splits = splits_down_to(LEAF_MOTION_SHARE_OF_LEEWAY * leeway, roots.extent, radius);

        let curve = offset_curve(&search.outline, clearance, SAG_SHARE_OF_LEEWAY * leeway);
        let tolerance = TOLERANCE_SHARE_OF_LEEWAY * leeway;
        Some(Self {
            search,
            roots,
            classifier: Classifier::new(problem.cell, growth, radius, tolerance),
            root_spans: curve.whole(detail_for(&splits[0], radius)),
            curve,
            splits,
            clearance,
            radius,
        })
    }

    /// How far the spans that are tested at `depth` may deviate from the curve.
    pub(super) fn detail_at(&self, depth: usize) -> f64 {
        detail_for(&self.splits[depth], self.radius)
    }
}

/// Splits a root at least once, and until its descendants move by at most `leaf_motion`.
fn splits_down_to(leaf_motion: f64, root: Extent, radius: f64) -> Vec<Split> {
    let mut splits = Vec::new();
    let mut extent = root;
    while splits.is_empty() || extent.motion(radius) > leaf_motion {
        let split = Split::new(extent, radius);
        extent = split.extent;
        splits.push(split);
    }
    splits
}

fn detail_for(split: &Split, radius: f64) -> f64 {
    DETAIL_SHARE_OF_MOTION * split.extent.motion(radius)
}
