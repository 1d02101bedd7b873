//! The style properties that an element inherits, and the pen that they amount to.

use svgtypes::{Color, Length, LengthListParser, LengthUnit};

use super::css::Property;
use super::frame::{FONT_PIXELS, pixels};
use super::style::Style;
use crate::formats::read::sketch::{Closure, Contour};
use crate::geometry::artwork::{FillRule, LineType, MAX_DASHES, Pen};
use crate::geometry::colour::Colour;
use crate::geometry::curve::Curve;
use crate::geometry::lettering::Alignment;

/// What a fill or a stroke is painted with.
#[derive(Clone, Copy, PartialEq)]
enum Ink {
    None,
    Solid(Colour),
    CurrentColour,
    /// Such as a gradient.
    Other,
}

impl Ink {
    fn of(value: &str) -> Self {
        match value.parse::<Color>() {
            Ok(Color { alpha: 0, .. }) => Self::None,
            Ok(Color {
                red, green, blue, ..
            }) => Self::Solid(Colour::Rgb([red, green, blue])),
            Err(_) if value.eq_ignore_ascii_case("none") => Self::None,
            Err(_) if value.eq_ignore_ascii_case("currentColor") => Self::CurrentColour,
            Err(_) => Self::Other,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Paint<'a> {
    is_visible: bool,
    current_colour: Ink,
    fill: Ink,
    is_fill_clear: bool,
    fill_rule: FillRule,
    stroke: Ink,
    is_stroke_clear: bool,
    dashes: &'a str,
    pub font_family: Option<&'a str>,
    /// In user units.
    pub font_size: f64,
    pub alignment: Alignment,
}

impl<'a> Paint<'a> {
    pub const INITIAL: Self = Self {
        is_visible: true,
        current_colour: Ink::Solid(Colour::BLACK),
        fill: Ink::Solid(Colour::BLACK),
        is_fill_clear: false,
        fill_rule: FillRule::NonZero,
        stroke: Ink::None,
        is_stroke_clear: false,
        dashes: "",
        font_family: None,
        font_size: FONT_PIXELS,
        alignment: Alignment::Start,
    };

    /// That of a child with this style.
    pub fn with(self, style: &Style<'a>) -> Self {
        let ink = |property, inherited| style.get(property).map_or(inherited, Ink::of);
        let font_size = style
            .get(Property::FontSize)
            .and_then(|size| size.parse().ok());
        Self {
            is_visible: match style.get(Property::Visibility) {
                Some(_) => style.is(Property::Visibility, "visible"),
                None => self.is_visible,
            },
            current_colour: ink(Property::Color, self.current_colour),
            fill: ink(Property::Fill, self.fill),
            is_fill_clear: style
                .is_zero(Property::FillOpacity)
                .unwrap_or(self.is_fill_clear),
            fill_rule: match style.get(Property::FillRule) {
                Some("evenodd") => FillRule::EvenOdd,
                Some("nonzero") => FillRule::NonZero,
                _ => self.fill_rule,
            },
            stroke: ink(Property::Stroke, self.stroke),
            is_stroke_clear: style
                .is_zero(Property::StrokeOpacity)
                .unwrap_or(self.is_stroke_clear),
            dashes: style.get(Property::StrokeDasharray).unwrap_or(self.dashes),
            font_family: style.get(Property::FontFamily).or(self.font_family),
            font_size: font_size.map_or(self.font_size, |size| self.font_length(size)),
            alignment: match style.get(Property::TextAnchor) {
                Some("start") => Alignment::Start,
                Some("middle") => Alignment::Middle,
                Some("end") => Alignment::End,
                _ => self.alignment,
            },
        }
    }

    /// In user units, where `em` and `%` are of the font's size.
    pub fn font_length(&self, length: Length) -> f64 {
        match length.unit {
            LengthUnit::Em => length.number * self.font_size,
            _ => pixels(length, self.font_size),
        }
    }

    fn is_filled(&self) -> bool {
        self.fill != Ink::None && !self.is_fill_clear
    }

    /// A stroke of no width counts, since that is how some programs write a hairline.
    fn is_stroked(&self) -> bool {
        self.stroke != Ink::None && !self.is_stroke_clear
    }

    pub fn is_seen(&self) -> bool {
        self.is_visible && (self.is_filled() || self.is_stroked())
    }

    pub fn closure_of(&self, subpath: &Contour) -> Closure {
        let is_one_line = matches!(subpath.curves[..], [Curve::Line(..)]);
        if subpath.closure == Closure::Open && self.is_filled() && !is_one_line {
            return Closure::Implied;
        }
        subpath.closure
    }

    /// That of its stroke, or else of its fill. A user unit is `scale` units of the drawing.
    pub fn pen(&self, layer: Option<&str>, scale: f64) -> Pen {
        let (ink, line_type, fill) = if self.is_stroked() {
            (self.stroke, self.line_type(scale), None)
        } else {
            (self.fill, None, Some(self.fill_rule))
        };
        let color = match (ink, self.current_colour) {
            (Ink::Solid(colour), _) | (Ink::CurrentColour, Ink::Solid(colour)) => Some(colour),
            _ => None,
        };
        Pen {
            layer: layer.map(str::to_owned),
            layer_color: None,
            color,
            line_type,
            fill,
        }
    }

    fn line_type(&self, scale: f64) -> Option<LineType> {
        /// More than [`MAX_DASHES`] lengths need. It bounds the work for each element.
        const MAX_BYTES: usize = 400;

        let list = &self.dashes[..self.dashes.floor_char_boundary(MAX_BYTES)];
        let lengths = LengthListParser::from(list)
            .take(MAX_DASHES)
            .map_while(Result::ok);
        let mut dashes: Vec<f64> = lengths
            .map(|length| pixels(length, 100.0) * scale)
            .collect();
        if !dashes.len().is_multiple_of(2) {
            dashes = dashes.repeat(2);
            dashes.truncate(MAX_DASHES);
        }

        let has_gap = dashes.iter().skip(1).step_by(2).any(|&gap| gap > 0.0);
        if !has_gap || !dashes.iter().all(|&length| length >= 0.0) {
            return None;
        }
        Some(LineType {
            name: "DASHED".to_owned(),
            dashes,
        })
    }
}
