use std::f64::consts::TAU;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use crate::common::{first_summary, megabytes, seconds, table_head};
use crate::server::Server;

/// Counter-clockwise and ragged, from 50 to 220 long.
fn outlines(count: usize, vertices: std::ops::Range<usize>) -> Vec<Vec<[f64; 2]>> {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let outline = |_| {
        let corners = random.random_range(vertices.clone());
        let (radius, flatness) = (
            random.random_range(25.0..110.0),
            random.random_range(0.45..1.0),
        );
        let vertex = |corner: usize| {
            let angle = TAU * (corner as f64 + random.random_range(-0.35..0.35)) / corners as f64;
            let reach: f64 = radius * random.random_range(0.6..1.0);
            [reach * angle.cos(), flatness * reach * angle.sin()]
        };
        (0..corners).map(vertex).collect()
    };
    (0..count).map(outline).collect()
}

pub fn moves() {
    const MOVES: usize = 200_000;
    table_head(&["Vertices", "Angles", "Moves a second"]);
    for vertices in [6, 24] {
        for (name, angles) in [("0°, 180°", Some(vec![0.0, 180.0])), ("any", None)] {
            let start = Instant::now();
            let made = tilewright::make_moves(
                &outlines(10, vertices..vertices + 1),
                5,
                450.0,
                angles,
                MOVES,
            );
            println!(
                "| {vertices} | {name} | {:.0} |",
                made as f64 / start.elapsed().as_secs_f64()
            );
        }
    }
}

pub fn large_orders() {
    table_head(&[
        "Parts",
        "Shapes",
        "Cut from",
        "First layout",
        "Its utilisation",
        "At the end",
        "Time",
        "Peak memory",
    ]);
    let (strip, sheet) = (
        json!({"height": 1500}),
        json!({"width": 1250, "height": 625}),
    );
    for (shapes, quantity, sheet) in [
        (50, 20, &strip),
        (50, 40, &strip),
        (50, 400, &strip),
        (1000, 1, &sheet),
        (200, 100, &sheet),
        (4000, 5, &sheet),
    ] {
        let part = |(shape, number): (_, usize)| json!({"id": number.to_string(), "shape": shape, "quantity": quantity, "rotations_deg": [0, 90, 180, 270]});
        let parts: Vec<Value> = outlines(shapes, 5..25)
            .into_iter()
            .zip(0..)
            .map(part)
            .collect();
        let input = json!({"sheet": sheet, "gap": 2, "parts": parts});

        let server = Server::start(&[]);
        let start = Instant::now();
        let job = server.submit(&json!({"kind": "nesting", "input": input}));
        let first = first_summary(&server, &job)["utilization"]
            .as_f64()
            .unwrap();
        let shown = start.elapsed().as_secs_f64();

        let last = server.ended(&job)["summary"]["utilization"]
            .as_f64()
            .unwrap();
        let result = server.get(&format!("{job}/result")).json();
        let (took, solution) = (seconds(&result), &result["solution"]);
        assert_eq!(solution["verdict"], "all_placed");
        let cut_from = match solution["patterns"].as_array().unwrap().len() {
            _ if sheet == &strip => "a strip".to_owned(),
            patterns => format!("{} sheets in {patterns} patterns", solution["sheets"]),
        };
        let peak = megabytes(server.process.id(), "VmHWM");
        println!(
            "| {} | {shapes} | {cut_from} | {shown:.2} s | {first:.3} | {last:.3} | {took:.2} s | {peak:.0} MB |",
            shapes * quantity
        );
    }
}
