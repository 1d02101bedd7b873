//! The kinds of problem. A new kind is a folder with a `Solver`, and an entry in [`KINDS`].

#[cfg(test)]
mod check_tests;
pub mod circle_covering;
pub mod grid_placement;
pub mod lattice_packing;
pub mod nesting;
#[cfg(test)]
mod polling_tests;
pub mod polygon_covering;
#[cfg(test)]
mod repeat_tests;
pub mod skin_design;
#[cfg(test)]
mod start_tests;
#[cfg(test)]
mod testing;
pub mod triangle_packing;

use crate::solver::{Invalid, Kind, Limits, Request};

pub static KINDS: &[Kind] = &[
    Kind::of::<grid_placement::GridPlacement>(),
    Kind::of::<lattice_packing::LatticePacking>(),
    Kind::of::<circle_covering::CircleCovering>(),
    Kind::of::<polygon_covering::PolygonCovering>(),
    Kind::of::<triangle_packing::TrianglePacking>(),
    Kind::of::<nesting::Nesting>(),
    Kind::of::<skin_design::SkinDesign>(),
];

/// Reads and validates a request of any kind.
pub fn parse_request(json: &str, limits: &Limits) -> Result<Request, Invalid> {
    Request::parse(json, KINDS, limits)
}

/// Reads a request that was accepted earlier, whatever the limits are now.
pub fn parse_accepted(json: &str) -> Result<Request, Invalid> {
    parse_request(json, &Limits::NONE)
}
