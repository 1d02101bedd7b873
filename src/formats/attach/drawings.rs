//! Reads the drawings that a request mentions, within one budget for all.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::Value;

use super::paths::base_name;
use crate::formats::read::{
    self, Copies, DecimalMark, FileUnits, Options, Outlines, Part, parse_colour,
};
use crate::formats::stated;
use crate::geometry::Shape;
use crate::geometry::arcs::Side;
use crate::geometry::colour::Colour;
use crate::solver::{Invalid, ShapeField, Units, parse_object};

/// A file is read anew unless it was the last, so all mentions together may read only this many bytes.
const MAX_BYTES_READ: usize = 128 << 20;

/// Gives the bytes of a file by its name, or says why not.
pub type Files<'a> = &'a dyn Fn(&str) -> Result<Cow<'a, [u8]>, String>;

#[derive(Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mention {
    pub file: String,
    pub part: Option<usize>,
    file_units: Option<FileUnits>,
    tolerance: Option<f64>,
    layers: Option<Vec<String>>,
    mark_layers: Option<Vec<String>>,
    /// Each is a text or a number.
    mark_colors: Option<Vec<Value>>,
    cut_layers: Option<Vec<String>>,
    cut_colors: Option<Vec<Value>>,
    ignore_layers: Option<Vec<String>>,
    ignore_colors: Option<Vec<Value>>,
    #[serde(default)]
    ignore_open: bool,
    frame: Option<bool>,
    shared_edges: Option<bool>,
    decimal_mark: Option<DecimalMark>,
}

impl Mention {
    /// The shape that takes its place, which keeps its file's name.
    pub fn stated(&self, parts: &[Part], notes: &[String]) -> Value {
        let mut shape = stated::shape(parts, notes);
        shape["source"] = stated::source(base_name(&self.file), parts);
        shape
    }
}

/// An order may list a drawing's parts one by one, and that must not read it for each.
struct LastRead {
    /// Without its `part`.
    mention: Mention,
    side: Side,
    ample_vertices: usize,
    outlines: Outlines,
}

pub struct Attacher<'a> {
    pub files: Files<'a>,
    pub units: Units,
    max_vertices: usize,
    bytes_read: usize,
    vertices_left: usize,
    /// Marks have a budget of their own, as large as that of the vertices.
    marks_left: usize,
    /// How many drawings may come.
    pub mentions: usize,
    last_read: Option<LastRead>,
}

/// What is taken from a drawing, and its warnings.
pub struct Taken {
    pub parts: Vec<Copies>,
    pub warnings: Vec<String>,
}

impl<'a> Attacher<'a> {
    pub fn new(files: Files<'a>, units: Units, max_vertices: usize, mentions: usize) -> Self {
        Self {
            files,
            units,
            max_vertices,
            bytes_read: 0,
            vertices_left: max_vertices,
            marks_left: max_vertices,
            mentions,
            last_read: None,
        }
    }

    pub fn has_read_any(&self) -> bool {
        self.bytes_read > 0
    }

    /// The shape, as GeoJSON, that takes the place of the mention `given`.
    pub fn shape(&mut self, given: &Value, field: &ShapeField) -> Result<Value, Invalid> {
        let mention: Mention = parse_object(&given.to_string(), &field.pointer)?;
        let each_once = |parts: Vec<Part>| {
            let once = |(index, part)| Copies {
                part,
                index,
                count: 1,
            };
            parts.into_iter().enumerate().map(once).collect()
        };
        let Taken { parts, warnings } = self.take(&mention, field, &each_once)?;
        let parts: Vec<Part> = parts.into_iter().map(|own| own.part).collect();

        if parts.len() > 1 {
            let polygons: Vec<_> = parts.iter().map(|part| part.rings.clone()).collect();
            if Shape::new(&polygons, &mut Vec::new()).is_err() {
                let detail = format!(
                    "is required, since parts that touch are no one shape, and {}",
                    listing(&parts)
                );
                return Err(refusal(field, "part", detail));
            }
        }
        Ok(mention.stated(&parts, &warnings))
    }

    /// The parts that `mention` chooses, as `count` makes them fewer. Only those are charged to the budget.
    pub fn take(
        &mut self,
        mention: &Mention,
        field: &ShapeField,
        count: &dyn Fn(Vec<Part>) -> Vec<Copies>,
    ) -> Result<Taken, Invalid> {
        // Searches slow down with the vertices, so finer holes get only a small share of the limit.
        let ample_vertices = self.max_vertices / (4 * self.mentions.max(1));
        let vertices_left = self.vertices_left;
        let mut read = |ample_vertices: usize| -> Result<Taken, Invalid> {
            let outlines = self.outlines(mention, field, ample_vertices)?;
            Ok(Taken {
                parts: count(chosen_parts(&outlines.parts, mention.part, field)?),
                warnings: outlines.warnings.clone(),
            })
        };
        let mut taken = read(ample_vertices)?;
        if taken.vertex_count() > vertices_left {
            taken = read(0)?;
        }
        let Some(vertices_left) = vertices_left.checked_sub(taken.vertex_count()) else {
            let detail = "takes the request past the limit of vertices; set a larger `tolerance`";
            return Err(refusal(field, "file", detail));
        };
        self.vertices_left = vertices_left;

        let marks: usize = taken
            .parts
            .iter()
            .map(|own| own.part.artwork.size_of_marks())
            .sum();
        if marks <= self.marks_left {
            self.marks_left -= marks;
            return Ok(taken);
        }
        for Copies { part, .. } in &mut taken.parts {
            part.artwork.marks.clear();
            part.artwork.texts.clear();
        }
        taken.warnings.insert(
            0,
            format!(
                "all marks are left out, since their {marks} curves are past the limit of vertices"
            ),
        );
        Ok(taken)
    }

    fn outlines(
        &mut self,
        mention: &Mention,
        field: &ShapeField,
        ample_vertices: usize,
    ) -> Result<&Outlines, Invalid> {
        let mention = Mention {
            part: None,
            ..mention.clone()
        };
        let is_the_same = |last: &LastRead| {
            last.mention == mention
                && last.side == field.side
                && last.ample_vertices == ample_vertices
        };
        if let Some(last) = self.last_read.take().filter(is_the_same) {
            return Ok(&self.last_read.insert(last).outlines);
        }

        let options = Options {
            ample_vertices,
            ..self.options(&mention, field)?
        };
        let bytes = self.bytes(&mention.file, field)?;
        let outlines = read::outlines(&bytes, &options)
            .map_err(|error| refusal(field, "file", error.to_string()))?;
        let read = LastRead {
            mention,
            side: field.side,
            ample_vertices,
            outlines,
        };
        Ok(&self.last_read.insert(read).outlines)
    }

    pub fn options(&self, mention: &Mention, field: &ShapeField) -> Result<Options, Invalid> {
        if mention.tolerance.is_some_and(|tolerance| tolerance <= 0.0) {
            return Err(refusal(field, "tolerance", "must be greater than 0"));
        }
        let colours = |given: &Option<Vec<Value>>, member| {
            given
                .as_ref()
                .map(|given| colours(given, field, member))
                .transpose()
        };
        Ok(Options {
            units: self.units,
            file_units: mention.file_units,
            tolerance: mention.tolerance,
            layers: mention.layers.clone(),
            mark_layers: mention.mark_layers.clone().unwrap_or_default(),
            mark_colors: colours(&mention.mark_colors, "mark_colors")?,
            cut_layers: mention.cut_layers.clone().unwrap_or_default(),
            cut_colors: colours(&mention.cut_colors, "cut_colors")?.unwrap_or_default(),
            ignore_layers: mention.ignore_layers.clone().unwrap_or_default(),
            ignore_colors: colours(&mention.ignore_colors, "ignore_colors")?.unwrap_or_default(),
            ignore_open: mention.ignore_open,
            frame: mention.frame,
            shared_edges: mention.shared_edges,
            decimal_mark: mention.decimal_mark,
            side: field.side,
            ample_vertices: 0,
        })
    }

    pub fn bytes(&mut self, file: &str, field: &ShapeField) -> Result<Cow<'a, [u8]>, Invalid> {
        let bytes = (self.files)(file).map_err(|detail| refusal(field, "file", detail))?;
        self.bytes_read += bytes.len();
        if self.bytes_read > MAX_BYTES_READ {
            let detail = format!(
                "takes the request past {MAX_BYTES_READ} bytes of drawings, counted at each mention"
            );
            return Err(refusal(field, "file", detail));
        }
        Ok(bytes)
    }
}

impl Taken {
    fn vertex_count(&self) -> usize {
        let rings = self.parts.iter().flat_map(|own| &own.part.rings);
        rings.map(Vec::len).sum()
    }
}

fn colours(given: &[Value], field: &ShapeField, member: &str) -> Result<Vec<Colour>, Invalid> {
    let colour = |(index, value): (usize, &Value)| {
        let text = value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned);
        parse_colour(&text).map_err(|rule| refusal(field, &format!("{member}/{index}"), rule))
    };
    given.iter().enumerate().map(colour).collect()
}

fn chosen_parts(
    parts: &[Part],
    index: Option<usize>,
    field: &ShapeField,
) -> Result<Vec<Part>, Invalid> {
    let detail = match index {
        Some(index) if index < parts.len() => return Ok(vec![parts[index].clone()]),
        Some(_) => format!("must be below {}; {}", parts.len(), listing(parts)),
        None if parts.len() > 1 && field.takes_one_part => format!(
            "is required, since one part is needed and {}",
            listing(parts)
        ),
        None => return Ok(parts.to_vec()),
    };
    Err(refusal(field, "part", detail))
}

/// For a `member` of the mention in `field`.
pub fn refusal(field: &ShapeField, member: &str, detail: impl Into<String>) -> Invalid {
    Invalid::new(format!("{}/{member}", field.pointer), detail)
}

fn listing(parts: &[Part]) -> String {
    const LISTED: usize = 6;
    let about = |(index, part): (usize, &Part)| {
        let bounds = part.true_bounds();
        format!(
            "{index} is {:.4} × {:.4} at ({:.4}, {:.4}), from {}",
            bounds.width(),
            bounds.height(),
            bounds.min.x,
            bounds.min.y,
            part.name
        )
    };
    format!(
        "the file holds {}: {}",
        parts.len(),
        parts
            .iter()
            .enumerate()
            .take(LISTED)
            .map(about)
            .collect::<Vec<_>>()
            .join("; ")
    )
}
