//! Geometry for the searches, nearly all of it plane. Nothing here knows of requests or jobs.
//!
//! Where geo has an operation and it is not used, the file that has ours says why.

pub mod arcs;
pub mod artwork;
mod boundary_index;
mod bounds;
pub mod box_fit;
pub mod colour;
pub mod convex;
pub mod curve;
pub mod disc;
pub mod disc_tree;
pub mod drawing;
pub mod flatten;
pub mod lettering;
mod mesh;
pub mod minkowski;
pub mod obstacle;
pub mod offset;
pub mod overlay;
pub mod partition;
mod point;
mod point3;
mod pose;
pub mod power_diagram;
mod precision;
pub mod reach;
pub mod ring;
mod ring_index;
pub mod scanline;
pub mod scene;
mod segment;
pub mod sets;
mod shape;
pub mod sheet_grid;
mod simplicity;
pub mod simplify;
pub mod slide;
pub mod spline;
pub mod strip_tree;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
pub mod work;

pub use arcs::Bend;
pub use boundary_index::BoundaryIndex;
pub use bounds::{Bounds, Boxed};
pub use mesh::Mesh;
pub use point::{Point, orientation};
pub use point3::Point3;
pub use pose::{Pose, Rotation};
pub use precision::Precision;
pub use ring_index::RingIndex;
pub use segment::Segment;
pub use shape::{Outline, Polygon, Shape};
