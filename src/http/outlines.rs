//! Reading a drawing, to see what a job would make of it.

use axum::Json;
use axum::body::Body;
use axum::http::Uri;
use serde::Serialize;
use utoipa::ToSchema;

use super::Problem;
use super::app::AppState;
use super::parameters::Query;
use crate::formats::read::{self, FileUnits, Options};
use crate::geometry::Point;
use crate::geometry::arcs::Side;
use crate::solver::{Invalid, Units};

/// The parts of a drawing.
#[derive(Serialize, ToSchema)]
pub struct Outlines {
    /// The largest first. A `{"file", "part"}` shape counts them in this order, from 0.
    parts: Vec<OutlinePart>,
    /// What the lengths mean.
    units: Units,
    /// What was converted, mended or left out.
    warnings: Vec<String>,
}

/// One connected part with its holes.
#[derive(Serialize, ToSchema)]
struct OutlinePart {
    /// Its outline, with vertices on the true curves.
    shape: GeoJsonPolygon,
    /// Its area, less its holes.
    area: f64,
    /// Its extent along x.
    width: f64,
    /// Its extent along y.
    height: f64,
    /// How far its edges are from the true curves at most.
    tolerance: f64,
}

/// A GeoJSON Polygon.
#[derive(Serialize, ToSchema)]
struct GeoJsonPolygon {
    /// Always `Polygon`.
    r#type: &'static str,
    /// Closed rings, the outer one first.
    coordinates: Vec<Vec<Point>>,
}

/// Read a drawing
///
/// The body is DXF, SVG, WKT, GeoJSON or a table of points; its content says which. Nothing is stored.
#[utoipa::path(post, path = "/v1/outlines", tag = "drawings",
    request_body(content = Vec<u8>, content_type = "application/octet-stream"),
    params(
        ("units" = Option<Units>, Query, description = "The unit of the answer and of `tolerance`; `mm` if absent."),
        ("file_units" = Option<FileUnits>, Query, description = "The unit of the file's numbers, whatever it declares."),
        ("tolerance" = Option<f64>, Query, exclusive_minimum = 0,
            description = "How far edges may be from true curves; 1e-4 of each part's size if absent."),
        ("layers" = Option<String>, Query, description = "The only layers to read, separated by commas."),
        ("ignore_open" = Option<bool>, Query, description = "Leave open contours out, with a warning."),
    ),
    responses(
        (status = OK, description = "The drawing's parts.", body = Outlines),
        (status = PAYLOAD_TOO_LARGE, description = "The body has too many bytes."),
        (status = UNPROCESSABLE_ENTITY, description = "The drawing or a parameter is wrong, or past a limit."),
    ),
)]
pub async fn read_outlines(app: AppState, uri: Uri, body: Body) -> Result<Json<Outlines>, Problem> {
    let received = app.bodies.read(body).await?;
    let query = Query::parse(
        &uri,
        &["units", "file_units", "tolerance", "layers", "ignore_open"],
    )?;
    let length = |text: &str| {
        text.parse()
            .ok()
            .filter(|length: &f64| length.is_finite() && *length > 0.0)
    };
    let options = Options {
        units: query
            .choice("units", &Units::ALL, Units::symbol)?
            .unwrap_or_default(),
        file_units: query.choice("file_units", &FileUnits::ALL, FileUnits::name)?,
        tolerance: query.read("tolerance", "must be a number greater than 0", length)?,
        layers: query
            .text("layers")
            .map(|names| names.split(',').map(str::to_owned).collect()),
        ignore_open: query.flag("ignore_open")?,
    };
    let read = move || {
        let found = read::outlines(&{ received }.bytes, &options)
            .map_err(|error| Invalid::new("", error.to_string()))?;
        Ok(Json(Outlines {
            parts: found.parts.iter().map(described).collect(),
            units: options.units,
            warnings: found.warnings,
        }))
    };
    app.compute(read).await
}

fn described(part: &read::Part) -> OutlinePart {
    let coordinates = part
        .rings(Side::On)
        .iter()
        .map(|ring| [ring, &ring[..1]].concat())
        .collect();
    let (shape, bounds) = (
        GeoJsonPolygon {
            r#type: "Polygon",
            coordinates,
        },
        part.bounds(),
    );
    OutlinePart {
        shape,
        area: part.area(),
        width: bounds.width(),
        height: bounds.height(),
        tolerance: part.tolerance,
    }
}
