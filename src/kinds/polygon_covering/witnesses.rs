//! Finds witnesses: points of the target of which no piece holds two, so that each needs its own.
//!
//! A piece can hold two points exactly when their difference lies in its no-fit polygon with
//! itself. The points are an independent set under that relation, taken greedily from a sample of
//! the target, in sweeps along several directions.

use std::f64::consts::TAU;

use super::prepared::Prepared;
use super::rings;
use crate::geometry::obstacle::Obstacle;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Point, Shape, convex, minkowski, ring, scanline, simplify};

/// The sample has up to this many vertices, and as many points along the boundary. A finer sample
/// may give more witnesses, and makes each sweep longer.
const BOUNDARY_POINTS: usize = 1500;
/// The same for its points inside.
const INNER_POINTS: f64 = 8000.0;
/// Each direction is one more try at the largest set.
const SWEEPS: u32 = 16;
/// In radians. Sweeps run a little off the axes, so that the points of a row are taken in order.
const SWEEP_TILT: f64 = 1e-3;
/// If the no-fit polygons are not ready at this share of the time, the rest is left to the cover.
const NO_FITS_UNTIL: f64 = 0.25;
/// The no-fit polygons of this many angles are united between two polls.
const ANGLES_A_UNION: usize = 8;
/// The witnesses, times the turned pieces, are at most this many, since the verifier checks each
/// witness against those near it for each turned piece.
const MAX_WITNESS_CHECKS: usize = 20_000;
/// A piece with more vertices is taken as a convex polygon round it. That weakens the bound, and
/// keeps its no-fit polygon small.
const MAX_PIECE_VERTICES: usize = 24;

/// The largest set found. There are none if they would cost too much.
pub fn find(problem: &Prepared) -> Vec<Point> {
    // One more than the stock proves all that witnesses can.
    let pieces = &problem.instance.pieces;
    let turned_pieces: usize = pieces.iter().map(|piece| piece.rotations_deg.len()).sum();
    let most = (problem.stock() + 1).min(MAX_WITNESS_CHECKS / turned_pieces);
    if most < 2 {
        return Vec::new();
    }

    let Some(differences) = differences_within_a_piece(problem) else {
        return Vec::new();
    };

    let mut sample = sample_target(problem);
    let mut best = Vec::new();
    for sweep in 0..SWEEPS {
        if problem.control.should_stop() {
            break;
        }
        let direction = Point::at_angle(TAU * f64::from(sweep) / f64::from(SWEEPS) + SWEEP_TILT);
        sample.sort_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)));
        let taken = take_greedily(problem, &sample, &differences, most);
        if taken.len() > best.len() {
            best = taken;
        }
    }
    best
}

/// Up to `most` of `points`: each in turn that no piece holds together with an earlier one.
fn take_greedily(
    problem: &Prepared,
    points: &[Point],
    differences: &Obstacle,
    most: usize,
) -> Vec<Point> {
    let mut taken: Vec<Point> = Vec::new();
    for &point in points {
        if problem.control.should_stop() {
            break;
        }
        // The latest are the nearest along the sweep, and so the likeliest to rule the point out.
        let shares_a_piece = |&other: &Point| differences.contains(point - other);
        if taken.len() < most && !taken.iter().rev().any(shares_a_piece) {
            taken.push(point);
        }
    }
    taken
}

/// A region that holds the difference of any two points of one piece, at any of its angles. `None`
/// if it takes too long.
fn differences_within_a_piece(problem: &Prepared) -> Option<Obstacle> {
    let growth = 2.0 * problem.instance.precision.length();
    let mut differences = Rings::new();
    for piece in &problem.instance.pieces {
        let ring = enclosing_ring(&piece.shape, growth);
        let no_fit = minkowski::no_fit(&ring, &ring);
        for angles_deg in piece.rotations_deg.chunks(ANGLES_A_UNION) {
            if problem.control.is_past(NO_FITS_UNTIL) {
                return None;
            }
            for &angle_deg in angles_deg {
                differences.extend(rings::posed(&no_fit, angle_deg, Point::ORIGIN));
            }
            differences = overlay::union(&differences);
        }
    }
    Some(Obstacle::inside(&differences))
}

/// A simple ring of few vertices that holds the centred shape grown by `growth`.
fn enclosing_ring(shape: &Shape, growth: f64) -> Vec<Point> {
    let centred = rings::centred(shape);
    let is_simple = shape.polygons().len() == 1 && centred[0].len() <= MAX_PIECE_VERTICES;
    let ring = if is_simple {
        centred[0].clone()
    } else {
        simplify::grown_to(&convex::hull(centred.concat()), MAX_PIECE_VERTICES)
    };

    let grown = overlay::polygons(&rings::grown(&[ring], growth));
    match &grown[..] {
        [polygon] => polygon.outer.clone(),
        _ => convex::hull(grown.iter().flat_map(|polygon| polygon.outer.clone())),
    }
}

/// Points of the centred target: vertices, points along its boundary, and a square grid inside.
fn sample_target(problem: &Prepared) -> Vec<Point> {
    let target = &problem.real_target;
    let area = problem.instance.target.area();
    let perimeter = problem.instance.target.perimeter();

    let vertices = target.concat();
    let stride = vertices.len().div_ceil(BOUNDARY_POINTS);
    let mut points: Vec<Point> = vertices.into_iter().step_by(stride).collect();

    let spacing = perimeter / BOUNDARY_POINTS as f64;
    points.extend(ring::evenly_spaced(ring::all_edges(target), spacing, 0.5));

    // A thin target's rows are limited by its perimeter, not its area.
    let pitch = (area / INNER_POINTS).sqrt().max(perimeter / INNER_POINTS);
    let mut in_pitches = target.clone();
    for vertex in in_pitches.iter_mut().flatten() {
        *vertex = *vertex / pitch;
    }
    for chord in scanline::chords(&in_pitches, 0.0) {
        for column in chord.from.ceil() as i64..=chord.to.floor() as i64 {
            points.push(Point::new(column as f64, chord.row as f64) * pitch);
        }
    }
    points
}
