//! A region in a solution.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{Point, Polygon};

/// A GeoJSON MultiPolygon.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct MultiPolygon {
    /// Always `MultiPolygon`.
    pub r#type: String,
    /// Each polygon's closed rings, the outer one first.
    pub coordinates: Vec<Vec<Vec<Point>>>,
}

impl MultiPolygon {
    pub fn new(polygons: impl IntoIterator<Item = Polygon>) -> Self {
        let closed = |ring: &[Point]| ring.iter().chain(&ring[..1]).copied().collect();
        let rings = |polygon: Polygon| polygon.rings().map(closed).collect();
        Self {
            r#type: "MultiPolygon".to_owned(),
            coordinates: polygons.into_iter().map(rings).collect(),
        }
    }
}
