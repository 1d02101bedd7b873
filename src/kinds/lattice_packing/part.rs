//! The part in the solver's terms: centred, without its holes, and as bodies that carry the gap.
//!
//! Holes play no part in packing, since no copy fits in a hole of another.

use std::borrow::Cow;
use std::f64::consts::{PI, TAU};

use super::model::LatticePacking;
use crate::geometry::{Bounds, Point, Pose, Rotation, convex, offset, overlay, ring, simplify};

/// Arcs on a body turn by this many radians a vertex. Finer arcs waste less, and slow the no-fit polygons.
const COARSE_ARC_STEP: f64 = 0.4;
/// Limits the vertices of a grown hull where the gap is far larger than the precision.
const MAX_ARC_POINTS: f64 = 2e5;
/// The share of the vertices that a round of simplifying keeps. A higher one ends nearer to the
/// budget, after more rounds.
const KEPT_A_ROUND: f64 = 0.85;
/// A ring of no more vertices is cheap, however much it turns, and is not simplified.
const FEWEST_VERTICES: usize = 8;

pub struct Part {
    /// In the caller's coordinates. It is the origin of all else here.
    centre: Point,
    pub outer: Vec<Point>,
    pub hull: Vec<Point>,
    /// That within `outer`, with the holes filled.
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
    pub fn grown_hull(&self, growth: f64, wanted_sag: f64) -> (Cow<'_, [Point]>, f64) {
        if growth == 0.0 {
            return (Cow::Borrowed(&self.hull), 0.0);
        }
        let step = offset::arc_step(growth, wanted_sag).max(TAU / MAX_ARC_POINTS);
        let hull = convex::hull(offset::moved(&self.hull, growth, step));
        let sag = growth / (step / 2.0).cos() - growth;
        (Cow::Owned(hull), sag)
    }

    fn is_convex(&self) -> bool {
        self.hull.len() == self.outer.len()
    }

    /// No point of the outline lies deeper in the hull.
    pub fn pocket_depth(&self) -> f64 {
        if self.is_convex() {
            return 0.0;
        }
        let start = self.outer.iter().position(|&vertex| vertex == self.hull[0]);
        let (before, after) = self.outer.split_at(start.unwrap_or(0));

        // Go round both rings together. A pocket's lid is the edge of the hull that spans it.
        let mut lids = ring::edges(&self.hull).peekable();
        let mut deepest: f64 = 0.0;
        for &vertex in after.iter().chain(before) {
            lids.next_if(|lid| lid.to == vertex);
            if let Some(lid) = lids.peek() {
                deepest = deepest.max(lid.height_of(vertex));
            }
        }
        deepest
    }

    /// The outline grown by `growth`, which may be negative, has at least this area.
    pub fn least_area_grown(&self, growth: f64) -> f64 {
        if growth <= 0.0 {
            self.area + self.perimeter * growth
        } else if self.is_convex() {
            // Steiner's formula.
            self.area + self.perimeter * growth + PI * growth * growth
        } else {
            // The Brunn–Minkowski inequality.
            (self.area.sqrt() + PI.sqrt() * growth).powi(2)
        }
    }

    /// A simple ring that holds the part grown by `growth`, and whose [`detail`] is within `budget`
    /// before it is grown, and within twice that with its arcs.
    pub fn body(&self, growth: f64, budget: f64) -> Vec<Point> {
        let simple = filled(within_budget(&self.outer, budget));
        let grown = overlay::polygons(&[offset::moved(&simple, growth, COARSE_ARC_STEP)]);
        match &grown[..] {
            [polygon] => filled(within_budget(&polygon.outer, 2.0 * budget)),
            // Shrinking has cut a hairline neck.
            _ => simple,
        }
    }
}

/// A simple ring round one that may cross itself.
fn filled(ring: Vec<Point>) -> Vec<Point> {
    match &overlay::polygons(std::slice::from_ref(&ring))[..] {
        [polygon] => polygon.outer.clone(),
        _ => convex::hull(ring),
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
        let wanted = (KEPT_A_ROUND * count as f64).min(budget);
        ring = simplify::grown_to(&ring, wanted as usize);
        if ring.len() == count {
            break;
        }
    }
    ring
}
