//! Turns a layout and the lower bound into a solution, in the request's coordinates, and back.

use std::collections::HashMap;

use super::lower_bound::LowerBound;
use super::model::{CoverVerdict, PlacedPiece, PolygonCoveringSolution};
use super::prepared::{Placement, Prepared};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Point, Polygon, Rotation, ring};
use crate::solver::MultiPolygon;

pub fn of(problem: &Prepared, bound: &LowerBound, layout: &[Placement]) -> PolygonCoveringSolution {
    with_uncovered(problem, bound, layout, &problem.uncovered(layout))
}

/// For a caller that already knows what `layout` leaves uncovered.
pub fn with_uncovered(
    problem: &Prepared,
    bound: &LowerBound,
    layout: &[Placement],
    uncovered: &Rings,
) -> PolygonCoveringSolution {
    let (verdict, reason) = if uncovered.is_empty() {
        (CoverVerdict::Covered, None)
    } else if let Some(reason) = &bound.impossible {
        (CoverVerdict::Impossible, Some(reason.clone()))
    } else {
        (CoverVerdict::Unknown, None)
    };

    let witnesses = bound.witnesses.iter().map(|&point| point + problem.centre);
    let placements = layout
        .iter()
        .map(|&placement| placed_piece(problem, placement));
    let uncovered_fraction = ring::total_area(uncovered) / problem.instance.target.area();
    PolygonCoveringSolution {
        verdict,
        reason,
        count: layout.len(),
        lower_bound: bound.pieces,
        witnesses: witnesses.collect(),
        placements: placements.collect(),
        covered_fraction: (1.0 - uncovered_fraction).clamp(0.0, 1.0),
        uncovered: multi_polygon(uncovered, problem.centre),
    }
}

/// A placement turns a piece about its centre, and a pose about the origin of its own coordinates.
fn placed_piece(problem: &Prepared, placement: Placement) -> PlacedPiece {
    let orientation = &problem.orientations[placement.orientation];
    let piece = &problem.instance.pieces[orientation.piece];

    let rotation = Rotation::degrees(orientation.rotation_deg);
    let turned_centre = rotation.apply(piece.shape.bounds().centre());
    let position = placement.position + problem.centre - turned_centre;
    PlacedPiece {
        id: piece.id.clone(),
        x: position.x,
        y: position.y,
        rotation_deg: orientation.rotation_deg,
    }
}

/// The layout of a verified solution. `None` if it has a piece that the search does not.
pub fn to_layout(problem: &Prepared, solution: &PolygonCoveringSolution) -> Option<Vec<Placement>> {
    // Adding zero turns -0 into 0.
    let key = |id, angle_deg: f64| (id, (angle_deg + 0.0).to_bits());
    let mut orientations = HashMap::new();
    for (index, orientation) in problem.orientations.iter().enumerate() {
        let id = problem.instance.pieces[orientation.piece].id.as_str();
        orientations.insert(key(id, orientation.rotation_deg), index);
    }

    let mut layout = Vec::new();
    for placed in &solution.placements {
        let orientation = *orientations.get(&key(placed.id.as_str(), placed.rotation_deg))?;
        let piece = &problem.instance.pieces[problem.piece_of(orientation)];
        let position = placed.pose().apply(piece.shape.bounds().centre()) - problem.centre;
        layout.push(Placement {
            orientation,
            position,
        });
    }
    Some(layout)
}

pub fn multi_polygon(region: &Rings, moved_by: Point) -> MultiPolygon {
    let moved = |polygon: &Polygon| polygon.map(|point| point + moved_by);
    MultiPolygon::new(overlay::polygons(region).iter().map(moved))
}
