use std::io::Write;
use std::process::Command;

use serde_json::{Value, json};

use super::server::{Answer, BINARY};
use super::{Server, small_job, with};

const EXAMPLE: &str = include_str!("../../examples/check.json");

fn check(server: &Server, request: &Value, headers: &[(&str, &str)]) -> Answer {
    server.call(
        "POST",
        "/v1/checks",
        headers,
        request.to_string().as_bytes(),
    )
}

#[test]
fn the_route_and_the_command_give_one_verdict_and_store_nothing() {
    let server = Server::start(&[]);
    let answer = server.call("POST", "/v1/checks", &[], EXAMPLE.as_bytes());
    assert_eq!(
        (answer.status, &answer.json()["valid"]),
        (200, &json!(false))
    );
    assert_eq!(
        answer.json()["faults"][0]["pointer"],
        "/solution/placements/0"
    );
    assert_eq!(server.get("/v1/jobs").json()["jobs"], json!([]));

    let run = |arguments: &[&str]| {
        let mut command = Command::new(BINARY);
        command
            .args(["check", "examples/check.json"])
            .args(arguments)
            .output()
            .unwrap()
    };
    let output = run(&[]);
    assert_eq!(output.status.code(), Some(3));
    assert_eq!(
        serde_json::from_slice::<Value>(&output.stdout).unwrap(),
        answer.json()
    );

    let layout =
        json!({"placements": [{"id": "plate", "x": 0, "y": 0}, {"id": "plate", "x": 93, "y": 0}]});
    for (content, code) in [
        (layout.clone(), 0),
        (json!({"units": "mm", "solution": layout}), 0),
        (json!({"units": "in", "solution": layout}), 1),
    ] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        write!(file, "{content}").unwrap();
        let output = run(&["--solution", file.path().to_str().unwrap()]);
        assert_eq!(output.status.code(), Some(code), "{content}");
    }
}

#[test]
fn a_jobs_layout_is_checked_by_new_rules_and_only_for_its_owner() {
    let mut keys = tempfile::NamedTempFile::new().unwrap();
    writeln!(keys, "design aaaaaaaaaaaaaaaa\nplant bbbbbbbbbbbbbbbb").unwrap();
    let server = Server::start(&["--api-keys", keys.path().to_str().unwrap()]);
    let [own, other] = ["Bearer aaaaaaaaaaaaaaaa", "Bearer bbbbbbbbbbbbbbbb"]
        .map(|key| [("Authorization", key), ("Prefer", "wait=600")]);
    let named = json!({"job": server.post(&small_job(), &own).json()["id"]});

    let mut request = with(small_job(), "solution", named.clone());
    assert_eq!(check(&server, &request, &own).json()["valid"], true);
    request["input"]["margin"] = 1.into();
    let faults = check(&server, &request, &own).json()["faults"].take();
    assert_eq!(
        faults.as_array().unwrap().len(),
        10,
        "all but the two inner cells"
    );

    assert_eq!(check(&server, &request, &[]).status, 401);
    assert_eq!(check(&server, &request, &other).status, 404);
    let resumed = with(small_job(), "start_from", named);
    assert_eq!(server.post(&resumed, &other).status, 404);
    assert_eq!(check(&server, &resumed, &other).status, 404);
    assert_eq!(
        check(&server, &resumed, &own).json()["errors"][0]["pointer"],
        "/solution"
    );
}
