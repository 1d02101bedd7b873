//! The two rules of a cover: how far its circles may reach, and what they must cover.

use std::collections::HashSet;
use std::f64::consts::TAU;

use super::circles::Circles;
use super::offset_curve::{Miss, OffsetCurve};
use crate::geometry::disc::Disc;
use crate::geometry::{Point, Shape, power_diagram};
use crate::kinds::circle_covering::model::{Circle, CircleCovering};
use crate::solver::{Audit, Fault, Purpose, require};
use crate::verify::{Region, distance, rounded, rounded_point};

/// A circle that reaches too far is measured at this many points of its rim.
const RIM_SAMPLES: u32 = 720;

/// The outline and the circles about the outline's centre, which keeps the digits of a drawing that
/// is far from the origin.
pub struct Cover {
    pub outline: Shape,
    pub discs: Vec<Disc>,
    centre: Point,
    region: Region,
    circles: Circles,
    is_inner: bool,
    slack: f64,
}

impl Cover {
    pub fn new(instance: &CircleCovering, circles: &[Circle]) -> Result<Self, Fault> {
        let centre = instance.outline.bounds().centre();
        let mut discs = Vec::with_capacity(circles.len());
        for (index, circle) in circles.iter().enumerate() {
            let disc = Disc {
                centre: Point::new(circle.x, circle.y) - centre,
                radius: circle.radius,
            };
            require!(
                disc.radius > 0.0 && disc.power(Point::ORIGIN).is_finite(),
                at = format!("/circles/{index}"),
                "a circle has no size or place"
            );
            discs.push(disc);
        }

        let outline = instance.outline.map(|vertex| vertex - centre);
        Ok(Self {
            region: Region::new(outline.polygons()),
            circles: Circles::new(&discs),
            outline,
            discs,
            centre,
            is_inner: instance.is_inner,
            slack: instance.precision.length(),
        })
    }

    /// Whether it keeps the one of its two rules that depends on the `tolerance`.
    pub fn keeps(&self, tolerance: f64, is_abandoned: &dyn Fn() -> bool) -> bool {
        let audit = Audit::new(Purpose::Use, is_abandoned);
        if self.is_inner {
            return self.verify_covering(tolerance, &audit).is_ok();
        }
        self.verify_reach(tolerance, &audit).is_ok()
    }

    /// Inner circles stay in the outline. Outer ones start within the tolerance, and never cross its border.
    pub fn verify_reach(&self, tolerance: f64, audit: &Audit) -> Result<(), Fault> {
        let allowed = tolerance + self.slack;
        let mut blamed = HashSet::new();
        let mut blame = |index: usize, place: Point| {
            if !blamed.insert(index) {
                return audit.poll();
            }
            audit.note(|| self.too_far(index, place, tolerance))
        };

        for (index, disc) in self.discs.iter().enumerate() {
            audit.poll()?;
            let least_depth = if self.is_inner {
                disc.radius - self.slack
            } else {
                -allowed
            };
            if self.region.depth_of(disc.centre) < least_depth {
                blame(index, disc.centre)?;
            }
        }
        if self.is_inner {
            return Ok(());
        }

        let border = self.curve_at(-allowed, audit);
        border.check(
            |piece| self.circles.are_clear_of(piece),
            |miss| blame(self.nearest_disc(miss.place).0, miss.place),
        )
    }

    /// Outer circles cover the whole outline, and inner ones what lies deeper than the tolerance.
    /// Returns the area of their union, with each grown by the precision.
    pub fn verify_covering(&self, tolerance: f64, audit: &Audit) -> Result<f64, Fault> {
        let depth = if self.is_inner {
            tolerance + self.slack
        } else {
            0.0
        };
        self.curve_at(depth, audit).check(
            |piece| self.circles.cover(piece, self.slack),
            |miss: Miss| {
                let is_due = |point: &Point| self.region.depth_of(*point) >= depth - self.slack;
                audit.note(|| self.not_covered(miss.place, miss.samples().filter(is_due)))
            },
        )?;

        // No disc reaches a corner of a cell that the cell's own disc does not.
        let grown: Vec<Disc> = self
            .discs
            .iter()
            .map(|disc| disc.grown(self.slack))
            .collect();
        let mut area = 0.0;
        let mut named = HashSet::new();
        for (disc, cell) in power_diagram::cells(&grown) {
            audit.poll()?;
            area += power_diagram::area_within(&disc, &cell);

            let is_uncovered = |&corner: &Point| {
                distance(corner, disc.centre) > disc.radius && self.region.depth_of(corner) > depth
            };
            for hole in cell.into_iter().filter(is_uncovered) {
                // The corner of a hole is that of several cells.
                let key = [hole.x, hole.y].map(|length| (length / self.slack).round() as i64);
                if named.insert(key) {
                    audit.note(|| self.not_covered(hole, std::iter::empty()))?;
                }
            }
        }
        Ok(area)
    }

    fn curve_at<'a>(&'a self, depth: f64, audit: &Audit<'a>) -> OffsetCurve<'a> {
        OffsetCurve {
            outline: &self.outline,
            region: &self.region,
            depth,
            slack: self.slack,
            is_abandoned: audit.is_abandoned,
        }
    }

    /// The index of the disc that `point` is nearest to or deepest in, and how far outside that it is.
    fn nearest_disc(&self, point: Point) -> (usize, f64) {
        let outside = |disc: &Disc| distance(point, disc.centre) - disc.radius;
        let all = self.discs.iter().map(outside).enumerate();
        all.min_by(|(_, a), (_, b)| a.total_cmp(b))
            .unwrap_or((0, f64::INFINITY))
    }

    /// The circle is known to reach too far at or round `place`.
    fn too_far(&self, index: usize, place: Point, tolerance: f64) -> Fault {
        let Disc { centre, radius } = self.discs[index];
        let (place, excess) = if self.is_inner {
            (centre, radius - self.region.depth_of(centre))
        } else {
            let on_rim = |step: u32| {
                centre + Point::at_angle(TAU * f64::from(step) / f64::from(RIM_SAMPLES)) * radius
            };
            let points = (0..RIM_SAMPLES).map(on_rim).chain([place]);
            greatest(points, |point| -self.region.depth_of(point) - tolerance)
        };
        let detail = format!(
            "circle {index} reaches too far near {}, by {}",
            rounded_point(place + self.centre),
            rounded(excess)
        );
        Fault::at(format!("/circles/{index}"), detail).by(excess)
    }

    /// Names the point that is farthest from the circles, of `place` and the `others`.
    fn not_covered(&self, place: Point, others: impl Iterator<Item = Point>) -> Fault {
        if self.discs.is_empty() {
            let place = rounded_point(place + self.centre);
            return Fault::at("/circles", format!("{place} is not covered"));
        }
        let (place, away) = greatest(others.chain([place]), |point| self.nearest_disc(point).1);
        let detail = format!(
            "{} is not covered, and is {} from circle {}",
            rounded_point(place + self.centre),
            rounded(away),
            self.nearest_disc(place).0
        );
        Fault::at("/circles", detail).by(away)
    }
}

/// The point of the greatest `measure`, and that measure. There is at least one point.
fn greatest(points: impl Iterator<Item = Point>, measure: impl Fn(Point) -> f64) -> (Point, f64) {
    let measured = points.map(|point| (point, measure(point)));
    let greatest = measured.max_by(|(_, a), (_, b)| a.total_cmp(b));
    greatest.expect("there is a point")
}
