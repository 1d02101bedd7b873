//! The flags of `tilewright nest`.

use std::path::{Path, PathBuf};

use clap::builder::BoolishValueParser;

use crate::cli::limits::LimitOptions;

#[derive(clap::Args)]
pub struct Options {
    /// Drawings, each with how many of it are wanted, or one parts list
    #[arg(value_name = "FILE[:QUANTITY]", required = true, value_parser = ordered)]
    pub files: Vec<Ordered>,
    /// WIDTHxHEIGHT, xHEIGHT for a strip, or a remnant's drawing, and then :QUANTITY:COST if wanted.
    /// With several, the cheapest that hold the order are used
    #[arg(long = "sheet", env = "TILEWRIGHT_SHEET", value_name = "WxH", required = true, value_parser = sheet)]
    pub sheets: Vec<Sheet>,
    /// The least distance between two parts
    #[arg(long, env = "TILEWRIGHT_GAP", default_value_t = 0.0, value_parser = number, allow_negative_numbers = true)]
    pub gap: f64,
    /// The least distance from a part to the sheet's edge
    #[arg(long, env = "TILEWRIGHT_MARGIN", default_value_t = 0.0, value_parser = number, allow_negative_numbers = true)]
    pub margin: f64,
    /// The angles that parts may take, as in 0,180 [default: any]
    #[arg(long, env = "TILEWRIGHT_ROTATIONS", value_name = "DEGREES", value_parser = angles, allow_hyphen_values = true)]
    pub rotations: Option<Angles>,
    /// Let parts be turned over
    #[arg(long, env = "TILEWRIGHT_ALLOW_MIRROR", value_parser = BoolishValueParser::new())]
    pub allow_mirror: bool,
    /// The file to write: .dxf, .svg, .zip, .csv, .json or .geojson. Several sheets each get a DXF or SVG beside it
    #[arg(
        long,
        short,
        env = "TILEWRIGHT_OUTPUT",
        value_name = "LAYOUT.dxf",
        default_value = "layout.dxf"
    )]
    pub output: PathBuf,
    /// How long to search. Ctrl-C ends the search sooner, and keeps its best layout [default: 10]
    #[arg(long, env = "TILEWRIGHT_TIME_LIMIT_S", value_name = "SECONDS", value_parser = number)]
    pub time_limit_s: Option<f64>,
    /// `quick` gives the first layout, which is the same each time
    #[arg(long, env = "TILEWRIGHT_EFFORT", default_value = "best", value_parser = ["best", "quick"])]
    pub effort: String,
    /// Another seed gives another search
    #[arg(long, env = "TILEWRIGHT_SEED", default_value_t = 0)]
    pub seed: u64,
    /// The unit of the flags' lengths and of the layout
    #[arg(long, env = "TILEWRIGHT_UNITS", default_value = "mm", value_parser = ["mm", "cm", "m", "in", "ft"])]
    pub units: String,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub limits: LimitOptions,
}

/// They are a request's options for a drawing, by the same names.
#[derive(clap::Args, serde::Serialize)]
#[command(next_help_heading = "Reading the parts")]
pub struct Reading {
    /// The unit of the files' numbers, whatever they declare
    #[arg(long, env = "TILEWRIGHT_FILE_UNITS", value_parser = ["mm", "cm", "m", "in", "ft", "pt", "px"])]
    file_units: Option<String>,
    /// How far a part's polygon may be from its true curves
    #[arg(long, env = "TILEWRIGHT_TOLERANCE", value_parser = number)]
    tolerance: Option<f64>,
    /// The only layers to read
    #[arg(
        long,
        env = "TILEWRIGHT_LAYERS",
        value_name = "NAMES",
        value_delimiter = ','
    )]
    layers: Option<Vec<String>>,
    /// Layers that hold only marks
    #[arg(
        long,
        env = "TILEWRIGHT_MARK_LAYERS",
        value_name = "NAMES",
        value_delimiter = ','
    )]
    mark_layers: Option<Vec<String>>,
    /// The colours of marks
    #[arg(
        long,
        env = "TILEWRIGHT_MARK_COLORS",
        value_name = "COLOURS",
        value_delimiter = ','
    )]
    mark_colors: Option<Vec<String>>,
    /// Layers to cut, whatever their names suggest
    #[arg(
        long,
        env = "TILEWRIGHT_CUT_LAYERS",
        value_name = "NAMES",
        value_delimiter = ','
    )]
    cut_layers: Option<Vec<String>>,
    /// Colours to cut
    #[arg(
        long,
        env = "TILEWRIGHT_CUT_COLORS",
        value_name = "COLOURS",
        value_delimiter = ','
    )]
    cut_colors: Option<Vec<String>>,
    /// Layers to leave out
    #[arg(
        long,
        env = "TILEWRIGHT_IGNORE_LAYERS",
        value_name = "NAMES",
        value_delimiter = ','
    )]
    ignore_layers: Option<Vec<String>>,
    /// Colours to leave out
    #[arg(
        long,
        env = "TILEWRIGHT_IGNORE_COLORS",
        value_name = "COLOURS",
        value_delimiter = ','
    )]
    ignore_colors: Option<Vec<String>>,
    /// Leave out open contours beside the parts, with a warning
    #[arg(long, env = "TILEWRIGHT_IGNORE_OPEN", value_parser = BoolishValueParser::new())]
    ignore_open: bool,
    /// Whether a rectangle round all else is the page's frame [default: guessed]
    #[arg(long, env = "TILEWRIGHT_FRAME", value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    frame: Option<bool>,
    /// Whether a line from edge to edge is shared by two parts [default: guessed]
    #[arg(long, env = "TILEWRIGHT_SHARED_EDGES", value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    shared_edges: Option<bool>,
    /// That of a table's numbers [default: told from the table]
    #[arg(long, env = "TILEWRIGHT_DECIMAL_MARK", value_parser = ["point", "comma"])]
    decimal_mark: Option<String>,
}

#[derive(Clone, serde::Serialize)]
pub struct Angles(Vec<f64>);

#[derive(Clone, Debug, PartialEq)]
pub struct Ordered {
    pub file: String,
    pub quantity: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    /// Its size or its file, as it was written.
    pub name: String,
    pub outline: Outline,
    pub quantity: Option<u64>,
    pub cost: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outline {
    /// A strip has no width.
    Size {
        width: Option<f64>,
        height: f64,
    },
    Drawing,
}

/// A decimal comma is taken too, unless it may as well mark thousands.
fn number(text: &str) -> Result<f64, String> {
    let text = text.trim();
    if text
        .split_once(',')
        .is_some_and(|(whole, decimals)| decimals.len() == 3 && whole != "0")
    {
        return Err(format!(
            "the comma in `{text}` may mark thousands or decimals; leave it out, or write a point"
        ));
    }
    let number = text
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("`{text}` is no number"))
}

fn angles(text: &str) -> Result<Angles, String> {
    let words = text.split([',', ' ', ';']).filter(|word| !word.is_empty());
    words.map(number).collect::<Result<_, _>>().map(Angles)
}

fn quantity(text: &str) -> Result<u64, String> {
    let quantity = text.trim().parse().ok().filter(|&quantity| quantity > 0);
    quantity.ok_or_else(|| format!("the quantity `{text}` is no whole number from 1"))
}

/// A name, and up to `most` fields after colons. A colon within a file's own path starts none.
fn fields(mut text: &str, most: usize) -> (&str, Vec<&str>) {
    let mut fields = Vec::new();
    while fields.len() < most
        && !Path::new(text).exists()
        && let Some((rest, field)) = text
            .rsplit_once(':')
            .filter(|(_, field)| !field.contains(['/', '\\']))
    {
        fields.insert(0, field);
        text = rest;
    }
    (text, fields)
}

fn ordered(text: &str) -> Result<Ordered, String> {
    let (file, fields) = fields(text, 1);
    Ok(Ordered {
        file: file.to_owned(),
        quantity: fields.first().map_or(Ok(1), |field| quantity(field))?,
    })
}

fn sheet(text: &str) -> Result<Sheet, String> {
    let (name, fields) = fields(text, 2);
    let outline =
        match name.split_once(['x', 'X', '×', '*']) {
            _ if Path::new(name).is_file() => Outline::Drawing,
            Some((width, height))
                if !name.contains(|own: char| own.is_alphabetic() && !"xX".contains(own)) =>
            {
                Outline::Size {
                    width: (!width.trim().is_empty())
                        .then(|| number(width))
                        .transpose()?,
                    height: number(height)?,
                }
            }
            _ => return Err(
                "it is neither a file nor a size such as 2500x1250; --units gives a size's unit"
                    .to_owned(),
            ),
        };
    let field = |index: usize| fields.get(index).filter(|field| !field.is_empty());
    Ok(Sheet {
        name: name.to_owned(),
        quantity: field(0).map(|field| quantity(field)).transpose()?,
        cost: field(1).map(|field| number(field)).transpose()?,
        outline,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantity_follows_the_last_colon_that_is_no_part_of_a_path() {
        let read = |text| ordered(text).map(|own| (own.file, own.quantity));
        assert_eq!(read("lid.svg:12"), Ok(("lid.svg".to_owned(), 12)));
        assert_eq!(
            read(r"C:\jobs\lid.svg"),
            Ok((r"C:\jobs\lid.svg".to_owned(), 1))
        );
        assert_eq!(
            read(r"C:\jobs\lid.svg:3"),
            Ok((r"C:\jobs\lid.svg".to_owned(), 3))
        );
        for wrong in ["lid.svg:0", "lid.svg:2.5", "lid.svg:"] {
            assert!(read(wrong).unwrap_err().contains("no whole number"));
        }
    }

    #[test]
    fn a_sheet_is_a_size_with_a_quantity_and_a_cost() {
        let read = |text| sheet(text).map(|own| (own.outline, own.quantity, own.cost));
        let size = |width, height| Outline::Size { width, height };
        assert_eq!(
            read("2500 × 1250,5"),
            Ok((size(Some(2500.0), 1250.5), None, None))
        );
        assert_eq!(read("x600"), Ok((size(None, 600.0), None, None)));
        assert_eq!(
            read("96X48:3:79.5"),
            Ok((size(Some(96.0), 48.0), Some(3), Some(79.5)))
        );
        assert_eq!(
            read("96x48::80"),
            Ok((size(Some(96.0), 48.0), None, Some(80.0)))
        );
        assert!(read("2,500x1,250").unwrap_err().contains("thousands"));
        assert!(read("96x48in").unwrap_err().contains("--units"));
    }
}
