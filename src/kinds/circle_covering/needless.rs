//! Drops the circles that others make needless. They arise where a walk meets itself round a hole.

use super::level_curve::Piece;
use super::walk::{Placed, Task};
use crate::geometry::Point;
use crate::geometry::disc::Disc;
use crate::geometry::disc_tree::{DiscTree, Group};

/// Only this many of the nearest circles are asked to stand in.
const MAX_STAND_INS: usize = 16;

/// Those that it has not come to when told to stop are kept.
pub fn without_needless(
    task: Task,
    circles: Vec<Placed>,
    should_stop: &dyn Fn() -> bool,
) -> Vec<Placed> {
    let tree = DiscTree::new(circles.iter().map(|circle| circle.disc));
    let mut is_kept = vec![true; circles.len()];
    for (own, &Placed { disc, witness, .. }) in
        circles.iter().enumerate().take_while(|_| !should_stop())
    {
        let is_other = |number: usize| number != own && is_kept[number];
        let is_covered = |point: Point| {
            tree.any(
                |group| group.least_power(point) < 0.0,
                |other, number| is_other(number) && task.covers(other, point),
            )
        };
        if !witness.is_none_or(is_covered) {
            continue;
        }
        let mut others = Vec::new();
        let may_meet = |group: &Group| {
            group.centres.nearest_to(disc.centre).distance(disc.centre)
                < group.largest_radius + disc.radius
        };
        tree.any(may_meet, |other, number| {
            others.extend(is_other(number).then_some(*other));
            false
        });
        others.sort_by(|a, b| {
            a.centre
                .distance(disc.centre)
                .total_cmp(&b.centre.distance(disc.centre))
        });
        others.truncate(MAX_STAND_INS);
        is_kept[own] = !can_stand_in(task, &others, &disc);
    }
    circles
        .into_iter()
        .zip(is_kept)
        .filter_map(|(circle, is_kept)| is_kept.then_some(circle))
        .collect()
}

/// Any of the target in `rim` that `others` leave bare has a corner: a vertex of the target, or a
/// crossing of two among its boundary, `others` and `rim`.
fn can_stand_in(task: Task, others: &[Disc], rim: &Disc) -> bool {
    let near = rim.grown(task.spare);
    let is_bare = |point: Point, on: [usize; 2]| {
        let is_covered = others
            .iter()
            .enumerate()
            .any(|(at, other)| !on.contains(&at) && task.covers(other, point));
        near.contains(point) && !is_covered
    };
    let circles: Vec<&Disc> = others.iter().chain([rim]).collect();
    let has_bare_corner = |piece: &Piece| {
        let is_bare_on = |at: usize| {
            piece
                .crossings(circles[at])
                .any(|point| is_bare(point, [at; 2]))
        };
        is_bare(piece.chord.to, [others.len(); 2]) || (0..circles.len()).any(is_bare_on)
    };
    let cross_on_bare_ground = |pair: [usize; 2]| {
        let mut crossings = circles[pair[0]]
            .crossings(circles[pair[1]])
            .into_iter()
            .flatten();
        crossings.any(|point| is_bare(point, pair) && task.target.contains(point))
    };
    let mut pairs =
        (0..circles.len()).flat_map(|first| (0..first).map(move |second| [first, second]));
    !task.target.pieces_meeting(&near).any(has_bare_corner) && !pairs.any(cross_on_bare_ground)
}
