//! A cell as requests state it, and a patch as solutions do.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::cell::Cell;
use crate::geometry::{Point, Pose, ring};
use crate::solver::input::{self, Invalid};

/// A regular `triangle`, `square` or `hexagon` with its `side`, or a `rectangle` with its `width`
/// and `height`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Cell)]
pub struct CellInput {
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

impl CellInput {
    /// It stands at `/input/cell`.
    pub fn validate(&self) -> Result<Cell, Invalid> {
        self.refuse_unused_lengths()?;

        let side = || required_length(self.side, "side");
        Ok(match self.shape {
            CellShape::Triangle => Cell::Triangle { side: side()? },
            CellShape::Hexagon => Cell::Hexagon { side: side()? },
            CellShape::Square => Cell::Rectangle {
                width: side()?,
                height: side()?,
            },
            CellShape::Rectangle => Cell::Rectangle {
                width: required_length(self.width, "width")?,
                height: required_length(self.height, "height")?,
            },
        })
    }

    fn refuse_unused_lengths(&self) -> Result<(), Invalid> {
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
        Ok(())
    }
}

fn required_length(value: Option<f64>, field: &str) -> Result<f64, Invalid> {
    let pointer = format!("/input/cell/{field}");
    let Some(length) = value else {
        return Err(Invalid::new(&pointer, "is required"));
    };
    input::positive(length, &pointer)
}

/// Cells of one grid that are joined edge to edge.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Patch {
    /// An index into `grids`.
    pub grid: usize,
    /// Each cell's corners, counter-clockwise.
    pub cells: Vec<Vec<Point>>,
}

impl Patch {
    /// Each cell's centre, and its grid's angle, with half a turn more if the cell is flipped.
    pub fn poses(&self, grids: &[Pose]) -> impl Iterator<Item = Pose> {
        let grid = grids[self.grid];
        self.cells.iter().map(move |corners| {
            let centre = ring::mean_vertex(corners);
            // An upright cell starts at its bottom right corner.
            let is_flipped = grid.rotation().apply_inverse(corners[0] - centre).y > 0.0;
            let flip_deg = if is_flipped { 180.0 } else { 0.0 };
            Pose::new(centre, (grid.rotation_deg + flip_deg).rem_euclid(360.0))
        })
    }
}
