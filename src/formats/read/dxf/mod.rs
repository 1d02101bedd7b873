//! A DXF's model space: its units, its layers, and its entities with their blocks expanded. The
//! numbers are DXF's group codes.

mod entities;
mod records;

use std::collections::{BTreeMap, HashMap, HashSet};

use encoding_rs::Encoding;
use kurbo::Affine;

use super::curve::{Closure, Stroke};
use super::options::Options;
use super::refusal::{Read, quoted, refuse, tally};
use super::sketch::{MAX_NAME_BYTES, MAX_NESTING, Sketch, Unit};
pub use records::is_dxf;
use records::{Record, Value};

/// Going over so many records, or so many pairs of one, counts as one curve.
const RECORDS_A_CURVE: usize = 8;
const PAIRS_A_CURVE: usize = 32;

/// By `$INSUNITS`, in millimetres.
const UNITS: [(u8, f64, &str); 13] = [
    (1, 25.4, "inches"),
    (2, 304.8, "feet"),
    (3, 1_609_344.0, "miles"),
    (4, 1.0, "millimetres"),
    (5, 10.0, "centimetres"),
    (6, 1e3, "metres"),
    (7, 1e6, "kilometres"),
    (8, 25.4e-6, "microinches"),
    (9, 25.4e-3, "mils"),
    (10, 914.4, "yards"),
    (12, 1e-6, "nanometres"),
    (13, 1e-3, "micrometres"),
    (14, 100.0, "decimetres"),
];

struct Block<'a> {
    header: Record<'a>,
    entities: &'a [Record<'a>],
}

struct Space<'a> {
    options: &'a Options,
    code_page: &'static Encoding,
    /// By their names in capitals.
    blocks: HashMap<Vec<u8>, Block<'a>>,
    /// Names in lower case.
    hidden_layers: HashSet<String>,
    sketch: Sketch,
    /// What was left out, counted for a warning.
    not_geometry: BTreeMap<String, usize>,
    hidden: BTreeMap<String, usize>,
}

pub fn read(bytes: &[u8], options: &Options) -> Read<Sketch> {
    let pairs = records::pairs(bytes)?;
    let records = records::records(&pairs);
    let header = section(&records, b"HEADER").first();
    let variable = |name: &[u8]| header.and_then(|header| header.variable(name));
    let code_page = match variable(b"$DWGCODEPAGE") {
        Some(Value::Text(name)) => records::code_page(name),
        _ => records::code_page(b""),
    };

    let mut space = Space {
        options,
        code_page,
        blocks: blocks(section(&records, b"BLOCKS")),
        hidden_layers: hidden_layers(section(&records, b"TABLES"), code_page),
        sketch: Sketch::default(),
        not_geometry: BTreeMap::new(),
        hidden: BTreeMap::new(),
    };
    let entities = section(&records, b"ENTITIES").get(1..).unwrap_or_default();
    space.add(entities, Affine::IDENTITY, "0", 0)?;

    let mut sketch = space.sketch;
    if let Some(Value::Number(code)) = variable(b"$INSUNITS") {
        sketch.unit = declared_unit(code, options);
    }
    if !space.not_geometry.is_empty() {
        sketch.warnings.push(format!(
            "entities that are no outline are left out: {}",
            tally(&space.not_geometry)
        ));
    }
    if !space.hidden.is_empty() {
        sketch.warnings.push(format!(
            "hidden entities are left out: {}",
            tally(&space.hidden)
        ));
    }
    Ok(sketch)
}

/// From its SECTION record on. Empty if the file has none of that name.
fn section<'a>(records: &'a [Record<'a>], name: &[u8]) -> &'a [Record<'a>] {
    let is_start = |record: &Record| record.kind == b"SECTION" && record.text(2) == Some(name);
    let Some(start) = records.iter().position(is_start) else {
        return &[];
    };
    records[start..]
        .split(|record| record.kind == b"ENDSEC")
        .next()
        .unwrap_or_default()
}

fn blocks<'a>(section: &'a [Record<'a>]) -> HashMap<Vec<u8>, Block<'a>> {
    let mut blocks = HashMap::new();
    for run in section.split(|record| record.kind == b"ENDBLK") {
        if let Some(start) = run.iter().position(|record| record.kind == b"BLOCK")
            && let Some(name) = run[start].text(2)
        {
            blocks.insert(
                name.to_ascii_uppercase(),
                Block {
                    header: run[start],
                    entities: &run[start + 1..],
                },
            );
        }
    }
    blocks
}

/// Those that are frozen or off, and the one that holds the anchors of dimensions.
fn hidden_layers(tables: &[Record], code_page: &'static Encoding) -> HashSet<String> {
    const FROZEN: u32 = 1;
    let mut names = HashSet::from(["defpoints".to_owned()]);
    for layer in tables.iter().filter(|record| record.kind == b"LAYER") {
        let is_off = layer.number(62, 7.0) < 0.0;
        if let Some(name) = layer.text(2)
            && (is_off || layer.has_flag(70, FROZEN))
        {
            names.insert(records::decoded(name, code_page).to_lowercase());
        }
    }
    names
}

fn declared_unit(code: f64, options: &Options) -> Option<Unit> {
    let &(_, millimetres, name) = UNITS
        .iter()
        .find(|&&(known, ..)| f64::from(known) == code)?;
    let is_as_asked = millimetres == options.units.millimetres();
    let note = if is_as_asked {
        String::new()
    } else {
        format!("the drawing is in {name}")
    };
    Some(Unit { millimetres, note })
}

impl Space<'_> {
    /// Entities on layer 0 of a block are on `outer_layer`, that of the insert.
    fn add(
        &mut self,
        records: &[Record],
        map: Affine,
        outer_layer: &str,
        depth: usize,
    ) -> Read<()> {
        let is_follower =
            |record: &Record| matches!(record.kind, b"VERTEX" | b"ATTRIB" | b"SEQEND");
        for run in records.chunk_by(|_, next| is_follower(next)) {
            // A long record costs as much as several, each time that its block is expanded.
            let entity = &run[0];
            if depth > 0 {
                self.sketch.spend(
                    run.len().div_ceil(RECORDS_A_CURVE) + entity.pairs.len() / PAIRS_A_CURVE,
                )?;
            }

            let own_layer = records::decoded(entity.text(8).unwrap_or(b"0"), self.code_page);
            let layer = match &*own_layer {
                "0" => outer_layer,
                name => &name[..name.floor_char_boundary(MAX_NAME_BYTES)],
            };
            if !self.sketch.layers.contains(layer) {
                self.sketch.layers.insert(layer.to_owned());
            }

            if self.is_hidden(entity, layer) {
                *self
                    .hidden
                    .entry(format!("on layer {}", quoted(layer)))
                    .or_default() += 1;
            } else if entity.kind == b"INSERT" {
                self.insert(entity, map, layer, depth)?;
            } else if self.options.layers.is_none() || self.options.names_layer(layer) {
                self.add_contour(entity, &run[1..], map, layer)?;
            }
        }
        Ok(())
    }

    fn is_hidden(&self, entity: &Record, layer: &str) -> bool {
        let is_invisible = entity.has_flag(60, 1);
        let is_in_paper_space = entity.has_flag(67, 1);
        is_invisible
            || is_in_paper_space
            || (self.options.layers.is_none() && self.hidden_layers.contains(&layer.to_lowercase()))
    }

    fn add_contour(
        &mut self,
        entity: &Record,
        followers: &[Record],
        map: Affine,
        layer: &str,
    ) -> Read<()> {
        let vertices: Vec<Record> = followers
            .iter()
            .filter(|record| record.kind == b"VERTEX")
            .copied()
            .collect();
        let contour = match entities::contour(entity, &vertices) {
            Some(Ok(contour)) => contour.mapped(map),
            Some(Err(cause)) => refuse!("{} {cause}", name_of(entity, layer)),
            None => {
                *self.not_geometry.entry(kind_of(entity)).or_default() += 1;
                return Ok(());
            }
        };
        self.sketch.add(Stroke {
            name: name_of(entity, layer).into(),
            closure: if contour.is_closed {
                Closure::Closed
            } else {
                Closure::Open
            },
            curves: contour.curves,
        })
    }

    /// Adds a block's entities, once for each cell of the insert's array.
    fn insert(&mut self, entity: &Record, map: Affine, layer: &str, depth: usize) -> Read<()> {
        const EXTERNAL: u32 = 4;
        let name = name_of(entity, layer);
        let block_name = entity.text(2).unwrap_or_default();
        let key = block_name[..block_name.len().min(MAX_NAME_BYTES)].to_ascii_uppercase();
        let Some(&Block { header, entities }) = self.blocks.get(&key) else {
            let block_name = quoted(&records::decoded(block_name, self.code_page));
            refuse!("{name} inserts the block {block_name}, which the file does not hold");
        };
        if depth == MAX_NESTING || header.has_flag(70, EXTERNAL) {
            refuse!(
                "{name} inserts a block that is another file, holds itself, or is nested more than {MAX_NESTING} deep"
            );
        }

        // The array's spacing is turned with the insert, but not scaled.
        let plane = match entities::plane_of(entity) {
            Ok(plane) => plane,
            Err(cause) => refuse!("{name} {cause}"),
        };
        let position = entity.point(10);
        let rotation = Affine::rotate(entity.number(50, 0.0).to_radians());
        let placed = map * plane * Affine::translate((position.x, position.y)) * rotation;
        let base = header.point(10);
        let scaling = Affine::scale_non_uniform(entity.number(41, 1.0), entity.number(42, 1.0));
        let scaled = scaling * Affine::translate((-base.x, -base.y));

        let [columns, rows] = [70, 71].map(|code| (entity.number(code, 1.0) as usize).max(1));
        let [column_pitch, row_pitch] = [44, 45].map(|code| entity.number(code, 0.0));
        let cells = columns.saturating_mul(rows);
        self.sketch
            .spend(cells.saturating_add(header.pairs.len() / PAIRS_A_CURVE))?;
        for row in 0..rows {
            for column in 0..columns {
                let step =
                    Affine::translate((column as f64 * column_pitch, row as f64 * row_pitch));
                self.add(entities, placed * step * scaled, layer, depth + 1)?;
            }
        }
        Ok(())
    }
}

/// For messages, as in "LINE 2F on layer `cut`".
fn name_of(entity: &Record, layer: &str) -> String {
    /// A handle is a 64-bit number in hexadecimal.
    const MAX_HANDLE_BYTES: usize = 16;
    let mut name = kind_of(entity);
    if let Some(handle) = entity.text(5) {
        name = format!("{name} {}", start_of(handle, MAX_HANDLE_BYTES));
    }
    format!("{name} on layer {}", quoted(layer))
}

fn kind_of(entity: &Record) -> String {
    const MAX_KIND_BYTES: usize = 40;
    start_of(entity.kind, MAX_KIND_BYTES)
}

fn start_of(text: &[u8], most_bytes: usize) -> String {
    String::from_utf8_lossy(&text[..text.len().min(most_bytes)]).into_owned()
}
