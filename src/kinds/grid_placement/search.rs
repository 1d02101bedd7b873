//! What every stage of the search shares: the centred problem, the best pose and the bound.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::cells::{Adjacency, Cells};
use super::heuristics::Ground;
use super::model::{GridPlacement, GridPlacementSolution, Patch};
use super::row_scan::RowScan;
use super::tiling::{GridPose, Site, Tiling};
use crate::geometry::{Point, Pose, Shape};
use crate::solver::Control;

pub struct Search<'a> {
    pub instance: &'a GridPlacement,
    pub control: &'a Control<'a, GridPlacementSolution>,
    pub tiling: Tiling,
    /// Moved so that grids turn about its middle, where a turn moves the boundary least.
    pub outline: Shape,
    /// No point of the outline is farther from the origin.
    pub radius: f64,
    /// The allowed angles that give different grids; `None` allows any.
    pub angles_deg: Option<Vec<f64>>,
    pivot: Point,
    best_pose: Mutex<GridPose>,
    best_count: AtomicUsize,
    upper_bound: AtomicUsize,
    has_news: AtomicBool,
}

impl<'a> Search<'a> {
    pub fn new(
        instance: &'a GridPlacement,
        control: &'a Control<'a, GridPlacementSolution>,
    ) -> Self {
        let tiling = Tiling::new(instance.cell, instance.gap);
        let pivot = instance.outline.bounds().centre();
        let outline = instance.outline.map(|vertex| vertex - pivot);
        let distinct = |allowed: &Vec<f64>| {
            let within_period = |angle: f64| angle.rem_euclid(tiling.period_deg);
            let mut angles = allowed.clone();
            angles.sort_by(|&a, &b| within_period(a).total_cmp(&within_period(b)));
            angles.dedup_by_key(|angle| within_period(*angle));
            angles
        };
        Self {
            instance,
            control,
            radius: outline.vertices().map(Point::length).fold(0.0, f64::max),
            angles_deg: instance.rotations_deg.as_ref().map(distinct),
            upper_bound: AtomicUsize::new(instance.area_bound(&tiling) as usize),
            tiling,
            outline,
            pivot,
            best_pose: Mutex::default(),
            best_count: AtomicUsize::new(0),
            has_news: AtomicBool::new(false),
        }
    }

    pub fn best_count(&self) -> usize {
        self.best_count.load(Relaxed)
    }

    pub fn upper_bound(&self) -> usize {
        let bound = self.upper_bound.load(Relaxed);
        if bound < self.instance.min_patch_cells {
            0
        } else {
            bound.max(self.best_count())
        }
    }

    pub fn is_settled(&self) -> bool {
        self.best_count() >= self.upper_bound()
    }

    pub fn tighten_bound(&self, proven: usize) {
        self.upper_bound.fetch_min(proven, Relaxed);
        self.has_news.store(true, Relaxed);
    }

    /// Finds the cells that fit at `pose`, missing by no more than a layout may.
    pub fn scan(&self, scan: &mut RowScan, pose: GridPose) {
        let clearance = self.instance.margin - self.instance.precision.accepted();
        scan.run(&self.outline, &self.tiling, pose, clearance);
    }

    /// Keeps `pose` if it holds more than the best so far.
    pub fn try_pose(&self, scan: &mut RowScan, pose: GridPose) {
        self.scan(scan, pose);
        let mut count = scan.count();
        if count > self.best_count() && self.instance.min_patch_cells > 1 {
            count = self.patches(scan).iter().map(Vec::len).sum();
        }
        let mut best_pose = self.best_pose.lock().expect("no holder panics");
        if count > self.best_count() {
            *best_pose = pose;
            self.best_count.store(count, Relaxed);
            self.has_news.store(true, Relaxed);
        }
    }

    /// Shows the best layout so far, if it is new and one is wanted.
    pub fn offer(&self) {
        self.control
            .offer_lazily(|| self.has_news.swap(false, Relaxed).then(|| self.solution()));
    }

    pub fn best_pose(&self) -> GridPose {
        *self.best_pose.lock().expect("no holder panics")
    }

    pub fn ground(&self) -> Ground<'_> {
        Ground {
            outline: &self.outline,
            tiling: &self.tiling,
            angles_deg: self.angles_deg.as_deref(),
            margin: self.instance.margin,
        }
    }

    /// That of the best single grid.
    pub fn solution(&self) -> GridPlacementSolution {
        let (pose, mut scan) = (self.best_pose(), RowScan::default());
        let grid = (self.best_count() > 0).then(|| {
            self.scan(&mut scan, pose);
            (pose, self.patches(&scan))
        });
        self.solution_of(grid.into_iter().collect())
    }

    /// Each grid has its pose and at least one patch.
    pub fn solution_of(&self, grids: Vec<(GridPose, Vec<Vec<Site>>)>) -> GridPlacementSolution {
        let corners = self.tiling.corners(0.0);
        let (mut poses, mut patches) = (Vec::new(), Vec::new());
        for (grid, (pose, own_patches)) in grids.into_iter().enumerate() {
            let rotation = pose.rotation();
            let on_outline = |in_grid: Point| rotation.apply(in_grid - pose.shift) + self.pivot;
            let ring = |&site: &Site| {
                let (centre, sign) = (
                    self.tiling.centre(site),
                    if site.flipped { -1.0 } else { 1.0 },
                );
                corners
                    .iter()
                    .map(|&corner| on_outline(centre + corner * sign))
                    .collect()
            };
            let upright = Site {
                flipped: false,
                ..own_patches[0][0]
            };
            poses.push(Pose::new(
                on_outline(self.tiling.centre(upright)),
                pose.angle_deg,
            ));
            patches.extend(own_patches.iter().map(|sites| Patch {
                grid,
                cells: sites.iter().map(ring).collect(),
            }));
        }
        patches.sort_by_key(|patch| std::cmp::Reverse(patch.cells.len()));
        let count = patches.iter().map(|patch| patch.cells.len()).sum();
        let bound = if self.instance.max_grids > 1 {
            self.instance.bound_for_several(&self.tiling)
        } else {
            self.upper_bound()
        };
        GridPlacementSolution {
            count,
            upper_bound: bound.max(count),
            coverage: count as f64 * self.tiling.cell_area_grown(0.0) / self.outline.area(),
            grids: poses,
            patches,
        }
    }

    /// The patches that are large enough, the largest first, each row by row.
    fn patches(&self, scan: &RowScan) -> Vec<Vec<Site>> {
        let cells = Cells::of(scan);
        let sites: Vec<Site> = cells.sites().collect();
        let mut patch_of = vec![None; sites.len()];
        let mut patches = Vec::new();
        let none_absent = vec![false; sites.len()];
        Adjacency::new(&cells, &self.tiling).for_each_patch(
            none_absent,
            self.instance.min_patch_cells,
            |numbers| {
                numbers
                    .iter()
                    .for_each(|&number| patch_of[number as usize] = Some(patches.len()));
                patches.push(Vec::with_capacity(numbers.len()));
            },
        );
        for (site, patch) in sites.into_iter().zip(patch_of) {
            if let Some(patch) = patch {
                patches[patch].push(site);
            }
        }
        patches.sort_by_key(|patch| std::cmp::Reverse(patch.len()));
        patches
    }
}
