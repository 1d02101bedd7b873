//! What the engine answers, in the coordinates of the problem's outline.

use crate::geometry::{Point, Pose};

/// The cells placed, and how far from the best their number can be.
#[derive(Clone, Debug)]
pub struct Layout {
    /// Each grid's pose: that of one of its upright cell sites, which unposed is centred on the
    /// origin with a horizontal bottom edge.
    pub grids: Vec<Pose>,
    /// The largest first.
    pub patches: Vec<Patch>,
    /// The number of cells in all patches.
    pub count: usize,
    /// No layout that misses by up to `Precision::proven` holds more cells. It is at least `count`.
    pub upper_bound: usize,
    /// The cells' area divided by the outline's.
    pub coverage: f64,
}

/// Cells of one grid that are joined edge to edge.
#[derive(Clone, Debug)]
pub struct Patch {
    /// An index into `grids`.
    pub grid: usize,
    /// Each cell's corners, counter-clockwise. An upright cell starts at its bottom right.
    pub cells: Vec<Vec<Point>>,
}
