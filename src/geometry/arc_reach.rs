//! Checks that stated curves stay on their side of all of a shape's boundary.
//!
//! [`super::arcs`] compares each curve with its own edges. That leaves its ends, which may lie
//! beyond those, and other edges, such as the far side of a thin wall.

use std::f64::consts::FRAC_PI_4;

use super::arcs::{self, LEAST_BULGE, Side};
use super::disc::Disc;
use super::{Bend, BoundaryIndex, Bounds, Point, Rotation, Segment, Shape, ring};

/// About a third of a second for one shape. Past that, its curves count as unsafe.
const MAX_EDGES_TESTED: usize = 30_000_000;

pub struct Reach {
    boundary: BoundaryIndex,
    side: Side,
    slack: f64,
    tests_left: usize,
}

impl Reach {
    /// `shape` should lie on `side` of its curves, to within `slack`.
    pub fn new(shape: &Shape, side: Side, slack: f64) -> Self {
        Self {
            boundary: BoundaryIndex::new(shape),
            side,
            slack,
            tests_left: MAX_EDGES_TESTED,
        }
    }

    pub fn is_safe(&mut self, bends: &[Bend]) -> bool {
        for (chord, &[.., bulge]) in ring::edges(&arcs::vertices(bends)).zip(bends) {
            let depth = self.boundary.depth_of(chord.from);
            let overreach = if self.side == Side::Inside {
                depth
            } else {
                -depth
            };
            if overreach > self.slack {
                return false;
            }

            let is_straight = bulge.abs() < LEAST_BULGE || chord.length() == 0.0;
            let is_clear = if is_straight {
                self.is_line_clear(chord)
            } else {
                self.is_arc_clear(chord, bulge)
            };
            if !is_clear {
                return false;
            }
        }
        true
    }

    fn is_line_clear(&mut self, line: Segment) -> bool {
        let slack = self.slack;
        self.no_edge_near(line.bounds(), |edge| cuts_line(edge, line, slack))
    }

    fn is_arc_clear(&mut self, chord: Segment, bulge: f64) -> bool {
        let slack = self.slack;
        let centre = arcs::centre(chord, bulge);
        let circle = Disc {
            centre,
            radius: centre.distance(chord.from),
        };

        // The boxes of short pieces leave out most of what the arc encloses.
        let sweep = arcs::sweep(bulge);
        let pieces = (sweep.abs() / FRAC_PI_4).ceil();
        let sagitta = circle.radius * (1.0 - (sweep / pieces / 2.0).cos());
        let point_at = |step: u32| {
            centre + Rotation::radians(sweep * f64::from(step) / pieces).apply(chord.from - centre)
        };

        (0..pieces as u32).all(|step| {
            let range = Bounds::around([point_at(step), point_at(step + 1)]).grown(sagitta + slack);
            self.no_edge_near(range, |edge| cuts_arc(edge, &circle, chord, bulge, slack))
        })
    }

    fn no_edge_near(&mut self, range: Bounds, cuts: impl Fn(&Segment) -> bool) -> bool {
        for edge in self.boundary.edges_near(range) {
            if self.tests_left == 0 || cuts(edge) {
                return false;
            }
            self.tests_left -= 1;
        }
        true
    }
}

/// Whether `edge` passes through the line, by more than `slack` on both sides.
fn cuts_line(edge: &Segment, line: Segment, slack: f64) -> bool {
    let [start, end] = [edge.from, edge.to].map(|end| line.height_of(end));
    let passes_through = start.min(end) < -slack && start.max(end) > slack;
    passes_through
        && line.crosses(edge)
        && is_away_from_ends(line.crossing_point(edge), line, slack)
}

/// The same for the arc of `circle` over `chord`.
fn cuts_arc(edge: &Segment, circle: &Disc, chord: Segment, bulge: f64, slack: f64) -> bool {
    let nearest = edge.distance_to(circle.centre);
    let farthest = edge
        .from
        .distance(circle.centre)
        .max(edge.to.distance(circle.centre));
    if nearest >= circle.radius - slack || farthest <= circle.radius + slack {
        return false;
    }
    let Some(shares) = circle.shares_on(edge) else {
        return false;
    };

    shares.into_iter().any(|share| {
        // A counter-clockwise arc lies to the right of its chord.
        let crossing = edge.from.lerp(edge.to, share);
        let is_on_arc = chord.side_of(crossing).is_lt() == (bulge > 0.0);
        (0.0..=1.0).contains(&share) && is_on_arc && is_away_from_ends(crossing, chord, slack)
    })
}

/// The next curve's edges meet a curve at its ends.
fn is_away_from_ends(point: Point, chord: Segment, slack: f64) -> bool {
    point.distance(chord.from) > slack && point.distance(chord.to) > slack
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{points, rectangle, shape};

    /// For a part, whose curves each follow their own edges on the inner side.
    fn is_safe(ring: Vec<Point>, bends: &[Bend]) -> bool {
        assert!(
            arcs::compare(&ring, bends, 100.0)
                .unwrap()
                .against(Side::Outside)
                < 1e-9
        );
        Reach::new(&shape(vec![ring]), Side::Outside, 1e-4).is_safe(bends)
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
}
