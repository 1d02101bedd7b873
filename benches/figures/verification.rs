//! What a large solution costs besides its search.

use std::time::Instant;

use serde_json::{Value, json};

use super::common::{blob, plate, seconds, table_head};

const RUNS: usize = 3;

pub fn large_solutions() {
    table_head(&["Solution", "Items", "Reading, verifying and writing"]);
    for (name, kind, input) in inputs() {
        let request = json!({"kind": kind, "input": input, "effort": "quick", "time_limit_s": 120});
        let mut runs: Vec<_> = (0..RUNS).map(|_| run(&request.to_string())).collect();
        runs.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        let (items, beside_search) = runs[RUNS / 2];
        println!("| {name} | {items} | {beside_search:.2} s |");
    }
}

/// The number of items, and the seconds that were not spent in the search.
fn run(request: &str) -> (usize, f64) {
    let started = Instant::now();
    let result = tilewright::solve(request).unwrap();
    let whole = started.elapsed().as_secs_f64();

    let result: Value = serde_json::from_str(&result).unwrap();
    let solution = &result["solution"];
    let layout = solution.get("sheet").unwrap_or(solution);
    let items = match layout["count"].as_u64() {
        Some(count) => count as usize,
        None => layout["placements"].as_array().unwrap().len(),
    };
    (items, whole - seconds(&result))
}

fn inputs() -> [(&'static str, &'static str, Value); 8] {
    let cell = |side: f64| json!({"shape": "triangle", "side": side});
    let sheet = |width: u32| json!({"width": width, "height": width / 2});
    let triangle =
        |n: u32| json!({"id": n.to_string(), "sides": [30 + n % 19, 32 + n % 17, 35 + n % 13]});
    let triangles: Vec<Value> = (0..10_000).map(triangle).collect();
    [
        (
            "Cells in a lobed outline",
            "grid_placement",
            json!({"outline": blob(60), "cell": cell(0.68)}),
        ),
        (
            "Cells round 4,900 holes",
            "grid_placement",
            json!({"outline": plate(70), "cell": cell(5.0), "rotations_deg": [0]}),
        ),
        (
            "Cells of four grids",
            "grid_placement",
            json!({"outline": blob(60), "cell": cell(1.5), "max_grids": 4}),
        ),
        (
            "Parts of 12 vertices",
            "lattice_packing",
            json!({"part": blob(12), "sheet": sheet(60_000)}),
        ),
        (
            "Parts of 99,000 vertices",
            "lattice_packing",
            json!({"part": blob(99_000), "gap": 2, "sheet": sheet(3000)}),
        ),
        (
            "Circles round 256 holes",
            "circle_covering",
            json!({"outline": plate(16), "tolerance": 0.5}),
        ),
        (
            "Circles on 100,000 vertices",
            "circle_covering",
            json!({"outline": blob(100_000), "tolerance": 0.05, "mode": "inner"}),
        ),
        (
            "Triangles on a strip",
            "triangle_packing",
            json!({"sheet": {"height": 1500}, "triangles": triangles}),
        ),
    ]
}
