use serde_json::{Value, json};

use crate::common::{median_result, megabytes, seconds, table_head};
use crate::jigsaw::{jigsaw, patches};
use crate::server::Server;

const SEEDS: u64 = 5;
const TIME_LIMIT_S: f64 = 3.0;

type Planted = fn(usize, usize, f64, u64) -> Value;

pub fn planted_covers() {
    table_head(&[
        "Pieces",
        "Their form",
        "Enlarged by",
        "`quick` solves",
        "Its median time",
        "`best` solves",
        "Its median time",
    ]);
    let (cut, convex): ((&str, Planted), (&str, Planted)) = (("cut", jigsaw), ("convex", patches));
    for (columns, rows, (form, planted), spare) in [
        (2, 2, cut, 1.0),
        (3, 2, cut, 0.04),
        (10, 5, cut, 0.0),
        (20, 10, cut, 0.04),
        (6, 5, convex, 0.004),
        (20, 10, convex, 0.004),
    ] {
        print!("| {} | {form} | {}% ", columns * rows, 100.0 * spare);
        for effort in ["quick", "best"] {
            let solve = |seed| {
                let input = planted(columns, rows, spare, seed);
                median_result(
                    1,
                    &json!({"kind": "polygon_covering", "input": input, "effort": effort, "time_limit_s": TIME_LIMIT_S}),
                )
            };
            let results: Vec<_> = (0..SEEDS).map(solve).collect();
            let solved = results
                .iter()
                .filter(|result| result["solution"]["verdict"] == "covered")
                .count();
            let mut times: Vec<f64> = results.iter().map(seconds).collect();
            times.sort_by(f64::total_cmp);
            print!("| {solved} of {SEEDS} | {:.2} s ", times[times.len() / 2]);
        }
        println!("|");
    }
    let server = Server::start(&[]);
    server.ended(
        &server.submit(&json!({"kind": "polygon_covering", "input": jigsaw(20, 10, 0.0, 0)})),
    );
    println!(
        "\nPeak memory for 200 pieces: {:.0} MB",
        megabytes(server.process.id(), "VmHWM")
    );
}
