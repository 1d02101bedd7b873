//! Whether given pieces, which may overlap, can cover a target, and how.
//!
//! ```
//! use geo::Rect;
//! use tilewright::Options;
//! use tilewright::polygon_covering::{Piece, Problem, Verdict};
//!
//! let mut patch = Piece::new("patch", Rect::new((0.0, 0.0), (22.0, 12.0)));
//! patch.quantity = 4;
//! let problem = Problem::new(Rect::new((0.0, 0.0), (40.0, 20.0)), vec![patch]);
//!
//! let cover = problem.solve(&Options::new())?.solution;
//! assert_eq!(cover.verdict, Verdict::Covered);
//! for placement in &cover.placements {
//!     println!("{} at {:?}", placement.id, placement.pose);
//! }
//! # Ok::<(), tilewright::Error>(())
//! ```

use geo::{Coord, MultiPolygon};
use serde_json::{Value, json};

use super::{Error, Options, Pose, Solved, run, wire};
use crate::kinds::polygon_covering::{CoverVerdict, PolygonCovering};
use crate::solver::Solver;

/// A target, and the pieces in stock.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// What to cover. It may have holes and several parts.
    pub target: MultiPolygon,
    /// The pieces. They may overlap each other and reach beyond the target.
    pub pieces: Vec<Piece>,
    /// What to seek.
    pub objective: Objective,
}

/// One shape of piece.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// Its name in the solution. No two are the same.
    pub id: String,
    /// Its shape.
    pub shape: MultiPolygon,
    /// How many there are.
    pub quantity: usize,
    /// The angles that it may take, in degrees.
    pub rotations_deg: Vec<f64>,
}

impl Piece {
    /// One piece, which does not turn.
    pub fn new(id: impl Into<String>, shape: impl Into<MultiPolygon>) -> Self {
        Self {
            id: id.into(),
            shape: shape.into(),
            quantity: 1,
            rotations_deg: vec![0.0],
        }
    }

    fn to_wire(&self) -> Value {
        json!({
            "id": self.id,
            "shape": wire::shape(&self.shape),
            "quantity": self.quantity,
            "rotations_deg": self.rotations_deg,
        })
    }
}

/// What to seek.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Any cover.
    Cover,
    /// The cover of the fewest pieces.
    FewestPieces,
}

impl Problem {
    /// Seeks any cover.
    pub fn new(target: impl Into<MultiPolygon>, pieces: Vec<Piece>) -> Self {
        Self {
            target: target.into(),
            pieces,
            objective: Objective::Cover,
        }
    }

    /// Blocks until there is a verified solution.
    pub fn solve(&self, options: &Options<Solution>) -> Result<Solved<Solution>, Error> {
        let objective = match self.objective {
            Objective::Cover => "cover",
            Objective::FewestPieces => "fewest_pieces",
        };
        let pieces: Vec<Value> = self.pieces.iter().map(Piece::to_wire).collect();
        let input =
            json!({"target": wire::shape(&self.target), "pieces": pieces, "objective": objective});
        run::solve_typed::<PolygonCovering, _>(input, options, Solution::from_wire)
    }
}

/// A cover, or as much of one as was found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Whether the target is covered.
    pub verdict: Verdict,
    /// Why no cover exists, if the verdict is `Impossible`.
    pub reason: Option<String>,
    /// The number of pieces placed.
    pub count: usize,
    /// No cover has fewer pieces. It is above the pieces in stock if the verdict is `Impossible`.
    pub lower_bound: usize,
    /// Points of the target of which no piece holds two.
    pub witnesses: Vec<Coord>,
    /// The pieces placed.
    pub placements: Vec<Placement>,
    /// The share of the target's area that they cover.
    pub covered_fraction: f64,
    /// What they leave bare.
    pub uncovered: MultiPolygon,
}

/// Whether the target is covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The placements cover it.
    Covered,
    /// It is proven that no placements can.
    Impossible,
    /// Neither a cover nor a proof was found.
    Unknown,
}

/// A placed piece.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The piece's `id`.
    pub id: String,
    /// Where it lies.
    pub pose: Pose,
}

impl Solution {
    fn from_wire(solution: <PolygonCovering as Solver>::Solution) -> Self {
        let verdict = match solution.verdict {
            CoverVerdict::Covered => Verdict::Covered,
            CoverVerdict::Impossible => Verdict::Impossible,
            CoverVerdict::Unknown => Verdict::Unknown,
        };
        let placements = solution.placements.into_iter().map(|placed| Placement {
            pose: Pose::from_wire(placed.pose()),
            id: placed.id,
        });
        Self {
            verdict,
            reason: solution.reason,
            count: solution.count,
            lower_bound: solution.lower_bound,
            witnesses: solution.witnesses.into_iter().map(Coord::from).collect(),
            placements: placements.collect(),
            covered_fraction: solution.covered_fraction,
            uncovered: solution
                .uncovered
                .coordinates
                .into_iter()
                .map(wire::polygon)
                .collect(),
        }
    }
}
