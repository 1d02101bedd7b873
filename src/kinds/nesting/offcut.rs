//! What remains of the last sheet for another job.

use super::model::Nesting;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Point, Polygon, Shape};
use crate::packing::Pattern;
use crate::solver::MultiPolygon;
use crate::solver::input::SheetOrStrip;

/// A piece that is on average thinner than this share of the sheet's size, or than so many precisions, is a sliver.
const SLIVER_SHARE: f64 = 1e-3;
const SLIVER_IN_PRECISIONS: f64 = 8.0;

/// The largest piece to the right of a straight cut, which keeps the margin and the gap from the parts.
pub fn of(instance: &Nesting, last: &Pattern) -> Option<MultiPolygon> {
    let SheetOrStrip::Sheet(sheet) = &instance.stock[last.stock].sheet else {
        return None;
    };
    let mut right = sheet.bounds();
    let sliver = (SLIVER_SHARE * right.width().min(right.height()))
        .max(SLIVER_IN_PRECISIONS * instance.precision.length());
    right.min.x += last.used_width + (instance.gap - instance.margin).max(0.0);
    if right.width().min(right.height()) <= sliver.max(2.0 * instance.margin) {
        return None;
    }
    if sheet.as_rectangle().is_some() {
        return Some(MultiPolygon::new([Polygon::solid(
            right.corners().to_vec(),
        )]));
    }

    let rings: Rings = sheet.rings().map(<[Point]>::to_vec).collect();
    let pieces = overlay::polygons(&overlay::intersection(&rings, &[right.corners().to_vec()]));
    let largest = pieces
        .into_iter()
        .max_by(|a, b| a.area().total_cmp(&b.area()))?;

    // It is of use only if a request would take it.
    let rings = largest.rings().map(<[Point]>::to_vec).collect();
    let piece = Shape::new(&[rings], &mut Vec::new()).ok()?;
    if 2.0 * piece.area() < sliver * piece.perimeter() {
        return None;
    }
    Some(MultiPolygon::new([largest]))
}
