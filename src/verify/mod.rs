//! The checks that the kinds' verifiers share: that parts are apart, and that they are inside.
//!
//! Every side, crossing, distance and area here is geo's, and none is the searches' own, so one bug
//! cannot fool both. `docs/architecture.md` lists the little that they do share.

mod clearance;
mod measure;
mod motion;
mod offset;
mod pairs;
mod region;
#[cfg(test)]
mod tests;

pub use clearance::Clearance;
pub use measure::{FIGURE_TOLERANCE, agrees, area, distance, is_same_angle, signed_area};
pub use motion::Motion;
pub use offset::offset;
pub use pairs::first_clash;
pub use region::Region;
