//! A line of text on a part.

use kurbo::Affine;
use serde::{Deserialize, Serialize};

use super::Point;
use super::curve::{apply, apply_linear};

/// A capital's height as a share of the font's size, which is about this in most fonts.
pub const CAPITAL_SHARE: f64 = 0.72;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lettering {
    pub text: String,
    /// On the baseline.
    pub anchor: Point,
    pub alignment: Alignment,
    /// Along the baseline. It is as long as `up`, unless the letters are stretched.
    pub along: Point,
    /// From the foot of a capital to its head.
    pub up: Point,
    /// A family's name, or a font's file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub font: Option<String>,
}

/// Where on the line its anchor is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Alignment {
    Start,
    Middle,
    End,
}

impl Alignment {
    /// The share of the line that comes before its anchor.
    pub fn share(self) -> f64 {
        f64::from(self as u8) / 2.0
    }
}

impl Lettering {
    pub fn mapped(&self, map: Affine) -> Self {
        Self {
            anchor: apply(map, self.anchor),
            along: apply_linear(map, self.along),
            up: apply_linear(map, self.up),
            ..self.clone()
        }
    }

    /// Of the box that it takes in a usual font. No font is looked up.
    pub fn corners(&self) -> [Point; 4] {
        let baseline = self.along * estimated_width(&self.text);
        let start = self.anchor - baseline * self.alignment.share();
        let end = start + baseline;
        [start, end, end + self.up, start + self.up]
    }
}

/// In heights of a capital, for a font like Helvetica.
pub fn estimated_width(text: &str) -> f64 {
    let width = |character: char| match character {
        ' ' | '.' | ',' | ':' | '-' | '/' | '(' | ')' | 'I' | 'i' | 'j' | 'l' | 'f' | 't' => 0.4,
        'M' | 'W' | 'm' | 'w' => 1.2,
        '\u{2e80}'.. => 1.4,
        _ if character.is_uppercase() => 0.95,
        _ => 0.77,
    };
    text.chars().map(width).sum()
}
