//! Drawings in. Each format gives strokes of true curves; [`chain`] joins those into loops, and
//! [`nesting`] flattens the loops and sorts them into parts with holes.

mod chain;
mod curve;
mod dxf;
mod flat_loop;
mod nesting;
mod options;
mod part;
mod point_list;
mod refusal;
mod sketch;
mod spline;
mod svg;
#[cfg(test)]
mod tests;

use super::text;
use crate::solver;
use options::is_same_layer;
pub use options::{FileUnits, Options};
pub use part::Part;
use refusal::{BadDrawing, Read, refuse};
use sketch::{MAX_CURVES, Sketch, Unit};

pub struct Outlines {
    /// The largest first.
    pub parts: Vec<Part>,
    pub warnings: Vec<String>,
}

/// Reads DXF, SVG, WKT, GeoJSON or a list of points, whichever `bytes` are.
pub fn outlines(bytes: &[u8], options: &Options) -> Read<Outlines> {
    let mut sketch = sketch(bytes, options)?;
    refuse_unknown_layers(&sketch, options)?;

    let mut warnings = Vec::new();
    let scaling = kurbo::Affine::scale(scale(sketch.unit, options, &mut warnings));
    for stroke in &mut sketch.strokes {
        for curve in &mut stroke.curves {
            *curve = curve.mapped(scaling);
        }
    }
    warnings.append(&mut sketch.warnings);

    let loops = chain::loops(sketch.strokes, options.ignore_open, &mut warnings)?;
    let parts = nesting::parts(loops, options.tolerance, &mut warnings)?;
    if parts.is_empty() {
        let clues: String = warnings
            .iter()
            .map(|warning| format!("; {warning}"))
            .collect();
        refuse!("the drawing holds no closed outline{clues}");
    }
    Ok(Outlines { parts, warnings })
}

fn refuse_unknown_layers(sketch: &Sketch, options: &Options) -> Read<()> {
    const MAX_LISTED: usize = 40;
    for wanted in options.layers.iter().flatten() {
        if !sketch.layers.iter().any(|met| is_same_layer(met, wanted)) {
            let known: Vec<&str> = sketch
                .layers
                .iter()
                .take(MAX_LISTED)
                .map(String::as_str)
                .collect();
            refuse!("{}", solver::unknown("layer", wanted, &known));
        }
    }
    Ok(())
}

/// The factor from the file's coordinates to the request's units. A guess or a conversion is told.
fn scale(declared: Option<Unit>, options: &Options, warnings: &mut Vec<String>) -> f64 {
    let symbol = options.units.symbol();
    let unit = match (options.file_units, declared) {
        (Some(given), _) => Unit {
            millimetres: given.millimetres(),
            note: format!("the drawing is read in {}, as asked", given.name()),
        },
        (None, Some(declared)) => declared,
        (None, None) => Unit {
            millimetres: options.units.millimetres(),
            note: format!(
                "the drawing names no unit, so its numbers are taken as {symbol}; `file_units` changes that"
            ),
        },
    };

    let scale = unit.millimetres / options.units.millimetres();
    if scale != 1.0 {
        warnings.push(format!("{}; it is converted to {symbol}", unit.note));
    } else if options.file_units.is_none() && !unit.note.is_empty() {
        warnings.push(unit.note);
    }
    scale
}

fn sketch(bytes: &[u8], options: &Options) -> Read<Sketch> {
    const OTHER_FORMATS: [(&[u8], &str); 5] = [
        (b"AC10", "DWG"),
        (b"%PDF", "PDF"),
        (b"PK\x03\x04", "a ZIP archive"),
        (b"\x1f\x8b", "compressed"),
        (b"\x89PNG", "a picture"),
    ];
    if let Some((_, format)) = OTHER_FORMATS
        .iter()
        .find(|(mark, _)| bytes.starts_with(mark))
    {
        refuse!("the file is {format}; save it as DXF or plain SVG");
    }

    let bytes = text::without_mark(bytes)
        .map_err(|error| BadDrawing(error.to_string().replace("request", "file")))?;
    if dxf::is_dxf(&bytes) {
        return dxf::read(&bytes, options);
    }

    // Only names can hold other than ASCII, so a wrong guess of the code page harms no number.
    let text = str::from_utf8(&bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode(&bytes).0, Into::into);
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
        point_list::read(&text)
    }
}

fn from_shape(json: &str) -> Read<Sketch> {
    let rings =
        solver::shape_rings(json, MAX_CURVES).map_err(|invalid| BadDrawing(invalid.to_string()))?;
    let mut sketch = Sketch::default();
    for (number, ring) in rings.iter().enumerate() {
        sketch.add_ring(format!("ring {number}"), ring)?;
    }
    Ok(sketch)
}
