//! Compacts a lattice until its parts touch, by sequential linear programming.
//!
//! Each step keeps every neighbour within half-planes that are clear of the no-fit polygon, and
//! shrinks the cell as far as a trust region allows. One shared slack variable, under a heavy
//! penalty, lets it start from a lattice that overlaps.

use std::f64::consts::SQRT_2;

use super::lattice::{Lattice, Site, Sublattice};
use super::no_fit::NoFitPolygons;
use crate::geometry::Point;
use crate::geometry::obstacle::{HalfPlane, Obstacle};
use crate::optimize::linear_program::{self, Constraint};

/// Limits the time spent on a start that converges slowly.
const MAX_STEPS: usize = 60;
/// The first trust radius, as a share of the square root of the area per part. A larger one goes
/// farther in a step, with more constraints and a poorer linear model.
const FIRST_RADIUS_SHARE: f64 = 0.08;
/// A failed step shrinks the trust radius by this factor. It never grows again.
const RADIUS_CUT: f64 = 0.25;
/// The search ends when a step promises less than this share of the cell's area.
const LEAST_GAIN: f64 = 1e-10;
/// An overlap costs this many times the area that it would free along the part's whole size, so
/// that no step buys area with it.
const OVERLAP_PENALTY: f64 = 100.0;
/// Neighbours this many trust radii from a no-fit polygon's box are constrained. A far one can outrun
/// this; the next step's constraints then show its overlap.
const RADII_IN_RANGE: f64 = 4.0;

/// The program's variables are x and y of the lattice's four vectors, and then the slack.
const VARIABLES: usize = 9;
const SLACK: usize = VARIABLES - 1;

/// A linear combination of a lattice's four vectors.
#[derive(Clone, Copy, Default)]
pub struct Combination {
    pub u: f64,
    pub v: f64,
    pub turned_offset: f64,
    pub origin: f64,
}

impl Combination {
    /// The vector from the lattice's origin to `site`.
    pub fn offset_of(site: Site) -> Self {
        Self {
            u: site.steps.x,
            v: site.steps.y,
            turned_offset: f64::from(site.sublattice == Sublattice::Turned),
            origin: 0.0,
        }
    }

    pub fn position_of(site: Site) -> Self {
        Self {
            origin: 1.0,
            ..Self::offset_of(site)
        }
    }

    /// In the order of the program's variables.
    fn coefficients(self) -> [f64; 4] {
        [self.u, self.v, self.turned_offset, self.origin]
    }

    fn value_in(self, lattice: &Lattice) -> Point {
        lattice.u * self.u
            + lattice.v * self.v
            + lattice.turned_offset.unwrap_or_default() * self.turned_offset
            + lattice.origin * self.origin
    }
}

/// A combination that must lie in a half-plane.
#[derive(Clone, Copy)]
pub struct LatticeConstraint {
    pub combination: Combination,
    pub half_plane: HalfPlane,
}

impl LatticeConstraint {
    /// What keeps `combination` out of `obstacle` while no coordinate of `lattice` moves by more than `radius`.
    pub fn clear_of(
        obstacle: &Obstacle,
        combination: Combination,
        lattice: &Lattice,
        radius: f64,
    ) -> impl Iterator<Item = Self> {
        let leverage: f64 = combination.coefficients().map(f64::abs).iter().sum();
        let reach = SQRT_2 * radius * leverage;
        let half_planes = obstacle.separating_half_planes(combination.value_in(lattice), reach);
        half_planes.into_iter().map(move |half_plane| Self {
            combination,
            half_plane,
        })
    }

    /// How far inside its half-plane the combination lies; negative if it is outside.
    pub fn clearance_in(&self, lattice: &Lattice) -> f64 {
        self.half_plane
            .height_of(self.combination.value_in(lattice))
    }
}

/// The merit function: the cell's area, plus a penalty on the worst violation of a constraint.
#[derive(Clone, Copy)]
pub struct Merit {
    /// What every constraint should have.
    pub clearance: f64,
    /// The part's diameter, roughly.
    pub part_size: f64,
}

impl Merit {
    fn violation(&self, lattice: &Lattice, constraints: &[LatticeConstraint]) -> f64 {
        constraints
            .iter()
            .map(|constraint| self.clearance - constraint.clearance_in(lattice))
            .fold(0.0, f64::max)
    }

    fn cost(&self, lattice: &Lattice, constraints: &[LatticeConstraint]) -> f64 {
        lattice.cell_area()
            + OVERLAP_PENALTY * self.part_size * self.violation(lattice, constraints)
    }

    /// The lattice of least cost within the trust `radius`, with the cell's area taken as linear.
    pub fn linear_step(
        &self,
        lattice: &Lattice,
        constraints: &[LatticeConstraint],
        radius: f64,
    ) -> Option<Lattice> {
        let rows: Vec<_> = constraints
            .iter()
            .map(|constraint| self.row(constraint, lattice, radius))
            .collect();

        // The area depends on `u` and `v` alone.
        let scale = lattice.u.cross(lattice.v).signum() / self.part_size;
        let by_u = -lattice.v.perpendicular() * scale;
        let by_v = lattice.u.perpendicular() * scale;
        let mut gradient = [0.0; VARIABLES];
        gradient[..4].copy_from_slice(&[by_u.x, by_u.y, by_v.x, by_v.y]);
        gradient[SLACK] = OVERLAP_PENALTY;

        // The variables are moves, in units of the radius.
        let (mut low, mut high) = ([-1.0; VARIABLES], [1.0; VARIABLES]);
        low[SLACK] = 0.0;
        high[SLACK] = f64::INFINITY;
        let moves = linear_program::minimise(gradient, low, high, &rows)?;

        let move_of = |vector: usize| Point::new(moves[2 * vector], moves[2 * vector + 1]) * radius;
        Some(Lattice {
            u: lattice.u + move_of(0),
            v: lattice.v + move_of(1),
            turned_offset: lattice.turned_offset.map(|offset| offset + move_of(2)),
            origin: lattice.origin + move_of(3),
        })
    }

    /// The constraint in the program's variables.
    fn row(
        &self,
        constraint: &LatticeConstraint,
        lattice: &Lattice,
        radius: f64,
    ) -> Constraint<VARIABLES> {
        let normal = constraint.half_plane.normal;
        let coefficients = constraint.combination.coefficients();
        let mut weights = [0.0; VARIABLES];
        for (vector, coefficient) in coefficients.into_iter().enumerate() {
            weights[2 * vector] = coefficient * normal.x;
            weights[2 * vector + 1] = coefficient * normal.y;
        }
        weights[SLACK] = 1.0;

        let least = (self.clearance - constraint.clearance_in(lattice)) / radius;
        Constraint { weights, least }
    }
}

/// A locally densest lattice near `start`, with `clearance` to the no-fit polygons if that can be
/// had. `None` if an overlap remains.
pub fn compact(no_fit: &NoFitPolygons, start: Lattice, clearance: f64) -> Option<Lattice> {
    compact_subject_to(no_fit, start, clearance, |_, _| Vec::new())
}

/// As [`compact`], with the caller's constraints for each lattice and trust radius as well.
pub fn compact_subject_to(
    no_fit: &NoFitPolygons,
    start: Lattice,
    clearance: f64,
    more_constraints: impl Fn(&Lattice, f64) -> Vec<LatticeConstraint>,
) -> Option<Lattice> {
    let merit = Merit {
        clearance,
        part_size: no_fit.part_size(),
    };
    let constraints_at = |lattice: &Lattice, radius| {
        let mut constraints = non_overlap_constraints(no_fit, lattice, radius)?;
        constraints.extend(more_constraints(lattice, radius));
        Some(constraints)
    };

    let mut radius = FIRST_RADIUS_SHARE * start.area_per_part().sqrt();
    let mut lattice = start;
    let mut constraints = constraints_at(&start, radius)?;
    for _ in 0..MAX_STEPS {
        let cost = merit.cost(&lattice, &constraints);
        let Some(trial) = merit.linear_step(&lattice, &constraints, radius) else {
            radius *= RADIUS_CUT;
            continue;
        };
        let promised_gain = cost - merit.cost(&trial, &constraints);
        if promised_gain.abs() <= LEAST_GAIN * cost {
            break;
        }

        // The step must also gain by the constraints of the place where it ends.
        if let Some(trial_constraints) = constraints_at(&trial, radius)
            && merit.cost(&trial, &trial_constraints) < cost
        {
            lattice = trial;
            constraints = trial_constraints;
        } else {
            radius *= RADIUS_CUT;
        }
    }

    let is_feasible = merit.violation(&lattice, &constraints) <= clearance;
    is_feasible.then_some(lattice)
}

/// What keeps the neighbours clear within the trust `radius`. `None` if the lattice has collapsed.
fn non_overlap_constraints(
    no_fit: &NoFitPolygons,
    lattice: &Lattice,
    radius: f64,
) -> Option<Vec<LatticeConstraint>> {
    let mut constraints = Vec::new();
    for &sublattice in lattice.sublattices() {
        let obstacle = &no_fit.obstacles[sublattice.index()];
        let range = obstacle.bounds.grown(RADII_IN_RANGE * radius);
        for site in lattice.neighbours(sublattice, range)? {
            let offset = Combination::offset_of(site);
            constraints.extend(LatticeConstraint::clear_of(
                obstacle, offset, lattice, radius,
            ));
        }
    }
    Some(constraints)
}
