//! Tilewright solves 2D layout problems. Each answer is verified before it is returned, and says
//! how far from the best it can be.
//!
//! Each kind of problem has a module, with a `Problem` that is built from [`geo`]'s polygons, a
//! `Solution`, and an example.
//!
//! | Module | Finds |
//! |---|---|
//! | [`nesting`] | An order of mixed parts on a strip or on sheets |
//! | [`grid_placement`] | The most equal cells in an outline |
//! | [`lattice_packing`] | The densest repeat of a part, and the most copies on a sheet |
//! | [`circle_covering`] | The fewest circles that match an outline |
//! | [`polygon_covering`] | A cover of a target by given pieces |
//! | [`triangle_packing`] | An order of triangles on sheets or a strip |
//! | [`skin_design`] | The most modules on a curved cover, and their buses |
//!
//! [`Options`] sets a time limit, a seed and threads, cancels a run, and reports its progress.
//! [`Error`] tells bad input from a fault. [`solve`] takes and gives the same JSON as the service.
//!
//! The default feature `server` is the HTTP service and the `tilewright` command. Without it the
//! crate needs no asynchronous runtime and no database.

#![warn(missing_docs)]
// The drawing model, the schemas and stored results serve only the server.
#![cfg_attr(not(feature = "server"), allow(dead_code, unused_imports))]

#[cfg(feature = "server")]
mod cli;
#[cfg(feature = "server")]
mod formats;
mod geometry;
mod grid;
#[cfg(feature = "server")]
mod http;
#[cfg(feature = "server")]
mod jobs;
mod kinds;
mod library;
mod optimize;
mod packing;
mod solver;
mod surface;
mod verify;
mod wiring;

/// Runs the examples in the Rust guide as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/guides/rust.md")]
struct Manual;

#[cfg(feature = "server")]
#[doc(hidden)]
pub use cli::main as run_command_line;
#[cfg(all(feature = "bench", feature = "server"))]
#[doc(hidden)]
pub use formats::exercise::{exercise_drawing, exercise_mesh};
pub use library::{
    Cancel, Effort, Error, ErrorKind, Options, Pose, Progress, Solved, StopReason, circle_covering,
    grid_placement, lattice_packing, nesting, polygon_covering, skin_design, solve,
    triangle_packing,
};
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use {
    kinds::grid_placement::pose_counter, packing::make_moves, packing::triangles::pair_tester,
};
