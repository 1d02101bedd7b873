//! The angles worth trying on a sheet: those that lay a long edge of the part along one of its sides.
//! All are in degrees.

use crate::geometry::{Point, Rotation, ring};

/// This many of the longest edges of the part and of the sheet are tried against each other. The
/// number of angles grows with its square.
const ALIGNED_EDGES: usize = 4;
/// Angles that differ by no more than rounding count as one.
const SAME_ANGLE_DEG: f64 = 1e-10;

/// The directions of the axes and of the sheet's longest edges, below a half turn.
pub fn sides_of(outline: &[Vec<Point>]) -> Vec<f64> {
    let mut sides = vec![0.0, 90.0];
    sides.extend(longest_edges(outline));
    distinct(sides.into_iter().map(|side| side.rem_euclid(180.0)))
}

/// The right angles, those that lay a long edge of `hull` along one of `sides`, and `extra`, each
/// followed by its opposite.
pub fn aligned(hull: &Vec<Point>, sides: &[f64], extra: Option<f64>) -> Vec<f64> {
    let edges = longest_edges(std::slice::from_ref(hull));
    let mut angles = vec![0.0, 90.0];
    for side in sides {
        angles.extend(edges.iter().map(|edge| side - edge));
    }
    angles.extend(extra);

    let both_ways = angles.into_iter().flat_map(|angle| [angle, angle + 180.0]);
    distinct(both_ways.map(|angle| angle.rem_euclid(360.0)))
}

/// Those of `listed` that are nearest to one of `aligned` come first.
pub fn most_aligned_first(listed: &[f64], aligned: &[f64]) -> Vec<f64> {
    let misalignment = |angle: f64| {
        let differences = aligned.iter().map(|&other| difference(angle, other));
        differences.fold(f64::MAX, f64::min)
    };
    let mut sorted = listed.to_vec();
    sorted.sort_by(|a, b| misalignment(*a).total_cmp(&misalignment(*b)));
    sorted
}

pub fn are_same(first: f64, second: f64) -> bool {
    difference(first, second) <= SAME_ANGLE_DEG
}

pub fn rotated(ring: &[Point], angle: f64) -> Vec<Point> {
    let rotation = Rotation::degrees(angle);
    ring.iter().map(|&point| rotation.apply(point)).collect()
}

/// The directions of the longest few edges.
fn longest_edges(rings: &[Vec<Point>]) -> Vec<f64> {
    let mut edges: Vec<Point> = ring::all_edges(rings).map(|edge| edge.vector()).collect();
    edges.sort_by(|a, b| b.dot(*b).total_cmp(&a.dot(*a)));
    edges.truncate(ALIGNED_EDGES);
    edges.iter().map(|edge| edge.angle().to_degrees()).collect()
}

/// The shorter way round, from 0 to 180.
fn difference(first: f64, second: f64) -> f64 {
    let turns = (first - second) / 360.0;
    (turns - turns.round()).abs() * 360.0
}

fn distinct(angles: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut kept = Vec::new();
    for angle in angles {
        if !kept.iter().any(|&earlier| are_same(earlier, angle)) {
            kept.push(angle);
        }
    }
    kept
}
