//! Rings moved sideways by a distance, with arcs that err on the outer side.

use super::overlay::{self, Rings};
use super::{Point, Rotation, ring};

/// The ring moved to its right by `distance`, so a region grows, or shrinks if that is negative.
/// It may cross itself; the moved region is where it winds a positive number of times.
///
/// Edges move exactly. Arcs turn by at most `arc_step` radians a vertex: tangent to the true arc
/// when growing, inscribed when shrinking, so the result always holds the true region.
pub fn moved(ring: &[Point], distance: f64, arc_step: f64) -> Vec<Point> {
    moved_with(ring, distance, arc_step, InnerJoin::Winding)
}

/// How two moved edges are joined at a vertex where they run into each other.
#[derive(Clone, Copy, PartialEq)]
pub enum InnerJoin {
    /// Where they meet, or else through the vertex, so that the ring winds round the moved region.
    Winding,
    /// Straight from the end of one to the start of the next. The ring stays near the moved edges,
    /// but its winding no longer tells the moved region.
    Bevel,
}

/// As [`moved`], with a choice of the inner joins.
pub fn moved_with(ring: &[Point], distance: f64, arc_step: f64, join: InnerJoin) -> Vec<Point> {
    let mut moved = Vec::with_capacity(2 * ring.len());
    for (before, after, turn) in ring::turns(ring) {
        let vertex = before.to;
        let (first, last) = (
            before.left_normal() * -distance,
            after.left_normal() * -distance,
        );
        let steps = (turn.abs() / arc_step).ceil().max(1.0);
        let on_arc = |step: f64| Rotation::radians(turn * step / steps).apply(first);
        let cut_back = (distance * (turn / 2.0).tan()).abs();
        if turn * distance < 0.0 && join == InnerJoin::Bevel {
            moved.extend([vertex + first, vertex + last]);
        } else if turn * distance < 0.0 && 2.0 * cut_back < before.length().min(after.length()) {
            moved.push(vertex + (first + last) / (1.0 + turn.cos()));
        } else if turn * distance < 0.0 {
            // The moved edges may not meet. A loop through the vertex winds the right way regardless.
            moved.extend([vertex + first, vertex, vertex + last]);
        } else if distance > 0.0 {
            let stretch = 1.0 / (turn / steps / 2.0).cos();
            moved.extend(
                (0..steps as u32).map(|step| vertex + on_arc(f64::from(step) + 0.5) * stretch),
            );
        } else {
            moved.extend((0..=steps as u32).map(|step| vertex + on_arc(f64::from(step))));
        }
    }
    moved
}

/// The region grown by `distance`, or shrunk if that is negative. It holds the true one.
pub fn region(rings: &[Vec<Point>], distance: f64, arc_step: f64) -> Rings {
    let moved: Rings = rings
        .iter()
        .map(|ring| moved(ring, distance, arc_step))
        .collect();
    overlay::union(&moved)
}

/// The arc step at which a flattened arc of `radius` is off by about `sag`.
pub fn arc_step(radius: f64, sag: f64) -> f64 {
    const COARSEST: f64 = 0.5;
    (8.0 * sag / radius.abs()).sqrt().min(COARSEST)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::testing::{seeded, star};

    #[test]
    fn the_moved_region_holds_the_true_one_and_little_more() {
        let mut random = seeded(2);
        for _ in 0..100 {
            let outline = star(&mut random, 20, 0.3, 1.0);
            let distance = random.random_range(-0.3..0.5);
            let region = overlay::union(&[moved(&outline, distance, arc_step(distance, 1e-4))]);
            for point in star(&mut random, 100, 0.0, 1.5) {
                let away = ring::edges(&outline)
                    .map(|edge| edge.distance_to(point))
                    .fold(f64::MAX, f64::min);
                let beyond = if ring::encloses(ring::edges(&outline), point) {
                    -away
                } else {
                    away
                } - distance;
                let is_held = ring::encloses(ring::all_edges(&region), point);
                assert!(
                    is_held == (beyond < 0.0) || (is_held && beyond < 1e-3),
                    "{beyond}"
                );
            }
        }
    }
}
