//! Finds the lattices that are worth compacting, among all ways in which parts can touch.
//!
//! In a locally densest lattice the turned part touches the upright one, and that pair touches its
//! copies along two basis vectors. So all three are taken from points on the no-fit polygons. The
//! other neighbours may penetrate by about the points' spacing, and add that to the estimated area.

use super::lattice::{self, Lattice, Sublattice};
use super::no_fit::NoFitPolygons;
use crate::geometry::obstacle::Obstacle;
use crate::geometry::{Bounds, Point, ring};

/// The cells along each side of a raster. More measure penetration better, and take longer to fill.
const RASTER_CELLS: usize = 160;
/// A penetration is undone at about this share of its depth times the part's size, in area.
const AREA_PER_DEPTH: f64 = 0.5;
/// Overlaps can make a cell look smaller than its parts by up to this share.
const AREA_ERROR: f64 = 0.12;
/// Of the bases that are best by their nearest neighbours, at least this many are estimated in
/// full, which lists all neighbours.
const BASES_ESTIMATED: usize = 12;
/// Sampled notches are at least this share of the spacing apart, so that a jagged stretch does not
/// take them all.
const NOTCH_SPACING_SHARE: f64 = 0.25;

/// Points on the two no-fit polygons, for one round of the search.
pub struct Samples {
    upright: Vec<Point>,
    pub turned: Vec<Point>,
    pub spacing: f64,
}

/// A lattice whose parts may overlap a little.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub lattice: Lattice,
    /// An estimate, for when the overlaps are undone.
    pub area_per_part: f64,
}

/// A possible basis vector.
struct Translation {
    vector: Point,
    /// Between the motif and its copy at `vector`.
    penetration: f64,
}

struct Basis {
    /// The cell's area, with a charge for the penetration of the nearest neighbours.
    cost: f64,
    u: Point,
    v: Point,
}

pub struct Sampler<'a> {
    no_fit: &'a NoFitPolygons,
    /// By sublattice.
    rasters: [PenetrationRaster; 2],
    part_area: f64,
}

impl<'a> Sampler<'a> {
    pub fn new(no_fit: &'a NoFitPolygons, part_area: f64) -> Self {
        Self {
            no_fit,
            rasters: no_fit.obstacles.each_ref().map(PenetrationRaster::new),
            part_area,
        }
    }

    /// About `count` points on each polygon: its sharpest notches, where parts lock into each
    /// other, and even steps that start `phase` of a step along.
    pub fn samples(&self, count: usize, phase: f64) -> Samples {
        let polygons = self.no_fit.rings.each_ref();
        let [upright_length, turned_length] =
            polygons.map(|rings| rings.iter().map(|ring| ring::perimeter(ring)).sum::<f64>());
        let spacing = upright_length.max(turned_length) / count as f64;

        let [mut upright, turned] = polygons.map(|rings| {
            let mut points = sharpest_notches(rings, count / 2, NOTCH_SPACING_SHARE * spacing);
            points.extend(ring::evenly_spaced(ring::all_edges(rings), spacing, phase));
            points
        });
        // The upright polygon is symmetric, and a vector's opposite gives the same lattice.
        upright.retain(|point| point.y >= 0.0);
        Samples {
            upright,
            turned,
            spacing,
        }
    }

    /// The `most` likeliest lattices with the given `turned_offset` whose estimated area per part is
    /// below `area_to_beat`, the best first.
    pub fn candidates(
        &self,
        samples: &Samples,
        turned_offset: Option<Point>,
        area_to_beat: f64,
        most: usize,
    ) -> Vec<Candidate> {
        let tolerance = samples.spacing + self.no_fit.part_size() / RASTER_CELLS as f64;
        let translations = self.translations(samples, turned_offset, tolerance);
        let mut bases = self.bases(&translations, turned_offset, tolerance, area_to_beat);
        bases.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));

        let lattices = bases
            .into_iter()
            .map(|basis| Lattice::new(basis.u, basis.v, turned_offset).reduced());
        let shortlist = lattice::distinct(lattices, 2.0 * tolerance, BASES_ESTIMATED.max(2 * most));

        let mut candidates: Vec<_> = shortlist
            .into_iter()
            .filter_map(|lattice| self.estimate(lattice))
            .filter(|candidate| candidate.area_per_part < area_to_beat)
            .collect();
        sort_best_first(&mut candidates);
        candidates.truncate(most);
        candidates
    }

    /// The vectors at which a copy of the motif touches it, and along which a row of motifs
    /// penetrates by no more than `tolerance`.
    fn translations(
        &self,
        samples: &Samples,
        turned_offset: Option<Point>,
        tolerance: f64,
    ) -> Vec<Translation> {
        let mut vectors = samples.upright.clone();
        if let Some(offset) = turned_offset {
            // With these, the copy's turned part touches the upright one.
            vectors.extend(samples.turned.iter().map(|&contact| contact - offset));
        }

        let mut translations = Vec::new();
        for vector in vectors {
            let penetration = self.motif_penetration(turned_offset, vector);
            let of_second_copy = self.motif_penetration(turned_offset, vector * 2.0);
            if penetration.max(of_second_copy) <= tolerance {
                translations.push(Translation {
                    vector,
                    penetration,
                });
            }
        }
        translations
    }

    /// The pairs of `translations` with a cell of a likely area, whose diagonal neighbours penetrate
    /// by no more than `tolerance`.
    fn bases(
        &self,
        translations: &[Translation],
        turned_offset: Option<Point>,
        tolerance: f64,
        area_to_beat: f64,
    ) -> Vec<Basis> {
        let parts = if turned_offset.is_some() { 2.0 } else { 1.0 };
        let likely_areas = parts * self.part_area * (1.0 - AREA_ERROR)..parts * area_to_beat;
        let area_per_depth = self.area_per_depth();
        let penetration_at = |vector| self.motif_penetration(turned_offset, vector);

        let mut bases = Vec::new();
        for (index, first) in translations.iter().enumerate() {
            for second in &translations[..index] {
                let (u, v) = (first.vector, second.vector);
                let area = u.cross(v).abs();
                if !likely_areas.contains(&area) {
                    continue;
                }
                let diagonal = penetration_at(u - v).max(penetration_at(u + v));
                if diagonal <= tolerance {
                    let penetration = first.penetration + second.penetration + diagonal;
                    let cost = area + area_per_depth * penetration;
                    bases.push(Basis { cost, u, v });
                }
            }
        }
        bases
    }

    /// The deepest penetration between the motif, of one part or two, and its copy at `vector`.
    #[inline]
    fn motif_penetration(&self, turned_offset: Option<Point>, vector: Point) -> f64 {
        let [upright, turned] = &self.rasters;
        let between_unlike = match turned_offset {
            Some(offset) => turned
                .depth_at(offset + vector)
                .max(turned.depth_at(offset - vector)),
            None => 0.0,
        };
        upright.depth_at(vector).max(between_unlike)
    }

    /// Charges for the penetration of every neighbour. `None` if the lattice has collapsed.
    fn estimate(&self, lattice: Lattice) -> Option<Candidate> {
        let mut penetration = 0.0;
        for &sublattice in lattice.sublattices() {
            penetration += self.total_penetration(&lattice, sublattice)?;
        }

        let cell_area = lattice.cell_area() + self.area_per_depth() * penetration;
        Some(Candidate {
            lattice,
            area_per_part: cell_area / lattice.sublattices().len() as f64,
        })
    }

    fn total_penetration(&self, lattice: &Lattice, sublattice: Sublattice) -> Option<f64> {
        let raster = &self.rasters[sublattice.index()];
        let neighbours = lattice.neighbours(sublattice, raster.bounds)?;
        let depths = neighbours.map(|site| raster.depth_at(lattice.offset_of(site)));
        Some(depths.sum())
    }

    fn area_per_depth(&self) -> f64 {
        AREA_PER_DEPTH * self.no_fit.part_size()
    }
}

pub fn sort_best_first(candidates: &mut [Candidate]) {
    candidates.sort_by(|a, b| a.area_per_part.total_cmp(&b.area_per_part));
}

/// Up to `most` reflex vertices that are more than `spacing` apart, the sharpest first.
fn sharpest_notches(rings: &[Vec<Point>], most: usize, spacing: f64) -> Vec<Point> {
    let mut notches = Vec::new();
    for (entering, _, turn) in rings.iter().flat_map(|ring| ring::turns(ring)) {
        if turn < 0.0 {
            notches.push((turn, entering.to));
        }
    }
    notches.sort_by(|(a, _), (b, _)| a.total_cmp(b));

    let mut kept: Vec<Point> = Vec::new();
    for (_, notch) in notches {
        if kept.len() < most && kept.iter().all(|other| other.distance(notch) > spacing) {
            kept.push(notch);
        }
    }
    kept
}

/// The penetration depth in a no-fit polygon, at the centres of a grid's cells.
struct PenetrationRaster {
    bounds: Bounds,
    cells_per_unit: Point,
    /// Row by row.
    depths: Vec<f32>,
}

impl PenetrationRaster {
    fn new(obstacle: &Obstacle) -> Self {
        let bounds = obstacle.bounds;
        let cell = (bounds.max - bounds.min) / RASTER_CELLS as f64;

        let mut depths = Vec::with_capacity(RASTER_CELLS * RASTER_CELLS);
        for row in 0..RASTER_CELLS {
            for column in 0..RASTER_CELLS {
                let (x, y) = (column as f64 + 0.5, row as f64 + 0.5);
                let centre = bounds.min + Point::new(x * cell.x, y * cell.y);
                depths.push(obstacle.nearest_free_point(centre).distance(centre) as f32);
            }
        }

        Self {
            bounds,
            cells_per_unit: Point::new(1.0 / cell.x, 1.0 / cell.y),
            depths,
        }
    }

    fn depth_at(&self, point: Point) -> f64 {
        let from_corner = point - self.bounds.min;
        let column = from_corner.x * self.cells_per_unit.x;
        let row = from_corner.y * self.cells_per_unit.y;

        let range = 0.0..RASTER_CELLS as f64;
        if range.contains(&column) && range.contains(&row) {
            self.depths[row as usize * RASTER_CELLS + column as usize].into()
        } else {
            0.0
        }
    }
}
