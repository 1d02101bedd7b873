//! Checks the pattern and the sheet pair by pair, on the caller's own outline.
//!
//! It cannot check the two bounds, beyond that the solution does not refute them.

mod copies;
mod pattern;
mod sheet;

use super::model::{LatticePacking, LatticePackingSolution};
use crate::solver::Fault;
use copies::Copies;

pub fn verify(
    instance: &LatticePacking,
    solution: &LatticePackingSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let mut copies = Copies::new(instance, is_abandoned)?;
    pattern::verify(instance, solution, &mut copies)?;
    match (&instance.sheet, &solution.sheet) {
        (Some(stock), Some(filled)) => {
            sheet::verify(instance, stock, filled, &mut copies, is_abandoned)
        }
        (None, None) => Ok(()),
        _ => Err(Fault("a sheet is missing, or was not asked for".to_owned())),
    }
}
