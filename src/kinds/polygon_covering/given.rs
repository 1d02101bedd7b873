//! A cover that a caller gives.

use serde::Deserialize;

use super::model::{CoverVerdict, PlacedPiece, PolygonCovering, PolygonCoveringSolution};
use super::{solution, verify};
use crate::geometry::ring;
use crate::solver::input::{self, Object};
use crate::solver::{Audit, Completed, Fault, Purpose};

#[derive(Deserialize)]
pub struct GivenCover {
    placements: Vec<Object<GivenPiece>>,
    verdict: Option<CoverVerdict>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GivenPiece {
    id: String,
    x: f64,
    y: f64,
    #[serde(default)]
    rotation_deg: f64,
}

pub fn complete(
    instance: &PolygonCovering,
    given: GivenCover,
    audit: &Audit,
) -> Result<Completed<PolygonCoveringSolution>, Fault> {
    let placed = |Object(given): Object<GivenPiece>| {
        let piece = instance.pieces.iter().find(|piece| piece.id == given.id);
        let listed = piece.map_or(&[][..], |piece| &piece.rotations_deg);
        PlacedPiece {
            rotation_deg: input::as_listed(given.rotation_deg, listed),
            id: given.id,
            x: given.x,
            y: given.y,
        }
    };
    let placements: Vec<PlacedPiece> = given.placements.into_iter().map(placed).collect();
    let uncovered = verify::Uncovered::by(instance, &placements, audit)?;

    // A search can go on from a part of a cover. A check is of a whole one, unless the caller says otherwise.
    let must_cover = match given.verdict {
        Some(verdict) => verdict == CoverVerdict::Covered,
        None => audit.purpose == Purpose::Check,
    };
    if must_cover {
        uncovered.note_holes(audit)?;
    }

    let share = ring::total_area(&uncovered.rings) / instance.target.area();
    let solution = PolygonCoveringSolution {
        verdict: if uncovered.rings.is_empty() {
            CoverVerdict::Covered
        } else {
            CoverVerdict::Unknown
        },
        reason: None,
        count: placements.len(),
        lower_bound: 0,
        witnesses: Vec::new(),
        placements,
        covered_fraction: (1.0 - share).clamp(0.0, 1.0),
        uncovered: solution::multi_polygon(&uncovered.rings, uncovered.origin),
    };
    Ok(Completed::of::<PolygonCovering>(solution))
}
