//! Tells a list's rows that order something from its titles, totals and footers.
//!
//! A row is a note only if it cannot be an order with a fault, since that must be refused.

use super::headings::{self, Column, Columns};
use super::lengths::SortedRows;
use crate::formats::read::refusal::{Read, quoted, refuse};
use crate::formats::read::table::cells::{Row, Table};
use crate::formats::read::table::columns::unit_in;
use crate::formats::read::table::numbers::Figure;
use crate::formats::read::warnings::{Remark, Warnings};
use crate::solver::OrderField;

const TOTAL_NAMES: [&str; 9] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "summe",
    "zwischensumme",
    "gesamt",
    "totaal",
];
const NO_ORDER: Remark = Remark::plain("rows that order nothing are left out");

/// The headings are in row number `at`.
pub fn sorted<'a>(
    table: &'a Table,
    at: usize,
    columns: &Columns,
    order: OrderField,
    warnings: &mut Warnings,
) -> Read<SortedRows<'a>> {
    let (headings, body) = (&table.rows[at], &table.rows[at + 1..]);
    let is_units = |row: &&Row| {
        row.numeric_columns().is_empty()
            && columns.lengths_in(row).any(|cell| unit_in(cell).is_some())
    };
    let mut sorted = SortedRows {
        orders: Vec::new(),
        notes: table.rows[..at].iter().collect(),
        units: body.first().filter(is_units),
    };

    let has_quantity = |row: &&Row| {
        columns
            .cell(row, Column::Quantity)
            .starts_with(char::is_numeric)
    };
    let last_quantity = body
        .iter()
        .rfind(has_quantity)
        .map_or(u64::MAX, |row| row.line);
    let (mut line_above, mut is_footer) = (headings.line, false);
    for row in &body[usize::from(sorted.units.is_some())..] {
        is_footer |= row.line > last_quantity && row.line > line_above + 1;
        line_above = row.line;
        if hides_rows(row, columns, table.delimiter) {
            refuse!(
                "line {}: a quote there is not closed, and hides the rows below it",
                row.line
            );
        }
        if row.cells().eq(headings.cells()) {
            continue;
        }
        if headings::are_headings(row, order) && row.numeric_columns().is_empty() && !is_footer {
            refuse!(
                "line {}: these headings differ from those on line {}; give each list a file of its own",
                row.line,
                headings.line
            );
        }

        if is_note(row, columns, is_footer) {
            warnings.count(NO_ORDER, &format!("line {}", row.line), None);
            sorted.notes.push(row);
        } else {
            sorted.orders.push(row);
        }
    }
    if [b',', b' '].contains(&table.delimiter) {
        refuse_split_cells(&sorted.orders, headings, table.delimiter)?;
    }
    Ok(sorted)
}

/// Whether a line within its quotes has a number where a row has its quantity.
fn hides_rows(row: &Row, columns: &Columns, delimiter: u8) -> bool {
    let position = columns.position(Column::Quantity).unwrap_or(0);
    let is_a_row = |line: &str| {
        let cells: Vec<&str> = line.split(char::from(delimiter)).collect();
        cells.len() > 1
            && cells
                .get(position)
                .is_some_and(|cell| Figure::parse(cell.trim()).is_some())
    };
    row.later_lines.lines().any(is_a_row)
}

/// A footer comes after the last quantity and an empty line. A row of dashes is a rule.
fn is_note(row: &Row, columns: &Columns, is_footer: bool) -> bool {
    let file = columns.cell(row, Column::File);
    let is_extension = |(_, last): (&str, &str)| {
        (3..=7).contains(&last.len()) && last.chars().all(char::is_alphabetic)
    };
    if file.rsplit_once('.').is_some_and(is_extension) {
        return false;
    }
    let cells: Vec<&str> = row.cells().filter(|cell| !cell.is_empty()).collect();
    if !cells
        .iter()
        .any(|cell| cell.contains(char::is_alphanumeric))
    {
        return true;
    }
    let label = cells[0].trim_end_matches([':', ' ']).to_lowercase();
    if TOTAL_NAMES.contains(&label.as_str()) && (file.is_empty() || file == cells[0]) {
        return true;
    }
    if columns
        .lengths_in(row)
        .any(|cell| Figure::parse(cell).is_some())
    {
        return false;
    }

    // A lone cell is a sum or a sentence, unless it may be a drawing's name.
    let is_lone = cells.len() == 1 && (file.is_empty() || file.contains([' ', ':']));
    is_footer || is_lone
}

/// A decimal comma without quotes shifts the cells after it, and its row then has more than the others.
fn refuse_split_cells(rows: &[&Row], headings: &Row, delimiter: u8) -> Read<()> {
    let usual = rows
        .iter()
        .map(|row| row.fields)
        .fold(usize::MAX, usize::min)
        .max(headings.fields);
    for row in rows {
        let position = headings.cells().count();
        if row.cells().count() > position {
            refuse!(
                "line {}, column {}: {} is under no heading; a cell that holds the separator needs quotes",
                row.line,
                row.cells().count(),
                quoted(row.cells().last().unwrap_or_default())
            );
        }
        if delimiter == b',' && row.fields > usual {
            refuse!(
                "line {}, column {}: it has more cells than the other rows; a cell that holds a comma needs quotes",
                row.line,
                row.fields
            );
        }
    }
    Ok(())
}
