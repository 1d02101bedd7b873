//! What one part needs of a sheet: whether it fits at all, and in what width.

use super::footprint::least_area_within;
use crate::geometry::{Bounds, Point, Rotation, box_fit, convex, minkowski, offset, overlay, ring};
use crate::kinds::nesting::model::{Nesting, Part};
use crate::solver::input::SheetOrStrip;

/// The inner-fit polygons of all parts on all irregular sheets may have about this many edges.
const INNER_FIT_EDGES: f64 = 20_000.0;
/// In radians. A core that is shrunk by two precisions in such steps lies deeper than one and a half.
const CORE_ARC_STEP: f64 = 1.0;

/// A mirror image at an angle has the box that the part has at the opposite angle.
fn angles_of_boxes(part: &Part) -> Option<Vec<f64>> {
    let mut angles = part.rotations_deg.clone()?;
    if part.allow_mirror {
        angles.extend_from_within(..);
        let count = angles.len() / 2;
        angles[count..]
            .iter_mut()
            .for_each(|angle| *angle = -*angle);
    }
    Some(angles)
}

/// The least width in which the part can lie, at an allowed angle and within `height`.
pub fn least_width_of(part: &Part, hull: &[Point], height: f64, most_angles: usize) -> f64 {
    if let Some(angles) = angles_of_boxes(part).filter(|angles| angles.len() <= most_angles) {
        let box_at = |angle: f64| {
            let rotation = Rotation::degrees(angle);
            Bounds::around(hull.iter().map(|&vertex| rotation.apply(vertex)))
        };
        let widths = angles
            .into_iter()
            .map(box_at)
            .filter(|extent| extent.height() <= height)
            .map(|extent| extent.width());
        return widths.reduce(f64::min).unwrap_or(0.0);
    }

    // At any angle it is as wide as it is thick, and its longest chord must slant to fit the height.
    let chords = convex::difference_body(hull);
    let thickness = ring::edges(&chords)
        .map(|edge| edge.distance_to(Point::ORIGIN))
        .fold(f64::MAX, f64::min);
    let longest = chords
        .iter()
        .map(|chord| chord.dot(*chord))
        .fold(0.0, f64::max);
    thickness.max((longest - height * height).max(0.0).sqrt())
}

/// True only with a proof. `size` is that of the sheet's box within the margin.
pub fn fits_nowhere(
    instance: &Nesting,
    sheet: &SheetOrStrip,
    part: &Part,
    hull: &[Point],
    size: Point,
    most_angles: usize,
) -> bool {
    let listed = angles_of_boxes(part);
    if box_fit::find(
        hull,
        size,
        listed.as_deref(),
        instance.precision,
        most_angles,
    )
    .is_impossible()
    {
        return true;
    }
    let SheetOrStrip::Sheet(sheet) = sheet else {
        return false;
    };
    let precision = instance.precision.length();
    if least_area_within(part.polygon(), -precision) > sheet.area() {
        return true;
    }

    // At listed angles, a part has no place on an irregular sheet if its core has none.
    let (Some(angles), None) = (&part.rotations_deg, sheet.as_rectangle()) else {
        return false;
    };
    let outer = &part.polygon().outer;
    let pairs = (instance.parts.len() * instance.stock.len()) as f64;
    let edges = (sheet.vertices().count() * outer.len() * angles.len()) as f64 * pairs;
    // A hole of the sheet could lie in one of the part's.
    if edges > INNER_FIT_EDGES || !part.polygon().holes.is_empty() {
        return false;
    }
    let cores = overlay::polygons(&[offset::moved(outer, -2.0 * precision, CORE_ARC_STEP)]);
    let Some(core) = cores.first() else {
        return false;
    };
    let sides = [core.outer.clone(), core.mirrored().outer];
    sides
        .iter()
        .take(1 + usize::from(part.allow_mirror))
        .all(|side| {
            angles.iter().all(|&angle| {
                let rotation = Rotation::degrees(angle);
                let turned: Vec<Point> =
                    side.iter().map(|&vertex| rotation.apply(vertex)).collect();
                minkowski::inner_fit(sheet.polygons(), &turned).is_empty()
            })
        })
}
