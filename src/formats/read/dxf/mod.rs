//! A DXF's model space, with its blocks expanded. The numbers are DXF's group codes.

mod clips;
mod code_page;
mod entities;
mod fit_points;
mod inserts;
mod records;
mod splines;
mod tables;
mod texts;
mod units;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use kurbo::Affine;

use super::layer_names::{Purpose, Purposes};
use super::options::Options;
use super::refusal::{Read, quoted, refuse, tally};
use super::sketch::{Entity, MAX_NESTING, Sketch, Stroke};
use super::warnings::Remark;
use crate::formats::tag::{DXF_APPLICATION, Tag};
use crate::geometry::{Bounds, curve};
use code_page::CodePage;
use inserts::{Cells, Context};
pub use records::is_dxf;
use records::{Record, Value, section};
use tables::{Block, Layer, Tables};

/// Going over so many records, or so many pairs of one, counts as one curve.
const RECORDS_A_CURVE: usize = 8;
const PAIRS_A_CURVE: usize = 32;

const EQUAL_ANGLES: Remark =
    Remark::plain("arcs whose two angles are equal are read as whole circles");
const CLIPPED: Remark = Remark {
    what: "of a clipped insert, what lies outside the clip's box is left out, and the rest is \
        read whole",
    advice: "explode and trim it to be sure",
};

/// An entity, with what its layer and its insert make of it.
struct Found<'a> {
    record: &'a Record<'a>,
    layer: Layer,
    purpose: Purpose,
}

struct Space<'a> {
    tables: Tables<'a>,
    windows: HashMap<&'a [u8], Bounds>,
    purposes: Purposes,
    has_chosen_layers: bool,
    sketch: Sketch,
    /// What was left out, counted for a warning.
    not_geometry: BTreeMap<String, usize>,
    hidden: BTreeMap<String, usize>,
    in_paper_space: usize,
}

pub fn read(bytes: &[u8], options: &Options) -> Read<Sketch> {
    let pairs = records::pairs(bytes)?;
    let records = records::records(&pairs);
    let header = section(&records, b"HEADER").first();
    let variable = |name: &[u8]| header.and_then(|header| header.variable(name));
    let number = |name: &[u8]| match variable(name) {
        Some(Value::Number(number)) => Some(number),
        _ => None,
    };
    let code_page = match variable(b"$DWGCODEPAGE") {
        Some(Value::Text(name)) => CodePage::named(name),
        _ => CodePage::named(b""),
    };

    let mut space = Space {
        tables: Tables::new(&records, code_page, number(b"$LTSCALE").unwrap_or(1.0)),
        windows: clips::windows(section(&records, b"OBJECTS")),
        purposes: Purposes::new(options),
        has_chosen_layers: options.layers.is_some(),
        sketch: Sketch::default(),
        not_geometry: BTreeMap::new(),
        hidden: BTreeMap::new(),
        in_paper_space: 0,
    };
    space.add_all(
        section(&records, b"ENTITIES").get(1..).unwrap_or_default(),
        &Context::of_model_space(),
    )?;
    space.tell_what_is_left_out();

    let mut sketch = space.sketch;
    sketch.unit = units::declared(number(b"$INSUNITS"), number(b"$MEASUREMENT"), options.units);
    Ok(sketch)
}

impl<'a> Space<'a> {
    fn add_all(&mut self, records: &'a [Record<'a>], context: &Context) -> Read<()> {
        let is_follower = |record: &Record| matches!(record.kind, b"VERTEX" | b"SEQEND");
        for run in records.chunk_by(|_, next| is_follower(next)) {
            // A long record costs as much as several, each time that its block is expanded.
            if context.depth > 0 {
                let pairs: usize = run.iter().map(|record| record.pairs.len()).sum();
                self.sketch
                    .spend(run.len().div_ceil(RECORDS_A_CURVE) + pairs / PAIRS_A_CURVE)?;
            }
            self.add(&run[0], &run[1..], context)?;
        }
        Ok(())
    }

    fn add(&mut self, record: &'a Record<'a>, followers: &[Record], context: &Context) -> Read<()> {
        if record.has_flag(67, 1) {
            self.in_paper_space += usize::from(record.kind != b"VIEWPORT");
            return Ok(());
        }
        if is_unshown_attribute(record) {
            return Ok(());
        }
        let found = self.found(record, context);
        self.sketch.meet_layer(&found.layer.name);

        if self.is_hidden(&found) {
            let place = format!("on layer {}", quoted(&found.layer.name));
            *self.hidden.entry(place).or_default() += 1;
            self.sketch.pass_over(&found.layer.name);
            Ok(())
        } else if record.kind == b"INSERT" {
            self.add_insert(&found, context)
        } else if found.purpose == Purpose::NotChosen {
            self.sketch.pass_over(&found.layer.name);
            Ok(())
        } else {
            self.add_figure(&found, followers, context)
        }
    }

    fn found(&mut self, record: &'a Record<'a>, context: &Context) -> Found<'a> {
        let layer = match self.tables.name(record, 8).as_str() {
            "" | "0" => self.tables.layer(&context.layer),
            name => self.tables.layer(name),
        };
        let purpose = match self.purposes.of(&layer.name) {
            Purpose::Unsaid => context.purpose,
            Purpose::NotChosen if context.is_one_part => context.purpose,
            own => own,
        };
        Found {
            record,
            layer,
            purpose: purpose.with_tag(tag_of(record)),
        }
    }

    fn is_hidden(&self, found: &Found) -> bool {
        let is_invisible = found.record.has_flag(60, 1);
        let is_switched_off =
            found.layer.is_frozen || (found.layer.is_off && found.record.kind != b"INSERT");
        is_invisible || (is_switched_off && !self.has_chosen_layers && !found.purpose.is_chosen())
    }

    fn entity(&mut self, found: &Found, context: &Context) -> Rc<Entity> {
        let pen = self.tables.pen(found.record, &found.layer, &context.pen);
        self.sketch.entity(name_of(found), pen, found.purpose)
    }

    fn add_fault(&mut self, found: &Found, context: &Context, cause: impl Into<String>) {
        if found.purpose != Purpose::NotChosen {
            let entity = self.entity(found, context);
            self.sketch.add_fault(&entity, cause);
        }
    }

    /// A curve, a text, or something that is neither.
    fn add_figure(&mut self, found: &Found, followers: &[Record], context: &Context) -> Read<()> {
        let record = found.record;
        let mut vertices = followers.to_vec();
        vertices.retain(|record| record.kind == b"VERTEX");
        let Some(contour) = entities::contour(record, &vertices) else {
            return self.add_text(found, context);
        };

        let garbled = || {
            record
                .garbled()
                .or_else(|| vertices.iter().find_map(Record::garbled))
        };
        let contour = match (context.fault.clone().or_else(garbled), contour) {
            (None, Ok(contour)) => contour.mapped(context.map),
            (fault, contour) => {
                let cause = fault.or(contour.err().map(str::to_owned));
                self.add_fault(found, context, cause.unwrap_or_default());
                return Ok(());
            }
        };
        if !context.shows(|| curve::rough_bounds(&contour.curves)) {
            self.sketch.pass_over(&found.layer.name);
            return Ok(());
        }

        let entity = self.entity(found, context);
        if entities::is_arc_with_equal_angles(record) {
            self.sketch.warnings.count(EQUAL_ANGLES, &entity.name, None);
        }
        self.sketch.add(Stroke {
            rise: context.z_scale * entities::rise(record, &vertices),
            ..Stroke::new(&entity, contour)
        })
    }

    fn add_text(&mut self, found: &Found, context: &Context) -> Read<()> {
        /// So few bytes can make a line of their own.
        const BYTES_A_CURVE: usize = 4;

        let record = found.record;
        let bytes: usize = record
            .texts(1)
            .chain(record.texts(3))
            .map(<[u8]>::len)
            .sum();
        self.sketch.spend(bytes / BYTES_A_CURVE)?;
        let lines = texts::lines(record, self.tables.code_page);
        let Some(lines) = lines.filter(|_| context.fault.is_none() && record.garbled().is_none())
        else {
            *self.not_geometry.entry(kind_of(record)).or_default() += 1;
            self.sketch.pass_over(&found.layer.name);
            return Ok(());
        };

        let entity = self.entity(found, context);
        for line in lines {
            let mut line = line.mapped(context.map);
            line.font = self.tables.font(record);
            if context.shows(|| Bounds::around(line.corners())) {
                self.sketch.add_text(&entity, line)?;
            }
        }
        Ok(())
    }

    /// Adds a block's entities, once for each cell of the insert's array.
    fn add_insert(&mut self, found: &Found, outer: &Context) -> Read<()> {
        let record = found.record;
        let Some(Block { header, entities }) = self.block_of(found, outer) else {
            return Ok(());
        };
        if outer.depth == MAX_NESTING {
            refuse!(
                "{} inserts a block that holds itself, or is nested more than {MAX_NESTING} deep",
                name_of(found)
            );
        }

        let cells = Cells::of(record, &header);
        let fault = entities::plane_of(record)
            .err()
            .map(str::to_owned)
            .or_else(|| record.garbled());
        let fault = fault.map(|cause| format!("is inserted by {}, which {cause}", name_of(found)));
        let mut context = Context {
            map: Affine::IDENTITY,
            z_scale: outer.z_scale * record.number(43, 1.0).abs(),
            layer: found.layer.name.clone(),
            purpose: found.purpose,
            is_one_part: tag_of(record) == Some(Tag::Part),
            pen: self.tables.pen(record, &found.layer, &outer.pen),
            windows: outer.windows.clone(),
            fault: outer.fault.clone().or(fault),
            depth: outer.depth + 1,
        };
        let window = record
            .text(5)
            .and_then(|handle| self.windows.get(handle))
            .copied();
        if window.is_some() {
            self.sketch.warnings.count(CLIPPED, &name_of(found), None);
        }

        self.sketch.spend(
            cells
                .count()
                .saturating_add(header.pairs.len() / PAIRS_A_CURVE),
        )?;
        for cell in 0..cells.count() {
            context.map = outer.map * cells.map_of(cell);
            context.windows.truncate(outer.windows.len());
            if let Some(window) = window {
                let corners = window
                    .corners()
                    .map(|corner| curve::apply(context.map, corner));
                context.windows.push(Bounds::around(corners));
            }
            self.add_all(entities, &context)?;
        }
        Ok(())
    }

    /// If the file does not hold it, that is a fault of the insert.
    fn block_of(&mut self, insert: &Found, context: &Context) -> Option<Block<'a>> {
        const EXTERNAL: u32 = 4 | 8;
        let name = self.tables.name(insert.record, 2);
        let cause = match self.tables.block(&name) {
            Some(block) if !block.header.has_flag(70, EXTERNAL) => return Some(block),
            Some(_) => "which is another file; bind it, or choose `layers`",
            None => "which the file does not hold",
        };
        if !insert.layer.is_off || insert.purpose.is_chosen() {
            self.add_fault(
                insert,
                context,
                format!("inserts the block {}, {cause}", quoted(&name)),
            );
        }
        None
    }

    fn tell_what_is_left_out(&mut self) {
        let warnings = &mut self.sketch.warnings;
        if !self.not_geometry.is_empty() {
            let counts = tally(&self.not_geometry);
            warnings.tell(format!(
                "entities that are no outline are left out: {counts}"
            ));
        }
        if !self.hidden.is_empty() {
            warnings.tell(format!(
                "hidden entities are left out: {}",
                tally(&self.hidden)
            ));
        }

        // A template's other layouts are of interest only if there is nothing else.
        if self.sketch.strokes.is_empty() {
            let layouts = self.tables.paper_space();
            self.in_paper_space += layouts.filter(|record| record.kind != b"VIEWPORT").count();
        }
        if self.in_paper_space > 0 {
            warnings.tell(format!(
                "entities in paper space are left out ({} in all); only model space is read",
                self.in_paper_space
            ));
        }
    }
}

/// An attribute's definition shows its text only if that is constant.
fn is_unshown_attribute(record: &Record) -> bool {
    const INVISIBLE: u32 = 1;
    const CONSTANT: u32 = 2;
    match record.kind {
        b"ATTRIB" => record.has_flag(70, INVISIBLE),
        b"ATTDEF" => record.has_flag(70, INVISIBLE) || !record.has_flag(70, CONSTANT),
        _ => false,
    }
}

fn tag_of(record: &Record) -> Option<Tag> {
    record.extended_text(DXF_APPLICATION).and_then(Tag::named)
}

/// For messages, as in "LINE 2F on layer `cut`".
fn name_of(found: &Found) -> String {
    /// A handle is a 64-bit number in hexadecimal.
    const MAX_HANDLE_BYTES: usize = 16;
    let mut name = kind_of(found.record);
    if let Some(handle) = found.record.text(5) {
        name = format!("{name} {}", start_of(handle, MAX_HANDLE_BYTES));
    }
    format!("{name} on layer {}", quoted(&found.layer.name))
}

fn kind_of(record: &Record) -> String {
    const MAX_KIND_BYTES: usize = 40;
    start_of(record.kind, MAX_KIND_BYTES)
}

fn start_of(text: &[u8], most_bytes: usize) -> String {
    String::from_utf8_lossy(&text[..text.len().min(most_bytes)]).into_owned()
}
