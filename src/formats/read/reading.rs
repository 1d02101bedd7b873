//! What the steps from strokes to parts share: the options, the warnings, and a limit on their work.

use super::options::Options;
use super::refusal::{BadDrawing, Read, refuse};
use super::warnings::Warnings;
use crate::geometry::flatten::TooManyChords;

/// The default tolerance, as a share of a loop's size: a tenth of a millimetre on a metre.
pub const TOLERANCE_SHARE: f64 = 1e-4;
/// As a share of a part's size, a gap or a sliver up to this is a flaw in the drawing.
pub const FLAW_SHARE: f64 = 1e-3;
/// Up to this share it comes from the file's rounding, and is mended without a word.
pub const ROUNDING_SHARE: f64 = 1e-6;
/// For all loops of a drawing. It is ten times what a request may hold, since one part may be chosen.
pub const MAX_VERTICES: usize = 1_000_000;
/// Comparing loops and edges whose boxes meet stops at this many pairs, so that a heap of them is
/// refused quickly.
const MAX_PAIRS: usize = 40_000_000;

pub struct Reading<'a> {
    pub options: &'a Options,
    pub warnings: Warnings,
    /// From the file's units to the answer's.
    pub scale: f64,
    pairs: usize,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            warnings: Warnings::default(),
            scale: 1.0,
            pairs: 0,
        }
    }

    pub fn count_pairs(&mut self, count: usize) -> Read<()> {
        self.pairs += count;
        if self.pairs > MAX_PAIRS {
            refuse!("too many loops or edges lie over each other; choose `layers`");
        }
        Ok(())
    }

    /// For finding how the curves of a part of this size lie to each other.
    pub fn working_tolerance(&self, part_size: f64) -> f64 {
        let default = TOLERANCE_SHARE * part_size;
        let asked = self.options.tolerance.unwrap_or(default);
        asked.min(FLAW_SHARE * part_size).max(default)
    }

    /// The size up to which a stray line or loop on a part is dirt.
    pub fn speck_size(&self, part_size: f64) -> f64 {
        /// About a laser's kerf. Anything larger may be meant, however large the part.
        const MILLIMETRES: f64 = 0.15;
        (FLAW_SHARE * part_size).min(MILLIMETRES / self.options.units.millimetres())
    }
}

impl From<TooManyChords> for BadDrawing {
    fn from(_: TooManyChords) -> Self {
        Self(format!(
            "the curves need more than {MAX_VERTICES} vertices; set a larger `tolerance`"
        ))
    }
}
