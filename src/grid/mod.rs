//! Counting and searching the poses of a grid: the most cells that fit in an outline, and a proof
//! that no pose holds more.
//!
//! # Interface
//!
//! - A [`Problem`] is an outline, a [`Cell`] and the rules of a layout. The engine trusts it. A
//!   caller first refuses what is too large, by [`Problem::area_bound`], [`Problem::rows_across`]
//!   and [`Problem::row_crossings`], and keeps the precision within [`Cell::coarsest_precision`].
//! - [`solve`] searches it. It takes the effort, the seed and the deadline from a control handle,
//!   to which it offers better layouts on the way. A kind makes that with `Control::sub_search`.
//! - A [`Layout`] is the answer: the grids' poses, each [`Patch`] of cells, and an upper bound. The
//!   caller verifies it.
//! - A caller that places very many grids, and keeps their [`Site`]s itself, asks a [`Container`]
//!   for its best pose instead.
//!
//! # Method
//!
//! | Step | Module |
//! |---|---|
//! | Count the cells at one pose, along the boundary alone | [`row_scan`] |
//! | Try aligned and random poses | [`starting_poses`], [`heuristics`] |
//! | Settle all other poses | [`branch_and_bound`] |
//! | Add more grids | [`several`] |
//!
//! [`strategy`] runs these in order, and [`search`] holds what they share. The problem, the
//! starting poses and the greedy method for several grids are those of Wei, Joneja and Tang, "An
//! Improved Algorithm for the Automated Design of Large-Scaled Robot Skin", IEEE T-ASE,
//! doi:10.1109/TASE.2014.2331692. That paper calls a cell a module, and a patch a hole.

mod best_pose;
mod branch_and_bound;
mod cell;
mod given;
mod heuristics;
mod layout;
mod model;
mod no_fit;
mod numbering;
mod patches;
mod problem;
mod row_scan;
mod search;
mod several;
mod starting_poses;
mod strategy;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod tiling;

pub use cell::{Cell, Side};
pub use given::{FilledGrid, filled_grids, graphs_of};
pub use layout::Layout;
pub use model::{CellInput, Patch};
pub use patches::{neighbours_within, of_sites as patches_of};
pub use problem::Problem;
#[cfg(feature = "bench")]
pub use row_scan::pose_counter;
pub use starting_poses::Container;
pub use strategy::solve;
pub use tiling::{Site, Tiling};
