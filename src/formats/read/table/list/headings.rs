//! What the headings of a parts list mean.

use crate::formats::read::refusal::{Read, listed, quoted, refuse};
use crate::formats::read::table::cells::{Row, has_word, words};
use crate::formats::read::table::columns::{QUANTITY_NAMES, ROWS_SEARCHED, WIDTH_NAMES};
use crate::formats::read::table::numbers::LengthUnit;
use crate::formats::read::warnings::Warnings;
use crate::solver::OrderField;

/// A longer cell is no heading.
const MAX_BYTES: usize = 80;
pub const SIDES: [Column; 3] = [Column::Side(0), Column::Side(1), Column::Side(2)];
pub const SIZE: [Column; 2] = [Column::Width, Column::Height];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Column {
    Id,
    Quantity,
    File,
    Width,
    Height,
    /// It stands in for the width or the height, whichever is lacking.
    Length,
    /// A triangle's first, second or third.
    Side(usize),
    Rotations,
    Mirror,
    Unit,
    /// Parts that differ in this do not belong on one sheet.
    Material,
}

/// Each column's names, in lower case and without spaces. Of two headings for one column, that with
/// the earlier name counts.
const COMMON: [(Column, &[&str]); 3] = [
    (
        Column::Id,
        &[
            "id",
            "partid",
            "partnumber",
            "partno",
            "partname",
            "name",
            "part",
            "label",
            "mark",
            "item",
            "teil",
            "bezeichnung",
            "nom",
            "nombre",
            "triangle",
        ],
    ),
    (Column::Unit, &["unit", "units", "einheit"]),
    (
        Column::Material,
        &[
            "thickness",
            "gauge",
            "dicke",
            "stärke",
            "épaisseur",
            "material",
            "werkstoff",
            "matériau",
        ],
    ),
];
const OF_PARTS: [(Column, &[&str]); 7] = [
    (Column::Width, &["wid"]),
    (
        Column::File,
        &[
            "file",
            "filename",
            "filepath",
            "path",
            "dxffile",
            "svgfile",
            "drawingfile",
            "dxf",
            "svg",
            "drawing",
            "datei",
            "dateiname",
            "zeichnung",
            "fichier",
            "archivo",
            "bestand",
        ],
    ),
    (Column::Width, &WIDTH_NAMES),
    (
        Column::Height,
        &[
            "height", "h", "höhe", "hauteur", "alto", "altezza", "hoogte",
        ],
    ),
    (
        Column::Length,
        &[
            "length",
            "len",
            "l",
            "länge",
            "longueur",
            "largo",
            "lunghezza",
            "lengte",
        ],
    ),
    (
        Column::Rotations,
        &[
            "rotations",
            "rotation",
            "allowedrotations",
            "angles",
            "drehung",
        ],
    ),
    (
        Column::Mirror,
        &["allowmirror", "mirror", "allowflip", "flip", "spiegeln"],
    ),
];
const OF_TRIANGLES: [(Column, &[&str]); 3] = [
    (Column::Side(0), &["a", "sidea"]),
    (Column::Side(1), &["b", "sideb"]),
    (Column::Side(2), &["c", "sidec"]),
];

/// A heading that is understood.
#[derive(Clone, Copy)]
pub struct Heading {
    pub column: Column,
    /// From 0.
    pub position: usize,
    /// The place of its name among its column's.
    pub rank: usize,
}

pub fn understood(row: &Row, order: OrderField) -> Vec<Heading> {
    let own: &[_] = match order {
        OrderField::Parts => &OF_PARTS,
        OrderField::Triangles => &OF_TRIANGLES,
    };
    let heading = |(position, cell): (usize, &str)| {
        // `Order qty` and `Qty in stock` may both be meant, so any such word counts.
        if cell.len() <= MAX_BYTES && has_word(cell, &QUANTITY_NAMES) {
            return Some(Heading {
                column: Column::Quantity,
                position,
                rank: 0,
            });
        }
        let name = name_in(cell);
        COMMON.iter().chain(own).find_map(|&(column, names)| {
            let rank = names.iter().position(|known| *known == name)?;
            Some(Heading {
                column,
                position,
                rank,
            })
        })
    };
    let mut headings: Vec<Heading> = row.cells().enumerate().filter_map(heading).collect();

    // Beside a quantity, an amount is money.
    if headings.iter().all(|own| own.column != Column::Quantity)
        && let Some(position) = row.cells().position(|cell| name_in(cell) == "amount")
    {
        headings.push(Heading {
            column: Column::Quantity,
            position,
            rank: 0,
        });
    }
    headings
}

/// Without what is in brackets, and without units, as in `Width (mm)` or `rotations_deg`.
fn name_in(cell: &str) -> String {
    if cell.len() > MAX_BYTES {
        return String::new();
    }
    let mut words: Vec<String> = words(cell.split(['(', '[']).next().unwrap_or(cell)).collect();
    let is_unit =
        |word: &str| ["deg", "degrees"].contains(&word) || LengthUnit::named(word).is_some();
    while words.len() > 1 && words.pop_if(|last| is_unit(last)).is_some() {}
    words.concat()
}

/// The columns that are read.
pub struct Columns {
    headings: Vec<Heading>,
    /// Of all columns, as they are written.
    pub names: Vec<String>,
}

/// The first row that has all the headings that a list needs, or else all but the quantity.
pub fn heading_row(rows: &[Row], order: OrderField) -> Option<usize> {
    let rows = || rows.iter().take(ROWS_SEARCHED);
    let has_quantity = |row: &Row| {
        understood(row, order)
            .iter()
            .any(|own| own.column == Column::Quantity)
    };
    let whole = rows().position(|row| are_headings(row, order) && has_quantity(row));
    whole.or_else(|| rows().position(|row| are_headings(row, order)))
}

/// Whether the row names the columns of what is ordered.
pub fn are_headings(row: &Row, order: OrderField) -> bool {
    let headings = understood(row, order);
    let count = |wanted: &[Column]| {
        headings
            .iter()
            .filter(|own| wanted.contains(&own.column))
            .count()
    };
    count(&[Column::File]) > 0
        || count(&[Column::Width, Column::Height, Column::Length]) > 1
        || count(&SIDES) >= SIDES.len()
}

impl Columns {
    pub fn new(row: &Row, order: OrderField, warnings: &mut Warnings) -> Read<Self> {
        let mut all = understood(row, order);
        all.sort_by_key(|own| own.rank);
        let mut columns = Self {
            headings: Vec::new(),
            names: row.cells().map(str::to_owned).collect(),
        };
        for heading in all {
            match (columns.position(heading.column), heading.column) {
                (None, _) | (_, Column::Material) => columns.headings.push(heading),
                (Some(_), Column::Id | Column::File) => {}
                (Some(other), _) => {
                    let [first, second] =
                        [other, heading.position].map(|position| columns.name_at(position));
                    refuse!(
                        "line {}: {first} and {second} may mean the same; rename the one that is not meant",
                        row.line
                    );
                }
            }
        }

        // Beside a length, a width is what runs across the sheet. A height is then a thickness.
        let meanings = match [Column::Length, Column::Width].map(|column| columns.position(column))
        {
            [Some(_), Some(_)] => &[
                (Column::Height, Column::Material),
                (Column::Width, Column::Height),
                (Column::Length, Column::Width),
            ][..],
            _ => &[(Column::Length, Column::Width)],
        };
        if columns.position(Column::Length).is_some()
            && SIZE.iter().all(|&own| columns.position(own).is_some())
        {
            warnings.tell("the length and the width are taken for a rectangle's size, and the height for its thickness");
        }
        for &(written, meant) in meanings {
            columns
                .headings
                .iter_mut()
                .filter(|own| own.column == written)
                .for_each(|own| own.column = meant);
        }

        if columns.position(Column::Quantity).is_none() {
            let names = listed(columns.names.iter().map(|name| quoted(name)));
            refuse!(
                "line {}: no column is headed `quantity`; the headings are {names}",
                row.line
            );
        }
        let is_unread = |&(position, name): &(usize, &String)| {
            !name.is_empty() && columns.headings.iter().all(|own| own.position != position)
        };
        let unread: Vec<String> = columns
            .names
            .iter()
            .enumerate()
            .filter(is_unread)
            .map(|(_, name)| quoted(name))
            .collect();
        if !unread.is_empty() {
            warnings.tell(format!(
                "these columns are not read: {}",
                listed(unread.into_iter())
            ));
        }
        Ok(columns)
    }

    pub fn position(&self, column: Column) -> Option<usize> {
        self.headings
            .iter()
            .find(|own| own.column == column)
            .map(|own| own.position)
    }

    pub fn name_at(&self, position: usize) -> String {
        format!(
            "column {} ({})",
            position + 1,
            quoted(&self.names[position])
        )
    }

    /// As in "line 7, column 2 (`Qty`)", or the line alone if the list has no such column.
    pub fn place(&self, line: u64, column: Column) -> String {
        match self.position(column) {
            Some(position) => format!("line {line}, {}", self.name_at(position)),
            None => format!("line {line}"),
        }
    }

    /// Empty if the list has no such column.
    pub fn cell<'a>(&self, row: &'a Row, column: Column) -> &'a str {
        self.position(column)
            .map_or("", |position| row.cell(position))
    }

    pub fn lengths_in<'a>(&self, row: &'a Row) -> impl Iterator<Item = &'a str> {
        let cells = SIZE
            .into_iter()
            .chain(SIDES)
            .map(|column| self.cell(row, column));
        cells.filter(|cell| !cell.is_empty())
    }

    pub fn material_in(&self, row: &Row) -> String {
        let headings = self
            .headings
            .iter()
            .filter(|own| own.column == Column::Material);
        headings
            .map(|own| row.cell(own.position))
            .collect::<Vec<_>>()
            .join(" ")
            .to_lowercase()
    }
}
