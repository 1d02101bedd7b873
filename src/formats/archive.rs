//! A ZIP archive of all that a shop needs: a DXF and an SVG to cut for each sheet, and the tables.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::too_large::TooLarge;
use super::{csv, dxf, svg};
use crate::geometry::drawing::Drawing;
use crate::solver::Units;

/// The archive is built in memory. The second limit is on the files that are rendered, and so on the time.
const MAX_BYTES: usize = 256 << 20;
const MAX_BYTES_RENDERED: usize = 1 << 30;
/// Higher levels take several times as long for a tenth less.
const COMPRESSION_LEVEL: i64 = 2;

pub fn render(
    drawing: Drawing,
    label: Option<&str>,
    units: Units,
    with_bom: bool,
) -> anyhow::Result<Vec<u8>> {
    let mut archive = Archive {
        zip: ZipWriter::new(Cursor::new(Vec::new())),
        bytes_rendered: 0,
    };
    archive.add("layout.csv", &csv::render(&drawing, with_bom))?;
    if let Some(table) = csv::of_sheets(&drawing, with_bom) {
        archive.add("sheets.csv", &table)?;
    }

    let count = drawing.sheet_count();
    let repeats: Vec<bool> = drawing.sheets.iter().map(|sheet| sheet.is_repeat).collect();
    let name = |sheet: usize, extension: &str| format!("{}.{extension}", sheet_name(sheet, count));
    for (index, sheet) in drawing.into_sheets().iter().enumerate().take(count) {
        if repeats.get(index) == Some(&true) {
            for extension in ["dxf", "svg"] {
                archive
                    .zip
                    .deep_copy_file(&name(index - 1, extension), &name(index, extension))?;
            }
            archive.check_size()?;
            continue;
        }
        archive.add(&name(index, "dxf"), &dxf::to_cut(sheet, units))?;
        archive.add(
            &name(index, "svg"),
            svg::to_cut(sheet, label, units)?.as_bytes(),
        )?;
    }
    Ok(archive.zip.finish()?.into_inner())
}

/// As in `sheet-007`, with as many digits as the last of `count` has, so that the names sort.
pub fn sheet_name(sheet: usize, count: usize) -> String {
    let digits = (count - 1).to_string().len();
    format!("sheet-{sheet:0digits$}")
}

struct Archive {
    zip: ZipWriter<Cursor<Vec<u8>>>,
    bytes_rendered: usize,
}

impl Archive {
    fn add(&mut self, name: &str, bytes: &[u8]) -> anyhow::Result<()> {
        self.bytes_rendered += bytes.len();
        let options = SimpleFileOptions::DEFAULT
            .compression_method(zip::CompressionMethod::Deflated)
            .compression_level(Some(COMPRESSION_LEVEL));
        self.zip.start_file(name, options)?;
        self.zip.write_all(bytes)?;
        Ok(self.check_size()?)
    }

    fn check_size(&self) -> Result<(), TooLarge> {
        let bytes = self
            .zip
            .get_ref()
            .map_or(0, |written| written.get_ref().len());
        if bytes > MAX_BYTES || self.bytes_rendered > MAX_BYTES_RENDERED {
            return Err(TooLarge::Zip);
        }
        Ok(())
    }
}
