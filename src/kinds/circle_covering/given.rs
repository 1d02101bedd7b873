//! A cover that a caller gives.

use serde::Deserialize;

use super::model::{
    Circle, CircleCovering, CircleCoveringSolution, Given, LEAST_TOLERANCE_IN_PRECISIONS,
};
use super::verify::Cover;
use crate::geometry::power_diagram;
use crate::solver::{Audit, Fault};

#[derive(Deserialize)]
pub struct GivenCircles {
    circles: Vec<Circle>,
    /// It is read only under `max_circles`, and only if it is about the least that the circles keep.
    tolerance: Option<f64>,
}

pub fn complete(
    instance: &CircleCovering,
    given: GivenCircles,
    audit: &Audit,
) -> Result<CircleCoveringSolution, Fault> {
    let cover = Cover::new(instance, &given.circles)?;
    let tolerance = match instance.given {
        Given::Tolerance(tolerance) => tolerance,
        Given::MaxCircles(_) => least_tolerance(instance, &cover, given.tolerance, audit)?,
    };

    let mut area = 0.0;
    for (disc, cell) in power_diagram::cells(&cover.discs) {
        audit.poll()?;
        area += power_diagram::area_within(&disc, &cell);
    }
    Ok(CircleCoveringSolution {
        count: given.circles.len(),
        lower_bound: usize::from(!instance.is_inner).min(given.circles.len()),
        tolerance,
        area_ratio: area / instance.outline.area(),
        circles: given.circles,
        medial_axis: Vec::new(),
    })
}

/// The least tolerance that the circles keep, by bisection. A `stated` one that is about that
/// stands, since a result states its own exactly.
fn least_tolerance(
    instance: &CircleCovering,
    cover: &Cover,
    stated: Option<f64>,
    audit: &Audit,
) -> Result<f64, Fault> {
    let precision = instance.precision.length();
    let finest = LEAST_TOLERANCE_IN_PRECISIONS * precision;
    let keeps = |tolerance: f64| cover.keeps(tolerance, audit.is_abandoned);
    let reaches = cover
        .discs
        .iter()
        .map(|disc| disc.centre.length() + disc.radius);
    let mut enough = instance.outline.bounds().diagonal() + reaches.fold(0.0, f64::max);

    if let Some(stated) = stated.filter(|stated| (finest..enough).contains(stated))
        && keeps(stated)
        && !keeps(stated - finest)
    {
        return Ok(stated);
    }

    let mut too_fine = 0.0_f64;
    while enough - too_fine > precision / 2.0 {
        audit.poll()?;
        let trial = too_fine.midpoint(enough);
        if keeps(trial) {
            enough = trial;
        } else {
            too_fine = trial;
        }
    }

    // The verifier forgives the precision in the tolerance and again in the radii. The circles must
    // not be credited with either.
    Ok(finest.max(enough + 2.0 * precision))
}
