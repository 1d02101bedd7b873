//! The input, the validated problem and the solution.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{Mesh, Point, Point3, Pose, Precision};
use crate::grid::{Cell, CellInput, Patch};
use crate::solver::input::{Object, SurfaceInput, Whole};
use crate::wiring::Bus;

/// The surface under a chart's modules has at least this share of their area.
pub const LEAST_AREA_RATIO: f64 = 0.995;

/// A curved cover, and the module to cover it with.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SkinDesignInput {
    /// The cover. It may be open or closed, and have holes and several components.
    #[schema(value_type = SurfaceInput)]
    pub surface: Object<SurfaceInput>,
    /// The module, as it lies flat.
    #[schema(value_type = CellInput)]
    pub cell: Object<CellInput>,
    /// The distance between neighbouring modules.
    #[schema(default = 0, minimum = 0)]
    pub gap: Option<f64>,
    /// The least distance from a module to the cover's rim, and to its chart's seams.
    #[schema(default = 0, minimum = 0)]
    pub margin: Option<f64>,
    /// Patches (modules joined edge to edge) smaller than this are left out.
    #[schema(value_type = Option<u32>, default = 4, minimum = 1)]
    pub min_patch_cells: Option<Whole>,
    /// The most by which a length under a module may change, as a share of it.
    #[schema(default = 0.05, minimum = 0, maximum = 0.5)]
    pub max_strain: Option<f64>,
    /// The most modules on one bus.
    #[schema(value_type = Option<u32>, default = 16, minimum = 1)]
    pub bus_modules: Option<Whole>,
    /// The most buses; any number if absent.
    #[schema(value_type = Option<u32>, minimum = 1)]
    pub max_buses: Option<Whole>,
}

/// A problem that is within the limits.
pub struct Problem {
    pub mesh: Mesh,
    /// Of all its faces.
    pub area: f64,
    pub cell: Cell,
    pub gap: f64,
    pub margin: f64,
    pub min_patch_cells: usize,
    pub max_strain: f64,
    pub bus_modules: usize,
    pub max_buses: usize,
    pub precision: Precision,
    pub upper_bound: usize,
}

impl Problem {
    /// The most modules that all buses together hold.
    pub fn bus_capacity(&self) -> usize {
        self.max_buses.saturating_mul(self.bus_modules)
    }
}

/// A wired skin, and how far from the best its number of modules can be.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct SkinDesignSolution {
    /// The number of modules.
    pub count: usize,
    /// No skin within the request's rules has more modules.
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
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Chart {
    /// Indices into the surface's faces, each at most once.
    pub faces: Vec<usize>,
    /// Where each of those faces lies: its corners in the face's order, counter-clockwise.
    pub flat: Vec<[Point; 3]>,
    /// Each grid's pose: that of one of its cell sites, which unposed is centred on the origin with
    /// a horizontal bottom edge.
    pub grids: Vec<Pose>,
    /// The modules, in groups joined edge to edge.
    pub patches: Vec<Patch>,
}

/// A module on the surface.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Module {
    /// The point of the surface under its centre.
    pub centre: Point3,
    /// The mean normal of the surface under it, of length one.
    pub normal: Point3,
    /// The points of the surface under its corners, in the order of its flat cell's.
    pub corners: Vec<Point3>,
}
