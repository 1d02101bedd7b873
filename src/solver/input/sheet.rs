//! A sheet: a rectangle by its size, or any shape.

use serde::Deserialize;
use serde_json::json;
use serde_json::value::RawValue;
use utoipa::openapi::{RefOr, Schema};

use super::{Invalid, Reader, ShapeField, ShapeInput, parse_object, positive};
use crate::geometry::{Bounds, Point, Shape};

/// A sheet as the caller wrote it.
#[derive(Deserialize)]
#[serde(transparent)]
pub struct SheetInput(ShapeInput);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Size {
    width: f64,
    height: f64,
}

impl Reader {
    pub fn sheet(&mut self, input: &SheetInput, field: &ShapeField) -> Result<Shape, Invalid> {
        #[derive(Deserialize)]
        struct Marks<'a> {
            #[serde(borrow)]
            r#type: Option<&'a RawValue>,
            file: Option<&'a RawValue>,
        }
        let pointer = field.pointer.as_str();
        let text = input.0.text();
        let is_shape = |marks: Marks| marks.r#type.or(marks.file).is_some();
        if !text.starts_with('{') || is_shape(parse_object(text, pointer)?) {
            return self.shape(&input.0, field);
        }
        let size: Size = parse_object(text, pointer)?;
        let width = positive(size.width, &format!("{pointer}/width"))?;
        let height = positive(size.height, &format!("{pointer}/height"))?;
        let corners = Bounds {
            min: Point::ORIGIN,
            max: Point::new(width, height),
        }
        .corners();
        Shape::new(&[vec![corners.to_vec()]], &mut Vec::new())
            .map_err(|error| Invalid::new(pointer, error.to_string()))
    }
}

impl utoipa::PartialSchema for SheetInput {
    fn schema() -> RefOr<Schema> {
        let length = |about: &str| json!({"type": "number", "format": "double", "exclusiveMinimum": 0, "description": about});
        let rectangle = json!({
            "title": "Rectangle", "type": "object", "required": ["width", "height"], "additionalProperties": false,
            "description": "A rectangle with a corner at the origin.",
            "properties": {"width": length("The extent along x."), "height": length("The extent along y.")},
        });
        let schema = json!({
            "description": "A rectangle, or any shape, such as a remnant with holes.",
            "oneOf": [rectangle, {"$ref": "#/components/schemas/Shape"}],
        });
        serde_json::from_value(schema).expect("this is a schema")
    }
}

impl utoipa::ToSchema for SheetInput {
    fn name() -> std::borrow::Cow<'static, str> {
        "Sheet".into()
    }
}
