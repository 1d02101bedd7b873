//! An order of mixed parts on the shortest strip, the fewest sheets or the cheapest stock.
//!
//! ```
//! use geo::{MapCoords, Rect, polygon};
//! use tilewright::Options;
//! use tilewright::nesting::{Part, Problem, Verdict};
//!
//! let gusset = polygon![(x: 0.0, y: 0.0), (x: 40.0, y: 0.0), (x: 0.0, y: 30.0)];
//! let mut gussets = Part::new("gusset", gusset.clone());
//! gussets.quantity = 2;
//! let plate = Part::new("plate", Rect::new((0.0, 0.0), (20.0, 30.0)));
//!
//! let solution = Problem::on_strip(vec![gussets, plate], 30.0).solve(&Options::new())?.solution;
//! assert_eq!(solution.verdict, Verdict::AllPlaced);
//! assert_eq!(solution.width.map(f64::round), Some(60.0));
//! for placed in solution.placements.iter().filter(|placed| placed.id == "gusset") {
//!     println!("{:?}", gusset.map_coords(|point| placed.apply(point)));
//! }
//! # Ok::<(), tilewright::Error>(())
//! ```

use std::ops::Range;

use geo::{Coord, MultiPolygon, Polygon};
use serde_json::{Value, json};

pub use super::packing::{Unplaced, Verdict};
use super::{Error, Options, Pose, Solved, run, wire};
use crate::kinds::nesting::Nesting;
use crate::solver::Solver;

/// Parts, and what to cut them from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The order.
    pub parts: Vec<Part>,
    /// The least distance between two parts.
    pub gap: f64,
    /// The least distance from a part to the sheet's boundary, holes included.
    pub margin: f64,
    /// The most sheets to use, or `None` for as many as it takes. Stock has its own quantities instead.
    pub max_sheets: Option<usize>,
    /// The input's `sheet` or `stock`.
    material: Value,
}

/// Equal sheets, or a remnant.
///
/// ```
/// use geo::Rect;
/// use tilewright::Options;
/// use tilewright::nesting::{Part, Problem, Stock};
///
/// let mut tiles = Part::new("tile", Rect::new((0.0, 0.0), (10.0, 10.0)));
/// tiles.quantity = 5;
/// let sheet = Stock::new("sheet", Rect::new((0.0, 0.0), (40.0, 10.0)));
/// let mut remnant = Stock::new("remnant", Rect::new((0.0, 0.0), (15.0, 10.0)));
/// remnant.quantity = Some(1);
///
/// let solution = Problem::on_stock(vec![tiles], &[sheet, remnant]).solve(&Options::new())?.solution;
/// assert_eq!((solution.cost, solution.lower_bound), (Some(550.0), 550.0));
/// assert_eq!(solution.layouts[1].stock.as_deref(), Some("remnant"));
/// # Ok::<(), tilewright::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stock {
    /// Its name in the solution; no two are the same.
    pub id: String,
    /// Its holes are flaws to avoid.
    pub sheet: MultiPolygon,
    /// How many there are, or `None` for as many as it takes.
    pub quantity: Option<usize>,
    /// What each costs, or `None` for its area.
    pub cost: Option<f64>,
}

impl Stock {
    /// Any number of them, each at the cost of its area.
    pub fn new(id: impl Into<String>, sheet: impl Into<MultiPolygon>) -> Self {
        Self {
            id: id.into(),
            sheet: sheet.into(),
            quantity: None,
            cost: None,
        }
    }

    fn to_wire(&self) -> Value {
        let mut stock = json!({"id": self.id, "sheet": wire::shape(&self.sheet)});
        wire::set_if_given(&mut stock, "quantity", self.quantity);
        wire::set_if_given(&mut stock, "cost", self.cost);
        stock
    }
}

/// One line of an order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Its name in the solution; no two are the same.
    pub id: String,
    /// It may have holes, and other parts may lie in them.
    pub shape: Polygon,
    /// How many are wanted.
    pub quantity: usize,
    /// The angles that it may take, in degrees, or `None` for any.
    pub rotations_deg: Option<Vec<f64>>,
    /// Whether it may be turned over.
    pub allow_mirror: bool,
}

impl Part {
    /// One copy, at any angle and not mirrored.
    pub fn new(id: impl Into<String>, shape: impl Into<Polygon>) -> Self {
        Self {
            id: id.into(),
            shape: shape.into(),
            quantity: 1,
            rotations_deg: None,
            allow_mirror: false,
        }
    }

    fn to_wire(&self) -> Value {
        let mut part = json!({
            "id": self.id,
            "shape": wire::shape([&self.shape]),
            "quantity": self.quantity,
            "allow_mirror": self.allow_mirror,
        });
        wire::set_if_given(&mut part, "rotations_deg", self.rotations_deg.as_ref());
        part
    }
}

impl Problem {
    /// On a strip that starts at the origin and runs along x, with no gap and no margin.
    pub fn on_strip(parts: Vec<Part>, height: f64) -> Self {
        Self::on(parts, json!({"sheet": {"height": height}}))
    }

    /// On sheets of any one shape, with no gap and no margin.
    pub fn on_sheets(parts: Vec<Part>, sheet: impl Into<MultiPolygon>) -> Self {
        Self::on(parts, json!({"sheet": wire::shape(&sheet.into())}))
    }

    /// On the cheapest of several sheets and remnants, with no gap and no margin.
    pub fn on_stock(parts: Vec<Part>, stock: &[Stock]) -> Self {
        let stock: Vec<Value> = stock.iter().map(Stock::to_wire).collect();
        Self::on(parts, json!({"stock": stock}))
    }

    fn on(parts: Vec<Part>, material: Value) -> Self {
        Self {
            parts,
            gap: 0.0,
            margin: 0.0,
            max_sheets: None,
            material,
        }
    }

    /// Blocks until there is a verified solution.
    pub fn solve(&self, options: &Options<Solution>) -> Result<Solved<Solution>, Error> {
        let mut input = self.material.clone();
        input["parts"] = self.parts.iter().map(Part::to_wire).collect();
        input["gap"] = json!(self.gap);
        input["margin"] = json!(self.margin);
        wire::set_if_given(&mut input, "max_sheets", self.max_sheets);
        run::solve_typed::<Nesting, _>(input, options, Solution::from_wire)
    }
}

/// The parts that were placed, and those that were not.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Whether all are placed.
    pub verdict: Verdict,
    /// The proof if the verdict is `Impossible`, and which parts found no place if it is `Unknown`.
    pub reason: Option<String>,
    /// For a strip: the length used.
    pub width: Option<f64>,
    /// For stock: what is used of it costs this.
    pub cost: Option<f64>,
    /// No shorter strip, no fewer sheets, or no cheaper stock holds all the parts that may fit.
    pub lower_bound: f64,
    /// The placed parts' area, less their holes, divided by that of the sheets used.
    pub utilization: f64,
    /// One for each sheet used. A strip is one.
    pub layouts: Vec<Layout>,
    /// The indices of the sheets that are cut alike, pattern by pattern.
    pub patterns: Vec<Range<usize>>,
    /// What remains in one piece on the right of the last sheet, if anything of use does.
    pub offcut: Option<Polygon>,
    /// The parts placed.
    pub placements: Vec<Placement>,
    /// The parts left.
    pub unplaced: Vec<Unplaced>,
}

/// How one sheet is used.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// For stock: its `id`.
    pub stock: Option<String>,
    /// Its parts' area, less their holes, divided by its own.
    pub utilization: f64,
    /// From its left end to the right end of its parts, with the margin.
    pub used_width: f64,
    /// The length of its parts' outlines and holes.
    pub cut_length: f64,
    /// The number of those outlines and holes.
    pub pierces: usize,
}

/// A placed part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The part's `id`.
    pub id: String,
    /// The sheet's index, from 0.
    pub sheet: usize,
    /// Whether x becomes -x before the pose.
    pub mirrored: bool,
    /// Its turn and its move.
    pub pose: Pose,
}

impl Placement {
    /// Where a point of the part goes. With geo's `MapCoords`, this places the whole part.
    pub fn apply(&self, point: Coord) -> Coord {
        let x = if self.mirrored { -point.x } else { point.x };
        self.pose.apply(Coord { x, y: point.y })
    }
}

impl Solution {
    fn from_wire(solution: <Nesting as Solver>::Solution) -> Self {
        let layouts = solution.layouts.into_iter().map(|layout| Layout {
            utilization: layout.utilization,
            used_width: layout.used_width,
            cut_length: layout.cut_length,
            pierces: layout.pierces,
            stock: layout.stock,
        });
        let patterns = solution
            .patterns
            .iter()
            .map(|own| own.sheet..own.sheet + own.count);
        let placements = solution.placements.into_iter().map(|placed| Placement {
            pose: Pose::from_wire(placed.pose()),
            id: placed.id,
            sheet: placed.sheet,
            mirrored: placed.mirrored,
        });
        Self {
            verdict: Verdict::from_wire(solution.verdict),
            reason: solution.reason,
            width: solution.width,
            cost: solution.cost,
            patterns: patterns.collect(),
            offcut: solution
                .offcut
                .and_then(|mut own| own.coordinates.pop())
                .map(wire::polygon),
            lower_bound: solution.lower_bound,
            utilization: solution.utilization,
            layouts: layouts.collect(),
            placements: placements.collect(),
            unplaced: solution
                .unplaced
                .into_iter()
                .map(Unplaced::from_wire)
                .collect(),
        }
    }
}
