//! What a caller can say about how a drawing is read.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::solver::Units;

/// What one unit of a file's coordinates is: a request's unit, a point (1/72 in) or a pixel (1/96 in).
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum FileUnits {
    Mm,
    Cm,
    M,
    In,
    Ft,
    Pt,
    Px,
}

impl FileUnits {
    pub const ALL: [Self; 7] = [
        Self::Mm,
        Self::Cm,
        Self::M,
        Self::In,
        Self::Ft,
        Self::Pt,
        Self::Px,
    ];

    pub fn name(self) -> &'static str {
        ["mm", "cm", "m", "in", "ft", "pt", "px"][self as usize]
    }

    pub(super) fn millimetres(self) -> f64 {
        [1.0, 10.0, 1000.0, 25.4, 304.8, 25.4 / 72.0, 25.4 / 96.0][self as usize]
    }
}

#[derive(Clone, Default)]
pub struct Options {
    /// Those of the answer, and of `tolerance`.
    pub units: Units,
    /// Overrides what the file says.
    pub file_units: Option<FileUnits>,
    pub tolerance: Option<f64>,
    /// Only these are read, hidden or not.
    pub layers: Option<Vec<String>>,
    /// Open contours are left out with a warning, not refused.
    pub ignore_open: bool,
}

impl Options {
    /// Whether `layers` names this one.
    pub(super) fn names_layer(&self, layer: &str) -> bool {
        self.layers
            .iter()
            .flatten()
            .any(|chosen| is_same_layer(chosen, layer))
    }
}

pub(super) fn is_same_layer(first: &str, second: &str) -> bool {
    first.trim().to_lowercase() == second.trim().to_lowercase()
}
