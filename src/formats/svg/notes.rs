//! The page of an overview, and what is written on it: ids, a title, the headline figures and a scale bar.
//!
//! The notes have their own units, a thousandth of the page's width, so they look alike at every size.

use std::fmt::{self, Write};

use super::page::{Page, escaped};
use crate::geometry::Point;
use crate::geometry::drawing::{Drawing, Role};
use crate::solver::Units;

pub const INK: &str = "#1d2733";
const FONT: &str = "Helvetica, Arial, sans-serif";

// In the notes' units.
const PAGE_WIDTH: f64 = 1000.0;
const BORDER: f64 = 30.0;
const LINE_HEIGHT: f64 = 30.0;
const LONGEST_SCALE_BAR: f64 = 200.0;
const LARGEST_ID_FONT: f64 = 16.0;

/// A tall drawing gets a page at least this share of its height wide, so the notes stay legible.
const LEAST_ASPECT: f64 = 0.9;
const MAX_TITLE_CHARS: usize = 70;
const MAX_ID_CHARS: usize = 40;

pub struct Notes<'a> {
    pub page: Page,
    /// In millimetres, as is the next.
    pub unit: f64,
    top: f64,
    drawing: &'a Drawing,
    label: Option<&'a str>,
}

impl<'a> Notes<'a> {
    pub fn new(drawing: &'a Drawing, label: Option<&'a str>, units: Units) -> Self {
        let bounds = drawing.bounds(|_| true);
        let content = (bounds.max - bounds.min) * units.millimetres();
        let unit = content.x.max(LEAST_ASPECT * content.y) / (PAGE_WIDTH - 2.0 * BORDER);
        let top = content.y + 1.5 * BORDER * unit;
        let lines = if label.is_some() { 3.0 } else { 2.0 };
        let size = Point::new(
            PAGE_WIDTH * unit,
            top + (lines * LINE_HEIGHT + BORDER) * unit,
        );
        let top_left = Point::new((size.x - content.x) / 2.0, BORDER * unit);
        Self {
            page: Page::new(bounds, units, top_left, size),
            unit,
            top,
            drawing,
            label,
        }
    }

    pub fn write(&self, out: &mut String) -> fmt::Result {
        self.write_ids(out)?;

        let (top, scale) = (self.page.rounded(self.top), self.unit);
        write!(
            out,
            r#"<g id="notes" transform="translate(0 {top}) scale({scale})" fill="{INK}" "#
        )?;
        writeln!(out, r#"font-family="{FONT}" font-size="19">"#)?;
        let mut baseline = LINE_HEIGHT;
        if let Some(label) = self.label {
            let title = escaped(&shortened(label, MAX_TITLE_CHARS));
            writeln!(
                out,
                r#"<text x="{BORDER}" y="{baseline}" font-weight="bold">{title}</text>"#
            )?;
            baseline += LINE_HEIGHT;
        }
        let caption = escaped(&self.drawing.caption);
        writeln!(out, r#"<text x="{BORDER}" y="{baseline}">{caption}</text>"#)?;
        self.write_size_and_scale(out, baseline + LINE_HEIGHT)?;
        writeln!(out, "</g>")
    }

    /// Each as large as fits its figure.
    fn write_ids(&self, out: &mut String) -> fmt::Result {
        const CHARACTER_WIDTH: f64 = 0.75;
        let figures = self.drawing.layers.iter().flat_map(|layer| &layer.figures);
        let mut labels = figures.filter_map(|figure| figure.label()).peekable();
        if labels.peek().is_none() {
            return Ok(());
        }

        let scale = self.unit;
        writeln!(
            out,
            r#"<g id="ids" transform="scale({scale})" fill="{INK}" font-family="{FONT}" text-anchor="middle">"#
        )?;
        for label in labels {
            let id = shortened(label.text, MAX_ID_CHARS);
            let width = label.width * self.page.units.millimetres() / scale;
            let size =
                (width / (CHARACTER_WIDTH * (id.chars().count() + 2) as f64)).min(LARGEST_ID_FONT);
            let (x, y) = self.page.place(label.centre);
            let (x, y, id) = (x / scale, y / scale + size / 3.0, escaped(&id));
            writeln!(
                out,
                r#"<text x="{x:.2}" y="{y:.2}" font-size="{size:.2}">{id}</text>"#
            )?;
        }
        writeln!(out, "</g>")
    }

    fn write_size_and_scale(&self, out: &mut String, baseline: f64) -> fmt::Result {
        let symbol = self.page.units.symbol();
        let bounds = self.drawing.bounds(Role::is_to_scale);
        let [width, height] = [bounds.width(), bounds.height()].map(Drawing::short);
        writeln!(
            out,
            r#"<text x="{BORDER}" y="{baseline}" font-size="16">{width} × {height} {symbol}</text>"#
        )?;

        let per_unit = self.page.units.millimetres() / self.unit;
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
        )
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
