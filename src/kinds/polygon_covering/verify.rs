//! Checks the placements by clipping the caller's own shapes, and the witnesses pair by pair.
//!
//! Of the other proofs it checks only that the solution does not refute them.

use std::collections::HashMap;

use super::model::{CoverVerdict, Piece, PolygonCovering, PolygonCoveringSolution};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{BoundaryIndex, Bounds, Point, Pose, Shape, ring};
use crate::solver::{Fault, require};

const FIGURE_TOLERANCE: f64 = 1e-6;

pub fn verify(
    instance: &PolygonCovering,
    solution: &PolygonCoveringSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let (slack, centre) = (
        instance.precision.length(),
        instance.target.bounds().centre(),
    );
    require!(
        solution.count == solution.placements.len(),
        "count is not the number of placements"
    );
    let mut in_use: HashMap<&str, (usize, Rings)> = HashMap::new();
    let (mut placed, mut rims) = (Vec::new(), 0.0);
    for placement in &solution.placements {
        Fault::if_abandoned(is_abandoned)?;
        let piece = instance
            .pieces
            .iter()
            .find(|piece| piece.id == placement.id);
        let piece = piece.ok_or_else(|| Fault(format!("there is no piece `{}`", placement.id)))?;
        require!(
            piece.rotations_deg.contains(&placement.rotation_deg),
            "the rotation {} is not allowed",
            placement.rotation_deg
        );
        let own_centre = piece.shape.bounds().centre();
        let (used, grown) = in_use.entry(&piece.id).or_insert_with(|| {
            (
                0,
                overlay::offset(&rings_about(&piece.shape, own_centre), slack),
            )
        });
        *used += 1;
        require!(
            *used <= piece.quantity,
            "piece `{}` is used too often",
            piece.id
        );
        let pose = placement.pose();
        let at = pose.position() + pose.rotation().apply(own_centre) - centre;
        require!(at.length() < 1e100, "a piece has no position");
        placed.push(posed(grown, Pose::new(at, pose.rotation_deg)));
        rims += piece.shape.perimeter() * slack;
    }
    let placed = placed.into_iter().take_while(|_| !is_abandoned());
    let bare = overlay::difference_in_turn(rings_about(&instance.target, centre), placed);
    Fault::if_abandoned(is_abandoned)?;
    let area = instance.target.area();
    let is_near = |claimed_bare: f64| {
        (claimed_bare - ring::total_area(&bare)).abs() <= FIGURE_TOLERANCE * area + rims
    };
    let is_covered = solution.verdict == CoverVerdict::Covered;
    require!(
        !is_covered || bare.is_empty(),
        "{} is not covered",
        bare[0][0] + centre
    );
    require!(
        is_near((1.0 - solution.covered_fraction) * area),
        "covered_fraction is wrong"
    );
    let listed = solution.uncovered.coordinates.iter().flatten();
    require!(
        is_near(listed.map(|ring| ring::signed_area(ring)).sum()),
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
    verify_witnesses(instance, &solution.witnesses, is_abandoned)
}

fn verify_witnesses(
    instance: &PolygonCovering,
    witnesses: &[Point],
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let target = BoundaryIndex::new(&instance.target);
    require!(
        witnesses
            .iter()
            .all(|&point| target.depth_of(point) >= -instance.precision.length()),
        "a witness is off the target"
    );
    let holds_two = |piece: &Piece| {
        let upright = rings_about(&piece.shape, piece.shape.bounds().centre());
        piece.rotations_deg.iter().any(|&angle| {
            let turned = posed(&upright, Pose::new(Point::ORIGIN, angle));
            let bounds = Bounds::around(turned.concat());
            // A piece holds two points if it meets itself moved from one to the other.
            let holds = |way: Point| {
                bounds.intersects(&bounds.moved(way))
                    && !is_abandoned()
                    && !overlay::intersection(&turned, &posed(&turned, Pose::new(way, 0.0)))
                        .is_empty()
            };
            witnesses
                .iter()
                .enumerate()
                .any(|(at, &first)| witnesses[..at].iter().any(|&second| holds(second - first)))
        })
    };
    let guilty = instance
        .pieces
        .iter()
        .find(|piece| witnesses.len() > 1 && holds_two(piece));
    Fault::if_abandoned(is_abandoned)?;
    guilty.map_or(Ok(()), |piece| {
        Err(Fault(format!("piece `{}` holds two witnesses", piece.id)))
    })
}

fn rings_about(shape: &Shape, origin: Point) -> Rings {
    shape
        .map(|vertex| vertex - origin)
        .rings()
        .map(<[Point]>::to_vec)
        .collect()
}

fn posed(rings: &Rings, pose: Pose) -> Rings {
    let rotation = pose.rotation();
    rings
        .iter()
        .map(|ring| {
            ring.iter()
                .map(|&point| rotation.apply(point) + pose.position())
                .collect()
        })
        .collect()
}
