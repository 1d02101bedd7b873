//! Counts the geometric work that a thread does, in tests. Unlike time, the count is the same on every machine.
//!
//! A unit is a dot product, a cross product, an orientation test, or a point put in a box. Hardly
//! any loop over geometry can do without these; the few that do count their own steps.

use std::cell::Cell;

/// An overlay takes about as long for each vertex, in or out, as a solver's own loops do for so many units.
const UNITS_AN_OVERLAY_VERTEX: u64 = 150;
/// The same for each edge that a search of an R-tree comes to.
pub const UNITS_A_TREE_VISIT: u64 = 30;

thread_local! {
    static DONE: Cell<u64> = const { Cell::new(0) };
}

#[inline(always)]
pub fn count(units: u64) {
    DONE.set(DONE.get().wrapping_add(units));
}

pub fn count_overlay(vertices: usize) {
    count(UNITS_AN_OVERLAY_VERTEX * vertices as u64);
}

pub fn done() -> u64 {
    DONE.get()
}
