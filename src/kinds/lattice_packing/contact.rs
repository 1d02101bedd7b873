//! Presses a lattice together until its parts touch, by sequential linear programming.
//!
//! Each step keeps every neighbour within half-planes that are clear of the no-fit polygon, and
//! shrinks the cell as far as a trust region allows. One shared slack, dearly priced, lets it start
//! from a lattice that overlaps.

use super::lattice::{Lattice, Site};
use crate::geometry::obstacle::{HalfPlane, Obstacle};
use crate::geometry::overlay::Rings;
use crate::geometry::{Point, minkowski};
use crate::optimize::linear_program::{self, Constraint};

const MAX_STEPS: usize = 60;
/// The first trust radius, as a share of the square root of the area per part.
const FIRST_RADIUS_SHARE: f64 = 0.08;
const RADIUS_CUT: f64 = 0.25;
/// The search ends when a step promises less than this share of the cell's area.
const LEAST_GAIN: f64 = 1e-10;
/// An overlap costs as much as this many times the area that it would free along the whole size.
const OVERLAP_PRICE: f64 = 100.0;

/// `u`, `v`, `turn` and `origin`, and then the slack.
const VARIABLES: usize = 9;

/// Where a second part may not stand, if the first is upright at the origin.
pub struct NoFit {
    /// For an upright part and for a turned one.
    pub rings: [Rings; 2],
    pub obstacles: [Obstacle; 2],
}

impl NoFit {
    pub fn of(body: &[Point]) -> Self {
        Self::new([
            minkowski::no_fit(body, body),
            minkowski::no_fit(body, &minkowski::negated(body)),
        ])
    }

    fn new(rings: [Rings; 2]) -> Self {
        Self {
            obstacles: [Obstacle::inside(&rings[0]), Obstacle::inside(&rings[1])],
            rings,
        }
    }

    /// The image under a linear map that does not mirror.
    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        let map_ring = |ring: &Vec<Point>| ring.iter().map(|&point| change(point)).collect();
        Self::new(
            self.rings
                .each_ref()
                .map(|rings| rings.iter().map(map_ring).collect()),
        )
    }

    pub fn size(&self) -> f64 {
        self.obstacles[0].bounds.diagonal() / 2.0
    }

    /// What keeps the neighbours clear while no vector moves by more than `radius` along an axis.
    fn ties(&self, lattice: &Lattice, radius: f64) -> Option<Vec<Tie>> {
        // A far neighbour can outrun this; the next step's ties then show its overlap.
        const RADII_IN_RANGE: f64 = 4.0;
        let mut ties = Vec::new();
        for (is_turned, obstacle) in [false, true]
            .into_iter()
            .zip(&self.obstacles)
            .take(1 + lattice.turn.iter().len())
        {
            for site in
                lattice.neighbours(is_turned, obstacle.bounds.grown(RADII_IN_RANGE * radius))?
            {
                ties.extend(Tie::clear_of(
                    obstacle,
                    Tie::shares_of_offset(site),
                    lattice,
                    radius,
                ));
            }
        }
        Some(ties)
    }
}

/// A sum of multiples of `u`, `v`, `turn` and `origin` that must lie in a half-plane.
#[derive(Clone, Copy)]
pub struct Tie {
    pub shares: [f64; 4],
    pub fence: HalfPlane,
}

impl Tie {
    pub fn shares_of_offset(site: Site) -> [f64; 4] {
        [site.steps.x, site.steps.y, f64::from(site.is_turned), 0.0]
    }

    pub fn clear_of(
        obstacle: &Obstacle,
        shares: [f64; 4],
        at: &Lattice,
        radius: f64,
    ) -> impl Iterator<Item = Self> {
        let reach =
            std::f64::consts::SQRT_2 * radius * shares.iter().map(|share| share.abs()).sum::<f64>();
        obstacle
            .separating_half_planes(combination(shares, at), reach)
            .into_iter()
            .map(move |fence| Self { shares, fence })
    }

    pub fn height_at(&self, lattice: &Lattice) -> f64 {
        self.fence.height_of(combination(self.shares, lattice))
    }
}

fn combination([u, v, turn, origin]: [f64; 4], at: &Lattice) -> Point {
    at.u * u + at.v * v + at.turn.unwrap_or_default() * turn + at.origin * origin
}

/// What a search aims for.
#[derive(Clone, Copy)]
pub struct Aim {
    /// The wanted height of every tie.
    pub clearance: f64,
    /// The part's diameter, roughly.
    pub size: f64,
}

impl Aim {
    fn shortfall(&self, lattice: &Lattice, ties: &[Tie]) -> f64 {
        ties.iter()
            .map(|tie| self.clearance - tie.height_at(lattice))
            .fold(0.0, f64::max)
    }

    fn cost(&self, lattice: &Lattice, ties: &[Tie]) -> f64 {
        lattice.cell_area() + OVERLAP_PRICE * self.size * self.shortfall(lattice, ties)
    }

    /// The lattice of least cost within `radius`, with the cell's area taken as linear.
    pub fn step(&self, lattice: &Lattice, ties: &[Tie], radius: f64) -> Option<Lattice> {
        let constraint = |tie: &Tie| {
            let normal: [f64; 2] = tie.fence.normal.into();
            let weights = std::array::from_fn(|at| {
                tie.shares
                    .get(at / 2)
                    .map_or(1.0, |share| share * normal[at % 2])
            });
            Constraint::<VARIABLES> {
                weights,
                least: (self.clearance - tie.height_at(lattice)) / radius,
            }
        };
        let constraints: Vec<_> = ties.iter().map(constraint).collect();
        let scale = lattice.u.cross(lattice.v).signum() / self.size;
        let (by_u, by_v) = (
            -lattice.v.perpendicular() * scale,
            lattice.u.perpendicular() * scale,
        );
        let cost = [
            by_u.x,
            by_u.y,
            by_v.x,
            by_v.y,
            0.0,
            0.0,
            0.0,
            0.0,
            OVERLAP_PRICE,
        ];
        let (mut low, mut high) = ([-1.0; VARIABLES], [1.0; VARIABLES]);
        (low[VARIABLES - 1], high[VARIABLES - 1]) = (0.0, f64::INFINITY);

        let moves = linear_program::minimise(cost, low, high, &constraints)?;
        let moved = |vector: Point, index: usize| {
            vector + Point::new(moves[2 * index], moves[2 * index + 1]) * radius
        };
        Some(Lattice {
            u: moved(lattice.u, 0),
            v: moved(lattice.v, 1),
            turn: lattice.turn.map(|turn| moved(turn, 2)),
            origin: moved(lattice.origin, 3),
        })
    }
}

/// A locally densest lattice near `start`, with `clearance` to the no-fit polygons if that can be
/// had. `more_ties` adds rules of the caller's, given a lattice and a trust radius. `None` if an
/// overlap or a broken rule remains.
pub fn press(
    no_fit: &NoFit,
    start: Lattice,
    clearance: f64,
    more_ties: impl Fn(&Lattice, f64) -> Vec<Tie>,
) -> Option<Lattice> {
    let aim = Aim {
        clearance,
        size: no_fit.size(),
    };
    let all_ties = |lattice: &Lattice, radius| {
        Some([no_fit.ties(lattice, radius)?, more_ties(lattice, radius)].concat())
    };
    let mut radius = FIRST_RADIUS_SHARE * start.area_per_part().sqrt();
    let (mut lattice, mut ties) = (start, all_ties(&start, radius)?);
    for _ in 0..MAX_STEPS {
        let cost = aim.cost(&lattice, &ties);
        let trial = aim.step(&lattice, &ties, radius);
        if trial.is_some_and(|trial| (cost - aim.cost(&trial, &ties)).abs() <= LEAST_GAIN * cost) {
            break;
        }
        match trial.and_then(|trial| Some((trial, all_ties(&trial, radius)?))) {
            Some((trial, trial_ties)) if aim.cost(&trial, &trial_ties) < cost => {
                (lattice, ties) = (trial, trial_ties)
            }
            _ => radius *= RADIUS_CUT,
        }
    }
    (aim.shortfall(&lattice, &ties) <= clearance).then_some(lattice)
}

pub fn no_more_ties(_: &Lattice, _: f64) -> Vec<Tie> {
    Vec::new()
}
