//! Checks the pattern and the sheet pair by pair, on the caller's own outline.
//!
//! It cannot check the two bounds, beyond that the solution does not refute them.

mod copies;
mod pattern;
mod sheet;

use super::model::{LatticePacking, LatticePackingSolution};
use crate::solver::{Audit, Fault};
use copies::Copies;

pub fn verify(
    instance: &LatticePacking,
    solution: &LatticePackingSolution,
    audit: &Audit,
) -> Result<(), Fault> {
    let mut copies = Copies::new(instance, audit.is_abandoned)?;
    pattern::verify(instance, solution, &mut copies, audit)?;
    match (&instance.sheet, &solution.sheet) {
        (Some(stock), Some(filled)) => sheet::verify(instance, stock, filled, &mut copies, audit),
        (None, None) => Ok(()),
        _ => Err(Fault::new("a sheet is missing, or was not asked for")),
    }
}
