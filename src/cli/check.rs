//! `tilewright check`: the verdict on a layout, with no server.

use std::path::PathBuf;

use anyhow::{Context, bail};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::limits::LimitOptions;
use super::{local, process};
use crate::formats::CheckRequest;
use crate::solver::{Check, Units};

#[derive(clap::Args)]
pub struct Options {
    /// The request, as for POST /v1/checks; `-` reads standard input
    #[arg(value_name = "JOB.json")]
    request: PathBuf,
    /// A layout or a whole result, in place of the request's `solution`
    #[arg(long, env = "TILEWRIGHT_SOLUTION", value_name = "FILE")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Debug, thiserror::Error)]
#[error("the layout is not valid")]
pub struct NotValid;

impl NotValid {
    /// As for an order that is not all placed: the command has worked, and its answer is no.
    pub const EXIT_CODE: u8 = 3;
}

/// What a check needs of a result.
#[derive(Deserialize)]
struct WithSolution {
    units: Option<Units>,
    solution: Box<RawValue>,
}

pub fn run(options: Options) -> anyhow::Result<()> {
    let check = verdict(&options)?;
    process::print(serde_json::to_string(&check)?.as_bytes())?;
    for warning in &check.warnings {
        eprintln!("warning: {warning}");
    }
    for fault in &check.faults {
        eprintln!("fault: {}: {}", fault.pointer, fault.detail);
    }
    if !check.valid {
        return Err(NotValid.into());
    }
    Ok(())
}

fn verdict(options: &Options) -> anyhow::Result<Check> {
    let name = || options.request.display().to_string();
    let text = local::read_json(&options.request, &options.limits)?;
    let CheckRequest { request, solution } = CheckRequest::parse(&text).with_context(name)?;
    let request = local::request_beside(&options.request, request, &options.limits)?;

    let Some(path) = &options.solution else {
        let Some(solution) = solution else {
            bail!("{} has no `solution`; add one, or give --solution", name());
        };
        return request
            .check(&solution, CheckRequest::SOLUTION_POINTER)
            .with_context(name);
    };

    let name = || path.display().to_string();
    let text = local::read_json(path, &options.limits)?;
    let Ok(WithSolution { units, solution }) = serde_json::from_str(&text) else {
        return request
            .check(&RawValue::from_string(text)?, "")
            .with_context(name);
    };
    if let Some(units) = units.filter(|&units| units != request.units) {
        bail!(
            "{} is in `{}`, and the request in `{}`",
            name(),
            units.symbol(),
            request.units.symbol()
        );
    }
    request
        .check(&solution, CheckRequest::SOLUTION_POINTER)
        .with_context(name)
}
