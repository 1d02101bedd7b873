//! General optimisers, which know nothing of layouts.

pub mod descent;
pub mod linear_program;
mod stall;
mod vector;

pub use stall::Stall;
pub mod knapsack_cover;
