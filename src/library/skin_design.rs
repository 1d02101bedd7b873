//! The most modules on a curved cover, as flat patches with their buses.
//!
//! ```
//! use tilewright::Options;
//! use tilewright::grid_placement::Cell;
//! use tilewright::skin_design::Problem;
//!
//! // Two plates of 40 × 20 that meet at a right angle.
//! let vertices = vec![[0., 0., 0.], [40., 0., 0.], [40., 20., 0.], [0., 20., 0.], [40., 20., 20.], [0., 20., 20.]];
//! let faces = vec![[0, 1, 2], [0, 2, 3], [3, 2, 4], [3, 4, 5]];
//! let solved = Problem::new(vertices, faces, Cell::square(10.0)).solve(&Options::new())?;
//!
//! assert_eq!((solved.solution.count, solved.solution.buses.len()), (16, 1));
//! for module in &solved.solution.modules {
//!     println!("{:?} faces {:?}", module.centre, module.normal);
//! }
//! # Ok::<(), tilewright::Error>(())
//! ```

use geo::{Coord, Triangle};
use serde_json::json;

use super::grid_placement::{Bus, Cell, Patch};
use super::{Error, Options, Pose, Solved, run, wire};
use crate::kinds::skin_design::SkinDesign;
use crate::solver::Solver;

/// A surface, and the module to cover it with.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The corners of the surface's faces.
    pub vertices: Vec<[f64; 3]>,
    /// Indices into `vertices`, counter-clockwise as seen from the side that carries the skin.
    pub faces: Vec<[usize; 3]>,
    /// The module, as it lies flat.
    pub cell: Cell,
    /// The distance between neighbouring modules.
    pub gap: f64,
    /// The least distance from a module to the surface's rim, and to its chart's seams.
    pub margin: f64,
    /// Patches of fewer modules than this are left out. `None` stands for 4.
    pub min_patch_cells: Option<usize>,
    /// The most by which a length under a module may change, as a share of it. `None` stands for 0.05.
    pub max_strain: Option<f64>,
    /// The most modules on one bus. `None` stands for 16.
    pub bus_modules: Option<usize>,
    /// The most buses, or `None` for any number.
    pub max_buses: Option<usize>,
}

impl Problem {
    /// With no gap, no margin and any number of buses.
    pub fn new(vertices: Vec<[f64; 3]>, faces: Vec<[usize; 3]>, cell: Cell) -> Self {
        Self {
            vertices,
            faces,
            cell,
            gap: 0.0,
            margin: 0.0,
            min_patch_cells: None,
            max_strain: None,
            bus_modules: None,
            max_buses: None,
        }
    }

    /// Blocks until there is a verified solution.
    pub fn solve(&self, options: &Options<Solution>) -> Result<Solved<Solution>, Error> {
        let mut input = json!({
            "surface": {"vertices": self.vertices, "faces": self.faces},
            "cell": self.cell.to_wire(),
            "gap": self.gap,
            "margin": self.margin,
        });
        wire::set_if_given(&mut input, "min_patch_cells", self.min_patch_cells);
        wire::set_if_given(&mut input, "max_strain", self.max_strain);
        wire::set_if_given(&mut input, "bus_modules", self.bus_modules);
        wire::set_if_given(&mut input, "max_buses", self.max_buses);
        run::solve_typed::<SkinDesign, _>(input, options, Solution::from_wire)
    }
}

/// A wired skin.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The number of modules.
    pub count: usize,
    /// No skin within the problem's rules has more modules.
    pub upper_bound: usize,
    /// The modules' flat area divided by the surface's.
    pub coverage: f64,
    /// The most by which a length under a module changes, as a share of it.
    pub strain: f64,
    /// Flat maps of parts of the surface, with the modules on them.
    pub charts: Vec<Chart>,
    /// Where each module lies in space, in the order of charts, patches and cells.
    pub modules: Vec<Module>,
    /// Trees that reach every module.
    pub buses: Vec<Bus>,
}

/// A flat map of a part of the surface. Charts may share faces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chart {
    /// Indices into [`Problem::faces`].
    pub faces: Vec<usize>,
    /// Where each of those faces lies, with its corners in the face's order.
    pub flat: Vec<Triangle>,
    /// Each grid's pose, as for a grid placement.
    pub grids: Vec<Pose>,
    /// The modules, in groups joined edge to edge.
    pub patches: Vec<Patch>,
}

/// A module on the surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Module {
    /// The point of the surface under its centre.
    pub centre: [f64; 3],
    /// The mean normal of the surface under it, of length one.
    pub normal: [f64; 3],
    /// The points of the surface under its corners.
    pub corners: Vec<[f64; 3]>,
}

impl Solution {
    fn from_wire(solution: <SkinDesign as Solver>::Solution) -> Self {
        let charts = solution.charts.into_iter().map(|chart| Chart {
            faces: chart.faces,
            flat: chart
                .flat
                .into_iter()
                .map(|corners| corners.map(Coord::from).into())
                .collect(),
            grids: chart.grids.into_iter().map(Pose::from_wire).collect(),
            patches: chart.patches.into_iter().map(Patch::from_wire).collect(),
        });
        let modules = solution.modules.into_iter().map(|module| Module {
            centre: module.centre.into(),
            normal: module.normal.into(),
            corners: module.corners.into_iter().map(Into::into).collect(),
        });
        Self {
            count: solution.count,
            upper_bound: solution.upper_bound,
            coverage: solution.coverage,
            strain: solution.strain,
            charts: charts.collect(),
            modules: modules.collect(),
            buses: solution.buses.into_iter().map(Bus::from_wire).collect(),
        }
    }
}
