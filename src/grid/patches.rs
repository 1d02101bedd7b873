//! Finds patches, the connected components of cells that share an edge, by breadth-first search.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use foldhash::HashMap;

use super::numbering::NumberedCells;
use super::tiling::{Site, Tiling};

/// The patches of at least `min_cells` cells, the largest first, each in the order of its sites.
pub fn of_numbered(cells: &NumberedCells, tiling: &Tiling, min_cells: usize) -> Vec<Vec<Site>> {
    let mut patch_of = vec![None; cells.count()];
    let mut patches = Vec::new();
    let none_absent = vec![false; cells.count()];
    Adjacency::new(cells, tiling).for_each_patch(none_absent, min_cells, |numbers| {
        for &number in numbers {
            patch_of[number as usize] = Some(patches.len());
        }
        patches.push(Vec::with_capacity(numbers.len()));
    });

    for (site, patch) in cells.sites().zip(patch_of) {
        if let Some(patch) = patch {
            patches[patch].push(site);
        }
    }
    patches.sort_by_key(|patch| Reverse(patch.len()));
    patches
}

/// All patches of any set of sites, in the same order.
pub fn of_sites(sites: &BTreeSet<Site>, tiling: &Tiling) -> Vec<Vec<Site>> {
    let mut unreached = sites.clone();
    let mut patches = Vec::new();
    while let Some(seed) = unreached.pop_first() {
        let mut patch = vec![seed];
        let mut visited = 0;
        while let Some(&site) = patch.get(visited) {
            visited += 1;
            for neighbour in tiling.neighbours(site) {
                if unreached.remove(&neighbour) {
                    patch.push(neighbour);
                }
            }
        }
        patch.sort_unstable();
        patches.push(patch);
    }

    patches.sort_by_key(|patch| Reverse(patch.len()));
    patches
}

/// For each of `sites`, the indices of those that share an edge with it.
pub fn neighbours_within(sites: &[Site], tiling: &Tiling) -> Vec<Vec<usize>> {
    let index_of: HashMap<Site, usize> = sites.iter().copied().zip(0..).collect();
    let listed = |&site: &Site| {
        let neighbours = tiling.neighbours(site);
        neighbours
            .filter_map(|neighbour| index_of.get(&neighbour).copied())
            .collect()
    };
    sites.iter().map(listed).collect()
}

/// Which numbered cells share an edge. It serves many searches, each with other cells absent.
pub struct Adjacency {
    /// Cell after cell.
    neighbours: Vec<u32>,
    /// Where each cell's neighbours start, and where the last one's end.
    starts: Vec<usize>,
}

impl Adjacency {
    pub fn new(cells: &NumberedCells, tiling: &Tiling) -> Self {
        let mut neighbours = Vec::new();
        let mut starts = vec![0];
        for site in cells.sites() {
            for neighbour in tiling.neighbours(site) {
                if let Some(number) = cells.number_of(neighbour) {
                    neighbours.push(number as u32);
                }
            }
            starts.push(neighbours.len());
        }
        Self { neighbours, starts }
    }

    /// The number of cells in patches of at least `min_cells`, without those marked in `absent`.
    pub fn count_in_patches(&self, absent: Vec<bool>, min_cells: usize) -> usize {
        let mut count = 0;
        self.for_each_patch(absent, min_cells, |patch| count += patch.len());
        count
    }

    /// Calls `found` with the cell numbers of each such patch.
    fn for_each_patch(&self, absent: Vec<bool>, min_cells: usize, mut found: impl FnMut(&[u32])) {
        // An absent cell is passed over just as one that has been reached.
        let mut is_reached = absent;
        let mut patch = Vec::with_capacity(is_reached.len());
        for seed in 0..is_reached.len() {
            if is_reached[seed] {
                continue;
            }
            is_reached[seed] = true;
            patch.clear();
            patch.push(seed as u32);

            let mut visited = 0;
            while let Some(&cell) = patch.get(visited) {
                visited += 1;
                for &neighbour in self.neighbours_of(cell as usize) {
                    if !is_reached[neighbour as usize] {
                        is_reached[neighbour as usize] = true;
                        patch.push(neighbour);
                    }
                }
            }

            if patch.len() >= min_cells {
                found(&patch);
            }
        }
    }

    fn neighbours_of(&self, cell: usize) -> &[u32] {
        &self.neighbours[self.starts[cell]..self.starts[cell + 1]]
    }
}
