//! The typed interface for Rust programs. All that is public here is a promise to them.
//!
//! A problem is written out as the request that the service would get, and takes the same way from
//! there. So both accept the same problems, name the same fields, and give the same solutions.

pub mod circle_covering;
mod error;
pub mod grid_placement;
pub mod lattice_packing;
pub mod nesting;
mod options;
mod packing;
pub mod polygon_covering;
mod pose;
mod run;
pub mod skin_design;
mod solved;
pub mod triangle_packing;
mod wire;

pub use error::{Error, ErrorKind};
pub use options::{Cancel, Effort, Options};
pub use pose::Pose;
pub use run::solve;
pub use solved::{Progress, Solved, StopReason};
