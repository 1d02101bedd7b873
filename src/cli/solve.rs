//! `tilewright solve`: one request, with no server and no database.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow};

use super::limits::LimitOptions;
use super::local::{self, read};
use super::process;
use crate::formats::{BadSheet, Format, Output, json_text, request_with_files};

#[derive(clap::Args)]
pub struct Options {
    /// The request, as for POST /v1/jobs; `-` reads standard input
    #[arg(value_name = "JOB.json")]
    request: PathBuf,
    /// The form of the result
    #[arg(
        long,
        env = "TILEWRIGHT_FORMAT",
        default_value = "json",
        ignore_case = true
    )]
    format: Format,
    /// Start a CSV with a byte-order mark, by which a spreadsheet knows that it is UTF-8
    #[arg(long, env = "TILEWRIGHT_BOM", value_parser = clap::builder::BoolishValueParser::new())]
    bom: bool,
    /// Give this sheet alone, from 0, as a DXF or SVG to cut
    #[arg(long, env = "TILEWRIGHT_SHEET_NUMBER", value_name = "N")]
    sheet: Option<usize>,
    #[command(flatten)]
    limits: LimitOptions,
}

pub async fn run(options: Options) -> anyhow::Result<()> {
    let output = Output {
        format: options.format,
        with_bom: options.bom,
        sheet: options.sheet,
    };
    let about_sheet = |cause: BadSheet| anyhow!("--sheet {cause}");
    output.check().map_err(about_sheet)?;

    let name = || options.request.display().to_string();
    let text =
        json_text(&read(&options.request, options.limits.max_body_bytes).with_context(name)?)
            .with_context(name)?;
    let beside_request = |name: &str| {
        let path = options.request.parent().unwrap_or(Path::new("")).join(name);
        read(&path, options.limits.max_body_bytes)
            .map(Into::into)
            .map_err(|error| format!("{}: {error}", path.display()))
    };
    let attached =
        request_with_files(text, &beside_request, &options.limits.limits()).with_context(name)?;
    let request = Arc::new(attached.request);
    options
        .format
        .check_kind(request.kind)
        .map_err(|cause| anyhow!("--format {cause}"))?;
    let report = local::solve(request.clone(), |_| ()).await?;
    for warning in &report.result.warnings {
        eprintln!("warning: {warning}");
    }
    let file = output.render(&request, &report.result);
    let file = file.map_err(|error| error.downcast().map_or_else(|other| other, about_sheet))?;
    if options.format.is_binary() {
        return process::write(&file);
    }
    process::print(&file)
}
