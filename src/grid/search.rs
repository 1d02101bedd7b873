//! What every stage and thread of the search shares: the centred problem, the best pose of a single
//! grid, and the bound on that.

use std::cmp::Reverse;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::layout::Layout;
use super::model::Patch;
use super::numbering::NumberedCells;
use super::patches;
use super::problem::Problem;
use super::row_scan::RowScan;
use super::starting_poses::Container;
use super::tiling::{GridPose, Site, Tiling};
use crate::geometry::{Point, Pose, Shape};
use crate::solver::Control;

pub struct Search<'a> {
    pub problem: &'a Problem,
    pub control: &'a Control<'a, Layout>,
    pub tiling: Tiling,
    /// Moved so that grids turn about its middle, where a turn moves the boundary least.
    pub outline: Shape,
    /// No point of `outline` is farther from the origin.
    pub radius: f64,
    /// The allowed angles that give different grids; `None` allows any.
    pub angles_deg: Option<Vec<f64>>,
    /// The origin of `outline`, in the problem's coordinates.
    pivot: Point,
    best_pose: Mutex<GridPose>,
    /// Written only while `best_pose` is locked.
    best_count: AtomicUsize,
    upper_bound: AtomicUsize,
    bound_for_several: AtomicUsize,
    /// Whether the pose or the bound has changed since the last offer.
    has_news: AtomicBool,
}

/// One grid of a layout. It has at least one patch.
pub struct GridPatches {
    pub pose: GridPose,
    pub patches: Vec<Vec<Site>>,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, control: &'a Control<'a, Layout>) -> Self {
        let tiling = problem.tiling();
        let pivot = problem.outline.bounds().centre();
        let outline = problem.outline.map(|vertex| vertex - pivot);
        let allowed_deg = problem.rotations_deg.as_deref();
        Self {
            problem,
            control,
            radius: outline.vertices().map(Point::length).fold(0.0, f64::max),
            angles_deg: allowed_deg.map(|angles| distinct_angles(angles, tiling.period_deg)),
            tiling,
            outline,
            pivot,
            best_pose: Mutex::default(),
            best_count: AtomicUsize::new(0),
            upper_bound: AtomicUsize::new(problem.area_bound() as usize),
            bound_for_several: AtomicUsize::new(problem.area_bound_for_several()),
            has_news: AtomicBool::new(false),
        }
    }

    /// The whole outline, as a place for starting poses.
    pub fn container(&self) -> Container<'_> {
        Container {
            outline: &self.outline,
            tiling: &self.tiling,
            angles_deg: self.angles_deg.as_deref(),
            margin: self.problem.margin,
        }
    }

    pub fn best_pose(&self) -> GridPose {
        *self.best_pose.lock().expect("no holder panics")
    }

    pub fn best_count(&self) -> usize {
        self.best_count.load(Relaxed)
    }

    /// No single grid holds more.
    pub fn upper_bound(&self) -> usize {
        let bound = self.upper_bound.load(Relaxed);
        if bound < self.problem.min_patch_cells {
            return 0;
        }
        // A layout may miss by more than the proofs cover, and so may pass their bound.
        bound.max(self.best_count())
    }

    pub fn is_settled(&self) -> bool {
        self.best_count() >= self.upper_bound()
    }

    pub fn tighten_bound(&self, proven: usize) {
        self.upper_bound.fetch_min(proven, Relaxed);
        self.has_news.store(true, Relaxed);
    }

    /// No layout of several grids holds more.
    pub fn bound_for_several(&self) -> usize {
        let bound = self.bound_for_several.load(Relaxed);
        if bound < self.problem.min_patch_cells {
            return 0;
        }
        bound
    }

    pub fn tighten_bound_for_several(&self, proven: usize) {
        self.bound_for_several.fetch_min(proven, Relaxed);
    }

    /// Finds the cells that fit at `pose`, missing by no more than a layout may.
    pub fn scan(&self, scan: &mut RowScan, pose: GridPose) {
        let clearance = self.problem.margin - self.problem.precision.accepted();
        scan.run(&self.outline, &self.tiling, pose, clearance);
    }

    /// Keeps `pose` if it holds more than the best so far.
    pub fn try_pose(&self, scan: &mut RowScan, pose: GridPose) {
        self.scan(scan, pose);
        let mut count = scan.count();
        // Listing the patches visits every cell, so it waits until the pose could be the best.
        if count > self.best_count() && self.problem.min_patch_cells > 1 {
            count = self.large_patches(scan).iter().map(Vec::len).sum();
        }

        let mut best_pose = self.best_pose.lock().expect("no holder panics");
        if count > self.best_count() {
            *best_pose = pose;
            self.best_count.store(count, Relaxed);
            self.has_news.store(true, Relaxed);
        }
    }

    fn large_patches(&self, scan: &RowScan) -> Vec<Vec<Site>> {
        let cells = NumberedCells::of(scan);
        patches::of_numbered(&cells, &self.tiling, self.problem.min_patch_cells)
    }

    /// Shows the best layout so far, if it is new and one is wanted.
    pub fn offer(&self) {
        self.control.offer_lazily(|| {
            let had_news = self.has_news.swap(false, Relaxed);
            had_news.then(|| self.best_layout())
        });
    }

    /// That of the best single grid.
    pub fn best_layout(&self) -> Layout {
        let pose = self.best_pose();
        if self.best_count() == 0 {
            return self.layout_of(&[]);
        }

        let mut scan = RowScan::default();
        self.scan(&mut scan, pose);
        let patches = self.large_patches(&scan);
        self.layout_of(&[GridPatches { pose, patches }])
    }

    /// Takes `grids` back to the problem's coordinates.
    pub fn layout_of(&self, grids: &[GridPatches]) -> Layout {
        let mut patches = Vec::new();
        for (index, grid) in grids.iter().enumerate() {
            patches.extend(
                self.placed_patches(index, grid)
                    .into_iter()
                    .zip(grid.patches.iter().cloned()),
            );
        }
        patches.sort_by_key(|(patch, _)| Reverse(patch.cells.len()));
        let (patches, sites): (Vec<Patch>, _) = patches.into_iter().unzip();

        let count = patches.iter().map(|patch| patch.cells.len()).sum();
        let bound = if self.problem.max_grids > 1 {
            self.bound_for_several()
        } else {
            self.upper_bound()
        };
        Layout {
            grids: grids.iter().map(|grid| self.placed_pose(grid)).collect(),
            patches,
            sites,
            count,
            upper_bound: bound.max(count),
            coverage: count as f64 * self.problem.cell.area(0.0) / self.outline.area(),
        }
    }

    /// A grid's pose on the centred outline, from that in the problem's coordinates.
    pub fn grid_pose(&self, placed: Pose) -> GridPose {
        GridPose {
            angle_deg: placed.rotation_deg,
            shift: placed
                .rotation()
                .apply_inverse(self.pivot - placed.position()),
        }
    }

    /// The pose of the upright site at the grid's first cell.
    fn placed_pose(&self, grid: &GridPatches) -> Pose {
        let upright = Site {
            flipped: false,
            ..grid.patches[0][0]
        };
        let from_pivot = self.tiling.centre(upright) - grid.pose.shift;
        let position = grid.pose.rotation().apply(from_pivot) + self.pivot;
        Pose::new(position, grid.pose.angle_deg)
    }

    fn placed_patches(&self, index: usize, grid: &GridPatches) -> Vec<Patch> {
        let corners = self.problem.cell.corners(0.0);
        let rotation = grid.pose.rotation();
        let placed_cell = |&site: &Site| {
            let centre = self.tiling.centre(site);
            let place = |&corner: &Point| {
                let in_grid = centre + corner * site.sign();
                rotation.apply(in_grid - grid.pose.shift) + self.pivot
            };
            corners.iter().map(place).collect()
        };

        let placed_patch = |sites: &Vec<Site>| Patch {
            grid: index,
            cells: sites.iter().map(placed_cell).collect(),
        };
        grid.patches.iter().map(placed_patch).collect()
    }
}

/// Of the angles that differ by whole periods, only the first.
fn distinct_angles(angles_deg: &[f64], period_deg: f64) -> Vec<f64> {
    let within_period = |angle: f64| angle.rem_euclid(period_deg);
    let mut angles = angles_deg.to_vec();
    angles.sort_by(|&a, &b| within_period(a).total_cmp(&within_period(b)));
    angles.dedup_by_key(|angle| within_period(*angle));
    angles
}
