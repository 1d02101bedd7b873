//! Rings moved sideways by a distance, with arcs that err on the outer side.
//!
//! geo's `Buffer` snaps to a 32-bit grid, and its arcs cut inside the true ones.

use super::overlay::{self, Rings};
use super::{Point, Rotation, Segment, ring};

/// How two moved edges are joined at a vertex where they run into each other.
#[derive(Clone, Copy, PartialEq)]
pub enum InnerJoin {
    /// Where they meet, or else through the vertex, so that the ring winds round the moved region.
    Winding,
    /// Straight from the end of one to the start of the next. The ring stays near the moved edges,
    /// but its winding no longer tells the moved region.
    Bevel,
}

/// The region grown by `distance`, or shrunk if that is negative. It holds the true one.
pub fn region(rings: &[Vec<Point>], distance: f64, arc_step: f64) -> Rings {
    let moved: Rings = rings
        .iter()
        .map(|ring| moved(ring, distance, arc_step))
        .collect();
    overlay::union(&moved)
}

/// The ring moved to its right by `distance`, so a region grows, or shrinks if that is negative.
/// It may cross itself; the moved region is where it winds a positive number of times.
///
/// Edges move exactly. Arcs turn by at most `arc_step` radians a vertex: tangent to the true arc
/// when growing, inscribed when shrinking, so the result always holds the true region.
pub fn moved(ring: &[Point], distance: f64, arc_step: f64) -> Vec<Point> {
    moved_with(ring, distance, arc_step, InnerJoin::Winding)
}

/// As [`moved`], with a choice of the inner joins.
pub fn moved_with(ring: &[Point], distance: f64, arc_step: f64, join: InnerJoin) -> Vec<Point> {
    let mut moved = Vec::with_capacity(2 * ring.len());
    for (before, after, turn) in ring::turns(ring) {
        let corner = Corner {
            before,
            after,
            turn,
            distance,
        };
        if turn * distance < 0.0 {
            corner.add_inner_join(join, &mut moved);
        } else {
            corner.add_arc(arc_step, &mut moved);
        }
    }
    moved
}

/// A vertex between two edges that are both moved by `distance`.
struct Corner {
    before: Segment,
    after: Segment,
    turn: f64,
    distance: f64,
}

impl Corner {
    fn move_of(&self, edge: Segment) -> Point {
        edge.left_normal() * -self.distance
    }

    fn add_inner_join(&self, join: InnerJoin, ring: &mut Vec<Point>) {
        let vertex = self.before.to;
        let first = self.move_of(self.before);
        let last = self.move_of(self.after);
        if join == InnerJoin::Bevel {
            ring.extend([vertex + first, vertex + last]);
            return;
        }

        // A mitre may take up to half of each edge, since its other end may need the rest.
        let cut_back = (self.distance * (self.turn / 2.0).tan()).abs();
        if 2.0 * cut_back < self.before.length().min(self.after.length()) {
            ring.push(vertex + (first + last) / (1.0 + self.turn.cos()));
            return;
        }

        // The moved edges may not meet. A loop through the vertex winds the right way regardless.
        ring.extend([vertex + first, vertex, vertex + last]);
    }

    fn add_arc(&self, arc_step: f64, ring: &mut Vec<Point>) {
        let vertex = self.before.to;
        let first = self.move_of(self.before);
        let steps = (self.turn.abs() / arc_step).ceil().max(1.0);
        let to_arc = |step: f64| Rotation::radians(self.turn * step / steps).apply(first);

        if self.distance > 0.0 {
            // Neighbouring tangents meet over the middle of each step.
            let stretch = 1.0 / (self.turn / steps / 2.0).cos();
            let middles = (0..steps as u32).map(|step| f64::from(step) + 0.5);
            ring.extend(middles.map(|middle| vertex + to_arc(middle) * stretch));
        } else {
            ring.extend((0..=steps as u32).map(|step| vertex + to_arc(f64::from(step))));
        }
    }
}

/// The arc step at which a flattened arc of `radius` is off by about `sagitta`.
pub fn arc_step(radius: f64, sagitta: f64) -> f64 {
    /// In radians. The estimate holds only for small steps.
    const COARSEST: f64 = 0.5;
    (8.0 * sagitta / radius.abs()).sqrt().min(COARSEST)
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
