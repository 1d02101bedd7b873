//! A DXF's model space: its units, its layers, and its entities with their blocks expanded.

use std::collections::{BTreeMap, HashMap, HashSet};

use encoding_rs::Encoding;
use kurbo::Affine;

use super::curve::{Closure, Stroke};
use super::dxf_records::{self, Record, Value};
use super::{
    MAX_NESTING, Options, Read, Sketch, dxf_entities, is_same_layer, quoted, refuse, tally,
};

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

struct Space<'a> {
    options: &'a Options,
    code_page: &'static Encoding,
    /// Each block's own record and its entities, by its name in capitals.
    blocks: HashMap<Vec<u8>, (Record<'a>, &'a [Record<'a>])>,
    /// Names in lower case.
    hidden_layers: HashSet<String>,
    sketch: Sketch,
    not_geometry: BTreeMap<String, usize>,
    hidden: BTreeMap<String, usize>,
}

pub fn read(bytes: &[u8], options: &Options) -> Read<Sketch> {
    let pairs = dxf_records::pairs(bytes)?;
    let records = dxf_records::records(&pairs);
    let section = |name: &[u8]| {
        let start = records
            .iter()
            .position(|record| record.kind == b"SECTION" && record.text(2) == Some(name));
        start
            .and_then(|start| {
                records[start..]
                    .split(|record| record.kind == b"ENDSEC")
                    .next()
            })
            .unwrap_or_default()
    };
    let variable = |name: &[u8]| {
        section(b"HEADER")
            .first()
            .and_then(|header| header.variable(name))
    };
    let code_page =
        dxf_records::code_page(if let Some(Value::Text(name)) = variable(b"$DWGCODEPAGE") {
            name
        } else {
            b""
        });

    const FROZEN: u32 = 1;
    let is_hidden = |layer: &&Record| {
        layer.kind == b"LAYER" && (layer.has_flag(70, FROZEN) || layer.number(62, 7.0) < 0.0)
    };
    let hidden_names = section(b"TABLES")
        .iter()
        .filter(is_hidden)
        .filter_map(|layer| layer.text(2));
    let hidden_layers = hidden_names
        .map(|name| dxf_records::decoded(name, code_page).to_lowercase())
        .chain(["defpoints".to_owned()])
        .collect();
    let blocks = section(b"BLOCKS")
        .split(|record| record.kind == b"ENDBLK")
        .filter_map(|run| {
            let start = run.iter().position(|record| record.kind == b"BLOCK")?;
            Some((
                run[start].text(2)?.to_ascii_uppercase(),
                (run[start], &run[start + 1..]),
            ))
        });
    let (not_geometry, hidden) = Default::default();
    let mut space = Space {
        options,
        code_page,
        blocks: blocks.collect(),
        hidden_layers,
        sketch: Sketch::default(),
        not_geometry,
        hidden,
    };
    space.add(
        section(b"ENTITIES").get(1..).unwrap_or_default(),
        Affine::IDENTITY,
        "0",
        0,
    )?;

    let Space {
        mut sketch,
        not_geometry,
        hidden,
        ..
    } = space;
    let declared = UNITS
        .iter()
        .find(|unit| matches!(variable(b"$INSUNITS"), Some(Value::Number(code)) if code == f64::from(unit.0)));
    let is_as_asked = |millimetres: f64| millimetres == options.units.millimetres();
    sketch.unit = declared.map(|&(_, length, name)| {
        (
            length,
            if is_as_asked(length) {
                String::new()
            } else {
                format!("the drawing is in {name}")
            },
        )
    });
    sketch.warnings.extend((!not_geometry.is_empty()).then(|| {
        format!(
            "entities that are no outline are left out: {}",
            tally(&not_geometry)
        )
    }));
    sketch.warnings.extend(
        (!hidden.is_empty()).then(|| format!("hidden entities are left out: {}", tally(&hidden))),
    );
    Ok(sketch)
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
            self.sketch.spend(if depth > 0 {
                run.len().div_ceil(8) + run[0].pairs.len() / 32
            } else {
                0
            })?;
            let entity = &run[0];
            let own_layer = dxf_records::decoded(entity.text(8).unwrap_or(b"0"), self.code_page);
            let layer = if own_layer == "0" {
                outer_layer
            } else {
                &own_layer[..own_layer.floor_char_boundary(255)]
            };
            let kind = String::from_utf8_lossy(&entity.kind[..entity.kind.len().min(40)]);
            let handle = entity.text(5).map_or(String::new(), |handle| {
                format!(
                    " {}",
                    String::from_utf8_lossy(&handle[..handle.len().min(16)])
                )
            });
            let name = format!("{kind}{handle} on layer {}", quoted(layer));
            if !self.sketch.layers.contains(layer) {
                self.sketch.layers.insert(layer.to_owned());
            }
            let is_chosen = self
                .options
                .layers
                .as_ref()
                .map(|layers| layers.iter().any(|chosen| is_same_layer(chosen, layer)));
            let is_unseen = entity.has_flag(60, 1) || entity.has_flag(67, 1);
            if is_unseen
                || (is_chosen.is_none() && self.hidden_layers.contains(&layer.to_lowercase()))
            {
                *self
                    .hidden
                    .entry(format!("on layer {}", quoted(layer)))
                    .or_default() += 1;
            } else if entity.kind == b"INSERT" {
                self.insert(entity, &name, map, layer, depth)?;
            } else if is_chosen != Some(false) {
                let vertices: Vec<Record> = run[1..]
                    .iter()
                    .filter(|record| record.kind == b"VERTEX")
                    .copied()
                    .collect();
                match dxf_entities::curves(entity, &vertices) {
                    Some(Ok((curves, is_closed))) => self.sketch.add(Stroke {
                        name: name.into(),
                        curves: curves.iter().map(|curve| curve.mapped(map)).collect(),
                        closure: if is_closed {
                            Closure::Closed
                        } else {
                            Closure::Open
                        },
                    })?,
                    Some(Err(cause)) => refuse!("{name} {cause}"),
                    None => *self.not_geometry.entry(kind.into_owned()).or_default() += 1,
                }
            }
        }
        Ok(())
    }

    fn insert(
        &mut self,
        entity: &Record,
        name: &str,
        map: Affine,
        layer: &str,
        depth: usize,
    ) -> Read<()> {
        let block_name = entity.text(2).unwrap_or_default();
        let Some(&(block, entities)) = self
            .blocks
            .get(&block_name[..block_name.len().min(255)].to_ascii_uppercase())
        else {
            refuse!(
                "{name} inserts the block {}, which the file does not hold",
                quoted(&dxf_records::decoded(block_name, self.code_page))
            );
        };
        const EXTERNAL: u32 = 4;
        if depth == MAX_NESTING || block.has_flag(70, EXTERNAL) {
            refuse!(
                "{name} inserts a block that is another file, holds itself, or is nested more than {MAX_NESTING} deep"
            );
        }
        let plane = match dxf_entities::plane_of(entity) {
            Ok(plane) => plane,
            Err(cause) => refuse!("{name} {cause}"),
        };
        let (at, base) = (entity.point(10), block.point(10));
        let placed = map
            * plane
            * Affine::translate((at.x, at.y))
            * Affine::rotate(entity.number(50, 0.0).to_radians());
        let scaled = Affine::scale_non_uniform(entity.number(41, 1.0), entity.number(42, 1.0))
            * Affine::translate((-base.x, -base.y));
        let ([columns, rows], pitch) = (
            [70, 71].map(|code| (entity.number(code, 1.0) as usize).max(1)),
            [44, 45].map(|code| entity.number(code, 0.0)),
        );
        self.sketch.spend(
            columns
                .saturating_mul(rows)
                .saturating_add(block.pairs.len() / 32),
        )?;
        for cell in 0..columns * rows {
            let step = Affine::translate((
                (cell % columns) as f64 * pitch[0],
                (cell / columns) as f64 * pitch[1],
            ));
            self.add(entities, placed * step * scaled, layer, depth + 1)?;
        }
        Ok(())
    }
}
