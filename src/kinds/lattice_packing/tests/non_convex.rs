//! Parts that nest closer than their hulls.

use std::f64::consts::PI;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use serde_json::json;

use super::support::{solve, solve_quickly};
use crate::geometry::Point;
use crate::geometry::testing::{ragged_rings, seeded};
use crate::kinds::testing::polygon_json;

/// A square whose opposite sides have the same random steps, with `detail` points on each step.
fn translation_tile(random: &mut Pcg64Mcg, detail: u32) -> Vec<Point> {
    let mut side = |along: Point| -> Vec<Point> {
        let heights: Vec<f64> = (0..=5)
            .map(|step| {
                if step % 5 == 0 {
                    0.0
                } else {
                    random.random_range(-0.15..0.15)
                }
            })
            .collect();
        let point = |index: u32| {
            let (step, share) = (
                (index / detail) as usize,
                f64::from(index % detail) / f64::from(detail),
            );
            let height = heights[step]
                + (heights[step + 1] - heights[step]) * (1.0 - (PI * share).cos()) / 2.0;
            along * ((step as f64 + share) / 5.0) + along.perpendicular() * height
        };
        (0..5 * detail).map(point).chain([along]).collect()
    };
    let (x, y) = (Point::new(10.0, 0.0), Point::new(0.0, 10.0));
    let (bottom, left) = (side(x), side(y));
    let forward = bottom.iter().copied().chain(left.iter().map(|&at| at + x));
    let back = bottom
        .iter()
        .rev()
        .map(|&at| at + y)
        .chain(left.iter().rev().copied());
    forward
        .chain(back)
        .map(|at| Point::new((at.x * 1e6).round(), (at.y * 1e6).round()) / 1e6)
        .collect()
}

#[test]
fn shapes_that_tile_reach_density_one() {
    let mut random = seeded(3);
    let jigsaw = [
        [0, 0],
        [4, 0],
        [3, 2],
        [6, 2],
        [5, 0],
        [9, 0],
        [9, 6],
        [5, 6],
        [6, 8],
        [3, 8],
        [4, 6],
        [0, 6],
    ];
    let mut inputs = vec![
        json!({"part": jigsaw, "lattice": "single"}),
        json!({"part": [[0, 0], [9, 2], [1, 8], [4, 3]]}),
    ];
    inputs.extend(
        [1, 1, 1, 100].map(
            |detail| json!({"part": translation_tile(&mut random, detail), "lattice": "single"}),
        ),
    );
    for input in inputs {
        let density = solve(&input).0.density;
        assert!((density - 1.0).abs() < 2e-5, "{density} {input}");
    }
}

#[test]
fn ragged_parts_pack_no_worse_than_their_hulls() {
    let mut random = seeded(4);
    let mut gains = 0;
    for round in 0..12 {
        let (gap, lattice) = ([0.0, 0.05, 1.0][round % 3], ["double", "single"][round % 2]);
        let input = json!({"part": polygon_json(&ragged_rings(&mut random, 5.0)), "gap": gap, "lattice": lattice});
        let (by_hull, best) = (solve_quickly(&input), solve(&input).0);
        assert!(
            by_hull.density <= best.density && best.density <= by_hull.density_upper_bound,
            "{input}"
        );
        gains += usize::from(best.density > 1.005 * by_hull.density);
    }
    assert!(gains >= 6, "{gains}");
}
