//! What no layout on a sheet can beat.

use std::f64::consts::PI;

use super::super::model::Stock;
use super::super::plane::Plane;
use crate::geometry::box_fit::{self, Fit};
use crate::geometry::{Point, ring};

/// The search for an angle looks at no more hull vertices than this in all.
const MAX_VERTICES_TURNED: usize = 20_000_000;

/// Parts grown by half the gap are disjoint, and lie within the sheet grown by that less the margin.
pub fn by_area(stock: &Stock, plane: &Plane) -> usize {
    const ROUNDING: f64 = 1.0 + 1e-12;
    let (instance, sheet) = (plane.instance, &stock.shape);
    let miss = instance.precision.length();
    let growth = (instance.gap - miss) / 2.0;
    let area_grown = |by: f64| match sheet.as_rectangle() {
        Some(bounds) => {
            (bounds.width() + 2.0 * by).max(0.0) * (bounds.height() + 2.0 * by).max(0.0)
        }
        None => {
            sheet.area()
                + (sheet.perimeter() + sheet.polygons().len() as f64 * PI * by) * by.max(0.0)
        }
    };
    // A hole of the sheet may lie in a hole of the part, which then takes only its net area.
    let has_holes = |rings: usize, polygons: usize| rings > polygons;
    let holes = instance.polygon().holes.iter();
    let part_area = |by: f64| match has_holes(sheet.rings().count(), sheet.polygons().len()) {
        true => {
            let shrunk = (-by).max(0.0);
            let grown_hole = |hole: &Vec<Point>| {
                ring::perimeter(hole) * shrunk + PI * shrunk * shrunk - ring::signed_area(hole)
            };
            plane.part.least_area_grown(by) - holes.clone().map(grown_hole).sum::<f64>()
        }
        false => plane.part.least_area_grown(by),
    };
    let bound_for = |by: f64| area_grown(by + miss - stock.margin) / part_area(by);
    (bound_for(growth).min(bound_for(-miss)) * ROUNDING) as usize
}

/// Whether the part fits in the sheet's bounding box less the margin.
pub fn find_fit(stock: &Stock, plane: &Plane) -> Fit {
    let (hull, room) = (&plane.part.hull, stock.shape.bounds().grown(-stock.margin));
    box_fit::find(
        hull,
        room.max - room.min,
        stock.rotations_deg.as_deref(),
        plane.instance.precision,
        MAX_VERTICES_TURNED / hull.len(),
    )
}
