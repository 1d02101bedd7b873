//! What the reader of each format gives: a file's strokes, before they are joined.

use std::collections::BTreeSet;

use super::curve::{Closure, Curve, Stroke};
use super::refusal::{Read, refuse};
use crate::geometry::Point;

/// The most curves in a drawing, with its blocks and references expanded.
pub const MAX_CURVES: usize = 500_000;
/// Of blocks in blocks. It keeps the readers' recursion well within a thread's stack.
pub const MAX_NESTING: usize = 64;
/// DXF's own limit. A longer name is cut.
pub const MAX_NAME_BYTES: usize = 255;

/// A file's geometry, in its own coordinates with y up.
#[derive(Default)]
pub struct Sketch {
    pub strokes: Vec<Stroke>,
    /// If the file or its format settles that.
    pub unit: Option<Unit>,
    pub warnings: Vec<String>,
    /// The names of the layers met.
    pub layers: BTreeSet<String>,
    work: usize,
}

/// The length of one unit of a file's coordinates.
pub struct Unit {
    pub millimetres: f64,
    /// What to tell the caller; empty if it needs no word.
    pub note: String,
}

impl Sketch {
    /// Counts curves and expanded references against the limit.
    pub fn spend(&mut self, work: usize) -> Read<()> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_CURVES {
            refuse!("the drawing expands to more than {MAX_CURVES} entities and curves");
        }
        Ok(())
    }

    pub fn add(&mut self, stroke: Stroke) -> Read<()> {
        self.spend(stroke.curves.iter().map(Curve::cost).sum())?;
        if !stroke.curves.is_empty() {
            self.strokes.push(stroke);
        }
        Ok(())
    }

    pub fn add_ring(&mut self, name: String, points: &[Point]) -> Read<()> {
        self.add(Stroke {
            name: name.into(),
            curves: Curve::lines_through(points),
            closure: Closure::Closed,
        })
    }
}
