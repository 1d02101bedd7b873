//! The input, the validated instance and the solution.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::tiling::Tiling;
use crate::geometry::{Point, Pose, Precision, Shape};
use crate::solver::input::{self, Invalid, Object, Reader, ShapeField, ShapeInput, Whole};

/// Counting one pose keeps this many (edge, row) pairs at most, which bounds its time and memory.
const MAX_ROW_CROSSINGS: f64 = 3e6;
const MAX_ROWS: f64 = 3e5;
const MAX_GAP_PER_SIZE: f64 = 1000.0;
/// A cell shrunk by the precision must keep most of its size.
const MAX_PRECISION_SHARE_OF_INRADIUS: f64 = 0.25;

/// An outline, and the cell to repeat in it.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct GridPlacementInput {
    /// The region to fill; it may have holes and islands.
    outline: ShapeInput,
    /// The module.
    #[schema(value_type = CellInput)]
    cell: Object<CellInput>,
    /// The distance between neighbouring cells.
    #[schema(default = 0, minimum = 0)]
    gap: Option<f64>,
    /// The least distance from a cell to the outline's boundary, holes included.
    #[schema(default = 0, minimum = 0)]
    margin: Option<f64>,
    /// The angles that the grid may take, in degrees; any if absent.
    #[schema(min_items = 1, max_items = 3600)]
    rotations_deg: Option<Vec<f64>>,
    /// The most grids to use, each with its own pose.
    #[schema(value_type = Option<u32>, default = 1, minimum = 1)]
    max_grids: Option<Whole>,
    /// Patches (cells joined edge to edge) smaller than this are left out.
    #[schema(value_type = Option<u32>, default = 1, minimum = 1)]
    min_patch_cells: Option<Whole>,
}

/// A regular `triangle`, `square` or `hexagon` with its `side`, or a `rectangle` with its `width`
/// and `height`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Cell)]
struct CellInput {
    /// The cell's shape.
    shape: CellShape,
    /// The length of each side; not for a rectangle.
    #[schema(exclusive_minimum = 0)]
    side: Option<f64>,
    /// A rectangle's extent along the grid's x axis.
    #[schema(exclusive_minimum = 0)]
    width: Option<f64>,
    /// A rectangle's extent along the grid's y axis.
    #[schema(exclusive_minimum = 0)]
    height: Option<f64>,
}

/// The shapes that tile the plane as a grid.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum CellShape {
    Triangle,
    Square,
    Rectangle,
    Hexagon,
}

#[derive(Clone, Copy, Debug)]
pub enum Cell {
    Triangle { side: f64 },
    Rectangle { width: f64, height: f64 },
    Hexagon { side: f64 },
}

impl CellInput {
    fn validate(&self) -> Result<Cell, Invalid> {
        let (takes, unused) = match self.shape {
            CellShape::Rectangle => ("`width` and `height`", vec![("side", self.side)]),
            _ => (
                "`side`",
                vec![("width", self.width), ("height", self.height)],
            ),
        };
        if let Some((field, _)) = unused.iter().find(|(_, value)| value.is_some()) {
            let detail = format!("does not apply to this shape, which takes {takes}");
            return Err(Invalid::new(format!("/input/cell/{field}"), detail));
        }
        let length = |field: &str, value: Option<f64>| {
            let pointer = format!("/input/cell/{field}");
            input::positive(
                value.ok_or_else(|| Invalid::new(&pointer, "is required"))?,
                &pointer,
            )
        };
        let side = || length("side", self.side);
        Ok(match self.shape {
            CellShape::Triangle => Cell::Triangle { side: side()? },
            CellShape::Hexagon => Cell::Hexagon { side: side()? },
            CellShape::Square => Cell::Rectangle {
                width: side()?,
                height: side()?,
            },
            CellShape::Rectangle => Cell::Rectangle {
                width: length("width", self.width)?,
                height: length("height", self.height)?,
            },
        })
    }
}

pub struct GridPlacement {
    pub outline: Shape,
    pub cell: Cell,
    pub gap: f64,
    pub margin: f64,
    pub rotations_deg: Option<Vec<f64>>,
    pub max_grids: usize,
    pub min_patch_cells: usize,
    pub precision: Precision,
}

pub fn outline_field() -> ShapeField {
    ShapeField::erring_inward("/input/outline")
}

impl GridPlacement {
    pub fn new(given: GridPlacementInput, reader: &mut Reader) -> Result<Self, Invalid> {
        let outline = reader.shape(&given.outline, &outline_field())?;
        let cell = given.cell.0.validate()?;
        let gap = input::clearance(given.gap, "/input/gap")?;
        let tiling = Tiling::new(cell, gap);
        let precision = reader.precision(&outline.bounds(), "/input/outline")?;
        let instance = Self {
            outline,
            cell,
            gap,
            margin: input::clearance(given.margin, "/input/margin")?,
            rotations_deg: input::rotations(given.rotations_deg, "/input/rotations_deg")?,
            max_grids: input::count(given.max_grids, 1, "/input/max_grids")?,
            min_patch_cells: input::count(given.min_patch_cells, 1, "/input/min_patch_cells")?,
            precision: reader.capped(
                precision,
                MAX_PRECISION_SHARE_OF_INRADIUS * tiling.inradius(),
            ),
        };
        reader.expect_items(instance.area_bound(&tiling), "cells", "/input/cell")?;
        instance.check_scale(&tiling)?;
        Ok(instance)
    }

    /// No single grid holds more cells than this, by area alone.
    pub fn area_bound(&self, tiling: &Tiling) -> f64 {
        self.bound_by(tiling, |growth| tiling.cell_area_grown(growth))
    }

    /// Cells of different grids keep the gap only round their corners, and may miss it by the precision.
    pub fn bound_for_several(&self, tiling: &Tiling) -> usize {
        let perimeter = crate::geometry::ring::perimeter(&tiling.corners(0.0));
        let rounded_area = |growth: f64| {
            let growth = growth - self.precision.length();
            tiling.cell_area_grown(0.0) + perimeter * growth + PI * growth.max(0.0).powi(2)
        };
        Some(self.bound_by(tiling, rounded_area) as usize)
            .filter(|&bound| bound >= self.min_patch_cells)
            .unwrap_or(0)
    }

    /// `area_grown` is what a cell grown by a length has to itself.
    fn bound_by(&self, tiling: &Tiling, area_grown: impl Fn(f64) -> f64) -> f64 {
        let size = self.outline.bounds().diagonal();
        let shrinking = tiling.corner_reach() * self.precision.length();
        let is_too_long = tiling.cell_diameter() - 2.0 * shrinking > size;
        if is_too_long || tiling.inradius() + self.margin - self.precision.length() > size / 2.0 {
            return 0.0;
        }
        // Cells grown by up to half the gap stay disjoint, and stay within `overhang` of the
        // outline. Steiner's formula bounds the area of the outline grown by that much.
        let bound_for_growth = |growth: f64| {
            let reach = tiling.corner_reach() * (growth + self.precision.length());
            let overhang = (reach - self.margin).max(0.0);
            let parts = self.outline.polygons().len() as f64;
            let room = self.outline.area()
                + self.outline.perimeter() * overhang
                + parts * PI * overhang * overhang;
            room / area_grown(growth).max(f64::MIN_POSITIVE)
        };
        const ROUNDING: f64 = 1.0 + 1e-12;
        let by_area =
            (bound_for_growth(0.0).min(bound_for_growth(self.gap / 2.0)) * ROUNDING).floor();
        if self.gap > size + 2.0 * shrinking {
            by_area.min(1.0)
        } else {
            by_area
        }
    }

    /// An estimate of the (edge, row) pairs met in counting one pose.
    pub fn row_crossings(&self, tiling: &Tiling) -> f64 {
        let edges = self.outline.vertices().count() as f64;
        let reach_of_an_edge = 2.0 * (self.margin + tiling.circumradius());
        (self.outline.perimeter() + edges * reach_of_an_edge) / tiling.pitch.y + edges
    }

    /// An estimate of the (edge, cell) pairs that a proof keeps for one angle.
    pub fn contacts(&self, tiling: &Tiling) -> f64 {
        let edges = self.outline.vertices().count() as f64;
        (self.outline.perimeter() + edges * self.margin.min(tiling.circumradius()))
            / tiling.pitch.x.min(tiling.pitch.y)
    }

    fn check_scale(&self, tiling: &Tiling) -> Result<(), Invalid> {
        let bounds = self.outline.bounds();
        // Rounding grows with the pitch.
        if self.gap > MAX_GAP_PER_SIZE * bounds.diagonal() {
            return Err(Invalid::new(
                "/input/gap",
                "is far larger than the outline; check the sizes and units",
            ));
        }
        let too_fine = self.precision.length() < Precision::finest_for(&bounds).length();
        if too_fine || bounds.diagonal() / tiling.pitch.x.min(tiling.pitch.y) > MAX_ROWS {
            let detail = "is too small for an outline of this extent; check the sizes and units";
            return Err(Invalid::new("/input/cell", detail));
        }
        let crossings = self.row_crossings(tiling);
        if crossings > MAX_ROW_CROSSINGS && self.area_bound(tiling) > 0.0 {
            let detail = format!(
                "with its margin meets about {crossings:.0} rows of cells, past the limit of {MAX_ROW_CROSSINGS}; \
                 simplify it, or use a larger cell or a smaller margin"
            );
            return Err(Invalid::new("/input/outline", detail));
        }
        Ok(())
    }
}

/// The cells placed, and how far from the best their number can be.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct GridPlacementSolution {
    /// The number of cells.
    pub count: usize,
    /// No layout within the request's rules holds more cells.
    pub upper_bound: usize,
    /// The cells' area divided by the outline's.
    pub coverage: f64,
    /// Each grid's pose: that of one of its cell sites, which unposed is centred on the origin with
    /// a horizontal bottom edge.
    pub grids: Vec<Pose>,
    /// The cells, in groups joined edge to edge, the largest first.
    pub patches: Vec<Patch>,
}

/// Cells of one grid that are joined edge to edge.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Patch {
    /// An index into `grids`.
    pub grid: usize,
    /// Each cell's corners, counter-clockwise.
    pub cells: Vec<Vec<Point>>,
}
