//! Databases that a release wrote open whole. `tests/releases/README.md` says how they were made.

use std::path::Path;

use serde_json::{Value, json};

use super::Server;
use super::scratch::{execute, new_database};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/releases/0.1.0");

fn read(name: &str) -> String {
    std::fs::read_to_string(Path::new(FOLDER).join(name)).unwrap()
}

pub fn restore_postgres(database: &str) {
    execute(database, &read("postgres.sql"));
}

/// Answers may have gained fields.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old
            .iter()
            .all(|(name, old)| new.get(name).is_some_and(|new| holds(new, old))),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

fn assert_opens_whole(database: &str, store: &str) {
    let answers: Value = serde_json::from_str(&read(&format!("{store}.json"))).unwrap();
    let path = |name: &str| {
        answers[name]["job"]["links"]["self"]
            .as_str()
            .unwrap()
            .to_owned()
    };

    let server = Server::start(&["--database", database, "--workers", "0"]);
    assert_eq!(
        server.get("/v1/jobs").json()["jobs"]
            .as_array()
            .unwrap()
            .len(),
        10
    );
    for (name, old) in answers.as_object().unwrap() {
        for (tail, old) in [
            ("", &old["job"]),
            ("/request", &old["request"]),
            ("/result", &old["result"]),
        ] {
            let new = server.get(&format!("{}{tail}", path(name)));
            assert!(
                if old.is_null() {
                    new.status == 409
                } else {
                    holds(&new.json(), old)
                },
                "{name}{tail}"
            );
        }
        for format in ["svg", "dxf", "geojson", "csv"]
            .iter()
            .filter(|_| !old["result"].is_null())
        {
            assert_eq!(
                server
                    .get(&format!("{}/result?format={format}", path(name)))
                    .status,
                200,
                "{name}"
            );
        }
        let history = server.get(&format!("{}/history", path(name))).json();
        assert_eq!(
            history["points"].as_array().map(Vec::len),
            Some(0),
            "{name}"
        );
        if name != "stray_arcs" {
            let again = server.post(&old["request"], &[("Idempotency-Key", name)]);
            assert_eq!(again.json()["id"], old["job"]["id"], "{name}");
        }
    }

    // A form is known again too, although its drawing is now flattened in another way.
    let send_again = |drawing: &[u8]| {
        let input = json!({"part": {"file": "link", "tolerance": 0.5}, "sheet": {"width": 240, "height": 70}});
        let request = json!({"kind": "lattice_packing", "effort": "quick", "input": input});
        server.post_files(
            &request,
            &[("link", drawing)],
            &[("Idempotency-Key", "drawing")],
        )
    };
    let again = send_again(include_bytes!("../../examples/link.dxf"));
    assert_eq!(again.json()["id"], answers["drawing"]["job"]["id"]);
    let other = send_again(include_bytes!("../../examples/order/bracket.dxf"));
    assert!(other.status == 422 && other.text.contains("already used"));

    // Arcs that were never verified are no longer drawn, and true ones still are.
    let drawing = |name: &str| {
        server
            .get(&format!("{}/result?format=dxf", path(name)))
            .text
    };
    let has_bulge = |name: &str| {
        drawing(name)
            .lines()
            .step_by(2)
            .any(|code| code.trim() == "42")
    };
    assert!(has_bulge("drawing") && !has_bulge("stray_arcs"));
    let stray = server.get(&format!("{}/result?format=dxf", path("stray_arcs")));
    assert!(
        stray
            .header("tilewright-warnings")
            .contains("`arcs` do not match")
    );
    drop(server);

    let server = Server::start(&["--database", database]);
    assert_eq!(server.ended(&path("queued"))["summary"]["count"], json!(12));
    let utilization = |job: &Value| job["summary"]["utilization"].as_f64().unwrap();
    let resumed = server.ended(&path("handed_back"));
    assert!(
        resumed["status"] == "succeeded"
            && utilization(&resumed) >= utilization(&answers["handed_back"]["job"])
    );
}

#[test]
fn a_sqlite_database_of_0_1_0_opens_whole() {
    let folder = tempfile::TempDir::new().unwrap();
    let copy = folder.path().join("jobs.db");
    std::fs::write(
        &copy,
        std::fs::read(Path::new(FOLDER).join("sqlite.db")).unwrap(),
    )
    .unwrap();
    assert_opens_whole(&format!("sqlite://{}", copy.display()), "sqlite");
}

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn a_postgres_database_of_0_1_0_opens_whole() {
    let database = new_database();
    restore_postgres(&database);
    assert_opens_whole(&database, "postgres");
}
