//! How soon large jobs end after their time limit, and after a cancellation.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::common::{blob, plate, table_head};
use super::server::Server;

const LIMIT_S: f64 = 1.0;
const CANCEL_AFTER: Duration = Duration::from_secs(3);

pub fn large_jobs() {
    table_head(&[
        "Job",
        "After a limit of 1 s",
        "Status",
        "After a cancellation at 3 s",
    ]);
    for (name, mut request) in requests() {
        let server = Server::start(&[]);
        request["time_limit_s"] = LIMIT_S.into();
        let (job, submitted) = (server.submit(&request), Instant::now());
        let status = server.ended(&job)["status"].take();
        let after_limit = submitted.elapsed().as_secs_f64() - LIMIT_S;

        let server = Server::start(&[]);
        request["time_limit_s"] = 60.into();
        let job = server.submit(&request);
        std::thread::sleep(CANCEL_AFTER);
        let cancelled = Instant::now();
        server.call("POST", &format!("{job}/cancel"), &[], b"");
        assert_eq!(server.ended(&job)["status"], "cancelled", "{name}");
        let after_cancel = cancelled.elapsed().as_secs_f64();
        println!(
            "| {name} | {after_limit:.2} s | `{}` | {after_cancel:.2} s |",
            status.as_str().unwrap()
        );
    }
}

fn requests() -> [(&'static str, Value); 6] {
    let job = |kind: &str, input: Value| json!({"kind": kind, "input": input});
    let small = |scale: f64| -> Vec<[f64; 2]> {
        blob(12)
            .into_iter()
            .map(|at| at.map(|along| along * scale))
            .collect()
    };
    let piece = |n: u32| json!({"id": n.to_string(), "shape": small(0.04 + 2e-5 * f64::from(n))});
    let triangle =
        |n: u32| json!({"id": n.to_string(), "sides": [30 + n % 19, 32 + n % 17, 35 + n % 13]});
    let pieces: Vec<Value> = (0..1000).map(piece).collect();
    let triangles: Vec<Value> = (0..10_000).map(triangle).collect();
    let sheet = json!({"width": 3000, "height": 1500});
    let cell = json!({"shape": "triangle", "side": 0.47});
    [
        (
            "A grid of about 210,000 cells",
            job(
                "grid_placement",
                json!({"outline": blob(600), "cell": cell}),
            ),
        ),
        (
            "A part of 99,000 vertices on a sheet",
            job(
                "lattice_packing",
                json!({"part": blob(99_000), "gap": 2, "sheet": sheet}),
            ),
        ),
        (
            "5,000 circles round 1,024 holes",
            job(
                "circle_covering",
                json!({"outline": plate(32), "max_circles": 5000}),
            ),
        ),
        (
            "Circles round 4,900 holes",
            job(
                "circle_covering",
                json!({"outline": plate(70), "tolerance": 0.5}),
            ),
        ),
        (
            "A cover by 1,000 pieces",
            job(
                "polygon_covering",
                json!({"target": blob(6000), "pieces": pieces}),
            ),
        ),
        (
            "10,000 triangles on a sheet",
            job(
                "triangle_packing",
                json!({"sheet": sheet, "triangles": triangles}),
            ),
        ),
    ]
}
