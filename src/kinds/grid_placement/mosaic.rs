//! Layouts of several grids: the room that they leave, and how a grid is placed in it or grows into it.

use std::collections::BTreeSet;
use std::sync::Arc;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::cells::Cells;
use super::heuristics::{self, Ground};
use super::row_scan::RowScan;
use super::search::Search;
use super::tiling::{GridPose, Site};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Bounds, Point, Segment, Shape, offset, ring, simplify};

/// Cells of different grids may miss their gap by this share of the precision along a side, and by
/// twice that at a triangle's corner.
const MISS_SHARE: f64 = 0.4;
/// Cells are grown by this share more than the gap, so that no cracks stay between them.
const SEAL_SHARE: f64 = 0.02;
const ARC_STEP: f64 = 0.3;
/// One overlay of this many cells takes some hundredths of a second.
const CELLS_AT_ONCE: usize = 2000;
const OUTLINE_VERTICES: usize = 3000;

#[derive(Clone)]
pub struct Grid {
    pub pose: GridPose,
    pub sites: BTreeSet<Site>,
    /// All its sites that lie in the outline.
    fitting: Arc<Vec<Site>>,
}

pub fn count(grids: &[Grid]) -> usize {
    grids.iter().map(|grid| grid.sites.len()).sum()
}

pub struct Mosaic<'a> {
    pub search: &'a Search<'a>,
    /// The outline less the margin.
    room: Rings,
    corners: Vec<Point>,
    /// An upright cell with the gap all round.
    halo: Vec<Point>,
    miss: f64,
}

impl<'a> Mosaic<'a> {
    pub fn new(search: &'a Search<'a>) -> Self {
        let (instance, corners) = (search.instance, search.tiling.corners(0.0));
        let outline = simplify::shrunk_region(
            &search
                .outline
                .rings()
                .map(<[Point]>::to_vec)
                .collect::<Rings>(),
            OUTLINE_VERTICES,
        );
        // Growing the outside errs on the safe side.
        let inward = |ring: &Vec<Point>| {
            ring::reversed(&offset::moved(
                &ring::reversed(ring),
                instance.margin,
                ARC_STEP,
            ))
        };
        let room = if instance.margin > 0.0 {
            overlay::union(&outline.iter().map(inward).collect::<Rings>())
        } else {
            outline
        };
        let (seal, precision) = (
            SEAL_SHARE * instance.precision.length(),
            instance.precision.length(),
        );
        let halo = if instance.gap > 0.0 {
            offset::moved(&corners, instance.gap + seal, ARC_STEP)
        } else {
            search.tiling.corners(seal)
        };
        Self {
            search,
            room,
            corners,
            halo,
            miss: MISS_SHARE * precision,
        }
    }

    pub fn centre(&self, pose: GridPose, site: Site) -> Point {
        pose.rotation()
            .apply(self.search.tiling.centre(site) - pose.shift)
    }

    fn placed(&self, shape: &[Point], pose: GridPose, site: Site) -> Vec<Point> {
        let (rotation, centre) = (pose.rotation(), self.centre(pose, site));
        shape
            .iter()
            .map(|&corner| centre + rotation.apply(if site.flipped { -corner } else { corner }))
            .collect()
    }

    /// A grid at `pose` that has `sites`, or else all that fit in the outline.
    pub fn grid(&self, pose: GridPose, sites: Option<Vec<Site>>) -> Grid {
        let mut scan = RowScan::default();
        self.search.scan(&mut scan, pose);
        let fitting = Cells::of(&scan).sites().collect::<Vec<_>>();
        Grid {
            pose,
            sites: sites.as_ref().unwrap_or(&fitting).iter().copied().collect(),
            fitting: Arc::new(fitting),
        }
    }

    /// The connected parts of what `grids` leave free in `window`, without those too small for a cell.
    /// There are none if the run stops.
    pub fn free_regions(&self, grids: &[Grid], window: Bounds) -> Vec<Shape> {
        let range = window.grown(
            self.halo
                .iter()
                .map(|corner| corner.length())
                .fold(0.0, f64::max),
        );
        let mut halos: Vec<Rings> = Vec::new();
        for grid in grids {
            let is_near = |site: &Site| range.contains(self.centre(grid.pose, *site));
            let mut near: Vec<Site> = grid.sites.iter().copied().filter(is_near).collect();
            // Neighbours are united first, so that their shared edges go early.
            near.sort_by_key(|site| (site.row, site.column));
            halos.extend(
                near.into_iter()
                    .map(|site| vec![self.placed(&self.halo, grid.pose, site)]),
            );
        }
        let Some(taken) =
            overlay::merged(&halos, CELLS_AT_ONCE, &|| self.search.control.should_stop())
        else {
            return Vec::new();
        };
        let free = overlay::difference_polygons(
            &overlay::intersection(&self.room, &[window.corners().to_vec()]),
            &taken,
        );
        let least_area = self.search.tiling.cell_area_grown(-self.miss)
            * self.search.instance.min_patch_cells as f64;
        free.into_iter()
            .map(Shape::of_clipped)
            .filter(|region| region.area() >= least_area)
            .collect()
    }

    /// The best of about `poses` poses in `region`, pushed to one end of its play. Each count is
    /// blurred by up to `noise`, so that near-best poses get their turn.
    pub fn best_in(
        &self,
        region: &Shape,
        poses: usize,
        noise: f64,
        random: &mut Pcg64Mcg,
    ) -> Option<(GridPose, Vec<Site>)> {
        let (search, mut scan) = (self.search, RowScan::default());
        let ground = Ground {
            outline: region,
            margin: 0.0,
            ..search.ground()
        };
        let mut best = (0.0, None);
        for mut pose in heuristics::poses(&ground, poses, random)
            .into_iter()
            .take_while(|_| !search.control.should_stop())
        {
            scan.run(region, &search.tiling, pose, -self.miss);
            let (play, worth) = (scan.play(), noise * random.random::<f64>());
            if play.count > 0 && play.count as f64 + worth > best.0 {
                let inset = (self.miss / search.tiling.pitch.x).min((play.to - play.from) / 2.0);
                pose.shift.x -= search.tiling.pitch.x
                    * if random.random() {
                        play.from + inset
                    } else {
                        play.to - inset
                    };
                best = (play.count as f64 + worth, Some(pose));
            }
        }
        scan.run(region, &search.tiling, best.1?, -self.miss);
        Some((best.1?, Cells::of(&scan).sites().collect()))
    }

    /// The sites joined edge to edge, the largest patch first.
    pub fn patches(&self, sites: &BTreeSet<Site>) -> Vec<Vec<Site>> {
        let (mut unreached, mut patches) = (sites.clone(), Vec::new());
        while let Some(seed) = unreached.pop_first() {
            let (mut patch, mut visited) = (vec![seed], 0);
            while let Some(&site) = patch.get(visited) {
                patch.extend(
                    self.search
                        .tiling
                        .neighbours(site)
                        .filter(|neighbour| unreached.remove(neighbour)),
                );
                visited += 1;
            }
            patch.sort_unstable();
            patches.push(patch);
        }
        patches.sort_by_key(|patch| std::cmp::Reverse(patch.len()));
        patches
    }

    /// Gives each grid in turn its sites in `window` that are free. Then drops small patches and empty grids.
    pub fn fill_in(&self, grids: &mut Vec<Grid>, window: Bounds) {
        let (gap, least) = (
            self.search.instance.gap,
            self.search.instance.min_patch_cells,
        );
        let reach = 2.0 * self.search.tiling.circumradius() + gap;
        let range = window.grown(reach);
        let cells = grids
            .iter()
            .enumerate()
            .flat_map(|(at, grid)| grid.sites.iter().map(move |&site| (at, grid.pose, site)));
        let entries = cells.map(|(at, pose, site)| {
            GeomWithData::new(<[f64; 2]>::from(self.centre(pose, site)), (at, site))
        });
        let mut taken = RTree::bulk_load(
            entries
                .filter(|entry| range.contains((*entry.geom()).into()))
                .collect(),
        );
        for at in (0..grids.len()).take_while(|_| !self.search.control.should_stop()) {
            let (pose, fitting) = (grids[at].pose, grids[at].fitting.clone());
            for &site in fitting.iter() {
                let centre = self.centre(pose, site);
                if !window.contains(centre) || grids[at].sites.contains(&site) {
                    continue;
                }
                let cell = self.placed(&self.corners, pose, site);
                let is_apart = |(grid, site): (usize, Site)| {
                    grid == at
                        || separation(&cell, &self.placed(&self.corners, grids[grid].pose, site))
                            >= gap - self.miss
                };
                if taken
                    .locate_within_distance(centre.into(), reach * reach)
                    .all(|other| is_apart(other.data))
                {
                    grids[at].sites.insert(site);
                    taken.insert(GeomWithData::new(centre.into(), (at, site)));
                }
            }
        }
        for grid in grids.iter_mut().filter(|_| least > 1) {
            grid.sites = self
                .patches(&grid.sites)
                .into_iter()
                .filter(|patch| patch.len() >= least)
                .flatten()
                .collect();
        }
        grids.retain(|grid| !grid.sites.is_empty());
    }
}

/// How far one convex cell lies beyond a side of the other, at best. Never above their distance.
fn separation(first: &[Point], second: &[Point]) -> f64 {
    let beyond = |side: Segment, other: &[Point]| {
        let inward = side.left_normal();
        other
            .iter()
            .map(|&corner| inward.dot(side.from - corner))
            .fold(f64::MAX, f64::min)
    };
    let by_sides = ring::edges(first)
        .map(|side| beyond(side, second))
        .chain(ring::edges(second).map(|side| beyond(side, first)));
    by_sides.fold(f64::MIN, f64::max)
}
