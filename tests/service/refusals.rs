use serde_json::json;

use super::server::Answer;
use super::{Server, small_job, with};

fn assert_problem(answer: &Answer, status: u16) {
    assert_eq!(
        (answer.status, answer.header("content-type")),
        (status, "application/problem+json"),
        "{}",
        answer.text
    );
    assert_eq!(answer.json()["status"], status);
    assert!(!answer.header("x-request-id").is_empty());
}

fn assert_names(answer: &Answer, pointer: &str, cause: &str) {
    assert_problem(answer, 422);
    let error = &answer.json()["errors"][0];
    assert!(
        error["pointer"] == pointer && error["detail"].as_str().unwrap().contains(cause),
        "{error}"
    );
}

#[test]
fn a_wrong_request_names_its_field_and_is_not_stored() {
    let server = Server::start(&[]);
    let with_input = |field: &str, value| {
        with(
            small_job(),
            "input",
            with(small_job()["input"].take(), field, value),
        )
    };
    for (request, pointer, cause) in [
        (with(small_job(), "kind", "grid"), "/kind", "grid_placement"),
        (
            with(small_job(), "time_limit", 5),
            "/time_limit",
            "time_limit_s",
        ),
        (
            with(small_job(), "time_limit_s", 3601),
            "/time_limit_s",
            "3600",
        ),
        (with(small_job(), "units", "px"), "/units", "mm"),
        (
            with(small_job(), "metadata", json!([1])),
            "/metadata",
            "object",
        ),
        (
            with_input("cell", json!({"shape": "square", "side": -1})),
            "/input/cell/side",
            "greater than 0",
        ),
        (
            with_input("cell", json!({"shape": "square", "side": 0.001})),
            "/input/cell",
            "limit of 250000",
        ),
        (
            with_input("outline", json!([[0, 0], [4, 4], [4, 0], [0, 4]])),
            "/input/outline",
            "at (2, 2)",
        ),
        (json!([]), "", "object"),
    ] {
        assert_names(&server.post(&request, &[]), pointer, cause);
    }
    assert_eq!(
        server
            .call(
                "POST",
                "/v1/jobs?dry_run=true",
                &[],
                small_job().to_string().as_bytes()
            )
            .status,
        204
    );
    assert_eq!(server.get("/v1/jobs").json()["jobs"], json!([]));
}

#[test]
fn wrong_parameters_are_named() {
    let server = Server::start(&[]);
    assert_names(
        &server.call("POST", "/v1/jobs?dryrun=true", &[], b"{}"),
        "/dryrun",
        "dry_run",
    );
    assert_names(&server.get("/v1/jobs?limit=0"), "/limit", "from 1 to");
    assert_names(&server.get("/v1/jobs?status=done"), "/status", "succeeded");
    assert_names(&server.get("/v1/jobs?cursor=x"), "/cursor", "next_cursor");
    assert_names(
        &server.get("/v1/jobs/any/result?format=png"),
        "/format",
        "svg",
    );
}

#[test]
fn every_other_error_is_a_problem_too() {
    let server = Server::start(&[
        "--workers",
        "0",
        "--max-queued",
        "1",
        "--max-body-bytes",
        "200000",
    ]);
    assert_problem(&server.call("POST", "/v1/jobs", &[], b"{\"kind\": "), 400);
    assert_problem(
        &server.call("POST", "/v1/jobs", &[], &vec![b'['; 100_000]),
        400,
    );
    assert_problem(
        &server.call("POST", "/v1/jobs", &[], &vec![b' '; 5_000_000]),
        413,
    );
    assert_problem(&server.get("/v2/jobs"), 404);
    assert_problem(&server.get("/v1/jobs/%ff"), 404);
    assert_problem(&server.call("PUT", "/v1/jobs", &[], b"{}"), 405);
    assert_problem(
        &server.call(
            "GET",
            "/v1/jobs/any/result",
            &[("Accept", "text/html")],
            b"",
        ),
        406,
    );

    server.submit(&small_job());
    let full = server.post(&small_job(), &[]);
    assert_problem(&full, 429);
    assert!(full.header("retry-after").parse::<u32>().is_ok());
}

#[test]
fn only_its_own_and_configured_origins_may_call() {
    let server = Server::start(&["--workers", "0", "--allow-origin", "https://plm.example/"]);
    assert_problem(
        &server.post(&small_job(), &[("Origin", "https://other.example")]),
        403,
    );
    assert_problem(&server.post(&small_job(), &[("Origin", "null")]), 403);
    assert_problem(
        &server.post(
            &small_job(),
            &[
                ("Origin", "http://rebound.example"),
                ("Host", "rebound.example"),
            ],
        ),
        403,
    );
    assert_problem(
        &server.call("GET", "/v1/jobs", &[("Host", "rebound.example:8080")], b""),
        403,
    );
    assert_eq!(
        server
            .call("GET", "/v1/jobs", &[("Host", "plm.example")], b"")
            .status,
        200
    );
    assert_eq!(
        server.post(&small_job(), &[("Origin", &server.url)]).status,
        202
    );

    let preflight = [
        ("Origin", "https://plm.example"),
        ("Access-Control-Request-Method", "POST"),
    ];
    for answer in [
        server.call("OPTIONS", "/v1/jobs", &preflight, b""),
        server.post(&small_job(), &preflight[..1]),
    ] {
        assert!(answer.status < 300);
        assert_eq!(
            answer.header("access-control-allow-origin"),
            "https://plm.example"
        );
    }
}

#[test]
fn an_answer_that_leaves_the_body_unread_closes_the_connection() {
    let server = Server::start(&["--workers", "0"]);
    assert_eq!(
        server
            .call("POST", "/nowhere", &[], b"{}")
            .header("connection"),
        "close"
    );
    assert_eq!(
        server
            .post(&small_job(), &[("Origin", "https://other.example")])
            .header("connection"),
        "close"
    );
    for kept in [
        server.post(&small_job(), &[]),
        server.post(&json!({}), &[]),
        server.get("/nowhere"),
    ] {
        assert_eq!(kept.header("connection"), "");
    }
}
