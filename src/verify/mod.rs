//! The checks that the kinds' verifiers share: that parts are apart and inside, that cells are on
//! their grids, and that buses reach them.
//!
//! Every side, crossing, distance and area here is geo's, and none is the searches' own, so one bug
//! cannot fool both. `docs/architecture.md` lists the little that they do share.

mod buses;
mod clearance;
mod culprit;
mod grids;
mod ideal_grid;
mod measure;
mod motion;
mod offset;
mod pairs;
mod region;
#[cfg(test)]
mod tests;

pub use buses::verify_buses;
pub use clearance::Clearance;
pub use culprit::{Culprit, rounded, rounded_point};
pub use grids::{GridRules, LocatedCell, located_cells};
pub use ideal_grid::{IdealGrid, centre_of};
pub use measure::{
    FIGURE_TOLERANCE, agrees, area, distance, is_allowed_angle, is_same_angle, signed_area,
};
pub use motion::Motion;
pub use offset::offset;
pub use pairs::try_near_pairs;
pub use region::Region;
