//! The input, the validated instance and the solution.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{Bounds, Point, Precision, ring};
use crate::solver::input::{self, Ids, Invalid, Object, Reader, Whole};

/// A triangle shrunk by the precision must keep most of its size.
const MAX_PRECISION_SHARE_OF_INRADIUS: f64 = 0.1;

/// Triangles, and what to cut them from.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TrianglePackingInput {
    /// The sheet, with a corner at the origin.
    #[schema(value_type = StockInput)]
    sheet: Object<StockInput>,
    /// The triangles. They turn freely.
    #[schema(value_type = Vec<TriangleInput>, min_items = 1)]
    triangles: Vec<Object<TriangleInput>>,
    /// Whether a triangle may be turned over.
    #[schema(default = true)]
    allow_mirror: Option<bool>,
    /// The least distance between two triangles.
    #[schema(default = 0, minimum = 0)]
    gap: Option<f64>,
    /// The least distance from a triangle to the sheet's edge.
    #[schema(default = 0, minimum = 0)]
    margin: Option<f64>,
    /// The most sheets to use; the fewest are sought.
    #[schema(value_type = Option<u32>, default = 1, minimum = 1)]
    max_sheets: Option<Whole>,
}

/// A rectangle, or without `width` a strip whose width is to be least.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = SheetOrStrip)]
struct StockInput {
    /// The extent along x.
    #[schema(exclusive_minimum = 0)]
    width: Option<f64>,
    /// The extent along y.
    #[schema(exclusive_minimum = 0)]
    height: f64,
}

/// A kind of triangle, by its `sides` or its `vertices`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Triangle)]
struct TriangleInput {
    /// Its name in the solution; no two are the same.
    #[schema(min_length = 1, max_length = 200)]
    id: String,
    /// The lengths a, b and c, counter-clockwise.
    #[schema(min_items = 3, max_items = 3)]
    sides: Option<Vec<f64>>,
    /// Its corners, in either winding. Side a starts at the first, and the sides run counter-clockwise.
    #[schema(value_type = Option<Vec<Point>>, min_items = 3, max_items = 3)]
    vertices: Option<Vec<Vec<f64>>>,
    /// How many are wanted.
    #[schema(value_type = Option<u32>, default = 1, minimum = 1)]
    quantity: Option<Whole>,
}

pub struct Kind {
    pub id: String,
    pub sides: [f64; 3],
    pub quantity: usize,
}

impl Kind {
    /// Heron's formula in Kahan's order, which keeps the digits of a needle.
    pub fn area(&self) -> f64 {
        let mut sides = self.sides;
        sides.sort_by(f64::total_cmp);
        let [c, b, a] = sides;
        ((a + (b + c)) * (c - (a - b)) * (c + (a - b)) * (a + (b - c)))
            .max(0.0)
            .sqrt()
            / 4.0
    }

    pub fn perimeter(&self) -> f64 {
        self.sides.iter().sum()
    }

    pub fn inradius(&self) -> f64 {
        2.0 * self.area() / self.perimeter()
    }
}

pub struct TrianglePacking {
    /// `None` for a strip.
    pub width: Option<f64>,
    pub height: f64,
    pub kinds: Vec<Kind>,
    pub allow_mirror: bool,
    pub gap: f64,
    pub margin: f64,
    pub max_sheets: usize,
    pub precision: Precision,
}

impl TrianglePacking {
    pub fn new(given: TrianglePackingInput, reader: &mut Reader) -> Result<Self, Invalid> {
        let height = input::positive(given.sheet.0.height, "/input/sheet/height")?;
        let width = given
            .sheet
            .0
            .width
            .map(|width| input::positive(width, "/input/sheet/width"))
            .transpose()?;
        let (gap, margin) = (
            input::clearance(given.gap, "/input/gap")?,
            input::clearance(given.margin, "/input/margin")?,
        );
        let max_sheets = input::count(given.max_sheets, 1, "/input/max_sheets")?;
        if width.is_none() && max_sheets > 1 {
            return Err(Invalid::new(
                "/input/max_sheets",
                "must be 1 for a strip; give the sheet a `width`",
            ));
        }
        let mut ids = Ids::new(
            "/input/triangles",
            given.triangles.len(),
            "triangles",
            reader.limits().max_triangles,
        )?;
        let read = |(index, Object(triangle)): (usize, Object<TriangleInput>)| {
            let quantity = ids.add(&triangle.id, triangle.quantity)?;
            Ok(Kind {
                sides: triangle.sides(&format!("/input/triangles/{index}"))?,
                id: triangle.id,
                quantity,
            })
        };
        let kinds: Vec<Kind> = given
            .triangles
            .into_iter()
            .enumerate()
            .map(read)
            .collect::<Result<_, Invalid>>()?;

        let sheet = Bounds {
            min: Point::ORIGIN,
            max: Point::new(width.unwrap_or(0.0), height),
        };
        let precision = reader.precision(&sheet, "/input/sheet")?;
        let thinnest = (0..kinds.len())
            .min_by(|&a, &b| kinds[a].inradius().total_cmp(&kinds[b].inradius()))
            .unwrap_or(0);
        let coarsest = MAX_PRECISION_SHARE_OF_INRADIUS * kinds[thinnest].inradius();
        let in_a_line: f64 = kinds
            .iter()
            .map(|kind| kind.quantity as f64 * (kind.perimeter() / 2.0 + gap))
            .sum();
        let reach = Bounds::around([Point::new(
            width.unwrap_or(in_a_line + 2.0 * margin),
            height,
        )]);
        let finest = Precision::finest_for(&reach)
            .length()
            .max(Precision::finest_for(&sheet).length());
        if coarsest < finest {
            return Err(Invalid::new(
                format!("/input/triangles/{thinnest}"),
                "is too thin or too small for this sheet; check the sizes and units",
            ));
        }
        if precision.length() < finest {
            return Err(Invalid::new(
                "/input/sheet/height",
                "is too small for a strip this long; check the sizes and units",
            ));
        }
        let (allow_mirror, precision) = (
            given.allow_mirror.unwrap_or(true),
            reader.capped(precision, coarsest),
        );
        Ok(Self {
            width,
            height,
            kinds,
            allow_mirror,
            gap,
            margin,
            max_sheets,
            precision,
        })
    }
}

impl TriangleInput {
    fn sides(&self, at: &str) -> Result<[f64; 3], Invalid> {
        let (field, lengths) = match (&self.sides, &self.vertices) {
            (Some(sides), None) => ("sides", sides.clone()),
            (None, Some(vertices)) => ("vertices", lengths_between(vertices, at)?),
            (None, None) => {
                return Err(Invalid::new(
                    format!("{at}/sides"),
                    "is required, unless `vertices` is given",
                ));
            }
            (Some(_), Some(_)) => {
                return Err(Invalid::new(
                    format!("{at}/vertices"),
                    "cannot be given with `sides`",
                ));
            }
        };
        let (pointer, id) = (format!("{at}/{field}"), &self.id);
        let sides: [f64; 3] = lengths
            .try_into()
            .map_err(|_| Invalid::new(&pointer, "must list three"))?;
        let longest = sides.into_iter().fold(0.0, f64::max);
        if sides.iter().sum::<f64>() - longest <= longest {
            let [a, b, c] = sides;
            return Err(Invalid::new(
                pointer,
                format!(
                    "`{id}` is no triangle: of the sides {a}, {b} and {c}, two must add up to more than the third"
                ),
            ));
        }
        input::positive(longest, &pointer).map(|_| sides)
    }
}

fn lengths_between(vertices: &[Vec<f64>], at: &str) -> Result<Vec<f64>, Invalid> {
    let point = |(index, vertex): (usize, &Vec<f64>)| match vertex[..] {
        [x, y] | [x, y, _] => Ok(Point::new(x, y)),
        _ => Err(Invalid::new(
            format!("{at}/vertices/{index}"),
            "must be [x, y]",
        )),
    };
    let mut points: Vec<Point> = vertices
        .iter()
        .enumerate()
        .map(point)
        .collect::<Result<_, _>>()?;
    if points.len() == 4 && points[0] == points[3] {
        points.pop();
    }
    if points.len() == 3 && ring::signed_area(&points) < 0.0 {
        points[1..].reverse();
    }
    Ok(ring::edges(&points).map(|edge| edge.length()).collect())
}

/// `all_placed`: every triangle is. `impossible`: they cannot all be, by the proof in `reason`.
/// `unknown`: neither a layout of all nor a proof was found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PackingVerdict {
    AllPlaced,
    Impossible,
    Unknown,
}

/// The triangles placed, and those left.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct TrianglePackingSolution {
    /// Whether all are placed.
    pub verdict: PackingVerdict,
    /// Why they cannot all be placed; null unless the verdict is `impossible`.
    #[schema(required)]
    pub reason: Option<String>,
    /// The sheet's width, or the length of strip used.
    pub width: f64,
    /// No strip shorter than this holds the triangles that fit; absent for sheets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width_lower_bound: Option<f64>,
    /// The number of sheets used.
    pub sheets: usize,
    /// No fewer sheets hold the triangles that fit.
    pub lower_bound: usize,
    /// The placed triangles' area divided by that of the sheets used.
    pub utilization: f64,
    /// The triangles placed.
    pub placements: Vec<PlacedTriangle>,
    /// The triangles left.
    pub unplaced: Vec<Unplaced>,
}

/// A triangle on a sheet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PlacedTriangle {
    /// The triangle's `id`.
    pub id: String,
    /// The sheet's index, from 0.
    pub sheet: usize,
    /// Its corners, so that the sides are a, b and c in order: counter-clockwise unless mirrored.
    #[schema(value_type = Vec<Point>, min_items = 3, max_items = 3)]
    pub vertices: [Point; 3],
    /// Whether it is turned over.
    pub mirrored: bool,
}

/// Triangles of one kind that are not placed.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Unplaced {
    /// The triangle's `id`.
    pub id: String,
    /// How many.
    pub quantity: usize,
}
