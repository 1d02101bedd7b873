//! The broad phase: pairs the cells of a slab with the spans of the offset curve that they may meet.

use std::ops::Range;

use super::pose_box::PoseBox;
use super::prover::Prover;
use crate::geometry::{Bounds, Point, Segment};
use crate::grid::tiling::{Site, Tiling};

/// A cell and a span that may meet.
pub struct Contact {
    pub site: Site,
    /// An index into the curve's spans.
    pub span: u32,
    /// The span's, in the grid's frame.
    normal: Point,
    /// They can meet in a root only if its shift along the normal is within this.
    shifts: Range<f64>,
}

impl Contact {
    /// Whether they may meet in the root with this shift.
    #[inline]
    pub fn is_near(&self, shift: Point) -> bool {
        let along = self.normal.dot(shift);
        (self.shifts.start <= along) & (along <= self.shifts.end)
    }
}

/// Every pair that may meet somewhere in `poses`, in the order of their sites. That box has the
/// angles of a root.
pub fn within(prover: &Prover, poses: PoseBox) -> Vec<Contact> {
    let tiling = &prover.search.tiling;
    let (in_grid, rotation) = (poses.centre.in_grid(), poses.centre.rotation());
    let corners = tiling.cell.corners(0.0);
    // No corner of a cell, upright or flipped, is farther from its centre along either axis.
    let cell_reach = Bounds::around(corners.iter().copied()).max;

    // A turn moves a point along a normal by the angle times its lever. That is taken at the cell's
    // centre, from which the point's own is at most `arms` away, by its place in the cell and by the
    // shifts. `spin` allows for that, and for the arc's departure from its tangent.
    let turn = poses.extent.angle_deg.to_radians();
    let root_shift = prover.roots.extent.shift;
    let arms = tiling.cell.circumradius() + poses.extent.shift.length() + root_shift.length();
    let spin = arms * turn + (prover.radius + 2.0 * arms) * turn * turn / 2.0;

    let mut contacts = Vec::new();
    for &index in &prover.root_spans {
        let span = &prover.curve.spans[index as usize];
        let chord = span.chord.map(&in_grid);
        let normal = rotation.apply_inverse(span.normal);
        let heights = corners.iter().map(|corner| normal.dot(*corner));
        let below = -heights.clone().fold(0.0, f64::min);
        let above = heights.fold(0.0, f64::max);
        let by_shift = normal.x.abs() * root_shift.x + normal.y.abs() * root_shift.y;

        let uncertainty = span.deviation + poses.extent.swing(prover.radius);
        let reach = cell_reach + poses.extent.shift + Point::new(uncertainty, uncertainty);
        for_each_site_near(tiling, chord, reach, |site| {
            // The span's line passes through the cell's centre at this shift.
            let centre = tiling.centre(site);
            let through_centre = normal.dot(centre - chord.from + poses.centre.shift);
            let lever = normal.cross(centre - poses.centre.shift).abs();
            let slack = span.deviation + by_shift + lever * turn + spin;
            let (below, above) = if site.flipped {
                (above, below)
            } else {
                (below, above)
            };
            contacts.push(Contact {
                site,
                span: index,
                normal,
                shifts: through_centre - below - slack..through_centre + above + slack,
            });
        });
    }

    // Each span's sites are in order already, which a stable sort makes use of.
    contacts.sort_by_key(|contact| contact.site);
    contacts
}

/// Visits the sites whose centres are within `reach`, along each axis, of a point of `chord`.
fn for_each_site_near(tiling: &Tiling, chord: Segment, reach: Point, mut visit: impl FnMut(Site)) {
    let Segment { from, to } = chord;
    let lowest = from.y.min(to.y) - reach.y;
    let highest = from.y.max(to.y) + reach.y;

    // The x of the chord's point nearest the height `y`. A level chord has no such point, and
    // gives the end that is asked for.
    let x_at = |y: f64, share_if_level: f64| {
        let share = if from.y == to.y {
            share_if_level
        } else {
            (y - from.y) / (to.y - from.y)
        };
        from.lerp(to, share.clamp(0.0, 1.0)).x
    };

    for &flipped in tiling.flips() {
        for row in tiling.rows_between(flipped, lowest, highest) {
            let origin = tiling.row_origin(flipped, row);
            let x_below = x_at(origin.y - reach.y, 0.0);
            let x_above = x_at(origin.y + reach.y, 1.0);
            let left = x_below.min(x_above) - reach.x - origin.x;
            let right = x_below.max(x_above) + reach.x - origin.x;

            let first = (left / tiling.pitch.x).ceil() as i32;
            let last = (right / tiling.pitch.x).floor() as i32;
            for column in first..=last {
                visit(Site {
                    flipped,
                    row,
                    column,
                });
            }
        }
    }
}
