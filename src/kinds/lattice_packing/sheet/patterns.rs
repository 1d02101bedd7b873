//! The patterns to lay on a sheet: the plane's near-best lattices, turned or bent so that their rows
//! run along its sides, and plain grids of the part's bounding box.
//!
//! The lattices here are in the part's frame, where its no-fit polygons are.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::configuration_space::ConfigurationSpace;
use crate::geometry::obstacle::HalfPlane;
use crate::geometry::{Point, Rotation};
use crate::kinds::lattice_packing::compaction::{self, Combination, LatticeConstraint};
use crate::kinds::lattice_packing::lattice::Lattice;
use crate::kinds::lattice_packing::no_fit::NoFitPolygons;
use crate::kinds::lattice_packing::plane::CLEARANCE_SHARE;

/// Limits the time before the first layout. Up to half as many grids are tried as well.
const MAX_ALIGNED_PATTERNS: usize = 400;
/// Few random patterns are grids, which suit only parts that nearly fill their boxes.
const SHARE_OF_GRIDS: f64 = 0.03;
/// Most random patterns have rows along a side, where they waste least.
const SHARE_ALONG_A_SIDE: f64 = 0.7;
/// If any angle is allowed, most of those are turned to the side, which unlike bending costs no density.
const SHARE_TURNED_TO_SIDE: f64 = 0.7;
/// A row can be bent to run along a side if the sine of their angle is below this.
const MAX_BEND: f64 = 0.4;

/// A lattice for parts at an angle.
#[derive(Clone, Copy)]
pub struct Pattern {
    pub lattice: Lattice,
    pub angle_deg: f64,
}

pub struct Patterns<'a> {
    pub space: &'a ConfigurationSpace<'a>,
    no_fit: NoFitPolygons,
    /// Densest first.
    lattices: &'a [Lattice],
}

impl<'a> Patterns<'a> {
    pub fn new(space: &'a ConfigurationSpace<'a>, lattices: &'a [Lattice]) -> Self {
        Self {
            space,
            no_fit: NoFitPolygons::of(&space.body),
            lattices,
        }
    }

    /// Grids at the likeliest angles, and then each lattice with rows or edges along the sheet's sides.
    pub fn aligned(&self) -> Vec<Pattern> {
        let space = self.space;
        let grid_angles = space
            .angles_deg
            .iter()
            .take(space.affordable(MAX_ALIGNED_PATTERNS / 2));
        let mut patterns: Vec<_> = grid_angles.map(|&angle_deg| self.grid(angle_deg)).collect();

        let at_each_angle = |&lattice: &Lattice| {
            let angles = self.aligned_angles(&lattice).into_iter();
            angles.map(move |angle_deg| Pattern { lattice, angle_deg })
        };
        let of_lattices = self.lattices.iter().flat_map(at_each_angle);
        patterns.extend(of_lattices.take(space.affordable(MAX_ALIGNED_PATTERNS)));
        patterns
    }

    fn aligned_angles(&self, lattice: &Lattice) -> Vec<f64> {
        let mut angles = Vec::new();
        if self.space.allows_any_angle {
            for rows in lattice.by_each_row() {
                let sides = self.space.sides_deg.iter();
                angles.extend(sides.map(|&side_deg| angle_along(&rows, side_deg)));
            }
        }
        angles.extend(&self.space.angles_deg);
        angles
    }

    /// A random pattern, most often a dense one with rows along a side of the sheet.
    pub fn random(&self, random: &mut Pcg64Mcg) -> Pattern {
        let space = self.space;
        let angle_deg = space.random_angle(random);
        let Some(lattice) = self.random_lattice(angle_deg, random) else {
            return self.grid(angle_deg);
        };
        if random.random_bool(SHARE_OF_GRIDS) {
            return self.grid(angle_deg);
        }
        let pattern = Pattern { lattice, angle_deg };
        if !random.random_bool(SHARE_ALONG_A_SIDE) {
            return pattern;
        }

        let side_deg = *space.sides_deg.choose(random).expect("a sheet has sides");
        if space.allows_any_angle && random.random_bool(SHARE_TURNED_TO_SIDE) {
            return turned_to_side(&lattice, side_deg, random);
        }
        self.bent_to_side(&pattern, side_deg, random)
            .unwrap_or(pattern)
    }

    /// A random pattern in which all parts stand at `angle_deg`.
    pub fn random_single(&self, angle_deg: f64, random: &mut Pcg64Mcg) -> Pattern {
        let singles: Vec<_> = self
            .lattices
            .iter()
            .filter(|lattice| !lattice.is_double())
            .collect();
        match singles.choose(random) {
            Some(&&lattice) => Pattern { lattice, angle_deg },
            None => self.grid(angle_deg),
        }
    }

    /// One that the angle allows, if there is any.
    fn random_lattice(&self, angle_deg: f64, random: &mut Pcg64Mcg) -> Option<Lattice> {
        let allows_double = self.space.opposite(angle_deg).is_some();
        let usable: Vec<&Lattice> = self
            .lattices
            .iter()
            .filter(|lattice| allows_double || !lattice.is_double())
            .collect();

        // Squaring favours the densest.
        let rank = (random.random::<f64>().powi(2) * usable.len() as f64) as usize;
        usable.get(rank).map(|&&lattice| lattice)
    }

    /// The part's bounding boxes, in rows and columns along the sheet's axes.
    fn grid(&self, angle_deg: f64) -> Pattern {
        let extent = self.space.extent_at(angle_deg);
        let across = Point::new(extent.width() + self.space.gap, 0.0);
        let up = Point::new(0.0, extent.height() + self.space.gap);

        let rotation = Rotation::degrees(angle_deg);
        let lattice = Lattice::new(
            rotation.apply_inverse(across),
            rotation.apply_inverse(up),
            None,
        );
        Pattern { lattice, angle_deg }
    }

    /// The densest lattice near the pattern's, with parts at the same angle, whose rows run along a side.
    fn bent_to_side(
        &self,
        pattern: &Pattern,
        side_deg: f64,
        random: &mut Pcg64Mcg,
    ) -> Option<Pattern> {
        let side = Rotation::degrees(side_deg - pattern.angle_deg).apply(Point::new(1.0, 0.0));
        let mut bendable = pattern.lattice.by_each_row().to_vec();
        bendable.retain(|rows| rows.u.unit().cross(side).abs() < MAX_BEND);
        let start = *bendable.choose(random)?;

        // Two opposite half-planes hold `u` on the side's line.
        let along_side =
            [side.perpendicular(), -side.perpendicular()].map(|normal| LatticeConstraint {
                combination: Combination {
                    u: 1.0,
                    ..Combination::default()
                },
                half_plane: HalfPlane {
                    normal,
                    offset: -self.clearance(),
                },
            });
        let lattice = self.compact(start, |_, _| along_side.to_vec())?;
        Some(Pattern {
            lattice,
            ..*pattern
        })
    }

    /// [`compaction::compact_subject_to`], for the body that the sheet uses.
    pub fn compact(
        &self,
        start: Lattice,
        constraints: impl Fn(&Lattice, f64) -> Vec<LatticeConstraint>,
    ) -> Option<Lattice> {
        compaction::compact_subject_to(&self.no_fit, start, self.clearance(), constraints)
    }

    fn clearance(&self) -> f64 {
        CLEARANCE_SHARE * self.space.slack
    }
}

/// The lattice at an angle that lays one of its first three directions of rows along a side, either way.
fn turned_to_side(lattice: &Lattice, side_deg: f64, random: &mut Pcg64Mcg) -> Pattern {
    let directions = lattice.by_each_row();
    let lattice = directions[random.random_range(0..directions.len() - 1)];
    let half_turns = f64::from(random.random::<bool>());
    Pattern {
        lattice,
        angle_deg: angle_along(&lattice, side_deg + 180.0 * half_turns),
    }
}

/// The angle at which the lattice's `u` runs along a side.
fn angle_along(lattice: &Lattice, side_deg: f64) -> f64 {
    (side_deg - lattice.u.angle().to_degrees()).rem_euclid(360.0)
}
