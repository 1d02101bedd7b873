//! Tests two copies of the part against each other. A pattern repeats a few relative poses
//! thousands of times, so those that have passed are remembered.

use std::collections::HashSet;

use crate::geometry::{Bounds, Point, Polygon, Pose, Rotation};
use crate::kinds::lattice_packing::model::LatticePacking;
use crate::solver::{Fault, require};
use crate::verify::{Clearance, Motion, Region, distance};

/// Pairs whose offsets agree to this share of the precision are tested once, that much more strictly.
const SAME_OFFSET_SHARE: f64 = 0.01;

pub struct Copies<'a> {
    /// In the caller's coordinates. It is the origin of all else here.
    centre: Point,
    pub part: Polygon,
    /// The part's long direction, and its box along that.
    pub axis: Rotation,
    pub extent: Bounds,
    gap: Clearance<'a>,
    core: Region,
    offset_step: f64,
    /// The bits of the rounded offset and of the turn.
    passed: HashSet<[u64; 3]>,
}

impl<'a> Copies<'a> {
    pub fn new(
        instance: &LatticePacking,
        is_abandoned: &'a dyn Fn() -> bool,
    ) -> Result<Self, Fault> {
        let centre = instance.part.bounds().centre();
        let part = instance.part.polygons()[0].map(|vertex| vertex - centre);

        // Two walks to the farthest vertex give a chord that is nearly the longest.
        let end = farthest_from(part.outer[0], &part.outer);
        let axis = Rotation::radians((farthest_from(end, &part.outer) - end).angle());
        let extent = Bounds::around(part.outer.iter().map(|&vertex| axis.apply_inverse(vertex)));

        // No copy fits in another's hole.
        let offset_step = SAME_OFFSET_SHARE * instance.precision.length();
        let slack = instance.precision.length() - 2.0 * offset_step;
        let gap = Clearance::between_parts(instance.gap, slack, is_abandoned);
        let core = gap.core_of(&Polygon::solid(part.outer.clone()));
        require!(!core.is_empty(), "the part is thinner than the precision");

        Ok(Self {
            centre,
            part,
            axis,
            extent,
            gap,
            core,
            offset_step,
            passed: HashSet::new(),
        })
    }

    /// The same placement, for the part about its centre.
    pub fn centred(&self, pose: &Pose) -> Pose {
        Pose::new(Motion::of(pose).apply(self.centre), pose.rotation_deg)
    }

    /// The part as its neighbours see it: no copy fits in another's hole.
    pub fn solid(&self) -> Polygon {
        Polygon::solid(self.part.outer.clone())
    }

    /// Whether a copy at the `relative` pose keeps the gap from the upright one at the origin.
    pub fn are_apart(&mut self, relative: &Pose) -> bool {
        // Adding zero turns -0 into 0.
        let [x, y] =
            [relative.x, relative.y].map(|length| (length / self.offset_step).round() + 0.0);
        let key = [x, y, relative.rotation_deg].map(f64::to_bits);
        if self.passed.contains(&key) {
            return true;
        }
        if !self
            .gap
            .are_apart(&self.core, &self.core, Motion::of(relative))
        {
            return false;
        }
        self.passed.insert(key);
        true
    }
}

fn farthest_from(point: Point, ring: &[Point]) -> Point {
    let distances = ring.iter().map(|&vertex| (distance(vertex, point), vertex));
    let (_, farthest) = distances
        .max_by(|(a, _), (b, _)| a.total_cmp(b))
        .expect("a ring has a vertex");
    farthest
}
