//! A drawing as a GeoJSON FeatureCollection, in the request's own coordinates.

use serde_json::{Map, Value, json};

use super::too_large::TooLarge;
use crate::geometry::Point;
use crate::geometry::drawing::{Drawing, Figure, Form, Layer};
use crate::solver::Units;

/// GeoJSON has no way to repeat a shape, so every vertex is written.
const MAX_VERTICES: usize = 4_000_000;

pub fn render(drawing: &Drawing, label: Option<&str>, units: Units) -> anyhow::Result<Vec<u8>> {
    anyhow::ensure!(
        drawing.vertex_count() <= MAX_VERTICES,
        TooLarge::GeoJson {
            count: drawing.vertex_count(),
            limit: MAX_VERTICES
        }
    );
    #[derive(serde::Serialize)]
    #[serde(tag = "type")]
    struct FeatureCollection<'a> {
        label: Option<&'a str>,
        caption: &'a str,
        units: Units,
        #[serde(serialize_with = "one_by_one")]
        features: &'a Drawing,
    }
    Ok(serde_json::to_vec(&FeatureCollection {
        label,
        caption: &drawing.caption,
        units,
        features: drawing,
    })?)
}

/// A large drawing's features would fill memory as one JSON tree.
fn one_by_one<S: serde::Serializer>(drawing: &Drawing, out: S) -> Result<S::Ok, S::Error> {
    let layers = drawing
        .layers
        .iter()
        .filter(|layer| layer.role.is_to_scale());
    out.collect_seq(
        layers.flat_map(|layer| layer.figures.iter().map(|figure| feature(layer, figure))),
    )
}

fn feature(layer: &Layer, figure: &Figure) -> Value {
    let mut properties = Map::from_iter([("layer".to_owned(), layer.name.into())]);
    properties.extend(
        layer
            .columns
            .iter()
            .map(|&column| column.to_owned())
            .zip(figure.values.iter().map(|value| json!(value))),
    );
    let geometry = match &figure.form {
        // GeoJSON has no circles. The radius is among the properties.
        Form::Circle(disc) => json!({"type": "Point", "coordinates": disc.centre}),
        Form::Line(points) => json!({"type": "LineString", "coordinates": points}),
        form => {
            let closed = |ring: &[Point]| [ring, &ring[..1]].concat();
            let rings: Vec<_> = form
                .polygon()
                .iter()
                .flat_map(|polygon| polygon.rings().map(closed))
                .collect();
            json!({"type": "Polygon", "coordinates": rings})
        }
    };
    json!({"type": "Feature", "properties": properties, "geometry": geometry})
}
