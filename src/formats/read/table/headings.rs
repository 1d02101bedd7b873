//! What the headings of a parts list mean.

use super::cells::{Row, words};
use super::numbers::LengthUnit;
use crate::formats::read::refusal::{Read, listed, quoted, refuse};
use crate::formats::read::warnings::Warnings;
use crate::solver::OrderField;

pub const QUANTITY_NAMES: [&str; 15] = [
    "quantity",
    "qty",
    "count",
    "pcs",
    "pieces",
    "copies",
    "amount",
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

/// Headings are looked for in this many rows.
pub const ROWS_SEARCHED: usize = 100;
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
const COMMON: [(Column, &[&str]); 4] = [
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
    (Column::Quantity, &QUANTITY_NAMES),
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
const OF_PARTS: [(Column, &[&str]); 6] = [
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
    row.cells().enumerate().filter_map(heading).collect()
}

/// Without what is in brackets, and without units, as in `Width (mm)` or `rotations_deg`.
fn name_in(cell: &str) -> String {
    /// A longer cell is no heading.
    const MAX_BYTES: usize = 80;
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

/// Of the rows that name what a line orders, the first with the most headings.
pub fn heading_row(rows: &[Row], order: OrderField) -> Option<usize> {
    let score = |(at, row): (usize, &Row)| {
        let headings = understood(row, order);
        let count = |wanted: &[Column]| {
            headings
                .iter()
                .filter(|own| wanted.contains(&own.column))
                .count()
        };
        let is_enough = count(&[Column::File]) > 0
            || count(&[Column::Width, Column::Height, Column::Length]) > 1
            || count(&SIDES) >= SIDES.len();
        is_enough.then_some((headings.len(), at))
    };
    let scored = rows
        .iter()
        .enumerate()
        .take(ROWS_SEARCHED)
        .rev()
        .filter_map(score);
    scored.max_by_key(|&(count, _)| count).map(|(_, at)| at)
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
                        "line {}: {first} and {second} mean the same; rename the one that is not meant",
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

    fn name_at(&self, position: usize) -> String {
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
