//! One level of detail: the medial axis of the outline or of a simpler one, and the axes and targets
//! that follow from it for each tolerance. All positions are from the outline's centre.

use super::medial_axis::MedialAxis;
use super::model::{Circle, CircleCovering, CircleCoveringSolution, CoveringControl};
use super::offset_curve;
use super::stage::Stage;
use super::target::Target;
use super::voronoi::Voronoi;
use super::walk::PlacedCircle;
use crate::geometry::disc::Disc;
use crate::geometry::overlay::Rings;
use crate::geometry::{BoundaryIndex, Point, Shape, power_diagram};
use crate::solver::Effort;

/// Circles are this share of the precision larger than the tolerance allows. That covers their
/// corners for all rounding, and leaves the rest of the precision for the verifier's.
const SPARE_SHARE: f64 = 0.5;
/// Parabolas of the returned axis are flattened to this share of the outline's size. Finer makes
/// the result longer.
const AXIS_SAG_SHARE: f64 = 1e-5;

/// What a stage is for, which decides on which side rounding and simplifying may err.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// Circles are surely allowed, and the target holds all that must be covered.
    Cover,
    /// The discs hold every allowed circle, and all of the target must be covered.
    Proof,
}

impl Purpose {
    /// Whether an error is added to the tolerance or taken from it.
    fn error_sign(self) -> f64 {
        match self {
            Self::Cover => -1.0,
            Self::Proof => 1.0,
        }
    }
}

/// An outline that stands for the real one.
pub struct Approximation {
    pub shape: Shape,
    /// It is nowhere farther than this from the real one.
    pub deviation: f64,
}

pub struct DetailLevel<'a> {
    pub instance: &'a CircleCovering,
    pub control: &'a CoveringControl<'a>,
    /// The diagonal of the outline's bounding box.
    pub size: f64,
    /// How far `shape` is from the real outline.
    pub deviation: f64,
    pub shape: &'a Shape,
    pub boundary: BoundaryIndex,
    axis: MedialAxis,
    voronoi: Voronoi,
}

impl<'a> DetailLevel<'a> {
    /// `None` if told to stop, or if no axis passes its check.
    pub fn new(
        instance: &'a CircleCovering,
        control: &'a CoveringControl<'a>,
        approximation: &'a Approximation,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (shape, deviation) = (&approximation.shape, approximation.deviation);
        let size = instance.outline.bounds().diagonal();
        // The outer mode traces offset curves outside the outline.
        let outward = if instance.is_inner {
            0.0
        } else {
            instance.largest_tolerance().min(size) + 2.0 * deviation
        };

        let rings: Rings = shape.rings().map(<[Point]>::to_vec).collect();
        let (axis, voronoi) = MedialAxis::new(&rings, outward, should_stop)?;
        Some(Self {
            instance,
            control,
            size,
            deviation,
            shape,
            boundary: BoundaryIndex::new(shape),
            axis,
            voronoi,
        })
    }

    /// Whether the effort and the time left allow more than a first cover.
    pub fn is_thorough(&self) -> bool {
        self.control.effort() == Effort::Best && !self.control.should_stop()
    }

    /// About the most loops that an axis has: round holes, and between parts that grow together.
    pub fn likely_loops(&self) -> usize {
        self.shape.rings().count() - 1
    }

    /// A cover whose tolerance is the outline's size. Nothing lies that deep, and any circle reaches that far.
    pub fn coarsest_cover(&self) -> Vec<PlacedCircle> {
        if self.instance.is_inner {
            return Vec::new();
        }
        // It is grown by the deviation when it is shown, as every circle is.
        let disc = Disc {
            centre: self.shape.polygons()[0].outer[0],
            radius: self.size - self.deviation,
        };
        vec![PlacedCircle {
            disc,
            on_axis: None,
            witness: None,
        }]
    }

    /// Circles on the outline's own axis. In the outer mode they are not the largest allowed.
    pub fn own_axis_stage(
        &self,
        tolerance: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Stage<'_>> {
        if should_stop() {
            return None;
        }
        if self.instance.is_inner {
            return self.inner_stage(tolerance, Purpose::Cover, should_stop);
        }
        let target = Target::whole(self.shape, &self.boundary);
        Some(self.stage(target, tolerance - self.outer_allowance()))
    }

    /// The largest circles allowed. `None` if the run stops first.
    pub fn largest_circles_stage(&self, tolerance: f64, purpose: Purpose) -> Option<Stage<'_>> {
        let should_stop = || self.control.should_stop();
        if should_stop() {
            return None;
        }
        if self.instance.is_inner {
            return self.inner_stage(tolerance, purpose, &should_stop);
        }

        // They are the discs of the axis of the outline grown by the tolerance.
        let boundary = &self.axis.boundary;
        let error = self.outer_allowance() + 2.0 * self.axis.error;
        let distance = tolerance + purpose.error_sign() * error;
        let curves = offset_curve::trace(&self.voronoi, boundary, -distance, &should_stop)?;
        let rings = offset_curve::with_tangents(&curves, boundary);
        if rings.is_empty() {
            return None;
        }
        let (grown_axis, _) = MedialAxis::new(&rings, 0.0, &should_stop)?;

        Some(Stage {
            grown_axis: Some(grown_axis),
            ..self.stage(Target::whole(self.shape, &self.boundary), 0.0)
        })
    }

    /// What simplifying costs of the tolerance in the outer mode. Circles that cover one outline
    /// must grow by the deviation to cover the other, and then stand out from that by as much again.
    fn outer_allowance(&self) -> f64 {
        2.0 * self.deviation
    }

    /// The discs of the outline's own axis, which must cover the outline shrunk by the tolerance.
    fn inner_stage(
        &self,
        tolerance: f64,
        purpose: Purpose,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Stage<'_>> {
        let sign = purpose.error_sign();
        let growth = sign * self.deviation;
        let depth = tolerance + growth + sign * 2.0 * self.axis.error;

        let boundary = &self.axis.boundary;
        let curves = offset_curve::trace(&self.voronoi, boundary, depth, should_stop)?;
        let target = Target::within(&curves, boundary, depth - self.axis.error);
        Some(self.stage(target, growth))
    }

    fn stage<'b>(&'b self, target: Target<'b>, growth: f64) -> Stage<'b> {
        Stage {
            control: self.control,
            outline_axis: &self.axis,
            grown_axis: None,
            target,
            growth,
            spare: SPARE_SHARE * self.instance.precision.length(),
        }
    }

    /// The cover in the caller's coordinates.
    pub fn solution(
        &self,
        cover: &[PlacedCircle],
        tolerance: f64,
        lower_bound: usize,
    ) -> CircleCoveringSolution {
        let centre = self.instance.outline.bounds().centre();
        let growth = if self.instance.is_inner {
            0.0
        } else {
            self.deviation
        };
        let grown = |circle: &PlacedCircle| circle.disc.grown(growth);
        let discs: Vec<Disc> = cover.iter().map(grown).collect();
        let as_circle = |disc: &Disc| Circle {
            x: disc.centre.x + centre.x,
            y: disc.centre.y + centre.y,
            radius: disc.radius,
        };

        CircleCoveringSolution {
            count: discs.len(),
            lower_bound,
            tolerance,
            circles: discs.iter().map(as_circle).collect(),
            area_ratio: power_diagram::union_area(&discs) / self.instance.outline.area(),
            medial_axis: self.medial_axis(),
        }
    }

    /// In the caller's coordinates.
    pub fn medial_axis(&self) -> Vec<Vec<Point>> {
        let centre = self.instance.outline.bounds().centre();
        let mut polylines = self.axis.polylines(AXIS_SAG_SHARE * self.size);
        for point in polylines.iter_mut().flatten() {
            *point = *point + centre;
        }
        polylines
    }
}
