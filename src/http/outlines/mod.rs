//! Reading a drawing, a mesh or a parts list, to see what a job would make of it.

mod lines;
mod parts;
mod question;

use axum::Json;
use axum::body::Body;
use axum::http::Uri;
use serde::Serialize;
use utoipa::ToSchema;

use super::app::AppState;
use super::problem::Problem;
use super::regions::{MeshPreview, SurfaceRegion, regions};
use crate::formats::read::mesh::{self, MeshFile, MeshOptions};
use crate::formats::read::{
    self, BadDrawing, DecimalMark, DrawingColor, DrawingLayer, DrawingPreview, FileUnits, Previewed,
};
use crate::solver::{Invalid, Limits, OrderField, Units};
use crate::surface::smooth_regions;
use lines::ListLine;
use parts::OutlinePart;
use question::Question;

/// The parts of a drawing, the regions of a mesh, or the lines of a list.
#[derive(Default, Serialize, ToSchema)]
pub struct Outlines {
    /// The largest first. A `{"file", "part"}` shape counts them in this order, from 0.
    parts: Vec<OutlinePart>,
    /// Only for a mesh, which has no parts. The largest first; a surface's `region` counts them in
    /// this order, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    regions: Option<Vec<SurfaceRegion>>,
    /// Only with `list`: what it orders, in its own order.
    #[serde(skip_serializing_if = "Option::is_none")]
    lines: Option<Vec<ListLine>>,
    /// What the lengths mean.
    units: Units,
    /// The layers that have names, and what each was read as.
    layers: Vec<DrawingLayer>,
    /// The colours, the most used first, and what each was read as.
    colors: Vec<DrawingColor>,
    /// Only with `preview`, for a drawing: all that is drawn in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    drawing: Option<DrawingPreview>,
    /// Only with `preview`, for a mesh: its faces.
    #[serde(skip_serializing_if = "Option::is_none")]
    mesh: Option<MeshPreview>,
    /// What was converted, mended or left out.
    warnings: Vec<String>,
}

/// Read a drawing, a mesh or a parts list
///
/// The body is DXF, SVG, WKT, GeoJSON or a table of points, or a mesh as STL, OBJ or PLY; its content
/// says which. Nothing is stored. A list of layers or colours is separated by commas, or is a JSON
/// list of strings, in which a name may have a comma.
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
        ("cut_layers" = Option<String>, Query,
            description = "Layers to cut, hidden or not and whatever their names. Unlike `layers`, it leaves no other out."),
        ("cut_colors" = Option<String>, Query, description = "Colours to cut, unless they are asked to be marks or left out."),
        ("ignore_layers" = Option<String>, Query, description = "Layers to leave out."),
        ("ignore_colors" = Option<String>, Query, description = "Colours to leave out."),
        ("ignore_open" = Option<bool>, Query, description = "Leave open contours beside the parts out, with a warning."),
        ("frame" = Option<bool>, Query, description = "Whether a rectangle round all else is the page's frame; guessed if absent."),
        ("shared_edges" = Option<bool>, Query,
            description = "Whether a line from edge to edge is shared by two parts, and no mark; guessed if absent."),
        ("decimal_mark" = Option<DecimalMark>, Query, description = "That of a table's numbers; told from the table if absent."),
        ("crease_deg" = Option<f64>, Query, minimum = 0, maximum = 180,
            description = "A mesh's regions end where its faces meet at more than this angle; 25 if absent."),
        ("preview" = Option<bool>, Query,
            description = "Add what a picture needs: `drawing`, also to a refusal, and each part's `marks` and `copies`; or `mesh`."),
        ("rotations_deg" = Option<String>, Query,
            description = "The angles that the parts may take, separated by commas, by which `copies` are counted; any if absent."),
        ("list" = Option<String>, Query, pattern = "^(parts|triangles)$",
            description = "Read the body as a list of `parts` or of `triangles`, and answer with its `lines`."),
    ),
    responses(
        (status = OK, description = "The drawing's parts, the mesh's regions, or the list's lines.", body = Outlines),
        (status = PAYLOAD_TOO_LARGE, description = "The body has too many bytes."),
        (status = UNPROCESSABLE_ENTITY, description = "The drawing or a parameter is wrong, or past a limit."),
    ),
)]
pub async fn read_outlines(app: AppState, uri: Uri, body: Body) -> Result<Json<Outlines>, Problem> {
    let received = app.bodies.read(body).await?;
    let question = Question::of(&uri)?;

    let limits = app.limits;
    let read = move || {
        let bytes = &{ received }.bytes;
        let found = match question.list {
            Some(order) => of_list(bytes, order, &question, &limits),
            None if mesh::is_mesh(bytes) => of_mesh(bytes, &question, &limits),
            None if question.wants_preview => of_drawing_with_preview(bytes, &question),
            None => read::outlines(bytes, &question.options)
                .map(of_drawing)
                .map_err(refusal),
        };
        Ok(Json(Outlines {
            units: question.options.units,
            ..found?
        }))
    };
    app.compute(read).await
}

fn refusal(cause: BadDrawing) -> Problem {
    Invalid::new("", cause.to_string()).into()
}

fn of_drawing(found: read::Outlines) -> Outlines {
    Outlines {
        parts: found.parts.iter().map(OutlinePart::of).collect(),
        layers: found.layers,
        colors: found.colours,
        warnings: found.warnings,
        ..Outlines::default()
    }
}

fn of_drawing_with_preview(bytes: &[u8], question: &Question) -> Result<Outlines, Problem> {
    let Previewed { outlines, preview } =
        read::previewed(bytes, &question.options).map_err(refusal)?;
    let mut found = match outlines {
        Ok(found) => found,
        Err(cause) => return Err(refusal(cause).with_drawing(preview)),
    };
    Ok(Outlines {
        parts: parts::previewed(std::mem::take(&mut found.parts), question),
        drawing: Some(preview),
        ..of_drawing(found)
    })
}

fn of_mesh(bytes: &[u8], question: &Question, limits: &Limits) -> Result<Outlines, Problem> {
    let options = MeshOptions {
        units: question.options.units,
        file_units: question.options.file_units,
        max_faces: limits.max_faces,
    };
    let MeshFile { mesh, mut warnings } = mesh::mesh(bytes, &options).map_err(refusal)?;
    let all = smooth_regions(&mesh, question.crease_deg);
    Ok(Outlines {
        regions: Some(regions(&mesh, &all, &mut warnings)),
        mesh: question.wants_preview.then(|| MeshPreview::of(mesh, &all)),
        warnings,
        ..Outlines::default()
    })
}

fn of_list(
    bytes: &[u8],
    order: OrderField,
    question: &Question,
    limits: &Limits,
) -> Result<Outlines, Problem> {
    let list = read::list(bytes, order, &question.options).map_err(refusal)?;
    let most_lines = read::most_lines(order, limits);
    if list.lines.len() > most_lines {
        let detail = format!(
            "the list is past the limit of {most_lines} {}",
            order.name()
        );
        return Err(Invalid::new("", detail).into());
    }
    Ok(Outlines {
        lines: Some(list.lines.into_iter().map(ListLine::of).collect()),
        warnings: list.warnings,
        ..Outlines::default()
    })
}
