//! The input, the validated instance and the solution.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{Point, Pose, Precision, Shape};
use crate::solver::MultiPolygon;
use crate::solver::input::{self, Ids, Invalid, Object, Reader, ShapeField, ShapeInput, Whole};

/// Each piece is prepared once for each of its angles, so these bound the time and memory of that.
const MAX_TURNED_PIECES: usize = 10_000;
const MAX_TURNED_VERTICES: usize = 2_000_000;
/// A layout may hold every copy, and each is clipped from the target whenever one is checked.
const MAX_PLACED_VERTICES: usize = 500_000;
/// Simplifying a shape leaves each of its rings some vertices, so the rings are limited too.
const MAX_RINGS: usize = 1000;
/// What is within the precision of a piece counts as covered, so that must be small beside the target.
const MAX_PRECISION_SHARE_OF_SIZE: f64 = 0.01;

/// A target, and the pieces to cover it with.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PolygonCoveringInput {
    /// What to cover; it may have holes and several parts.
    target: ShapeInput,
    /// The pieces. They may overlap each other and reach beyond the target.
    #[schema(value_type = Vec<PieceInput>, min_items = 1)]
    pieces: Vec<Object<PieceInput>>,
    /// What to seek; `cover` if absent.
    objective: Option<CoverObjective>,
}

/// A kind of piece.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Piece)]
struct PieceInput {
    /// Its name in the solution; no two are the same.
    #[schema(min_length = 1, max_length = 200)]
    id: String,
    /// Its shape.
    shape: ShapeInput,
    /// How many there are.
    #[schema(value_type = Option<u32>, default = 1, minimum = 1)]
    quantity: Option<Whole>,
    /// The angles that it may take, in degrees; only 0 if absent.
    #[schema(min_items = 1, max_items = 3600)]
    rotations_deg: Option<Vec<f64>>,
}

/// `cover`: any cover. `fewest_pieces`: the cover with the fewest pieces.
#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum CoverObjective {
    Cover,
    FewestPieces,
}

pub struct Piece {
    pub id: String,
    pub shape: Shape,
    pub quantity: usize,
    pub rotations_deg: Vec<f64>,
}

pub struct PolygonCovering {
    pub target: Shape,
    pub pieces: Vec<Piece>,
    pub seeks_fewest: bool,
    pub precision: Precision,
}

pub fn target_field() -> ShapeField {
    ShapeField::erring_outward("/input/target")
}

pub fn piece_field(index: usize) -> ShapeField {
    ShapeField::erring_inward(piece_pointer(index, "shape")).of_one_part()
}

impl PolygonCovering {
    pub fn new(given: PolygonCoveringInput, reader: &mut Reader) -> Result<Self, Invalid> {
        let target = read_shape(reader, &given.target, &target_field())?;
        let precision = reader.precision(&target.bounds(), "/input/target")?;
        let coarsest = MAX_PRECISION_SHARE_OF_SIZE * target.bounds().diagonal();
        let precision = reader.capped(precision, coarsest);

        let max_pieces = reader.limits().max_pieces;
        let mut ids = Ids::new("/input/pieces", given.pieces.len(), "pieces", max_pieces)?;
        let mut totals = Totals::default();
        let mut pieces = Vec::new();
        for (index, Object(piece)) in given.pieces.into_iter().enumerate() {
            let quantity = ids.add(&piece.id, piece.quantity)?;
            let shape = read_piece_shape(reader, &piece.shape, index, precision)?;
            let pointer = piece_pointer(index, "rotations_deg");
            let rotations_deg = input::rotations(piece.rotations_deg, &pointer)?;
            let piece = Piece {
                id: piece.id,
                shape,
                quantity,
                rotations_deg: rotations_deg.unwrap_or(vec![0.0]),
            };
            totals.add(&piece, index)?;
            pieces.push(piece);
        }

        Ok(Self {
            target,
            pieces,
            seeks_fewest: given.objective == Some(CoverObjective::FewestPieces),
            precision,
        })
    }
}

/// The size of the pieces that have been read so far.
#[derive(Default)]
struct Totals {
    turned_pieces: usize,
    turned_vertices: usize,
    placed_vertices: usize,
}

impl Totals {
    /// Refuses the piece if it takes a total past its limit.
    fn add(&mut self, piece: &Piece, index: usize) -> Result<(), Invalid> {
        let vertices = piece.shape.vertices().count();
        self.turned_pieces += piece.rotations_deg.len();
        self.turned_vertices += piece.rotations_deg.len() * vertices;
        self.placed_vertices += piece.quantity * vertices;

        if self.turned_pieces > MAX_TURNED_PIECES || self.turned_vertices > MAX_TURNED_VERTICES {
            let detail = format!(
                "takes the pieces past {MAX_TURNED_PIECES} angles or {MAX_TURNED_VERTICES} turned vertices in all"
            );
            return Err(Invalid::new(piece_pointer(index, "rotations_deg"), detail));
        }
        if self.placed_vertices > MAX_PLACED_VERTICES {
            let detail = format!("takes the pieces past {MAX_PLACED_VERTICES} vertices in all");
            return Err(Invalid::new(piece_pointer(index, "quantity"), detail));
        }
        Ok(())
    }
}

fn piece_pointer(index: usize, field: &str) -> String {
    format!("/input/pieces/{index}/{field}")
}

/// Also refuses a shape whose coordinates are too large to hold the target's `precision`.
fn read_piece_shape(
    reader: &mut Reader,
    given: &ShapeInput,
    index: usize,
    precision: Precision,
) -> Result<Shape, Invalid> {
    let shape = read_shape(reader, given, &piece_field(index))?;
    if Precision::finest_for(&shape.bounds()).length() > precision.length() {
        let detail = "is too large or too far from the origin for this target; check the units";
        return Err(Invalid::new(piece_pointer(index, "shape"), detail));
    }
    Ok(shape)
}

fn read_shape(
    reader: &mut Reader,
    given: &ShapeInput,
    field: &ShapeField,
) -> Result<Shape, Invalid> {
    let shape = reader.shape(given, field)?;
    if shape.rings().count() > MAX_RINGS {
        let detail = format!("has more than {MAX_RINGS} holes and parts");
        return Err(Invalid::new(&field.pointer, detail));
    }
    Ok(shape)
}

/// `covered`: the placements cover the target. `impossible`: no placements can, by the proof in
/// `reason`. `unknown`: neither a cover nor a proof was found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum CoverVerdict {
    Covered,
    Impossible,
    Unknown,
}

/// The cover, or the best partial one.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct PolygonCoveringSolution {
    /// Whether the target is covered.
    pub verdict: CoverVerdict,
    /// Why no cover exists; null unless the verdict is `impossible`.
    #[schema(required)]
    pub reason: Option<String>,
    /// The number of pieces placed.
    pub count: usize,
    /// No cover has fewer pieces. It is above the pieces in stock if there is no cover.
    pub lower_bound: usize,
    /// Points of the target of which no piece holds two.
    pub witnesses: Vec<Point>,
    /// The pieces placed.
    pub placements: Vec<PlacedPiece>,
    /// The share of the target's area that they cover.
    pub covered_fraction: f64,
    /// What they leave bare.
    pub uncovered: MultiPolygon,
}

/// A piece and its pose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PlacedPiece {
    /// The piece's `id`.
    pub id: String,
    /// The move along x.
    pub x: f64,
    /// The move along y.
    pub y: f64,
    /// The turn about the origin of the piece's own coordinates, counter-clockwise, before the move.
    pub rotation_deg: f64,
}

impl PlacedPiece {
    pub fn pose(&self) -> Pose {
        Pose {
            x: self.x,
            y: self.y,
            rotation_deg: self.rotation_deg,
        }
    }
}
