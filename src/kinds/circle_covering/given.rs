//! A cover that a caller gives.

use serde::Deserialize;

use super::model::{Circle, CircleCovering, CircleCoveringSolution, Given};
use super::verify::Cover;
use crate::geometry::power_diagram;
use crate::solver::{Audit, Fault};

#[derive(Deserialize)]
pub struct GivenCircles {
    circles: Vec<Circle>,
    /// It is read only under `max_circles`, and only if the circles keep it.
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
    Ok(CircleCoveringSolution {
        count: given.circles.len(),
        lower_bound: usize::from(!instance.is_inner).min(given.circles.len()),
        tolerance,
        area_ratio: power_diagram::union_area(&cover.discs) / instance.outline.area(),
        circles: given.circles,
        medial_axis: Vec::new(),
    })
}

/// The `stated` one if the circles keep it, since a result states its own exactly. Else the least
/// that they keep, by bisection.
fn least_tolerance(
    instance: &CircleCovering,
    cover: &Cover,
    stated: Option<f64>,
    audit: &Audit,
) -> Result<f64, Fault> {
    let precision = instance.precision.length();
    let reaches = cover
        .discs
        .iter()
        .map(|disc| disc.centre.length() + disc.radius);
    let mut enough = instance.outline.bounds().diagonal() + reaches.fold(0.0, f64::max);
    if let Some(stated) = stated.filter(|&stated| stated > 0.0 && stated < enough)
        && cover.keeps(stated, audit.is_abandoned)
    {
        return Ok(stated);
    }

    let mut too_fine = 0.0_f64;
    loop {
        audit.poll()?;
        let trial = too_fine.midpoint(enough);
        if enough - too_fine <= precision || trial == too_fine || trial == enough {
            return Ok(enough);
        }
        if cover.keeps(trial, audit.is_abandoned) {
            enough = trial;
        } else {
            too_fine = trial;
        }
    }
}
