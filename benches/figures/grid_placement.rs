use std::hint::black_box;

use serde_json::{Value, json};

use crate::common::{blob, median_result, median_seconds, seconds, table_head};

pub fn input(side: f64) -> Value {
    json!({"outline": blob(60), "cell": {"shape": "triangle", "side": side}})
}

pub fn one_pose() {
    const POSES: u32 = 200;
    table_head(&["Cells", "Time for one pose"]);
    for side in [20.0, 2.0, 0.2] {
        let mut count_at = tilewright::pose_counter(&input(side).to_string()).unwrap();
        let all = median_seconds(9, || {
            (0..POSES).for_each(|step| _ = black_box(count_at(0.3 * f64::from(step))))
        });
        println!(
            "| {} | {:.1} µs |",
            count_at(0.0),
            1e6 * all / f64::from(POSES)
        );
    }
}

pub fn proofs() {
    table_head(&[
        "`quick`",
        "Its time",
        "`best`",
        "Bound",
        "One thread",
        "Two threads",
        "Gain",
    ]);
    for side in [40.0, 20.0, 10.0, 4.0, 1.5, 0.68] {
        let solve = |effort: &str, threads: u32| {
            let request = json!({"kind": "grid_placement", "input": input(side), "effort": effort, "threads": threads, "time_limit_s": 600});
            median_result(5, &request)
        };
        let (quick, one, two) = (solve("quick", 2), solve("best", 1), solve("best", 2));
        let [quick_ms, one_ms, two_ms] = [&quick, &one, &two].map(|result| 1e3 * seconds(result));
        let (found, best) = (&quick["solution"]["count"], &two["solution"]);
        print!(
            "| {found} | {quick_ms:.0} ms | {} | {} ",
            best["count"], best["upper_bound"]
        );
        println!(
            "| {one_ms:.1} ms | {two_ms:.1} ms | {:.2}× |",
            one_ms / two_ms
        );
    }
}

pub fn several_grids() {
    let branched: Value =
        serde_json::from_str(include_str!("../../examples/several_grids.json")).unwrap();
    table_head(&[
        "Outline",
        "One grid",
        "`quick`",
        "Its time",
        "`best`",
        "Its grids",
        "Bound",
        "Peak memory",
    ]);
    for (name, mut input) in [
        ("branched", branched["input"].clone()),
        ("lobed", input(20.0)),
        ("lobed", input(9.3)),
    ] {
        let server = crate::server::Server::start(&[]);
        let mut solve = |max_grids: u32, effort: &str| {
            input["max_grids"] = max_grids.into();
            let job =
                server.submit(&json!({"kind": "grid_placement", "input": input, "effort": effort}));
            server.ended(&job);
            server.get(&format!("{job}/result")).json()
        };
        let results = [solve(1, "best"), solve(8, "quick"), solve(8, "best")];
        let [one, quick, best] = results
            .each_ref()
            .map(|result| &result["solution"]["count"]);
        let (grids, peak) = (
            results[2]["solution"]["grids"].as_array().unwrap().len(),
            crate::common::megabytes(server.process.id(), "VmHWM"),
        );
        println!(
            "| {name} | {one} | {quick} | {:.2} s | {best} | {grids} | {} | {peak:.0} MB |",
            seconds(&results[1]),
            results[2]["solution"]["upper_bound"],
        );
    }
}
