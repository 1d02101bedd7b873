//! `tilewright solve`: one request, with no server and no database.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use super::limits::LimitOptions;
use super::process;
use crate::formats::{BadSheet, Format, Output, json_text, with_files};
use crate::kinds;
use crate::solver::{Cores, Handle, Report, Request};

const BAR_STEPS: f64 = 1000.0;
const REDRAW: Duration = Duration::from_millis(100);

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
    let text = with_files(text, &beside_request, options.limits.limits().max_vertices)
        .with_context(name)?;
    let request =
        Arc::new(kinds::parse_request(&text, &options.limits.limits()).with_context(name)?);
    let report = solve(request.clone()).await?;
    for warning in &report.result.warnings {
        eprintln!("warning: {warning}");
    }
    let file = output.render(&request, &report.result);
    process::print(&file.map_err(|error| error.downcast().map_or_else(|other| other, about_sheet))?)
}

fn read(path: &Path, max_bytes: usize) -> anyhow::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == "-" {
        Box::new(std::io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut bytes = Vec::new();
    source
        .take((max_bytes as u64).saturating_add(1))
        .read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() <= max_bytes,
        "it is larger than {max_bytes} bytes; see --max-body-bytes"
    );
    Ok(bytes)
}

/// Ctrl-C ends the search, and the best result so far is the answer. The bar shows only on a terminal.
async fn solve(request: Arc<Request>) -> anyhow::Result<Report> {
    let style = ProgressStyle::with_template("{elapsed:>4} {bar:30} {percent:>3}%  {msg}")?;
    let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style);
    let handle = Handle::new(Cores::of_machine());
    let mut stop = std::pin::pin!(process::stop_signal()?);
    let mut is_stopping = false;
    let mut solver = tokio::task::spawn_blocking({
        let (handle, bar) = (handle.clone(), bar.clone());
        move || {
            request.solve(&handle, None, &|report| {
                bar.set_message(report.summary.to_string())
            })
        }
    });
    let outcome = loop {
        tokio::select! {
            outcome = &mut solver => break outcome,
            () = &mut stop, if !is_stopping => {
                is_stopping = true;
                handle.cancel();
            }
            () = tokio::time::sleep(REDRAW) => bar.set_position((handle.progress() * BAR_STEPS) as u64),
        }
    };
    bar.finish_and_clear();
    Ok(outcome??)
}
