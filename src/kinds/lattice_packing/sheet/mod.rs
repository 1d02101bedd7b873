//! Fills a sheet. First layouts come from blocks of the near-best lattices ([`starts`]) and from
//! [`boxes`]. The best are then improved in rounds by [`refill`] and [`jostle`] until that stops gaining.

mod block;
mod bound;
mod boxes;
mod cache;
mod crowd;
mod depth_grid;
mod jostle;
mod pallet;
mod refill;
mod room;
mod starts;

use std::cmp::Reverse;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::Run;
use super::model::{FilledSheet, LatticePackingSolution, Stock};
use super::plane::{Plane, SHRINK_SHARE};
use crate::solver::Effort;
use crowd::Padded;
use refill::Layout;
use room::{Placement, Room};
use starts::{Start, Starts};

const STARTS_A_ROUND: usize = 250;
/// Each round improves this many of its own best starts, and this many of the best layouts so far.
const NEWCOMERS: usize = 3;
const VETERANS: usize = 3;
const MOVES_A_ROUND: usize = 8;
const JOSTLING_A_ROUND: usize = 160;
/// Jostled parts are padded by this share of their thickness.
const PADDING_SHARE: f64 = 2e-3;
const ROUNDS_WITHOUT_GAIN: usize = 12;

pub fn fill(stock: &Stock, plane: &Plane, control: &Run) -> FilledSheet {
    let fit = bound::find_fit(stock, plane);
    let upper_bound = if fit.is_impossible() {
        0
    } else {
        bound::by_area(stock, plane)
    };
    let filled = |placements: Vec<_>| FilledSheet {
        count: placements.len(),
        upper_bound,
        utilization: placements.len() as f64 * plane.instance.part.area() / stock.shape.area(),
        placements,
    };
    if upper_bound == 0 {
        return filled(Vec::new());
    }
    let room = Room::new(
        stock,
        plane,
        fit.angle_deg(),
        SHRINK_SHARE * plane.instance.precision.accepted(),
        control,
    );
    let padded = Padded::new(Room::new(
        stock,
        plane,
        fit.angle_deg(),
        -PADDING_SHARE * plane.part.thickness(),
        control,
    ));
    let starts = Starts::new(&room, plane);
    let boxed = boxes::layout(&room, || control.should_stop());
    let solution = |poses| LatticePackingSolution {
        sheet: Some(filled(poses)),
        ..plane.solution()
    };
    // On a large sheet, trying every start and filling the borders take long.
    let fullest_offered = AtomicUsize::new(0);
    let offer_start = |start: &Start| {
        control.offer_lazily(|| {
            let is_fuller =
                fullest_offered.fetch_max(start.block.count, Relaxed) < start.block.count;
            is_fuller.then(|| solution(Layout::new(&room, start.placements(&room)).poses(&room)))
        });
    };
    let first = boxed
        .into_iter()
        .chain(fullest(&room, starts.aligned(control, &offer_start)))
        .collect();
    let mut layouts = completed(&room, &starts, first, control, 0);
    let mut shown = 0;
    let mut last_gain = (0, layouts[0].count());
    for round in 1.. {
        let is_stalled = round > last_gain.0 + ROUNDS_WITHOUT_GAIN;
        if layouts[0].count() >= upper_bound
            || control.effort() == Effort::Quick
            || is_stalled
            || control.should_stop()
        {
            break;
        }
        if layouts[0].count() > shown {
            shown = layouts[0].count();
            control.offer(solution(layouts[0].poses(&room)));
        }
        layouts.truncate(VETERANS);
        let newcomers = fullest(
            &room,
            starts.random(room.affordable(STARTS_A_ROUND), round, control),
        );
        layouts.extend(completed(&room, &starts, newcomers, control, round));
        let improve = |at: usize| {
            let refilled = layouts[at].refilled(
                &room,
                &starts,
                MOVES_A_ROUND,
                control,
                stream(round, 2 * at),
            );
            refilled.jostled(
                &padded,
                JOSTLING_A_ROUND,
                control,
                stream(round, 2 * at + 1),
            )
        };
        for (at, layout) in control.map(layouts.len(), improve).into_iter().enumerate() {
            layouts[at] = layout;
        }
        // A newcomer wins a tie, so a layout that is stuck makes room.
        layouts.reverse();
        layouts.sort_by_key(|layout| Reverse(layout.count()));
        if layouts[0].count() > last_gain.1 {
            last_gain = (round, layouts[0].count());
        }
    }
    filled(layouts[0].poses(&room))
}

/// The placements of the fullest few of `found`.
fn fullest(room: &Room, mut found: Vec<Start>) -> Vec<Vec<Placement>> {
    found.sort_by_key(|start| Reverse(start.block.count));
    found.dedup_by(|a, b| a.block.count == b.block.count && a.angle_deg == b.angle_deg);
    found
        .iter()
        .take(NEWCOMERS)
        .map(|start| start.placements(room))
        .collect()
}

/// The layouts with their borders filled, as far as time allows; the fullest first.
fn completed(
    room: &Room,
    starts: &Starts,
    bare: Vec<Vec<Placement>>,
    control: &Run,
    round: usize,
) -> Vec<Layout> {
    let mut layouts: Vec<_> = bare
        .into_iter()
        .map(|placements| Layout::new(room, placements))
        .collect();
    let complete = |at: usize| {
        layouts[at]
            .clone()
            .completed(room, starts, control, !stream(round, at))
    };
    let done = control.map(layouts.len(), complete);
    layouts.splice(..done.len(), done);
    layouts.sort_by_key(|layout| Reverse(layout.count()));
    layouts
}

/// A stream of random numbers for each task of each round.
fn stream(round: usize, task: usize) -> u64 {
    ((round as u64 + 1) << 32) | task as u64
}
