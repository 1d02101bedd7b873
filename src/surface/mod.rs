//! Curved surfaces and their flat maps. Nothing here knows of modules.
//!
//! | Step | Module |
//! |---|---|
//! | Mend a mesh from a file, and split it at its creases | [`mod@repair`], [`junctions`], [`regions`] |
//! | Find which faces meet | [`edges`], [`topology`] |
//! | Make a fine mesh coarse enough to search | [`mod@coarsen`] |
//! | Lay faces side by side in the plane, and leave seams where they do not meet | [`mod@unfold`] |
//! | Sew them into one map of little stretch | [`chart`], [`laplacian`] |
//! | Measure and lower its strain | [`stretch`] |
//! | Trace the part that is flat enough | [`mod@outline`] |
//!
//! The maps are as rigid as possible, after Liu, Zhang, Xu, Gotsman and Gortler, "A Local/Global
//! Approach to Mesh Parameterization", 2008, doi:10.1111/j.1467-8659.2008.01290.x.

mod chart;
mod coarsen;
mod edges;
mod flat_face;
mod flaws;
mod junctions;
mod laplacian;
mod outline;
mod regions;
mod repair;
mod stretch;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod topology;
mod unfold;

pub use chart::Chart;
pub use coarsen::{Coarse, coarsen};
pub use edges::Side;
pub use flat_face::{FlatFace, Nearest, Weights};
pub use flaws::flaws;
pub use outline::outline;
pub use regions::{inward_share, inward_share_by_components, is_closed, smooth_regions};
pub use repair::{Repairs, repair};
pub use stretch::{ChartPoint, Element, Stretch};
pub use topology::{Across, Surface};
pub use unfold::{SeamRule, unfold};

/// A loop over faces asks whether to stop after so many, which take well under a millisecond.
pub const FACES_A_POLL: usize = 512;
