//! Colours, and the 255 numbered ones of DXF.

use std::fmt;

use serde::{Deserialize, Serialize};

/// On the wire, a DXF colour's number or `"#rrggbb"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "Stated", into = "Stated")]
pub enum Colour {
    /// From 1 to 255.
    Indexed(u8),
    Rgb([u8; 3]),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Stated {
    Number(u8),
    Hex(String),
}

impl TryFrom<Stated> for Colour {
    type Error = &'static str;

    fn try_from(stated: Stated) -> Result<Self, Self::Error> {
        let colour = match stated {
            Stated::Number(index) => (index > 0).then_some(Self::Indexed(index)),
            Stated::Hex(text) => text
                .strip_prefix('#')
                .filter(|digits| digits.len() == 6)
                .and_then(|digits| u32::from_str_radix(digits, 16).ok())
                .map(Self::of_packed),
        };
        colour.ok_or("a colour must be a number from 1 to 255, or `#rrggbb`")
    }
}

impl From<Colour> for Stated {
    fn from(colour: Colour) -> Self {
        match colour {
            Colour::Indexed(index) => Self::Number(index),
            Colour::Rgb(_) => Self::Hex(colour.to_string()),
        }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "#{:06x}", self.packed())
    }
}

impl Colour {
    /// DXF's default: white on a black screen, and black on paper.
    pub const INK: Self = Self::Indexed(7);
    pub const BLACK: Self = Self::Rgb([0; 3]);
    pub const WHITE: Self = Self::Rgb([255; 3]);

    pub fn of_packed(bits: u32) -> Self {
        let [_, red, green, blue] = bits.to_be_bytes();
        Self::Rgb([red, green, blue])
    }

    pub fn packed(self) -> u32 {
        let [red, green, blue] = self.rgb();
        u32::from_be_bytes([0, red, green, blue])
    }

    pub fn rgb(self) -> [u8; 3] {
        match self {
            Self::Rgb(rgb) => rgb,
            Self::Indexed(index) => palette(index),
        }
    }

    /// Programs shift a colour a little when they convert it between colour spaces.
    pub fn looks_like(self, other: Self) -> bool {
        const LARGEST_SHIFT: u8 = 16;
        let mut channels = self.rgb().into_iter().zip(other.rgb());
        channels.all(|(a, b)| a.abs_diff(b) <= LARGEST_SHIFT)
    }

    /// Its number, or that of the nearest numbered colour.
    pub fn nearest_index(self) -> u8 {
        if let Self::Indexed(index) = self {
            return index;
        }
        let distance = |&index: &u8| {
            let channels = palette(index).into_iter().zip(self.rgb());
            channels
                .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
                .sum::<u32>()
        };
        (1..=255).min_by_key(distance).expect("there are colours")
    }
}

/// The AutoCAD Color Index, as it looks on paper.
fn palette(index: u8) -> [u8; 3] {
    const FIRST_NINE: [u32; 9] = [
        0xff0000, 0xffff00, 0x00ff00, 0x00ffff, 0x0000ff, 0xff00ff, 0x000000, 0x808080, 0xc0c0c0,
    ];
    const GREYS: [u8; 6] = [51, 91, 132, 173, 214, 255];
    const BRIGHTNESSES: [f64; 5] = [255.0, 204.0, 153.0, 127.0, 76.0];

    let index = usize::from(index);
    if index < 10 {
        return Colour::of_packed(FIRST_NINE[index.max(1) - 1]).rgb();
    }
    if index >= 250 {
        return [GREYS[index - 250]; 3];
    }

    // Each ten are one of 24 hues, at five brightnesses, each pure and then pale.
    let sixths = (index / 10 - 1) as f64 / 4.0;
    let saturation = if index.is_multiple_of(2) { 1.0 } else { 0.5 };
    [5.0, 3.0, 1.0].map(|offset: f64| {
        let phase = (offset + sixths) % 6.0;
        let absence = phase.min(4.0 - phase).clamp(0.0, 1.0);
        (BRIGHTNESSES[index % 10 / 2] * (1.0 - saturation * absence)) as u8
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbered_colours_have_their_known_values() {
        let known = [1, 5, 7, 11, 30, 150, 255].map(|index| Colour::Indexed(index).to_string());
        assert_eq!(
            known.join(" "),
            "#ff0000 #0000ff #000000 #ff7f7f #ff7f00 #007fff #ffffff"
        );
        assert_eq!(Colour::Rgb([250, 4, 0]).nearest_index(), 1);
    }
}
