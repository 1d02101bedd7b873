use std::f64::consts::TAU;

use serde_json::{Value, json};

use crate::common::{blob, median_result, megabytes, seconds, table_head};
use crate::server::Server;

fn request(input: Value) -> Value {
    json!({"kind": "lattice_packing", "input": input, "time_limit_s": 60})
}

fn part(name: &str) -> Value {
    serde_json::from_str::<Value>(include_str!("../parts.json")).unwrap()[name].take()
}

fn egg(vertices: usize) -> Vec<[f64; 2]> {
    let angles = (0..vertices).map(|index| TAU * index as f64 / vertices as f64);
    angles
        .map(|angle| {
            [
                80.0 * angle.cos(),
                50.0 * angle.sin() * (1.0 + 0.2 * angle.cos()),
            ]
        })
        .collect()
}

pub fn convex() {
    table_head(&["Vertices", "Double", "Single"]);
    for vertices in [1000, 10_000, 100_000] {
        let time = |lattice| {
            seconds(&median_result(
                9,
                &request(json!({"part": egg(vertices), "lattice": lattice})),
            ))
        };
        println!(
            "| {vertices} | {:.2} ms | {:.2} ms |",
            1e3 * time("double"),
            1e3 * time("single")
        );
    }
}

pub fn other_parts() {
    table_head(&[
        "Part",
        "Vertices",
        "Hull's density",
        "Density",
        "One thread",
        "Two threads",
    ]);
    let lobed = [1000, 100_000].map(|vertices| ("lobed", json!(blob(vertices))));
    for (name, part) in ["sleeve", "hook", "yoke"]
        .map(|name| (name, part(name)))
        .into_iter()
        .chain(lobed)
    {
        let solve = |effort: &str, threads: u32| {
            let mut request = request(json!({"part": part}));
            (request["effort"], request["threads"]) = (effort.into(), threads.into());
            median_result(3, &request)
        };
        let (hull, one, two) = (solve("quick", 2), solve("best", 1), solve("best", 2));
        let [by_hull, density] =
            [&hull, &two].map(|result| result["solution"]["density"].as_f64().unwrap());
        print!(
            "| {name} | {} | {by_hull:.4} | {density:.4} ",
            part.as_array().unwrap().len()
        );
        println!("| {:.2} s | {:.2} s |", seconds(&one), seconds(&two));
    }
}

pub fn large_sheet() {
    let server = Server::start(&[]);
    let mut request =
        request(json!({"part": part("hook"), "sheet": {"width": 28_000, "height": 16_000}}));
    request["time_limit_s"] = 10.into();
    let job = server.submit(&request);
    let summary = server.ended(&job)["summary"].take();
    for format in ["json", "svg", "geojson", "csv"] {
        assert_eq!(
            server.get(&format!("{job}/result?format={format}")).status,
            200
        );
    }
    println!(
        "{summary}: {:.0} MB at the peak",
        megabytes(server.process.id(), "VmHWM")
    );
}

pub fn round_blanks() {
    table_head(&["Vertices", "Blanks", "Time"]);
    for vertices in [24, 200, 2000] {
        let vertex = |index: u32| {
            let angle = TAU * f64::from(index) / f64::from(vertices);
            [20.0 * angle.cos(), 20.0 * angle.sin()]
        };
        let part: Vec<[f64; 2]> = (0..vertices).map(vertex).collect();
        let input = json!({"part": part, "gap": 1, "sheet": {"width": 1500, "height": 1000}});
        let request = json!({"kind": "lattice_packing", "input": input, "effort": "quick"});
        let result = median_result(5, &request);
        let count = &result["solution"]["sheet"]["count"];
        println!("| {vertices} | {count} | {:.2} s |", seconds(&result));
    }
}
