//! Checks a cover everywhere, with no medial axis and no sampling.
//!
//! What must be covered, and what the circles must stay within, are each bounded by an offset curve
//! of the outline, which [`offset_curve`] checks piece by piece. Bare ground that does not reach
//! that curve would hold a corner of the circles' power diagram.

mod circles;
mod offset_curve;

use super::model::{CircleCovering, CircleCoveringSolution, Given};
use crate::geometry::disc::Disc;
use crate::geometry::{Point, power_diagram};
use crate::solver::{Fault, require};
use crate::verify::{FIGURE_TOLERANCE, Region, area, distance};
use circles::Circles;
use offset_curve::OffsetCurve;

pub fn verify(
    instance: &CircleCovering,
    solution: &CircleCoveringSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    verify_claims(instance, solution)?;
    let slack = instance.precision.length();
    let allowed = solution.tolerance + slack;

    // Working about the outline's centre keeps the digits of a drawing that is far from the origin.
    let centre = instance.outline.bounds().centre();
    let outline = instance.outline.map(|vertex| vertex - centre);
    let mut discs = Vec::with_capacity(solution.circles.len());
    for circle in &solution.circles {
        let disc = Disc {
            centre: Point::new(circle.x, circle.y) - centre,
            radius: circle.radius,
        };
        require!(
            disc.radius > 0.0 && disc.power(Point::ORIGIN).is_finite(),
            "a circle has no size or place"
        );
        discs.push(disc);
    }
    let region = Region::new(outline.polygons());
    let circles = Circles::new(&discs);
    let curve_at = |depth: f64| OffsetCurve {
        outline: &outline,
        region: &region,
        depth,
        slack,
        is_abandoned,
    };

    // Inner circles stay in the outline. Outer ones start within the tolerance, and never cross its border.
    let too_far = |place: Point| Fault(format!("a circle reaches too far near {}", place + centre));
    for disc in &discs {
        Fault::if_abandoned(is_abandoned)?;
        let least_depth = if instance.is_inner {
            disc.radius - slack
        } else {
            -allowed
        };
        if region.depth_of(disc.centre) < least_depth {
            return Err(too_far(disc.centre));
        }
    }
    if !instance.is_inner {
        curve_at(-allowed)
            .check(|piece| circles.are_clear_of(piece))
            .map_err(too_far)?;
    }

    // Outer circles cover the whole outline, and inner ones what lies deeper than the tolerance.
    let bare = |place: Point| Fault(format!("{} is not covered", place + centre));
    let depth = if instance.is_inner { allowed } else { 0.0 };
    curve_at(depth)
        .check(|piece| circles.cover(piece, slack))
        .map_err(bare)?;
    let grown: Vec<Disc> = discs.iter().map(|disc| disc.grown(slack)).collect();
    let grown_area = area_of_union_without_holes(&grown, &region, depth).map_err(bare)?;

    // Growing every disc by a factor grows the union's area by at most its square.
    let growth = discs
        .iter()
        .map(|disc| 1.0 + slack / disc.radius)
        .fold(1.0, f64::max);
    let most = grown_area / area(&outline);
    let least = most / (growth * growth);
    let possible = least * (1.0 - FIGURE_TOLERANCE)..=most * (1.0 + FIGURE_TOLERANCE);
    require!(
        possible.contains(&solution.area_ratio),
        "area_ratio is about {most}, not {}",
        solution.area_ratio
    );
    Ok(())
}

/// The figures agree with the list of circles, and with what was asked for.
fn verify_claims(
    instance: &CircleCovering,
    solution: &CircleCoveringSolution,
) -> Result<(), Fault> {
    let count = solution.circles.len();
    let tolerance = solution.tolerance;
    require!(
        solution.count == count,
        "count is {}, but {count} circles are listed",
        solution.count
    );
    require!(solution.lower_bound <= count, "lower_bound is above count");
    require!(tolerance > 0.0, "the tolerance is not above 0");

    let is_as_asked = match instance.given {
        Given::Tolerance(asked) => tolerance == asked,
        Given::MaxCircles(most) => count <= most,
    };
    require!(
        is_as_asked,
        "{count} circles within {tolerance} are not what was asked for"
    );
    Ok(())
}

/// The area of the discs' union, or else a bare point that lies deeper than `depth` in the region.
fn area_of_union_without_holes(discs: &[Disc], region: &Region, depth: f64) -> Result<f64, Point> {
    let mut area = 0.0;
    let mut hole = None;
    power_diagram::for_each_cell(discs, |disc, cell| {
        area += power_diagram::area_within(disc, cell);

        // No disc reaches a corner that the cell's own disc does not.
        let is_bare = |&corner: &Point| {
            distance(corner, disc.centre) > disc.radius && region.depth_of(corner) > depth
        };
        if hole.is_none() {
            hole = cell.iter().copied().find(is_bare);
        }
    });
    match hole {
        Some(place) => Err(place),
        None => Ok(area),
    }
}
