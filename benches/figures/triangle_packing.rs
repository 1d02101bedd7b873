use std::hint::black_box;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use crate::common::{median_seconds, megabytes, seconds, table_head};
use crate::server::Server;

/// Counter-clockwise, about 10 across, within `spread` of the origin.
fn triangles(count: usize, spread: f64) -> Vec<[[f64; 2]; 3]> {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let triangle = |_| {
        let [x, y] = [(); 2].map(|()| spread * random.random::<f64>());
        [0.0, 2.1, 4.2].map(|start: f64| {
            let (angle, radius) = (
                start + random.random_range(0.0..1.0),
                random.random_range(3.0..8.0),
            );
            [x + radius * angle.cos(), y + radius * angle.sin()]
        })
    };
    (0..count).map(triangle).collect()
}

pub fn pair_tests() {
    const COUNT: usize = 500;
    let sum_of_overlaps = tilewright::pair_tester(&triangles(COUNT, 60.0));
    table_head(&["Code", "Pair tests a second"]);
    for (name, uses_vectors) in [("Scalar", false), ("Vector", true)] {
        let took = median_seconds(51, || {
            _ = black_box(sum_of_overlaps(black_box(uses_vectors)))
        });
        println!(
            "| {name} | {:.0} million |",
            (COUNT * (COUNT - 1) / 2) as f64 / took / 1e6
        );
    }
}

pub fn large_orders() {
    table_head(&["Triangles", "Effort", "Utilisation", "Time", "Peak memory"]);
    for (count, effort) in [
        (1000, "quick"),
        (1000, "best"),
        (10_000, "quick"),
        (10_000, "best"),
    ] {
        let listed = |(vertices, number): (_, usize)| json!({"id": number.to_string(), "vertices": vertices});
        let order: Vec<Value> = triangles(count, 0.0)
            .into_iter()
            .zip(0..)
            .map(listed)
            .collect();
        let input = json!({"sheet": {"height": 6.0 * (count as f64).sqrt()}, "triangles": order});
        let server = Server::start(&[]);
        let job =
            server.submit(&json!({"kind": "triangle_packing", "input": input, "effort": effort}));
        let used = server.ended(&job)["summary"]["utilization"]
            .as_f64()
            .unwrap();
        let (took, peak) = (
            seconds(&server.get(&format!("{job}/result")).json()),
            megabytes(server.process.id(), "VmHWM"),
        );
        println!("| {count} | `{effort}` | {used:.3} | {took:.2} s | {peak:.0} MB |");
    }
}
