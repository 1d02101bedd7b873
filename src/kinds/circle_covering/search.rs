//! The axes, targets and walks for one level of detail. All lengths are from the outline's centre.

use super::Run;
use super::axis::Axis;
use super::model::{Circle, CircleCovering, CircleCoveringSolution};
use super::target::Target;
use super::tree::Tree;
use super::voronoi::Voronoi;
use super::walk::{self, Placed, Task};
use super::{level_curve, needless};
use crate::geometry::disc::Disc;
use crate::geometry::overlay::Rings;
use crate::geometry::{BoundaryIndex, Point, Shape, power_diagram};
use crate::solver::Effort;

/// Circles are this share of the precision larger than the tolerance allows.
const SPARE_SHARE: f64 = 0.5;
/// Parabolas of the returned axis are flattened to this share of the outline's size.
const AXIS_SAG_SHARE: f64 = 1e-5;
/// A round has this many series of walks, each of this many.
const SERIES_A_ROUND: usize = 2;
const WALKS_A_SERIES: usize = 4;

/// The way in which rounding and simplifying are allowed for.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    /// Circles are surely allowed, and the target holds all that must be covered.
    Cover,
    /// The discs hold every allowed circle, and all of the target must be covered.
    Proof,
}

pub struct Search<'a> {
    pub instance: &'a CircleCovering,
    pub control: &'a Run<'a>,
    pub size: f64,
    /// How far the outline of `axis` is from the real one.
    pub blur: f64,
    shape: &'a Shape,
    boundary: BoundaryIndex,
    axis: Axis,
    voronoi: Voronoi,
}

/// What walks at one tolerance work on.
pub struct Stage<'a> {
    search: &'a Search<'a>,
    target: Target<'a>,
    grown: Option<Axis>,
    growth: f64,
}

pub struct Walked {
    /// `None` if the walk gave up.
    pub circles: Option<Vec<Placed>>,
    pub witnesses: Vec<Point>,
}

impl<'a> Search<'a> {
    pub fn new(
        instance: &'a CircleCovering,
        control: &'a Run<'a>,
        shape: &'a Shape,
        outline: &Shape,
        blur: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let size = shape.bounds().diagonal();
        let outward = if instance.is_inner {
            0.0
        } else {
            instance.largest_tolerance().min(size) + blur
        };
        let rings: Rings = outline.rings().map(<[Point]>::to_vec).collect();
        let (axis, voronoi) = Axis::new(&rings, outward, should_stop)?;
        Some(Self {
            instance,
            control,
            size,
            blur,
            shape,
            boundary: BoundaryIndex::new(shape),
            axis,
            voronoi,
        })
    }

    pub fn is_thorough(&self) -> bool {
        self.control.effort() == Effort::Best && !self.control.should_stop()
    }

    /// About the most loops that an axis has: round holes, and between parts that grow together.
    pub fn likely_loops(&self) -> usize {
        self.shape.rings().count() - 1
    }

    /// Circles on the outline's own axis. In the outer mode they are not the largest allowed.
    pub fn own_stage(&self, tolerance: f64, should_stop: &dyn Fn() -> bool) -> Option<Stage<'_>> {
        if should_stop() {
            return None;
        }
        if self.instance.is_inner {
            return self.inner_stage(tolerance, -1.0, should_stop);
        }
        let target = Target::whole(self.shape, &self.boundary);
        Some(Stage {
            search: self,
            target,
            grown: None,
            growth: tolerance - self.blur,
        })
    }

    /// A cover whose tolerance is the outline's size. Nothing lies that deep, and any circle reaches that far.
    pub fn coarsest_cover(&self) -> Vec<Placed> {
        if self.instance.is_inner {
            return Vec::new();
        }
        let disc = Disc {
            centre: self.shape.polygons()[0].outer[0],
            radius: self.size,
        };
        vec![Placed {
            disc,
            spot: None,
            witness: None,
        }]
    }

    /// The largest circles allowed. `None` if the run stops first.
    pub fn full_stage(&self, tolerance: f64, side: Side) -> Option<Stage<'_>> {
        let should_stop = || self.control.should_stop();
        (!should_stop()).then_some(())?;
        let sign = if side == Side::Proof { 1.0 } else { -1.0 };
        if self.instance.is_inner {
            return self.inner_stage(tolerance, sign, &should_stop);
        }
        let distance = tolerance + sign * (self.blur + 2.0 * self.axis.error);
        let curves =
            level_curve::trace(&self.voronoi, &self.axis.boundary, -distance, &should_stop)?;
        let rings = Some(level_curve::with_tangents(&curves, &self.axis.boundary))
            .filter(|rings| !rings.is_empty())?;
        let (grown, _) = Axis::new(&rings, 0.0, &should_stop)?;
        Some(Stage {
            search: self,
            target: Target::whole(self.shape, &self.boundary),
            grown: Some(grown),
            growth: 0.0,
        })
    }

    fn inner_stage(
        &self,
        tolerance: f64,
        sign: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Stage<'_>> {
        let (growth, error) = (sign * self.blur, self.axis.error);
        let level = tolerance + growth + sign * 2.0 * error;
        let curves = level_curve::trace(&self.voronoi, &self.axis.boundary, level, should_stop)?;
        let target = Target::deep(&curves, &self.axis.boundary, level - error);
        Some(Stage {
            search: self,
            target,
            grown: None,
            growth,
        })
    }

    pub fn solution(
        &self,
        placed: &[Placed],
        tolerance: f64,
        lower_bound: usize,
    ) -> CircleCoveringSolution {
        let discs: Vec<Disc> = placed.iter().map(|circle| circle.disc).collect();
        let centre = self.instance.outline.bounds().centre();
        let circle = |disc: &Disc| Circle {
            x: disc.centre.x + centre.x,
            y: disc.centre.y + centre.y,
            radius: disc.radius,
        };
        let mut medial_axis = self.axis.polylines(AXIS_SAG_SHARE * self.size);
        medial_axis
            .iter_mut()
            .flatten()
            .for_each(|point| *point = *point + centre);
        CircleCoveringSolution {
            count: discs.len(),
            lower_bound,
            tolerance,
            circles: discs.iter().map(circle).collect(),
            area_ratio: power_diagram::union_area(&discs) / self.shape.area(),
            medial_axis,
        }
    }
}

impl Stage<'_> {
    pub fn task(&self) -> Task<'_> {
        let (axis, spare) = (
            self.grown.as_ref().unwrap_or(&self.search.axis),
            SPARE_SHARE * self.search.instance.precision.length(),
        );
        Task {
            axis,
            target: &self.target,
            growth: self.growth,
            spare,
        }
    }

    /// It keeps a circle of `earlier` on each loop, and so needs no more than they are.
    pub fn walk(
        &self,
        earlier: &[Placed],
        stream: u64,
        most: usize,
        should_stop: &dyn Fn() -> bool,
    ) -> Walked {
        let task = self.task();
        let wished: Vec<_> = earlier.iter().filter_map(|circle| circle.spot).collect();
        let tree = Tree::new(task.axis, &wished, &mut self.search.control.random(stream));
        let outcome = walk::cover(task, &tree, most, should_stop);
        let witnesses = outcome
            .as_ref()
            .unwrap_or_else(|partial| partial)
            .iter()
            .filter_map(|circle| circle.witness)
            .collect();
        let thinned = |circles| {
            needless::without_needless(task, circles, &|| self.search.control.should_stop())
        };
        Walked {
            circles: outcome.ok().map(thinned),
            witnesses,
        }
    }

    pub fn walk_until_stopped(&self, earlier: &[Placed], stream: u64) -> Walked {
        self.walk(earlier, stream, usize::MAX, &|| {
            self.search.control.should_stop()
        })
    }

    /// A round of walks from `best`, which takes any that is no worse. Returns their witnesses.
    pub fn improve(&self, best: &mut Vec<Placed>, round: usize) -> Vec<Point> {
        let series = |number: usize| {
            let (mut circles, mut witnesses) = (best.clone(), Vec::new());
            for step in (1..=WALKS_A_SERIES).take_while(|_| !self.search.control.should_stop()) {
                let stream = (round * SERIES_A_ROUND + number) * WALKS_A_SERIES + step;
                let walked = self.walk_until_stopped(&circles, stream as u64);
                circles = walked
                    .circles
                    .filter(|other| other.len() <= circles.len())
                    .unwrap_or(circles);
                witnesses.extend(walked.witnesses);
            }
            (circles, witnesses)
        };
        let (covers, witnesses): (Vec<_>, Vec<_>) = self
            .search
            .control
            .map(SERIES_A_ROUND, series)
            .into_iter()
            .unzip();
        if let Some(fewest) = covers.into_iter().min_by_key(Vec::len) {
            *best = fewest;
        }
        witnesses.concat()
    }
}
