//! Shapes for tests.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::curve::Curve;
use super::spline::Spline;
use super::{Point, Shape};

pub fn seeded(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

pub fn points(coordinates: &[[f64; 2]]) -> Vec<Point> {
    coordinates.iter().map(|&pair| pair.into()).collect()
}

/// A little more room than an exact fit needs: from a millionth of `length` to a hundredth, evenly
/// in the logarithm.
pub fn a_little_more(random: &mut Pcg64Mcg, length: f64) -> f64 {
    length * (1.0 + 10.0_f64.powf(random.random_range(-6.0..-2.0)))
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

/// A line, a sheared arc, or a rational spline with uneven knots, about 100 across.
pub fn random_curve(random: &mut impl RngExt) -> Curve {
    let mut numbers = |count: usize, most: f64| -> Vec<f64> {
        (0..count).map(|_| random.random_range(0.0..most)).collect()
    };
    let coordinates = numbers(14, 100.0);
    let points: Vec<Point> = coordinates
        .as_chunks()
        .0
        .iter()
        .map(|&at| at.into())
        .collect();
    match numbers(1, 6.0)[0] as usize {
        0 => Curve::Line(points[0], points[1]),
        1 => Curve::Arc {
            centre: points[0],
            axes: [points[1] - points[2], points[3] - points[4]],
            start: numbers(1, 6.0)[0],
            sweep: numbers(1, 12.0)[0] - 6.0,
        },
        degree => {
            let mut knots = numbers(points.len() + degree + 1, 5.0);
            knots.sort_by(f64::total_cmp);
            let weights: Vec<f64> = numbers(points.len(), 2.0).iter().map(|w| w + 0.5).collect();
            Curve::Spline(Box::new(
                Spline::new(degree, &points, &weights, knots).unwrap(),
            ))
        }
    }
}
