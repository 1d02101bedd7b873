//! What a DXF's entities name: layers, line types, text styles and blocks. The numbers are DXF's
//! group codes.

use std::collections::HashMap;

use super::code_page::CodePage;
use super::records::{Record, section};
use crate::formats::read::sketch::shortened;
use crate::geometry::artwork::{LineType, MAX_DASHES, Pen};
use crate::geometry::colour::Colour;

/// A line type that the file does not define is dashed if its name has one of these.
const DASHED_NAMES: [&str; 9] = [
    "dash", "dot", "center", "centre", "hidden", "phantom", "divide", "border", "acad_iso",
];

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub header: Record<'a>,
    pub entities: &'a [Record<'a>],
}

#[derive(Clone, Default)]
pub struct Layer {
    /// As the table spells it.
    pub name: String,
    /// What is on it is not shown, but the inserts on it still show their other layers.
    pub is_off: bool,
    pub is_frozen: bool,
    colour: Option<Colour>,
    line_type: Option<LineType>,
}

/// Each table is by [`key`].
pub struct Tables<'a> {
    pub code_page: CodePage,
    blocks: HashMap<String, Block<'a>>,
    layers: HashMap<String, Layer>,
    /// `None` for a solid line.
    line_types: HashMap<String, Option<LineType>>,
    fonts: HashMap<String, String>,
}

/// DXF's names are the same in any case.
fn key(name: &str) -> String {
    name.to_lowercase()
}

impl<'a> Tables<'a> {
    /// Dashes are drawn `dash_scale` times as long as their line type says.
    pub fn new(records: &'a [Record<'a>], code_page: CodePage, dash_scale: f64) -> Self {
        let mut tables = Self {
            code_page,
            blocks: HashMap::new(),
            layers: HashMap::new(),
            line_types: HashMap::new(),
            fonts: HashMap::new(),
        };
        let entries = |kind: &'static [u8]| {
            let all = section(records, b"TABLES").iter();
            all.filter(move |record| record.kind == kind)
        };

        for entry in entries(b"LTYPE") {
            let name = tables.name(entry, 2);
            let line_type = defined_line_type(&name, entry, dash_scale);
            tables.line_types.insert(key(&name), line_type);
        }
        for entry in entries(b"LAYER") {
            let layer = Layer {
                name: tables.name(entry, 2),
                is_off: entry.number(62, 7.0) < 0.0,
                is_frozen: entry.has_flag(70, 1),
                colour: own_colour(entry),
                line_type: tables.line_type(&tables.name(entry, 6)),
            };
            tables.layers.insert(key(&layer.name), layer);
        }
        for entry in entries(b"STYLE") {
            tables
                .fonts
                .insert(key(&tables.name(entry, 2)), tables.name(entry, 3));
        }
        for run in section(records, b"BLOCKS").split(|record| record.kind == b"ENDBLK") {
            if let Some(start) = run.iter().position(|record| record.kind == b"BLOCK") {
                let block = Block {
                    header: run[start],
                    entities: &run[start + 1..],
                };
                tables
                    .blocks
                    .insert(key(&tables.name(&block.header, 2)), block);
            }
        }
        tables
    }

    /// The text at `code`. It is empty if there is none.
    pub fn name(&self, record: &Record, code: u16) -> String {
        /// Enough for the longest name, even if each of its characters is escaped.
        const MAX_BYTES: usize = 2048;
        let bytes = record.text(code).unwrap_or_default();
        let decoded = self.code_page.decode(&bytes[..bytes.len().min(MAX_BYTES)]);
        shortened(decoded.trim()).to_owned()
    }

    pub fn block(&self, name: &str) -> Option<Block<'a>> {
        self.blocks.get(&key(name)).copied()
    }

    /// The entities of the layouts that are kept as blocks.
    pub fn paper_space(&self) -> impl Iterator<Item = &Record<'a>> {
        let layouts = self
            .blocks
            .iter()
            .filter(|(name, _)| name.starts_with("*paper_space"));
        layouts.flat_map(|(_, block)| block.entities)
    }

    /// A layer need not be in the table.
    pub fn layer(&self, name: &str) -> Layer {
        let key = key(name);
        let mut layer = self.layers.get(&key).cloned().unwrap_or_else(|| Layer {
            name: name.to_owned(),
            ..Layer::default()
        });
        // It holds the anchors of dimensions, and is never plotted.
        layer.is_off |= key == "defpoints";
        layer
    }

    /// `None` for AutoCAD's own default.
    pub fn font(&self, text: &Record) -> Option<String> {
        let style = Some(self.name(text, 7)).filter(|name| !name.is_empty());
        let font = self
            .fonts
            .get(&key(style.as_deref().unwrap_or("standard")))?;
        let is_default = matches!(key(font).as_str(), "" | "txt" | "txt.shx");
        if is_default { None } else { Some(font.clone()) }
    }

    fn line_type(&self, name: &str) -> Option<LineType> {
        let key = key(name);
        if let Some(defined) = self.line_types.get(&key) {
            return defined.clone();
        }
        if !DASHED_NAMES.iter().any(|word| key.contains(word)) {
            return None;
        }
        Some(LineType {
            name: name.to_owned(),
            dashes: Vec::new(),
        })
    }

    /// What is drawn "by block" takes after the pen of its `insert`.
    pub fn pen(&self, entity: &Record, layer: &Layer, insert: &Pen) -> Pen {
        const BY_BLOCK: f64 = 0.0;
        let layer_colour = layer.colour.unwrap_or(Colour::INK);
        let colour = match own_colour(entity) {
            None if entity.number(62, f64::NAN) == BY_BLOCK => insert.colour(),
            own => own,
        };

        let line_type = self.name(entity, 6);
        let line_type = match key(&line_type).as_str() {
            "" | "bylayer" => layer.line_type.clone(),
            "byblock" => insert.line_type.clone(),
            _ => self.line_type(&line_type),
        };
        Pen {
            layer: Some(layer.name.clone()),
            layer_color: Some(layer_colour),
            color: colour.filter(|&colour| colour != layer_colour),
            line_type,
            fill: None,
        }
    }
}

/// A true colour goes before a numbered one. A layer that is off has its number negated.
fn own_colour(record: &Record) -> Option<Colour> {
    if let Some(packed) = record.numbers(420).next() {
        return Some(Colour::of_packed(packed as i64 as u32));
    }
    match record.number(62, 0.0).abs() as u32 {
        index @ 1..=255 => Some(Colour::Indexed(index as u8)),
        _ => None,
    }
}

/// In the file a gap is negative, and dashes and gaps need not take turns.
fn defined_line_type(name: &str, entry: &Record, scale: f64) -> Option<LineType> {
    let mut dashes = vec![0.0];
    for element in entry.numbers(49) {
        let is_last_a_gap = dashes.len().is_multiple_of(2);
        if (element < 0.0) != is_last_a_gap {
            dashes.push(0.0);
        }
        *dashes.last_mut().expect("it starts with a dash") += (element * scale).abs();
    }
    if dashes.len() == 1 {
        return None;
    }
    dashes.resize(dashes.len().next_multiple_of(2).min(MAX_DASHES), 0.0);
    Some(LineType {
        name: name.to_owned(),
        dashes,
    })
}
