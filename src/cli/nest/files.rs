//! Writes a nesting's files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};

use crate::cli::process;
use crate::formats::{self, Format, Output};
use crate::geometry::drawing::Drawing;
use crate::solver::{Request, StoredResult};

pub struct Destination {
    path: PathBuf,
    format: Format,
}

impl Destination {
    /// Refuses, before the search, a place that cannot be written or that would replace one of the `inputs`.
    pub fn new(path: &Path, inputs: Vec<PathBuf>) -> anyhow::Result<Self> {
        let about = || format!("--output {}", path.display());
        let extension = path.extension().unwrap_or_default();
        let formats = Format::ALL
            .into_iter()
            .filter(|format| format.check_kind("nesting").is_ok());
        let format = formats
            .clone()
            .find(|format| extension.eq_ignore_ascii_case(format.name()));
        let known = formats.map(Format::name).collect::<Vec<_>>().join(", ");
        let destination = Self {
            path: path.to_owned(),
            format: format
                .ok_or_else(|| anyhow!("{}: its extension must be one of {known}", about()))?,
        };

        // Opening it tells more than its permissions do, and leaves an earlier layout as it is.
        let is_new = !path.exists();
        fs::File::options()
            .append(true)
            .create(true)
            .open(path)
            .with_context(about)?;
        let own = destination
            .sheet_files()
            .into_iter()
            .chain([path.to_owned()]);
        let own: Vec<PathBuf> = own.filter_map(|file| file.canonicalize().ok()).collect();
        if is_new {
            fs::remove_file(path).with_context(about)?;
        }
        for input in inputs {
            let is_replaced = input.canonicalize().is_ok_and(|input| own.contains(&input));
            ensure!(
                !is_replaced,
                "{}: it would replace {}, which is read",
                about(),
                input.display()
            );
        }
        Ok(destination)
    }

    /// One sheet is itself the file to cut. Several are shown together, and each has a file beside that.
    pub fn write(
        &self,
        drawing: Drawing,
        request: &Request,
        result: &StoredResult,
    ) -> anyhow::Result<Vec<PathBuf>> {
        let (count, is_to_cut) = (
            drawing.sheet_count(),
            matches!(self.format, Format::Dxf | Format::Svg),
        );
        let whole = Output {
            format: self.format,
            with_bom: false,
            as_picture: false,
            sheet: (is_to_cut && count == 1).then_some(0),
        };
        let save = |path: &Path, bytes: Vec<u8>| {
            fs::write(path, bytes).with_context(|| path.display().to_string())
        };
        save(&self.path, whole.render(request, result)?)?;

        let mut written = vec![self.path.clone()];
        if is_to_cut && count > 1 {
            let extension = self.path.extension().unwrap_or_default().to_string_lossy();
            for (index, sheet) in drawing.into_sheets().iter().enumerate() {
                let path = self
                    .path
                    .with_extension(format!("{}.{extension}", formats::sheet_name(index, count)));
                save(&path, formats::to_cut(sheet, self.format, request)?)?;
                written.push(path);
            }
        }

        let names: Vec<_> = written.iter().map(|path| path.file_name()).collect();
        let stale: Vec<PathBuf> = self
            .sheet_files()
            .into_iter()
            .filter(|path| !names.contains(&path.file_name()))
            .collect();
        if let Some(first) = stale.iter().min() {
            process::tell(&format!(
                "warning: sheets of an earlier layout are still there, and are not to be cut ({} in all, among them {})",
                stale.len(),
                first.display()
            ));
        }
        Ok(written)
    }

    /// The files that are there now, and are named as its sheets would be.
    fn sheet_files(&self) -> Vec<PathBuf> {
        let folder = self
            .path
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        let is_sheet = |path: &PathBuf| {
            let without_extension = path.with_extension("");
            let number = without_extension
                .extension()
                .and_then(|last| last.to_str()?.strip_prefix("sheet-"));
            number.is_some_and(|number| number.parse::<usize>().is_ok())
                && without_extension.file_stem() == self.path.file_stem()
                && path.extension() == self.path.extension()
        };
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.map(|entry| entry.path()).filter(is_sheet).collect()
    }
}
