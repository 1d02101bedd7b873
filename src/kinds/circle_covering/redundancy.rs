//! Drops the circles that others make redundant. They arise where a walk meets itself round a hole.
//!
//! A circle is redundant if its neighbours cover all of the target that lies in it. Anything that
//! they left uncovered would have a corner, so only the possible corners are tested.

use super::walk::{CoverProblem, PlacedCircle};
use crate::geometry::Point;
use crate::geometry::disc::Disc;
use crate::geometry::disc_tree::{DiscTree, Group};

/// Only this many of the nearest circles are asked to stand in for one. More could drop a few more
/// circles, but the test is cubic in their number.
const MAX_NEIGHBOURS: usize = 16;

/// Circles that it has not come to when told to stop are kept.
pub fn without_redundant(
    problem: CoverProblem,
    circles: Vec<PlacedCircle>,
    should_stop: &dyn Fn() -> bool,
) -> Vec<PlacedCircle> {
    let discs = DiscTree::new(circles.iter().map(|circle| circle.disc));
    let mut is_kept = vec![true; circles.len()];
    for (own, circle) in circles.iter().enumerate() {
        if should_stop() {
            break;
        }
        let is_other = |index: usize| index != own && is_kept[index];

        // Most circles are alone in covering their witness, which is quick to see.
        if let Some(witness) = circle.witness {
            let may_hold = |group: &Group| group.least_power(witness) < 0.0;
            let covers = |disc: &Disc, index| is_other(index) && problem.covers(disc, witness);
            if !discs.any(may_hold, covers) {
                continue;
            }
        }

        let neighbours = nearest_neighbours(&discs, &circle.disc, is_other);
        is_kept[own] = has_uncovered_corner(problem, &circle.disc, &neighbours);
    }

    let marked = circles.into_iter().zip(is_kept);
    marked
        .filter_map(|(circle, is_kept)| is_kept.then_some(circle))
        .collect()
}

/// Of the discs that may meet `own`, those with the nearest centres.
fn nearest_neighbours(discs: &DiscTree, own: &Disc, is_other: impl Fn(usize) -> bool) -> Vec<Disc> {
    let may_meet = |group: &Group| {
        let distance = group.centres.nearest_to(own.centre).distance(own.centre);
        distance < group.largest_radius + own.radius
    };
    let mut neighbours = Vec::new();
    // A search that wants no disc visits them all.
    discs.any(may_meet, |disc, index| {
        if is_other(index) {
            neighbours.push(*disc);
        }
        false
    });

    let distance = |disc: &Disc| disc.centre.distance(own.centre);
    neighbours.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    neighbours.truncate(MAX_NEIGHBOURS);
    neighbours
}

/// Whether `neighbours` leave any of the target in `own` uncovered. A corner of that would be a
/// vertex of the target, or a crossing of two among its boundary, `neighbours` and `own`.
fn has_uncovered_corner(problem: CoverProblem, own: &Disc, neighbours: &[Disc]) -> bool {
    let range = own.grown(problem.spare);
    let circles: Vec<&Disc> = neighbours.iter().chain([own]).collect();
    // A circle does not count for a point on its own rim.
    let is_uncovered = |point: Point, rims: &[usize]| {
        let covers = |(index, disc)| !rims.contains(&index) && problem.covers(disc, point);
        range.contains(point) && !neighbours.iter().enumerate().any(covers)
    };

    for piece in problem.target.pieces_meeting(&range) {
        if is_uncovered(piece.chord.to, &[]) {
            return true;
        }
        for (index, circle) in circles.iter().enumerate() {
            let mut crossings = piece.crossings(circle);
            if crossings.any(|point| is_uncovered(point, &[index])) {
                return true;
            }
        }
    }

    for (first, circle) in circles.iter().enumerate() {
        for (second, other) in circles[..first].iter().enumerate() {
            for point in circle.crossings(other).into_iter().flatten() {
                if is_uncovered(point, &[first, second]) && problem.target.contains(point) {
                    return true;
                }
            }
        }
    }
    false
}
