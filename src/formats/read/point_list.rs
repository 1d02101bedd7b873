//! A table of points as spreadsheets save it. A ring ends where its first point comes again.

use super::refusal::{BadDrawing, Read, quoted, refuse};
use super::sketch::{MAX_CURVES, Sketch};
use crate::geometry::Point;

pub fn read(text: &str) -> Read<Sketch> {
    // A comma may be a decimal one, so it separates only if nothing else does.
    let last_row = text
        .lines()
        .rfind(|line| line.bytes().any(|byte| byte.is_ascii_digit()))
        .unwrap_or_default()
        .trim();
    let delimiter = [b';', b'\t', b'|', b',']
        .into_iter()
        .find(|&mark| last_row.contains(char::from(mark)))
        .unwrap_or(b' ');
    let mut table = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let (mut columns, mut rows) = (None, Vec::<Vec<Option<f64>>>::new());
    let mut sketch = Sketch::default();
    for record in table.records() {
        let record =
            record.map_err(|error| BadDrawing(format!("the table cannot be read: {error}")))?;
        let cells = record
            .iter()
            .map(|cell| cell.trim().trim_matches('"'))
            .filter(|cell| delimiter != b' ' || !cell.is_empty());
        let cells: Vec<&str> = cells.take(16).collect();
        let numbers: Vec<Option<f64>> = cells.iter().map(|cell| number(cell)).collect();
        let is_point = match columns {
            Some(pair) => <[usize; 2]>::map(pair, |column| numbers.get(column).copied().flatten())
                .iter()
                .all(Option::is_some),
            None => numbers.iter().flatten().count() >= 2,
        };
        if is_point {
            sketch.spend(usize::from(rows.len() >= MAX_CURVES) * (MAX_CURVES + 1))?;
            rows.push(numbers);
        } else if rows.is_empty() && (columns.is_none() || numbers.iter().all(Option::is_none)) {
            columns = named_columns(&cells).or(columns);
        } else if cells.iter().any(|cell| !cell.is_empty()) {
            let line = record.position().map_or(0, csv::Position::line);
            refuse!(
                "line {line} of the table has no x and y: {}",
                quoted(&cells.join(" "))
            );
        }
    }
    if rows.len() < 3 {
        refuse!("the file is not DXF, SVG, WKT, GeoJSON or a table of at least three points");
    }
    let columns = columns.unwrap_or_else(|| unnamed_columns(&rows, &mut sketch.warnings));
    let mut ring = Vec::new();
    for (row, number) in rows.iter().zip(1..) {
        let [Some(x), Some(y)] = columns.map(|column| row.get(column).copied().flatten()) else {
            refuse!("point {number} of the table has no x and y");
        };
        ring.push(Point::new(x, y));
        if (ring.len() > 3 && ring.first() == ring.last()) || number == rows.len() {
            sketch.add_ring(
                format!("the ring that ends with point {number}"),
                &std::mem::take(&mut ring),
            )?;
        }
    }
    Ok(sketch)
}

/// With a decimal point or comma. If it has both, the earlier one groups the digits.
fn number(cell: &str) -> Option<f64> {
    let plain = cell
        .replace('\u{2212}', "-")
        .replace(['\u{a0}', '\u{202f}'], "");
    let has_decimal_comma = plain.rfind(',') > plain.rfind('.');
    let plain = if has_decimal_comma {
        plain.replace('.', "").replace(',', ".")
    } else {
        plain.replace(',', "")
    };
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Headings such as `x`, `X (mm)` or `x_mm`.
fn named_columns(cells: &[&str]) -> Option<[usize; 2]> {
    let named = |axis: &str| {
        cells.iter().position(|cell| {
            cell.split(|letter: char| !letter.is_alphabetic())
                .any(|word| word.eq_ignore_ascii_case(axis))
        })
    };
    named("x")
        .zip(named("y"))
        .filter(|(x, y)| x != y)
        .map(Into::into)
}

/// The first two columns of numbers, unless the first of three or more counts the rows.
fn unnamed_columns(rows: &[Vec<Option<f64>>], warnings: &mut Vec<String>) -> [usize; 2] {
    let numeric: Vec<usize> = (0..rows[0].len())
        .filter(|&column| rows[0][column].is_some())
        .collect();
    let first_of = |row: &Vec<Option<f64>>| row.get(numeric[0]).copied().flatten();
    let counts_rows = rows
        .windows(2)
        .all(|pair| first_of(&pair[0]).map(|count| count + 1.0) == first_of(&pair[1]));
    let first = usize::from(numeric.len() > 2 && counts_rows);
    if numeric.len() > 2 {
        warnings.push(format!(
            "the table has no headings x and y, so columns {} and {} are taken",
            numeric[first] + 1,
            numeric[first + 1] + 1
        ));
    }
    [numeric[first], numeric[first + 1]]
}
