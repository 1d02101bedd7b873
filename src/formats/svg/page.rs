//! From a drawing's coordinates to an SVG page's: millimetres from its top left corner.

use std::fmt::{self, Write};

use kurbo::Affine;

use crate::geometry::{Bounds, Point, curve};
use crate::solver::Units;

/// Coordinates keep this many digits of the page's width.
const SIGNIFICANT_DIGITS: f64 = 9.0;

pub struct Page {
    /// From the drawing's coordinates.
    pub map: Affine,
    pub units: Units,
    size: Point,
    /// Coordinates are rounded to one part in this many.
    steps: f64,
}

impl Page {
    /// The top left corner of `content` comes at `top_left`.
    pub fn new(content: Bounds, units: Units, top_left: Point, size: Point) -> Self {
        let scale = units.millimetres();
        let map = Affine::translate((top_left.x, top_left.y))
            * Affine::scale_non_uniform(scale, -scale)
            * Affine::translate((-content.min.x, -content.max.y));
        Self {
            map,
            units,
            size,
            steps: 10_f64.powf(SIGNIFICANT_DIGITS - size.x.log10().ceil()),
        }
    }

    pub fn rounded(&self, millimetres: f64) -> f64 {
        // Adding zero makes a negative zero positive.
        (millimetres * self.steps).round() / self.steps + 0.0
    }

    /// Of a point on the page.
    pub fn coordinates(&self, point: Point) -> (f64, f64) {
        (self.rounded(point.x), self.rounded(point.y))
    }

    /// Of a point of the drawing.
    pub fn place(&self, point: Point) -> (f64, f64) {
        self.coordinates(curve::apply(self.map, point))
    }

    /// The root's start tag, with more `attributes`, and the title.
    pub fn write_start(&self, out: &mut String, attributes: &str, title: &str) -> fmt::Result {
        let (width, height) = self.coordinates(self.size);
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" "#
        )?;
        write!(out, r#"viewBox="0 0 {width} {height}" {attributes} "#)?;
        writeln!(
            out,
            r#"xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape">"#
        )?;
        writeln!(out, "<title>{}</title>", escaped(title))
    }
}

/// For an element's text or an attribute. XML cannot hold most control characters, even escaped.
pub fn escaped(text: &str) -> String {
    let is_unprintable =
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}');
    text.replace(is_unprintable, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
