//! Checks each triangle's sides and place, and each pair of neighbours.
//!
//! It cannot check the bounds and proofs, beyond that the layout does not refute them.

use std::collections::HashMap;

use super::model::{PlacedTriangle, TrianglePacking, TrianglePackingSolution};
use crate::geometry::{Bounds, Point, Polygon};
use crate::solver::{Audit, Fault, PackingVerdict, require};
use crate::verify::{
    Clearance, Culprit, Motion, Region, agrees, distance, rounded, signed_area, try_near_pairs,
};

pub fn verify(
    instance: &TrianglePacking,
    solution: &TrianglePackingSolution,
    audit: &Audit,
) -> Result<(), Fault> {
    require!(
        instance.width.is_none_or(|width| width == solution.width),
        "width is not the sheet's"
    );
    require!(
        solution.sheets <= instance.max_sheets.min(solution.placements.len()),
        at = "/placements",
        "{} sheets are too many; `max_sheets` is {}",
        solution.sheets,
        instance.max_sheets
    );
    verify_order(instance, solution, audit)?;
    audit.end_if_faulty()?;

    let sheet = Bounds {
        min: Point::ORIGIN,
        max: Point::new(solution.width, instance.height),
    };
    let usable = sheet.grown(instance.precision.length() - instance.margin);
    let mut sheets = vec![Vec::new(); solution.sheets];
    for (index, placed) in solution.placements.iter().enumerate() {
        if !placed
            .vertices
            .iter()
            .all(|&vertex| usable.contains(vertex))
        {
            let sheet = Region::new(&[Polygon::solid(sheet.corners().to_vec())]);
            audit.note(|| culprit(index, placed).escape_from(&sheet, "sheet", instance.margin))?;
        }
        require!(
            placed.sheet < solution.sheets,
            "`{}` is on no sheet",
            placed.id
        );
        sheets[placed.sheet].push((index, placed));
    }

    for triangles in &sheets {
        verify_apart(instance, triangles, audit)?;
    }
    audit.end_if_faulty()?;
    verify_claims(instance, solution)
}

fn counter_clockwise(placed: &PlacedTriangle) -> Polygon {
    let mut vertices = placed.vertices.to_vec();
    if placed.mirrored {
        vertices.reverse();
    }
    Polygon::solid(vertices)
}

fn culprit(index: usize, placed: &PlacedTriangle) -> Culprit {
    let name = format!(
        "`{}` (placement {index}, sheet {})",
        placed.id, placed.sheet
    );
    Culprit::new(
        format!("/placements/{index}"),
        name,
        &counter_clockwise(placed),
        Motion::none(),
    )
}

/// Each triangle is as ordered, and each ordered one is placed or listed as left out.
fn verify_order(
    instance: &TrianglePacking,
    solution: &TrianglePackingSolution,
    audit: &Audit,
) -> Result<(), Fault> {
    let indices: HashMap<&str, usize> = instance
        .kinds
        .iter()
        .map(|kind| kind.id.as_str())
        .zip(0..)
        .collect();
    let index_of = |id: &str| {
        indices
            .get(id)
            .copied()
            .ok_or_else(|| Fault::new(format!("there is no triangle `{id}`")))
    };

    let mut counts = vec![0; instance.kinds.len()];
    for (number, placed) in solution.placements.iter().enumerate() {
        let index = index_of(&placed.id)?;
        if let Err(fault) = verify_shape(instance, placed, instance.kinds[index].sides) {
            audit.note(|| fault.within(&format!("/placements/{number}")))?;
        }
        counts[index] += 1;
    }
    for unplaced in &solution.unplaced {
        counts[index_of(&unplaced.id)?] += unplaced.quantity;
    }

    let ordered = instance.kinds.iter().map(|kind| kind.quantity);
    require!(
        ordered.eq(counts),
        "placed and unplaced do not add up to the order"
    );
    Ok(())
}

fn verify_shape(
    instance: &TrianglePacking,
    placed: &PlacedTriangle,
    sides: [f64; 3],
) -> Result<(), Fault> {
    let id = &placed.id;
    for (index, ordered) in sides.into_iter().enumerate() {
        let length = distance(placed.vertices[index], placed.vertices[(index + 1) % 3]);
        let miss = (length - ordered).abs();
        if miss.is_nan() || miss > instance.precision.length() {
            let (side, length) = (["a", "b", "c"][index], rounded(length));
            let detail =
                format!("`{id}` has other sides than ordered: {side} is {length}, not {ordered}");
            return Err(Fault::at("/vertices", detail).by(miss));
        }
    }

    let is_clockwise = signed_area(&placed.vertices) < 0.0;
    require!(
        is_clockwise == placed.mirrored,
        "`{id}` has the wrong winding"
    );
    require!(
        instance.allow_mirror || !placed.mirrored,
        "`{id}` is mirrored, without `allow_mirror`"
    );
    Ok(())
}

/// The verdict and the figures agree with the layout.
fn verify_claims(
    instance: &TrianglePacking,
    solution: &TrianglePackingSolution,
) -> Result<(), Fault> {
    let is_whole = solution.verdict == PackingVerdict::AllPlaced;
    let is_impossible = solution.verdict == PackingVerdict::Impossible;
    require!(
        is_whole == solution.unplaced.is_empty(),
        "the verdict disagrees with unplaced"
    );
    require!(
        is_impossible == solution.reason.is_some(),
        "the verdict disagrees with the reason"
    );
    require!(
        !is_whole || solution.lower_bound <= solution.sheets,
        "lower_bound is above the sheets used"
    );

    require!(
        solution
            .width_lower_bound
            .is_none_or(|bound| bound <= solution.width),
        "width_lower_bound is above the width used"
    );

    let placed_area: f64 = solution
        .placements
        .iter()
        .map(|placed| signed_area(&placed.vertices).abs())
        .sum();
    let sheet_area = solution.width * instance.height * solution.sheets as f64;
    let utilization = if solution.sheets == 0 {
        0.0
    } else {
        placed_area / sheet_area
    };
    require!(
        agrees(solution.utilization, utilization),
        "utilization is {utilization}"
    );
    Ok(())
}

/// For the triangles of one sheet, each with its index among the placements.
fn verify_apart(
    instance: &TrianglePacking,
    triangles: &[(usize, &PlacedTriangle)],
    audit: &Audit,
) -> Result<(), Fault> {
    require!(!triangles.is_empty(), "a sheet is empty");
    let gap = Clearance::between_parts(
        instance.gap,
        instance.precision.length(),
        audit.is_abandoned,
    );
    let mut cores = Vec::with_capacity(triangles.len());
    for (_, placed) in triangles {
        audit.poll()?;
        cores.push(gap.core_of(&counter_clockwise(placed)));
    }

    let boxes = triangles
        .iter()
        .map(|(_, placed)| Bounds::around(placed.vertices));
    let culprit = |own: usize| culprit(triangles[own].0, triangles[own].1);
    try_near_pairs(boxes, instance.gap, |first, second| {
        if gap.are_apart(&cores[first], &cores[second], Motion::none()) {
            return Ok(());
        }
        audit.note(|| culprit(first).clash_with(culprit(second), instance.gap))
    })
}
