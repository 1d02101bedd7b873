//! A drawing as an SVG at its real size, with a title, the headline figures and a scale bar.
//!
//! The geometry is in millimetres from the page's corner. The notes have their own units, a
//! thousandth of the page's width, so they look alike at every size.

use std::collections::HashMap;
use std::fmt::{self, Write};
use std::sync::Arc;

use crate::geometry::drawing::{Drawing, Form, Layer, Role};
use crate::geometry::{Bounds, Outline, Point, Polygon, Pose};
use crate::solver::Units;

/// Fill and edge colours that stay apart in grey print and for most kinds of colour blindness.
const TINTS: [(&str, &str); 6] = [
    ("#a9cdea", "#1f5c8b"),
    ("#f6c98b", "#9a5b00"),
    ("#a5d9c3", "#11694d"),
    ("#e5b8d4", "#8a3a69"),
    ("#eee79a", "#77700a"),
    ("#c4bfe6", "#4a4191"),
];
const INK: &str = "#1d2733";
const FONT: &str = "Helvetica, Arial, sans-serif";
const WARNING_FILL: &str = "#e5322d";
const GUIDE_INK: &str = "#b3261e";

// In the notes' units.
const PAGE_WIDTH: f64 = 1000.0;
const BORDER: f64 = 30.0;
const LINE_HEIGHT: f64 = 30.0;
const LONGEST_SCALE_BAR: f64 = 200.0;
const CONTAINER_STROKE: f64 = 2.0;
const ITEM_STROKE: f64 = 1.0;
const GUIDE_STROKE: f64 = 1.6;

/// A tall drawing gets a page at least this share of its height wide, so the notes stay legible.
const LEAST_ASPECT: f64 = 0.9;
const MAX_TITLE_CHARS: usize = 70;
/// Past this, copies refer to one path. Plain paths suit more cutting programs.
const MAX_VERTICES_WRITTEN_OUT: usize = 1_000_000;
const LARGEST_ID_FONT: f64 = 16.0;
const MAX_ID_CHARS: usize = 24;
const FEW_GUIDES: usize = 100;
/// Coordinates keep this many digits of the page's width.
const SIGNIFICANT_DIGITS: f64 = 9.0;

pub fn render(drawing: &Drawing, label: Option<&str>, units: Units) -> Result<String, fmt::Error> {
    let page = Page::new(
        drawing.bounds(|_| true),
        units,
        2 + usize::from(label.is_some()),
    );
    let shares_paths = drawing.vertex_count() > MAX_VERTICES_WRITTEN_OUT;
    let (width, height) = (page.rounded(page.size.x), page.rounded(page.size.y));
    let mut out = String::new();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" "#
    )?;
    writeln!(
        out,
        r#"viewBox="0 0 {width} {height}" role="img" style="background:#fff">"#
    )?;
    writeln!(
        out,
        "<title>{}</title>",
        escaped(label.unwrap_or(&drawing.caption))
    )?;
    for layer in &drawing.layers {
        page.write_layer(&mut out, layer, shares_paths)?;
    }
    page.write_ids(&mut out, drawing)?;
    page.write_notes(&mut out, label, drawing)?;
    writeln!(out, "</svg>")?;
    Ok(out)
}

struct Page {
    bounds: Bounds,
    units: Units,
    /// In millimetres, as are the next three.
    size: Point,
    note_unit: f64,
    top_left: Point,
    notes_top: f64,
    /// Coordinates are rounded to one part in this many.
    steps: f64,
}

impl Page {
    fn new(bounds: Bounds, units: Units, lines_of_notes: usize) -> Self {
        let content = (bounds.max - bounds.min) * units.millimetres();
        let note_unit = content.x.max(LEAST_ASPECT * content.y) / (PAGE_WIDTH - 2.0 * BORDER);
        let width = PAGE_WIDTH * note_unit;
        let notes_top = content.y + 1.5 * BORDER * note_unit;
        let height = notes_top + (lines_of_notes as f64 * LINE_HEIGHT + BORDER) * note_unit;
        let top_left = Point::new((width - content.x) / 2.0, BORDER * note_unit);
        let steps = 10_f64.powf(SIGNIFICANT_DIGITS - width.log10().ceil());
        Self {
            bounds,
            units,
            size: Point::new(width, height),
            note_unit,
            top_left,
            notes_top,
            steps,
        }
    }

    fn rounded(&self, millimetres: f64) -> f64 {
        (millimetres * self.steps).round() / self.steps
    }

    /// The page's y runs down.
    fn place(&self, point: Point) -> (f64, f64) {
        let from_corner = Point::new(point.x - self.bounds.min.x, self.bounds.max.y - point.y);
        let on_page = self.top_left + from_corner * self.units.millimetres();
        (self.rounded(on_page.x), self.rounded(on_page.y))
    }

    fn write_layer(&self, out: &mut String, layer: &Layer, shares_paths: bool) -> fmt::Result {
        let stroke = match layer.role {
            Role::Heading => return Ok(()),
            Role::Container | Role::Warning => CONTAINER_STROKE * self.note_unit,
            Role::Items | Role::Cover | Role::Inset => self.item_stroke(layer),
            Role::Guide | Role::InsetGuide if layer.figures.len() > FEW_GUIDES => {
                ITEM_STROKE * self.note_unit / 2.0
            }
            Role::Guide | Role::InsetGuide => GUIDE_STROKE * self.note_unit,
        };
        let (name, stroke) = (layer.name, self.rounded(stroke));
        writeln!(
            out,
            r#"<g id="{name}" stroke-width="{stroke}" stroke-linejoin="round" fill-rule="evenodd">"#
        )?;
        let mut shared = shares_paths.then(HashMap::new);
        for alike in layer.figures.chunk_by(|a, b| a.tint == b.tint) {
            let (fill, edge) = match layer.role {
                Role::Container => ("#f3f4f6", INK),
                Role::Warning => (WARNING_FILL, WARNING_FILL),
                Role::Items | Role::Cover | Role::Inset => TINTS[alike[0].tint % TINTS.len()],
                Role::Guide | Role::InsetGuide | Role::Heading => ("none", GUIDE_INK),
            };
            let opacity = if layer.role == Role::Cover {
                r#" fill-opacity="0.35""#
            } else {
                ""
            };
            writeln!(out, r#"<g fill="{fill}" stroke="{edge}"{opacity}>"#)?;
            for figure in alike {
                match (&figure.form, &mut shared) {
                    (Form::Placed(outline, pose), Some(shared)) => {
                        self.write_copy(out, name, outline, pose, shared)?
                    }
                    (form, _) => self.write_form(out, form)?,
                }
            }
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</g>")
    }

    /// Thinner for small items, which their own edges would otherwise hide.
    fn item_stroke(&self, layer: &Layer) -> f64 {
        const SHARE_OF_ITEM: f64 = 0.03;
        const SAMPLES: usize = 50;
        let sample = layer
            .figures
            .iter()
            .step_by(layer.figures.len().div_ceil(SAMPLES).max(1));
        let sizes: Vec<f64> = sample
            .map(|figure| figure.form.bounds().diagonal())
            .collect();
        let mean_size =
            sizes.iter().sum::<f64>() * self.units.millimetres() / sizes.len().max(1) as f64;
        (ITEM_STROKE * self.note_unit).min(SHARE_OF_ITEM * mean_size)
    }

    /// The first copy of each polygon is defined where it stands; the others turn and move that.
    fn write_copy(
        &self,
        out: &mut String,
        layer: &str,
        outline: &Arc<Outline>,
        pose: &Pose,
        shared: &mut HashMap<*const Outline, (usize, Pose)>,
    ) -> fmt::Result {
        let (known, polygon) = (shared.len(), &outline.polygon);
        let &mut (number, first) = shared.entry(Arc::as_ptr(outline)).or_insert((known, *pose));
        if number == known {
            out.push_str("<defs>");
            self.write_polygon(
                out,
                &format!(r#"id="{layer}-{number}" "#),
                &polygon.posed(&first),
            )?;
            out.push_str("</defs>");
        }
        let [(from_x, from_y), (x, y)] = [&first, pose]
            .map(|at| self.place(at.rotation().apply(polygon.outer[0]) + at.position()));
        let turn = first.rotation_deg - pose.rotation_deg;
        let moves = format!(
            "translate({x} {y}) rotate({turn}) translate({} {})",
            -from_x, -from_y
        );
        writeln!(
            out,
            r##"<use href="#{layer}-{number}" transform="{moves}"/>"##
        )
    }

    fn write_form(&self, out: &mut String, form: &Form) -> fmt::Result {
        match form {
            Form::Circle(disc) => {
                let ((x, y), radius) = (
                    self.place(disc.centre),
                    self.rounded(disc.radius * self.units.millimetres()),
                );
                writeln!(out, r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#)
            }
            Form::Line(points) => {
                out.push_str(r#"<path d=""#);
                self.write_path(out, points)?;
                writeln!(out, r#""/>"#)
            }
            _ => form
                .polygon()
                .iter()
                .try_for_each(|polygon| self.write_polygon(out, "", polygon)),
        }
    }

    fn write_polygon(&self, out: &mut String, attributes: &str, polygon: &Polygon) -> fmt::Result {
        write!(out, r#"<path {attributes}d=""#)?;
        for ring in polygon.rings() {
            self.write_path(out, ring)?;
            out.push('Z');
        }
        writeln!(out, r#""/>"#)
    }

    fn write_path(&self, out: &mut String, points: &[Point]) -> fmt::Result {
        points.iter().enumerate().try_for_each(|(index, &point)| {
            let (x, y) = self.place(point);
            write!(out, "{}{x} {y}", if index == 0 { 'M' } else { 'L' })
        })
    }

    /// In the notes' units, each as large as fits its figure.
    fn write_ids(&self, out: &mut String, drawing: &Drawing) -> fmt::Result {
        const CHARACTER_WIDTH: f64 = 0.75;
        let mut labels = drawing
            .layers
            .iter()
            .flat_map(|layer| &layer.figures)
            .filter_map(|figure| figure.label())
            .peekable();
        if labels.peek().is_none() {
            return Ok(());
        }
        writeln!(
            out,
            r#"<g id="ids" transform="scale({})" fill="{INK}" font-family="{FONT}" text-anchor="middle">"#,
            self.note_unit
        )?;
        for label in labels {
            let id = shortened(label.text, MAX_ID_CHARS);
            let (x, y) = self.place(label.centre);
            let width = label.width * self.units.millimetres() / self.note_unit;
            let size =
                (width / (CHARACTER_WIDTH * (id.chars().count() + 2) as f64)).min(LARGEST_ID_FONT);
            let (x, y) = (x / self.note_unit, y / self.note_unit + size / 3.0);
            writeln!(
                out,
                r#"<text x="{x:.2}" y="{y:.2}" font-size="{size:.2}">{}</text>"#,
                escaped(&id)
            )?;
        }
        writeln!(out, "</g>")
    }

    fn write_notes(&self, out: &mut String, label: Option<&str>, drawing: &Drawing) -> fmt::Result {
        let (top, scale, symbol) = (
            self.rounded(self.notes_top),
            self.note_unit,
            self.units.symbol(),
        );
        write!(
            out,
            r#"<g id="notes" transform="translate(0 {top}) scale({scale})" fill="{INK}" "#
        )?;
        writeln!(out, r#"font-family="{FONT}" font-size="19">"#)?;
        let mut baseline = LINE_HEIGHT;
        if let Some(label) = label {
            let title = shortened(label, MAX_TITLE_CHARS);
            writeln!(
                out,
                r#"<text x="{BORDER}" y="{baseline}" font-weight="bold">{}</text>"#,
                escaped(&title)
            )?;
            baseline += LINE_HEIGHT;
        }
        writeln!(
            out,
            r#"<text x="{BORDER}" y="{baseline}">{}</text>"#,
            escaped(&drawing.caption)
        )?;
        baseline += LINE_HEIGHT;

        let to_scale = drawing.bounds(Role::is_to_scale);
        let (width, height) = (
            Drawing::short(to_scale.width()),
            Drawing::short(to_scale.height()),
        );
        writeln!(
            out,
            r#"<text x="{BORDER}" y="{baseline}" font-size="16">{width} × {height} {symbol}</text>"#
        )?;
        let per_unit = self.units.millimetres() / self.note_unit;
        let length = round_length_within(LONGEST_SCALE_BAR / per_unit);
        let (right, bar) = (PAGE_WIDTH - BORDER, length * per_unit);
        writeln!(
            out,
            r#"<path d="M{right} {baseline}m0 -10v10h-{bar:.3}v-10" fill="none" stroke="{INK}"/>"#
        )?;
        let (left, length) = (right - bar - 8.0, Drawing::short(length));
        writeln!(
            out,
            r#"<text x="{left:.3}" y="{baseline}" font-size="16" text-anchor="end">{length} {symbol}</text>"#
        )?;
        writeln!(out, "</g>")
    }
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `limit`.
fn round_length_within(limit: f64) -> f64 {
    let power = 10_f64.powf(limit.log10().floor());
    [5.0, 2.0]
        .into_iter()
        .map(|lead| lead * power)
        .find(|&length| length <= limit)
        .unwrap_or(power)
}

fn shortened(text: &str, most: usize) -> String {
    let mut start: String = text.chars().take(most).collect();
    start.extend((start.len() < text.len()).then_some('…'));
    start
}

/// XML cannot hold most control characters, even escaped.
fn escaped(text: &str) -> String {
    let is_unprintable =
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}');
    text.replace(is_unprintable, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
