//! A parts list: a row for each drawing, rectangle or triangle that is ordered.

use std::collections::BTreeSet;

use super::cells::{self, Row, Table, is_wordy};
use super::columns::{UNIT_NAMES, unit_in};
use super::headings::{self, SIDES, SIZE, heading_row};
pub use super::headings::{Column, Columns};
use super::list_cells;
pub use super::list_cells::Angles;
use super::numbers::{self, Figure, LengthUnit};
use super::rows::TOTAL_NAMES;
use crate::formats::read::options::{DecimalMark, Options};
use crate::formats::read::refusal::{BadDrawing, Read, listed, quoted, refuse};
use crate::formats::read::warnings::{Remark, Warnings};
use crate::solver::OrderField;

const NO_LINE: Remark = Remark::plain("rows that order nothing are left out");
const NONE_WANTED: Remark = Remark::plain("rows with a quantity of 0 are left out");
const SIZE_UNREAD: Remark =
    Remark::plain("a row with a file has the size of its drawing, and its own is not read");

pub struct List {
    pub lines: Vec<Line>,
    pub columns: Columns,
    pub warnings: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub struct Line {
    /// In the file, from 1.
    pub number: u64,
    pub id: Option<String>,
    pub quantity: u64,
    pub ordered: Ordered,
    pub angles: Option<Angles>,
    pub allow_mirror: Option<bool>,
}

/// Lengths are in the request's units.
#[derive(Debug, PartialEq)]
pub enum Ordered {
    Drawing(String),
    Rectangle([f64; 2]),
    Triangle([f64; 3]),
}

/// Whether `text` has the headings of a parts list, and so is no table of points.
pub fn is_parts_list(text: &str) -> bool {
    let has_headings = |table: Table| heading_row(&table.rows, OrderField::Parts).is_some();
    table(text, OrderField::Parts).is_ok_and(has_headings)
}

pub fn read(text: &str, order: OrderField, options: &Options) -> Read<List> {
    let Table { delimiter, rows } = table(text, order)?;
    let Some(at) = heading_row(&rows, order) else {
        let wanted = match order {
            OrderField::Parts => "`file`, or `width` and `height`",
            OrderField::Triangles => "`a`, `b` and `c`",
        };
        refuse!("the list has no row of headings with {wanted}");
    };
    let mut warnings = Warnings::default();
    let columns = Columns::new(&rows[at], order, &mut warnings)?;

    // Titles may name the unit, and so may a row of its own below the headings.
    let (titles, body) = (&rows[..at], &rows[at + 1..]);
    let names_unit = |row: &&Row| row.has_word(&UNIT_NAMES);
    let unit_in_titles = titles
        .iter()
        .filter(names_unit)
        .find_map(|row| unit_in(row.cells().last()?));
    let is_units = |row: &&Row| {
        row.numeric_columns().is_empty()
            && columns.lengths_in(row).any(|cell| unit_in(cell).is_some())
    };
    let unit_row = body.first().filter(is_units);
    let body = &body[usize::from(unit_row.is_some())..];

    let cells: Vec<&str> = body
        .iter()
        .flat_map(|row| columns.lengths_in(row))
        .filter(|cell| Figure::parse(cell).is_some())
        .collect();
    let figures: Vec<Figure> = cells
        .iter()
        .filter_map(|cell| Figure::parse(cell))
        .collect();
    let is_shown = |mark: &DecimalMark| {
        figures
            .iter()
            .any(|figure| figure.evidence() == Some(*mark))
    };
    let sure_mark = options
        .decimal_mark
        .or(DecimalMark::ALL.into_iter().find(is_shown));
    let mark = options
        .decimal_mark
        .unwrap_or_else(|| numbers::decimal_mark(&cells, &figures, delimiter, &mut warnings));

    let mut reader = Reader {
        columns: &columns,
        order,
        options,
        delimiter,
        unit_row,
        unit_in_titles,
        mark,
        sure_mark,
        warnings,
    };
    let mut lines = Vec::new();
    let mut materials = BTreeSet::new();
    for row in body {
        if let Some(line) = reader.line(row)? {
            lines.push(line);
            materials.insert(columns.material_in(row));
        }
    }
    if lines.is_empty() {
        refuse!(
            "the list orders nothing below its headings on line {}",
            rows[at].line
        );
    }

    let mut warnings = reader.warnings;
    if materials.len() > 1 {
        let all = listed(materials.iter().map(|material| quoted(material)));
        warnings.tell(format!(
            "its rows differ in material or thickness ({all}), but are all nested together"
        ));
    }
    Ok(List {
        lines,
        columns,
        warnings: warnings.into_sentences(),
    })
}

fn table(text: &str, order: OrderField) -> Read<Table> {
    let headings_in = |row: &Row| match headings::understood(row, order).len() {
        0 | 1 => 0,
        count => count,
    };
    cells::table(text, headings_in)
}

struct Reader<'a> {
    columns: &'a Columns,
    order: OrderField,
    options: &'a Options,
    delimiter: u8,
    unit_row: Option<&'a Row>,
    unit_in_titles: Option<LengthUnit>,
    mark: DecimalMark,
    /// `None` if the decimal mark is a guess.
    sure_mark: Option<DecimalMark>,
    warnings: Warnings,
}

impl Reader<'_> {
    /// `None` for a row that orders nothing.
    fn line(&mut self, row: &Row) -> Read<Option<Line>> {
        let (columns, name) = (self.columns, format!("line {}", row.line));
        if self.is_note(row) {
            self.warnings.count(NO_LINE, &name, None);
            return Ok(None);
        }
        if [b',', b' '].contains(&self.delimiter) && row.cells().count() > columns.names.len() {
            let position = columns.names.len();
            refuse!(
                "{name}, column {}: {} is under no heading; a cell that holds the separator needs quotes",
                position + 1,
                quoted(row.cell(position))
            );
        }

        let quantity = self.value(row, Column::Quantity, |cell| {
            list_cells::quantity(cell, self.sure_mark)
        })?;
        let quantity = quantity.ok_or_else(|| self.lacks(row, Column::Quantity))?;
        if quantity == 0 {
            self.warnings.count(NONE_WANTED, &name, None);
            return Ok(None);
        }
        Ok(Some(Line {
            number: row.line,
            id: self.value(row, Column::Id, |cell| Ok(cell.to_owned()))?,
            quantity,
            ordered: self.ordered(row)?,
            angles: self.value(row, Column::Rotations, list_cells::angles)?,
            allow_mirror: self.value(row, Column::Mirror, list_cells::yes_or_no)?,
        }))
    }

    /// Whether it is the headings again, a total, or words that name no file.
    fn is_note(&self, row: &Row) -> bool {
        let columns = self.columns;
        let (file, quantity) = (
            columns.cell(row, Column::File),
            columns.cell(row, Column::Quantity),
        );
        if row.cells().eq(columns.names.iter().map(String::as_str)) {
            return true;
        }
        let has_extension = file.rsplit_once('.').is_some_and(|(_, last)| {
            (3..=7).contains(&last.len()) && last.chars().all(char::is_alphabetic)
        });
        if has_extension
            || columns
                .lengths_in(row)
                .any(|cell| Figure::parse(cell).is_some())
        {
            return false;
        }

        let is_total = |cell: &str| {
            TOTAL_NAMES.contains(&cell.trim_end_matches([':', ' ']).to_lowercase().as_str())
        };
        let only_sums = row.cells().filter(|cell| !cell.is_empty()).eq([quantity]);
        let is_text = (quantity.is_empty() || is_wordy(quantity))
            && (file.is_empty() || file.contains([' ', ':']));
        row.cells().any(is_total)
            || only_sums
            || is_text
            || (file.is_empty() && row.has_word(&TOTAL_NAMES))
    }

    fn ordered(&mut self, row: &Row) -> Read<Ordered> {
        if self.order == OrderField::Triangles {
            let [a, b, c] = SIDES.map(|side| self.length(row, side));
            return Ok(Ordered::Triangle([a?, b?, c?]));
        }
        let file = self.columns.cell(row, Column::File);
        let has_size = self.columns.lengths_in(row).next().is_some();
        if !file.is_empty() {
            if has_size {
                self.warnings
                    .count(SIZE_UNREAD, &format!("line {}", row.line), None);
            }
            return Ok(Ordered::Drawing(file.to_owned()));
        }
        if !has_size && self.columns.position(Column::File).is_some() {
            return Err(self.lacks(row, Column::File));
        }
        let [width, height] = SIZE.map(|column| self.length(row, column));
        Ok(Ordered::Rectangle([width?, height?]))
    }

    /// In the request's units. The cell's own unit counts first, then its row's, its column's and the title's.
    fn length(&self, row: &Row, column: Column) -> Read<f64> {
        let figure = |cell: &str| match Figure::parse(cell) {
            Some(figure) if figure.value(self.mark) > 0.0 => Ok(figure),
            Some(_) => Err("must be greater than 0"),
            None => Err("is no number"),
        };
        let figure = self
            .value(row, column, figure)?
            .ok_or_else(|| self.lacks(row, column))?;

        let position = self.columns.position(column).expect("the cell is there");
        let unit = (figure.unit)
            .or_else(|| LengthUnit::named(self.columns.cell(row, Column::Unit)))
            .or_else(|| unit_in(&self.columns.names[position]))
            .or_else(|| unit_in(self.unit_row?.cell(position)))
            .or(self.unit_in_titles);
        let wanted = self.options.units.millimetres();
        let given = self.options.file_units.map(|own| own.millimetres());
        let millimetres = given.or(unit.map(|own| own.millimetres)).unwrap_or(wanted);
        Ok(figure.value(self.mark) * (millimetres / wanted))
    }

    /// `None` for an empty cell.
    fn value<T>(
        &self,
        row: &Row,
        column: Column,
        parse: impl Fn(&str) -> Result<T, &'static str>,
    ) -> Read<Option<T>> {
        let cell = self.columns.cell(row, column);
        if cell.is_empty() {
            return Ok(None);
        }
        let refusal = |cause| {
            BadDrawing(format!(
                "{}: {} {cause}",
                self.columns.place(row.line, column),
                quoted(cell)
            ))
        };
        parse(cell).map(Some).map_err(refusal)
    }

    fn lacks(&self, row: &Row, column: Column) -> BadDrawing {
        let place = self.columns.place(row.line, column);
        match self.columns.position(column) {
            Some(_) => BadDrawing(format!("{place}: the cell is empty")),
            None => BadDrawing(format!(
                "{place}: a rectangle needs both a `width` and a `height`"
            )),
        }
    }
}
