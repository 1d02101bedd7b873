//! The OpenAPI document: the routes' own declarations, with requests and results typed for each kind.

use serde_json::{Map, Value, json};
use utoipa::{OpenApi, ToSchema};

use super::problem::{self, Problem};
use crate::formats::Format;
use crate::formats::read::{DecimalMark, FileUnits};
use crate::kinds::KINDS;
use crate::solver::{Envelope, OrderField, StoredResult};

const SCHEMAS: &str = "#/components/schemas/";

#[derive(OpenApi)]
#[openapi(
    info(title = "Tilewright"),
    components(schemas(Problem, Format, FileUnits, DecimalMark)),
    tags(
        (name = "jobs", description = "Submit a layout problem, follow it, and fetch its result."),
        (name = "checks", description = "Have a layout from any source verified."),
        (name = "drawings", description = "See what a job would make of a drawing."),
        (name = "service", description = "Probes for supervisors and load balancers."),
    ),
)]
struct Frame;

pub fn document() -> Value {
    let mut typed = Frame::openapi().merge_from(super::routes::api().into_openapi());
    let mut of_kinds = Vec::new();
    let names: Vec<_> = KINDS
        .iter()
        .map(|kind| (kind.add_schemas)(&mut of_kinds))
        .collect();
    typed
        .components
        .get_or_insert_default()
        .schemas
        .extend(of_kinds);

    let mut document = serde_json::to_value(typed).expect("a schema has only string keys");
    let [inputs, solutions] = [0, 1].map(|which| {
        names
            .iter()
            .map(|pair| pair[which].as_str())
            .collect::<Vec<_>>()
    });
    allow_parts_lists(&mut document, &inputs);
    describe_check_requests(&mut document, &inputs);
    split_by_kind(
        &mut document,
        &Envelope::name(),
        "Request",
        "input",
        &inputs,
    );
    split_by_kind(
        &mut document,
        &StoredResult::name(),
        "Result",
        "solution",
        &solutions,
    );
    document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]["examples"] =
        examples();
    document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["multipart/form-data"] = form();
    document["paths"]["/v1/outlines"]["post"]["requestBody"]["content"]["application/octet-stream"]
        ["schema"] = file();
    let key = json!({"type": "http", "scheme": "bearer", "description": "Needed under `/v1` if the service has keys."});
    document["components"]["securitySchemes"] = json!({"key": key});
    document["security"] = json!([{}, {"key": []}]);
    describe_errors(&mut document);
    describe_nullable_fields(&mut document);
    document
}

/// Lets a list stand for the order in each of the kinds' `inputs` that has one. It has a drawing's options.
fn allow_parts_lists(document: &mut Value, inputs: &[&str]) {
    let schemas = &mut document["components"]["schemas"];
    for (kind, input) in KINDS.iter().zip(inputs) {
        let Some(order) = kind.order else {
            continue;
        };
        let mut list = schemas["FileShape"].clone();
        let properties = list["properties"]
            .as_object_mut()
            .expect("a file has options");
        properties.shift_remove("part");
        properties.insert(
            "quantity".to_owned(),
            json!({"type": "integer", "minimum": 1, "default": 1, "description": "How often the whole list is wanted."}),
        );
        let (name, columns) = match order {
            OrderField::Parts => {
                for field in ["rotations_deg", "allow_mirror"] {
                    properties.insert(
                        field.to_owned(),
                        schemas["OrderedPart"]["properties"][field].clone(),
                    );
                }
                (
                    "PartsList",
                    "`file` or `width` and `height`, `quantity`, and optionally `id`, `rotations_deg` and `allow_mirror`",
                )
            }
            OrderField::Triangles => {
                properties.retain(|field, _| {
                    ["file", "file_units", "decimal_mark", "quantity"].contains(&field.as_str())
                });
                (
                    "TriangleList",
                    "`a`, `b`, `c`, `quantity`, and optionally `id`",
                )
            }
        };
        list["description"] = format!("A table as spreadsheets save it, with the columns {columns}. The other fields hold for all of its rows.").into();
        schemas[name] = list;

        let field = &mut schemas[input]["properties"][order.name()];
        *field = json!({"oneOf": [field.take(), {"$ref": format!("{SCHEMAS}{name}")}]});
    }
}

/// A check's body is a job's, with a `solution`.
fn describe_check_requests(document: &mut Value, inputs: &[&str]) {
    const NAME: &str = "CheckRequest";
    let schemas = &mut document["components"]["schemas"];
    let mut request = schemas[&*Envelope::name()].clone();
    request["description"] = "A job's request, with a layout to check.".into();
    request["properties"]["solution"] = json!({
        "type": "object",
        "description": "A result's `solution`, a layout in its form without the figures, or `{\"job\": id}` for a job's.",
    });
    request["required"] = json!(["kind", "input", "solution"]);
    schemas[NAME] = request;
    split_by_kind(document, NAME, "Check", "input", inputs);

    document["paths"]["/v1/checks"]["post"]["requestBody"]["content"] = json!({
        "application/json": {"schema": {"$ref": format!("{SCHEMAS}{NAME}")}},
        "multipart/form-data": form(),
    });
}

/// Turns the schema `name` into a choice, by `kind`, among copies of it whose `field` is typed.
fn split_by_kind(document: &mut Value, name: &str, suffix: &str, field: &str, types: &[&str]) {
    let schemas = &mut document["components"]["schemas"];
    let shared = schemas[name].take();
    let mut mapping = Map::new();
    for (kind, typed) in KINDS.iter().zip(types) {
        let mut own = shared.clone();
        own["description"] = kind.purpose.into();
        own["properties"]["kind"]["enum"] = json!([kind.name]);
        let description = own["properties"][field]["description"].take();
        own["properties"][field] =
            json!({"$ref": format!("{SCHEMAS}{typed}"), "description": description});
        let own_name = format!("{}{suffix}", pascal_case(kind.name));
        mapping.insert(kind.name.to_owned(), format!("{SCHEMAS}{own_name}").into());
        schemas[own_name] = own;
    }
    let choices: Vec<_> = mapping
        .values()
        .map(|target| json!({"$ref": target}))
        .collect();
    let discriminator = json!({"propertyName": "kind", "mapping": mapping});
    schemas[name] = json!({"description": shared["description"], "oneOf": choices, "discriminator": discriminator});
}

fn pascal_case(name: &str) -> String {
    name.split('_')
        .map(|word| word[..1].to_uppercase() + &word[1..])
        .collect()
}

fn file() -> Value {
    json!({"type": "string", "format": "binary"})
}

fn form() -> Value {
    let job = json!({"type": "string", "description": "The request, as JSON. Its `{\"file\": NAME}` shapes name the other parts."});
    json!({"schema": {"type": "object", "required": ["job"], "properties": {"job": job}, "additionalProperties": file()}})
}

fn examples() -> Value {
    let examples = KINDS.iter().map(|kind| {
        let request: Value = serde_json::from_str(kind.example).expect("the examples are JSON");
        (
            kind.name.to_owned(),
            json!({"summary": kind.purpose, "value": request}),
        )
    });
    Value::Object(examples.collect())
}

/// Every error has the same body, and any route can fail in a way that it does not list.
fn describe_errors(document: &mut Value) {
    let content =
        json!({problem::MEDIA_TYPE: {"schema": {"$ref": format!("{SCHEMAS}{}", Problem::name())}}});
    for operation in members(&mut document["paths"]).flat_map(members) {
        operation["responses"]["default"] = json!({"description": "Another error."});
        let responses = operation["responses"].as_object_mut().into_iter().flatten();
        for (_, response) in responses.filter(|(status, _)| !status.starts_with(['2', '3'])) {
            response["content"] = content.clone();
        }
    }
}

/// utoipa puts an optional field's description inside its `oneOf`, where tools do not look.
fn describe_nullable_fields(document: &mut Value) {
    let objects = members(&mut document["components"]["schemas"])
        .filter_map(|schema| schema.get_mut("properties"));
    for field in objects.flat_map(members) {
        let choices = field
            .get_mut("oneOf")
            .and_then(Value::as_array_mut)
            .into_iter()
            .flatten();
        let inner = choices
            .filter_map(Value::as_object_mut)
            .find_map(|choice| choice.shift_remove("description"));
        if let Some(description) = inner {
            field["description"] = description;
        }
    }
}

fn members(object: &mut Value) -> impl Iterator<Item = &mut Value> {
    object.as_object_mut().into_iter().flat_map(Map::values_mut)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_committed_document_is_current() {
        let committed: Value =
            serde_json::from_str(include_str!("../../openapi/openapi.json")).unwrap();
        assert!(
            committed == document(),
            "run: cargo run -- openapi > openapi/openapi.json"
        );
    }

    #[test]
    fn every_field_is_described_and_every_reference_resolves() {
        let document = document();
        let mut unvisited = vec![&document];
        while let Some(value) = unvisited.pop() {
            for (name, field) in value
                .get("properties")
                .and_then(Value::as_object)
                .into_iter()
                .flatten()
            {
                assert!(
                    field["description"].is_string(),
                    "{name} has no description in {value}"
                );
            }
            if let Some(target) = value["$ref"].as_str() {
                assert!(
                    document.pointer(&target[1..]).is_some(),
                    "{target} is missing"
                );
            }
            unvisited.extend(value.as_object().into_iter().flat_map(Map::values));
            unvisited.extend(value.as_array().into_iter().flatten());
        }
    }
}
