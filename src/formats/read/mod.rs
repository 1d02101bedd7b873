//! Drawings in. Meshes come in through [`mesh`].
//!
//! Each format gives a [`Sketch`] of entities. [`roles`] sorts those by layer, colour and line type.
//! [`contours`] finds the loops of the boundary, [`frame`] takes out the page, and [`nesting`] makes
//! outlines and holes of the rest. [`part`] flattens those, and [`marks`] and [`open_contours`] put
//! on them what travels with them.

mod bytes;
mod clusters;
mod contours;
mod copies;
mod dxf;
mod frame;
mod indexes;
mod layer_names;
mod layer_report;
mod loops;
mod marks;
pub mod mesh;
mod nesting;
mod open_contours;
mod options;
mod overlaps;
mod part;
mod places;
mod preview;
mod reading;
mod refusal;
mod roles;
mod scale;
mod sketch;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod warnings;

use std::borrow::Cow;
use std::collections::HashSet;

use crate::geometry::arcs;
use crate::solver::{self, Limits, OrderField};
use bytes::{decoded, other_format, without_mark};
pub use copies::{Copies, without_copies};
pub use layer_report::{DrawingColor, DrawingLayer};
use marks::Marker;
use options::layer_key;
pub use options::{DecimalMark, FileUnits, Options, parse_colour};
pub use part::Part;
pub use preview::{DrawingPreview, Tracing};
use reading::Reading;
pub use refusal::BadDrawing;
use refusal::{Read, refuse};
use sketch::{MAX_CURVES, Sketch};
pub use table::list::{Angles, Column, Columns, Line, List, Ordered};

pub struct Outlines {
    /// The largest first.
    pub parts: Vec<Part>,
    pub layers: Vec<DrawingLayer>,
    pub colours: Vec<DrawingColor>,
    pub warnings: Vec<String>,
}

/// What is made of a drawing, and what is in it even if that is refused.
pub struct Previewed {
    pub outlines: Read<Outlines>,
    pub preview: DrawingPreview,
}

/// Reads DXF, SVG, WKT, GeoJSON or a table of points, whichever `bytes` are.
pub fn outlines(bytes: &[u8], options: &Options) -> Read<Outlines> {
    let mut reading = Reading::new(options);
    let mut sketch = scaled_sketch(bytes, &mut reading)?;
    outlines_in(&mut sketch, reading)
}

/// As [`outlines`] does. `Err` is for a file whose entities cannot even be listed.
pub fn previewed(bytes: &[u8], options: &Options) -> Read<Previewed> {
    let mut reading = Reading::new(options);
    let mut sketch = scaled_sketch(bytes, &mut reading)?;
    let traced = preview::Traced::of(&sketch);
    let presumed_roles = roles::presumed(&sketch, &reading);

    let outlines = outlines_in(&mut sketch, reading);
    if outlines.is_err() {
        for (entity, role) in sketch.entities.iter().zip(presumed_roles) {
            entity.note_use(role);
        }
    }
    Ok(Previewed {
        outlines,
        preview: traced.into_preview(&sketch),
    })
}

fn scaled_sketch(bytes: &[u8], reading: &mut Reading) -> Read<Sketch> {
    let mut sketch = sketch(bytes, reading.options)?;
    scale::convert(&mut sketch, reading);
    reading
        .warnings
        .append(std::mem::take(&mut sketch.warnings));
    Ok(sketch)
}

fn outlines_in(sketch: &mut Sketch, mut reading: Reading) -> Read<Outlines> {
    refuse_unknown_layers(sketch, reading.options)?;
    let parts = parts(sketch, &mut reading)?;

    let warnings = reading.warnings.into_sentences();
    if parts.is_empty() {
        let clues: String = warnings
            .iter()
            .map(|warning| format!("; {warning}"))
            .collect();
        refuse!("the drawing holds no closed outline{clues}");
    }
    Ok(Outlines {
        parts,
        layers: layer_report::layers(sketch),
        colours: layer_report::colours(sketch),
        warnings,
    })
}

/// Reads a parts list. Of the `options`, the units and the decimal mark count.
pub fn list(bytes: &[u8], order: OrderField, options: &Options) -> Read<List> {
    if is_workbook(bytes) {
        refuse!("the file is a workbook; save its sheet as CSV");
    }
    let bytes = without_mark(bytes)?;
    if bytes.contains(&0) {
        refuse!(
            "the file is no text, or is UTF-16 without a byte-order mark; save it as CSV in UTF-8"
        );
    }
    table::list::read(&decoded(&bytes), order, options)
}

/// How many lines a list may have.
pub fn most_lines(order: OrderField, limits: &Limits) -> usize {
    match order {
        OrderField::Parts => limits.max_parts,
        OrderField::Triangles => limits.max_triangles,
    }
}

/// Whether the file is meant as a parts list, and not as a drawing.
pub fn is_parts_list(name: &str, bytes: &[u8]) -> bool {
    let is_a_table = [".csv", ".tsv"]
        .iter()
        .any(|ending| name.to_lowercase().ends_with(ending));
    let is_list = |bytes: Cow<[u8]>| {
        let text = decoded(&bytes);
        !dxf::is_dxf(&bytes)
            && !text.trim_start().starts_with(['<', '{', '['])
            && table::list::is_parts_list(&text, is_a_table)
    };
    is_workbook(bytes) || without_mark(bytes).is_ok_and(is_list)
}

/// XLSX and ODS are ZIP archives, and XLS is a compound file.
fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn parts(sketch: &mut Sketch, reading: &mut Reading) -> Read<Vec<Part>> {
    let sorted = roles::sort(sketch, reading)?;
    let mut contours = contours::find(sorted.boundaries, reading)?;
    contours.loops = nesting::distinct(contours.loops, reading)?;
    roles::refuse_lone_bores(&contours.loops, sorted.guessed_away, reading)?;
    let had_frame = frame::remove(&mut contours, sketch.page, &sorted.inscriptions, reading)?;
    let nested = nesting::nest(contours.loops, sketch.has_operation_colours, reading)?;
    let mut parts = part::flattened(&nested.families, reading)?;

    let loops = nested.families.into_iter().flat_map(|family| family.loops);
    let loop_boxes = indexes::box_index(loops.map(|own| own.bounds));
    let mut marker = Marker::new(&mut parts);
    for crossed in contours.crossed {
        open_contours::settle_crossed(crossed, &mut marker, reading)?;
    }
    open_contours::settle(contours.open, &loop_boxes, had_frame, &mut marker, reading)?;

    // The rings of a filled shape must come together.
    let mut engravings: Vec<_> = nested
        .marks
        .into_iter()
        .flat_map(|own| own.cycle.into_strokes())
        .collect();
    engravings.sort_by_key(|stroke| stroke.entity.number);
    for stroke in engravings.into_iter().chain(sorted.marks) {
        marker.add_stroke(stroke, reading)?;
    }
    for text in sorted.inscriptions {
        marker.add_text(text, reading)?;
    }
    Ok(parts)
}

fn refuse_unknown_layers(sketch: &Sketch, options: &Options) -> Read<()> {
    const MAX_LISTED: usize = 40;
    let met: HashSet<String> = sketch.layers.keys().map(|name| layer_key(name)).collect();
    for wanted in options.named_layers() {
        if !met.contains(&layer_key(wanted)) {
            let names = sketch.layers.keys().take(MAX_LISTED);
            let known: Vec<&str> = names.map(String::as_str).collect();
            refuse!("{}", solver::unknown("layer", wanted, &known));
        }
    }
    Ok(())
}

fn sketch(bytes: &[u8], options: &Options) -> Read<Sketch> {
    if let Some(format) = other_format(bytes) {
        refuse!("the file is {format}; save it as DXF or plain SVG");
    }
    if mesh::is_mesh(bytes) {
        refuse!(
            "the file is a mesh, which only `skin_design` takes; save a flat outline as DXF or plain SVG"
        );
    }

    let bytes = without_mark(bytes)?;
    if dxf::is_dxf(&bytes) {
        return dxf::read(&bytes, options);
    }

    let text = decoded(&bytes);
    let start = text
        .trim_start()
        .chars()
        .take(12)
        .collect::<String>()
        .to_ascii_uppercase();
    if start.starts_with('<') {
        svg::read(text.trim_start(), options)
    } else if start.starts_with(['{', '[']) {
        from_shape(&text)
    } else if ["POLYGON", "MULTIPOLYGON", "SRID="]
        .iter()
        .any(|tag| start.starts_with(tag))
        && text.contains("((")
    {
        from_shape(&serde_json::Value::from(text).to_string())
    } else {
        table::read(&text, options)
    }
}

fn from_shape(json: &str) -> Read<Sketch> {
    let rings =
        solver::shape_rings(json, MAX_CURVES).map_err(|invalid| BadDrawing(invalid.to_string()))?;
    let mut sketch = Sketch::default();
    for (number, ring) in rings.iter().enumerate() {
        sketch.add_ring(format!("ring {number}"), &arcs::straight(ring))?;
    }
    Ok(sketch)
}
