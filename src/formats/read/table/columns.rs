//! Which columns of a table hold x and y, and where its rows of points start.

use super::cells::{Row, has_word, words};
use super::numbers::{Figure, LengthUnit};
use crate::formats::read::options::DecimalMark;
use crate::formats::read::refusal::{BadDrawing, Read, listed, quoted, refuse};
use crate::formats::read::warnings::Warnings;

const AXIS_NAMES: [&[&str]; 2] = [&["x", "east", "easting"], &["y", "north", "northing"]];
/// A table with such a heading lists parts, and not points.
pub const QUANTITY_NAMES: [&str; 15] = [
    "quantity",
    "qty",
    "count",
    "pcs",
    "pieces",
    "copies",
    "stk",
    "anzahl",
    "menge",
    "stück",
    "stückzahl",
    "quantité",
    "qté",
    "cantidad",
    "aantal",
];
pub const WIDTH_NAMES: [&str; 7] = [
    "width",
    "w",
    "breite",
    "largeur",
    "ancho",
    "larghezza",
    "breedte",
];
const DIAMETER_NAMES: [&str; 5] = ["diameter", "dia", "ø", "durchmesser", "diamètre"];
/// A note or a column with such a word may name the unit.
pub const UNIT_NAMES: [&str; 8] = [
    "unit",
    "units",
    "dimensions",
    "values",
    "coordinates",
    "einheit",
    "maße",
    "masse",
];
/// Headings are looked for in this many rows.
pub const ROWS_SEARCHED: usize = 100;

pub const NO_TABLE: &str =
    "the file is not DXF, SVG, WKT, GeoJSON or a table of at least three points";

pub struct Columns {
    /// Those of x and y.
    pub axes: [usize; 2],
    /// As their headings name them.
    pub units: [Option<LengthUnit>; 2],
    /// That of the arc from each point to the next, as in DXF.
    pub bulge: Option<usize>,
    /// The row of the headings.
    pub headings: Option<usize>,
    /// The first row that should be a point.
    pub first_row: usize,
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

    if row.has_word(&QUANTITY_NAMES) || row.has_word(&DIAMETER_NAMES) {
        return Err(no_outline(row, "leave out all columns but `x` and `y`"));
    }

    // The units may have a row of their own.
    let in_row = |row: &Row| axes.map(|column| unit_in(row.cell(column)));
    let below = rows
        .get(headings + 1)
        .filter(|row| row.numeric_columns().is_empty())
        .map(in_row)
        .unwrap_or_default();
    let columns = Columns {
        axes,
        units: [0, 1].map(|axis| in_row(row)[axis].or(below[axis])),
        bulge: row.cells().position(|cell| has_word(cell, &["bulge"])),
        headings: Some(headings),
        first_row: headings + 1 + usize::from(below != [None; 2]),
    };
    tell_of_unread(rows, &columns, warnings);
    Ok(columns)
}

fn no_outline(headings: &Row, advice: &str) -> BadDrawing {
    let names: Vec<String> = headings.cells().map(quoted).collect();
    BadDrawing(format!(
        "the table's headings are {}, so it does not seem to list an outline's points; if it \
         does, {advice}",
        listed(names.into_iter())
    ))
}

/// Of the named columns whose numbers differ, and do more than count.
fn tell_of_unread(rows: &[Row], columns: &Columns, warnings: &mut Warnings) {
    let (headings, body) = (
        &rows[columns.headings.unwrap_or(0)],
        &rows[columns.first_row..],
    );
    let is_unread = |&(column, name): &(usize, &str)| {
        let is_read = columns.axes.contains(&column) || columns.bulge == Some(column);
        !is_read && !name.is_empty() && !only_counts(body, column)
    };
    let unread: Vec<String> = headings
        .cells()
        .enumerate()
        .filter(is_unread)
        .map(|(_, name)| quoted(name))
        .collect();
    if !unread.is_empty() {
        warnings.tell(format!(
            "the numbers in these columns are not read: {}",
            listed(unread.into_iter())
        ));
    }
}

/// That which a title or a footer names, or the first cell of a column of units.
pub fn unit_in_notes(rows: &[Row], columns: &Columns) -> Option<LengthUnit> {
    let names_unit = |cell: &str| has_word(cell, &UNIT_NAMES);
    let in_column = || {
        let column = rows[columns.headings?].cells().position(names_unit)?;
        LengthUnit::named(rows.get(columns.first_row)?.cell(column))
    };
    let is_note = |&(at, row): &(usize, &Row)| {
        Some(at) != columns.headings
            && row.numeric_columns().is_empty()
            && row.has_word(&UNIT_NAMES)
    };
    let mut notes = rows.iter().enumerate().filter(is_note);
    in_column().or_else(|| notes.find_map(|(_, row)| unit_in(row.cells().last()?)))
}

/// Headings such as `x`, `X (mm)`, `x_mm` or `Xmm`.
pub fn named_axes(row: &Row) -> Option<[usize; 2]> {
    let names_axis = |cell: &str, names: &[&str]| {
        let has_unit = |word: String| {
            word.strip_prefix(names[0])
                .and_then(LengthUnit::named)
                .is_some()
        };
        has_word(cell, names) || words(cell).any(has_unit)
    };
    let [x, y] = AXIS_NAMES.map(|names| row.cells().position(|cell| names_axis(cell, names)));
    x.zip(y).filter(|(x, y)| x != y).map(Into::into)
}

/// The last word counts, as in `x in mm`.
pub fn unit_in(heading: &str) -> Option<LengthUnit> {
    if heading.contains(['"', '″']) {
        return LengthUnit::named("in");
    }
    LengthUnit::named(words(heading).last()?.trim_start_matches(['x', 'y']))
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

    let seems_a_point = |row: &Row| {
        axes.iter()
            .any(|&column| row.has_number(column) || seems_mistyped(row.cell(column)))
    };
    let is_heading = |&at: &usize| !seems_a_point(&rows[at]) && !rows[at].cell(axes[1]).is_empty();
    let headings = first_point.checked_sub(1).filter(is_heading);
    if let Some(row) = headings.map(|at| &rows[at])
        && (numeric.len() > 2 || row.has_word(&QUANTITY_NAMES) || row.has_word(&WIDTH_NAMES))
    {
        return Err(no_outline(row, "name two columns `x` and `y`"));
    }
    if column_count > 2 || headings.is_some() {
        warnings.tell(format!(
            "the table has no headings x and y, so columns {} and {} are taken",
            axes[0] + 1,
            axes[1] + 1
        ));
    }

    // Rows above that have a number are titles, or points with a typo.
    let doubtful = rows[..first_point]
        .iter()
        .rev()
        .take_while(|row| seems_a_point(row))
        .count();
    Ok(Columns {
        axes,
        units: axes.map(|column| unit_in(rows[headings?].cell(column))),
        bulge: None,
        headings,
        first_row: first_point - doubtful,
    })
}

/// Whether it is a spreadsheet's error, or has only digits and letters that look like them.
pub fn seems_mistyped(cell: &str) -> bool {
    let is_like_a_digit = |own: char| own.is_ascii_digit() || "Ool.,-".contains(own);
    (cell.starts_with('#') && cell.ends_with(['!', '?', 'A']))
        || (cell.contains(char::is_alphanumeric) && cell.chars().all(is_like_a_digit))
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
