//! Checks a cover everywhere, with no medial axis and no sampling.
//!
//! What must be covered, and what the circles must stay within, are each bounded by an offset curve
//! of the outline, which [`offset_curve`] checks piece by piece. Bare ground that does not reach
//! that curve would hold a corner of the circles' power diagram.

mod circles;
mod cover;
mod offset_curve;

use super::model::{CircleCovering, CircleCoveringSolution, Given};
use crate::solver::{Audit, Fault, require};
use crate::verify::{FIGURE_TOLERANCE, area};
pub use cover::Cover;

pub fn verify(
    instance: &CircleCovering,
    solution: &CircleCoveringSolution,
    audit: &Audit,
) -> Result<(), Fault> {
    verify_claims(instance, solution)?;
    let cover = Cover::new(instance, &solution.circles)?;
    cover.verify_reach(solution.tolerance, audit)?;
    let grown_area = cover.verify_covering(solution.tolerance, audit)?;
    audit.end_if_faulty()?;

    // Growing every disc by a factor grows the union's area by at most its square.
    let slack = instance.precision.length();
    let growth = cover
        .discs
        .iter()
        .map(|disc| 1.0 + slack / disc.radius)
        .fold(1.0, f64::max);
    let most = grown_area / area(&cover.outline);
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
        at = "/circles",
        "{count} circles within {tolerance} are not what was asked for"
    );
    Ok(())
}
