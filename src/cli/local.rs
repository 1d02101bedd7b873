//! What the commands share that solve without a server: reading files, and a run with a progress bar.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use super::limits::LimitOptions;
use super::process;
use crate::formats::{json_text, request_with_files};
use crate::solver::{Cores, Handle, Report, Request};

const BAR_STEPS: f64 = 1000.0;
const REDRAW: Duration = Duration::from_millis(100);

pub fn read(path: &Path, max_bytes: usize) -> anyhow::Result<Vec<u8>> {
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

pub fn read_json(path: &Path, limits: &LimitOptions) -> anyhow::Result<String> {
    let name = || path.display().to_string();
    json_text(&read(path, limits.max_body_bytes).with_context(name)?).with_context(name)
}

/// The request in `text`, which is from the file at `path`, and names files from that one's folder.
pub fn request_beside(path: &Path, text: String, limits: &LimitOptions) -> anyhow::Result<Request> {
    let beside = |name: &str| {
        let path = path.parent().unwrap_or(Path::new("")).join(name);
        read(&path, limits.max_body_bytes)
            .map(Into::into)
            .map_err(|error| format!("{}: {error}", path.display()))
    };
    let attached = request_with_files(text, &beside, &limits.limits());
    Ok(attached
        .with_context(|| path.display().to_string())?
        .request)
}

/// Ctrl-C ends the search, and the best result so far is the answer. The bar shows only on a terminal,
/// and elsewhere `on_better` hears of each gain.
pub async fn solve(
    request: Arc<Request>,
    on_better: impl Fn(&Report) + Send + 'static,
) -> anyhow::Result<Report> {
    let start = request.start_without_store()?;
    let style = ProgressStyle::with_template("{elapsed:>4} {bar:30} {percent:>3}%  {msg}")?;
    let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style);
    let handle = Handle::new(Cores::of_machine());
    let mut stop = std::pin::pin!(process::stop_signal()?);
    let mut is_stopping = false;
    let mut solver = tokio::task::spawn_blocking({
        let (handle, bar) = (handle.clone(), bar.clone());
        move || {
            request.solve(&handle, start, &|report| {
                bar.set_message(report.summary.to_string());
                if bar.is_hidden() {
                    on_better(&report);
                }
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
