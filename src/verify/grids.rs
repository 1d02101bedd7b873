//! Checks that cells lie on their grids, in patches, and keep the gap.

use std::cell::OnceCell;

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use super::clearance::Clearance;
use super::culprit::{Culprit, rounded, rounded_point};
use super::ideal_grid::{IdealGrid, Site, centre_of};
use super::measure::signed_area;
use super::motion::Motion;
use super::pairs::try_near_pairs;
use super::region::Region;
use crate::geometry::{Bounds, Point, Polygon, Pose};
use crate::grid::Patch;
use crate::solver::{Audit, Fault, require};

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
    /// Its index in the patch.
    pub number: usize,
    pub site: Site,
    pub corners: &'a [Point],
}

impl LocatedCell<'_> {
    /// From the object that lists the patches.
    pub fn pointer(&self) -> String {
        format!("/patches/{}/cells/{}", self.patch, self.number)
    }

    pub fn name(&self) -> String {
        format!("the cell at {}", rounded_point(centre_of(self.corners)))
    }

    pub fn culprit(&self, root: &str) -> Culprit {
        let cell = Polygon::solid(self.corners.to_vec());
        let pointer = format!("{root}{}", self.pointer());
        Culprit::new(pointer, self.name(), &cell, Motion::none())
    }
}

/// Checks that each cell has a site of its own, and so keeps the gap from the others of its grid,
/// that it keeps it from those of other grids, and that each patch is in one piece. Returns the
/// cells as they are listed. `root` is the pointer to the object that lists the patches.
pub fn located_cells<'a>(
    rules: &GridRules,
    grids: &[Pose],
    patches: &'a [Patch],
    root: &str,
    audit: &Audit,
) -> Result<Vec<LocatedCell<'a>>, Fault> {
    let mut cells = Vec::new();
    for (index, patch) in patches.iter().enumerate() {
        let pointer = || format!("{root}/patches/{index}");
        require!(
            patch.grid < grids.len(),
            at = pointer(),
            "patch {index} names no grid"
        );

        let motion = Motion::of(&grids[patch.grid]);
        let mut sites = HashSet::with_capacity(patch.cells.len());
        let mut is_on_grid = true;
        for (number, corners) in patch.cells.iter().enumerate() {
            require!(
                corners.len() == rules.grid.corner_count(),
                at = format!("{}/cells/{number}", pointer()),
                "a cell has {} corners",
                corners.len()
            );
            let (site, miss) = rules.grid.site_of(corners, motion);
            let cell = LocatedCell {
                grid: patch.grid,
                patch: index,
                number,
                site,
                corners,
            };
            if miss > rules.precision {
                is_on_grid = false;
                audit.note(|| off_grid(&cell, miss).within(root))?;
            }
            sites.insert(site);
            cells.push(cell);
        }

        let least = rules.min_patch_cells;
        if patch.cells.len() < least {
            let detail = format!("patch {index} is too small; `min_patch_cells` is {least}");
            audit.note(|| Fault::at(pointer(), detail))?;
        }
        if is_on_grid && !rules.grid.is_connected(sites) {
            let detail = format!("patch {index} is not joined edge to edge");
            audit.note(|| Fault::at(pointer(), detail))?;
        }
    }

    verify_sites_distinct(&cells, root, audit)?;
    if grids.len() > 1 {
        verify_grids_apart(rules, &cells, root, audit)?;
    }
    Ok(cells)
}

fn off_grid(cell: &LocatedCell, miss: f64) -> Fault {
    let name = cell.name();
    if signed_area(cell.corners) < 0.0 {
        let detail = format!("{name} is off its grid, since its corners run clockwise");
        return Fault::at(cell.pointer(), detail);
    }
    let detail = format!(
        "{name} is off its grid or of the wrong size, by {}",
        rounded(miss)
    );
    Fault::at(cell.pointer(), detail).by(miss)
}

fn verify_sites_distinct(cells: &[LocatedCell], root: &str, audit: &Audit) -> Result<(), Fault> {
    let mut holders = HashMap::with_capacity(cells.len());
    for cell in cells {
        if let Some(earlier) = holders.insert((cell.grid, cell.site), cell) {
            let detail = format!(
                "two cells lie at {}",
                rounded_point(centre_of(cell.corners))
            );
            let fault = Fault {
                other_pointer: Some(cell.pointer()),
                ..Fault::at(earlier.pointer(), detail)
            };
            audit.note(|| fault.within(root))?;
        }
    }
    Ok(())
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
    root: &str,
    audit: &Audit,
) -> Result<(), Fault> {
    // Only the cells along the seams between grids need their regions.
    let gap = Clearance::from_boundary(rules.gap, rules.precision, audit.is_abandoned);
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
    try_near_pairs(boxes, rules.gap, |first, second| {
        if are_apart(first, second) {
            return Ok(());
        }
        let culprit = |index: usize| cells[index].culprit(root);
        audit.note(|| culprit(first).clash_with(culprit(second), rules.gap))
    })
}
