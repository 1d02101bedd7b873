//! Text and drawings in, and results out. Every output but JSON and GLB renders the one drawing model.

mod archive;
mod attach;
mod check_request;
mod csv;
mod cut_order;
mod dxf;
#[cfg(any(test, feature = "bench"))]
pub mod exercise;
mod geojson;
mod glb;
mod owner_file;
pub mod read;
mod same_request;
mod stated;
mod svg;
mod tag;
mod text;
mod too_large;
mod traces;

pub use archive::sheet_name;
pub use attach::{Attached, Ids, request_with_files, stem};
pub use check_request::CheckRequest;
pub use owner_file::{OwnerLine, owner_lines};
pub use same_request::is_same_request;
pub use text::{Unreadable, json_text};
pub use too_large::TooLarge;

use crate::geometry::drawing::Drawing;
use crate::kinds::KINDS;
use crate::solver::{Request, StoredResult};

/// The form in which a result is given.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum, utoipa::ToSchema)]
#[schema(rename_all = "lowercase")]
pub enum Format {
    Json,
    Svg,
    Dxf,
    Geojson,
    Csv,
    Zip,
    Glb,
}

impl Format {
    pub const ALL: [Self; 7] = [
        Self::Json,
        Self::Svg,
        Self::Dxf,
        Self::Geojson,
        Self::Csv,
        Self::Zip,
        Self::Glb,
    ];

    /// Also its files' extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Svg => "svg",
            Self::Dxf => "dxf",
            Self::Geojson => "geojson",
            Self::Csv => "csv",
            Self::Zip => "zip",
            Self::Glb => "glb",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Svg => "image/svg+xml",
            Self::Dxf => "image/vnd.dxf",
            Self::Geojson => "application/geo+json",
            Self::Csv => "text/csv",
            Self::Zip => "application/zip",
            Self::Glb => "model/gltf-binary",
        }
    }

    pub fn is_binary(self) -> bool {
        matches!(self, Self::Zip | Self::Glb)
    }

    /// Whether results of this kind can be given in it.
    pub fn check_kind(self, kind: &str) -> Result<(), FlatResult> {
        let has_scene = KINDS
            .iter()
            .any(|own| own.name == kind && own.surface.is_some());
        if self == Self::Glb && !has_scene {
            return Err(FlatResult);
        }
        Ok(())
    }

    /// The media type, with the character set where the format cannot state its own.
    pub fn content_type(self) -> &'static str {
        if self == Self::Csv {
            "text/csv; charset=utf-8"
        } else {
            self.media_type()
        }
    }
}

/// A format, and what else a caller can say about a result's file.
#[derive(Clone, Copy)]
pub struct Output {
    pub format: Format,
    /// Starts a CSV with a byte-order mark, and changes no other format.
    pub with_bom: bool,
    /// The one sheet to give as a file to cut, from 0.
    pub sheet: Option<usize>,
    /// Makes the SVG of one sheet a picture to look at, and changes no other file.
    pub as_picture: bool,
}

/// Why `sheet` cannot be given. It follows the parameter's name.
#[derive(Debug, thiserror::Error)]
pub enum BadSheet {
    #[error("needs the format `dxf` or `svg`")]
    Format,
    #[error("cannot be given, since the job has no sheet")]
    NoSheet,
    #[error("must be below {0}, the number of sheets, which count from 0")]
    PastLast(usize),
}

/// Why a result has no GLB. It follows the name of the parameter `format`.
#[derive(Debug, thiserror::Error)]
#[error("cannot be `glb` for a flat layout; only a `skin_design` has that")]
pub struct FlatResult;

impl Output {
    /// What can be told before there is a result.
    pub fn check(self) -> Result<Self, BadSheet> {
        if self.sheet.is_some() && !matches!(self.format, Format::Dxf | Format::Svg) {
            return Err(BadSheet::Format);
        }
        Ok(self)
    }

    pub fn render(self, request: &Request, result: &StoredResult) -> anyhow::Result<Vec<u8>> {
        self.check()?;
        let (label, units) = (request.label.as_deref(), request.units);
        let drawing = || self.drawing(request, result);
        Ok(match (self.format, self.sheet) {
            (Format::Json, _) => serde_json::to_vec(result)?,
            (Format::Svg, None) => svg::overview(&drawing()?, label, units)?.into_bytes(),
            (Format::Svg, Some(sheet)) if self.as_picture => {
                let mut drawing = drawing()?;
                drawing.caption = format!("sheet {sheet}");
                svg::overview(&drawing, label, units)?.into_bytes()
            }
            (Format::Dxf, None) => dxf::overview(&drawing()?, units),
            (Format::Svg | Format::Dxf, Some(_)) => to_cut(&drawing()?, self.format, request)?,
            (Format::Geojson, _) => geojson::render(&drawing()?, label, units)?,
            (Format::Csv, _) => csv::render(&drawing()?, self.with_bom),
            (Format::Zip, _) => archive::render(drawing()?, label, units, self.with_bom)?,
            (Format::Glb, _) => {
                glb::render(&request.scene(result)?.ok_or(FlatResult)?, label, units)?
            }
        })
    }

    fn drawing(self, request: &Request, result: &StoredResult) -> anyhow::Result<Drawing> {
        let drawing = request.draw(result)?;
        match (self.sheet, drawing.sheet_count()) {
            (None, _) => Ok(drawing),
            (Some(_), 0) => Err(BadSheet::NoSheet.into()),
            (Some(sheet), count) if sheet >= count => Err(BadSheet::PastLast(count).into()),
            (Some(sheet), _) => Ok(drawing.into_sheets().swap_remove(sheet)),
        }
    }
}

/// One sheet of a drawing as a file to cut: an SVG if that is the `format`, and otherwise a DXF.
pub fn to_cut(sheet: &Drawing, format: Format, request: &Request) -> anyhow::Result<Vec<u8>> {
    if format == Format::Svg {
        return Ok(svg::to_cut(sheet, request.label.as_deref(), request.units)?.into_bytes());
    }
    Ok(dxf::to_cut(sheet, request.units))
}
