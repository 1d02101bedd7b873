//! What the engine is asked, with the bounds and the estimates of work that need no search.

use std::f64::consts::PI;

use super::cell::Cell;
use super::tiling::Tiling;
use crate::geometry::{Precision, Shape, ring};

/// Keeps a quotient of areas that is a whole number from being rounded to just below that.
const ROUNDING_FACTOR: f64 = 1.0 + 1e-12;

/// An outline, the cell to repeat in it, and the rules of a layout.
pub struct Problem {
    /// The region to fill; it may have holes and islands.
    pub outline: Shape,
    pub cell: Cell,
    /// The distance between neighbouring cells of a grid, and the least between those of two grids.
    pub gap: f64,
    /// The least distance from a cell to the outline's boundary.
    pub margin: f64,
    /// The angles that a grid may take, one or more; `None` allows any.
    pub rotations_deg: Option<Vec<f64>>,
    /// The most grids to use, each with its own pose; at least 1.
    pub max_grids: usize,
    /// Patches of fewer cells are left out; at least 1.
    pub min_patch_cells: usize,
    /// By how much a layout may miss the margin and the gap.
    pub precision: Precision,
}

impl Problem {
    pub fn tiling(&self) -> Tiling {
        Tiling::new(self.cell, self.gap)
    }

    /// No single grid holds more cells than this, by area alone. It is a whole number, but may be
    /// too large for an integer.
    pub fn area_bound(&self) -> f64 {
        self.bound_by_area(|growth| self.cell.area(growth))
    }

    /// No layout of several grids holds more cells than this, by area alone.
    pub fn area_bound_for_several(&self) -> usize {
        // Cells of different grids keep the gap only round their corners, and may miss it by the
        // precision. So each has less to itself than in a single grid.
        let perimeter = ring::perimeter(&self.cell.corners(0.0));
        let rounded_area = |growth: f64| {
            let growth = growth - self.precision.length();
            self.cell.area(0.0) + perimeter * growth + PI * growth.max(0.0).powi(2)
        };

        self.bound_by_area(rounded_area) as usize
    }

    /// `own_area` gives the area that a cell, grown by a length, has to itself.
    fn bound_by_area(&self, own_area: impl Fn(f64) -> f64) -> f64 {
        let size = self.outline.bounds().diagonal();
        let precision = self.precision.length();
        let corner_miss = self.cell.mitre_ratio() * precision;

        let is_too_long = self.cell.diameter() - 2.0 * corner_miss > size;
        let is_too_wide = self.cell.inradius() + self.margin - precision > size / 2.0;
        if is_too_long || is_too_wide {
            return 0.0;
        }

        // Cells grown by up to half the gap stay disjoint.
        let quotient =
            |growth: f64| self.area_within_reach(growth) / own_area(growth).max(f64::MIN_POSITIVE);
        let bound = (quotient(0.0).min(quotient(self.gap / 2.0)) * ROUNDING_FACTOR).floor();

        let gap_spans_outline = self.gap > size + 2.0 * corner_miss;
        if gap_spans_outline {
            return bound.min(1.0);
        }
        bound
    }

    /// A bound on the area in which cells lie once they have grown by `growth`. They stay within
    /// an overhang of the outline, and Steiner's formula bounds the outline grown by that.
    fn area_within_reach(&self, growth: f64) -> f64 {
        let reach = self.cell.mitre_ratio() * (growth + self.precision.length());
        let overhang = (reach - self.margin).max(0.0);
        let islands = self.outline.polygons().len() as f64;
        self.outline.area()
            + self.outline.perimeter() * overhang
            + islands * PI * overhang * overhang
    }

    /// The most rows, or columns, that the outline spans at any angle.
    pub fn rows_across(&self) -> f64 {
        self.outline.bounds().diagonal() / self.tiling().least_pitch()
    }

    /// An estimate of the (edge, row) pairs met in counting one pose, and so of its time and memory.
    pub fn row_crossings(&self) -> f64 {
        let edges = self.outline.vertices().count() as f64;
        let reach_of_an_edge = 2.0 * (self.margin + self.cell.circumradius());
        (self.outline.perimeter() + edges * reach_of_an_edge) / self.tiling().pitch.y + edges
    }

    /// An estimate of the (edge, cell) pairs that a proof keeps for one angle.
    pub(super) fn contacts(&self) -> f64 {
        let edges = self.outline.vertices().count() as f64;
        let length_of_an_arc = self.margin.min(self.cell.circumradius());
        (self.outline.perimeter() + edges * length_of_an_arc) / self.tiling().least_pitch()
    }
}
