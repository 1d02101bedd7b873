//! The densest repeating pattern of one part, and the most copies of it on a sheet.
//!
//! ```
//! use geo::{MapCoords, Rect, polygon};
//! use tilewright::Options;
//! use tilewright::lattice_packing::Problem;
//!
//! let gusset = polygon![(x: 0.0, y: 0.0), (x: 40.0, y: 0.0), (x: 0.0, y: 30.0)];
//! let mut problem = Problem::new(gusset.clone());
//! problem.sheet = Some(Rect::new((0.0, 0.0), (120.0, 60.0)).into());
//!
//! let sheet = problem.solve(&Options::new())?.solution.sheet.expect("a sheet was given");
//! assert_eq!(sheet.count, 12);
//! for pose in &sheet.placements {
//!     println!("{:?}", gusset.map_coords(|point| pose.apply(point)));
//! }
//! # Ok::<(), tilewright::Error>(())
//! ```

use geo::{Coord, MultiPolygon, Polygon};
use serde_json::json;

use super::{Error, Options, Pose, Solved, run, wire};
use crate::kinds::lattice_packing::LatticePacking;
use crate::solver::Solver;

/// A part to repeat, and perhaps a sheet to fill with it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The part. It may have holes.
    pub part: Polygon,
    /// Whether half turns are used.
    pub lattice: Lattice,
    /// The least distance between two parts.
    pub gap: f64,
    /// What to fill with the part. It may be a remnant of any shape.
    pub sheet: Option<MultiPolygon>,
    /// The least distance from a part to the sheet's boundary, holes included.
    pub margin: f64,
    /// The angles that parts on the sheet may take, in degrees, or `None` for any.
    pub rotations_deg: Option<Vec<f64>>,
}

/// Which ways the parts of a pattern face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lattice {
    /// Half of them are turned by a half turn.
    Double,
    /// All face the same way.
    Single,
}

impl Problem {
    /// A double lattice, with no gap and no sheet.
    pub fn new(part: impl Into<Polygon>) -> Self {
        Self {
            part: part.into(),
            lattice: Lattice::Double,
            gap: 0.0,
            sheet: None,
            margin: 0.0,
            rotations_deg: None,
        }
    }

    /// Blocks until there is a verified solution.
    pub fn solve(&self, options: &Options<Solution>) -> Result<Solved<Solution>, Error> {
        let lattice = match self.lattice {
            Lattice::Double => "double",
            Lattice::Single => "single",
        };
        let mut input = json!({
            "part": wire::shape([&self.part]),
            "lattice": lattice,
            "gap": self.gap,
            "margin": self.margin,
        });
        wire::set_if_given(&mut input, "sheet", self.sheet.as_ref().map(wire::shape));
        wire::set_if_given(&mut input, "rotations_deg", self.rotations_deg.as_ref());
        run::solve_typed::<LatticePacking, _>(input, options, Solution::from_wire)
    }
}

/// The pattern, and the filled sheet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The share of the plane that the parts take, their holes left out.
    pub density: f64,
    /// No lattice of the kind asked for is denser.
    pub density_upper_bound: f64,
    /// The two vectors by which the motif repeats.
    pub basis: [Coord; 2],
    /// One pose of the part, or two a half turn apart.
    pub motif: Vec<Pose>,
    /// Present if the problem has a sheet.
    pub sheet: Option<FilledSheet>,
}

/// The parts on the sheet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FilledSheet {
    /// The number of parts.
    pub count: usize,
    /// No layout within the problem's rules holds more.
    pub upper_bound: usize,
    /// The parts' area divided by the sheet's.
    pub utilization: f64,
    /// Each part's pose.
    pub placements: Vec<Pose>,
}

impl Solution {
    fn from_wire(solution: <LatticePacking as Solver>::Solution) -> Self {
        let sheet = solution.sheet.map(|sheet| FilledSheet {
            count: sheet.count,
            upper_bound: sheet.upper_bound,
            utilization: sheet.utilization,
            placements: sheet.placements.into_iter().map(Pose::from_wire).collect(),
        });
        Self {
            density: solution.density,
            density_upper_bound: solution.density_upper_bound,
            basis: solution.basis.map(Coord::from),
            motif: solution.motif.into_iter().map(Pose::from_wire).collect(),
            sheet,
        }
    }
}
