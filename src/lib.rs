//! Tilewright: a job service for 2D layout problems.
//!
//! Programs use it over HTTP or through the `tilewright` command. To solve in process, call
//! [`solve`], which takes and gives the same JSON as the service.

// The drawing model, the schemas and stored results serve only the server.
#![cfg_attr(not(feature = "server"), allow(dead_code, unused_imports))]

#[cfg(feature = "server")]
mod cli;
#[cfg(feature = "server")]
mod formats;
mod geometry;
#[cfg(feature = "server")]
mod http;
#[cfg(feature = "server")]
mod jobs;
mod kinds;
mod optimize;
mod solver;

#[cfg(feature = "server")]
#[doc(hidden)]
pub use cli::main as run_command_line;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use kinds::{grid_placement::pose_counter, triangle_packing::pair_tester};

/// Why [`solve`] gave no result. Its text names the field and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// Solves a request within the default limits, and returns the verified result. Blocks until then.
///
/// ```
/// let request = r#"{"kind": "grid_placement", "input": {
///     "outline": [[0, 0], [40, 0], [40, 30], [0, 30]],
///     "cell": {"shape": "square", "side": 10}}}"#;
/// assert!(tilewright::solve(request)?.contains(r#""count":12"#));
/// # Ok::<(), tilewright::Error>(())
/// ```
pub fn solve(request: &str) -> Result<String, Error> {
    let request = kinds::parse_request(request, &solver::Limits::default());
    let request = request.map_err(|invalid| Error(invalid.to_string()))?;
    let report = request.solve(
        &solver::Handle::new(solver::Cores::of_machine()),
        None,
        &|_| (),
    );
    report
        .map(|report| report.to_json())
        .map_err(|unsolved| Error(unsolved.to_string()))
}
