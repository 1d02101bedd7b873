use std::process::{Command, Output};

use serde_json::Value;

use super::server::BINARY;
use super::{small_job, with};

/// Runs in an empty folder that holds only `job.json`.
fn run(arguments: &[&str], request: &Value) -> Output {
    let folder = tempfile::TempDir::new().unwrap();
    std::fs::write(folder.path().join("job.json"), request.to_string()).unwrap();
    let output = Command::new(BINARY)
        .args(arguments)
        .current_dir(&folder)
        .output()
        .unwrap();
    assert_eq!(
        std::fs::read_dir(&folder).unwrap().count(),
        1,
        "it left files behind"
    );
    output
}

#[test]
fn solve_prints_only_the_result() {
    let output = run(&["solve", "job.json"], &small_job());
    assert!(output.status.success() && output.stderr.is_empty());
    assert_eq!(
        serde_json::from_slice::<Value>(&output.stdout).unwrap()["solution"]["count"],
        12
    );
    assert!(
        run(&["solve", "job.json", "--format", "svg"], &small_job())
            .stdout
            .starts_with(b"<?xml")
    );
}

#[test]
fn failures_say_why() {
    for (arguments, cause) in [
        (&["solve", "job.json"][..], "job.json: /effort"),
        (&["solve", "missing.json"], "missing.json"),
        (
            &["serve", "--listen", "0.0.0.0:0"],
            "--allow-unauthenticated",
        ),
        (
            &["--listen", "127.0.0.1:0", "--database", "jobs.db"],
            "sqlite://",
        ),
    ] {
        let output = run(arguments, &with(small_job(), "effort", "fast"));
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            !output.status.success() && output.stdout.is_empty() && message.contains(cause),
            "{message}"
        );
    }
}
