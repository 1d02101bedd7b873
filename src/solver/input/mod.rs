//! Turns a caller's values into checked ones, with errors that name the field and the cause.

mod arcs;
mod artwork;
mod field;
mod ids;
mod invalid;
mod json;
mod limits;
mod numbers;
mod range;
mod reader;
mod shape;
mod shape_schema;
mod sheet;
mod surface;

pub use field::{OrderField, ShapeField};
pub use ids::{Ids, MAX_ID_CHARS};
pub use invalid::Invalid;
pub use json::{Object, Whole, parse_object, parse_with, pointer_segment, quoted, unknown};
pub use limits::Limits;
pub use numbers::{LARGEST_NUMBER, as_listed, clearance, count, positive, rotations};
pub use range::LayoutRange;
pub use reader::Reader;
pub use shape::{ShapeInput, shape_rings};
pub use sheet::{SheetInput, SheetOrStrip, SheetOrStripInput, max_sheets};
pub use surface::SurfaceInput;
