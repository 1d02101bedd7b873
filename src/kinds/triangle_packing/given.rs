//! A packing that a caller gives.

use serde::Deserialize;

use super::model::{PlacedTriangle, TrianglePacking, TrianglePackingSolution};
use crate::geometry::{Point, ring};
use crate::solver::input::{Object, Whole};
use crate::solver::{Audit, Completed, Fault, PackingVerdict, Tally};

#[derive(Deserialize)]
pub struct GivenPacking {
    placements: Vec<Object<GivenTriangle>>,
    verdict: Option<PackingVerdict>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GivenTriangle {
    id: String,
    sheet: Option<Whole>,
    vertices: [Point; 3],
    /// The winding tells, if it is absent.
    mirrored: Option<bool>,
}

pub fn complete(
    instance: &TrianglePacking,
    given: GivenPacking,
    audit: &Audit,
) -> Result<Completed<TrianglePackingSolution>, Fault> {
    let placements: Vec<PlacedTriangle> = given.placements.into_iter().map(placed).collect();
    let order = instance.kinds.iter().map(|kind| (&*kind.id, kind.quantity));
    let listed = placements.iter().map(|own| (&*own.id, own.sheet));
    let tally = Tally::of(&Vec::from_iter(order), listed, given.verdict, audit)?;

    let right_ends = placements.iter().flat_map(|own| own.vertices);
    let right_ends = right_ends.map(|vertex| vertex.x + instance.margin);
    let width = instance.width.unwrap_or(right_ends.fold(0.0, f64::max));
    let areas = placements
        .iter()
        .map(|own| ring::signed_area(&own.vertices).abs());
    let utilization = if placements.is_empty() {
        0.0
    } else {
        areas.sum::<f64>() / (width * instance.height * tally.sheets as f64)
    };

    let shortfall = tally.shortfall();
    let solution = TrianglePackingSolution {
        verdict: match shortfall {
            Some(_) => PackingVerdict::Unknown,
            None => PackingVerdict::AllPlaced,
        },
        reason: None,
        width,
        width_lower_bound: instance.width.is_none().then_some(0.0),
        sheets: tally.sheets,
        lower_bound: 0,
        utilization,
        placements,
        unplaced: tally.unplaced,
    };
    Ok(Completed::of::<TrianglePacking>(solution).with_warning(shortfall))
}

fn placed(Object(given): Object<GivenTriangle>) -> PlacedTriangle {
    let is_clockwise = ring::signed_area(&given.vertices) < 0.0;
    PlacedTriangle {
        id: given.id,
        sheet: Whole::index(given.sheet),
        vertices: given.vertices,
        mirrored: given.mirrored.unwrap_or(is_clockwise),
    }
}
