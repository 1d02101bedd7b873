//! Finds the stretches of a true curve that stay on one side of a shape's boundary.
//!
//! A stretch lies within the hull of its chord and apexes. If no edge of the shape enters that
//! hull, a few points tell its side. Otherwise the stretch is halved.

use super::arcs::Side;
use super::curve::{Curve, Span};
use super::flatten::{self, Chord};
use super::{BoundaryIndex, Bounds, Point, Segment, convex, ring};

/// In edges compared: about half a second for one drawing or request. Past that, curves count as unsafe.
const MAX_WORK: usize = 30_000_000;
/// Finding a point's nearest edge takes about as long as comparing this many.
const WORK_A_PROBE: usize = 15;
/// A stretch that has been halved so often is within rounding of a point.
const MAX_HALVINGS: u32 = 48;

pub struct Reach {
    boundary: BoundaryIndex,
    slack: f64,
    work_left: usize,
}

#[derive(PartialEq)]
enum Standing {
    Safe,
    Unsafe,
    Mixed,
}

impl Reach {
    /// A curve may pass `boundary` by `slack`.
    pub fn new(boundary: BoundaryIndex, slack: f64) -> Self {
        Self {
            boundary,
            slack,
            work_left: MAX_WORK,
        }
    }

    pub fn boundary(&self) -> &BoundaryIndex {
        &self.boundary
    }

    /// Runs `ask` on a budget that several shapes share.
    pub fn sharing<T>(&mut self, work_done: &mut usize, ask: impl FnOnce(&mut Self) -> T) -> T {
        self.work_left = MAX_WORK.saturating_sub(*work_done);
        let answer = ask(self);
        *work_done = MAX_WORK - self.work_left;
        answer
    }

    pub fn is_exhausted(&self) -> bool {
        self.work_left == 0
    }

    /// Whether the shape lies on `side` of all of `curve`. It is quickest with the `tolerance` to
    /// which the shape was flattened.
    pub fn is_safe(&mut self, curve: &Curve, tolerance: f64, side: Side) -> bool {
        let mut is_safe = true;
        self.judge(curve, tolerance, side, &mut |_, is_span_safe| {
            is_safe &= is_span_safe;
            is_safe
        });
        is_safe
    }

    /// The stretches of `curve` that lie on the shape.
    pub fn spans_within(&mut self, curve: &Curve) -> Vec<Span> {
        let mut spans: Vec<Span> = Vec::new();
        self.judge(
            curve,
            f64::INFINITY,
            Side::Outside,
            &mut |[from, to], is_safe| {
                match spans.last_mut() {
                    _ if !is_safe => {}
                    Some([_, end]) if *end == from => *end = to,
                    _ => spans.push([from, to]),
                }
                true
            },
        );
        spans
    }

    /// Tells `report` of each stretch in turn whether it is safe, until that answers false.
    fn judge(
        &mut self,
        curve: &Curve,
        tolerance: f64,
        side: Side,
        report: &mut dyn FnMut(Span, bool) -> bool,
    ) {
        // An endless tolerance would make every stretch count as straight.
        let tolerance = tolerance.min(self.boundary.bounds().diagonal() / 100.0);
        let Ok(chords) = flatten::chords(curve, tolerance, &mut self.work_left) else {
            report([0.0, 1.0], false);
            return;
        };

        let mut waiting: Vec<(Span, u32)> = chords.iter().map(|chord| (chord.span, 0)).collect();
        waiting.reverse();
        while let Some(([from, to], depth)) = waiting.pop() {
            // Only a cusp has no apexes by now, and its stretch is tiny.
            let chord =
                Chord::of(curve, [from, to]).unwrap_or_else(|| Chord::straight(curve, [from, to]));
            let standing = self.standing(&chord, side);

            let can_be_halved = chord.line.length() > self.slack && depth < MAX_HALVINGS;
            if standing == Standing::Mixed && can_be_halved {
                let middle = from.midpoint(to);
                waiting.extend([([middle, to], depth + 1), ([from, middle], depth + 1)]);
            } else if !report([from, to], standing == Standing::Safe) {
                return;
            }
        }
    }

    fn standing(&mut self, chord: &Chord, side: Side) -> Standing {
        let Some(probes) = self.probes(chord) else {
            return if self.is_exhausted() {
                Standing::Unsafe
            } else {
                Standing::Mixed
            };
        };
        self.work_left = self.work_left.saturating_sub(WORK_A_PROBE * probes.len());

        let sign = if side == Side::Inside { -1.0 } else { 1.0 };
        let depths: Vec<f64> = probes
            .iter()
            .map(|&probe| sign * self.boundary.depth_of(probe))
            .collect();
        if depths.iter().all(|&depth| depth >= -self.slack) {
            Standing::Safe
        } else if depths.iter().all(|&depth| depth < -self.slack) {
            Standing::Unsafe
        } else {
            Standing::Mixed
        }
    }

    /// Points that stand for all of the chord's hull. `None` if an edge enters that.
    fn probes(&mut self, chord: &Chord) -> Option<Vec<Point>> {
        let slack = self.slack;
        let Segment { from, to } = chord.line;
        let hull: Vec<Point> = [Some(from), chord.right, Some(to), chord.left]
            .into_iter()
            .flatten()
            .collect();
        let sides: Vec<Segment> = match hull.len() {
            2 => vec![chord.line],
            _ => ring::edges(&hull).collect(),
        };

        // A side can also pass out of the shape through a vertex, so it is probed between those.
        let mut contacts = vec![vec![0.0, 1.0]; sides.len()];
        let range = Bounds::around(hull.iter().copied()).grown(slack);
        for edge in self.boundary.edges_near(range) {
            self.work_left = self.work_left.checked_sub(1)?;
            let is_enclosed = |side: &Segment| side.height_of(edge.from) > slack;
            if sides.len() > 1 && sides.iter().all(is_enclosed) {
                return None;
            }
            for (side, shares) in sides.iter().zip(&mut contacts) {
                if cuts(edge, side, slack) {
                    return None;
                }
                if side.distance_to(edge.from) <= slack && is_away_from_ends(edge.from, side, slack)
                {
                    shares.push(side.nearest_to(edge.from).distance(side.from) / side.length());
                }
            }
        }

        let mut probes = hull;
        for (side, mut shares) in sides.iter().zip(contacts) {
            shares.sort_by(f64::total_cmp);
            let middles = shares.windows(2).map(|pair| pair[0].midpoint(pair[1]));
            probes.extend(middles.map(|share| side.from.lerp(side.to, share)));
        }
        Some(probes)
    }

    /// Whether all of the convex `corners` lies on the shape.
    pub fn holds(&mut self, corners: &[Point]) -> bool {
        let hull = convex::hull(corners.iter().copied());
        let near = self.boundary.edges_near(Bounds::around(hull.clone()));
        for edge in near {
            self.work_left = self.work_left.saturating_sub(1);
            if self.work_left == 0 || ring::encloses(ring::edges(&hull), edge.from) {
                return false;
            }
        }
        let is_side_safe = |side: Segment| {
            self.is_safe(
                &Curve::Line(side.from, side.to),
                f64::INFINITY,
                Side::Outside,
            )
        };
        hull.len() > 2 && ring::edges(&hull).all(is_side_safe)
    }
}

/// Whether `edge` passes through `side`, by more than `slack` both ways.
fn cuts(edge: &Segment, side: &Segment, slack: f64) -> bool {
    let [start, end] = [edge.from, edge.to].map(|end| side.height_of(end));
    let passes_through = start.min(end) < -slack && start.max(end) > slack;
    if !passes_through || !side.crosses(edge) {
        return false;
    }

    // At a shallow angle, a side can cross an edge far from its own end and yet not pass it.
    let [near, far] = [side.from, side.to].map(|end| edge.height_of(end).abs());
    near.min(far) > slack
}

/// The next stretch's edges meet a side at its ends.
fn is_away_from_ends(point: Point, side: &Segment, slack: f64) -> bool {
    point.distance(side.from) > slack && point.distance(side.to) > slack
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{points, rectangle, shape};
    use crate::geometry::{Bend, arcs};

    fn reach(rings: Vec<Vec<Point>>) -> Reach {
        Reach::new(BoundaryIndex::new(&shape(rings)), 1e-4)
    }

    /// For a part, whose curves each follow their own edges on the inner side.
    fn is_safe(ring: Vec<Point>, bends: &[Bend]) -> bool {
        let deviation = arcs::compare(&ring, bends, 100.0).unwrap();
        assert!(deviation.against(Side::Outside) < 1e-9);
        let mut reach = reach(vec![ring]);
        Curve::ring_of_bends(bends)
            .iter()
            .all(|curve| reach.is_safe(curve, 0.01, Side::Outside))
    }

    #[test]
    fn arcs_may_not_run_on_past_a_corner() {
        let wedge = || points(&[[0., -12.], [100., 0.], [0., 12.]]);
        let with_tip_at =
            |x: f64, bulge: f64| [[0.0, -12.0, bulge], [x, 0.0, bulge], [0.0, 12.0, 0.0]];
        assert!(is_safe(wedge(), &with_tip_at(100.0, -0.02)));
        assert!(!is_safe(wedge(), &with_tip_at(112.0, -0.07)));
    }

    #[test]
    fn a_curve_may_not_bite_through_a_thin_wall() {
        let bitten = |height: f64| {
            [
                [0.0, 0.0, -0.05],
                [100.0, 0.0, 0.0],
                [100.0, height, 0.0],
                [0.0, height, 0.0],
            ]
        };
        assert!(is_safe(rectangle(Point::ORIGIN, 100.0, 3.0), &bitten(3.0)));
        assert!(!is_safe(rectangle(Point::ORIGIN, 100.0, 2.0), &bitten(2.0)));

        let notched = points(&[
            [0., 0.],
            [50., -10.],
            [100., 0.],
            [100., 60.],
            [50., -8.],
            [0., 60.],
        ]);
        let shortcut = [
            [0., 0., 0.],
            [100., 0., 0.],
            [100., 60., 0.],
            [50., -8., 0.],
            [0., 60., 0.],
        ];
        assert!(!is_safe(notched, &shortcut));
    }

    #[test]
    fn a_line_is_cut_where_it_leaves_through_edges_or_through_vertices() {
        let diamond = points(&[[2., 5.], [3., 6.], [4., 5.], [3., 4.]]);
        let mut reach = reach(vec![rectangle(Point::ORIGIN, 10.0, 10.0), diamond]);
        let line = Curve::Line(Point::new(-5.0, 5.0), Point::new(15.0, 5.0));
        let ends = reach.spans_within(&line).concat();
        assert_eq!(ends.len(), 4);
        for (share, x) in ends.into_iter().zip([0.0, 2.0, 4.0, 10.0]) {
            assert!((line.at(share).x - x).abs() < 3e-4);
        }
    }
}
