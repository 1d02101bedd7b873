//! Several grids in one outline, starting from the best single one.
//!
//! `quick` is the paper's greedy method, [`mod@improved_containment`]. `best` goes on from its layout
//! by [`ruin_and_recreate`]. Both place their grids with the [`placer`], and let them grow into
//! what is left with [`mod@fill_in`]. The [`reachable_room`] bounds the count.

mod fill_in;
mod improved_containment;
mod placed_grid;
mod placer;
mod reachable_room;
mod ruin_and_recreate;

use std::cmp::Reverse;

use super::given::FilledGrid;
use super::layout::Layout;
use super::patches;
use super::search::{GridPatches, Search};
use crate::solver::Effort;
use fill_in::fill_in;
use improved_containment::improved_containment;
use placed_grid::{PlacedGrid, cell_count};
use placer::Placer;

/// The bound may take until this share of the time limit. The first grid may have had half.
const BOUND_UNTIL: f64 = 0.7;

/// A layout of several grids, if one is found that holds more than the best single grid; else that.
/// It goes on from `start`, unless the greedy layout is fuller.
pub fn add_grids(search: &Search, start: &[FilledGrid]) -> Layout {
    let control = search.control;
    if search.best_count() < search.bound_for_several()
        && let Some(bound) = reachable_room::bound(search, &|| control.is_past(BOUND_UNTIL))
    {
        search.tighten_bound_for_several(bound);
    }
    let single = search.best_layout();
    if single.count >= single.upper_bound || single.count == 0 || control.should_stop() {
        return single;
    }
    control.offer(single.clone());

    let placer = Placer::new(search);
    let mut grids = improved_containment(&placer);
    if control.effort() == Effort::Best {
        let resumed = resumed(&placer, start);
        if cell_count(&resumed) >= cell_count(&grids) {
            grids = resumed;
        }

        let offer = |grids: &[PlacedGrid]| {
            if cell_count(grids) > single.count {
                control.offer(layout_of(search, grids));
            }
        };
        offer(&grids);
        grids = ruin_and_recreate::improve(&placer, grids, single.upper_bound, offer);
    }

    let several = layout_of(search, &without_needless_grids(&placer, grids));
    if several.count > single.count {
        several
    } else {
        single
    }
}

/// The grids of `start`, grown into what they leave free. There are none if the run stops.
fn resumed(placer: &Placer, start: &[FilledGrid]) -> Vec<PlacedGrid> {
    let search = placer.search;
    let mut grids = Vec::new();
    for grid in start {
        if search.control.should_stop() {
            return Vec::new();
        }
        grids.push(PlacedGrid::new(
            search,
            search.grid_pose(grid.pose),
            &grid.sites,
        ));
    }
    fill_in(placer, &mut grids, search.outline.bounds());
    grids
}

fn layout_of(search: &Search, grids: &[PlacedGrid]) -> Layout {
    let in_patches = |grid: &PlacedGrid| GridPatches {
        pose: grid.pose,
        patches: patches::of_sites(&grid.sites, &search.tiling),
    };
    search.layout_of(&grids.iter().map(in_patches).collect::<Vec<_>>())
}

/// Drops each grid whose cells the others can make up for, the smallest first. The largest stays.
fn without_needless_grids(placer: &Placer, mut grids: Vec<PlacedGrid>) -> Vec<PlacedGrid> {
    let search = placer.search;
    grids.sort_by_key(|grid| Reverse(grid.sites.len()));
    for index in (1..grids.len()).rev() {
        if search.control.should_stop() {
            break;
        }
        let mut fewer = [&grids[..index], &grids[index + 1..]].concat();
        fill_in(placer, &mut fewer, search.outline.bounds());
        if cell_count(&fewer) >= cell_count(&grids) {
            grids = fewer;
        }
    }
    grids
}
