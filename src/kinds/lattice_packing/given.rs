//! A pattern or a filled sheet that a caller gives.

use serde::Deserialize;

use super::model::{FilledSheet, LatticePacking, LatticePackingSolution};
use super::part::Part;
use super::plane::PlanePacking;
use super::sheet;
use crate::geometry::{Point, Pose};
use crate::solver::{Completed, Fault};

/// With a sheet, the pattern may be left out.
#[derive(Deserialize)]
pub struct GivenPacking {
    basis: Option<[Point; 2]>,
    motif: Option<Vec<Pose>>,
    sheet: Option<GivenSheet>,
}

#[derive(Deserialize)]
struct GivenSheet {
    placements: Vec<Pose>,
}

pub fn complete(
    instance: &LatticePacking,
    given: GivenPacking,
) -> Result<Completed<LatticePackingSolution>, Fault> {
    let part = Part::new(instance);
    let (plane, _) = PlanePacking::of_hull(instance, &part);
    let mut solution = plane.solution();
    let area = instance.part.area();

    let has_pattern = given.basis.is_some();
    match (given.basis, given.motif) {
        (Some([u, v]), Some(motif)) => {
            solution.density = motif.len() as f64 * area / u.cross(v).abs();
            solution.density_upper_bound = solution.density_upper_bound.max(solution.density);
            (solution.basis, solution.motif) = ([u, v], motif);
        }
        (None, None) if instance.sheet.is_some() => {}
        (None, _) => return Err(Fault::at("/basis", "is needed for the pattern")),
        (_, None) => return Err(Fault::at("/motif", "is needed for the pattern")),
    }

    solution.sheet = match (&instance.sheet, given.sheet) {
        (Some(stock), Some(GivenSheet { placements })) => Some(FilledSheet {
            count: placements.len(),
            upper_bound: sheet::bound_by_area(stock, &plane).max(placements.len()),
            utilization: placements.len() as f64 * area / stock.shape.area(),
            placements,
        }),
        (None, None) => None,
        (Some(_), None) => {
            return Err(Fault::at(
                "/sheet",
                "is needed, since the request has a sheet",
            ));
        }
        (None, Some(_)) => {
            return Err(Fault::at(
                "/sheet",
                "is given, but the request has no sheet",
            ));
        }
    };

    let mut completed = Completed::of::<LatticePacking>(solution);
    if !has_pattern {
        completed.summary.density = None;
    }
    Ok(completed)
}
