//! Places one more grid: clips the free space that the others leave, and tries starting poses in
//! each region of that.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::placed_grid::{PlacedGrid, placed_centre, placed_ring};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::slide::Slide;
use crate::geometry::{Bounds, Point, Shape, offset, ring, simplify};
use crate::grid::numbering::NumberedCells;
use crate::grid::row_scan::RowScan;
use crate::grid::search::Search;
use crate::grid::starting_poses::Container;
use crate::grid::tiling::{GridPose, Site};

/// Cells of different grids may miss their gap by this share of the precision along a side. At a
/// triangle's corner the miss is twice that, and must still be within the precision.
const MISS_SHARE_OF_PRECISION: f64 = 0.4;
/// Cells are grown by this share more than the gap, so that no cracks stay between them.
const SEAL_SHARE_OF_PRECISION: f64 = 0.02;
/// In radians. Finer arcs waste less space, and give each overlay more vertices.
const ARC_STEP: f64 = 0.3;
/// One overlay, which cannot poll, takes some hundredths of a second for this many cells.
const CELLS_AN_OVERLAY: usize = 2000;
/// A more detailed outline is simplified inward, which costs some space and keeps overlays quick.
const MAX_OUTLINE_VERTICES: usize = 3000;

/// How the pose of a new grid is chosen in each free region.
#[derive(Clone, Copy)]
pub struct Sampling {
    /// About this many starting poses are tried.
    pub poses: usize,
    /// Up to this much is added to each count at random, so that near-best poses get their turn.
    pub noise: f64,
}

pub struct Placer<'a> {
    pub search: &'a Search<'a>,
    /// An upright cell's.
    pub corners: Vec<Point>,
    /// By how much cells of different grids may miss their gap.
    pub miss: f64,
    /// The outline less the margin.
    usable: Rings,
    /// An upright cell with the gap all round.
    keep_out: Vec<Point>,
}

impl<'a> Placer<'a> {
    pub fn new(search: &'a Search<'a>) -> Self {
        let problem = search.problem;
        let corners = problem.cell.corners(0.0);

        let seal = SEAL_SHARE_OF_PRECISION * problem.precision.length();
        let keep_out = if problem.gap > 0.0 {
            offset::moved(&corners, problem.gap + seal, ARC_STEP)
        } else {
            problem.cell.corners(seal)
        };

        Self {
            search,
            corners,
            miss: MISS_SHARE_OF_PRECISION * problem.precision.length(),
            usable: less_margin(&search.outline, problem.margin),
            keep_out,
        }
    }

    /// The new grid that holds the most cells in one region of what `grids` leave free in `window`.
    /// `None` if no cell fits.
    pub fn next_grid(
        &self,
        grids: &[PlacedGrid],
        window: Bounds,
        sampling: Sampling,
        random: &mut Pcg64Mcg,
    ) -> Option<PlacedGrid> {
        let mut scan = RowScan::default();
        let mut best: Option<(GridPose, Vec<Site>)> = None;
        for region in self.free_regions(grids, window) {
            let Some(pose) = self.best_pose_in(&region, &mut scan, sampling, random) else {
                continue;
            };
            scan.run(&region, &self.search.tiling, pose, -self.miss);
            let sites: Vec<Site> = NumberedCells::of(&scan).sites().collect();
            let to_match = best.as_ref().map_or(0, |(_, sites)| sites.len());
            if sites.len() >= to_match {
                best = Some((pose, sites));
            }
        }

        let (pose, sites) = best?;
        Some(PlacedGrid::new(self.search, pose, &sites))
    }

    /// The connected parts of what `grids` leave free in `window`, without those too small for a
    /// patch. There are none if the run stops.
    fn free_regions(&self, grids: &[PlacedGrid], window: Bounds) -> Vec<Shape> {
        let keep_outs = self.keep_outs_near(grids, window);
        let should_stop = || self.search.control.should_stop();
        let Some(taken) = overlay::merged(&keep_outs, CELLS_AN_OVERLAY, &should_stop) else {
            return Vec::new();
        };

        let usable = overlay::intersection(&self.usable, &[window.corners().to_vec()]);
        let free = overlay::difference_polygons(&usable, &taken);

        let problem = self.search.problem;
        let least_area = problem.cell.area(-self.miss) * problem.min_patch_cells as f64;
        let regions = free.into_iter().map(|region| Shape::of_valid(vec![region]));
        regions
            .filter(|region| region.area() >= least_area)
            .collect()
    }

    /// The keep-out zone of each cell of `grids` that may reach into `window`.
    fn keep_outs_near(&self, grids: &[PlacedGrid], window: Bounds) -> Vec<Rings> {
        let tiling = &self.search.tiling;
        let corner_distances = self.keep_out.iter().map(|corner| corner.length());
        let range = window.grown(corner_distances.fold(0.0, f64::max));

        let mut keep_outs = Vec::new();
        for grid in grids {
            let is_near = |&site: &Site| range.contains(placed_centre(tiling, grid.pose, site));
            let mut near: Vec<Site> = grid.sites.iter().copied().filter(is_near).collect();
            // Neighbours are united first, so that their shared edges go early.
            near.sort_by_key(|site| (site.row, site.column));
            for site in near {
                keep_outs.push(vec![placed_ring(tiling, grid.pose, site, &self.keep_out)]);
            }
        }
        keep_outs
    }

    /// The best of some starting poses in `region`, after its slide. `None` if none holds a cell.
    fn best_pose_in(
        &self,
        region: &Shape,
        scan: &mut RowScan,
        sampling: Sampling,
        random: &mut Pcg64Mcg,
    ) -> Option<GridPose> {
        let search = self.search;
        let container = Container {
            outline: region,
            margin: 0.0,
            ..search.container()
        };

        let mut best_pose = None;
        let mut best_score = 0.0;
        for pose in container.starting_poses(sampling.poses, random) {
            if search.control.should_stop() {
                break;
            }
            scan.run(region, &search.tiling, pose, -self.miss);
            let slide = scan.best_slide();
            let score = slide.count as f64 + sampling.noise * random.random::<f64>();
            if slide.count > 0 && score > best_score {
                best_pose = Some(self.pushed_aside(pose, slide, random));
                best_score = score;
            }
        }
        best_pose
    }

    /// `pose` slid to a random end of its range, so that the slack collects at the other end, where
    /// another grid may use it.
    fn pushed_aside(&self, mut pose: GridPose, slide: Slide, random: &mut Pcg64Mcg) -> GridPose {
        let pitch = self.search.tiling.pitch.x;
        // At the very end, rounding could lose a cell.
        let inset = (self.miss / pitch).min((slide.to - slide.from) / 2.0);
        let columns = if random.random() {
            slide.from + inset
        } else {
            slide.to - inset
        };
        pose.shift.x -= pitch * columns;
        pose
    }
}

/// A region of few vertices whose points are all in `outline`, and `margin` from its boundary.
fn less_margin(outline: &Shape, margin: f64) -> Rings {
    let rings: Rings = outline.rings().map(<[Point]>::to_vec).collect();
    let simplified = simplify::shrunk_region(&rings, MAX_OUTLINE_VERTICES);
    if margin <= 0.0 {
        return simplified;
    }

    // An offset errs toward the larger region. So the outside is grown, not the inside shrunk.
    let mut moved = Rings::new();
    for inside in &simplified {
        let outside = offset::moved(&ring::reversed(inside), margin, ARC_STEP);
        moved.push(ring::reversed(&outside));
    }
    overlay::union(&moved)
}
