use serde_json::{Value, json};

use super::{Server, events, running_job, small_job, with};

#[test]
fn a_job_is_solved_polled_and_deleted() {
    let server = Server::start(&[]);
    let request = with(
        with(small_job(), "label", "panel"),
        "metadata",
        json!({"part": "A-1"}),
    );
    let answer = server.post(&request, &[("Prefer", "wait=600")]);
    let (job, path) = (answer.json(), answer.header("location"));
    assert_eq!(
        (answer.status, &job["status"], &job["progress"]),
        (201, &json!("succeeded"), &json!(1.0))
    );
    assert_eq!(
        (&job["label"], &job["metadata"]),
        (&request["label"], &request["metadata"])
    );
    assert_eq!(
        job["summary"],
        json!({"count": 12, "upper_bound": 12, "coverage": 1.0})
    );
    assert_eq!(job["result"]["stop_reason"], "optimal");
    assert_eq!(
        server.get(job["links"]["result"].as_str().unwrap()).json(),
        job["result"]
    );
    assert_eq!(
        server.get(job["links"]["request"].as_str().unwrap()).json(),
        request
    );

    let poll = server.get(path);
    assert!(poll.json().get("result").is_none());
    assert_eq!(
        server
            .call("GET", path, &[("If-None-Match", poll.header("etag"))], b"")
            .status,
        304
    );
    assert_eq!(
        server
            .call("POST", &format!("{path}/cancel"), &[], b"")
            .json()["status"],
        "succeeded"
    );

    assert_eq!(server.call("DELETE", path, &[], b"").status, 204);
    for tail in ["", "/result", "/request", "/events"] {
        assert_eq!(server.get(&format!("{path}{tail}")).status, 404);
    }
}

#[test]
fn a_running_job_shows_its_best_and_keeps_it_when_cancelled() {
    let server = Server::start(&[]);
    let job = running_job(&server);
    let tag = server.get(&job).header("etag").to_owned();
    let so_far = server.get(&format!("{job}/result")).json();
    assert!(so_far["stop_reason"].is_null());

    let states = events(&server, &job);
    assert_eq!(
        server
            .call("POST", &format!("{job}/cancel"), &[], b"")
            .status,
        200
    );
    assert_eq!(states.last().unwrap()["status"], "cancelled");
    assert_eq!(
        server
            .call("GET", &job, &[("If-None-Match", &tag)], b"")
            .status,
        200
    );
    let last = server.get(&format!("{job}/result")).json();
    assert_eq!(last["stop_reason"], "cancelled");
    assert!(last["solution"]["count"].as_u64() >= so_far["solution"]["count"].as_u64());
}

#[test]
fn a_time_limit_gives_the_best_so_far_with_an_open_bound() {
    let server = Server::start(&[]);
    let mut request = with(small_job(), "time_limit_s", 1e-6);
    request["input"]["cell"] = json!({"shape": "triangle", "side": 3.3});
    let job = server.post(&request, &[("Prefer", "wait=600")]).json();
    assert_eq!(
        (&job["status"], &job["result"]["stop_reason"]),
        (&json!("succeeded"), &json!("time_limit"))
    );
    assert!(job["summary"]["upper_bound"].as_u64() > job["summary"]["count"].as_u64());
}

#[test]
fn deleting_a_running_job_frees_its_worker() {
    let server = Server::start(&["--workers", "1"]);
    let (first, second) = (running_job(&server), server.submit(&small_job()));
    assert_eq!(server.get(&second).json()["status"], "queued");
    assert_eq!(server.call("DELETE", &first, &[], b"").status, 204);
    assert_eq!(server.ended(&second)["status"], "succeeded");
}

#[test]
fn a_queued_job_has_no_result_and_can_be_cancelled() {
    let server = Server::start(&["--workers", "0"]);
    let answer = server.post(&small_job(), &[("Prefer", "wait=0")]);
    let job = answer.header("location");
    assert_eq!(answer.status, 202);
    assert_eq!(server.get(&format!("{job}/result")).status, 409);
    let cancelled = server
        .call("POST", &format!("{job}/cancel"), &[], b"")
        .json();
    assert!(cancelled["status"] == "cancelled" && cancelled["finished_at"].is_string());

    assert_eq!(
        server
            .get(&format!("{job}/events"))
            .header("x-accel-buffering"),
        "no"
    );
    let last_seen = server.get(job).header("etag").replace('"', "");
    assert_eq!(
        server
            .call(
                "GET",
                &format!("{job}/events"),
                &[("Last-Event-ID", &last_seen)],
                b""
            )
            .status,
        204
    );
}

#[test]
fn an_idempotency_key_names_one_request() {
    let server = Server::start(&["--workers", "0", "--max-queued", "1"]);
    let key = [("Idempotency-Key", "order 7")];
    let first = server.post(&small_job(), &key);
    let respaced = server.call(
        "POST",
        "/v1/jobs",
        &key,
        format!("{:#}", small_job()).as_bytes(),
    );
    assert_eq!(respaced.json()["id"], first.json()["id"]);
    assert_eq!(server.post(&with(small_job(), "seed", 1), &key).status, 422);
}

#[test]
fn pages_run_from_the_newest_and_hold_still() {
    let server = Server::start(&["--workers", "0"]);
    let label = |index: usize| {
        if index.is_multiple_of(2) {
            "even' OR 1=1 --"
        } else {
            "odd"
        }
    };
    let paths: Vec<_> = (0..7)
        .map(|index| server.submit(&with(small_job(), "label", label(index))))
        .collect();
    let listed = |page: &Value| -> Vec<usize> {
        let jobs = page["jobs"].as_array().unwrap().iter();
        jobs.map(|job| {
            paths
                .iter()
                .position(|path| job["links"]["self"] == *path)
                .unwrap()
        })
        .collect()
    };
    let first = server.get("/v1/jobs?limit=4").json();
    server.submit(&small_job());
    let second = server
        .get(&format!(
            "/v1/jobs?limit=3&cursor={}",
            first["next_cursor"].as_str().unwrap()
        ))
        .json();
    assert_eq!(
        (listed(&first), listed(&second)),
        (vec![6, 5, 4, 3], vec![2, 1, 0])
    );
    assert!(second["next_cursor"].is_null());

    server.call("POST", &format!("{}/cancel", paths[2]), &[], b"");
    let filtered = server
        .get("/v1/jobs?kind=grid_placement&status=queued&label=even%27+OR+1%3D1+--")
        .json();
    assert_eq!(listed(&filtered), [6, 4, 0]);
}

#[test]
fn the_reference_is_served_and_its_examples_solve() {
    let server = Server::start(&[]);
    assert!(server.get("/docs").text.contains("swagger-ui"));
    assert!(
        server
            .get("/docs/swagger-initializer.js")
            .text
            .contains(r#""validatorUrl": "none""#)
    );
    let document = server.get("/openapi.json").json();
    let examples = &document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]
        ["examples"];
    assert!(examples["grid_placement"].is_object());
    for example in examples.as_object().unwrap().values() {
        let job = server.submit(&with(example["value"].clone(), "effort", "quick"));
        assert_eq!(server.ended(&job)["status"], "succeeded");
        for format in ["svg", "geojson", "csv"] {
            assert_eq!(
                server.get(&format!("{job}/result?format={format}")).status,
                200
            );
        }
    }
}
