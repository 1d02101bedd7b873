//! The way back from listed cells to the sites of their grids.

use std::collections::HashSet;

use super::model::Patch;
use super::patches::neighbours_within;
use super::tiling::{Site, Tiling};
use crate::geometry::{Point, Pose, ring};

/// A grid at the pose that a solution states, with the sites of its cells.
pub struct FilledGrid {
    pub pose: Pose,
    pub sites: Vec<Site>,
}

/// The site that is nearest to each cell of `patch`, whose grid has this `pose`.
pub fn sites_of(patch: &Patch, pose: Pose, tiling: &Tiling) -> Vec<Site> {
    let rotation = pose.rotation();
    let site_of = |corners: &Vec<Point>| {
        let centre = ring::mean_vertex(corners) - pose.position();
        tiling.nearest_site(rotation.apply_inverse(centre))
    };
    patch.cells.iter().map(site_of).collect()
}

/// The grids of a verified layout that have any cells.
pub fn filled_grids(grids: &[Pose], patches: &[Patch], tiling: &Tiling) -> Vec<FilledGrid> {
    let empty = |&pose: &Pose| FilledGrid {
        pose,
        sites: Vec::new(),
    };
    let mut filled: Vec<FilledGrid> = grids.iter().map(empty).collect();
    for patch in patches {
        let grid = &mut filled[patch.grid];
        grid.sites.extend(sites_of(patch, grid.pose, tiling));
    }
    filled.retain(|grid| !grid.sites.is_empty());
    filled
}

/// For each patch and each of its cells, the cells of that patch that share an edge with it. The
/// layout need not be valid: in a patch that names no grid, or has a site twice, none do.
pub fn graphs_of(grids: &[Pose], patches: &[Patch], tiling: &Tiling) -> Vec<Vec<Vec<usize>>> {
    let graph_of = |patch: &Patch| {
        let has_corners = patch.cells.iter().all(|corners| !corners.is_empty());
        if let Some(&pose) = grids.get(patch.grid)
            && has_corners
        {
            let sites = sites_of(patch, pose, tiling);
            if HashSet::<&Site>::from_iter(&sites).len() == sites.len() {
                return neighbours_within(&sites, tiling);
            }
        }
        vec![Vec::new(); patch.cells.len()]
    };
    patches.iter().map(graph_of).collect()
}
