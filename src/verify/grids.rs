//! Checks that cells lie on their grids, in patches, and keep the gap.

use std::cell::OnceCell;

use foldhash::{HashSet, HashSetExt};

use super::clearance::Clearance;
use super::ideal_grid::{IdealGrid, Site};
use super::motion::Motion;
use super::pairs::first_clash;
use super::region::Region;
use crate::geometry::{Bounds, Point, Polygon, Pose};
use crate::grid::Patch;
use crate::solver::{Fault, require};

pub struct GridRules<'a> {
    pub grid: &'a IdealGrid,
    pub gap: f64,
    pub min_patch_cells: usize,
    pub precision: f64,
}

/// A listed cell, and where it was found to lie.
pub struct LocatedCell<'a> {
    pub grid: usize,
    pub patch: usize,
    pub site: Site,
    pub corners: &'a [Point],
}

/// Checks that each cell has a site of its own, and so keeps the gap from the others of its grid,
/// that it keeps it from those of other grids, and that each patch is in one piece. Returns the
/// cells as they are listed.
pub fn located_cells<'a>(
    rules: &GridRules,
    grids: &[Pose],
    patches: &'a [Patch],
    is_abandoned: &dyn Fn() -> bool,
) -> Result<Vec<LocatedCell<'a>>, Fault> {
    let mut cells = Vec::new();
    for (index, patch) in patches.iter().enumerate() {
        require!(patch.grid < grids.len(), "patch {index} names no grid");
        require!(
            patch.cells.len() >= rules.min_patch_cells,
            "patch {index} is too small"
        );

        let motion = Motion::of(&grids[patch.grid]);
        let mut sites = HashSet::with_capacity(patch.cells.len());
        for corners in &patch.cells {
            let site = rules.grid.site_of(corners, motion, rules.precision)?;
            sites.insert(site);
            cells.push(LocatedCell {
                grid: patch.grid,
                patch: index,
                site,
                corners,
            });
        }
        require!(
            rules.grid.is_connected(sites),
            "patch {index} is not joined edge to edge"
        );
    }

    let mut places = HashSet::with_capacity(cells.len());
    for cell in &cells {
        require!(
            places.insert((cell.grid, cell.site)),
            "two cells lie at {}",
            cell.corners[0]
        );
    }
    if grids.len() > 1 {
        verify_grids_apart(rules, &cells, is_abandoned)?;
    }
    Ok(cells)
}

struct CellRegions {
    whole: Region,
    core: Region,
}

impl CellRegions {
    fn new(corners: &[Point], clearance: &Clearance) -> Self {
        let cell = Polygon::solid(corners.to_vec());
        Self {
            core: clearance.core_of(&cell),
            whole: Region::new(&[cell]),
        }
    }
}

fn verify_grids_apart(
    rules: &GridRules,
    cells: &[LocatedCell],
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    // Only the cells along the seams between grids need their regions.
    let gap = Clearance::from_boundary(rules.gap, rules.precision, is_abandoned);
    let regions: Vec<OnceCell<Box<CellRegions>>> = cells.iter().map(|_| OnceCell::new()).collect();
    let regions_of = |index: usize| {
        regions[index].get_or_init(|| Box::new(CellRegions::new(cells[index].corners, &gap)))
    };

    // Each cell keeps from the other's edges as it does from the outline's.
    let keeps_clear = |own: usize, other: usize| {
        gap.are_apart(
            &regions_of(other).whole,
            &regions_of(own).core,
            Motion::none(),
        )
    };
    let are_apart = |first: usize, second: usize| {
        cells[first].grid == cells[second].grid
            || (keeps_clear(first, second) && keeps_clear(second, first))
    };

    let boxes = cells
        .iter()
        .map(|cell| Bounds::around(cell.corners.iter().copied()));
    if let Some(pair) = first_clash(boxes, rules.gap, are_apart) {
        let [first, second] = pair.map(|index| cells[index].corners[0]);
        return Err(Fault(format!(
            "the cells at {first} and {second} overlap or break the gap"
        )));
    }
    Ok(())
}
