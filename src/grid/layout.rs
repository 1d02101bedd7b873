//! What the engine answers, in the coordinates of the problem's outline.

use super::model::Patch;
use super::patches::neighbours_within;
use super::problem::Problem;
use super::tiling::Site;
use crate::geometry::Pose;

/// The cells placed, and how far from the best their number can be.
#[derive(Clone, Debug)]
pub struct Layout {
    /// Each grid's pose: that of one of its upright cell sites, which unposed is centred on the
    /// origin with a horizontal bottom edge.
    pub grids: Vec<Pose>,
    /// The largest first. An upright cell starts at its bottom right corner.
    pub patches: Vec<Patch>,
    /// Those of each patch's cells.
    pub(super) sites: Vec<Vec<Site>>,
    /// The number of cells in all patches.
    pub count: usize,
    /// No layout that misses by up to `Precision::proven` holds more cells. It is at least `count`.
    pub upper_bound: usize,
    /// The cells' area divided by the outline's.
    pub coverage: f64,
}

impl Layout {
    /// For each patch and each of its cells, the cells of that patch that share an edge with it.
    pub fn neighbours(&self, problem: &Problem) -> Vec<Vec<Vec<usize>>> {
        let tiling = problem.tiling();
        self.sites
            .iter()
            .map(|sites| neighbours_within(sites, &tiling))
            .collect()
    }
}
