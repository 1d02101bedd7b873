//! The greedy method for several grids, after ImprovedContainment (Algorithm 4 in Wei, Joneja and
//! Tang): keep a grid's largest patch, and place a new grid in what is left.

use super::fill_in::fill_in;
use super::placed_grid::{PlacedGrid, cell_count};
use super::placer::{Placer, Sampling};
use crate::optimize::Stall;

/// Few grids are placed, so each gets many poses, and the best of them.
const SAMPLING: Sampling = Sampling {
    poses: 400,
    noise: 0.0,
};
/// The method ends after this many grids in a row without a gain. Cutting a grid back to one patch
/// loses cells, and it may take several more grids to make up for those.
const GRIDS_WITHOUT_GAIN: usize = 7;

/// The best layout met on the way. The first is the best single grid.
pub fn improved_containment(placer: &Placer) -> Vec<PlacedGrid> {
    let search = placer.search;
    let everywhere = search.outline.bounds();
    let mut random = search.control.random(0);

    let mut best = Vec::new();
    let mut kept = Vec::new();
    let mut newest = PlacedGrid::full(search, search.best_pose());
    let mut stall = Stall::default();
    loop {
        // The layout if no more grids were added.
        stall.next_round();
        let mut layout = kept.clone();
        layout.push(newest.clone());
        fill_in(placer, &mut layout, everywhere);
        if cell_count(&layout) > cell_count(&best) {
            best = layout;
            stall.note_gain();
        }

        newest.keep_largest_patch(&search.tiling);
        kept.push(newest);
        if kept.len() >= search.problem.max_grids
            || stall.has_lasted(GRIDS_WITHOUT_GAIN)
            || search.control.should_stop()
        {
            return best;
        }

        let Some(next) = placer.next_grid(&kept, everywhere, SAMPLING, &mut random) else {
            return best;
        };
        newest = next;
    }
}
