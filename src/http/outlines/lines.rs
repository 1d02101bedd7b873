//! The lines of a parts list, as the answer has them.

use serde::Serialize;
use utoipa::ToSchema;

use crate::formats::read::{Angles, Line, Ordered};

/// A row of a list. It has a `file`, or a `width` and a `height`, or `sides`.
#[derive(Default, Serialize, ToSchema)]
pub struct ListLine {
    /// Its line in the file, from 1.
    line: u64,
    /// Its name, if the list gives one.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<String>,
    /// How many are wanted.
    quantity: u64,
    /// A drawing, as the list writes its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    /// A rectangle's extent along x.
    #[serde(skip_serializing_if = "Option::is_none")]
    width: Option<f64>,
    /// A rectangle's extent along y.
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<f64>,
    /// A triangle's three sides.
    #[serde(skip_serializing_if = "Option::is_none")]
    sides: Option<Vec<f64>>,
    /// The angles that it may take, if the list names some.
    #[serde(skip_serializing_if = "Option::is_none")]
    rotations_deg: Option<Vec<f64>>,
    /// Whether it may be turned over, if the list says.
    #[serde(skip_serializing_if = "Option::is_none")]
    allow_mirror: Option<bool>,
}

impl ListLine {
    pub fn of(line: Line) -> Self {
        let mut listed = Self {
            line: line.number,
            id: line.id,
            quantity: line.quantity,
            allow_mirror: line.allow_mirror,
            ..Self::default()
        };
        if let Some(Angles::Listed(angles)) = line.angles {
            listed.rotations_deg = Some(angles);
        }
        match line.ordered {
            Ordered::Drawing(name) => listed.file = Some(name),
            Ordered::Rectangle(size) => [listed.width, listed.height] = size.map(Some),
            Ordered::Triangle(sides) => listed.sides = Some(sides.to_vec()),
        }
        listed
    }
}
