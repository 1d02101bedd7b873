//! How a kind declares a field that holds a shape.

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
