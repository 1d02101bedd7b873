//! Checks the placements by clipping the caller's own shapes, and the witnesses pair by pair.
//!
//! Of the other proofs it checks only that the solution does not refute them.

use std::collections::HashMap;
use std::slice;

use geo::{Euclidean, InteriorPoint, Length, LinesIter};

use super::model::{CoverVerdict, Piece, PlacedPiece, PolygonCovering, PolygonCoveringSolution};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Point, Polygon, Pose, Rotation, Shape};
use crate::solver::input::quoted;
use crate::solver::{Audit, Fault, require};
use crate::verify::{
    Clearance, FIGURE_TOLERANCE, Motion, Region, area, offset, rounded, rounded_point, signed_area,
};

/// No real position is so far out, and the clipping would overflow on one that is.
const FARTHEST_POSITION: f64 = 1e100;

pub fn verify(
    instance: &PolygonCovering,
    solution: &PolygonCoveringSolution,
    audit: &Audit,
) -> Result<(), Fault> {
    require!(
        solution.count == solution.placements.len(),
        "count is not the number of placements"
    );

    let uncovered = Uncovered::by(instance, &solution.placements, audit)?;
    let is_covered = solution.verdict == CoverVerdict::Covered;
    if is_covered {
        uncovered.note_holes(audit)?;
    }

    let bare = &uncovered.rings;
    let target_area = area(&instance.target);
    let bare_area: f64 = bare.iter().map(|ring| signed_area(ring)).sum();
    let is_bare_area = |stated: f64| {
        (stated - bare_area).abs() <= FIGURE_TOLERANCE * target_area + uncovered.added_area
    };
    require!(
        is_bare_area((1.0 - solution.covered_fraction) * target_area),
        "covered_fraction is wrong"
    );
    let listed = solution.uncovered.coordinates.iter().flatten();
    require!(
        is_bare_area(listed.map(|ring| signed_area(ring)).sum()),
        "uncovered is not what is bare"
    );

    let stock: usize = instance.pieces.iter().map(|piece| piece.quantity).sum();
    let is_impossible = solution.verdict == CoverVerdict::Impossible;
    require!(
        !is_covered || solution.lower_bound <= solution.count,
        "lower_bound is above count"
    );
    require!(
        is_impossible == solution.reason.is_some(),
        "the verdict and the reason disagree"
    );
    require!(
        !is_impossible || (solution.lower_bound > stock && !bare.is_empty()),
        "impossible has no proof"
    );
    verify_witnesses(instance, &solution.witnesses, audit)
}

/// What pieces leave of the target, once each is grown by the precision.
pub struct Uncovered {
    /// As seen from `origin`.
    pub rings: Rings,
    pub origin: Point,
    /// About how much area the growing has added.
    added_area: f64,
}

impl Uncovered {
    /// It fails unless the order allows each placement.
    pub fn by(
        instance: &PolygonCovering,
        placements: &[PlacedPiece],
        audit: &Audit,
    ) -> Result<Self, Fault> {
        // Working about the target's centre keeps the digits of a drawing that is far from the origin.
        let origin = instance.target.bounds().centre();
        let cover = placed_pieces(instance, placements, origin, audit)?;
        let pieces = cover
            .pieces
            .into_iter()
            .take_while(|_| audit.poll().is_ok());
        let target = rings_of(centred(&instance.target).polygons(), Motion::none());
        let rings = overlay::difference_in_turn(target, pieces);
        audit.poll()?;
        Ok(Self {
            rings,
            origin,
            added_area: cover.added_area,
        })
    }

    /// Each connected part of it is a fault.
    pub fn note_holes(&self, audit: &Audit) -> Result<(), Fault> {
        let holes = overlay::polygons(&self.rings);
        // A sliver may be lost on the way to polygons, and is a hole all the same.
        require!(
            self.rings.is_empty() || !holes.is_empty(),
            at = "/placements",
            "{} is not covered",
            self.rings[0][0] + self.origin
        );

        for hole in holes {
            audit.note(|| {
                let inside = geo::Polygon::from(&hole).interior_point();
                let point = inside.map_or(hole.outer[0], |point| point.0.into());
                let area = rounded(hole.rings().map(signed_area).sum());
                let width = 2.0 * Region::new(slice::from_ref(&hole)).depth_of(point).max(0.0);
                let detail = format!(
                    "{} is not covered: the hole there has an area of {area}, and is at least {} wide",
                    rounded_point(point + self.origin),
                    rounded(width)
                );
                Fault::at("/placements", detail).by(width)
            })?;
        }
        Ok(())
    }
}

/// The placed pieces, each grown by the precision.
struct Cover {
    pieces: Vec<Rings>,
    /// About how much area the growing has added.
    added_area: f64,
}

/// A piece about its own centre, grown by the precision.
struct GrownPiece {
    polygons: Vec<Polygon>,
    added_area: f64,
    times_used: usize,
}

impl GrownPiece {
    fn new(piece: &Piece, slack: f64) -> Self {
        let shape = centred(&piece.shape);
        let outlines: geo::MultiPolygon = shape.polygons().iter().map(geo::Polygon::from).collect();
        let perimeter: f64 = outlines
            .lines_iter()
            .map(|edge| Euclidean.length(&edge))
            .sum();
        Self {
            polygons: offset(shape.polygons(), slack),
            added_area: perimeter * slack,
            times_used: 0,
        }
    }
}

/// Checks that the order allows each placement, and returns the pieces as seen from `origin`.
fn placed_pieces(
    instance: &PolygonCovering,
    placements: &[PlacedPiece],
    origin: Point,
    audit: &Audit,
) -> Result<Cover, Fault> {
    let mut in_use: HashMap<&str, GrownPiece> = HashMap::new();
    let mut cover = Cover {
        pieces: Vec::new(),
        added_area: 0.0,
    };
    for (index, placement) in placements.iter().enumerate() {
        audit.poll()?;
        let id = placement.id.as_str();
        let fault =
            |field: &str, detail: String| Fault::at(format!("/placements/{index}/{field}"), detail);
        let Some(piece) = instance.pieces.iter().find(|piece| piece.id == id) else {
            audit.note(|| fault("id", format!("there is no piece {}", quoted(id))))?;
            continue;
        };
        let angle = placement.rotation_deg;
        if !piece.rotations_deg.contains(&angle) {
            audit.note(|| {
                fault(
                    "rotation_deg",
                    format!("the rotation {angle} is not allowed for `{id}`"),
                )
            })?;
        }

        let grown = in_use
            .entry(id)
            .or_insert_with(|| GrownPiece::new(piece, instance.precision.length()));
        grown.times_used += 1;
        if grown.times_used > piece.quantity {
            audit.note(|| fault("id", format!("piece `{id}` is used too often")))?;
        }

        let position = Motion::of(&placement.pose()).apply(piece.shape.bounds().centre()) - origin;
        require!(
            position.length() < FARTHEST_POSITION,
            "a piece has no position"
        );
        cover.pieces.push(rings_of(
            &grown.polygons,
            Motion::of(&Pose::new(position, angle)),
        ));
        cover.added_area += grown.added_area;
    }
    audit.end_if_faulty()?;
    Ok(cover)
}

/// Each witness is on the target, and no piece can hold two, so each needs a piece of its own.
fn verify_witnesses(
    instance: &PolygonCovering,
    witnesses: &[Point],
    audit: &Audit,
) -> Result<(), Fault> {
    let target = Region::new(instance.target.polygons());
    let is_on_target = |&witness: &Point| target.depth_of(witness) >= -instance.precision.length();
    require!(
        witnesses.iter().all(is_on_target),
        "a witness is off the target"
    );
    if witnesses.len() < 2 {
        return Ok(());
    }

    for piece in &instance.pieces {
        audit.poll()?;
        require!(
            !can_hold_two(piece, witnesses, audit),
            "piece `{}` holds two witnesses",
            piece.id
        );
    }
    Ok(())
}

/// A piece can hold two points if it meets itself when moved from one to the other.
fn can_hold_two(piece: &Piece, witnesses: &[Point], audit: &Audit) -> bool {
    let region = Region::new(centred(&piece.shape).polygons());
    let size = piece.shape.bounds().diagonal();
    let no_contact = Clearance::between_parts(0.0, 0.0, audit.is_abandoned);
    let rotations: Vec<_> = piece
        .rotations_deg
        .iter()
        .map(|&angle| Rotation::degrees(angle))
        .collect();

    for (index, &first) in witnesses.iter().enumerate() {
        // Most pairs are farther apart than the piece is long.
        let steps = witnesses[..index].iter().map(|&second| second - first);
        for step in steps.filter(|step| step.length() <= size) {
            for rotation in &rotations {
                let shift = Pose::new(rotation.apply_inverse(step), 0.0);
                if !no_contact.are_apart(&region, &region, Motion::of(&shift)) {
                    return true;
                }
            }
        }
    }
    false
}

fn centred(shape: &Shape) -> Shape {
    let centre = shape.bounds().centre();
    shape.map(|vertex| vertex - centre)
}

fn rings_of(polygons: &[Polygon], motion: Motion) -> Rings {
    let moved = |ring: &[Point]| ring.iter().map(|&vertex| motion.apply(vertex)).collect();
    polygons
        .iter()
        .flat_map(Polygon::rings)
        .map(moved)
        .collect()
}
