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

#[test]
fn fifty_kills_under_submissions_lose_no_job_and_finish_none_twice() {
    let mut server = Server::start(&[]);
    let (mut accepted, mut ends) = (Vec::new(), std::collections::HashMap::new());
    for round in 0..50 {
        let (url, (sender, answers)) = (format!("{}/v1/jobs", server.url), std::sync::mpsc::channel());
        let submitter = std::thread::spawn(move || {
            let agent: ureq::Agent = ureq::Agent::config_builder().proxy(None).build().into();
            while let Ok(answer) = agent.post(&url).send(small_job().to_string()) {
                sender.send(answer.headers()["location"].to_str().unwrap().to_owned()).unwrap();
            }
        });
        accepted.extend(answers.iter().take(1 + round % 5));
        server.restart(&[]);
        submitter.join().unwrap();
        accepted.extend(answers);
        // Waiting here keeps a job from losing three workers, which would fail it.
        ends.extend(accepted.drain(..).map(|job| (server.ended(&job), job)).map(|(end, job)| (job, end)));
    }
    assert!(ends.len() >= 150);
    assert!(ends.iter().all(|(job, end)| end["status"] == "succeeded" && server.get(job).json() == *end));
}
