//! A sheet: a rectangle by its size, or any shape. For some kinds it can also be a strip.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use utoipa::openapi::{RefOr, Schema};

use super::{Invalid, Reader, ShapeField, ShapeInput, Whole, count, parse_object, positive};
use crate::geometry::{Bounds, Point, Shape};

/// A sheet as the caller wrote it.
#[derive(Deserialize)]
#[serde(transparent)]
pub struct SheetInput(ShapeInput);

/// The same, or a strip.
#[derive(Deserialize)]
#[serde(transparent)]
pub struct SheetOrStripInput(SheetInput);

pub enum SheetOrStrip {
    /// It starts at the origin, and runs along x.
    Strip {
        height: f64,
    },
    Sheet(Shape),
}

impl SheetOrStrip {
    /// `None` for a strip.
    pub fn shape(&self) -> Option<&Shape> {
        match self {
            Self::Strip { .. } => None,
            Self::Sheet(shape) => Some(shape),
        }
    }

    pub fn bounds(&self, strip_width: f64) -> Bounds {
        match self {
            Self::Strip { height } => Bounds {
                min: Point::ORIGIN,
                max: Point::new(strip_width, *height),
            },
            Self::Sheet(shape) => shape.bounds(),
        }
    }
}

/// The field `max_sheets`. A strip is one sheet.
pub fn max_sheets(given: Option<Whole>, default: usize, is_strip: bool) -> Result<usize, Invalid> {
    const POINTER: &str = "/input/max_sheets";
    let most = count(given, if is_strip { 1 } else { default }, POINTER)?;
    if is_strip && most > 1 {
        return Err(Invalid::new(
            POINTER,
            "must be 1 for a strip; give the sheet a `width`",
        ));
    }
    Ok(most)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Size<Width> {
    width: Width,
    height: f64,
}

impl SheetInput {
    /// `None` for a shape.
    fn size<Width: DeserializeOwned>(&self, pointer: &str) -> Result<Option<Size<Width>>, Invalid> {
        #[derive(Deserialize)]
        struct Marks<'a> {
            #[serde(borrow)]
            r#type: Option<&'a RawValue>,
            file: Option<&'a RawValue>,
        }
        let text = self.0.text();
        let is_shape = |marks: Marks| marks.r#type.or(marks.file).is_some();
        if !text.starts_with('{') || is_shape(parse_object(text, pointer)?) {
            return Ok(None);
        }
        parse_object(text, pointer).map(Some)
    }
}

impl Reader {
    pub fn sheet(&mut self, input: &SheetInput, field: &ShapeField) -> Result<Shape, Invalid> {
        let pointer = field.pointer.as_str();
        let Some(size) = input.size(pointer)? else {
            return self.shape(&input.0, field);
        };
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

    pub fn sheet_or_strip(
        &mut self,
        input: &SheetOrStripInput,
        field: &ShapeField,
    ) -> Result<SheetOrStrip, Invalid> {
        let pointer = field.pointer.as_str();
        if let Some(Size {
            width: None,
            height,
        }) = input.0.size::<Option<f64>>(pointer)?
        {
            let height = positive(height, &format!("{pointer}/height"))?;
            return Ok(SheetOrStrip::Strip { height });
        }
        self.sheet(&input.0, field).map(SheetOrStrip::Sheet)
    }
}

fn length_schema(about: &str) -> Value {
    json!({"type": "number", "format": "double", "exclusiveMinimum": 0, "description": about})
}

impl utoipa::PartialSchema for SheetInput {
    fn schema() -> RefOr<Schema> {
        let rectangle = json!({
            "title": "Rectangle", "type": "object", "required": ["width", "height"], "additionalProperties": false,
            "description": "A rectangle with a corner at the origin.",
            "properties": {"width": length_schema("The extent along x."), "height": length_schema("The extent along y.")},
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

impl utoipa::PartialSchema for SheetOrStripInput {
    fn schema() -> RefOr<Schema> {
        let strip = json!({
            "title": "Strip", "type": "object", "required": ["height"], "additionalProperties": false,
            "description": "A strip that starts at the origin and runs along x.",
            "properties": {"height": length_schema("The extent along y.")},
        });
        let schema = json!({
            "description": "A strip, a rectangle, or any shape.",
            "oneOf": [strip, {"$ref": "#/components/schemas/Sheet"}],
        });
        serde_json::from_value(schema).expect("this is a schema")
    }
}

impl utoipa::ToSchema for SheetOrStripInput {
    fn name() -> std::borrow::Cow<'static, str> {
        "StripOrAnySheet".into()
    }
}
