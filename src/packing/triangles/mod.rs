//! The engine's special case for triangles that turn freely.
//!
//! Triangles cannot hook into each other, so a layout whose parts overlap a little under pressure
//! always comes apart when that is let off. The search can then anneal on pressure and overlap
//! alone ([`basin_hopping`]), with moves that match corners ([`moves`]). That packs them several
//! points denser than the guided local search does. A sheet of [`equal`] triangles has a search of
//! its own.

mod annealer;
mod basin_hopping;
mod equal;
mod moves;
mod overlap;
mod overlapping_layout;
mod set;
mod sheet_annealing;
mod strip_annealing;
mod triangle;

pub use annealer::Annealer;
pub use basin_hopping::stream;
pub use equal::Aim;
#[cfg(feature = "bench")]
pub use overlap::pair_tester;
pub use set::TriangleSet;
pub use triangle::{Corners, Layout, Placement, Triangle, kind_of, right_end, unmirrored};
