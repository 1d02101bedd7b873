//! The way back from listed cells to the sites of their grids.

use std::collections::{BTreeMap, HashSet};

use super::model::Patch;
use super::patches::neighbours_within;
use super::tiling::{Site, Tiling};
use crate::geometry::{Point, Pose, ring};

/// A grid at a pose in a solution's terms, with the sites of its cells.
pub struct FilledGrid {
    pub pose: Pose,
    pub sites: Vec<Site>,
}

impl FilledGrid {
    /// For the `cells` of a grid at the `stated` pose, which may be that of a site far from them.
    pub fn new<'a>(
        stated: Pose,
        cells: impl Iterator<Item = &'a Vec<Point>>,
        tiling: &Tiling,
    ) -> Self {
        let rotation = stated.rotation();
        let in_grid = |corners: &Vec<Point>| {
            rotation.apply_inverse(ring::mean_vertex(corners) - stated.position())
        };
        let centres: Vec<Point> = cells.map(in_grid).collect();

        let origin = tiling.upright_centre_near(centres.first().copied().unwrap_or_default());
        let site_of = |&centre: &Point| tiling.nearest_site(centre - origin);
        Self {
            pose: Pose::new(stated.apply(origin), stated.rotation_deg),
            sites: centres.iter().map(site_of).collect(),
        }
    }
}

/// The grids of a verified layout that have any cells.
pub fn filled_grids(grids: &[Pose], patches: &[Patch], tiling: &Tiling) -> Vec<FilledGrid> {
    let mut cells_of = BTreeMap::<usize, Vec<&Vec<Point>>>::new();
    for patch in patches {
        cells_of.entry(patch.grid).or_default().extend(&patch.cells);
    }
    let filled =
        |(grid, cells): (usize, Vec<_>)| FilledGrid::new(grids[grid], cells.into_iter(), tiling);
    cells_of.into_iter().map(filled).collect()
}

/// For each patch that has cells and each of those, the cells of that patch that share an edge with
/// it. The layout need not be valid: in a patch that names no grid, or has a site twice, none do.
pub fn graphs_of(grids: &[Pose], patches: &[Patch], tiling: &Tiling) -> Vec<Vec<Vec<usize>>> {
    let graph_of = |patch: &Patch| {
        let has_corners = patch.cells.iter().all(|corners| !corners.is_empty());
        if let Some(&pose) = grids.get(patch.grid)
            && has_corners
        {
            let sites = FilledGrid::new(pose, patch.cells.iter(), tiling).sites;
            if HashSet::<&Site>::from_iter(&sites).len() == sites.len() {
                return neighbours_within(&sites, tiling);
            }
        }
        vec![Vec::new(); patch.cells.len()]
    };
    let with_cells = patches.iter().filter(|patch| !patch.cells.is_empty());
    with_cells.map(graph_of).collect()
}
