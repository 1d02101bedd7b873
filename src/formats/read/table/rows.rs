//! Tells a table's rows of points from its titles, footers and totals.

use super::cells::{Row, has_word, is_wordy};
use super::columns::{Columns, seems_mistyped};
use super::numbers::Figure;
use crate::formats::read::refusal::{Read, quoted, refuse};
use crate::formats::read::warnings::{Remark, Warnings};

/// A row at the foot that has such a word sums up the others.
const TOTAL_NAMES: [&str; 12] = [
    "total", "totals", "sum", "summe", "gesamt", "average", "mean", "min", "max", "count",
    "centroid", "size",
];
/// No more rows than this at the foot are taken for totals.
const MAX_TOTALS: usize = 6;

const NO_POINT: Remark = Remark::plain("rows that hold no point are left out");

/// Notes are passed over. Any other row that is no point is refused.
pub fn of_points<'a>(
    rows: &'a [Row],
    columns: &Columns,
    warnings: &mut Warnings,
) -> Read<Vec<&'a Row>> {
    let has_point = |row: &&Row| columns.axes.iter().all(|&column| row.has_number(column));
    let body = &rows[columns.first_row..];
    let mut points: Vec<&Row> = body.iter().filter(has_point).collect();
    let above = &points[..points
        .len()
        .saturating_sub(MAX_TOTALS)
        .max(3)
        .min(points.len())];
    let is_total = |row: &&&Row| is_total(row, above, columns);
    let totals = points[above.len()..]
        .iter()
        .rev()
        .take_while(is_total)
        .count();
    points.truncate(points.len() - totals);
    let [first, last] = [points.first(), points.last()].map(|row| row.map_or(0, |row| row.line));

    for row in body {
        let is_among_points = (first..=last).contains(&row.line);
        if is_among_points && has_point(&row) {
            continue;
        }
        let [x, y] = columns.axes.map(|column| row.cell(column));
        let is_note = if is_among_points {
            // The name of the next ring, or the headings again.
            let is_heading = columns
                .headings
                .is_some_and(|at| rows[at].cell(columns.axes[1]) == y);
            is_heading || (y.is_empty() && (x.is_empty() || is_wordy(x)))
        } else {
            has_point(&row) || row.has_word(&TOTAL_NAMES) || is_title_or_footer([x, y])
        };
        if !is_note {
            let all: Vec<&str> = row.cells().collect();
            refuse!(
                "line {} of the table has no x and y: {}",
                row.line,
                quoted(&all.join(" "))
            );
        }
        warnings.count(NO_POINT, &format!("line {}", row.line), None);
    }
    Ok(points)
}

/// By the cells that would hold its x and y. Otherwise it is a point with a fault.
fn is_title_or_footer(cells: [&str; 2]) -> bool {
    const MISSING_NAMES: [&str; 5] = ["inf", "infinity", "null", "none", "missing"];
    let has_digit = |cell: &str| cell.contains(char::is_numeric);
    let [x, y] = cells;
    if cells.iter().any(|cell| Figure::parse(cell).is_some()) {
        return is_wordy(x) && !has_digit(x) && !has_word(x, &MISSING_NAMES);
    }
    is_wordy(x)
        || is_wordy(y)
        || !cells
            .iter()
            .any(|cell| has_digit(cell) || seems_mistyped(cell))
}

/// Whether it is named as a total, or has a word or nothing where the points `above` have their numbers.
fn is_total(row: &Row, above: &[&Row], columns: &Columns) -> bool {
    if row.has_word(&TOTAL_NAMES) && !above[0].has_word(&TOTAL_NAMES) {
        return true;
    }
    let [x, y] = columns.axes;
    let stands_out = |column: usize| {
        let counts_points = above.iter().all(|other| other.has_number(column))
            && above
                .windows(2)
                .all(|pair| pair[0].cell(column) != pair[1].cell(column));
        counts_points && (row.cell(column).is_empty() || is_wordy(row.cell(column)))
    };
    (0..x.min(y)).any(stands_out)
}
