//! Inputs with a planted cover, for the tests and the benchmarks.

use geo::{ConvexHull, MultiPoint};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

/// Between the nodes of the grid. A piece spans two steps each way.
const STEP: f64 = 5.0;
/// A node moves by up to this along each axis: enough that pieces differ, too little for cuts to cross.
const BEND: f64 = 1.4;

type Vertex = [f64; 2];

/// A target cut along a bent grid into octagons, each enlarged by `spare` of its area and moved away.
pub fn jigsaw(columns: usize, rows: usize, spare: f64, seed: u64) -> Value {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut nodes = vec![Vec::new(); 2 * columns + 1];
    for (x, column) in nodes.iter_mut().enumerate() {
        for y in 0..=2 * rows {
            column.push([x, y].map(|steps| STEP * steps as f64 + random.random_range(-BEND..BEND)));
        }
    }

    let scale = (1.0 + spare).sqrt();
    let mut pieces = Vec::new();
    for number in 0..columns * rows {
        let corner = [2 * (number % columns), 2 * (number / columns)];
        let centre = corner.map(|steps| STEP * (steps + 1) as f64);
        let mut shape = border(&nodes, corner, corner.map(|steps| steps + 2));
        for [x, y] in &mut shape {
            *x = (*x - centre[0]) * scale;
            *y = (*y - centre[1]) * scale;
        }
        pieces.push(json!({"id": format!("p{number}"), "shape": shape}));
    }

    json!({"target": border(&nodes, [0, 0], [2 * columns, 2 * rows]), "pieces": pieces})
}

/// As [`jigsaw`], with the convex hull of each piece. These overlap, and few of their edges match.
pub fn patches(columns: usize, rows: usize, spare: f64, seed: u64) -> Value {
    let mut input = jigsaw(columns, rows, spare, seed);
    for piece in input["pieces"].as_array_mut().expect("it has pieces") {
        let shape: Vec<Vertex> =
            serde_json::from_value(piece["shape"].take()).expect("it is a ring");
        let hull = MultiPoint::from(shape).convex_hull();
        piece["shape"] = hull
            .exterior()
            .coords()
            .map(|at| json!([at.x, at.y]))
            .collect();
    }
    input
}

/// The nodes round a block of the grid, counter-clockwise.
fn border(
    nodes: &[Vec<Vertex>],
    [left, low]: [usize; 2],
    [right, high]: [usize; 2],
) -> Vec<Vertex> {
    let mut ring = Vec::new();
    ring.extend((left..right).map(|x| nodes[x][low]));
    ring.extend((low..high).map(|y| nodes[right][y]));
    ring.extend((left + 1..=right).rev().map(|x| nodes[x][high]));
    ring.extend((low + 1..=high).rev().map(|y| nodes[left][y]));
    ring
}
