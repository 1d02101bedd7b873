//! Reading a drawing, to see what a job would make of it.

use axum::Json;
use axum::body::Body;
use axum::http::Uri;
use serde::Serialize;
use utoipa::ToSchema;

use super::app::AppState;
use super::parameters::Query;
use super::problem::{Place, Problem};
use crate::formats::read::{self, DecimalMark, DrawingLayer, FileUnits, Options, parse_colour};
use crate::geometry::Point;
use crate::solver::{Invalid, Units};

/// The parts of a drawing.
#[derive(Serialize, ToSchema)]
pub struct Outlines {
    /// The largest first. A `{"file", "part"}` shape counts them in this order, from 0.
    parts: Vec<OutlinePart>,
    /// What the lengths mean.
    units: Units,
    /// The layers that have names, and what each was read as.
    layers: Vec<DrawingLayer>,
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
            description = "How far edges may be from true curves; 1e-4 of each loop's size if absent."),
        ("layers" = Option<String>, Query, description = "The only layers to read, separated by commas."),
        ("mark_layers" = Option<String>, Query, description = "Layers that hold only marks, separated by commas."),
        ("mark_colors" = Option<String>, Query,
            description = "Colours of marks, separated by commas: names, `rrggbb` or DXF's numbers. If it is empty, none is."),
        ("ignore_open" = Option<bool>, Query, description = "Leave open contours beside the parts out, with a warning."),
        ("frame" = Option<bool>, Query, description = "Whether a rectangle round all else is the page's frame; guessed if absent."),
        ("shared_edges" = Option<bool>, Query,
            description = "Whether a line from edge to edge is shared by two parts, and no mark; guessed if absent."),
        ("decimal_mark" = Option<DecimalMark>, Query, description = "That of a table's numbers; told from the table if absent."),
    ),
    responses(
        (status = OK, description = "The drawing's parts.", body = Outlines),
        (status = PAYLOAD_TOO_LARGE, description = "The body has too many bytes."),
        (status = UNPROCESSABLE_ENTITY, description = "The drawing or a parameter is wrong, or past a limit."),
    ),
)]
pub async fn read_outlines(app: AppState, uri: Uri, body: Body) -> Result<Json<Outlines>, Problem> {
    let received = app.bodies.read(body).await?;
    let options = options(&uri)?;
    let read = move || {
        let found = read::outlines(&{ received }.bytes, &options)
            .map_err(|error| Invalid::new("", error.to_string()))?;
        Ok(Json(Outlines {
            parts: found.parts.iter().map(described).collect(),
            units: options.units,
            layers: found.layers,
            warnings: found.warnings,
        }))
    };
    app.compute(read).await
}

fn options(uri: &Uri) -> Result<Options, Problem> {
    const NAMES: [&str; 10] = [
        "units",
        "file_units",
        "tolerance",
        "layers",
        "mark_layers",
        "mark_colors",
        "ignore_open",
        "frame",
        "shared_edges",
        "decimal_mark",
    ];
    let query = Query::parse(uri, &NAMES)?;
    let length = |text: &str| {
        text.parse()
            .ok()
            .filter(|length: &f64| length.is_finite() && *length > 0.0)
    };
    let list = |name| {
        let items = query
            .text(name)?
            .split(',')
            .filter(|item| !item.trim().is_empty());
        Some(items.map(str::to_owned).collect::<Vec<_>>())
    };
    let colour = |text: String| {
        parse_colour(&text).map_err(|rule| Problem::parameter(Place::Query, "mark_colors", rule))
    };

    Ok(Options {
        units: query
            .choice("units", &Units::ALL, Units::symbol)?
            .unwrap_or_default(),
        file_units: query.choice("file_units", &FileUnits::ALL, FileUnits::name)?,
        tolerance: query.read("tolerance", "must be a number greater than 0", length)?,
        layers: list("layers").filter(|names| !names.is_empty()),
        mark_layers: list("mark_layers").unwrap_or_default(),
        mark_colors: list("mark_colors")
            .map(|texts| texts.into_iter().map(colour).collect())
            .transpose()?,
        ignore_open: query.flag("ignore_open")?,
        frame: query.yes_or_no("frame")?,
        shared_edges: query.yes_or_no("shared_edges")?,
        decimal_mark: query.choice("decimal_mark", &DecimalMark::ALL, DecimalMark::name)?,
        ..Options::default()
    })
}

fn described(part: &read::Part) -> OutlinePart {
    let closed = |ring: &Vec<Point>| [ring, &ring[..1]].concat();
    let bounds = part.bounds();
    OutlinePart {
        shape: GeoJsonPolygon {
            r#type: "Polygon",
            coordinates: part.rings.iter().map(closed).collect(),
        },
        area: part.area(),
        width: bounds.width(),
        height: bounds.height(),
        tolerance: part.tolerance,
    }
}
