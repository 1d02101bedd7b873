//! One grid of a layout that has several.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::geometry::Point;
use crate::grid::numbering::NumberedCells;
use crate::grid::patches;
use crate::grid::row_scan::RowScan;
use crate::grid::search::Search;
use crate::grid::tiling::{GridPose, Site, Tiling};

#[derive(Clone)]
pub struct PlacedGrid {
    pub pose: GridPose,
    /// Those that hold a cell.
    pub sites: BTreeSet<Site>,
    /// Those whose cells would fit in the outline if there were no other grid.
    pub fitting: Arc<Vec<Site>>,
}

impl PlacedGrid {
    /// A grid with cells at `sites`.
    pub fn new(search: &Search, pose: GridPose, sites: &[Site]) -> Self {
        let mut scan = RowScan::default();
        search.scan(&mut scan, pose);
        Self {
            pose,
            sites: sites.iter().copied().collect(),
            fitting: Arc::new(NumberedCells::of(&scan).sites().collect()),
        }
    }

    /// A grid with every cell that fits in the outline.
    pub fn full(search: &Search, pose: GridPose) -> Self {
        let mut grid = Self::new(search, pose, &[]);
        grid.sites = grid.fitting.iter().copied().collect();
        grid
    }

    pub fn keep_largest_patch(&mut self, tiling: &Tiling) {
        let largest = patches::of_sites(&self.sites, tiling).into_iter().next();
        self.sites = largest.into_iter().flatten().collect();
    }

    pub fn drop_small_patches(&mut self, tiling: &Tiling, min_cells: usize) {
        let mut patches = patches::of_sites(&self.sites, tiling);
        patches.retain(|patch| patch.len() >= min_cells);
        self.sites = patches.into_iter().flatten().collect();
    }
}

pub fn cell_count(grids: &[PlacedGrid]) -> usize {
    grids.iter().map(|grid| grid.sites.len()).sum()
}

/// Where a site's centre lies on the centred outline.
pub fn placed_centre(tiling: &Tiling, pose: GridPose, site: Site) -> Point {
    pose.rotation().apply(tiling.centre(site) - pose.shift)
}

/// `ring`, which is given about an upright cell's centre, moved to a site on the centred outline.
pub fn placed_ring(tiling: &Tiling, pose: GridPose, site: Site, ring: &[Point]) -> Vec<Point> {
    let rotation = pose.rotation();
    let centre = placed_centre(tiling, pose, site);
    let place = |&corner: &Point| centre + rotation.apply(corner * site.sign());
    ring.iter().map(place).collect()
}
