//! Finds the lattices that are worth pressing, among all ways in which parts can touch.
//!
//! In a locally densest lattice the turned part touches the upright one, and that pair touches its
//! copies along two basis vectors. So all three are taken from points on the no-fit polygons. The
//! other neighbours may overlap by about the points' spacing, and add that to the estimated area.

use super::contact::NoFit;
use super::lattice::{self, Lattice};
use crate::geometry::obstacle::Obstacle;
use crate::geometry::{Bounds, Point, ring};

const MAP_CELLS: usize = 160;
/// An overlap is undone at about this share of its depth times the part's size, in area.
const AREA_PER_DEPTH: f64 = 0.5;
/// Overlaps can make a cell look smaller than its parts by up to this share.
const AREA_ERROR: f64 = 0.12;
/// Of the pairs that are cheapest by their nearest neighbours, this many are costed in full.
const PAIRS_COSTED: usize = 12;

/// How deep each place lies in an obstacle.
struct DepthMap {
    bounds: Bounds,
    cells_per_unit: Point,
    depths: Vec<f32>,
}

impl DepthMap {
    fn new(obstacle: &Obstacle) -> Self {
        let bounds = obstacle.bounds;
        let cell = (bounds.max - bounds.min) / MAP_CELLS as f64;
        let depth = |index: usize| {
            let (column, row) = (
                (index % MAP_CELLS) as f64 + 0.5,
                (index / MAP_CELLS) as f64 + 0.5,
            );
            let centre = bounds.min + Point::new(column * cell.x, row * cell.y);
            obstacle.nearest_free_point(centre).distance(centre) as f32
        };
        let depths = (0..MAP_CELLS * MAP_CELLS).map(depth).collect();
        Self {
            bounds,
            cells_per_unit: Point::new(1.0 / cell.x, 1.0 / cell.y),
            depths,
        }
    }

    fn at(&self, point: Point) -> f64 {
        let from_corner = point - self.bounds.min;
        let (column, row) = (
            from_corner.x * self.cells_per_unit.x,
            from_corner.y * self.cells_per_unit.y,
        );
        let range = 0.0..MAP_CELLS as f64;
        let is_on_map = range.contains(&column) && range.contains(&row);
        if is_on_map {
            self.depths[row as usize * MAP_CELLS + column as usize].into()
        } else {
            0.0
        }
    }
}

pub struct Sampler<'a> {
    no_fit: &'a NoFit,
    maps: [DepthMap; 2],
    part_area: f64,
}

/// Points on the two no-fit polygons, for one round of the search.
pub struct Samples {
    upright: Vec<Point>,
    pub turned: Vec<Point>,
    pub spacing: f64,
}

impl<'a> Sampler<'a> {
    pub fn new(no_fit: &'a NoFit, part_area: f64) -> Self {
        Self {
            no_fit,
            maps: no_fit.obstacles.each_ref().map(DepthMap::new),
            part_area,
        }
    }

    /// About `count` points on each polygon: its sharpest notches, where parts lock into each
    /// other, and even steps that start `phase` of a step along.
    pub fn samples(&self, count: usize, phase: f64) -> Samples {
        let perimeter =
            |rings: &[Vec<Point>]| rings.iter().map(|ring| ring::perimeter(ring)).sum::<f64>();
        let spacing = self
            .no_fit
            .rings
            .iter()
            .map(|rings| perimeter(rings))
            .fold(0.0, f64::max)
            / count as f64;
        let [mut upright, turned] = self.no_fit.rings.each_ref().map(|rings| {
            let mut notches: Vec<_> = rings
                .iter()
                .flat_map(|ring| ring::turns(ring))
                .filter(|at| at.2 < 0.0)
                .collect();
            notches.sort_by(|a, b| a.2.total_cmp(&b.2));
            let mut points: Vec<Point> = Vec::new();
            for (entering, ..) in notches {
                if points.len() < count / 2
                    && points
                        .iter()
                        .all(|other| other.distance(entering.to) > spacing / 4.0)
                {
                    points.push(entering.to);
                }
            }
            points.extend(ring::evenly_spaced(ring::all_edges(rings), spacing, phase));
            points
        });
        // Its polygon is symmetric, and a vector's opposite gives the same lattice.
        upright.retain(|point| point.y >= 0.0);
        Samples {
            upright,
            turned,
            spacing,
        }
    }

    /// The `most` likeliest lattices with the given `turn`, with their estimated areas per part,
    /// which are below `area_to_beat`.
    pub fn lattices(
        &self,
        samples: &Samples,
        turn: Option<Point>,
        area_to_beat: f64,
        most: usize,
    ) -> Vec<(f64, Lattice)> {
        let parts = if turn.is_some() { 2.0 } else { 1.0 };
        let (least, limit) = (
            parts * self.part_area * (1.0 - AREA_ERROR),
            parts * area_to_beat,
        );
        let price = AREA_PER_DEPTH * self.no_fit.size();
        let depth = |step: Point| {
            let turned = turn.map_or(0.0, |turn| {
                self.maps[1]
                    .at(turn + step)
                    .max(self.maps[1].at(turn - step))
            });
            self.maps[0].at(step).max(turned)
        };
        let tolerance = samples.spacing + self.no_fit.size() / MAP_CELLS as f64;
        let to_turned = turn
            .iter()
            .flat_map(|&turn| samples.turned.iter().map(move |&other| other - turn));
        let steps = samples
            .upright
            .iter()
            .copied()
            .chain(to_turned)
            .map(|step| (step, depth(step)));
        let touching: Vec<_> = steps
            .filter(|&(step, deep)| deep.max(depth(step * 2.0)) <= tolerance)
            .collect();

        let mut pairs = Vec::new();
        for (index, &(u, u_depth)) in touching.iter().enumerate() {
            for &(v, v_depth) in &touching[..index] {
                let area = u.cross(v).abs();
                if (least..limit).contains(&area) {
                    let diagonal_depth = depth(u - v).max(depth(u + v));
                    if diagonal_depth <= tolerance {
                        pairs.push((area + price * (u_depth + v_depth + diagonal_depth), u, v));
                    }
                }
            }
        }
        pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let lattices = pairs
            .into_iter()
            .map(|(_, u, v)| Lattice::new(u, v, turn).reduced());
        let costed =
            lattice::distinct(lattices, 2.0 * tolerance, PAIRS_COSTED.max(2 * most)).into_iter();
        let mut costed: Vec<_> = costed
            .filter_map(|lattice| {
                Some((
                    (lattice.cell_area() + price * self.total_depth(&lattice)?) / parts,
                    lattice,
                ))
            })
            .filter(|(area, _)| *area < area_to_beat)
            .collect();
        costed.sort_by(|a, b| a.0.total_cmp(&b.0));
        costed.truncate(most);
        costed
    }

    fn total_depth(&self, lattice: &Lattice) -> Option<f64> {
        let facing = |is_turned: bool| {
            let map = &self.maps[usize::from(is_turned)];
            Some(
                lattice
                    .neighbours(is_turned, map.bounds)?
                    .map(|site| map.at(lattice.offset_of(site)))
                    .sum::<f64>(),
            )
        };
        Some(
            facing(false)?
                + if lattice.turn.is_some() {
                    facing(true)?
                } else {
                    0.0
                },
        )
    }
}
