//! Lets the grids of a layout take every free site of theirs, greedily and in their order.
//!
//! A site is free if its cell keeps the gap from the cells of the other grids. An R-tree of centres
//! finds those that are near, and the separating axis test decides.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::placed_grid::{PlacedGrid, placed_centre, placed_ring};
use super::placer::Placer;
use crate::geometry::{Bounds, Point, Segment, ring};
use crate::grid::tiling::{Site, Tiling};

/// A cell of the layout.
#[derive(Clone, Copy)]
struct Taken {
    grid: usize,
    site: Site,
}

/// Cells by their centres.
type CellIndex = RTree<GeomWithData<[f64; 2], Taken>>;

/// Gives each grid in turn its free sites in `window`. Then drops small patches and empty grids.
pub fn fill_in(placer: &Placer, grids: &mut Vec<PlacedGrid>, window: Bounds) {
    let search = placer.search;
    let problem = search.problem;

    // Cells whose centres are farther apart than this keep the gap.
    let reach = 2.0 * problem.cell.circumradius() + problem.gap;
    let mut taken = index_cells(&search.tiling, grids, window.grown(reach));

    for grid in 0..grids.len() {
        if search.control.should_stop() {
            break;
        }
        let fitting = grids[grid].fitting.clone();
        for &site in fitting.iter() {
            let centre = placed_centre(&search.tiling, grids[grid].pose, site);
            if !window.contains(centre) || grids[grid].sites.contains(&site) {
                continue;
            }

            let cell = Taken { grid, site };
            let near = taken.locate_within_distance(centre.into(), reach * reach);
            if keeps_gap(placer, grids, cell, near.map(|other| other.data)) {
                grids[grid].sites.insert(site);
                taken.insert(GeomWithData::new(centre.into(), cell));
            }
        }
    }

    if problem.min_patch_cells > 1 {
        for grid in grids.iter_mut() {
            grid.drop_small_patches(&search.tiling, problem.min_patch_cells);
        }
    }
    grids.retain(|grid| !grid.sites.is_empty());
}

/// Of the cells whose centres are in `range`.
fn index_cells(tiling: &Tiling, grids: &[PlacedGrid], range: Bounds) -> CellIndex {
    let mut entries = Vec::new();
    for (grid, placed) in grids.iter().enumerate() {
        for &site in &placed.sites {
            let centre = placed_centre(tiling, placed.pose, site);
            if range.contains(centre) {
                entries.push(GeomWithData::new(centre.into(), Taken { grid, site }));
            }
        }
    }
    RTree::bulk_load(entries)
}

/// Whether `cell` keeps the gap from all `others`. Those of its own grid always do.
fn keeps_gap(
    placer: &Placer,
    grids: &[PlacedGrid],
    cell: Taken,
    mut others: impl Iterator<Item = Taken>,
) -> bool {
    let tiling = &placer.search.tiling;
    let corners_of =
        |cell: Taken| placed_ring(tiling, grids[cell.grid].pose, cell.site, &placer.corners);

    let least_gap = placer.search.problem.gap - placer.miss;
    let corners = corners_of(cell);
    others.all(|other| {
        other.grid == cell.grid || separation(&corners, &corners_of(other)) >= least_gap
    })
}

/// How far one convex cell lies beyond a side of the other, at best. Never above their distance.
fn separation(first: &[Point], second: &[Point]) -> f64 {
    let by_first = ring::edges(first).map(|side| distance_beyond(side, second));
    let by_second = ring::edges(second).map(|side| distance_beyond(side, first));
    by_first.chain(by_second).fold(f64::MIN, f64::max)
}

/// How far all `corners` lie to the right of the line through `side`.
fn distance_beyond(side: Segment, corners: &[Point]) -> f64 {
    let inward = side.left_normal();
    let distances = corners.iter().map(|&corner| inward.dot(side.from - corner));
    distances.fold(f64::MAX, f64::min)
}
