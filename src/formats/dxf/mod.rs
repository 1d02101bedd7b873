//! A drawing as a DXF of AutoCAD 2000, or of 2007 if a part's names or colours need that.

mod entities;
mod file;
mod tables;

use kurbo::Affine;

use super::cut_order;
use super::tag::Tag;
use super::traces::{self, ITEM_COLOUR, SHEET_COLOUR, Stencils, Stuff, Trace};
use crate::geometry::arcs::straight;
use crate::geometry::colour::Colour;
use crate::geometry::drawing::{Drawing, Figure, Form, Layer, Role};
use crate::geometry::{Bounds, Point};
use crate::solver::Units;
use entities::{Entities, Look};
use file::{File, Handle};
use tables::{Tables, is_true_colour};

/// Every file has these blocks.
const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];
const LABELS: (&str, Colour) = ("labels", Colour::Indexed(3));
const MAX_LABEL_CHARS: usize = 60;
/// Above every handle that is given out.
const HANDLE_SEED: Handle = 0xfff_ffff;

/// All of a result, to look at.
pub fn overview(drawing: &Drawing, units: Units) -> Vec<u8> {
    render(drawing, units, false)
}

/// A drawing of one sheet, as a file to cut.
pub fn to_cut(drawing: &Drawing, units: Units) -> Vec<u8> {
    render(drawing, units, true)
}

/// How the copies of a caller's shape are written.
struct Plan {
    /// `None` if each is written out.
    block: Option<String>,
    /// For each of its traces.
    looks: Vec<Look>,
}

struct Writer<'a> {
    file: File,
    stencils: &'a Stencils,
    /// For each stencil.
    plans: Vec<Plan>,
    is_to_cut: bool,
}

fn render(drawing: &Drawing, units: Units, is_to_cut: bool) -> Vec<u8> {
    let layers: Vec<&Layer> = drawing
        .layers
        .iter()
        .filter(|layer| layer.role.is_to_scale())
        .collect();
    let stencils = Stencils::of(layers.iter().copied());

    // All names must be in the tables before an entity uses them.
    let mut tables = Tables::new(units.millimetres());
    if !is_to_cut {
        tables.layer(LABELS.0, LABELS.1);
    }
    for layer in &layers {
        tables.layer(layer.name, colour_of(layer, is_to_cut));
    }
    let plans = plans(&layers, &stencils, &mut tables, is_to_cut);
    let mut blocks = SPACES.map(str::to_owned).to_vec();
    blocks.extend(plans.iter().filter_map(|plan| plan.block.clone()));

    let mut file = File::new(stencils.traces().any(needs_later_version));
    write_header(&mut file, drawing.bounds(Role::is_to_scale), units);
    let owners = tables.write(&mut file, &blocks);
    let mut writer = Writer {
        file,
        stencils: &stencils,
        plans,
        is_to_cut,
    };
    writer.write_blocks(&blocks, &owners);

    writer.file.section("ENTITIES");
    for layer in layers {
        for figure in cut_order::waves(layer).into_iter().rev().flatten() {
            writer.write_figure(owners[0], layer, figure);
        }
    }
    writer.file.pair(0, "ENDSEC");
    write_end(&mut writer.file);
    writer.file.into_bytes()
}

fn colour_of(layer: &Layer, is_to_cut: bool) -> Colour {
    match layer.role {
        Role::Items | Role::Cover => ITEM_COLOUR,
        Role::Sheet if is_to_cut => SHEET_COLOUR,
        Role::Sheet | Role::Container => Colour::INK,
        _ => Colour::Indexed(1),
    }
}

fn needs_later_version(trace: &Trace) -> bool {
    let pen = &trace.pen;
    let mut names = vec![
        pen.layer.as_ref(),
        pen.line_type.as_ref().map(|own| &own.name),
    ];
    if let Stuff::Text(lettering) = &trace.stuff {
        names.extend([Some(&lettering.text), lettering.font.as_ref()]);
    }
    names.into_iter().flatten().any(|name| !name.is_ascii())
        || [pen.color, pen.layer_color]
            .into_iter()
            .flatten()
            .any(is_true_colour)
}

/// In an overview, a part that repeats or has layers of its own is a block, inserted on its kind's
/// layer. A file to cut has blocks only if it would otherwise be huge.
fn plans(
    layers: &[&Layer],
    stencils: &Stencils,
    tables: &mut Tables,
    is_to_cut: bool,
) -> Vec<Plan> {
    let is_huge = stencils.are_too_many_to_write_out();
    let mut plans: Vec<Plan> = Vec::new();
    let mut block_count = 0;
    for &layer in layers {
        for figure in &layer.figures {
            let Form::Placed(outline, _) = &figure.form else {
                continue;
            };
            if stencils.number_of(outline) < plans.len() {
                continue;
            }

            let stencil = &stencils.all[plans.len()];
            let has_layers = stencil
                .traces
                .iter()
                .any(|trace| own_layer(trace).is_some());
            let is_block = if is_to_cut {
                is_huge && stencil.copies > 1
            } else {
                has_layers || stencil.copies > 1
            };
            let look = |trace| look_of(trace, layer, is_block, is_to_cut, tables);
            plans.push(Plan {
                block: is_block.then(|| format!("part_{block_count}")),
                looks: stencil.traces.iter().map(look).collect(),
            });
            block_count += usize::from(is_block);
        }
    }
    plans
}

/// Layer 0 is DXF's name for none.
fn own_layer(trace: &Trace) -> Option<&str> {
    trace.pen.layer.as_deref().filter(|&name| name != "0")
}

fn look_of(
    trace: &Trace,
    layer: &Layer,
    is_in_block: bool,
    is_to_cut: bool,
    tables: &mut Tables,
) -> Look {
    let pen = &trace.pen;
    let of_kind = (layer.name, colour_of(layer, is_to_cut));
    let is_sheet = is_to_cut && layer.role == Role::Sheet;
    let (name, colour) = match (own_layer(trace), &pen.layer) {
        (Some(name), _) => (name, pen.layer_color.or(pen.color).unwrap_or(Colour::INK)),
        (None, Some(_)) if is_to_cut => ("0", Colour::INK),
        (None, _) if is_to_cut && !is_sheet => trace.default_style(of_kind),
        (None, _) if is_in_block => ("0", Colour::INK),
        (None, _) => of_kind,
    };
    let (name, layer_colour) = tables.layer(name, colour);

    let is_by_layer = |own: &Colour| {
        *own == layer_colour || (*own == Colour::INK && !is_to_cut && own_layer(trace).is_none())
    };
    let font = match &trace.stuff {
        Stuff::Text(lettering) => lettering.font.as_deref(),
        Stuff::Curves(_) => None,
    };
    Look {
        layer: name,
        colour: pen.colour().filter(|own| !is_by_layer(own)),
        line_type: pen.line_type.as_ref().map(|own| tables.line_type(own)),
        text_style: tables.style(font),
        tag: Some(if is_sheet { Tag::Sheet } else { trace.tag }),
    }
}

impl Writer<'_> {
    fn write_blocks(&mut self, names: &[String], owners: &[Handle]) {
        let of_blocks = (0..self.plans.len()).filter(|&number| self.plans[number].block.is_some());
        let stencils: Vec<Option<usize>> = SPACES
            .map(|_| None)
            .into_iter()
            .chain(of_blocks.map(Some))
            .collect();
        let look = plain_look("0");

        self.file.section("BLOCKS");
        for ((name, &owner), stencil) in names.iter().zip(owners).zip(stencils) {
            self.entities(owner, &look)
                .entity("BLOCK", "AcDbBlockBegin", |file| {
                    file.pair(2, name)
                        .pair(70, 0)
                        .point(10, Point::ORIGIN)
                        .pair(3, name)
                        .pair(1, "");
                });
            if let Some(number) = stencil {
                self.write_stencil(owner, number, Affine::IDENTITY);
            }
            self.entities(owner, &look)
                .entity("ENDBLK", "AcDbBlockEnd", |_| {});
        }
        self.file.pair(0, "ENDSEC");
    }

    fn entities<'a>(&'a mut self, owner: Handle, look: &'a Look) -> Entities<'a> {
        Entities {
            file: &mut self.file,
            owner,
            look,
        }
    }

    fn write_stencil(&mut self, owner: Handle, number: usize, map: Affine) {
        for (trace, look) in self.stencils.all[number]
            .traces
            .iter()
            .zip(&self.plans[number].looks)
        {
            let mut entities = Entities {
                file: &mut self.file,
                owner,
                look,
            };
            match trace.mapped(map) {
                Stuff::Curves(curves) => entities.curves(&curves),
                Stuff::Text(lettering) => entities.text(&lettering),
            }
        }
    }

    fn write_figure(&mut self, owner: Handle, layer: &Layer, figure: &Figure) {
        let mut look = plain_look(layer.name);
        look.tag = Some(Tag::Sheet).filter(|_| self.is_to_cut && layer.role == Role::Sheet);
        match &figure.form {
            Form::Placed(outline, pose) => {
                let number = self.stencils.number_of(outline);
                look.tag = Some(Tag::Part);
                match self.plans[number].block.clone() {
                    Some(block) => self.entities(owner, &look).insert(&block, pose),
                    None => self.write_stencil(owner, number, traces::map_of(pose)),
                }
            }
            Form::Polygon(polygon) => {
                for ring in polygon.rings() {
                    self.entities(owner, &look).polyline(&straight(ring), true);
                }
            }
            Form::Circle(disc) => self.entities(owner, &look).circle(disc.centre, disc.radius),
            Form::Line(points) => self
                .entities(owner, &look)
                .polyline(&straight(points), false),
        }

        if !self.is_to_cut
            && let Some(label) = figure.label()
        {
            let id: String = label.text.chars().take(MAX_LABEL_CHARS).collect();
            let height = label.width / (id.chars().count().max(4) + 2) as f64;
            self.entities(owner, &plain_look(LABELS.0))
                .label(&id, label.centre, height);
        }
    }
}

fn plain_look(layer: &str) -> Look {
    Look {
        layer: layer.to_owned(),
        ..Look::default()
    }
}

fn write_header(file: &mut File, bounds: Bounds, units: Units) {
    let (unit_code, is_metric) = match units {
        Units::In => (1, 0),
        Units::Ft => (2, 0),
        Units::Mm => (4, 1),
        Units::Cm => (5, 1),
        Units::M => (6, 1),
    };
    let version = if file.is_unicode { "AC1021" } else { "AC1015" };
    file.section("HEADER");
    file.pair(9, "$ACADVER").pair(1, version);
    file.pair(9, "$DWGCODEPAGE").pair(3, "ANSI_1252");
    file.pair(9, "$HANDSEED").handle(5, HANDLE_SEED);
    file.pair(9, "$INSUNITS").pair(70, unit_code);
    file.pair(9, "$MEASUREMENT").pair(70, is_metric);
    file.pair(9, "$EXTMIN").point(10, bounds.min);
    file.pair(9, "$EXTMAX").point(10, bounds.max);
    file.pair(0, "ENDSEC").section("CLASSES").pair(0, "ENDSEC");
}

fn write_end(file: &mut File) {
    let (root, groups) = (file.last_handle + 1, file.last_handle + 2);
    file.section("OBJECTS");
    file.record("DICTIONARY", 0).pair(100, "AcDbDictionary");
    file.pair(3, "ACAD_GROUP").handle(350, groups);
    file.record("DICTIONARY", root).pair(100, "AcDbDictionary");
    file.pair(0, "ENDSEC").pair(0, "EOF");
}
