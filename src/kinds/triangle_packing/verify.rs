//! Checks each triangle's sides and place, and each pair of neighbours by the distances of their edges.
//!
//! It cannot check the bounds and proofs, beyond that the layout does not refute them.

use std::collections::HashMap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::model::{PackingVerdict, TrianglePacking, TrianglePackingSolution};
use crate::geometry::{Bounds, Point, ring};
use crate::solver::{Fault, require};

const FIGURE_TOLERANCE: f64 = 1e-6;

pub fn verify(
    instance: &TrianglePacking,
    solution: &TrianglePackingSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let slack = instance.precision.length();
    require!(
        instance.width.is_none_or(|width| width == solution.width),
        "width is not the sheet's"
    );
    require!(
        solution.sheets <= instance.max_sheets.min(solution.placements.len()),
        "{} sheets are too many",
        solution.sheets
    );
    let inside = Bounds {
        min: Point::ORIGIN,
        max: Point::new(solution.width, instance.height),
    }
    .grown(slack - instance.margin);
    let mut kinds: HashMap<&str, _> = instance
        .kinds
        .iter()
        .map(|kind| (kind.id.as_str(), (kind, 0)))
        .collect();
    let (mut sheets, mut area) = (vec![Vec::new(); solution.sheets], 0.0);
    for placed in &solution.placements {
        let id = &placed.id;
        let (kind, count) = kinds
            .get_mut(id.as_str())
            .ok_or_else(|| Fault(format!("there is no triangle `{id}`")))?;
        *count += 1;
        let mut sides = ring::edges(&placed.vertices).zip(kind.sides);
        require!(
            sides.all(|(side, ordered)| (side.length() - ordered).abs() <= slack),
            "`{id}` has other sides than ordered"
        );
        let signed_area = ring::signed_area(&placed.vertices);
        require!(
            (signed_area < 0.0) == placed.mirrored,
            "`{id}` has the wrong winding"
        );
        require!(
            instance.allow_mirror || !placed.mirrored,
            "`{id}` is mirrored"
        );
        require!(
            placed
                .vertices
                .iter()
                .all(|&vertex| inside.contains(vertex)),
            "`{id}` leaves the sheet or breaks the margin"
        );
        require!(placed.sheet < solution.sheets, "`{id}` is on no sheet");
        sheets[placed.sheet].push(placed.vertices);
        area += signed_area.abs();
    }
    for unplaced in &solution.unplaced {
        kinds
            .get_mut(unplaced.id.as_str())
            .ok_or_else(|| Fault(format!("there is no triangle `{}`", unplaced.id)))?
            .1 += unplaced.quantity;
    }
    require!(
        kinds.values().all(|(kind, count)| kind.quantity == *count),
        "placed and unplaced do not add up to the order"
    );
    let is_whole = solution.verdict == PackingVerdict::AllPlaced;
    require!(
        is_whole == solution.unplaced.is_empty(),
        "the verdict disagrees with unplaced"
    );
    require!(
        (solution.verdict == PackingVerdict::Impossible) == solution.reason.is_some(),
        "the verdict disagrees with the reason"
    );
    require!(
        !is_whole || solution.lower_bound <= solution.sheets,
        "lower_bound is above the sheets used"
    );
    let utilization = if sheets.is_empty() {
        0.0
    } else {
        area / (solution.width * instance.height * sheets.len() as f64)
    };
    require!(
        (utilization - solution.utilization).abs() <= FIGURE_TOLERANCE,
        "utilization is {utilization}"
    );
    sheets
        .iter()
        .try_for_each(|triangles| verify_apart(triangles, instance.gap, slack, is_abandoned))
}

fn verify_apart(
    triangles: &[[Point; 3]],
    gap: f64,
    slack: f64,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    require!(!triangles.is_empty(), "a sheet is empty");
    let (shrink, least) = if gap > slack {
        (0.0, gap - slack)
    } else {
        (slack / 2.0, 0.0)
    };
    let cores: Vec<[Point; 3]> = triangles
        .iter()
        .map(|triangle| shrunk(triangle, shrink))
        .collect();
    let boxed = |(at, core): (usize, &[Point; 3])| {
        GeomWithData::new(
            Rectangle::from_aabb(Bounds::around(*core).grown(gap / 2.0).envelope()),
            at,
        )
    };
    let boxes = RTree::bulk_load(cores.iter().enumerate().map(boxed).collect());
    for (own, other) in boxes
        .intersection_candidates_with_other_tree(&boxes)
        .filter(|(a, b)| a.data < b.data)
    {
        Fault::if_abandoned(is_abandoned)?;
        let (own, other) = (&cores[own.data], &cores[other.data]);
        let is_nested = ring::encloses(ring::edges(own), other[0])
            || ring::encloses(ring::edges(other), own[0]);
        let is_apart = ring::edges(own)
            .all(|side| ring::edges(other).all(|edge| side.distance_to_segment(&edge) > least));
        require!(
            is_apart && !is_nested,
            "the triangles at {} and {} overlap or break the gap",
            own[0],
            other[0]
        );
    }
    Ok(())
}

/// Each corner moves along its bisector, so that each side moves in by `by`.
fn shrunk(triangle: &[Point; 3], by: f64) -> [Point; 3] {
    [0, 1, 2].map(|corner| {
        let [onward, back] =
            [1, 2].map(|steps| (triangle[(corner + steps) % 3] - triangle[corner]).unit());
        triangle[corner] + (onward + back) * (by / onward.cross(back).abs())
    })
}
