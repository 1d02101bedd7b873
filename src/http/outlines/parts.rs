//! The parts of a drawing, as the answer has them.

use serde::Serialize;
use utoipa::ToSchema;

use super::question::Question;
use crate::formats::read::{self, Part, Tracing};
use crate::geometry::Point;

/// One connected part with its holes.
#[derive(Serialize, ToSchema)]
pub struct OutlinePart {
    /// Its outline, with vertices on the true curves.
    shape: GeoJsonPolygon,
    /// The area of `shape`, less its holes.
    area: f64,
    /// The extent of its true curves along x.
    width: f64,
    /// The extent of its true curves along y.
    height: f64,
    /// How far its edges are from the true curves at most.
    tolerance: f64,
    /// Only with `preview`: what travels with it.
    #[serde(skip_serializing_if = "Option::is_none")]
    marks: Option<Tracing>,
    /// Only with `preview`: how many of the drawing's parts it stands for in an order, itself
    /// included. It is 0 if another stands for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    copies: Option<u64>,
}

/// A GeoJSON Polygon.
#[derive(Serialize, ToSchema)]
struct GeoJsonPolygon {
    /// Always `Polygon`.
    r#type: &'static str,
    /// Closed rings, the outer one first.
    coordinates: Vec<Vec<Point>>,
}

impl OutlinePart {
    pub fn of(part: &Part) -> Self {
        let closed = |ring: &Vec<Point>| [ring, &ring[..1]].concat();
        let bounds = part.true_bounds();
        Self {
            shape: GeoJsonPolygon {
                r#type: "Polygon",
                coordinates: part.rings.iter().map(closed).collect(),
            },
            area: part.area(),
            width: bounds.width(),
            height: bounds.height(),
            tolerance: part.tolerance,
            marks: None,
            copies: None,
        }
    }
}

/// With their marks and their copies.
pub fn previewed(parts: Vec<Part>, question: &Question) -> Vec<OutlinePart> {
    let with_marks = |(part, marks)| OutlinePart {
        marks: Some(marks),
        copies: Some(0),
        ..OutlinePart::of(part)
    };
    let marks = Tracing::of_marks(&parts);
    let mut described: Vec<OutlinePart> = parts.iter().zip(marks).map(with_marks).collect();

    let angles_deg = question.rotations_deg.as_deref();
    for copies in read::without_copies(parts, angles_deg, question.options.units) {
        described[copies.index].copies = Some(copies.count);
    }
    described
}
