//! A drawing as an AutoCAD 2000 DXF, with the tables and handles that strict readers need.

use std::collections::HashMap;
use std::fmt::{Display, Write};
use std::sync::Arc;

use crate::geometry::arcs::straight;
use crate::geometry::drawing::{Drawing, Form, Label, Layer, Role};
use crate::geometry::{Bend, Outline, Point, Pose};
use crate::solver::Units;

const MODEL_SPACE: &str = "*Model_Space";
const PAPER_SPACE: &str = "*Paper_Space";
const LABELS: &str = "labels";
const MAX_LABEL_CHARS: usize = 60;
/// Above every handle that is given out.
const HANDLE_SEED: &str = "FFFFFFF";

pub fn render(drawing: &Drawing, units: Units) -> Vec<u8> {
    let layers: Vec<&Layer> = drawing
        .layers
        .iter()
        .filter(|layer| layer.role.is_to_scale())
        .collect();
    let repeated = repeated_outlines(&layers);
    let block_names: Vec<String> = (0..repeated.len())
        .map(|number| format!("part_{number}"))
        .collect();
    let all_blocks: Vec<&str> = [MODEL_SPACE, PAPER_SPACE]
        .into_iter()
        .chain(block_names.iter().map(String::as_str))
        .collect();

    let mut file = File::default();
    file.header(drawing, units);
    let owners = file.tables(&layers, &all_blocks);
    file.section("BLOCKS");
    for (at, (name, &owner)) in all_blocks.iter().zip(&owners).enumerate() {
        file.entity("BLOCK", owner, "0", "AcDbBlockBegin")
            .pair(2, name)
            .pair(70, 0)
            .point(10, Point::ORIGIN)
            .pair(3, name)
            .pair(1, "");
        at.checked_sub(2)
            .iter()
            .for_each(|&number| file.outline(owner, "0", repeated[number], &Pose::default()));
        file.entity("ENDBLK", owner, "0", "AcDbBlockEnd");
    }
    file.pair(0, "ENDSEC").section("ENTITIES");
    let blocks: HashMap<_, _> = repeated
        .iter()
        .map(|outline| Arc::as_ptr(outline))
        .zip(&block_names)
        .collect();
    layers
        .iter()
        .for_each(|layer| file.layer(owners[0], layer, &blocks));
    file.pair(0, "ENDSEC").section("OBJECTS");
    let (root, groups) = (file.last_handle + 1, file.last_handle + 2);
    file.record("DICTIONARY", 0)
        .pair(100, "AcDbDictionary")
        .pair(3, "ACAD_GROUP")
        .pair(350, format_args!("{groups:X}"));
    file.record("DICTIONARY", root).pair(100, "AcDbDictionary");
    file.pair(0, "ENDSEC").pair(0, "EOF");
    file.text.into_bytes()
}

/// Those placed more than once, in the order in which they first repeat.
fn repeated_outlines<'a>(layers: &[&'a Layer]) -> Vec<&'a Arc<Outline>> {
    let mut uses = HashMap::new();
    let forms = layers
        .iter()
        .flat_map(|layer| &layer.figures)
        .map(|figure| &figure.form);
    let placed = forms.filter_map(|form| {
        if let Form::Placed(outline, _) = form {
            Some(outline)
        } else {
            None
        }
    });
    placed
        .filter(|outline| {
            *uses
                .entry(Arc::as_ptr(outline))
                .and_modify(|count| *count += 1)
                .or_insert(1)
                == 2
        })
        .collect()
}

#[derive(Default)]
struct File {
    text: String,
    last_handle: usize,
}

impl File {
    fn pair(&mut self, code: u16, value: impl Display) -> &mut Self {
        write!(self.text, "{code:>3}\r\n{value}\r\n").expect("a string takes any text");
        self
    }

    fn point(&mut self, code: u16, point: Point) -> &mut Self {
        self.pair(code, point.x)
            .pair(code + 10, point.y)
            .pair(code + 20, 0)
    }

    fn section(&mut self, name: &str) -> &mut Self {
        self.pair(0, "SECTION").pair(2, name)
    }

    fn record(&mut self, kind: &str, owner: usize) -> &mut Self {
        self.last_handle += 1;
        let (code, handle) = (if kind == "DIMSTYLE" { 105 } else { 5 }, self.last_handle);
        self.pair(0, kind)
            .pair(code, format_args!("{handle:X}"))
            .pair(330, format_args!("{owner:X}"))
    }

    fn entity(&mut self, kind: &str, owner: usize, layer: &str, class: &str) -> &mut Self {
        self.record(kind, owner)
            .pair(100, "AcDbEntity")
            .pair(8, layer)
            .pair(100, class)
    }

    fn header(&mut self, drawing: &Drawing, units: Units) {
        let (code, is_metric) = match units {
            Units::In => (1, 0),
            Units::Ft => (2, 0),
            Units::Mm => (4, 1),
            Units::Cm => (5, 1),
            Units::M => (6, 1),
        };
        let bounds = drawing.bounds(Role::is_to_scale);
        self.section("HEADER")
            .pair(9, "$ACADVER")
            .pair(1, "AC1015")
            .pair(9, "$DWGCODEPAGE")
            .pair(3, "ANSI_1252");
        self.pair(9, "$HANDSEED")
            .pair(5, HANDLE_SEED)
            .pair(9, "$INSUNITS")
            .pair(70, code)
            .pair(9, "$MEASUREMENT")
            .pair(70, is_metric);
        self.pair(9, "$EXTMIN")
            .point(10, bounds.min)
            .pair(9, "$EXTMAX")
            .point(10, bounds.max)
            .pair(0, "ENDSEC");
        self.section("CLASSES").pair(0, "ENDSEC");
    }

    /// Returns each block's handle.
    fn tables(&mut self, layers: &[&Layer], blocks: &[&str]) -> Vec<usize> {
        let colour = |role: Role| {
            if role.is_answer() {
                5
            } else if role == Role::Container {
                7
            } else {
                1
            }
        };
        let (mut names, mut colours) = (vec!["0", LABELS], vec![7, 3]);
        names.extend(layers.iter().map(|layer| layer.name));
        colours.extend(layers.iter().map(|layer| colour(layer.role)));

        self.section("TABLES");
        self.table("VPORT", "", &[], |_, _| ());
        self.table(
            "LTYPE",
            "AcDbLinetypeTableRecord",
            &["ByBlock", "ByLayer", "Continuous"],
            |file, _| {
                file.pair(70, 0)
                    .pair(3, "")
                    .pair(72, 65)
                    .pair(73, 0)
                    .pair(40, 0);
            },
        );
        self.table("LAYER", "AcDbLayerTableRecord", &names, |file, at| {
            _ = file
                .pair(70, 0)
                .pair(62, colours[at])
                .pair(6, "Continuous")
                .pair(390, 0)
        });
        self.table(
            "STYLE",
            "AcDbTextStyleTableRecord",
            &["Standard"],
            |file, _| _ = file.pair(70, 0).pair(40, 0).pair(41, 1).pair(3, "txt"),
        );
        self.table("VIEW", "", &[], |_, _| ());
        self.table("UCS", "", &[], |_, _| ());
        self.table("APPID", "AcDbRegAppTableRecord", &["ACAD"], |file, _| {
            _ = file.pair(70, 0)
        });
        self.table(
            "DIMSTYLE",
            "AcDbDimStyleTableRecord",
            &["Standard"],
            |file, _| _ = file.pair(70, 0),
        );
        let mut handles = Vec::new();
        self.table("BLOCK_RECORD", "AcDbBlockTableRecord", blocks, |file, _| {
            handles.push(file.last_handle)
        });
        self.pair(0, "ENDSEC");
        handles
    }

    fn table(
        &mut self,
        kind: &str,
        class: &str,
        names: &[&str],
        mut more: impl FnMut(&mut Self, usize),
    ) {
        self.last_handle += 1;
        let table = self.last_handle;
        self.pair(0, "TABLE")
            .pair(2, kind)
            .pair(5, format_args!("{table:X}"))
            .pair(330, 0)
            .pair(100, "AcDbSymbolTable")
            .pair(70, names.len());
        if kind == "DIMSTYLE" {
            self.pair(100, "AcDbDimStyleTable");
        }
        for (at, name) in names.iter().enumerate() {
            more(
                self.record(kind, table)
                    .pair(100, "AcDbSymbolTableRecord")
                    .pair(100, class)
                    .pair(2, name),
                at,
            );
        }
        self.pair(0, "ENDTAB");
    }

    fn layer(&mut self, owner: usize, layer: &Layer, blocks: &HashMap<*const Outline, &String>) {
        for figure in &layer.figures {
            match &figure.form {
                Form::Placed(outline, pose) => match blocks.get(&Arc::as_ptr(outline)) {
                    Some(block) => {
                        _ = self
                            .entity("INSERT", owner, layer.name, "AcDbBlockReference")
                            .pair(2, block)
                            .point(10, pose.position())
                            .pair(50, pose.rotation_deg)
                    }
                    None => self.outline(owner, layer.name, outline, pose),
                },
                Form::Polygon(polygon) => polygon
                    .rings()
                    .for_each(|ring| self.polyline(owner, layer.name, &straight(ring), true)),
                Form::Circle(disc) => self.circle(owner, layer.name, disc.centre, disc.radius),
                Form::Line(points) => self.polyline(owner, layer.name, &straight(points), false),
            }
            if let Some(Label {
                text: id,
                centre,
                width,
            }) = figure.label()
            {
                const CENTRED: u8 = 1;
                const MIDDLE: u8 = 2;
                let height = width / (id.chars().count().clamp(4, MAX_LABEL_CHARS) + 2) as f64;
                self.entity("TEXT", owner, LABELS, "AcDbText")
                    .point(10, centre)
                    .pair(40, height)
                    .pair(1, escaped(id));
                self.pair(72, CENTRED)
                    .point(11, centre)
                    .pair(100, "AcDbText")
                    .pair(73, MIDDLE);
            }
        }
    }

    /// With its true arcs, if it came with any.
    fn outline(&mut self, owner: usize, layer: &str, outline: &Outline, pose: &Pose) {
        let flat: Vec<Vec<Bend>> = outline
            .polygon
            .rings()
            .filter(|_| outline.arcs.is_empty())
            .map(straight)
            .collect();
        let rotation = pose.rotation();
        for ring in outline.arcs.iter().chain(&flat) {
            let place = |&[x, y, _]: &Bend| rotation.apply(Point::new(x, y)) + pose.position();
            match &ring[..] {
                [first, second]
                    if [first[2], second[2]]
                        .iter()
                        .all(|bulge| (bulge * first[2].signum() - 1.0).abs() < 1e-9) =>
                {
                    self.circle(
                        owner,
                        layer,
                        place(first).lerp(place(second), 0.5),
                        place(first).distance(place(second)) / 2.0,
                    );
                }
                _ => self.polyline(
                    owner,
                    layer,
                    &ring
                        .iter()
                        .map(|bend| [place(bend).x, place(bend).y, bend[2]])
                        .collect::<Vec<_>>(),
                    true,
                ),
            }
        }
    }

    fn circle(&mut self, owner: usize, layer: &str, centre: Point, radius: f64) {
        self.entity("CIRCLE", owner, layer, "AcDbCircle")
            .point(10, centre)
            .pair(40, radius);
    }

    fn polyline(&mut self, owner: usize, layer: &str, bends: &[Bend], is_closed: bool) {
        self.entity("LWPOLYLINE", owner, layer, "AcDbPolyline")
            .pair(90, bends.len())
            .pair(70, u8::from(is_closed));
        for &[x, y, bulge] in bends {
            self.pair(10, x).pair(20, y);
            if bulge != 0.0 {
                self.pair(42, bulge);
            }
        }
    }
}

/// On one line, in ASCII, and without the characters that start a code in DXF text.
fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '\\' | '%' | '^' | '\u{80}'..='\u{ffff}' => format!("\\U+{:04X}", u32::from(character)),
        ' '..='~' => character.to_string(),
        _ => "?".to_owned(),
    };
    text.chars().take(MAX_LABEL_CHARS).map(escape).collect()
}
