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
        let vertices: Vec<Point> = bends.iter().map(|&[x, y, _]| Point::new(x, y)).collect();
        for (chord, &[.., bulge]) in ring::edges(&vertices).zip(bends) {
            let depth = self.boundary.depth_of(chord.from);
            let overreach = if self.side == Side::Inside {
                depth
            } else {
                -depth
            };
            let is_straight = bulge.abs() < LEAST_BULGE || chord.length() == 0.0;
            let is_clear = if is_straight {
                self.is_line_clear(chord)
            } else {
                self.is_arc_clear(chord, bulge)
            };
            if overreach > self.slack || !is_clear {
                return false;
            }
        }
        true
    }

    fn is_line_clear(&mut self, line: Segment) -> bool {
        let slack = self.slack;
        self.no_edge_near(line.bounds(), |edge| {
            let heights = [edge.from, edge.to].map(|end| line.left_normal().dot(end - line.from));
            let passes_through =
                heights[0].min(heights[1]) < -slack && heights[0].max(heights[1]) > slack;
            passes_through
                && line.crosses(edge)
                && is_away_from_ends(line.crossing_point(edge), line, slack)
        })
    }

    fn is_arc_clear(&mut self, chord: Segment, bulge: f64) -> bool {
        let (centre, slack) = (arcs::centre(chord, bulge), self.slack);
        let circle = Disc {
            centre,
            radius: centre.distance(chord.from),
        };
        // A counter-clockwise arc lies to the right of its chord.
        let is_on_arc = |point: Point| chord.side_of(point).is_lt() == (bulge > 0.0);
        let cuts_arc = |edge: &Segment| {
            let farthest = edge.from.distance(centre).max(edge.to.distance(centre));
            if edge.distance_to(centre) >= circle.radius - slack
                || farthest <= circle.radius + slack
            {
                return false;
            }
            let shares = circle
                .shares_on(edge)
                .into_iter()
                .flatten()
                .filter(|share| (0.0..=1.0).contains(share));
            let mut crossings = shares.map(|share| edge.from.lerp(edge.to, share));
            crossings.any(|point| is_on_arc(point) && is_away_from_ends(point, chord, slack))
        };

        // The boxes of short pieces leave out most of what the arc encloses.
        let sweep = 4.0 * bulge.atan();
        let pieces = (sweep.abs() / FRAC_PI_4).ceil();
        let sag = circle.radius * (1.0 - (sweep / pieces / 2.0).cos());
        let point_at = |step: u32| {
            centre + Rotation::radians(sweep * f64::from(step) / pieces).apply(chord.from - centre)
        };
        (0..pieces as u32).all(|step| {
            self.no_edge_near(
                Bounds::around([point_at(step), point_at(step + 1)]).grown(sag + slack),
                cuts_arc,
            )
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
