//! What a caller can say about how a drawing is read.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::geometry::arcs::Side;
use crate::geometry::colour::Colour;
use crate::solver::Units;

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

    pub(super) fn millimetres(self) -> f64 {
        [1.0, 10.0, 1000.0, 25.4, 304.8, 25.4 / 72.0, 25.4 / 96.0][self as usize]
    }
}

/// What stands before the decimals of a table's numbers. The other mark then groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub const ALL: [Self; 2] = [Self::Point, Self::Comma];

    pub fn name(self) -> &'static str {
        ["point", "comma"][self as usize]
    }
}

#[derive(Clone)]
pub struct Options {
    /// Those of the answer, and of `tolerance`.
    pub units: Units,
    /// Overrides what the file says.
    pub file_units: Option<FileUnits>,
    pub tolerance: Option<f64>,
    /// Only these are read as boundaries, whatever their names, and hidden or not.
    pub layers: Option<Vec<String>>,
    /// All on these is a mark.
    pub mark_layers: Vec<String>,
    /// All in these is a mark. If it is given, even empty, no colour's role is guessed.
    pub mark_colors: Option<Vec<Colour>>,
    /// These are read as if they were in `layers`, but the others are still judged by their names.
    pub cut_layers: Vec<String>,
    /// All in these is a boundary, unless it is asked to be a mark or left out.
    pub cut_colors: Vec<Colour>,
    /// All on these is left out, whatever else is asked.
    pub ignore_layers: Vec<String>,
    /// All in these is left out, whatever else is asked.
    pub ignore_colors: Vec<Colour>,
    /// Open contours beside the parts are left out with a warning, not refused.
    pub ignore_open: bool,
    /// Whether a rectangle round all else is a frame. Guessed if `None`.
    pub frame: Option<bool>,
    /// Whether a line from edge to edge is shared by two parts. Guessed if `None`.
    pub shared_edges: Option<bool>,
    pub decimal_mark: Option<DecimalMark>,
    /// The side of the true curves on which the polygons lie.
    pub side: Side,
    /// Past this many vertices in all, holes are flattened only as finely as their parts.
    pub ample_vertices: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            units: Units::default(),
            file_units: None,
            tolerance: None,
            layers: None,
            mark_layers: Vec::new(),
            mark_colors: None,
            cut_layers: Vec::new(),
            cut_colors: Vec::new(),
            ignore_layers: Vec::new(),
            ignore_colors: Vec::new(),
            ignore_open: false,
            frame: None,
            shared_edges: None,
            decimal_mark: None,
            side: Side::On,
            // Half of what a request may hold by default.
            ample_vertices: 50_000,
        }
    }
}

impl Options {
    /// Whether the caller has said which layers or colours are cut.
    pub(super) fn states_roles(&self) -> bool {
        let names_cuts =
            self.layers.is_some() || !self.cut_layers.is_empty() || !self.cut_colors.is_empty();
        names_cuts || !self.mark_layers.is_empty() || self.mark_colors.is_some()
    }

    pub(super) fn named_layers(&self) -> impl Iterator<Item = &String> {
        let with_roles = [&self.cut_layers, &self.mark_layers, &self.ignore_layers];
        self.layers.iter().chain(with_roles).flatten()
    }
}

/// As CSS writes it, or by its number in DXF. `Err` says what a colour must be.
pub fn parse_colour(text: &str) -> Result<Colour, &'static str> {
    let text = text.trim();
    if let Ok(index @ 1..=255) = text.parse::<u8>()
        && text.len() <= 3
    {
        return Ok(Colour::Indexed(index));
    }

    // In a URL, a `#` that is not escaped would end the query.
    let with_hash = || format!("#{text}").parse().ok().filter(|_| text.len() == 6);
    match text.parse::<svgtypes::Color>().ok().or_else(with_hash) {
        Some(colour) => Ok(Colour::Rgb([colour.red, colour.green, colour.blue])),
        None => Err("must be a colour's name, `#rrggbb`, or a DXF colour's number from 1 to 255"),
    }
}

/// The form in which layers' names are compared.
pub(super) fn layer_key(name: &str) -> String {
    name.trim().to_lowercase()
}
