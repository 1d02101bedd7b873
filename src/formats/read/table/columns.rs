//! Which columns of a table hold x and y, and where its rows of points start.

use super::cells::Row;
use super::numbers::{Figure, LengthUnit};
use crate::formats::read::options::DecimalMark;
use crate::formats::read::refusal::{Read, listed, quoted, refuse};
use crate::formats::read::warnings::Warnings;

const AXIS_NAMES: [&[&str]; 2] = [&["x", "east", "easting"], &["y", "north", "northing"]];
/// A table with such a heading lists parts, and not points.
const QUANTITY_NAMES: [&str; 10] = [
    "quantity",
    "qty",
    "count",
    "pcs",
    "pieces",
    "anzahl",
    "menge",
    "stück",
    "quantité",
    "cantidad",
];
const WIDTH_NAMES: [&str; 4] = ["width", "w", "breite", "largeur"];
/// Headings are looked for in this many rows.
const ROWS_SEARCHED: usize = 100;

pub const NO_TABLE: &str =
    "the file is not DXF, SVG, WKT, GeoJSON or a table of at least three points";

pub struct Columns {
    /// Those of x and y.
    pub axes: [usize; 2],
    /// As their headings name them.
    pub units: [Option<LengthUnit>; 2],
    /// The row of the headings.
    pub headings: Option<usize>,
    /// The first row that should be a point.
    pub first_row: usize,
}

/// In lower case.
pub fn words(cell: &str) -> impl Iterator<Item = String> {
    let words = cell.split(|own: char| !own.is_alphabetic());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase)
}

pub fn has_word(cell: &str, names: &[&str]) -> bool {
    words(cell).any(|word| names.contains(&word.as_str()))
}

pub fn find(rows: &[Row], warnings: &mut Warnings) -> Read<Columns> {
    let with_axes = |(at, row)| Some((at, named_axes(row)?));
    let Some((headings, axes)) = rows
        .iter()
        .enumerate()
        .take(ROWS_SEARCHED)
        .find_map(with_axes)
    else {
        return unnamed(rows, warnings);
    };

    let row = &rows[headings];
    if row
        .cells()
        .filter(|cell| has_word(cell, AXIS_NAMES[0]))
        .count()
        > 1
    {
        let [x, y] = axes.map(|column| quoted(row.cell(column)));
        warnings.tell(format!(
            "several columns are named x, and {x} and {y} are taken"
        ));
    }

    // The units may have a row of their own.
    let mut units = axes.map(|column| unit_in(row.cell(column)));
    let mut first_row = headings + 1;
    while let Some(row) = rows
        .get(first_row)
        .filter(|row| row.numeric_columns().is_empty())
    {
        units = [0, 1].map(|axis| units[axis].or(unit_in(row.cell(axes[axis]))));
        first_row += 1;
    }
    Ok(Columns {
        axes,
        units,
        headings: Some(headings),
        first_row,
    })
}

/// Headings such as `x`, `X (mm)` or `x_mm`.
fn named_axes(row: &Row) -> Option<[usize; 2]> {
    let [x, y] = AXIS_NAMES.map(|names| row.cells().position(|cell| has_word(cell, names)));
    x.zip(y).filter(|(x, y)| x != y).map(Into::into)
}

/// The last word counts, as in `x in mm`.
fn unit_in(heading: &str) -> Option<LengthUnit> {
    if heading.contains(['"', '″']) {
        return LengthUnit::named("in");
    }
    LengthUnit::named(&words(heading).last()?)
}

/// The first two columns of numbers, unless the first of three or more only counts.
fn unnamed(rows: &[Row], warnings: &mut Warnings) -> Read<Columns> {
    let Some(first_point) = rows.iter().position(|row| row.numeric_columns().len() >= 2) else {
        refuse!("{NO_TABLE}");
    };
    // A typo in the first row must not shift the columns.
    let first_rows = rows[first_point..].iter().take(3).map(Row::numeric_columns);
    let mut numeric = first_rows
        .rev()
        .max_by_key(Vec::len)
        .expect("there is a point");
    let column_count = numeric.len();
    if column_count > 2 && only_counts(&rows[first_point..], numeric[0]) {
        numeric.remove(0);
    }
    let axes = [numeric[0], numeric[1]];

    let is_heading =
        |&at: &usize| rows[at].numeric_columns().is_empty() && !rows[at].cell(axes[1]).is_empty();
    let headings = first_point.checked_sub(1).filter(is_heading);
    if let Some(row) = headings.map(|at| &rows[at]) {
        let has = |names: &[&str]| row.cells().any(|cell| has_word(cell, names));
        if numeric.len() > 2 || has(&QUANTITY_NAMES) || has(&WIDTH_NAMES) {
            let names: Vec<String> = row.cells().map(quoted).collect();
            refuse!(
                "the table's headings are {}, so it does not seem to list an outline's points; if it does, name two columns `x` and `y`",
                listed(names.into_iter())
            );
        }
    }
    if column_count > 2 || headings.is_some() {
        warnings.tell(format!(
            "the table has no headings x and y, so columns {} and {} are taken",
            axes[0] + 1,
            axes[1] + 1
        ));
    }

    // Rows above that have a number are titles, or points with a typo.
    let has_number = |row: &&Row| axes.iter().any(|&column| row.has_number(column));
    let doubtful = rows[..first_point]
        .iter()
        .rev()
        .take_while(has_number)
        .count();
    Ok(Columns {
        axes,
        units: axes.map(|column| unit_in(rows[headings?].cell(column))),
        headings,
        first_row: first_point - doubtful,
    })
}

/// Whether `column` numbers the points, or the rings that they are in.
fn only_counts(rows: &[Row], column: usize) -> bool {
    let figures = rows
        .iter()
        .filter_map(|row| Figure::parse(row.cell(column)));
    let values: Vec<f64> = figures
        .map(|figure| figure.value(DecimalMark::Point))
        .collect();
    let numbers_points = values
        .windows(2)
        .all(|pair| pair[1] == pair[0] + 1.0 || pair[1] == values[0] && pair[0] >= values[0] + 2.0);
    let runs = || values.chunk_by(|a, b| a == b);
    let numbers_rings = runs().all(|run| run.len() >= 3)
        && runs()
            .zip(0..)
            .all(|(run, at)| run[0] == values[0] + f64::from(at));
    numbers_points || numbers_rings
}
