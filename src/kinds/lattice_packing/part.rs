//! The part in the solver's terms: centred, without its holes, and as bodies that carry the gap.
//!
//! Holes play no part in packing, since no copy fits in a hole of another.

use std::f64::consts::{PI, TAU};

use super::model::LatticePacking;
use crate::geometry::{Bounds, Point, Pose, Rotation, convex, offset, overlay, ring, simplify};

/// Arcs on a body for no-fit polygons turn by this many radians a vertex.
const COARSE_ARC_STEP: f64 = 0.4;
const MAX_ARC_POINTS: f64 = 2e5;
/// The share of the vertices that a round of simplifying keeps.
const KEPT_A_ROUND: f64 = 0.85;
const FEWEST_VERTICES: usize = 8;

pub struct Part {
    /// In the caller's coordinates. It is the origin of all else here.
    centre: Point,
    pub outer: Vec<Point>,
    pub hull: Vec<Point>,
    /// Within `outer`.
    pub area: f64,
    pub perimeter: f64,
}

impl Part {
    pub fn new(instance: &LatticePacking) -> Self {
        let given = &instance.polygon().outer;
        let centre = Bounds::around(given.iter().copied()).centre();
        let outer: Vec<Point> = given.iter().map(|&vertex| vertex - centre).collect();
        let hull = convex::hull_of_simple_ring(&outer);
        Self {
            centre,
            area: ring::signed_area(&outer),
            perimeter: ring::perimeter(&outer),
            hull,
            outer,
        }
    }

    /// The caller's pose for the part with its centre at `position`.
    pub fn pose(&self, position: Point, angle_deg: f64) -> Pose {
        Pose::new(
            position - Rotation::degrees(angle_deg).apply(self.centre),
            angle_deg,
        )
    }

    /// Growing or shrinking by a share of this changes the area by about that share.
    pub fn thickness(&self) -> f64 {
        self.area / self.perimeter
    }

    /// The hull grown by `growth`, and a length by which its arcs stand out at most.
    pub fn grown_hull(&self, growth: f64, wanted_sag: f64) -> (Vec<Point>, f64) {
        if growth == 0.0 {
            return (self.hull.clone(), 0.0);
        }
        let step = offset::arc_step(growth, wanted_sag).max(TAU / MAX_ARC_POINTS);
        (
            convex::hull(offset::moved(&self.hull, growth, step)),
            growth / (step / 2.0).cos() - growth,
        )
    }

    /// No point of the outline lies deeper in the hull.
    pub fn pocket_depth(&self) -> f64 {
        if self.hull.len() == self.outer.len() {
            return 0.0;
        }
        let start = self
            .outer
            .iter()
            .position(|&vertex| vertex == self.hull[0])
            .unwrap_or(0);
        let mut lids = ring::edges(&self.hull).peekable();
        let mut deepest: f64 = 0.0;
        for &vertex in self.outer[start..].iter().chain(&self.outer[..start]) {
            lids.next_if(|lid| lid.to == vertex);
            deepest = deepest.max(
                lids.peek()
                    .map_or(0.0, |lid| lid.left_normal().dot(vertex - lid.from)),
            );
        }
        deepest
    }

    /// The outline grown by `growth`, which may be negative, has at least this area.
    pub fn least_area_grown(&self, growth: f64) -> f64 {
        if growth <= 0.0 {
            self.area + self.perimeter * growth
        } else if self.hull.len() == self.outer.len() {
            // Steiner's formula.
            self.area + self.perimeter * growth + PI * growth * growth
        } else {
            // The Brunn–Minkowski inequality.
            (self.area.sqrt() + PI.sqrt() * growth).powi(2)
        }
    }

    /// A simple ring that holds the part grown by `growth`, and whose [`detail`] is within `budget`.
    pub fn body(&self, growth: f64, budget: f64) -> Vec<Point> {
        let simple = self.filled(within_budget(&self.outer, budget));
        let mut grown = overlay::polygons(&[offset::moved(&simple, growth, COARSE_ARC_STEP)]);
        match grown.pop() {
            Some(polygon) if grown.is_empty() => {
                self.filled(within_budget(&polygon.outer, 2.0 * budget))
            }
            // Shrinking has cut a hairline neck.
            _ => simple,
        }
    }

    fn filled(&self, ring: Vec<Point>) -> Vec<Point> {
        match &overlay::polygons(std::slice::from_ref(&ring))[..] {
            [polygon] => polygon.outer.clone(),
            _ => convex::hull(ring),
        }
    }
}

/// About half the edges in the convolution of a ring with itself, which sets a no-fit polygon's cost.
pub fn detail(ring: &[Point]) -> f64 {
    ring.len() as f64 * ring::total_turning(ring)
}

/// `ring`, with area added on its left until its [`detail`] is within `budget`.
pub fn within_budget(ring: &[Point], budget: f64) -> Vec<Point> {
    let mut ring = ring.to_vec();
    while detail(&ring) > budget && ring.len() > FEWEST_VERTICES {
        let count = ring.len();
        ring = simplify::grown_to(&ring, (KEPT_A_ROUND * count as f64).min(budget) as usize);
        if ring.len() == count {
            break;
        }
    }
    ring
}
