//! What the query asks about a file.

use axum::http::Uri;

use crate::formats::read::mesh::{self, CREASE_RULE, DEFAULT_CREASE_DEG};
use crate::formats::read::{DecimalMark, FileUnits, Options, parse_colour};
use crate::geometry::colour::Colour;
use crate::http::parameters::Query;
use crate::http::problem::{Place, Problem};
use crate::solver::{OrderField, Units};

const NAMES: [&str; 18] = [
    "units",
    "file_units",
    "tolerance",
    "layers",
    "mark_layers",
    "mark_colors",
    "cut_layers",
    "cut_colors",
    "ignore_layers",
    "ignore_colors",
    "ignore_open",
    "frame",
    "shared_edges",
    "decimal_mark",
    "crease_deg",
    "preview",
    "rotations_deg",
    "list",
];

pub struct Question {
    pub options: Options,
    pub crease_deg: f64,
    pub wants_preview: bool,
    pub rotations_deg: Option<Vec<f64>>,
    pub list: Option<OrderField>,
}

impl Question {
    pub fn of(uri: &Uri) -> Result<Self, Problem> {
        let query = Query::parse(uri, &NAMES)?;
        let crease = |text: &str| number(text).filter(|&angle| mesh::is_crease_deg(angle));
        let angles = |text: &str| text.split(',').map(|own| number(own.trim())).collect();
        let orders = [OrderField::Parts, OrderField::Triangles];
        Ok(Self {
            options: options(&query)?,
            crease_deg: query
                .read("crease_deg", CREASE_RULE, crease)?
                .unwrap_or(DEFAULT_CREASE_DEG),
            wants_preview: query.flag("preview")?,
            rotations_deg: query.read(
                "rotations_deg",
                "must be numbers, separated by commas",
                angles,
            )?,
            list: query.choice("list", &orders, OrderField::name)?,
        })
    }
}

fn options(query: &Query) -> Result<Options, Problem> {
    let length = |text: &str| number(text).filter(|&length| length > 0.0);
    Ok(Options {
        units: query
            .choice("units", &Units::ALL, Units::symbol)?
            .unwrap_or_default(),
        file_units: query.choice("file_units", &FileUnits::ALL, FileUnits::name)?,
        tolerance: query.read("tolerance", "must be a number greater than 0", length)?,
        layers: names(query, "layers").filter(|names| !names.is_empty()),
        mark_layers: names(query, "mark_layers").unwrap_or_default(),
        mark_colors: colours(query, "mark_colors")?,
        cut_layers: names(query, "cut_layers").unwrap_or_default(),
        cut_colors: colours(query, "cut_colors")?.unwrap_or_default(),
        ignore_layers: names(query, "ignore_layers").unwrap_or_default(),
        ignore_colors: colours(query, "ignore_colors")?.unwrap_or_default(),
        ignore_open: query.flag("ignore_open")?,
        frame: query.yes_or_no("frame")?,
        shared_edges: query.yes_or_no("shared_edges")?,
        decimal_mark: query.choice("decimal_mark", &DecimalMark::ALL, DecimalMark::name)?,
        ..Options::default()
    })
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Between commas, or as a JSON list, since a layer's name may have a comma.
fn names(query: &Query, parameter: &str) -> Option<Vec<String>> {
    let text = query.text(parameter)?;
    if let Ok(listed) = serde_json::from_str(text) {
        return Some(listed);
    }
    let items = text.split(',').filter(|item| !item.trim().is_empty());
    Some(items.map(str::to_owned).collect())
}

fn colours(query: &Query, parameter: &str) -> Result<Option<Vec<Colour>>, Problem> {
    let colour = |text: String| {
        parse_colour(&text).map_err(|rule| Problem::parameter(Place::Query, parameter, rule))
    };
    names(query, parameter)
        .map(|texts| texts.into_iter().map(colour).collect())
        .transpose()
}
