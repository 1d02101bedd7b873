//! Shapes for tests.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Point, Shape};

pub fn seeded(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

pub fn points(coordinates: &[[f64; 2]]) -> Vec<Point> {
    coordinates.iter().map(|&pair| pair.into()).collect()
}

pub fn rectangle(corner: Point, width: f64, height: f64) -> Vec<Point> {
    let steps = points(&[[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]);
    steps.into_iter().map(|step| corner + step).collect()
}

/// One polygon: its outer ring, then its holes.
pub fn shape(rings: Vec<Vec<Point>>) -> Shape {
    Shape::new(&[rings], &mut Vec::new()).unwrap()
}

/// A ring round the origin whose vertices lie between two radii.
pub fn star(random: &mut Pcg64Mcg, corners: usize, inner: f64, outer: f64) -> Vec<Point> {
    let corner = |index: usize| {
        let turn = (index as f64 + random.random_range(0.0..0.4)) / corners as f64;
        Point::at_angle(TAU * turn) * random.random_range(inner..outer)
    };
    (0..corners).map(corner).collect()
}

/// A ragged outline of about `radius`, every other time with a hole.
pub fn ragged_rings(random: &mut Pcg64Mcg, radius: f64) -> Vec<Vec<Point>> {
    let corners = random.random_range(6..24);
    let mut rings = vec![star(random, corners, 0.5 * radius, radius)];
    if random.random() {
        rings.push(star(random, 5, 0.05 * radius, 0.3 * radius));
    }
    rings
}
