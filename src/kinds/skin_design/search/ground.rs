//! What a search works on: a surface, and the rules of a skin as shapes and limits.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::creases::Creases;
use super::mould::{Frame, Mould};
use crate::geometry::{Bounds, Point, Segment};
use crate::grid::{Site, Tiling};
use crate::kinds::skin_design::model::{LEAST_AREA_RATIO, Problem};
use crate::surface::{FlatFace, SeamRule, Surface, unfold};

/// Rounding strains a face by less, and the verifier allows ten times as much.
const STRAIN_OF_ROUNDING: f64 = 1e-7;
/// Two sides are sewn if the cells round them could take up the misfit: a slit of this many times
/// the strain over a cell's size, and a wedge of the next many times the strain.
const SEAM_WIDTH_PER_STRAIN: f64 = 4.5;
const SEAM_ANGLE_PER_STRAIN: f64 = 8.0;
/// From about a float's rounding to well below the quarter turn that a cube's corner leaves.
const SEAM_ANGLES: [f64; 2] = [1e-4, 0.8];
/// A finished chart reaches this share of a cell's size past what it must, so that rounding cannot
/// bring its rim too near.
const COLLAR_SHARE_OF_SIZE: f64 = 0.01;

pub type Sites = BTreeSet<Site>;

/// By how much a search on a stand-in for the surface keeps within the rules.
#[derive(Clone, Copy, Default)]
pub struct Reserve {
    pub share_of_strain: f64,
    pub area_ratio: f64,
}

pub struct Ground<'a> {
    pub problem: &'a Problem,
    pub surface: &'a Surface,
    pub tiling: Tiling,
    /// The side of a square with a cell's area, by which the search scales its lengths.
    pub size: f64,
    /// The cell, less the precision. A face is under a module if it meets this.
    pub core: Mould,
    pub cell: Mould,
    /// The cell with half the gap round it. The tiles of two charts may not overlap.
    pub tile: Mould,
    /// The cell with its margin or half its gap round it, if it has either. The strain is limited
    /// here too, or a chart could gain room by stretching those.
    pub apron: Option<Mould>,
    /// A chart keeps the faces that meet this, round each of its cells.
    pub collar: Mould,
    pub max_strain: f64,
    /// The most that the modules' flat area may be, divided by that of the surface under them.
    pub max_enlargement: f64,
    /// Other modules may lie beyond a seam, or beyond the end of a chart.
    pub from_seams: f64,
    pub seams: SeamRule,
    /// For each of a site's neighbours in the tiling's order, the cell's side toward it.
    sides_to_neighbours: Vec<usize>,
    /// A mesh that is searched through a stand-in never needs them.
    creases: OnceLock<Creases>,
}

impl<'a> Ground<'a> {
    pub fn new(problem: &'a Problem, surface: &'a Surface, reserve: Reserve) -> Self {
        let tiling = Tiling::new(problem.cell, problem.gap);
        let cell = Mould::new(problem.cell, 0.0);
        let size = cell.area.sqrt();
        let precision = problem.precision;
        let max_strain = problem.max_strain * (1.0 - reserve.share_of_strain) + STRAIN_OF_ROUNDING;
        let from_seams = problem.margin.max(problem.gap / 2.0);

        // The search measures areas under the core, and the strip round that may count for nothing.
        let area_of_strip = 1.0 - problem.cell.area(-2.0 * precision.length()) / cell.area;
        let least_area_ratio = LEAST_AREA_RATIO + area_of_strip + reserve.area_ratio;
        let [finest_angle, widest_angle] = SEAM_ANGLES;
        Self {
            problem,
            surface,
            size,
            core: Mould::new(problem.cell, -precision.accepted()),
            tile: Mould::new(problem.cell, problem.gap / 2.0),
            apron: (from_seams > 0.0).then(|| Mould::new(problem.cell, from_seams)),
            collar: Mould::new(problem.cell, from_seams + COLLAR_SHARE_OF_SIZE * size),
            max_strain,
            max_enlargement: 1.0 / least_area_ratio,
            from_seams,
            seams: SeamRule {
                distance: SEAM_WIDTH_PER_STRAIN * max_strain * size + precision.length(),
                angle: (SEAM_ANGLE_PER_STRAIN * max_strain).clamp(finest_angle, widest_angle),
            },
            sides_to_neighbours: sides_to_neighbours(&tiling, &cell),
            creases: OnceLock::new(),
            cell,
            tiling,
        }
    }

    /// The least that a patch takes.
    pub fn patch_area(&self) -> f64 {
        self.problem.min_patch_cells as f64 * self.core.area
    }

    /// Sews only the sides that already lie on each other.
    pub fn closed_seams(&self) -> SeamRule {
        SeamRule {
            distance: self.problem.precision.length(),
            angle: SEAM_ANGLES[0],
        }
    }

    pub fn creases(&self) -> &Creases {
        self.creases
            .get_or_init(|| Creases::of(self.surface, self.patch_area()))
    }

    /// What one squeeze of a whole skin costs. A face takes about as long as a cell.
    pub fn work(&self) -> usize {
        let cells = (self.problem.area / self.tile.area) as usize;
        self.surface.sound_faces.len() + cells.min(self.problem.upper_bound)
    }

    pub fn frame(&self, site: Site) -> Frame {
        Frame::of(site, &self.tiling)
    }

    /// Calls `visit` with those of `sites` at which `bounds` may meet a convex ring or a segment.
    pub fn for_each_near(
        &self,
        sites: &Sites,
        convex: &[Point],
        bounds: &Bounds,
        mut visit: impl FnMut(Site, Frame),
    ) {
        self.tiling.for_each_site_near(convex, bounds, |site| {
            if sites.contains(&site) {
                visit(site, self.frame(site));
            }
        });
    }

    /// `faces`, and after them those that lie within `room` of the collars at `sites`, laid loosely
    /// against them. `None` if told to stop.
    pub fn widened(
        &self,
        faces: Vec<FlatFace>,
        sites: &Sites,
        room: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Vec<FlatFace>> {
        let reach = self.collar.bounds.grown(room);
        let distance_to_cells = |_, side: Segment| {
            let mut nearest = f64::INFINITY;
            self.for_each_near(sites, &[side.from, side.to], &reach, |site, _| {
                nearest = nearest.min(side.distance_to(self.tiling.centre(site)));
            });
            (nearest <= self.collar.corners[0].length() + room).then_some(nearest)
        };
        unfold(
            self.surface,
            faces,
            self.seams,
            distance_to_cells,
            should_stop,
        )
    }

    /// The sides of the cell at `site` across which none of `sites` lies.
    pub fn exposed_sides(&self, site: Site, sites: &Sites) -> impl Iterator<Item = usize> {
        let across = self.tiling.neighbours(site).zip(&self.sides_to_neighbours);
        across.filter_map(|(neighbour, &side)| (!sites.contains(&neighbour)).then_some(side))
    }
}

fn sides_to_neighbours(tiling: &Tiling, cell: &Mould) -> Vec<usize> {
    let origin = Site {
        flipped: false,
        row: 0,
        column: 0,
    };
    let side_toward = |neighbour: Site| {
        let alignment = |side: usize| cell.sides[side].normal.dot(tiling.centre(neighbour));
        let sides = 0..cell.sides.len();
        let facing = sides.max_by(|&a, &b| alignment(a).total_cmp(&alignment(b)));
        facing.expect("a cell has sides")
    };
    tiling.neighbours(origin).map(side_toward).collect()
}
