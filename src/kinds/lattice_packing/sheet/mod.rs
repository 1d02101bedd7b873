//! Fills a sheet with copies of the part.
//!
//! First layouts come from a [`block`] of one of the near-best lattices ([`patterns`], [`starts`]) and
//! from [`boxes`]. The [`search`] then improves the best in rounds, by ruin and recreate ([`refill`])
//! and by the packing engine ([`insertion`]), until that stops gaining. The others learn where a
//! part may stand from the [`configuration_space`].

mod angles;
mod block;
mod bound;
mod boxes;
mod cache;
mod configuration_space;
mod insertion;
mod layout;
mod pallet;
mod patterns;
mod refill;
mod search;
mod starts;
mod streams;

pub use bound::by_area as bound_by_area;
pub use search::fill;
