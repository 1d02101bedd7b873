//! What a gap or a margin means, to within the precision, and the checks of both.

use std::slice;

use super::motion::Motion;
use super::offset::offset;
use super::region::Region;
use crate::geometry::Polygon;

/// A part's core, its points deeper than `inset`, must stay more than `distance` from other things.
///
/// A gap or margin that is above the precision is simply that much shorter. Below that, parts may
/// overlap a little, so it is their cores that must not touch.
pub struct Clearance<'a> {
    inset: f64,
    distance: f64,
    /// Once it holds, every check fails.
    is_abandoned: &'a dyn Fn() -> bool,
}

impl<'a> Clearance<'a> {
    /// Each of the two parts takes half of the `slack`.
    pub fn between_parts(gap: f64, slack: f64, is_abandoned: &'a dyn Fn() -> bool) -> Self {
        let one_sided = Self::from_boundary(gap, slack, is_abandoned);
        Self {
            inset: one_sided.inset / 2.0,
            ..one_sided
        }
    }

    pub fn from_boundary(margin: f64, slack: f64, is_abandoned: &'a dyn Fn() -> bool) -> Self {
        if margin > slack {
            return Self {
                inset: 0.0,
                distance: margin - slack,
                is_abandoned,
            };
        }
        Self {
            inset: slack,
            distance: 0.0,
            is_abandoned,
        }
    }

    /// It is empty for a part that is thinner than the precision, and then fails every check.
    pub fn core_of(&self, part: &Polygon) -> Region {
        let part = slice::from_ref(part);
        if self.inset == 0.0 {
            return Region::new(part);
        }
        Region::new(&offset(part, -self.inset))
    }

    /// Whether the core `moved`, after its `motion`, keeps the gap from the core `fixed`.
    pub fn are_apart(&self, fixed: &Region, moved: &Region, motion: Motion) -> bool {
        // Boundaries that do not meet leave each ring wholly inside the other region or outside it.
        let mut ring_points = moved.ring_points().map(|point| motion.apply(point));
        self.are_boundaries_apart(fixed, moved, motion)
            && !ring_points.any(|point| fixed.contains(point))
            && !fixed.has_a_ring_in(moved, motion)
    }

    /// Whether the core `moved`, after its `motion`, is in the container and keeps the margin.
    pub fn is_inside(&self, container: &Region, moved: &Region, motion: Motion) -> bool {
        let mut ring_points = moved.ring_points().map(|point| motion.apply(point));
        self.are_boundaries_apart(container, moved, motion)
            && ring_points.all(|point| container.contains(point))
            && !container.has_a_ring_in(moved, motion)
    }

    fn are_boundaries_apart(&self, fixed: &Region, moved: &Region, motion: Motion) -> bool {
        if fixed.is_empty() || moved.is_empty() {
            return false;
        }
        fixed.is_boundary_clear_of(moved, motion, self.distance, self.is_abandoned)
    }
}
