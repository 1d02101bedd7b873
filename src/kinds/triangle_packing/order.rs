//! The order in the solver's terms, and its bounds by area.
//!
//! Positions are in the container, which is the sheet less its margin, from its lowest corner.
//! "Counts" are a number of triangles for each kind.

use std::f64::consts::PI;

use super::model::{TriangleKind, TrianglePacking};
use crate::geometry::box_fit::{self, Fit};
use crate::geometry::{Bounds, Point, Rotation, ring};
use crate::packing::triangles::{Layout, Placement, Triangle, TriangleSet, unmirrored};

/// All kinds together try no more angles to fit the container. More would settle more close cases,
/// and delay the first layout.
const MAX_ANGLES_IN_ALL: usize = 5_000_000;
/// A ratio of areas is lowered by this share, so that rounding cannot lift it past a whole number.
const ROUNDING: f64 = 1e-12;
/// A strip may pass its bound by this many precisions besides what the triangles' sides account for.
const WIDTH_ALLOWANCE_IN_PRECISIONS: f64 = 4.0;

pub struct Order<'a> {
    pub instance: &'a TrianglePacking,
    pub set: TriangleSet,
    /// How many of each kind are to be placed: none if it does not fit.
    pub wanted: Vec<usize>,
    /// The first kind that is proven to fit at no angle.
    pub too_large: Option<usize>,
    /// For each kind, an angle at which it fits in the container, if one was found.
    fitting_angles_deg: Vec<Option<f64>>,
    /// The area that the wanted triangles take with their gaps, for all that the precision allows.
    least_area: f64,
}

impl<'a> Order<'a> {
    pub fn new(instance: &'a TrianglePacking) -> Self {
        let sheet = Point::new(instance.width.unwrap_or(f64::INFINITY), instance.height);
        let container = sheet - Point::new(2.0, 2.0) * instance.margin;

        let mut variants = Vec::new();
        let mut fits = Vec::new();
        let mut wanted = Vec::new();
        for kind in &instance.kinds {
            let [a, b, c] = kind.sides;
            let as_ordered = Triangle::new([a, b, c], kind.area());
            variants.extend([as_ordered, Triangle::new([a, c, b], kind.area())]);

            let fit = find_fit(&as_ordered, container, instance);
            wanted.push(if fit.angle_deg().is_some() {
                kind.quantity
            } else {
                0
            });
            fits.push(fit);
        }

        // Steiner's formula gives the area with half the gap all round.
        let growth = instance.gap / 2.0 - instance.precision.length();
        let area_with_gap = |kind: &TriangleKind| {
            kind.area() + kind.perimeter() * growth + PI * growth.max(0.0).powi(2)
        };
        let kinds = instance.kinds.iter().zip(&wanted);
        let least_area = kinds
            .map(|(kind, &count)| count as f64 * area_with_gap(kind))
            .sum();

        Self {
            instance,
            set: TriangleSet {
                variants,
                container,
                gap: instance.gap,
                slack: instance.precision.proven(),
                allow_mirror: instance.allow_mirror,
            },
            wanted,
            too_large: fits.iter().position(Fit::is_impossible),
            fitting_angles_deg: fits.iter().map(Fit::angle_deg).collect(),
            least_area,
        }
    }

    /// The first kind that is wanted, if all others that are have its sides.
    pub fn only_shape(&self) -> Option<usize> {
        let mut kinds = (0..self.wanted.len()).filter(|&kind| self.wanted[kind] > 0);
        let first = kinds.next()?;
        let sides = |kind: usize| self.set.triangle(kind).sides;
        let are_equal = kinds.all(|kind| sides(kind) == sides(first));
        are_equal.then_some(first)
    }

    /// How many of each kind are wanted and not in `layouts`.
    pub fn left_by(&self, layouts: &[Layout]) -> Vec<usize> {
        let mut left = self.wanted.clone();
        for placement in layouts.iter().flatten() {
            left[placement.kind()] -= 1;
        }
        left
    }

    pub fn is_all_placed_by(&self, layouts: &[Layout]) -> bool {
        is_empty(&self.left_by(layouts))
    }

    /// The kind at its fitting angle, against the container's lowest corner.
    pub fn alone(&self, kind: usize) -> Option<Placement> {
        let rotation = Rotation::degrees(self.fitting_angles_deg[kind]?);
        let placement = Placement {
            variant: unmirrored(kind),
            corners: self
                .set
                .triangle(kind)
                .corners
                .map(|corner| rotation.apply(corner)),
        };
        Some(placement.moved(-Bounds::around(placement.corners).min))
    }

    /// The order's area in sheets, which need be no whole number. The triangles with their gaps lie
    /// within the container grown by half the gap.
    pub fn sheets_by_area(&self) -> f64 {
        let sheet_area =
            (self.set.container.x + self.set.gap) * (self.set.container.y + self.set.gap);
        self.least_area / sheet_area * (1.0 - ROUNDING)
    }

    pub fn least_sheets(&self) -> usize {
        let by_area = self.sheets_by_area().ceil() as usize;
        if is_empty(&self.wanted) {
            by_area
        } else {
            by_area.max(1)
        }
    }

    /// Whether it has more area than the sheets that it may use.
    pub fn is_beyond_its_sheets(&self) -> bool {
        self.least_sheets() > self.instance.max_sheets
    }

    /// No strip is shorter, with its margins: by area, and by the thickest triangle.
    pub fn least_width(&self) -> f64 {
        let by_area = if self.least_area > 0.0 {
            self.least_area / (self.set.container.y + self.set.gap) - self.set.gap
        } else {
            0.0
        };

        let thickest = (0..self.wanted.len())
            .filter(|&kind| self.wanted[kind] > 0)
            .map(|kind| self.set.triangle(kind).least_height())
            .fold(0.0, f64::max);
        let by_thickness = thickest - 2.0 * self.instance.precision.length();

        by_area.max(by_thickness).max(0.0) + 2.0 * self.instance.margin
    }

    /// Whether a strip of `width` is within what the precision could gain of the bound.
    pub fn is_least_width(&self, width: f64) -> bool {
        let kinds = self.instance.kinds.iter();
        let perimeters: f64 = kinds
            .map(|kind| kind.quantity as f64 * kind.perimeter())
            .sum();
        let precisions =
            WIDTH_ALLOWANCE_IN_PRECISIONS + perimeters / (self.set.container.y + self.set.gap);
        width <= self.least_width() + self.instance.precision.length() * precisions
    }
}

/// Whether `counts` hold no triangle.
pub fn is_empty(counts: &[usize]) -> bool {
    counts.iter().all(|&count| count == 0)
}

/// An angle at which the triangle fits in the container, or a proof that there is none.
fn find_fit(triangle: &Triangle, container: Point, instance: &TrianglePacking) -> Fit {
    let (corners, precision) = (&triangle.corners, instance.precision);

    // A side along an edge is tried first, since the sweep of angles could step over an exact fit.
    let mut aligned = Vec::new();
    for side in ring::edges(corners) {
        let along_x = -side.vector().angle().to_degrees();
        aligned.extend([along_x + 90.0, along_x]);
    }
    let fit = box_fit::find(
        corners,
        container,
        Some(&aligned),
        precision,
        aligned.len() + 1,
    );
    if let Fit::At(_) = fit {
        return fit;
    }

    let most_angles = MAX_ANGLES_IN_ALL / instance.kinds.len();
    box_fit::find(corners, container, None, precision, most_angles)
}
