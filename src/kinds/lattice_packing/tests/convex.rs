//! Convex parts, whose densest lattices are found exactly.

use std::f64::consts::{PI, TAU};

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use serde_json::json;

use super::support::{regular, solve};
use crate::geometry::testing::{points, seeded, star};
use crate::geometry::{Point, Rotation, Segment, convex, ring};
use crate::kinds::lattice_packing::calipers;
use crate::solver::StopReason;

/// Every other one is on a coarse grid, and so has parallel edges.
fn random_convex(random: &mut Pcg64Mcg) -> Vec<Point> {
    let corners = random.random_range(3..30);
    let cloud = star(random, corners, 4.0, 6.0);
    let is_coarse = random.random();
    convex::hull(cloud.into_iter().map(|at| {
        if is_coarse {
            Point::new(at.x.round(), at.y.round())
        } else {
            at
        }
    }))
}

fn densities(ring: &[Point]) -> [f64; 2] {
    [
        calipers::densest_double(ring),
        calipers::densest_single(ring),
    ]
    .map(|best| ring::signed_area(ring) / best.area_per_part())
}

/// The longest chord along `direction`, and the width of the half-length parallelogram, by bisection.
fn measured(ring: &[Point], direction: Point) -> (f64, f64) {
    let chord_at = |height: f64| {
        let crossing = |edge: Segment| {
            let [from, to] = [edge.from, edge.to].map(|end| direction.cross(end) - height);
            (from * to <= 0.0 && from != to)
                .then(|| direction.dot(edge.from.lerp(edge.to, from / (from - to))))
        };
        let along: Vec<f64> = ring::edges(ring).filter_map(crossing).collect();
        along.iter().copied().fold(f64::MIN, f64::max)
            - along.iter().copied().fold(f64::MAX, f64::min)
    };
    let heights: Vec<f64> = ring.iter().map(|&vertex| direction.cross(vertex)).collect();
    let widest = *heights
        .iter()
        .max_by(|a, b| chord_at(**a).total_cmp(&chord_at(**b)))
        .unwrap();
    let half_way_toward = |beyond: f64| {
        let (mut long, mut short) = (widest, beyond);
        for _ in 0..45 {
            let middle = long.midpoint(short);
            if chord_at(middle) >= chord_at(widest) / 2.0 {
                long = middle;
            } else {
                short = middle;
            }
        }
        long
    };
    (
        chord_at(widest),
        half_way_toward(100.0) - half_way_toward(-100.0),
    )
}

#[test]
fn the_calipers_agree_with_a_dense_sweep_of_angles() {
    const ANGLES: u32 = 1500;
    let mut random = seeded(1);
    for _ in 0..30 {
        let part = random_convex(&mut random);
        let least_parallelogram = |ring: &[Point]| {
            let at = |step: u32| {
                measured(
                    ring,
                    Point::at_angle(PI * (f64::from(step) + 0.3) / f64::from(ANGLES)),
                )
            };
            (0..ANGLES)
                .map(at)
                .map(|(length, width)| length * width / 2.0)
                .fold(f64::MAX, f64::min)
        };
        let areas_per_part = [
            2.0 * least_parallelogram(&part),
            least_parallelogram(&convex::difference_body(&part)) / 2.0,
        ];
        for (exact, swept) in densities(&part)
            .into_iter()
            .zip(areas_per_part.map(|area| ring::signed_area(&part) / area))
        {
            assert!(
                (-1e-9..2e-3).contains(&(exact - swept)),
                "{exact} {swept} {part:?}"
            );
        }
    }
}

#[test]
fn convex_densities_are_valid_high_and_the_same_under_affine_maps() {
    let mut random = seeded(2);
    for _ in 0..300 {
        let part = random_convex(&mut random);
        let [double, single] = densities(&part);
        assert!(
            double >= 3.0_f64.sqrt() / 2.0 && single >= 2.0 / 3.0 - 1e-12,
            "{part:?}"
        );
        let (turn, stretch) = (
            Rotation::radians(random.random_range(0.0..TAU)),
            random.random_range(0.02..50.0),
        );
        let image: Vec<_> = part
            .iter()
            .map(|at| turn.apply(Point::new(stretch * at.x + at.y, at.y + 100.0)))
            .collect();
        for (lattice, density) in [("double", double), ("single", single)] {
            let (solution, reason) = solve(&json!({"part": image, "lattice": lattice}));
            assert!(
                (solution.density - density).abs() < 1e-9 && reason == StopReason::Optimal,
                "{part:?}"
            );
        }
    }
}

#[test]
fn known_convex_densities_are_reached() {
    let with_collinear = points(&[[0., 0.], [1., 0.], [2., 0.], [3., 1.], [2., 1.], [1., 1.]]);
    let disc = PI / 12.0_f64.sqrt();
    for (input, density) in [
        (json!({"part": regular(3, 1.0)}), 1.0),
        (
            json!({"part": regular(3, 1.0), "lattice": "single"}),
            2.0 / 3.0,
        ),
        (json!({"part": with_collinear, "lattice": "single"}), 1.0),
        (
            json!({"part": regular(5, 1.0)}),
            (5.0 - 5.0_f64.sqrt()) / 3.0,
        ),
        (json!({"part": regular(5000, 1.0)}), disc),
        (json!({"part": regular(5000, 1.0), "gap": 2}), disc / 4.0),
    ] {
        let (solution, reason) = solve(&input);
        assert!(
            (solution.density - density).abs() < 1e-5 && reason == StopReason::Optimal,
            "{density}"
        );
    }
}
