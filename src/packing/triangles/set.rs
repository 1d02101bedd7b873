//! The kinds of triangle in a search, and the rules for placing them.
//!
//! Positions are in the container, from its lowest corner. "Counts" are a number of triangles for each kind.

use std::ops::Range;

use super::triangle::{Placement, Triangle, unmirrored};
use crate::geometry::Point;

pub struct TriangleSet {
    /// Two for each kind, whether or not mirroring is allowed.
    pub variants: Vec<Triangle>,
    /// The container's size. A strip is infinitely wide.
    pub container: Point,
    pub gap: f64,
    /// By this much a layout may miss the gap or the container.
    pub slack: f64,
    pub allow_mirror: bool,
}

impl TriangleSet {
    pub fn kinds(&self) -> usize {
        self.variants.len() / 2
    }

    /// The kind as it was ordered.
    pub fn triangle(&self, kind: usize) -> &Triangle {
        &self.variants[unmirrored(kind)]
    }

    /// The variants that a kind may take.
    pub fn variants_of(&self, kind: usize) -> Range<usize> {
        let count = if self.allow_mirror { 2 } else { 1 };
        unmirrored(kind)..unmirrored(kind) + count
    }

    pub fn area_of(&self, layout: &[Placement]) -> f64 {
        layout
            .iter()
            .map(|placement| self.variants[placement.variant].area)
            .sum()
    }

    pub fn area_of_counts(&self, counts: &[usize]) -> f64 {
        let area = |(kind, &count): (usize, &usize)| count as f64 * self.triangle(kind).area;
        counts.iter().enumerate().map(area).sum()
    }

    /// The area of `counts` with every side moved out by half the gap.
    pub fn inflated_area_of_counts(&self, counts: &[usize]) -> f64 {
        let area = |(kind, &count): (usize, &usize)| {
            count as f64 * self.triangle(kind).inflated(self.gap / 2.0).area
        };
        counts.iter().enumerate().map(area).sum()
    }
}
