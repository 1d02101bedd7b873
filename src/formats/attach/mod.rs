//! Replaces each `{"file": ...}` in a request by what the file holds. The request then stands
//! alone, so it can be stored, solved and submitted again without its files.

mod drawings;
mod ids;
mod list_files;
mod order;
mod origins;
mod paths;
mod surface;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use crate::kinds::{self, KINDS};
use crate::solver::{Invalid, Limits, MAX_NOTES, Request};
use drawings::Attacher;
use drawings::Files;
pub use ids::Ids;
use origins::Origins;
pub use paths::stem;

/// A request that needs no files, and has passed every check.
pub struct Attached {
    pub text: String,
    pub request: Request,
}

/// Its errors point into `text` as it was sent, or name a line of its parts list.
pub fn request_with_files(
    text: String,
    files: Files,
    limits: &Limits,
) -> Result<Attached, Invalid> {
    let (text, origins) = with_files(text, files, limits)?;
    match kinds::parse_request(&text, limits) {
        Ok(request) => Ok(Attached { text, request }),
        Err(invalid) => Err(match origins {
            Some(origins) => origins.traced(invalid),
            None => invalid,
        }),
    }
}

/// Whatever else is wrong with the request is left for its reader to say.
fn with_files(
    request: String,
    files: Files,
    limits: &Limits,
) -> Result<(String, Option<Origins>), Invalid> {
    let fields = request
        .contains("\"file\"")
        .then(|| serde_json::from_str::<BTreeMap<String, Box<RawValue>>>(&request).ok());
    let Some(mut fields) = fields.flatten() else {
        return Ok((request, None));
    };
    let field = |name: &str| {
        fields
            .get(name)
            .and_then(|text| serde_json::from_str::<Value>(text.get()).ok())
            .unwrap_or_default()
    };
    let kind_name = field("kind");
    let Some(kind) = KINDS.iter().find(|kind| kind_name == kind.name) else {
        return Ok((request, None));
    };
    let (mut input, given_notes) = (field("input"), field("notes"));
    let units = serde_json::from_value(field("units")).unwrap_or_default();
    let mentions = (kind.shape_fields)(&input).len();
    let mut attacher = Attacher::new(files, units, limits.max_vertices, mentions);

    let (mut origins, mut notes) = (None, Vec::new());
    if let Some(order) = kind.order
        && let Some(lines) = input.get_mut(order.name())
        && let Some(expanded) = order::expanded(lines, order, &mut attacher, limits)?
    {
        *lines = Value::Array(expanded.lines);
        (origins, notes) = (Some(expanded.origins), expanded.notes);
    }
    for field in (kind.shape_fields)(&input) {
        let within_input = field.pointer.trim_start_matches("/input");
        if let Some(shape) = input.pointer_mut(within_input)
            && shape.get("file").is_some()
        {
            *shape = attacher.shape(shape, &field)?;
        }
    }

    // A mesh goes straight to text, which takes a tenth of the memory of a JSON tree.
    let mut meshes = BTreeMap::new();
    if let Some(name) = kind.surface
        && let Some(given) = input.get(name).filter(|given| given.get("file").is_some())
    {
        let (mesh, warnings) =
            surface::surface(given, &format!("/input/{name}"), files, units, limits)?;
        meshes.insert(name.to_owned(), mesh);
        notes.extend(warnings);
    }
    if !attacher.has_read_any() && meshes.is_empty() {
        return Ok((request, None));
    }

    fields.insert("input".to_owned(), with_members(&input, meshes));
    if !notes.is_empty() {
        let given: Vec<String> = serde_json::from_value(given_notes).unwrap_or_default();
        fields.insert(
            "notes".to_owned(),
            to_raw_value(&within_limit([notes, given].concat())).expect("texts are JSON"),
        );
    }
    Ok((
        serde_json::to_string(&fields).expect("it was JSON"),
        origins,
    ))
}

/// The text of the object `input`, with these in the place of its own members.
fn with_members(input: &Value, mut members: BTreeMap<String, Box<RawValue>>) -> Box<RawValue> {
    let as_text = |value: &Value| to_raw_value(value).expect("it was JSON");
    if members.is_empty() {
        return as_text(input);
    }
    for (name, value) in input.as_object().into_iter().flatten() {
        members
            .entry(name.clone())
            .or_insert_with(|| as_text(value));
    }
    to_raw_value(&members).expect("it was JSON")
}

fn within_limit(mut notes: Vec<String>) -> Vec<String> {
    if notes.len() > MAX_NOTES {
        let more = notes.drain(MAX_NOTES - 1..).count();
        notes.push(format!(
            "{more} more warnings about the order's files are left out"
        ));
    }
    notes
}
