//! The ways to write a shape: a ring, GeoJSON or WKT.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde_json::value::RawValue;
use wkt::Wkt;

use super::Invalid;
use super::json::{parse, parse_object, unknown};
use super::numbers::LARGEST_NUMBER;
use crate::geometry::{Bend, Point};

/// Coordinates nearer to zero are read as zero, so the exact predicates cannot underflow.
const NEGLIGIBLE: f64 = 1e-60;

/// Each polygon's outer ring, then its holes.
type Polygons = Vec<Vec<Vec<Point>>>;

/// A shape as the caller wrote it.
#[derive(Deserialize)]
#[serde(transparent)]
pub struct ShapeInput(Box<RawValue>);

/// What a shape that was read from a drawing brings along.
#[derive(Default, Deserialize)]
pub(super) struct Provenance {
    #[serde(default)]
    pub arcs: Vec<Vec<Vec<Bend>>>,
    pub artwork: Option<Box<RawValue>>,
    #[serde(default)]
    pub notes: Vec<String>,
    file: Option<de::IgnoredAny>,
}

/// All the rings of a shape in JSON, which may have up to `max_vertices`.
pub fn shape_rings(json: &str, max_vertices: usize) -> Result<Vec<Vec<Point>>, Invalid> {
    let shape: ShapeInput = parse(json, "")?;
    Ok(shape.polygons("", max_vertices, &mut 0)?.concat())
}

impl ShapeInput {
    pub(super) fn provenance(&self, pointer: &str) -> Result<Provenance, Invalid> {
        let is_object = self.text().starts_with('{');
        // A Feature's foreign members are the caller's own, so members of another form are no error.
        let found: Provenance = is_object
            .then(|| serde_json::from_str(self.text()).ok())
            .flatten()
            .unwrap_or_default();
        if found.file.is_some() && !self.text().contains("\"type\"") {
            return Err(Invalid::new(
                format!("{pointer}/file"),
                "names a file, which only the service and the command line can read",
            ));
        }
        let is_in_range = |number: &f64| number.abs() <= LARGEST_NUMBER;
        if !found
            .arcs
            .iter()
            .flatten()
            .flatten()
            .flatten()
            .all(is_in_range)
        {
            return Err(Invalid::new(
                format!("{pointer}/arcs"),
                format!("must hold numbers within ±{LARGEST_NUMBER:e}"),
            ));
        }
        Ok(found)
    }

    pub(super) fn text(&self) -> &str {
        self.0.get()
    }

    /// Reads the rings, and adds their points to the request's count of `vertices`.
    pub(super) fn polygons(
        &self,
        pointer: &str,
        max_vertices: usize,
        vertices: &mut usize,
    ) -> Result<Polygons, Invalid> {
        let too_many = || {
            Invalid::new(
                pointer,
                format!("takes the request past the limit of {max_vertices} vertices"),
            )
        };
        let text = self.0.get();
        // Far more punctuation than the vertices allowed could need: refused before it fills memory.
        const COMMAS_PER_VERTEX: usize = 10;
        if text.bytes().filter(|&byte| byte == b',').count() / COMMAS_PER_VERTEX > max_vertices {
            return Err(too_many());
        }
        let mut polygons = match text.bytes().next() {
            Some(b'[') => vec![vec![ring_points(parse(text, pointer)?)]],
            Some(b'{') => from_geojson(text, pointer, &GEOJSON_TYPES)?,
            Some(b'"') => from_wkt(&parse::<String>(text, pointer)?)
                .map_err(|detail| Invalid::new(pointer, detail))?,
            _ => {
                return Err(Invalid::new(
                    pointer,
                    "must be a ring [[x, y], ...], a GeoJSON object or a WKT string",
                ));
            }
        };
        for ring in polygons.iter_mut().flatten() {
            let is_closed = ring.len() > 1 && ring.first() == ring.last();
            *vertices += ring.len() - usize::from(is_closed);
            ring.iter_mut()
                .try_for_each(|point| check_range(point, pointer))?;
        }
        if *vertices > max_vertices {
            return Err(too_many());
        }
        Ok(polygons)
    }
}

fn check_range(point: &mut Point, pointer: &str) -> Result<(), Invalid> {
    for coordinate in [&mut point.x, &mut point.y] {
        if !(-LARGEST_NUMBER..=LARGEST_NUMBER).contains(coordinate) {
            let detail = format!(
                "has the coordinate {coordinate:e}; coordinates must be within ±{LARGEST_NUMBER:e}"
            );
            return Err(Invalid::new(pointer, detail));
        }
        if coordinate.abs() < NEGLIGIBLE {
            *coordinate = 0.0;
        }
    }
    Ok(())
}

/// `[x, y]`, perhaps with a height and a measure, which are ignored.
struct Position(Point);

impl<'de> Deserialize<'de> for Position {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct PositionVisitor;

        impl<'de> Visitor<'de> for PositionVisitor {
            type Value = Position;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a point [x, y]")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Position, A::Error> {
                let mut coordinates = [0.0; 2];
                let mut length = 0;
                while let Some(number) = numbers.next_element()? {
                    if let Some(coordinate) = coordinates.get_mut(length) {
                        *coordinate = number;
                    }
                    length += 1;
                }
                match length {
                    2..=4 => Ok(Position(coordinates.into())),
                    _ => Err(de::Error::invalid_length(length, &self)),
                }
            }
        }

        deserializer.deserialize_seq(PositionVisitor)
    }
}

fn ring_points(ring: Vec<Position>) -> Vec<Point> {
    ring.into_iter().map(|position| position.0).collect()
}

/// Each may hold only those after it, so nesting is bounded.
const GEOJSON_TYPES: [&str; 4] = ["FeatureCollection", "Feature", "MultiPolygon", "Polygon"];

/// GeoJSON allows foreign members, so unknown fields are no error here.
#[derive(Deserialize)]
struct GeoJson<'a> {
    r#type: String,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
    geometry: Option<&'a RawValue>,
    features: Option<Vec<&'a RawValue>>,
}

fn from_geojson(text: &str, pointer: &str, allowed: &[&str]) -> Result<Polygons, Invalid> {
    let object: GeoJson = parse_object(text, pointer)?;
    let at = |field: &str| format!("{pointer}/{field}");
    let missing =
        |field: &str| Invalid::new(at(field), format!("is required in a {}", object.r#type));
    let Some(rank) = allowed.iter().position(|name| *name == object.r#type) else {
        return Err(Invalid::new(
            at("type"),
            unknown("type of shape", &object.r#type, allowed),
        ));
    };
    let inner_types = &allowed[rank + 1..];
    let coordinates = || {
        object
            .coordinates
            .map(RawValue::get)
            .ok_or_else(|| missing("coordinates"))
    };
    let positions: Vec<Vec<Vec<Position>>> = match object.r#type.as_str() {
        "Polygon" => vec![parse(coordinates()?, &at("coordinates"))?],
        "MultiPolygon" => parse(coordinates()?, &at("coordinates"))?,
        "Feature" => {
            let geometry = object.geometry.ok_or_else(|| missing("geometry"))?;
            return from_geojson(geometry.get(), &at("geometry"), inner_types);
        }
        _ => {
            let mut polygons = Vec::new();
            for (index, feature) in object
                .features
                .as_ref()
                .ok_or_else(|| missing("features"))?
                .iter()
                .enumerate()
            {
                polygons.extend(from_geojson(
                    feature.get(),
                    &at(&format!("features/{index}")),
                    inner_types,
                )?);
            }
            return Ok(polygons);
        }
    };
    Ok(positions
        .into_iter()
        .map(|rings| rings.into_iter().map(ring_points).collect())
        .collect())
}

fn from_wkt(text: &str) -> Result<Polygons, String> {
    let parsed = Wkt::<f64>::from_str(&plain_wkt(text)?)
        .map_err(|cause| format!("is not valid WKT: {cause}"))?;
    let rings = |polygon: &wkt::types::Polygon<f64>| {
        let points = |ring: &wkt::types::LineString<f64>| {
            ring.coords().iter().map(|c| Point::new(c.x, c.y)).collect()
        };
        polygon.rings().iter().map(points).collect()
    };
    Ok(match parsed {
        Wkt::Polygon(polygon) => vec![rings(&polygon)],
        Wkt::MultiPolygon(several) => several.polygons().iter().map(rings).collect(),
        _ => Vec::new(),
    })
}

/// Rewrites WKT as the parser needs it: no `SRID=` prefix, and a third coordinate declared.
/// Refuses collections, on which the parser recurses, and trailing text, which it ignores.
fn plain_wkt(text: &str) -> Result<String, String> {
    let text = text.trim().to_ascii_uppercase();
    let text = text
        .strip_prefix("SRID=")
        .and_then(|rest| rest.split_once(';'))
        .map_or(text.as_str(), |(_, rest)| rest.trim());
    let (tag, body) = text.split_at(text.find('(').unwrap_or(text.len()));
    if !tag.starts_with("POLYGON") && !tag.starts_with("MULTIPOLYGON") {
        return Err("as WKT, it must be a POLYGON or a MULTIPOLYGON".to_owned());
    }
    let mut depth = 0_isize;
    let closing = body.bytes().position(|byte| {
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        depth == 0
    });
    if closing.is_some_and(|index| index + 1 < body.len()) {
        return Err(
            "has text after the end of its WKT; several polygons go into one MULTIPOLYGON"
                .to_owned(),
        );
    }
    let first_point = body.split(',').next().unwrap_or_default().replace('(', " ");
    let has_untagged_height =
        tag.trim_end().ends_with("POLYGON") && first_point.split_whitespace().count() == 3;
    Ok(format!(
        "{tag}{}{body}",
        if has_untagged_height { " Z " } else { "" }
    ))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn read(shape: serde_json::Value) -> Result<Polygons, Invalid> {
        serde_json::from_str::<ShapeInput>(&shape.to_string())
            .unwrap()
            .polygons("/s", 100, &mut 0)
    }

    #[test]
    fn every_spelling_gives_the_same_ring() {
        let ring = json!([[0, 0], [4, 0], [0, 3]]);
        let polygon = json!({"type": "Polygon", "coordinates": [ring], "bbox": [0, 0, 4, 3]});
        let feature = json!({"type": "Feature", "properties": null, "geometry": polygon});
        for spelling in [
            json!([[0, 0, 7], [4, 0, 7], [0, 3, 7]]),
            json!({"type": "MultiPolygon", "coordinates": [[ring]]}),
            json!({"type": "FeatureCollection", "features": [feature]}),
            json!("polygon((0 0, 4 0, 0 3))"),
            json!(" SRID=4326;POLYGON ((0 0 1,4e0 0 1,0 3 1))\n"),
            json!("MULTIPOLYGON Z (((0 0 1, 4 0 1, 0 3 1)))"),
        ] {
            assert_eq!(read(spelling.clone()), read(ring.clone()), "{spelling}");
        }
    }

    #[test]
    fn errors_point_into_the_shape() {
        let feature =
            json!({"type": "Feature", "geometry": {"type": "LineString", "coordinates": []}});
        for (shape, pointer, cause) in [
            (json!([[0, 0], [1], [2, 2]]), "/s/1", "a point [x, y]"),
            (json!([[0, 0], [1, "2"], [2, 2]]), "/s/1/1", "a number"),
            (json!([[0, 0], [1, 2e12], [2, 2]]), "/s", "within"),
            (json!({"type": "Polygon"}), "/s/coordinates", "required"),
            (
                json!({"type": "FeatureCollection", "features": [feature]}),
                "/s/features/0/geometry/type",
                "LineString",
            ),
            (
                json!("GEOMETRYCOLLECTION(".repeat(100_000)),
                "/s",
                "POLYGON",
            ),
            (
                json!("POLYGON((0 0,1 0,0 1)) POLYGON((5 5,6 5,5 6))"),
                "/s",
                "after the end",
            ),
            (json!(vec![[0, 0]; 102]), "/s", "limit of 100"),
        ] {
            let invalid = read(shape).unwrap_err();
            assert!(
                invalid.pointer == pointer && invalid.detail.contains(cause),
                "{invalid}"
            );
        }
    }
}
