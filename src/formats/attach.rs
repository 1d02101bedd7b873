//! Replaces each `{"file": ...}` in a request by the shape that the file holds. The request then
//! stands alone, so it can be stored, solved and submitted again without its files.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::read::{self, DecimalMark, FileUnits, Options, Outlines, Part, parse_colour};
use super::stated;
use crate::geometry::Shape;
use crate::geometry::colour::Colour;
use crate::kinds::KINDS;
use crate::solver::{Invalid, ShapeField, Units, parse_object};

/// Each mention reads its file anew, so all of them together may read only this many bytes.
const MAX_BYTES_READ: usize = 128 << 20;

/// Gives the bytes of a file by its name, or says why not.
pub type Files<'a> = &'a dyn Fn(&str) -> Result<Cow<'a, [u8]>, String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Mention {
    file: String,
    part: Option<usize>,
    file_units: Option<FileUnits>,
    tolerance: Option<f64>,
    layers: Option<Vec<String>>,
    mark_layers: Option<Vec<String>>,
    /// Each is a text or a number.
    mark_colors: Option<Vec<Value>>,
    #[serde(default)]
    ignore_open: bool,
    frame: Option<bool>,
    shared_edges: Option<bool>,
    decimal_mark: Option<DecimalMark>,
}

struct Attacher<'a> {
    files: Files<'a>,
    units: Units,
    bytes_read: usize,
    vertices_left: usize,
    /// Marks have a budget of their own, as large as that of the vertices.
    marks_left: usize,
    /// For each drawing, see [`Options::ample_vertices`].
    ample_vertices: usize,
}

/// Whatever else is wrong with the request is left for its reader to say.
pub fn with_files(request: String, files: Files, max_vertices: usize) -> Result<String, Invalid> {
    let fields = request
        .contains("\"file\"")
        .then(|| serde_json::from_str::<BTreeMap<String, Box<RawValue>>>(&request).ok());
    let Some(mut fields) = fields.flatten() else {
        return Ok(request);
    };
    let field = |name: &str| {
        fields
            .get(name)
            .and_then(|text| serde_json::from_str::<Value>(text.get()).ok())
            .unwrap_or_default()
    };
    let kind_name = field("kind");
    let Some(kind) = KINDS.iter().find(|kind| kind_name == kind.name) else {
        return Ok(request);
    };
    let mut input = field("input");
    let units = serde_json::from_value(field("units")).unwrap_or_default();
    let shape_fields = (kind.shape_fields)(&input);
    let mut attacher = Attacher {
        files,
        units,
        bytes_read: 0,
        vertices_left: max_vertices,
        marks_left: max_vertices,
        // Searches slow down with the vertices, so finer holes get only a small share of the limit.
        ample_vertices: max_vertices / (4 * shape_fields.len().max(1)),
    };

    for field in shape_fields {
        let within_input = field.pointer.trim_start_matches("/input");
        if let Some(shape) = input.pointer_mut(within_input)
            && shape.get("file").is_some()
        {
            *shape = attacher.shape(shape, &field)?;
        }
    }
    if attacher.bytes_read == 0 {
        return Ok(request);
    }
    fields.insert(
        "input".to_owned(),
        serde_json::value::to_raw_value(&input).expect("it was JSON"),
    );
    Ok(serde_json::to_string(&fields).expect("it was JSON"))
}

impl Attacher<'_> {
    /// The shape, as GeoJSON, that takes the place of the mention `given`.
    fn shape(&mut self, given: &Value, field: &ShapeField) -> Result<Value, Invalid> {
        let mention: Mention = parse_object(&given.to_string(), &field.pointer)?;
        let (mut parts, mut warnings) = self.parts(&mention, field, self.ample_vertices)?;
        if vertex_count(&parts) > self.vertices_left {
            (parts, warnings) = self.parts(&mention, field, 0)?;
        }
        let Some(vertices_left) = self.vertices_left.checked_sub(vertex_count(&parts)) else {
            let detail = "takes the request past the limit of vertices; set a larger `tolerance`";
            return Err(refusal(field, "file", detail));
        };
        self.vertices_left = vertices_left;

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

        let marks: usize = parts.iter().map(|part| part.artwork.size_of_marks()).sum();
        if marks <= self.marks_left {
            self.marks_left -= marks;
        } else {
            for part in &mut parts {
                part.artwork.marks.clear();
                part.artwork.texts.clear();
            }
            warnings.insert(0, format!("all marks are left out, since their {marks} curves are past the limit of vertices"));
        }
        Ok(stated::shape(&parts, &warnings))
    }

    /// Those that `mention` chooses, and the drawing's warnings.
    fn parts(
        &mut self,
        mention: &Mention,
        field: &ShapeField,
        ample_vertices: usize,
    ) -> Result<(Vec<Part>, Vec<String>), Invalid> {
        let options = Options {
            units: self.units,
            file_units: mention.file_units,
            tolerance: mention.tolerance,
            layers: mention.layers.clone(),
            mark_layers: mention.mark_layers.clone().unwrap_or_default(),
            mark_colors: mention
                .mark_colors
                .as_ref()
                .map(|given| colours(given, field))
                .transpose()?,
            ignore_open: mention.ignore_open,
            frame: mention.frame,
            shared_edges: mention.shared_edges,
            decimal_mark: mention.decimal_mark,
            side: field.side,
            ample_vertices,
        };
        let Outlines {
            parts, warnings, ..
        } = self.read(mention, &options, field)?;
        Ok((chosen_parts(parts, mention.part, field)?, warnings))
    }

    fn read(
        &mut self,
        mention: &Mention,
        options: &Options,
        field: &ShapeField,
    ) -> Result<Outlines, Invalid> {
        if mention.tolerance.is_some_and(|tolerance| tolerance <= 0.0) {
            return Err(refusal(field, "tolerance", "must be greater than 0"));
        }
        let bytes = (self.files)(&mention.file).map_err(|detail| refusal(field, "file", detail))?;
        self.bytes_read += bytes.len();
        if self.bytes_read > MAX_BYTES_READ {
            let detail = format!(
                "takes the request past {MAX_BYTES_READ} bytes of drawings, counted at each mention"
            );
            return Err(refusal(field, "file", detail));
        }

        read::outlines(&bytes, options).map_err(|error| refusal(field, "file", error.to_string()))
    }
}

fn colours(given: &[Value], field: &ShapeField) -> Result<Vec<Colour>, Invalid> {
    let colour = |(index, value): (usize, &Value)| {
        let text = value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned);
        parse_colour(&text).map_err(|rule| refusal(field, &format!("mark_colors/{index}"), rule))
    };
    given.iter().enumerate().map(colour).collect()
}

fn vertex_count(parts: &[Part]) -> usize {
    parts
        .iter()
        .flat_map(|part| &part.rings)
        .map(Vec::len)
        .sum()
}

fn chosen_parts(
    mut parts: Vec<Part>,
    index: Option<usize>,
    field: &ShapeField,
) -> Result<Vec<Part>, Invalid> {
    let detail = match index {
        Some(index) if index < parts.len() => return Ok(vec![parts.swap_remove(index)]),
        Some(_) => format!("must be below {}; {}", parts.len(), listing(&parts)),
        None if parts.len() > 1 && field.takes_one_part => format!(
            "is required, since one part is needed and {}",
            listing(&parts)
        ),
        None => return Ok(parts),
    };
    Err(refusal(field, "part", detail))
}

/// For a `member` of the mention in `field`.
fn refusal(field: &ShapeField, member: &str, detail: impl Into<String>) -> Invalid {
    Invalid::new(format!("{}/{member}", field.pointer), detail)
}

fn listing(parts: &[Part]) -> String {
    const LISTED: usize = 6;
    let about = |(index, part): (usize, &Part)| {
        let bounds = part.bounds();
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
