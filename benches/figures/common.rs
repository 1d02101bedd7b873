//! What the benchmarks share.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::server::Server;

/// Runs the named sections, or all of them.
pub fn run_sections(sections: &[(&str, fn())]) {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    for (name, section) in sections
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|one| one == name))
    {
        println!("\n{name}\n");
        section();
    }
}

pub fn table_head(columns: &[&str]) {
    println!(
        "| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

pub fn median_seconds(runs: usize, mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    let mut times: Vec<f64> = (0..runs).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[runs / 2]
}

/// The result of the run whose `solve_seconds` is the median.
pub fn median_result(runs: usize, request: &Value) -> Value {
    let solve =
        |_| serde_json::from_str(&tilewright::solve(&request.to_string()).unwrap()).unwrap();
    let mut results: Vec<Value> = (0..runs).map(solve).collect();
    results.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    results.swap_remove(runs / 2)
}

pub fn seconds(result: &Value) -> f64 {
    result["solve_seconds"].as_f64().unwrap()
}

/// A lobed outline about 200 across.
pub fn blob(vertices: usize) -> Vec<[f64; 2]> {
    let vertex = |index: usize| {
        let angle = std::f64::consts::TAU * index as f64 / vertices as f64;
        let radius = 80.0 + 18.0 * (3.0 * angle).sin() + 9.0 * (5.0 * angle + 1.0).cos();
        [radius * angle.cos(), radius * angle.sin()]
    };
    (0..vertices).map(vertex).collect()
}

/// A square with `rows` rows of as many holes.
pub fn plate(rows: u32) -> Value {
    let side = 20.0 * f64::from(rows + 1);
    let mut rings = vec![vec![[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]]];
    for number in 0..rows * rows {
        let centre = [number % rows, number / rows].map(|steps| 20.0 * f64::from(steps + 1));
        rings.push(
            blob(16)
                .into_iter()
                .map(|[x, y]| [centre[0] + x / 20.0, centre[1] + y / 20.0])
                .collect(),
        );
    }
    json!({"type": "Polygon", "coordinates": rings})
}

/// A figure such as `VmRSS` or `VmHWM` of a process, on Linux.
pub fn megabytes(process: u32, figure: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let kilobytes = status
        .lines()
        .find(|line| line.starts_with(figure))
        .and_then(|line| line.split_whitespace().nth(1));
    kilobytes.map_or(f64::NAN, |kilobytes| {
        kilobytes.parse::<f64>().unwrap() / 1024.0
    })
}

/// Waits until a job shows a solution.
pub fn first_summary(server: &Server, job: &str) -> Value {
    loop {
        let mut state = server.get(job).json();
        if !state["summary"].is_null() {
            return state["summary"].take();
        }
        assert!(state["finished_at"].is_null(), "{state}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
