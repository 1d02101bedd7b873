//! Drawings in. Each format gives strokes of true curves; [`chain`] joins those into loops, and
//! [`nest`] flattens the loops and sorts them into parts with holes.

mod chain;
mod curve;
mod dxf_entities;
mod dxf_records;
mod dxf_space;
mod nest;
mod point_list;
mod spline;
mod svg;
mod svg_shapes;
#[cfg(test)]
mod tests;

use serde::Deserialize;
use utoipa::ToSchema;

use super::text;
use crate::geometry::Point;
use crate::solver::{self, Units};
use curve::{Curve, Stroke};
pub use nest::Part;

/// The most curves in a drawing, with its blocks and references expanded.
const MAX_CURVES: usize = 500_000;
const MAX_NESTING: usize = 64;

/// Why a drawing cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadDrawing(String);

type Read<T> = Result<T, BadDrawing>;

/// Returns a [`BadDrawing`] with the given message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::formats::read::BadDrawing(format!($($message)+)))
    };
}
use refuse;

/// What one unit of a file's coordinates is: a request's unit, a point (1/72 in) or a pixel (1/96 in).
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum FileUnits {
    Mm,
    Cm,
    M,
    In,
    Ft,
    Pt,
    Px,
}

impl FileUnits {
    pub const ALL: [Self; 7] = [
        Self::Mm,
        Self::Cm,
        Self::M,
        Self::In,
        Self::Ft,
        Self::Pt,
        Self::Px,
    ];

    pub fn name(self) -> &'static str {
        ["mm", "cm", "m", "in", "ft", "pt", "px"][self as usize]
    }

    fn millimetres(self) -> f64 {
        [1.0, 10.0, 1000.0, 25.4, 304.8, 25.4 / 72.0, 25.4 / 96.0][self as usize]
    }
}

#[derive(Clone, Default)]
pub struct Options {
    /// Those of the answer, and of `tolerance`.
    pub units: Units,
    /// Overrides what the file says.
    pub file_units: Option<FileUnits>,
    pub tolerance: Option<f64>,
    /// Only these are read, hidden or not.
    pub layers: Option<Vec<String>>,
    /// Open contours are left out with a warning, not refused.
    pub ignore_open: bool,
}

pub struct Outlines {
    /// The largest first.
    pub parts: Vec<Part>,
    pub warnings: Vec<String>,
}

/// A file's geometry, in its own coordinates with y up.
#[derive(Default)]
struct Sketch {
    strokes: Vec<Stroke>,
    /// The length of a unit in millimetres, if the file or its format settles that, and what to say of it.
    unit: Option<(f64, String)>,
    warnings: Vec<String>,
    /// The names of the layers met.
    layers: std::collections::BTreeSet<String>,
    work: usize,
}

impl Sketch {
    /// Counts curves and expanded references against the limit.
    fn spend(&mut self, work: usize) -> Read<()> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_CURVES {
            refuse!("the drawing expands to more than {MAX_CURVES} entities and curves");
        }
        Ok(())
    }

    fn add(&mut self, stroke: Stroke) -> Read<()> {
        self.spend(stroke.curves.iter().map(Curve::weight).sum())?;
        self.strokes
            .extend((!stroke.curves.is_empty()).then_some(stroke));
        Ok(())
    }

    fn add_ring(&mut self, name: String, points: &[Point]) -> Read<()> {
        self.add(Stroke::closed(
            name.into(),
            points
                .windows(2)
                .map(|pair| Curve::Line(pair[0], pair[1]))
                .collect(),
        ))
    }
}

/// Reads DXF, SVG, WKT, GeoJSON or a list of points, whichever `bytes` are.
pub fn outlines(bytes: &[u8], options: &Options) -> Read<Outlines> {
    let mut sketch = sketch(bytes, options)?;
    let unknown = options
        .layers
        .iter()
        .flatten()
        .find(|wanted| !sketch.layers.iter().any(|met| is_same_layer(met, wanted)));
    if let Some(unknown) = unknown {
        let known: Vec<&str> = sketch.layers.iter().take(40).map(String::as_str).collect();
        refuse!("{}", solver::unknown("layer", unknown, &known));
    }
    let symbol = options.units.symbol();
    let (millimetres, note) = match (options.file_units, sketch.unit) {
        (Some(given), _) => (
            given.millimetres(),
            format!("the drawing is read in {}, as asked", given.name()),
        ),
        (None, Some(declared)) => declared,
        (None, None) => (
            options.units.millimetres(),
            format!(
                "the drawing names no unit, so its numbers are taken as {symbol}; `file_units` changes that"
            ),
        ),
    };
    let scale = millimetres / options.units.millimetres();
    let mut warnings = vec![if scale == 1.0 {
        note
    } else {
        format!("{note}; it is converted to {symbol}")
    }];
    warnings.retain(|note| !note.is_empty() && (scale != 1.0 || options.file_units.is_none()));
    warnings.append(&mut sketch.warnings);

    let scaling = kurbo::Affine::scale(scale);
    sketch
        .strokes
        .iter_mut()
        .flat_map(|stroke| &mut stroke.curves)
        .for_each(|curve| *curve = curve.mapped(scaling));
    let loops = chain::loops(sketch.strokes, options.ignore_open, &mut warnings)?;
    let parts = nest::parts(loops, options.tolerance, &mut warnings)?;
    if parts.is_empty() {
        refuse!(
            "the drawing holds no closed outline{}",
            warnings
                .iter()
                .map(|warning| format!("; {warning}"))
                .collect::<String>()
        );
    }
    Ok(Outlines { parts, warnings })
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
    if dxf_records::is_dxf(&bytes) {
        return dxf_space::read(&bytes, options);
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
    rings
        .iter()
        .zip(0..)
        .try_for_each(|(ring, number): (_, usize)| {
            sketch.add_ring(format!("ring {number}"), ring)
        })?;
    Ok(sketch)
}

fn is_same_layer(first: &str, second: &str) -> bool {
    first.trim().to_lowercase() == second.trim().to_lowercase()
}

/// A caller's name, short enough for a message.
fn quoted(name: &str) -> String {
    format!("`{}`", name.chars().take(60).collect::<String>())
}

/// "3 TEXT, 1 HATCH".
fn tally(counts: &std::collections::BTreeMap<String, usize>) -> String {
    counts
        .iter()
        .take(20)
        .map(|(name, count)| format!("{count} {name}"))
        .collect::<Vec<_>>()
        .join(", ")
}
