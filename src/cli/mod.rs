//! The command line.

mod check;
mod limits;
mod local;
mod nest;
mod process;
mod serve;
mod solve;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

/// A job service for 2D layout problems. With no command, it serves.
#[derive(Parser)]
#[command(name = "tilewright", version, args_conflicts_with_subcommands = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: serve::Options,
    /// Write each line of the log as a JSON object
    #[arg(long, global = true, env = "TILEWRIGHT_LOG_JSON", value_parser = clap::builder::BoolishValueParser::new())]
    log_json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the HTTP API and solve its jobs
    Serve(serve::Options),
    /// Solve the jobs in a PostgreSQL database, and serve no jobs API
    Worker(serve::WorkerOptions),
    /// Copy a SQLite database to a new file, also while it is in use
    Backup {
        #[command(flatten)]
        store: serve::DatabaseOption,
        /// The file to write
        copy: std::path::PathBuf,
    },
    /// Solve one request without a server, and print its result
    Solve(solve::Options),
    /// Verify a layout from any source against a request, and print its faults
    Check(check::Options),
    /// Nest drawings or a parts list on sheets, and write a file to cut for each
    Nest(Box<nest::Options>),
    /// Print the OpenAPI document
    Openapi,
}

/// The whole of the `tilewright` program.
pub fn main() -> ExitCode {
    let arguments = CommandLine::parse();
    start_logging(arguments.log_json);
    let outcome = match arguments.command.unwrap_or(Command::Serve(arguments.serve)) {
        Command::Serve(options) => block_on(serve::run(options)),
        Command::Worker(options) => block_on(serve::run_worker(options)),
        Command::Backup { store, copy } => block_on(crate::jobs::back_up(&store.database, &copy)),
        Command::Solve(options) => block_on(solve::run(options)),
        Command::Check(options) => check::run(options),
        Command::Nest(options) => block_on(nest::run(*options)),
        Command::Openapi => process::print(format!("{:#}", crate::http::document()).as_bytes()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            if error.is::<nest::PartsLeftOut>() {
                return nest::PartsLeftOut::EXIT_CODE.into();
            }
            if error.is::<check::NotValid>() {
                return check::NotValid::EXIT_CODE.into();
            }
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn block_on(command: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(command);
    runtime.shutdown_background();
    outcome
}

fn start_logging(as_json: bool) {
    let filter =
        EnvFilter::try_from_env("TILEWRIGHT_LOG").unwrap_or_else(|_| EnvFilter::new("info"));
    let log = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_target(false)
        .with_writer(std::io::stderr);
    // A log on a full disk must not take the service down with it.
    let log = log.log_internal_errors(false);
    if as_json {
        log.json().init()
    } else {
        log.with_ansi(std::io::stderr().is_terminal()).init()
    }
}
