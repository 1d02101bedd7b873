use serde_json::json;

use super::{Server, events, running_job, small_job, strip_job, triangles, with};

#[test]
fn accepted_jobs_survive_a_kill() {
    let mut server = Server::start(&["--workers", "1"]);
    let finished = server.submit(&small_job());
    let before = server.ended(&finished);
    let (running, queued) = (running_job(&server), server.submit(&small_job()));
    server.restart(&["--workers", "2"]);

    assert_eq!(server.get(&finished).json(), before);
    assert_eq!(server.ended(&queued)["status"], "succeeded");
    assert_eq!(
        events(&server, &running)
            .find(|job| job["status"] == "running")
            .unwrap()["attempt"],
        2
    );
}

#[cfg(unix)]
#[test]
fn sigterm_hands_a_job_back_without_counting_the_attempt() {
    let mut server = Server::start(&[]);
    let job = running_job(&server);
    let _open_stream = events(&server, &job);
    server.terminate();
    assert!(!server.database().with_extension("db-wal").exists());

    server.restart(&["--workers", "0"]);
    let job = server.get(&job).json();
    assert_eq!(
        (&job["status"], &job["attempt"]),
        (&json!("queued"), &json!(0))
    );
}

#[cfg(unix)]
#[test]
fn a_settled_verdict_is_not_a_finished_search() {
    let sheet = json!({"sheet": {"width": 300, "height": 200}, "triangles": triangles(150)});
    let piece =
        json!({"id": "a", "shape": [[0, 0], [9, 1], [7, 8], [4, 4], [1, 7]], "quantity": 300});
    let cover = json!({"target": [[0, 0], [160, 0], [150, 140], [10, 120]], "pieces": [piece]});
    for (kind, input) in [("triangle_packing", sheet), ("polygon_covering", cover)] {
        let mut server = Server::start(&[]);
        let job = server
            .submit(&json!({"kind": kind, "input": input, "time_limit_s": 3600, "threads": 1}));
        let shown = events(&server, &job)
            .find(|state| state["summary"].is_object())
            .unwrap();
        assert_eq!(shown["summary"]["verdict"], "impossible");

        server.terminate();
        server.restart(&["--workers", "0"]);
        assert_eq!(server.get(&job).json()["status"], "queued");
        assert!(server.get(&format!("{job}/result")).json()["stop_reason"].is_null());

        server.restart(&[]);
        events(&server, &job)
            .find(|state| state["status"] == "running")
            .unwrap();
        server.call("POST", &format!("{job}/cancel"), &[], b"");
        assert_eq!(server.ended(&job)["status"], "cancelled");
        assert_eq!(
            server.get(&format!("{job}/result")).json()["stop_reason"],
            "cancelled"
        );
    }
}

#[test]
fn a_second_attempt_never_falls_below_the_first() {
    let mut server = Server::start(&[]);
    let mut request = with(strip_job(), "time_limit_s", 3600);
    request["input"]["triangles"] = triangles(30);
    let job = server.submit(&request);
    let utilization = |state: serde_json::Value| state["summary"]["utilization"].as_f64();
    let mut shown = events(&server, &job).filter_map(utilization);
    let first = shown.next().unwrap();
    let improved = shown.find(|&later| later > first).unwrap();

    server.restart(&[]);
    events(&server, &job)
        .find(|state| state["status"] == "running")
        .unwrap();
    server.call("POST", &format!("{job}/cancel"), &[], b"");
    assert!(utilization(server.ended(&job)).unwrap() >= improved);
}

#[test]
fn the_cap_on_time_holds_for_the_default_whoever_runs_the_job() {
    let mut server = Server::start(&["--workers", "0", "--max-time-limit-s", "1"]);
    // This many circles cannot be placed in a second, and the answer then names its limit.
    let hole = |n: u32| {
        [[0, 0], [0, 3], [3, 0]]
            .map(|[x, y]| [x + 5 + n % 70 * 10, y + 5 + n / 70 * 10])
            .to_vec()
    };
    let plate = vec![[0, 0], [710, 0], [710, 710], [0, 710]];
    let rings: Vec<_> = [plate].into_iter().chain((0..4900).map(hole)).collect();
    let input =
        json!({"outline": {"type": "Polygon", "coordinates": rings}, "max_circles": 250_000});
    let job = server.submit(&json!({"kind": "circle_covering", "input": input}));

    server.restart(&[]);
    let said = server.ended(&job).to_string() + &server.get(&format!("{job}/result")).text;
    assert!(
        said.contains("within the time limit of 1 s; raise `time_limit_s`"),
        "{said:.2000}"
    );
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
        let (url, (sender, answers)) = (
            format!("{}/v1/jobs", server.url),
            std::sync::mpsc::channel(),
        );
        let submitter = std::thread::spawn(move || {
            let agent: ureq::Agent = ureq::Agent::config_builder().proxy(None).build().into();
            while let Ok(answer) = agent.post(&url).send(small_job().to_string()) {
                sender
                    .send(answer.headers()["location"].to_str().unwrap().to_owned())
                    .unwrap();
            }
        });
        accepted.extend(answers.iter().take(1 + round % 5));
        server.restart(&[]);
        submitter.join().unwrap();
        accepted.extend(answers);
        // Waiting here keeps a job from losing three workers, which would fail it.
        ends.extend(
            accepted
                .drain(..)
                .map(|job| (server.ended(&job), job))
                .map(|(end, job)| (job, end)),
        );
    }
    assert!(ends.len() >= 150);
    assert!(
        ends.iter()
            .all(|(job, end)| end["status"] == "succeeded" && server.get(job).json() == *end)
    );
}
