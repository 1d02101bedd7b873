//! How a kind declares the fields in which a caller can name a file.

use crate::geometry::arcs::Side;

/// A field of a kind's input that holds a shape.
pub struct ShapeField {
    /// A JSON Pointer into the request, such as `/input/outline`.
    pub pointer: String,
    /// The side of any true curves on which the shape's polygon must lie.
    pub side: Side,
    /// Whether a drawing of several parts needs `part` to choose one.
    pub takes_one_part: bool,
}

impl ShapeField {
    /// For a shape that must hold or cover others: it is safe to take it as smaller than it is.
    pub fn erring_inward(pointer: impl Into<String>) -> Self {
        Self {
            pointer: pointer.into(),
            side: Side::Inside,
            takes_one_part: false,
        }
    }

    /// For a shape that must be kept clear or covered: it is safe to take it as larger than it is.
    pub fn erring_outward(pointer: impl Into<String>) -> Self {
        Self {
            pointer: pointer.into(),
            side: Side::Outside,
            takes_one_part: false,
        }
    }

    pub fn of_one_part(self) -> Self {
        Self {
            takes_one_part: true,
            ..self
        }
    }
}

/// A field of a kind's input that lists what is ordered. A parts list may stand in its place.
#[derive(Clone, Copy, PartialEq)]
pub enum OrderField {
    /// Each line has an `id`, a `quantity` and a `shape`, which may be a drawing of several parts.
    Parts,
    /// Each line has an `id`, a `quantity` and three `sides`.
    Triangles,
}

impl OrderField {
    /// Within the input.
    pub fn name(self) -> &'static str {
        match self {
            Self::Parts => "parts",
            Self::Triangles => "triangles",
        }
    }
}
