//! What no layout on a sheet can beat: a bound by area, and whether the part can fit at all.

use std::f64::consts::PI;

use crate::geometry::box_fit::{self, Fit};
use crate::geometry::{Point, Shape, ring};
use crate::kinds::lattice_packing::model::Stock;
use crate::kinds::lattice_packing::plane::PlanePacking;

/// The search for an angle looks at no more hull vertices than this in all, which limits its time.
const MAX_VERTICES_TURNED: usize = 20_000_000;
/// A ratio of areas is raised by this factor, so that rounding cannot drop it below a whole number.
const ROUNDING: f64 = 1.0 + 1e-12;

/// Parts grown by half the gap are disjoint, and lie within the sheet grown by that less the margin.
/// Each of these rules may be missed by the precision.
pub fn by_area(stock: &Stock, plane: &PlanePacking) -> usize {
    let precision = plane.instance.precision.length();
    let bound_with = |growth: f64| {
        let sheet_area = most_area_grown(&stock.shape, growth + precision - stock.margin);
        sheet_area / least_area_taken(plane, &stock.shape, growth)
    };

    // Growing can add more to a ragged sheet than to its parts, so the bound without the gap counts too.
    let with_gap = bound_with((plane.instance.gap - precision) / 2.0);
    let without_gap = bound_with(-precision);
    (with_gap.min(without_gap) * ROUNDING) as usize
}

/// The sheet grown by `growth`, which may be negative, has at most this area.
fn most_area_grown(sheet: &Shape, growth: f64) -> f64 {
    if let Some(bounds) = sheet.as_rectangle() {
        let grown = |length: f64| (length + 2.0 * growth).max(0.0);
        return grown(bounds.width()) * grown(bounds.height());
    }

    // Steiner's formula for each piece.
    let pieces = sheet.polygons().len() as f64;
    sheet.area() + (sheet.perimeter() + pieces * PI * growth) * growth.max(0.0)
}

/// The part grown by `growth`, which may be negative, takes at least this much of the sheet.
fn least_area_taken(plane: &PlanePacking, sheet: &Shape, growth: f64) -> f64 {
    let outer_area = plane.part.least_area_grown(growth);
    let sheet_has_holes = sheet.rings().count() > sheet.polygons().len();
    if !sheet_has_holes {
        return outer_area;
    }

    // A hole of the sheet may lie in a hole of the part, which then takes only its net area.
    let widening = (-growth).max(0.0);
    let widened_area = |hole: &Vec<Point>| {
        ring::perimeter(hole) * widening + PI * widening * widening - ring::signed_area(hole)
    };
    let holes = &plane.instance.polygon().holes;
    outer_area - holes.iter().map(widened_area).sum::<f64>()
}

/// Whether the part fits in the sheet's bounding box less the margin, and at what angle.
pub fn fit_in_bounding_box(stock: &Stock, plane: &PlanePacking) -> Fit {
    let hull = &plane.part.hull;
    let bounds = stock.shape.bounds().grown(-stock.margin);
    box_fit::find(
        hull,
        bounds.max - bounds.min,
        stock.rotations_deg.as_deref(),
        plane.instance.precision,
        MAX_VERTICES_TURNED / hull.len(),
    )
}
