//! The input, the validated instance and the solution.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{Point, Pose, Precision, Shape};
use crate::solver::input::{self, Ids, Invalid, Object, Reader, ShapeField, ShapeInput, Whole};

/// Each piece is prepared once for each of its angles.
const MAX_TURNED_PIECES: usize = 10_000;
const MAX_TURNED_VERTICES: usize = 2_000_000;
const MAX_RINGS: usize = 1000;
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
    ShapeField::erring_inward(format!("/input/pieces/{index}/shape")).of_one_part()
}

impl PolygonCovering {
    pub fn new(given: PolygonCoveringInput, reader: &mut Reader) -> Result<Self, Invalid> {
        let target = read_shape(reader, &given.target, &target_field())?;
        let precision = reader.precision(&target.bounds(), "/input/target")?;
        let precision = reader.capped(
            precision,
            MAX_PRECISION_SHARE_OF_SIZE * target.bounds().diagonal(),
        );
        let mut ids = Ids::new(
            "/input/pieces",
            given.pieces.len(),
            "pieces",
            reader.limits().max_pieces,
        )?;
        let mut pieces = Vec::new();
        let (mut turned, mut turned_vertices, mut placed_vertices) = (0, 0, 0);
        for (index, Object(piece)) in given.pieces.into_iter().enumerate() {
            let at = |field: &str| format!("/input/pieces/{index}/{field}");
            let quantity = ids.add(&piece.id, piece.quantity)?;
            let shape = read_shape(reader, &piece.shape, &piece_field(index))?;
            if Precision::finest_for(&shape.bounds()).length() > precision.length() {
                return Err(Invalid::new(
                    at("shape"),
                    "is too large or too far from the origin for this target; check the units",
                ));
            }
            let rotations_deg =
                input::rotations(piece.rotations_deg, &at("rotations_deg"))?.unwrap_or(vec![0.0]);
            turned += rotations_deg.len();
            turned_vertices += rotations_deg.len() * shape.vertices().count();
            placed_vertices += quantity * shape.vertices().count();
            if turned > MAX_TURNED_PIECES || turned_vertices > MAX_TURNED_VERTICES {
                let detail = format!(
                    "takes the pieces past {MAX_TURNED_PIECES} angles or {MAX_TURNED_VERTICES} turned vertices in all"
                );
                return Err(Invalid::new(at("rotations_deg"), detail));
            }
            if placed_vertices > MAX_TURNED_VERTICES / 4 {
                return Err(Invalid::new(
                    at("quantity"),
                    format!(
                        "takes the pieces past {} vertices in all",
                        MAX_TURNED_VERTICES / 4
                    ),
                ));
            }
            pieces.push(Piece {
                id: piece.id,
                shape,
                quantity,
                rotations_deg,
            });
        }
        Ok(Self {
            target,
            pieces,
            seeks_fewest: given.objective == Some(CoverObjective::FewestPieces),
            precision,
        })
    }
}

fn read_shape(
    reader: &mut Reader,
    given: &ShapeInput,
    field: &ShapeField,
) -> Result<Shape, Invalid> {
    let shape = reader.shape(given, field)?;
    if shape.rings().count() > MAX_RINGS {
        return Err(Invalid::new(
            &field.pointer,
            format!("has more than {MAX_RINGS} holes and parts"),
        ));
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

/// A GeoJSON MultiPolygon.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct MultiPolygon {
    /// Always `MultiPolygon`.
    pub r#type: String,
    /// Each polygon's closed rings, the outer one first.
    pub coordinates: Vec<Vec<Vec<Point>>>,
}
