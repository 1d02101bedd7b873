//! Tests of the program as its users meet it. They wait for what they expect, and assert nothing about time.

mod callbacks;
mod checks;
mod cluster;
mod command_line;
mod formats;
mod lifecycle;
mod nest_command;
mod network;
mod postgres_set_ups;
mod refusals;
mod relay;
mod releases;
mod restarts;
mod scratch;
mod scratch_postgres;
mod server;
mod skins;
mod starts;
mod team;
mod waiting;

use std::io::{BufRead, BufReader};

use serde_json::{Value, json};
use server::Server;

/// Twelve squares fit exactly.
fn small_job() -> Value {
    let outline = json!([[0, 0], [40, 0], [40, 30], [0, 30]]);
    json!({"kind": "grid_placement", "input": {"outline": outline, "cell": {"shape": "square", "side": 10}}})
}

/// Has a layout at once, and no proof within any test's patience.
fn endless_job() -> Value {
    let corner = |index: u32| {
        let (angle, radius) = (f64::from(index) * std::f64::consts::TAU / 720.0, 100.0);
        [radius * angle.cos(), radius * angle.sin()]
    };
    let comb: Vec<_> = (0..720)
        .map(|index| corner(index).map(|at| at * if index % 2 == 0 { 1.0 } else { 0.6 }))
        .collect();
    let input = json!({"outline": comb, "cell": {"shape": "triangle", "side": 0.7}});
    json!({"kind": "grid_placement", "time_limit_s": 3600, "threads": 1, "input": input})
}

fn triangles(count: usize) -> Value {
    let triangle = |n: usize| json!({"id": n.to_string(), "sides": [30 + n % 7 * 3, 41 + n % 5 * 2, 37 + n % 11]});
    (0..count).map(triangle).collect()
}

/// Has a small layout at once, and goes on improving it for minutes. It leaves its time limit at the default.
fn strip_job() -> Value {
    json!({"kind": "triangle_packing", "threads": 1, "input": {"sheet": {"height": 200}, "triangles": triangles(100)}})
}

fn with(mut request: Value, field: &str, value: impl Into<Value>) -> Value {
    request[field] = value.into();
    request
}

fn events(server: &Server, job: &str) -> impl Iterator<Item = Value> + use<> {
    let stream = server
        .open("GET", &format!("{job}/events"), &[], b"")
        .into_body()
        .into_reader();
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    lines.filter_map(|line| Some(serde_json::from_str(line.strip_prefix("data:")?).unwrap()))
}

/// Submits an endless job, and returns its path once it has a result.
fn running_job(server: &Server) -> String {
    let job = server.submit(&endless_job());
    events(server, &job)
        .find(|state| state["status"] == "running" && state["summary"].is_object())
        .unwrap();
    job
}
