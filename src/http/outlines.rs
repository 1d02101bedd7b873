//! Reading a drawing or a mesh, to see what a job would make of it.

use axum::Json;
use axum::body::Body;
use axum::http::Uri;
use serde::Serialize;
use utoipa::ToSchema;

use super::app::AppState;
use super::parameters::Query;
use super::problem::{Place, Problem};
use super::regions::{SurfaceRegion, regions};
use crate::formats::read::mesh::{self, CREASE_RULE, DEFAULT_CREASE_DEG, MeshFile, MeshOptions};
use crate::formats::read::{
    self, BadDrawing, DecimalMark, DrawingLayer, FileUnits, Options, parse_colour,
};
use crate::geometry::Point;
use crate::solver::{Invalid, Units};

const NAMES: [&str; 11] = [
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
    "crease_deg",
];

/// The parts of a drawing, or the regions of a mesh.
#[derive(Serialize, ToSchema)]
pub struct Outlines {
    /// The largest first. A `{"file", "part"}` shape counts them in this order, from 0.
    parts: Vec<OutlinePart>,
    /// Only for a mesh, which has no parts. The largest first; a surface's `region` counts them in
    /// this order, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    regions: Option<Vec<SurfaceRegion>>,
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

/// Read a drawing or a mesh
///
/// The body is DXF, SVG, WKT, GeoJSON or a table of points, or a mesh as STL, OBJ or PLY; its content
/// says which. Nothing is stored.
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
        ("crease_deg" = Option<f64>, Query, minimum = 0, maximum = 180,
            description = "A mesh's regions end where its faces meet at more than this angle; 25 if absent."),
    ),
    responses(
        (status = OK, description = "The drawing's parts, or the mesh's regions.", body = Outlines),
        (status = PAYLOAD_TOO_LARGE, description = "The body has too many bytes."),
        (status = UNPROCESSABLE_ENTITY, description = "The drawing or a parameter is wrong, or past a limit."),
    ),
)]
pub async fn read_outlines(app: AppState, uri: Uri, body: Body) -> Result<Json<Outlines>, Problem> {
    let received = app.bodies.read(body).await?;
    let query = Query::parse(&uri, &NAMES)?;
    let options = options(&query)?;
    let angle = |text: &str| {
        text.parse()
            .ok()
            .filter(|&angle| mesh::is_crease_deg(angle))
    };
    let crease_deg = query.read("crease_deg", CREASE_RULE, angle)?;

    let max_faces = app.limits.max_faces;
    let read = move || {
        let bytes = &{ received }.bytes;
        let found = if mesh::is_mesh(bytes) {
            of_mesh(
                bytes,
                &options,
                crease_deg.unwrap_or(DEFAULT_CREASE_DEG),
                max_faces,
            )
        } else {
            of_drawing(bytes, &options)
        };
        Ok(Json(
            found.map_err(|error| Invalid::new("", error.to_string()))?,
        ))
    };
    app.compute(read).await
}

fn of_drawing(bytes: &[u8], options: &Options) -> Result<Outlines, BadDrawing> {
    let found = read::outlines(bytes, options)?;
    Ok(Outlines {
        parts: found.parts.iter().map(described).collect(),
        regions: None,
        units: options.units,
        layers: found.layers,
        warnings: found.warnings,
    })
}

fn of_mesh(
    bytes: &[u8],
    options: &Options,
    crease_deg: f64,
    max_faces: usize,
) -> Result<Outlines, BadDrawing> {
    let (units, file_units) = (options.units, options.file_units);
    let MeshFile { mesh, mut warnings } = mesh::mesh(
        bytes,
        &MeshOptions {
            units,
            file_units,
            max_faces,
        },
    )?;
    Ok(Outlines {
        parts: Vec::new(),
        regions: Some(regions(&mesh, crease_deg, &mut warnings)),
        units,
        layers: Vec::new(),
        warnings,
    })
}

fn options(query: &Query) -> Result<Options, Problem> {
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
