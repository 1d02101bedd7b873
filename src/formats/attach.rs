//! Replaces each `{"file": ...}` in a request by the shape that the file holds. The request then
//! stands alone, so it can be stored, solved and submitted again without its files.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::read::{self, FileUnits, Options, Part};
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
    fn shape(&mut self, given: &Value, field: &ShapeField) -> Result<Value, Invalid> {
        let pointer = field.pointer.as_str();
        let Mention {
            file,
            part,
            file_units,
            tolerance,
            layers,
            ignore_open,
        } = parse_object(&given.to_string(), pointer)?;
        let refusal =
            |field: &str, detail: String| Invalid::new(format!("{pointer}/{field}"), detail);
        if tolerance.is_some_and(|tolerance| tolerance <= 0.0) {
            return Err(refusal("tolerance", "must be greater than 0".to_owned()));
        }
        let bytes = (self.files)(&file).map_err(|detail| refusal("file", detail))?;
        self.bytes_read += bytes.len();
        if self.bytes_read > MAX_BYTES_READ {
            return Err(refusal(
                "file",
                format!(
                    "takes the request past {MAX_BYTES_READ} bytes of drawings, counted at each mention"
                ),
            ));
        }
        let options = Options {
            units: self.units,
            file_units,
            tolerance,
            layers,
            ignore_open,
        };
        let read::Outlines {
            parts,
            mut warnings,
        } = read::outlines(&bytes, &options).map_err(|error| refusal("file", error.to_string()))?;
        let chosen = match part {
            Some(index) => parts.get(index..=index).ok_or_else(|| {
                refusal(
                    "part",
                    format!("must be below {}; {}", parts.len(), listing(&parts)),
                )
            })?,
            None if parts.len() > 1 && field.takes_one_part => {
                return Err(refusal(
                    "part",
                    format!(
                        "is required, since one part is needed and {}",
                        listing(&parts)
                    ),
                ));
            }
            None => &parts[..],
        };
        let coordinates: Vec<_> = chosen.iter().map(|part| part.rings(field.side)).collect();
        let left = self
            .vertices_left
            .checked_sub(coordinates.iter().flatten().map(Vec::len).sum());
        self.vertices_left = left.ok_or_else(|| {
            refusal(
                "file",
                "takes the request past the limit of vertices; set a larger `tolerance`".to_owned(),
            )
        })?;
        let mut straightened = 0;
        let with_rings = chosen.iter().zip(&coordinates);
        let arcs: Vec<_> = with_rings
            .map(|(part, rings)| part.bends_near(rings, &mut straightened))
            .collect();
        if straightened > 0 {
            warnings.push(format!(
                "loops whose curves have wide gaps or are flattened coarsely are drawn with straight edges ({straightened} in all)"
            ));
        }
        Ok(
            json!({"type": "MultiPolygon", "coordinates": coordinates, "arcs": arcs, "notes": warnings}),
        )
    }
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
