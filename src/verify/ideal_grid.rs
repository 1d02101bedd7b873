//! The verifiers' own account of where a grid's cells lie, from the definitions of the tilings.

use std::f64::consts::TAU;

use foldhash::HashSet;

use super::measure::{distance, signed_area};
use super::motion::Motion;
use crate::geometry::Point;
use crate::grid::Cell;

/// Steps along the two basis vectors, and which tile of the unit that repeats.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site {
    steps: [i64; 2],
    tile: usize,
}

struct Tile {
    /// Of its centre, from the unit's origin.
    offset: Point,
    /// About its own centre, counter-clockwise.
    corners: Vec<Point>,
}

impl Tile {
    /// A regular polygon at the origin, with its first corner `first_turn` of a turn from the x axis.
    fn regular(corner_count: u32, radius: f64, first_turn: f64) -> Self {
        let turn = |index: u32| first_turn + f64::from(index) / f64::from(corner_count);
        let corners = (0..corner_count).map(|index| Point::at_angle(TAU * turn(index)) * radius);
        Self {
            offset: Point::ORIGIN,
            corners: corners.collect(),
        }
    }
}

pub struct IdealGrid {
    basis: [Point; 2],
    tiles: Vec<Tile>,
    gap: f64,
    /// The least turn that gives the same grid.
    pub period_deg: f64,
}

impl IdealGrid {
    pub fn new(cell: Cell, gap: f64) -> Self {
        let toward = |degrees: f64, length: f64| Point::at_angle(degrees.to_radians()) * length;
        let root_3 = 3.0_f64.sqrt();
        match cell {
            Cell::Triangle { side } => {
                let radius = side / root_3;
                let between_centres = radius + gap;
                let pointing_up = Tile::regular(3, radius, 0.25);
                let pointing_down = Tile {
                    offset: toward(30.0, between_centres),
                    ..Tile::regular(3, radius, -0.25)
                };
                Self {
                    basis: [0.0, 60.0].map(|angle| toward(angle, between_centres * root_3)),
                    tiles: vec![pointing_up, pointing_down],
                    gap,
                    period_deg: 60.0,
                }
            }
            Cell::Hexagon { side } => Self {
                basis: [30.0, 90.0].map(|angle| toward(angle, side * root_3 + gap)),
                tiles: vec![Tile::regular(6, side, 0.0)],
                gap,
                period_deg: 60.0,
            },
            Cell::Rectangle { width, height } => {
                let signs = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
                let corners = signs.map(|(x, y)| Point::new(x * width, y * height) / 2.0);
                Self {
                    basis: [Point::new(width + gap, 0.0), Point::new(0.0, height + gap)],
                    tiles: vec![Tile {
                        offset: Point::ORIGIN,
                        corners: corners.to_vec(),
                    }],
                    gap,
                    period_deg: if width == height { 90.0 } else { 180.0 },
                }
            }
        }
    }

    pub fn cell_area(&self) -> f64 {
        signed_area(&self.tiles[0].corners)
    }

    pub fn corner_count(&self) -> usize {
        self.tiles[0].corners.len()
    }

    /// The site that is nearest to a cell with the right number of `corners`, if the grid has made
    /// this `motion`, and how far the worst corner is from that site's.
    pub fn site_of(&self, corners: &[Point], motion: Motion) -> (Site, f64) {
        let in_grid: Vec<Point> = corners
            .iter()
            .map(|&corner| motion.apply_inverse(corner))
            .collect();
        let site = self.nearest_site(centre_of(&in_grid));

        // A cell may be listed from any of its corners.
        let centre = self.centre(site);
        let miss_from = |start: usize| {
            let ideal = self.tiles[site.tile].corners.iter().cycle().skip(start);
            let misses = in_grid.iter().zip(ideal);
            let misses = misses.map(|(&corner, &ideal)| distance(corner, centre + ideal));
            // Without its sign, a NaN is above all numbers.
            misses
                .map(f64::abs)
                .max_by(f64::total_cmp)
                .unwrap_or(f64::INFINITY)
        };
        let miss = (0..corners.len()).map(miss_from);
        (site, miss.fold(f64::INFINITY, f64::min))
    }

    /// A flood fill across the cells' sides.
    pub fn is_connected(&self, mut unreached: HashSet<Site>) -> bool {
        let Some(&start) = unreached.iter().next() else {
            return true;
        };
        unreached.remove(&start);

        let mut frontier = vec![start];
        while let Some(site) = frontier.pop() {
            for neighbour in self.neighbours(site) {
                if unreached.remove(&neighbour) {
                    frontier.push(neighbour);
                }
            }
        }
        unreached.is_empty()
    }

    /// The centre of each is the mirror image of the cell's own in the middle of the gap.
    pub(super) fn neighbours(&self, site: Site) -> impl Iterator<Item = Site> {
        let corners = &self.tiles[site.tile].corners;
        (0..corners.len()).map(move |side| {
            let to_side = corners[side].lerp(corners[(side + 1) % corners.len()], 0.5);
            self.nearest_site(self.centre(site) + to_side * 2.0 + to_side.unit() * self.gap)
        })
    }

    fn centre(&self, site: Site) -> Point {
        let [first, second] = site.steps.map(|steps| steps as f64);
        self.basis[0] * first + self.basis[1] * second + self.tiles[site.tile].offset
    }

    /// For a point that is near some cell's centre.
    fn nearest_site(&self, point: Point) -> Site {
        let [first, second] = self.basis;
        let candidates = self.tiles.iter().enumerate().map(|(index, tile)| {
            // Cramer's rule.
            let from_tile = point - tile.offset;
            let areas = [from_tile.cross(second), first.cross(from_tile)];
            Site {
                steps: areas.map(|area| (area / first.cross(second)).round() as i64),
                tile: index,
            }
        });
        let miss = |site: &Site| distance(self.centre(*site), point);
        candidates
            .min_by(|a, b| miss(a).total_cmp(&miss(b)))
            .expect("a grid has a tile")
    }
}

/// The mean of a cell's corners.
pub fn centre_of(corners: &[Point]) -> Point {
    let first = corners[0];
    let offsets = corners
        .iter()
        .fold(Point::ORIGIN, |sum, &corner| sum + (corner - first));
    first + offsets / corners.len() as f64
}
