//! A table's text as rows of cells.

use super::numbers::Figure;
use crate::formats::read::refusal::{BadDrawing, Read, refuse};
use crate::formats::read::sketch::MAX_CURVES;

/// A comma may be a decimal one, so it comes late.
const DELIMITERS: [u8; 5] = [b';', b'\t', b'|', b',', b' '];
const MAX_COLUMNS: usize = 64;
/// ASCII's unit separator.
const JOINT: &str = "\u{1f}";

pub struct Row {
    /// From 1.
    pub line: u64,
    /// Between [`JOINT`]s. A text for each would take many times the file's memory.
    cells: Box<str>,
    /// Its cells, with the empty ones at its end.
    pub fields: usize,
    /// What follows a line break within its quotes. A stray quote hides rows so.
    pub later_lines: Box<str>,
}

impl Row {
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.split(JOINT)
    }

    /// Empty past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells().nth(column).unwrap_or_default()
    }

    /// The columns in which it has a number.
    pub fn numeric_columns(&self) -> Vec<usize> {
        let figures = self.cells().map(Figure::parse).enumerate();
        figures
            .filter_map(|(column, figure)| figure.and(Some(column)))
            .collect()
    }

    pub fn has_word(&self, names: &[&str]) -> bool {
        self.cells().any(|cell| has_word(cell, names))
    }

    pub fn has_number(&self, column: usize) -> bool {
        Figure::parse(self.cell(column)).is_some()
    }
}

/// In lower case.
pub fn words(cell: &str) -> impl Iterator<Item = String> {
    let words = cell.split(|own: char| !own.is_alphabetic());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase)
}

pub fn has_word(cell: &str, names: &[&str]) -> bool {
    words(cell).any(|word| names.contains(&word.as_str()))
}

/// Whether it has a word, and so is no mistyped number or spreadsheet error.
pub fn is_wordy(cell: &str) -> bool {
    let is_word = |word: String| word.chars().count() >= 3 && word != "nan";
    !cell.starts_with('#') && Figure::parse(cell).is_none() && words(cell).any(is_word)
}

pub struct Table {
    pub delimiter: u8,
    /// Those that are not empty.
    pub rows: Vec<Row>,
}

/// The delimiter is the one whose rows have the most `fitness`.
pub fn table(text: &str, fitness: impl Fn(&Row) -> usize) -> Read<Table> {
    /// The delimiter is told from this much of the text.
    const SAMPLE_BYTES: usize = 20_000;

    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let text = text.replace(JOINT, " ");
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let fitness = |&delimiter: &u8| {
        rows(sample, delimiter)
            .iter()
            .flatten()
            .map(&fitness)
            .sum::<usize>()
    };

    // Only one that is met can part the headings, which name the fault where no row is a point.
    let delimiter = DELIMITERS
        .into_iter()
        .filter(|&delimiter| sample.contains(char::from(delimiter)))
        .rev()
        .max_by_key(fitness)
        .unwrap_or(b',');
    Ok(Table {
        delimiter,
        rows: rows(&text, delimiter)?,
    })
}

/// The text must hold no [`JOINT`].
fn rows(text: &str, delimiter: u8) -> Read<Vec<Row>> {
    // The parser passes over lines that have nothing at all.
    let mut padded = text.replace('\n', " \n");
    // It takes a quote for one only at a cell's very start, and people type a space before it.
    if delimiter != b' ' {
        let delimiter = char::from(delimiter);
        padded = padded.replace(&format!("{delimiter} \""), &format!("{delimiter}\""));
    }
    let mut parser = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(padded.as_bytes());

    let mut rows = Vec::new();
    let mut record = csv::StringRecord::new();
    let unreadable = |error| BadDrawing(format!("the table cannot be read: {error}"));
    while parser.read_record(&mut record).map_err(unreadable)? {
        let cells = record
            .iter()
            .map(unquoted)
            .filter(|cell| delimiter != b' ' || !cell.is_empty());
        let mut cells: Vec<&str> = cells.take(MAX_COLUMNS).collect();
        while cells.pop_if(|last| last.is_empty()).is_some() {}
        if cells.is_empty() {
            continue;
        }
        if rows.len() == MAX_CURVES {
            refuse!("the table has more than {MAX_CURVES} rows");
        }
        let later_lines = record.iter().filter_map(|cell| cell.split_once('\n'));
        rows.push(Row {
            fields: record.len(),
            later_lines: later_lines.flat_map(|(_, rest)| [rest, "\n"]).collect(),
            line: record.position().map_or(0, csv::Position::line),
            cells: cells.join(JOINT).into(),
        });
    }
    Ok(rows)
}

/// The parser keeps quotes that come after a space.
fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let within = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    within.unwrap_or(cell)
}
