use serde_json::json;

use super::{Server, events, running_job, small_job};

#[test]
fn accepted_jobs_survive_a_kill() {
    let mut server = Server::start(&["--workers", "1"]);
    let finished = server.submit(&small_job());
    let before = server.ended(&finished);
    let (running, queued) = (running_job(&server), server.submit(&small_job()));
    server.restart(&["--workers", "2"]);

    assert_eq!(server.get(&finished).json(), before);
    assert_eq!(server.ended(&queued)["status"], "succeeded");
    assert_eq!(events(&server, &running).find(|job| job["status"] == "running").unwrap()["attempt"], 2);
}

#[cfg(unix)]
#[test]
fn sigterm_hands_a_job_back_without_counting_the_attempt() {
    let mut server = Server::start(&[]);
    let job = running_job(&server);
    let _open_stream = events(&server, &job);
    let signal = std::process::Command::new("sh").args(["-c", &format!("kill -TERM {}", server.process.id())]).status();
    assert!(signal.unwrap().success() && server.process.wait().unwrap().success());
    assert!(!server.database().with_extension("db-wal").exists());

    server.restart(&["--workers", "0"]);
    let job = server.get(&job).json();
    assert_eq!((&job["status"], &job["attempt"]), (&json!("queued"), &json!(0)));
}

#[test]
fn a_job_accepted_under_higher_limits_still_runs() {
    let mut server = Server::start(&["--workers", "0"]);
    let job = server.submit(&small_job());
    server.restart(&["--max-items", "5"]);
    assert_eq!(server.ended(&job)["summary"]["count"], 12);
    assert_eq!(server.post(&small_job(), &[]).status, 422);
}
