//! What a caller can say about how a mesh is read.

use crate::formats::read::options::FileUnits;
use crate::solver::Units;

/// Above the angle between the facets of a coarse export, and below that of a chamfer.
pub const DEFAULT_CREASE_DEG: f64 = 25.0;
/// What a `crease_deg` must be.
pub const CREASE_RULE: &str = "must be an angle between 0 and 180";

pub struct MeshOptions {
    /// Those of the answer.
    pub units: Units,
    /// Those of the answer if `None`.
    pub file_units: Option<FileUnits>,
    pub max_faces: usize,
}

pub fn is_crease_deg(angle: f64) -> bool {
    (0.0..=180.0).contains(&angle)
}
