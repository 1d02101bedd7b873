//! The lengths in a parts list: their decimal mark, and their units.

use super::headings::{Column, Columns, SIDES, SIZE};
use super::values::COUNTING_WORDS;
use crate::formats::read::options::{DecimalMark, Options};
use crate::formats::read::table::cells::{Row, has_word};
use crate::formats::read::table::columns::{UNIT_NAMES, unit_in};
use crate::formats::read::table::numbers::{self, Figure, LengthUnit};
use crate::formats::read::warnings::Warnings;

pub struct Lengths<'a> {
    columns: &'a Columns,
    options: &'a Options,
    /// A row of units below the headings.
    unit_row: Option<&'a Row>,
    unit_in_notes: Option<LengthUnit>,
    /// Whether some length has another unit than the request, so that one with none is in doubt.
    has_foreign_unit: bool,
    mark: DecimalMark,
    /// `None` if the decimal mark is a guess.
    pub sure_mark: Option<DecimalMark>,
}

/// The rows of a list, other than its headings.
pub struct SortedRows<'a> {
    pub orders: Vec<&'a Row>,
    /// Titles, footers and totals.
    pub notes: Vec<&'a Row>,
    pub units: Option<&'a Row>,
}

impl<'a> Lengths<'a> {
    pub fn new(
        rows: &SortedRows<'a>,
        columns: &'a Columns,
        delimiter: u8,
        options: &'a Options,
        warnings: &mut Warnings,
    ) -> Self {
        let cells = rows.orders.iter().flat_map(|row| columns.lengths_in(row));
        let (cells, figures): (Vec<&str>, Vec<Figure>) = cells
            .filter_map(|cell| Some((cell, Figure::parse(cell)?)))
            .unzip();
        let is_shown = |mark: &DecimalMark| {
            figures
                .iter()
                .any(|figure| figure.evidence() == Some(*mark))
        };
        let mut lengths = Self {
            columns,
            options,
            unit_row: rows.units,
            unit_in_notes: rows.notes.iter().find_map(|row| unit_in_note(row)),
            has_foreign_unit: false,
            mark: options
                .decimal_mark
                .unwrap_or_else(|| numbers::decimal_mark(&cells, &figures, delimiter, warnings)),
            sure_mark: options
                .decimal_mark
                .or(DecimalMark::ALL.into_iter().find(is_shown)),
        };

        let is_foreign = |unit: LengthUnit| unit.millimetres != options.units.millimetres();
        let has_foreign = |row: &&Row| lengths.units_in(row).any(is_foreign);
        lengths.has_foreign_unit = rows.orders.iter().any(has_foreign);
        lengths
    }

    /// In the request's units. A length with no unit has that of the others in its row.
    pub fn read(&self, row: &Row, column: Column) -> Result<f64, &'static str> {
        let (value, _) = self
            .figure(self.columns.cell(row, column))
            .ok_or("is no number")?;
        if value <= 0.0 {
            return Err("must be greater than 0");
        }
        if self.has_unknown_unit(row, column) {
            return Err("has a unit that is not known; use mm, cm, m, in or ft");
        }

        let wanted = self.options.units.millimetres();
        let unit = self
            .unit_of(row, column)
            .or_else(|| self.units_in(row).next());
        let millimetres = match (unit, self.options.file_units) {
            (Some(unit), _) => unit.millimetres,
            (None, Some(given)) => given.millimetres(),
            (None, None) if self.has_foreign_unit => {
                return Err("has no unit, though other rows have one");
            }
            (None, None) => wanted,
        };
        Ok(value * (millimetres / wanted))
    }

    /// A number, or a fraction as in `10 1/2"`, with its own unit.
    fn figure(&self, cell: &str) -> Option<(f64, Option<LengthUnit>)> {
        let Some((before, after)) = cell.split_once('/') else {
            return Figure::parse(cell).map(|figure| (figure.value(self.mark), figure.unit));
        };
        let (whole, numerator) = before.rsplit_once([' ', '-']).unwrap_or(("0", before));
        let [whole, numerator] =
            [whole, numerator].map(|digits| digits.trim().parse::<u32>().ok().map(f64::from));
        let below = Figure::parse(after)?;
        let (numerator, denominator) = (numerator?, below.value(self.mark));

        // `100/50` is rather two lengths.
        let is_fraction =
            numerator < denominator && [2.0, 4.0, 8.0, 16.0, 32.0, 64.0].contains(&denominator);
        is_fraction.then_some((whole? + numerator / denominator, below.unit))
    }

    /// The cell's own counts first, then its row's, its column's, and that in a title or a footer.
    fn unit_of(&self, row: &Row, column: Column) -> Option<LengthUnit> {
        let position = self.columns.position(column)?;
        let (_, own) = self.figure(row.cell(position))?;
        own.or_else(|| self.unit_of_row(row))
            .or_else(|| unit_in(&self.columns.names[position]))
            .or_else(|| unit_in(self.unit_row?.cell(position)))
            .or(self.unit_in_notes)
    }

    /// That in its column of units.
    pub fn unit_of_row(&self, row: &Row) -> Option<LengthUnit> {
        LengthUnit::named(self.columns.cell(row, Column::Unit).trim_end_matches('.'))
    }

    fn units_in(&self, row: &Row) -> impl Iterator<Item = LengthUnit> {
        SIZE.into_iter()
            .chain(SIDES)
            .filter_map(move |column| self.unit_of(row, column))
    }

    /// In the column of units, or as a short word in the heading's brackets.
    fn has_unknown_unit(&self, row: &Row, column: Column) -> bool {
        let in_row = self
            .columns
            .cell(row, Column::Unit)
            .trim_end_matches('.')
            .to_lowercase();
        let heading = self
            .columns
            .position(column)
            .map_or("", |position| &self.columns.names[position]);
        let in_brackets = heading
            .split(['(', '[', ')', ']'])
            .nth(1)
            .unwrap_or_default();
        let is_unit_like = in_brackets.len() == 2 && in_brackets.chars().all(char::is_alphabetic);
        (self.unit_of_row(row).is_none() && !COUNTING_WORDS.contains(&in_row.as_str()))
            || (is_unit_like && unit_in(heading).is_none())
    }
}

/// As in "All dimensions in inches", or "Units" with the unit in the next cell.
fn unit_in_note(row: &Row) -> Option<LengthUnit> {
    let position = row.cells().position(|cell| has_word(cell, &UNIT_NAMES))?;
    unit_in(row.cell(position)).or_else(|| unit_in(row.cell(position + 1)))
}
