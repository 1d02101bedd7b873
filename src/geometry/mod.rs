//! Plane geometry that the solvers and verifiers share. Nothing here knows of requests or jobs.

mod boundary_index;
mod bounds;
pub mod drawing;
mod point;
mod pose;
mod precision;
pub mod ring;
mod segment;
mod shape;
mod simplicity;
#[cfg(test)]
pub mod testing;

pub use boundary_index::BoundaryIndex;
pub use bounds::Bounds;
pub use point::{Point, orientation};
pub use pose::{Pose, Rotation};
pub use precision::Precision;
pub use segment::Segment;
pub use shape::{Polygon, Shape};
