use serde_json::{Value, json};

use crate::common::{blob, median_result, megabytes, seconds, table_head};
use crate::server::Server;

const TOLERANCES: [f64; 6] = [0.25, 0.2, 0.15, 0.1, 0.05, 0.01];

/// The four pieces of Rocha et al., with their circles and added area in per cent at each tolerance.
fn published() -> [(Value, [(u32, f64); 6]); 4] {
    [
        (
            json!([[0, 0], [5, 2], [10, 1], [5, 10]]),
            [
                (13, 14.1),
                (14, 10.9),
                (17, 8.3),
                (21, 5.5),
                (31, 2.7),
                (72, 0.7),
            ],
        ),
        (
            json!(
                "POLYGON ((0 0, 9 0, 13 4, 10 5, 8 3, 0 3, 0 10, 5 10, 10 7, 13 7, 5 13, 0 13, -5 8, -5 3, 0 0))"
            ),
            [
                (35, 13.2),
                (37, 10.6),
                (41, 7.9),
                (48, 5.2),
                (70, 2.6),
                (161, 0.1),
            ],
        ),
        (
            json!("POLYGON ((3 0, 6 0, 11 3, 12 4, 11 6, 7 5, 4 6, 2 5, 0 3, 0 2, 3 0))"),
            [
                (12, 12.1),
                (13, 9.6),
                (14, 7.1),
                (15, 4.4),
                (25, 2.1),
                (55, 0.4),
            ],
        ),
        (
            json!("POLYGON ((0 0, 5 3, 10 1, 7 5, 10 10, 5 7, 1 11, 3 5, 0 0))"),
            [
                (28, 20.6),
                (29, 15.7),
                (36, 12.2),
                (41, 7.9),
                (61, 4.0),
                (141, 0.9),
            ],
        ),
    ]
}

fn request(outline: &Value, tolerance: f64, effort: &str) -> Value {
    let input = json!({"outline": outline, "tolerance": tolerance});
    json!({"kind": "circle_covering", "input": input, "effort": effort, "time_limit_s": 600})
}

pub fn published_pieces() {
    table_head(&[
        "Tolerance",
        "P1 paper",
        "P1 ours",
        "P2 paper",
        "P2 ours",
        "P3 paper",
        "P3 ours",
        "P4 paper",
        "P4 ours",
    ]);
    let (mut totals, mut slowest, mut proven) = ([0; 3], [0.0_f64; 2], 0);
    for (row, tolerance) in TOLERANCES.into_iter().enumerate() {
        print!("| {tolerance} ");
        for (outline, figures) in published() {
            let [quick, best] = ["quick", "best"]
                .map(|effort| median_result(9, &request(&outline, tolerance, effort)));
            let [quick_count, count] =
                [&quick, &best].map(|result| result["solution"]["count"].as_u64().unwrap());
            let added = 100.0 * (best["solution"]["area_ratio"].as_f64().unwrap() - 1.0);
            print!(
                "| {}, {:.1}% | {count}, {added:.1}% ",
                figures[row].0, figures[row].1
            );
            totals = [
                totals[0] + u64::from(figures[row].0),
                totals[1] + quick_count,
                totals[2] + count,
            ];
            slowest = [
                slowest[0].max(1e3 * seconds(&quick)),
                slowest[1].max(1e3 * seconds(&best)),
            ];
            proven += u32::from(best["stop_reason"] == "optimal");
        }
        println!("|");
    }
    println!(
        "\nIn all (paper, quick, best): {totals:?}; {proven} proven; slowest (quick, best): {slowest:.1?} ms"
    );
}

pub fn many_vertices() {
    table_head(&[
        "Vertices",
        "`quick`",
        "Bound",
        "Its time",
        "`best`",
        "Bound",
        "Its time",
        "Peak memory",
    ]);
    for vertices in [1000, 10_000, 100_000] {
        let server = Server::start(&[]);
        print!("| {vertices} ");
        for effort in ["quick", "best"] {
            let job = server.submit(&request(&json!(blob(vertices)), 0.01, effort));
            let summary = server.ended(&job)["summary"].take();
            let took = seconds(&server.get(&format!("{job}/result")).json());
            print!(
                "| {} | {} | {took:.2} s ",
                summary["count"], summary["lower_bound"]
            );
        }
        println!("| {:.0} MB |", megabytes(server.process.id(), "VmHWM"));
    }
}
