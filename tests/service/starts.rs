use serde_json::{Value, json};

use super::{Server, events, small_job, strip_job, with};

fn going_on_from(job: &str, request: Value) -> Value {
    with(
        request,
        "start_from",
        json!({"job": job.rsplit('/').next()}),
    )
}

fn widths(server: &Server, job: &str) -> Vec<f64> {
    let history = server.get(&format!("{job}/history")).json();
    let points = history["points"].as_array().unwrap().iter();
    points
        .map(|point| point["summary"]["width"].as_f64().unwrap())
        .collect()
}

#[test]
fn a_history_goes_on_across_a_restart_and_another_job_from_its_end() {
    let mut server = Server::start(&[]);
    let job = server.submit(&with(strip_job(), "time_limit_s", 3600));
    let wait_for_points = |server: &Server, least: usize| {
        events(server, &job)
            .find(|_| widths(server, &job).len() >= least)
            .unwrap();
    };
    wait_for_points(&server, 2);
    server.restart(&["--workers", "0"]);
    let before = widths(&server, &job);

    server.restart(&[]);
    wait_for_points(&server, before.len() + 1);
    server.call("POST", &format!("{job}/cancel"), &[], b"");
    let last = server.ended(&job)["summary"]["width"].as_f64().unwrap();
    let after = widths(&server, &job);
    assert!(after.starts_with(&before) && after.ends_with(&[last]));
    assert!(
        after.is_sorted_by(|earlier, later| earlier > later),
        "{after:?}"
    );

    let second = server.submit(&going_on_from(
        &job,
        with(strip_job(), "time_limit_s", 0.001),
    ));
    assert_eq!(server.ended(&second)["status"], "succeeded");
    assert_eq!(widths(&server, &second)[0], last);
    assert!(widths(&server, &second).iter().all(|&width| width <= last));
}

#[test]
fn a_start_is_the_result_of_a_waiting_job_and_outlives_its_source() {
    let mut server = Server::start(&[]);
    let first = server.submit(&small_job());
    server.ended(&first);
    server.restart(&["--workers", "0"]);

    let request = going_on_from(&first, small_job());
    let submit_once = |server: &Server| server.post(&request, &[("Idempotency-Key", "k")]);
    let second = submit_once(&server).header("location").to_owned();
    let stored_request = |server: &Server| server.get(&format!("{second}/request")).json();
    assert_eq!(stored_request(&server), request);
    assert_eq!(
        server.get(&format!("{second}/result")).json()["solution"]["count"],
        12
    );

    server.call("DELETE", &first, &[], b"");
    assert_eq!(server.post(&request, &[]).status, 404);
    assert_eq!(submit_once(&server).header("location"), second);
    assert_eq!(stored_request(&server), small_job());
    server.restart(&[]);
    assert_eq!(server.ended(&second)["status"], "succeeded");
}

#[test]
fn a_start_that_does_not_suit_is_refused_and_nothing_is_stored() {
    let mut server = Server::start(&[]);
    let done = server.submit(&small_job());
    server.ended(&done);
    let solution = server.get(&format!("{done}/result")).json()["solution"].take();
    server.restart(&["--workers", "0"]);
    let waiting = server.submit(&small_job());

    let mut with_margin = small_job();
    with_margin["input"]["margin"] = 1.into();
    let job = "/start_from/job";
    for (request, pointer, cause) in [
        (going_on_from(&waiting, small_job()), job, "no result"),
        (going_on_from(&done, strip_job()), job, "`grid_placement`"),
        (
            going_on_from(&done, with(small_job(), "units", "in")),
            job,
            "`mm`",
        ),
        (going_on_from(&done, with_margin.clone()), job, "margin"),
        (
            with(with_margin, "start_from", json!({"solution": solution})),
            "/start_from/solution/patches/0/cells/0",
            "margin",
        ),
        (
            with(small_job(), "start_from", json!({})),
            "/start_from",
            "needs",
        ),
    ] {
        let answer = server.post(&request, &[]);
        let error = &answer.json()["errors"][0];
        assert_eq!((answer.status, &error["pointer"]), (422, &json!(pointer)));
        assert!(error["detail"].as_str().unwrap().contains(cause), "{error}");
    }
    assert_eq!(
        server.get("/v1/jobs").json()["jobs"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}
