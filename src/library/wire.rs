//! Between geo's types and those of requests and results.

use geo::{LineString, Polygon};
use serde::Serialize;
use serde_json::{Value, json};

use crate::geometry::Point;

/// A shape as GeoJSON.
pub fn shape<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Value {
    let rings_of = |polygon: &Polygon| {
        let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
        rings.map(points).collect()
    };
    let coordinates: Vec<Vec<_>> = polygons.into_iter().map(rings_of).collect();
    json!({"type": "MultiPolygon", "coordinates": coordinates})
}

pub fn points(line: &LineString) -> Vec<Point> {
    line.coords().map(|&coord| coord.into()).collect()
}

/// Adds a field if it is given. A null would stand for a number that is not finite.
pub fn set_if_given(object: &mut Value, field: &str, value: Option<impl Serialize>) {
    if let Some(value) = value {
        object[field] = json!(value);
    }
}

/// The JSON Pointer of the first NaN or infinity, which JSON can only write as null.
pub fn first_non_finite(value: &Value) -> Option<String> {
    match value {
        Value::Null => Some(String::new()),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .find_map(|(index, item)| Some(format!("/{index}{}", first_non_finite(item)?))),
        Value::Object(fields) => fields
            .iter()
            .find_map(|(name, field)| Some(format!("/{name}{}", first_non_finite(field)?))),
        _ => None,
    }
}

/// From its outer ring and then its holes.
pub fn polygon(rings: impl IntoIterator<Item = Vec<Point>>) -> Polygon {
    let mut rings = rings.into_iter().map(LineString::from_iter);
    let exterior = rings.next().unwrap_or_else(LineString::empty);
    Polygon::new(exterior, rings.collect())
}
