//! The most equal cells, on one grid or several, that fit in an outline.
//!
//! ```
//! use geo::polygon;
//! use tilewright::grid_placement::{Cell, Problem};
//! use tilewright::{Options, StopReason};
//!
//! let outline = polygon![(x: 0.0, y: 0.0), (x: 64.0, y: 0.0), (x: 64.0, y: 42.0), (x: 0.0, y: 42.0)];
//! let mut problem = Problem::new(outline, Cell::square(20.0));
//! problem.gap = 2.0;
//!
//! let solved = problem.solve(&Options::new())?;
//! assert_eq!((solved.solution.count, solved.stop_reason), (6, StopReason::Optimal));
//! for cell in &solved.solution.patches[0].cells {
//!     println!("{cell:?}");
//! }
//! # Ok::<(), tilewright::Error>(())
//! ```

use geo::{MultiPolygon, Polygon};
use serde_json::{Value, json};

use super::{Error, Options, Pose, Solved, run, wire};
use crate::kinds::grid_placement::GridPlacement;
use crate::solver::Solver;
use crate::{grid, wiring};

/// An outline, and the cells to place in it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The region to fill. It may have holes and islands.
    pub outline: MultiPolygon,
    /// The cell's shape and size.
    pub cell: Cell,
    /// The distance between neighbouring cells.
    pub gap: f64,
    /// The least distance from a cell to the outline's boundary, holes included.
    pub margin: f64,
    /// The angles that a grid may take, in degrees, or `None` for any.
    pub rotations_deg: Option<Vec<f64>>,
    /// The most grids to use, each with its own pose.
    pub max_grids: usize,
    /// Patches of fewer cells than this are left out.
    pub min_patch_cells: usize,
    /// The most cells on one bus, or `None` for no buses.
    pub bus_modules: Option<usize>,
}

/// A cell's shape and size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell(CellShape);

#[derive(Clone, Copy, Debug, PartialEq)]
enum CellShape {
    Regular { name: &'static str, side: f64 },
    Rectangle { width: f64, height: f64 },
}

impl Cell {
    /// An equilateral triangle.
    pub fn triangle(side: f64) -> Self {
        Self(CellShape::Regular {
            name: "triangle",
            side,
        })
    }

    /// A square.
    pub fn square(side: f64) -> Self {
        Self(CellShape::Regular {
            name: "square",
            side,
        })
    }

    /// A regular hexagon.
    pub fn hexagon(side: f64) -> Self {
        Self(CellShape::Regular {
            name: "hexagon",
            side,
        })
    }

    /// A rectangle, with its width along the grid's x axis.
    pub fn rectangle(width: f64, height: f64) -> Self {
        Self(CellShape::Rectangle { width, height })
    }

    pub(super) fn to_wire(self) -> Value {
        match self {
            Self(CellShape::Regular { name, side }) => json!({"shape": name, "side": side}),
            Self(CellShape::Rectangle { width, height }) => {
                json!({"shape": "rectangle", "width": width, "height": height})
            }
        }
    }
}

impl Problem {
    /// One grid at any angle, with no gap and no margin.
    pub fn new(outline: impl Into<MultiPolygon>, cell: Cell) -> Self {
        Self {
            outline: outline.into(),
            cell,
            gap: 0.0,
            margin: 0.0,
            rotations_deg: None,
            max_grids: 1,
            min_patch_cells: 1,
            bus_modules: None,
        }
    }

    /// Blocks until there is a verified solution.
    pub fn solve(&self, options: &Options<Solution>) -> Result<Solved<Solution>, Error> {
        let mut input = json!({
            "outline": wire::shape(&self.outline),
            "cell": self.cell.to_wire(),
            "gap": self.gap,
            "margin": self.margin,
            "max_grids": self.max_grids,
            "min_patch_cells": self.min_patch_cells,
        });
        wire::set_if_given(&mut input, "rotations_deg", self.rotations_deg.as_ref());
        wire::set_if_given(&mut input, "bus_modules", self.bus_modules);
        run::solve_typed::<GridPlacement, _>(input, options, Solution::from_wire)
    }
}

/// The cells that were placed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The number of cells.
    pub count: usize,
    /// No layout within the problem's rules holds more cells.
    pub upper_bound: usize,
    /// The cells' area divided by the outline's.
    pub coverage: f64,
    /// Each grid's pose: that of one of its cells, which unposed is centred on the origin with a
    /// horizontal bottom edge.
    pub grids: Vec<Pose>,
    /// The cells, in groups joined edge to edge, the largest first.
    pub patches: Vec<Patch>,
    /// Trees that reach every cell. Empty without [`Problem::bus_modules`].
    pub buses: Vec<Bus>,
}

/// Cells of one grid that are joined edge to edge.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// An index into [`Solution::grids`].
    pub grid: usize,
    /// The cells, each counter-clockwise.
    pub cells: Vec<Polygon>,
}

/// A tree of cells within one patch. Cells are numbered from 0, through all patches in order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bus {
    /// The cell at which the bus enters the patch. Its address is 0.
    pub root: usize,
    /// `[from, to]`, across a shared edge and from a cell already reached. The first link's `to`
    /// has the address 1, and so on.
    pub links: Vec<[usize; 2]>,
}

impl Patch {
    pub(super) fn from_wire(patch: grid::Patch) -> Self {
        let cells = patch
            .cells
            .into_iter()
            .map(|corners| wire::polygon([corners]));
        Self {
            grid: patch.grid,
            cells: cells.collect(),
        }
    }
}

impl Bus {
    pub(super) fn from_wire(wiring::Bus { root, links }: wiring::Bus) -> Self {
        Self { root, links }
    }
}

impl Solution {
    fn from_wire(solution: <GridPlacement as Solver>::Solution) -> Self {
        Self {
            count: solution.count,
            upper_bound: solution.upper_bound,
            coverage: solution.coverage,
            grids: solution.grids.into_iter().map(Pose::from_wire).collect(),
            patches: solution.patches.into_iter().map(Patch::from_wire).collect(),
            buses: solution
                .buses
                .into_iter()
                .flatten()
                .map(Bus::from_wire)
                .collect(),
        }
    }
}
