//! Text and drawings in, and results out. Every output but JSON renders the one drawing model.

mod attach;
mod csv;
mod dxf;
mod geojson;
mod owner_file;
pub mod read;
mod svg;
mod text;

pub use attach::with_files;
pub use geojson::TooLarge;
pub use owner_file::{OwnerLine, owner_lines};
pub use text::{Unreadable, json_text};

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
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Json, Self::Svg, Self::Dxf, Self::Geojson, Self::Csv];

    /// Also its files' extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Svg => "svg",
            Self::Dxf => "dxf",
            Self::Geojson => "geojson",
            Self::Csv => "csv",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Svg => "image/svg+xml",
            Self::Dxf => "image/vnd.dxf",
            Self::Geojson => "application/geo+json",
            Self::Csv => "text/csv",
        }
    }

    /// The media type, with the character set where the format cannot state its own.
    pub fn content_type(self) -> &'static str {
        if self == Self::Csv {
            "text/csv; charset=utf-8"
        } else {
            self.media_type()
        }
    }

    /// `with_bom` starts a CSV with a byte-order mark, and changes no other format.
    pub fn render(
        self,
        request: &Request,
        result: &StoredResult,
        with_bom: bool,
    ) -> anyhow::Result<Vec<u8>> {
        Ok(match self {
            Self::Json => serde_json::to_vec(result)?,
            Self::Svg => svg::render(
                &request.draw(result)?,
                request.label.as_deref(),
                request.units,
            )?
            .into_bytes(),
            Self::Geojson => geojson::render(
                &request.draw(result)?,
                request.label.as_deref(),
                request.units,
            )?,
            Self::Dxf => dxf::render(&request.draw(result)?, request.units),
            Self::Csv => csv::render(&request.draw(result)?, with_bom),
        })
    }
}
