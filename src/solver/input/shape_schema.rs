//! The ways to write a shape, for the OpenAPI document. Each object is a component of its own,
//! since client generators make a type for every place where one is written out.

use serde_json::{Value, json};
use utoipa::openapi::{RefOr, Schema};

use super::shape::ShapeInput;

impl utoipa::PartialSchema for ShapeInput {
    fn schema() -> RefOr<Schema> {
        let mut ways = vec![ring(), json!({"type": "string", "title": "Wkt"})];
        ways.extend(objects().map(|(name, _)| reference(name)));
        schema(json!({
            "description": "A ring `[[x, y], ...]`, a GeoJSON object, a WKT string or a drawing. Either winding, \
                closed or not, repeated and collinear points, and a third coordinate are all fine. Rings may touch \
                only at points.",
            "oneOf": ways,
        }))
    }
}

impl utoipa::ToSchema for ShapeInput {
    fn name() -> std::borrow::Cow<'static, str> {
        "Shape".into()
    }

    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        schemas.extend(objects().map(|(name, object)| (name.to_owned(), schema(object))));
    }
}

fn objects() -> [(&'static str, Value); 5] {
    let polygon = geojson(
        "Polygon",
        "coordinates",
        described(list(ring()), "The outer ring, then the holes."),
    );
    let geometry = json!({"oneOf": (["PolygonShape", "MultiPolygonShape"].map(reference))});
    let member =
        json!({"oneOf": (["FeatureShape", "PolygonShape", "MultiPolygonShape"].map(reference))});
    let collection = geojson(
        "FeatureCollection",
        "features",
        described(list(member), "The shape's parts."),
    );
    [
        ("PolygonShape", polygon),
        ("MultiPolygonShape", multi_polygon()),
        (
            "FeatureShape",
            geojson("Feature", "geometry", described(geometry, "The shape.")),
        ),
        ("FeatureCollectionShape", collection),
        ("FileShape", file()),
    ]
}

fn ring() -> Value {
    let position =
        json!({"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 4});
    json!({"type": "array", "items": position, "minItems": 3, "title": "Ring"})
}

fn multi_polygon() -> Value {
    let mut object = geojson(
        "MultiPolygon",
        "coordinates",
        described(list(list(ring())), "Each polygon's rings."),
    );
    let (arcs, notes) = (
        list(list(list(list(json!({"type": "number"}))))),
        list(json!({"type": "string"})),
    );
    object["properties"]["arcs"] = described(
        arcs,
        "Set when a file is read: each polygon's rings as `[x, y, bulge]`, which are drawn if there is no \
            `artwork`. They must follow `coordinates`.",
    );
    object["properties"]["artwork"] = described(
        list(json!({"type": "object", "additionalProperties": true})),
        "Set when a file is read: each polygon's true curves, marks, layers and colours, for DXF and SVG \
            output. If it does not match `coordinates`, it is not drawn, and a warning says so.",
    );
    object["properties"]["notes"] = described(
        notes,
        "Set when a file is read: its warnings, which the result repeats.",
    );
    object["properties"]["source"] = described(
        json!({"type": "object", "additionalProperties": true}),
        "Set when a file is read: its name as `file`, and the `width` and `height` of the true curves. It \
            changes nothing.",
    );
    object
}

fn file() -> Value {
    let field = |kind: &str, meaning: &str| json!({"type": kind, "description": meaning});
    let properties = json!({
        "file": field("string", "A part of the form, by its name or file name; for the command line, a path from the request."),
        "part": field("integer", "Which of the drawing's parts, from 0, the largest first; all if absent."),
        "file_units": described(reference("FileUnits"), "The unit of the file's numbers, whatever it declares."),
        "tolerance": field("number", "How far edges may be from true curves; 1e-4 of each loop's size if absent."),
        "layers": described(list(json!({"type": "string"})), "The only layers to read."),
        "mark_layers": described(list(json!({"type": "string"})), "Layers that hold only marks, which travel with their part."),
        "mark_colors": described(list(json!({"type": "string"})), "Colours of marks: names, `#rrggbb` or DXF's numbers. If it is empty, none is."),
        "cut_layers": described(list(json!({"type": "string"})), "Layers to cut, hidden or not and whatever their names. Unlike `layers`, it leaves no other out."),
        "cut_colors": described(list(json!({"type": "string"})), "Colours to cut, unless they are asked to be marks or left out."),
        "ignore_layers": described(list(json!({"type": "string"})), "Layers to leave out."),
        "ignore_colors": described(list(json!({"type": "string"})), "Colours to leave out."),
        "ignore_open": field("boolean", "Leave open contours beside the parts out, with a warning."),
        "frame": field("boolean", "Whether a rectangle round all else is the page's frame; guessed if absent."),
        "shared_edges": field("boolean", "Whether a line from edge to edge is shared by two parts, and no mark; guessed if absent."),
        "decimal_mark": described(reference("DecimalMark"), "That of a table's numbers; told from the table if absent."),
    });
    let object = json!({"type": "object", "required": ["file"], "additionalProperties": false, "properties": properties});
    described(object, "A drawing, or one of its parts.")
}

fn geojson(name: &str, field: &str, value: Value) -> Value {
    let tag = json!({"type": "string", "enum": [name], "description": "The GeoJSON type."});
    let object = json!({"type": "object", "required": ["type", field], "properties": {"type": tag, field: value}});
    described(object, &format!("A GeoJSON {name}."))
}

fn list(items: Value) -> Value {
    json!({"type": "array", "items": items})
}

fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

fn described(mut schema: Value, meaning: &str) -> Value {
    schema["description"] = meaning.into();
    schema
}

fn schema(literal: Value) -> RefOr<Schema> {
    serde_json::from_value(literal).expect("the literal is a schema")
}
