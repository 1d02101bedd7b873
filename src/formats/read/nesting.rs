//! Flattens loops, and sorts them into parts with holes by how deep each lies in the others.

use std::cell::OnceCell;
use std::slice;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::curve::Stroke;
use super::flat_loop::{Loop, MAX_VERTICES};
use super::part::Part;
use super::refusal::{Read, refuse, rounded};
use crate::geometry::{BoundaryIndex, Bounds, Boxed, ring, scanline};

/// The default tolerance, as a share of a part's size: a tenth of a millimetre on a metre.
const TOLERANCE_SHARE: f64 = 1e-4;
/// A finer tolerance would only spend the vertices that a drawing may have.
const FINEST_SHARE: f64 = 1e-9;
/// Comparing loops and edges whose boxes meet stops at this many pairs, so that a heap of them is
/// refused quickly.
const MAX_PAIRS: usize = 30_000_000;

/// The largest first.
pub fn parts(
    strokes: Vec<Stroke>,
    tolerance: Option<f64>,
    warnings: &mut Vec<String>,
) -> Read<Vec<Part>> {
    let mut pairs = 0;
    let mut loops = flattened(strokes, tolerance, &mut pairs)?;
    loops.sort_by(|a, b| b.area.abs().total_cmp(&a.area.abs()));
    let loops = without_flat_and_repeated(loops, warnings, &mut pairs)?;
    refuse_crossings(&loops, &mut pairs)?;

    let hole_of = owners_of_holes(&loops);
    let mut parts: Vec<Part> = Vec::new();
    // For each outer loop so far, its part.
    let mut part_of = Vec::new();
    for (mut own, owner) in loops.into_iter().zip(hole_of) {
        let is_counter_clockwise = own.area > 0.0;
        if is_counter_clockwise != owner.is_none() {
            own = own.reversed()?;
        }
        part_of.push(parts.len());
        match owner {
            Some(outer) => parts[part_of[outer]].loops.push(own),
            None => parts.push(Part {
                tolerance: own.tolerance,
                loops: vec![own],
            }),
        }
    }
    Ok(parts)
}

/// For each loop that is a hole, the loop round it. The loops do not cross, and the largest is first.
fn owners_of_holes(loops: &[Loop]) -> Vec<Option<usize>> {
    let index = box_index(loops.iter().map(|own| own.bounds));
    let boundaries: Vec<OnceCell<BoundaryIndex>> = loops.iter().map(|_| OnceCell::new()).collect();
    let boundary = |at: usize| {
        boundaries[at]
            .get_or_init(|| BoundaryIndex::of_edges(ring::edges(&loops[at].points).collect()))
    };

    let mut hole_of: Vec<Option<usize>> = Vec::new();
    for (at, own) in loops.iter().enumerate() {
        // A vertex could lie on a loop that this one touches.
        let inner_point = scanline::inner_point(slice::from_ref(&own.points));
        let probe = inner_point.map_or(own.points[0], |(point, _)| point);

        let candidates = index
            .locate_all_at_point(probe.into())
            .map(|other| other.data);
        let mut larger: Vec<usize> = candidates.filter(|&other| other < at).collect();
        larger.sort_unstable();
        let innermost = larger
            .into_iter()
            .rfind(|&other| boundary(other).encloses(probe));

        // A loop in a hole is a part of its own.
        hole_of.push(innermost.filter(|&other| hole_of[other].is_none()));
    }
    hole_of
}

fn flattened(strokes: Vec<Stroke>, tolerance: Option<f64>, pairs: &mut usize) -> Read<Vec<Loop>> {
    /// Eight steps find the box of a whole circle to within a tenth, which is enough for a tolerance.
    const SHARES: [f64; 9] = [0.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1.0];
    let extents: Vec<Bounds> = strokes
        .iter()
        .map(|stroke| Bounds::around(stroke.samples(&SHARES)))
        .collect();
    let index = box_index(extents.iter().copied());

    let mut vertices_left = MAX_VERTICES;
    let mut loops = Vec::with_capacity(strokes.len());
    for (stroke, own) in strokes.into_iter().zip(&extents) {
        // A loop's part is about as large as the largest loop whose box holds its own.
        let mut size = own.diagonal();
        for entry in index.locate_all_at_point(own.centre().into()) {
            count_pair(pairs)?;
            let other = extents[entry.data];
            if other.contains(own.min) && other.contains(own.max) {
                size = size.max(other.diagonal());
            }
        }

        let tolerance = tolerance
            .unwrap_or(TOLERANCE_SHARE * size)
            .max(FINEST_SHARE * size);
        loops.push(Loop::new(
            stroke.name,
            stroke.curves,
            tolerance,
            &mut vertices_left,
        )?);
    }
    Ok(loops)
}

fn without_flat_and_repeated(
    loops: Vec<Loop>,
    warnings: &mut Vec<String>,
    pairs: &mut usize,
) -> Read<Vec<Loop>> {
    let index = box_index(loops.iter().map(|own| own.bounds));
    let mut reasons = Vec::with_capacity(loops.len());
    for at in 0..loops.len() {
        reasons.push(reason_to_drop(at, &loops, &index, pairs)?);
    }

    // Each reason is told once, with the first loop that it applies to.
    let mut told = Vec::new();
    let mut kept = Vec::new();
    for (own, &reason) in loops.into_iter().zip(&reasons) {
        let Some(reason) = reason else {
            kept.push(own);
            continue;
        };
        if !told.contains(&reason) {
            let count = reasons
                .iter()
                .filter(|&&other| other == Some(reason))
                .count();
            let place = rounded(own.points[0]);
            warnings.push(format!(
                "{reason} ({count} in all, among them {} at {place})",
                own.name
            ));
            told.push(reason);
        }
    }
    Ok(kept)
}

fn reason_to_drop(
    at: usize,
    loops: &[Loop],
    index: &RTree<Boxed<usize>>,
    pairs: &mut usize,
) -> Read<Option<&'static str>> {
    let own = &loops[at];
    if ring::corners(&own.points).points.len() < 3 {
        return Ok(Some("loops that enclose no area are left out"));
    }

    let near = index.locate_all_at_point(own.bounds.centre().into());
    for earlier in near.filter(|other| other.data < at) {
        count_pair(pairs)?;
        if own.is_repeat_of(&loops[earlier.data]) {
            return Ok(Some("loops that are drawn twice are read once"));
        }
    }
    Ok(None)
}

fn refuse_crossings(loops: &[Loop], pairs: &mut usize) -> Read<()> {
    let mut edges = Vec::new();
    for (at, own) in loops.iter().enumerate() {
        edges.extend(ring::edges(&own.points).map(|edge| GeomWithData::new(edge, at)));
    }
    let edges = RTree::bulk_load(edges);

    for (own, other) in edges.intersection_candidates_with_other_tree(&edges) {
        count_pair(pairs)?;
        if own.data <= other.data && own.geom().crosses(other.geom()) {
            let place = rounded(own.geom().crossing_point(other.geom()));
            let crossed = if own.data == other.data {
                "itself".to_owned()
            } else {
                format!("that of {}", loops[other.data].name)
            };
            refuse!(
                "the loop of {} crosses {crossed} at {place}",
                loops[own.data].name
            );
        }
    }
    Ok(())
}

fn box_index(boxes: impl Iterator<Item = Bounds>) -> RTree<Boxed<usize>> {
    RTree::bulk_load(
        boxes
            .enumerate()
            .map(|(at, bounds)| bounds.boxed(at))
            .collect(),
    )
}

fn count_pair(pairs: &mut usize) -> Read<()> {
    *pairs += 1;
    if *pairs > MAX_PAIRS {
        refuse!("too many loops or edges lie over each other; choose `layers`");
    }
    Ok(())
}
