//! A packing that a caller gives.

use std::collections::HashMap;

use serde::Deserialize;

use super::model::{PlacedTriangle, TrianglePacking, TrianglePackingSolution};
use crate::geometry::{Point, Precision, ring};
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
    /// If it is absent, the vertices may be listed from any corner and either way round.
    mirrored: Option<bool>,
}

pub fn complete(
    instance: &TrianglePacking,
    given: GivenPacking,
    audit: &Audit,
) -> Result<Completed<TrianglePackingSolution>, Fault> {
    let sides: HashMap<&str, [f64; 3]> = instance
        .kinds
        .iter()
        .map(|kind| (&*kind.id, kind.sides))
        .collect();
    let placed = |Object(given): Object<GivenTriangle>| {
        let ordered = sides.get(&*given.id).filter(|_| given.mirrored.is_none());
        let relisted =
            ordered.and_then(|&sides| in_order_of(sides, given.vertices, instance.precision));
        let vertices = relisted.unwrap_or(given.vertices);
        PlacedTriangle {
            id: given.id,
            sheet: Whole::index(given.sheet),
            vertices,
            mirrored: given.mirrored.unwrap_or(ring::signed_area(&vertices) < 0.0),
        }
    };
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

/// The vertices so that the sides are a, b and c in order, counter-clockwise if they can be.
fn in_order_of(
    sides: [f64; 3],
    mut vertices: [Point; 3],
    precision: Precision,
) -> Option<[Point; 3]> {
    if ring::signed_area(&vertices) < 0.0 {
        vertices.reverse();
    }
    let counter_clockwise = [[0, 1, 2], [1, 2, 0], [2, 0, 1]];
    let clockwise = [[0, 2, 1], [1, 0, 2], [2, 1, 0]];
    let mut listings = counter_clockwise
        .into_iter()
        .chain(clockwise)
        .map(|order| order.map(|index| vertices[index]));
    listings.find(|listing| {
        let mut pairs = ring::edges(listing).zip(sides);
        pairs.all(|(edge, side)| (edge.length() - side).abs() <= precision.length())
    })
}
