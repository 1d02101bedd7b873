//! Orders with a planted cover, for the tests and the benchmarks.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

/// A target cut along a bent grid into octagons, each enlarged by `spare` of its area and moved away.
pub fn jigsaw(columns: usize, rows: usize, spare: f64, seed: u64) -> Value {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut node = |x: usize, y: usize| {
        [x, y].map(|steps| 5.0 * steps as f64 + random.random_range(-1.4..1.4))
    };
    let nodes: Vec<Vec<[f64; 2]>> = (0..=2 * columns)
        .map(|x| (0..=2 * rows).map(|y| node(x, y)).collect())
        .collect();
    let border = |[left, low]: [usize; 2], [right, high]: [usize; 2]| -> Vec<[f64; 2]> {
        let out = (left..right)
            .map(|x| (x, low))
            .chain((low..high).map(|y| (right, y)));
        let back = (left + 1..=right)
            .rev()
            .map(|x| (x, high))
            .chain((low + 1..=high).rev().map(|y| (left, y)));
        out.chain(back).map(|(x, y)| nodes[x][y]).collect()
    };
    let piece = |number: usize| {
        let corner = [2 * (number % columns), 2 * (number / columns)];
        let centre = corner.map(|steps| 5.0 * (steps + 1) as f64);
        let enlarged = |vertex: [f64; 2]| {
            [0, 1].map(|axis| (vertex[axis] - centre[axis]) * (1.0 + spare).sqrt())
        };
        let shape: Vec<_> = border(corner, corner.map(|steps| steps + 2))
            .into_iter()
            .map(enlarged)
            .collect();
        json!({"id": format!("p{number}"), "shape": shape})
    };
    json!({"target": border([0, 0], [2 * columns, 2 * rows]), "pieces": (0..columns * rows).map(piece).collect::<Vec<_>>()})
}
