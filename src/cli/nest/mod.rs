//! `tilewright nest`: from drawings or a parts list to files to cut, with no JSON and no server.

mod files;
mod options;
mod printout;
mod request;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::{local, process};
use crate::formats::{Attached, request_with_files};
use crate::solver::Report;
use files::Destination;
pub use options::Options;

/// Away from a terminal, a line of progress is printed no oftener than this.
const PROGRESS_INTERVAL_S: f64 = 1.0;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct PartsLeftOut(String);

impl PartsLeftOut {
    /// Other errors have 1, and wrong flags have 2.
    pub const EXIT_CODE: u8 = 3;
}

pub async fn run(options: Options) -> anyhow::Result<()> {
    let inputs: RefCell<Vec<PathBuf>> = RefCell::default();
    let file = |name: &str| -> Result<Cow<[u8]>, String> {
        let bytes = local::read(Path::new(name), options.limits.max_body_bytes);
        let bytes = bytes.map_err(|error| format!("{name}: {error}"))?;
        inputs.borrow_mut().push(name.into());
        Ok(bytes.into())
    };
    let asked = request::of(&options)?;
    let attached = request_with_files(asked.to_string(), &file, &options.limits.limits());
    let Attached { text, request } =
        attached.map_err(|invalid| request::in_its_own_words(&invalid, &options))?;
    let destination = Destination::new(&options.output, inputs.into_inner())?;

    let stored: Value = serde_json::from_str(&text)?;
    process::print(printout::of_order(&stored, request.units).as_bytes())?;
    let warn = |warning: &String| {
        let warning = printout::with_names(warning, &stored);
        process::tell(&format!("warning: {}", printout::plain(&warning)));
    };
    request.warnings.iter().for_each(warn);

    let request = Arc::new(request);
    let next_line = Cell::new(0.0);
    let on_better = move |report: &Report| {
        let seconds = report.result.solve_seconds;
        if seconds >= next_line.get() {
            process::tell(&format!("{seconds:.1} s: {}", report.summary));
            next_line.set(seconds + PROGRESS_INTERVAL_S);
        }
    };
    let result = local::solve(request.clone(), on_better).await?.result;
    let is_new = |warning: &&String| !request.warnings.contains(warning);
    result.warnings.iter().filter(is_new).for_each(warn);

    // The files come first, so that nothing can lose the layout.
    let drawing = request.draw(&result)?;
    let caption = drawing.caption.clone();
    let written = destination.write(drawing, &request, &result)?;
    let solution: Value = serde_json::from_str(result.solution.get())?;
    process::print(printout::of_result(&caption, &solution, &result, &written).as_bytes())?;
    match printout::of_parts_left(&solution) {
        Some(left) => Err(PartsLeftOut(left).into()),
        None => Ok(()),
    }
}
