//! Replaces each `{"file": ...}` in a request by the shape that the file holds. The request then
//! stands alone, so it can be stored, solved and submitted again without its files.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::read::{self, FileUnits, Options, Outlines, Part};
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
    #[serde(default)]
    ignore_open: bool,
}

struct Attacher<'a> {
    files: Files<'a>,
    units: Units,
    bytes_read: usize,
    vertices_left: usize,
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
    let mut attacher = Attacher {
        files,
        units,
        bytes_read: 0,
        vertices_left: max_vertices,
    };

    for field in (kind.shape_fields)(&input) {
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
        let Outlines {
            parts,
            mut warnings,
        } = self.read(&mention, field)?;
        let parts = chosen_parts(&parts, mention.part, field)?;

        let coordinates: Vec<_> = parts.iter().map(|part| part.rings(field.side)).collect();
        let vertices: usize = coordinates.iter().flatten().map(Vec::len).sum();
        if vertices > self.vertices_left {
            return Err(refusal(
                field,
                "file",
                "takes the request past the limit of vertices; set a larger `tolerance`",
            ));
        }
        self.vertices_left -= vertices;

        let mut straightened = 0;
        let mut arcs = Vec::with_capacity(parts.len());
        for (part, rings) in parts.iter().zip(&coordinates) {
            arcs.push(part.bends_near(rings, &mut straightened));
        }
        if straightened > 0 {
            warnings.push(format!(
                "loops whose curves have wide gaps or are flattened coarsely are drawn with straight edges ({straightened} in all)"
            ));
        }
        Ok(
            json!({"type": "MultiPolygon", "coordinates": coordinates, "arcs": arcs, "notes": warnings}),
        )
    }

    fn read(&mut self, mention: &Mention, field: &ShapeField) -> Result<Outlines, Invalid> {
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

        let options = Options {
            units: self.units,
            file_units: mention.file_units,
            tolerance: mention.tolerance,
            layers: mention.layers.clone(),
            ignore_open: mention.ignore_open,
        };
        read::outlines(&bytes, &options).map_err(|error| refusal(field, "file", error.to_string()))
    }
}

fn chosen_parts<'a>(
    parts: &'a [Part],
    index: Option<usize>,
    field: &ShapeField,
) -> Result<&'a [Part], Invalid> {
    let detail = match index {
        Some(index) if index < parts.len() => return Ok(&parts[index..=index]),
        Some(_) => format!("must be below {}; {}", parts.len(), listing(parts)),
        None if parts.len() > 1 && field.takes_one_part => format!(
            "is required, since one part is needed and {}",
            listing(parts)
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
            part.name()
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
