//! A table of points, as spreadsheets save it.

mod cells;
mod columns;
mod numbers;
mod rings;

use super::options::{DecimalMark, Options};
use super::refusal::{Read, quoted, refuse};
use super::sketch::{Sketch, Unit};
use super::warnings::{Remark, Warnings};
use crate::geometry::Point;
use cells::{Row, Table};
use columns::{Columns, NO_TABLE, has_word};
use numbers::Figure;

/// A row at the foot that has such a word sums up the others.
const TOTAL_NAMES: [&str; 9] = [
    "total", "totals", "sum", "summe", "average", "mean", "min", "max", "count",
];

const NO_POINT: Remark = Remark::plain("rows that hold no point are left out");

pub fn read(text: &str, options: &Options) -> Read<Sketch> {
    let mut sketch = Sketch::default();
    let Table { delimiter, rows } = cells::table(text)?;
    let columns = columns::find(&rows, &mut sketch.warnings)?;
    let point_rows = point_rows(&rows, &columns, &mut sketch.warnings)?;
    if point_rows.len() < 3 {
        refuse!("{NO_TABLE}");
    }

    let cells: Vec<&str> = point_rows
        .iter()
        .flat_map(|row| columns.axes.map(|column| row.cell(column)))
        .collect();
    let figures: Vec<Figure> = cells
        .iter()
        .filter_map(|cell| Figure::parse(cell))
        .collect();
    let mark = match options.decimal_mark {
        Some(mark) => mark,
        None => decimal_mark(&cells, &figures, delimiter, &mut sketch.warnings),
    };

    // All is brought to the first unit that the table names.
    let in_cells = || figures.iter().find_map(|figure| figure.unit);
    let unit = columns.units[0].or(columns.units[1]).or_else(in_cells);
    let length = |figure: &Figure, axis: usize| match figure.unit.or(columns.units[axis]).zip(unit)
    {
        Some((own, common)) => figure.value(mark) * (own.millimetres / common.millimetres),
        None => figure.value(mark),
    };
    let (pairs, _) = figures.as_chunks();
    let points: Vec<Point> = pairs
        .iter()
        .map(|[x, y]| Point::new(length(x, 0), length(y, 1)))
        .collect();
    sketch.unit = unit.map(|unit| Unit {
        millimetres: unit.millimetres,
        note: match unit.symbol {
            symbol if symbol == options.units.symbol() => String::new(),
            symbol => format!("the table's unit is `{symbol}`"),
        },
    });

    let listed = rings::Listed {
        points: &points,
        rows: &point_rows,
        headings: columns.headings.map(|at| &rows[at]),
        axes: columns.axes,
    };
    for ring in rings::split(&listed, &mut sketch.warnings) {
        let name = format!(
            "the ring that starts on line {}",
            point_rows[ring.start].line
        );
        sketch.add_ring(name, &points[ring])?;
    }
    Ok(sketch)
}

/// Titles, footers and the names of rings are passed over. Any other row that is no point is refused.
fn point_rows<'a>(
    rows: &'a [Row],
    columns: &Columns,
    warnings: &mut Warnings,
) -> Read<Vec<&'a Row>> {
    let rows = &rows[columns.first_row..];
    let has_point = |row: &Row| columns.axes.iter().all(|&column| row.has_number(column));
    let is_total = |row: &Row| row.cells().any(|cell| has_word(cell, &TOTAL_NAMES));
    let first = rows.iter().position(has_point).unwrap_or(0);
    let has_totals = rows.get(first).is_some_and(|row| !is_total(row));
    let last = rows
        .iter()
        .rposition(|row| has_point(row) && !(has_totals && is_total(row)))
        .unwrap_or(0);

    let mut points = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        let is_among_points = (first..=last).contains(&at);
        if is_among_points && has_point(row) {
            points.push(row);
            continue;
        }

        let cells = columns.axes.map(|column| row.cell(column));
        let has_number = columns.axes.iter().any(|&column| row.has_number(column));
        let is_note = if is_among_points {
            !has_number && row.follows_empty_row
        } else {
            !cells
                .iter()
                .any(|cell| cell.contains(|own: char| own.is_ascii_digit()))
                || row.cells().any(is_wordy)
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

/// Whether it has a word, and so is no mistyped number or spreadsheet error.
fn is_wordy(cell: &str) -> bool {
    let is_word = |word: String| word.chars().count() >= 3 && word != "nan";
    !cell.starts_with('#') && Figure::parse(cell).is_none() && columns::words(cell).any(is_word)
}

/// For figures such as `2.400`: as the table's other figures show, or else as is likeliest.
fn decimal_mark(
    cells: &[&str],
    figures: &[Figure],
    delimiter: u8,
    warnings: &mut Warnings,
) -> DecimalMark {
    let Some(at) = figures.iter().position(Figure::is_ambiguous) else {
        return DecimalMark::Point;
    };
    let own_mark = if cells[at].contains(',') {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    };
    let is_shown = |mark| figures.iter().any(|figure| figure.evidence() == Some(mark));

    // Where commas part the cells, the decimal mark is a point as a rule.
    let (mark, is_sure) = match DecimalMark::ALL.map(is_shown) {
        [true, false] => (DecimalMark::Point, true),
        [false, true] => (DecimalMark::Comma, true),
        _ if delimiter == b',' => (DecimalMark::Point, own_mark == DecimalMark::Point),
        _ => (own_mark, false),
    };
    if mark != own_mark || !is_sure {
        warnings.tell(format!(
            "the {} in {} may mark thousands or decimals, and it is read as {}; `decimal_mark` changes that",
            own_mark.name(),
            quoted(cells[at]),
            figures[at].value(mark)
        ));
    }
    mark
}
