//! A parts list: a row for each drawing, rectangle or triangle that is ordered.

mod headings;
mod lengths;
mod rows;
mod values;

use std::collections::BTreeSet;

use super::cells::{self, Row, Table};
use super::columns::{ROWS_SEARCHED, named_axes};
use crate::formats::read::options::Options;
use crate::formats::read::refusal::{BadDrawing, Read, listed, quoted, refuse};
use crate::formats::read::warnings::{Remark, Warnings};
use crate::solver::OrderField;
pub use headings::{Column, Columns};
use headings::{SIDES, SIZE, heading_row};
use lengths::Lengths;
pub use values::Angles;

const NONE_WANTED: Remark = Remark::plain("rows with a quantity of 0 are left out");
const SIZE_UNREAD: Remark =
    Remark::plain("a row with a file has the size of its drawing, and its own is not read");
const UNIT_UNREAD: Remark = Remark {
    what: "a row with a file has the unit of its drawing, and its own is not read",
    advice: "`file_units` sets that of all drawings",
};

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

/// Whether `text` has the headings of a parts list. If it `is_a_table`, it is one unless it has those of points.
pub fn is_parts_list(text: &str, is_a_table: bool) -> bool {
    if table(text, OrderField::Parts)
        .is_ok_and(|table| heading_row(&table.rows, OrderField::Parts).is_some())
    {
        return true;
    }
    let has_axes = |table: Table| {
        table
            .rows
            .iter()
            .take(ROWS_SEARCHED)
            .any(|row| named_axes(row).is_some())
    };
    is_a_table
        && !cells::table(text, |row| usize::from(named_axes(row).is_some())).is_ok_and(has_axes)
}

pub fn read(text: &str, order: OrderField, options: &Options) -> Read<List> {
    let table = table(text, order)?;
    let Some(at) = heading_row(&table.rows, order) else {
        let wanted = match order {
            OrderField::Parts => "`quantity` and `file`, or `width` and `height` in place of that",
            OrderField::Triangles => "`a`, `b`, `c` and `quantity`",
        };
        refuse!("the list has no row of headings with {wanted}");
    };
    let mut warnings = Warnings::default();
    let columns = Columns::new(&table.rows[at], order, &mut warnings)?;
    let rows = rows::sorted(&table, at, &columns, order, &mut warnings)?;

    let mut reader = Reader {
        columns: &columns,
        order,
        lengths: Lengths::new(&rows, &columns, table.delimiter, options, &mut warnings),
        warnings,
    };
    let mut lines = Vec::new();
    let mut materials = BTreeSet::new();
    for row in rows.orders {
        if let Some(line) = reader.line(row)? {
            lines.push(line);
            materials.insert(columns.material_in(row));
        }
    }
    if lines.is_empty() {
        refuse!(
            "the list orders nothing below its headings on line {}",
            table.rows[at].line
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
    lengths: Lengths<'a>,
    warnings: Warnings,
}

impl Reader<'_> {
    /// `None` for a quantity of 0.
    fn line(&mut self, row: &Row) -> Read<Option<Line>> {
        let quantity = self.value(row, Column::Quantity, |cell| {
            values::quantity(cell, self.lengths.sure_mark)
        })?;
        let quantity = quantity.ok_or_else(|| self.lacks(row, Column::Quantity))?;
        if quantity == 0 {
            self.warnings
                .count(NONE_WANTED, &format!("line {}", row.line), None);
            return Ok(None);
        }
        Ok(Some(Line {
            number: row.line,
            id: self.value(row, Column::Id, |cell| Ok(cell.to_owned()))?,
            quantity,
            ordered: self.ordered(row)?,
            angles: self.value(row, Column::Rotations, values::angles)?,
            allow_mirror: self.value(row, Column::Mirror, values::yes_or_no)?,
        }))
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
            if self.lengths.unit_of_row(row).is_some() {
                self.warnings
                    .count(UNIT_UNREAD, &format!("line {}", row.line), None);
            }
            return Ok(Ordered::Drawing(file.to_owned()));
        }
        if !has_size && self.columns.position(Column::File).is_some() {
            return Err(self.lacks(row, Column::File));
        }
        let [width, height] = SIZE.map(|column| self.length(row, column));
        Ok(Ordered::Rectangle([width?, height?]))
    }

    fn length(&self, row: &Row, column: Column) -> Read<f64> {
        let length = self.value(row, column, |_| self.lengths.read(row, column))?;
        length.ok_or_else(|| self.lacks(row, column))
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
