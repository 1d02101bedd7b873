//! A drawing as a GeoJSON FeatureCollection, in the request's own coordinates.

use serde_json::{Map, Value, json};

use crate::geometry::drawing::{Drawing, Figure, Form, Layer};
use crate::solvers::Units;

pub fn render(drawing: &Drawing, label: Option<&str>, units: Units) -> serde_json::Result<Vec<u8>> {
    #[derive(serde::Serialize)]
    #[serde(tag = "type")]
    struct FeatureCollection<'a> {
        label: Option<&'a str>,
        caption: &'a str,
        units: Units,
        #[serde(serialize_with = "one_by_one")]
        features: &'a Drawing,
    }
    serde_json::to_vec(&FeatureCollection { label, caption: &drawing.caption, units, features: drawing })
}

/// A large drawing's features would fill memory as one JSON tree.
fn one_by_one<S: serde::Serializer>(drawing: &Drawing, out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(drawing.layers.iter().flat_map(|layer| layer.figures.iter().map(|figure| feature(layer, figure))))
}

fn feature(layer: &Layer, figure: &Figure) -> Value {
    let mut properties = Map::from_iter([("layer".to_owned(), layer.name.into())]);
    properties.extend(
        layer.columns.iter().map(|&column| column.to_owned()).zip(figure.values.iter().map(|value| json!(value))),
    );
    let geometry = match &figure.form {
        Form::Polygon(polygon) => {
            let closed: Vec<_> = polygon.rings().map(|ring| [ring, &ring[..1]].concat()).collect();
            json!({"type": "Polygon", "coordinates": closed})
        }
    };
    json!({"type": "Feature", "properties": properties, "geometry": geometry})
}
