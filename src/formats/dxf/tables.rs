//! The layers, line types and text styles that a DXF's entities name, and the tables that strict
//! readers need. The numbers are DXF's group codes.

use std::collections::HashMap;

use super::file::{File, Handle};
use crate::formats::tag::DXF_APPLICATION;
use crate::geometry::artwork::LineType;
use crate::geometry::colour::Colour;

pub const STANDARD_STYLE: &str = "Standard";
const SOLID_LINE_TYPES: [&str; 3] = ["ByBlock", "ByLayer", "Continuous"];

/// Named entries, in the order in which they came. DXF's names are the same in any case.
struct Table<T> {
    entries: Vec<(String, T)>,
    places: HashMap<String, usize>,
}

impl<T> Table<T> {
    fn new() -> Self {
        Self {
            entries: Vec::new(),
            places: HashMap::new(),
        }
    }

    /// The entry of that name, which gets `value` if it is new.
    fn entry(&mut self, name: &str, value: T) -> &(String, T) {
        let name = legal_name(name);
        let place = *self
            .places
            .entry(name.to_lowercase())
            .or_insert(self.entries.len());
        if place == self.entries.len() {
            self.entries.push((name, value));
        }
        &self.entries[place]
    }
}

fn legal_name(name: &str) -> String {
    const MAX_CHARS: usize = 240;
    let is_illegal =
        |character: char| character.is_control() || "<>/\\\":;?*|,=`^".contains(character);
    let legal = name.trim().replace(is_illegal, "_");
    if legal.is_empty() {
        return "_".to_owned();
    }
    legal.chars().take(MAX_CHARS).collect()
}

pub struct Tables {
    layers: Table<Colour>,
    line_types: Table<Vec<f64>>,
    /// With their fonts.
    styles: Table<String>,
    /// For a line type whose dashes are not known.
    default_dashes: Vec<f64>,
}

impl Tables {
    /// A unit of the drawing is so many `millimetres`.
    pub fn new(millimetres: f64) -> Self {
        let mut tables = Self {
            layers: Table::new(),
            line_types: Table::new(),
            styles: Table::new(),
            default_dashes: vec![6.0 / millimetres, 3.0 / millimetres],
        };
        tables.layers.entry("0", Colour::INK);
        for name in SOLID_LINE_TYPES {
            tables.line_types.entry(name, Vec::new());
        }
        tables.styles.entry(STANDARD_STYLE, "txt".to_owned());
        tables
    }

    /// Its name in the file, and the colour that it was first given.
    pub fn layer(&mut self, name: &str, colour: Colour) -> (String, Colour) {
        self.layers.entry(name, colour).clone()
    }

    /// Its name in the file. Other dashes under a name that is taken get a number.
    pub fn line_type(&mut self, line_type: &LineType) -> String {
        /// Past this many of one name, the last stands for the others.
        const MAX_NUMBERED: usize = 16;

        let is_defined = line_type.dashes.iter().any(|&length| length > 0.0);
        let dashes = if is_defined {
            &line_type.dashes
        } else {
            &self.default_dashes
        };
        let mut name = line_type.name.clone();
        for number in 2..=MAX_NUMBERED {
            if self.line_types.entry(&name, dashes.clone()).1 == *dashes {
                break;
            }
            name = format!("{number}_{}", line_type.name);
        }
        self.line_types.entry(&name, dashes.clone()).0.clone()
    }

    /// The name of the style that has this font.
    pub fn style(&mut self, font: Option<&str>) -> String {
        let Some(font) = font else {
            return STANDARD_STYLE.to_owned();
        };
        // A family's name is often that of its file.
        let file = if font.contains('.') {
            font.to_owned()
        } else {
            format!("{font}.ttf")
        };
        self.styles.entry(&font.replace('.', "_"), file).0.clone()
    }

    /// Returns each block's handle.
    pub fn write(&self, file: &mut File, blocks: &[String]) -> Vec<Handle> {
        let just = |name: &str| [(name.to_owned(), ())];
        file.section("TABLES");
        write_table::<()>(file, "VPORT", "", &[], |_, ()| {});
        write_table(
            file,
            "LTYPE",
            "AcDbLinetypeTableRecord",
            &self.line_types.entries,
            |file, dashes| {
                file.pair(3, "")
                    .pair(72, 65)
                    .pair(73, dashes.len())
                    .number(40, dashes.iter().sum());
                for (length, sign) in dashes.iter().zip([1.0, -1.0].iter().cycle()) {
                    file.number(49, sign * length).pair(74, 0);
                }
            },
        );
        write_table(
            file,
            "LAYER",
            "AcDbLayerTableRecord",
            &self.layers.entries,
            |file, &colour| {
                write_colour(file, colour);
                file.pair(6, "Continuous").pair(390, 0);
            },
        );
        write_table(
            file,
            "STYLE",
            "AcDbTextStyleTableRecord",
            &self.styles.entries,
            |file, font| {
                file.pair(40, 0).pair(41, 1).words(3, font);
            },
        );
        write_table::<()>(file, "VIEW", "", &[], |_, ()| {});
        write_table::<()>(file, "UCS", "", &[], |_, ()| {});
        let applications = [just("ACAD"), just(DXF_APPLICATION)].concat();
        write_table(
            file,
            "APPID",
            "AcDbRegAppTableRecord",
            &applications,
            |_, ()| {},
        );
        write_table(
            file,
            "DIMSTYLE",
            "AcDbDimStyleTableRecord",
            &just(STANDARD_STYLE),
            |_, ()| {},
        );

        let blocks: Vec<_> = blocks.iter().flat_map(|name| just(name)).collect();
        let mut handles = Vec::new();
        write_table(
            file,
            "BLOCK_RECORD",
            "AcDbBlockTableRecord",
            &blocks,
            |file, ()| {
                handles.push(file.last_handle);
            },
        );
        file.pair(0, "ENDSEC");
        handles
    }
}

/// Whether no numbered colour is this one.
pub fn is_true_colour(colour: Colour) -> bool {
    Colour::Indexed(colour.nearest_index()).rgb() != colour.rgb()
}

pub fn write_colour(file: &mut File, colour: Colour) {
    let index = colour.nearest_index();
    file.pair(62, index);
    if Colour::Indexed(index).rgb() != colour.rgb() {
        file.pair(420, colour.packed());
    }
}

fn write_table<T>(
    file: &mut File,
    kind: &str,
    class: &str,
    entries: &[(String, T)],
    mut write_rest: impl FnMut(&mut File, &T),
) {
    file.last_handle += 1;
    let table = file.last_handle;
    file.pair(0, "TABLE")
        .pair(2, kind)
        .handle(5, table)
        .handle(330, 0);
    file.pair(100, "AcDbSymbolTable").pair(70, entries.len());
    if kind == "DIMSTYLE" {
        file.pair(100, "AcDbDimStyleTable");
    }
    for (name, value) in entries {
        file.record(kind, table)
            .pair(100, "AcDbSymbolTableRecord")
            .pair(100, class)
            .pair(2, name);
        if kind != "BLOCK_RECORD" {
            file.pair(70, 0);
        }
        write_rest(file, value);
    }
    file.pair(0, "ENDTAB");
}
