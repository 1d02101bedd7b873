//! `tilewright solve`: one request, with no server and no database.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::anyhow;

use super::limits::LimitOptions;
use super::{local, process};
use crate::formats::{BadSheet, Format, Output};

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
        as_picture: false,
        sheet: options.sheet,
    };
    let about_sheet = |cause: BadSheet| anyhow!("--sheet {cause}");
    output.check().map_err(about_sheet)?;

    let text = local::read_json(&options.request, &options.limits)?;
    let request = Arc::new(local::request_beside(
        &options.request,
        text,
        &options.limits,
    )?);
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
