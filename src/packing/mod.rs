//! The engine that places parts without overlap, on a strip or on sheets of any shape.
//!
//! | Step | Files |
//! |---|---|
//! | Prepare the parts, at several levels of detail | [`order`], [`part`], [`outline`], [`catalogue`] |
//! | Construct a first layout | [`bottom_left`] with [`rows`], [`profile`] and [`resolution`]; [`no_fit`] and [`jigsaw`] for exact fits |
//! | Measure overlaps | [`body`], [`octagon`], [`layout`] |
//! | Separate overlapping parts | [`separator`], with [`moves`], [`scan`], [`seating`], [`sliding`] and [`weights`] |
//! | Make a layout exact | [`compaction`] on [`constraints`] |
//! | Shorten a layout | [`strip`], by [`scouting`] and by [`shortening`] all of it or its [`bands`] |
//! | Add parts to a sheet | [`insertion`] |
//! | Do both for triangles | [`triangles`], and [`as_triangles`] for an order of nothing else |
//! | Choose sheets, and share the parts among them | [`sheets`] |

mod as_triangles;
mod bands;
#[cfg(feature = "bench")]
mod benchmark;
mod body;
mod bottom_left;
mod catalogue;
mod compaction;
mod constraints;
mod insertion;
mod jigsaw;
mod layout;
mod moves;
mod no_fit;
mod octagon;
mod order;
mod outline;
mod part;
mod problem;
mod profile;
mod raster;
mod resolution;
mod rows;
mod ruler;
mod scan;
mod scene;
mod scouting;
mod seating;
mod separator;
mod sheets;
mod shortening;
mod sliding;
mod strip;
#[cfg(test)]
mod tests;
pub mod triangles;
mod weights;

#[cfg(feature = "bench")]
pub use benchmark::make_moves;
pub use insertion::Inserter;
pub use order::Order;
pub use problem::{Container, Goal, Item, Nest, Pattern, PlacedPart, Problem, Rotations, Stock};
pub use ruler::Ruler;
pub use sheets::nest;
