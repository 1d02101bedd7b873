//! The input, the validated instance and the solution.

mod instance;
mod solution;

pub use instance::{Nesting, NestingInput, Part, Stock, part_field, sheet_field, stock_field};
pub use solution::{NestedPart, NestingSolution, SheetLayout, SheetPattern};
