//! The input, the validated instance and the solution.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{Bounds, Point, Precision, ring};
use crate::solver::input::{self, Ids, Invalid, Object, Reader, Whole};
use crate::solver::{Control, PackingVerdict, Unplaced};

/// A triangle shrunk by the precision must keep most of its size.
const MAX_PRECISION_SHARE_OF_INRADIUS: f64 = 0.1;

/// The control handle of a search for a triangle packing.
pub type TriangleControl<'a> = Control<'a, TrianglePackingSolution>;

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

/// Equal triangles, and how many are ordered.
pub struct TriangleKind {
    pub id: String,
    pub sides: [f64; 3],
    pub quantity: usize,
}

impl TriangleKind {
    /// Heron's formula in Kahan's order, which keeps the digits of a needle.
    pub fn area(&self) -> f64 {
        let mut sides = self.sides;
        sides.sort_by(f64::total_cmp);
        let [c, b, a] = sides;
        let product = (a + (b + c)) * (c - (a - b)) * (c + (a - b)) * (a + (b - c));
        product.max(0.0).sqrt() / 4.0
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
    pub kinds: Vec<TriangleKind>,
    pub allow_mirror: bool,
    pub gap: f64,
    pub margin: f64,
    pub max_sheets: usize,
    pub precision: Precision,
}

impl TrianglePacking {
    pub fn new(given: TrianglePackingInput, reader: &mut Reader) -> Result<Self, Invalid> {
        let Object(sheet) = given.sheet;
        let height = input::positive(sheet.height, "/input/sheet/height")?;
        let width = match sheet.width {
            Some(width) => Some(input::positive(width, "/input/sheet/width")?),
            None => None,
        };
        let gap = input::clearance(given.gap, "/input/gap")?;
        let margin = input::clearance(given.margin, "/input/margin")?;
        let max_sheets = input::max_sheets(given.max_sheets, 1, width.is_none())?;

        let kinds = read_kinds(given.triangles, reader)?;
        let mut instance = Self {
            width,
            height,
            kinds,
            allow_mirror: given.allow_mirror.unwrap_or(true),
            gap,
            margin,
            max_sheets,
            precision: reader.precision(&sheet_bounds(width, height), "/input/sheet")?,
        };
        instance.fit_precision(reader)?;
        Ok(instance)
    }

    /// Lowers the precision to suit the thinnest triangle, and refuses one that an `f64` cannot hold.
    fn fit_precision(&mut self, reader: &mut Reader) -> Result<(), Invalid> {
        let inradius = |kind: usize| self.kinds[kind].inradius();
        let thinnest = (0..self.kinds.len())
            .min_by(|&a, &b| inradius(a).total_cmp(&inradius(b)))
            .unwrap_or(0);
        let coarsest = MAX_PRECISION_SHARE_OF_INRADIUS * inradius(thinnest);

        let finest = self.finest_precision();
        if coarsest < finest {
            let detail = "is too thin or too small for this sheet; check the sizes and units";
            return Err(Invalid::new(format!("/input/triangles/{thinnest}"), detail));
        }
        if self.precision.length() < finest {
            let detail = "is too small for a strip this long; check the sizes and units";
            return Err(Invalid::new("/input/sheet/height", detail));
        }

        self.precision = reader.capped(self.precision, coarsest);
        Ok(())
    }

    /// What an `f64` can hold on the sheet, or on a strip with all triangles in a line.
    fn finest_precision(&self) -> f64 {
        // No side is longer than half the perimeter.
        let length_of =
            |kind: &TriangleKind| kind.quantity as f64 * (kind.perimeter() / 2.0 + self.gap);
        let in_a_line: f64 = self.kinds.iter().map(length_of).sum();
        let width = self.width.unwrap_or(in_a_line + 2.0 * self.margin);

        let at_far_corner =
            Precision::finest_for(&Bounds::around([Point::new(width, self.height)]));
        let on_sheet = Precision::finest_for(&sheet_bounds(self.width, self.height));
        at_far_corner.length().max(on_sheet.length())
    }
}

/// A strip counts by its height alone.
fn sheet_bounds(width: Option<f64>, height: f64) -> Bounds {
    Bounds {
        min: Point::ORIGIN,
        max: Point::new(width.unwrap_or(0.0), height),
    }
}

fn read_kinds(
    triangles: Vec<Object<TriangleInput>>,
    reader: &Reader,
) -> Result<Vec<TriangleKind>, Invalid> {
    let most = reader.limits().max_triangles;
    let mut ids = Ids::new("/input/triangles", triangles.len(), "triangles", most)?;

    let mut kinds = Vec::new();
    for (index, Object(triangle)) in triangles.into_iter().enumerate() {
        let quantity = ids.add(&triangle.id, triangle.quantity)?;
        let sides = triangle.sides(&format!("/input/triangles/{index}"))?;
        kinds.push(TriangleKind {
            id: triangle.id,
            sides,
            quantity,
        });
    }
    Ok(kinds)
}

impl TriangleInput {
    /// Its lengths, counter-clockwise. `at` is its pointer in the request.
    fn sides(&self, at: &str) -> Result<[f64; 3], Invalid> {
        let (field, lengths) = match (&self.sides, &self.vertices) {
            (Some(sides), None) => ("sides", sides.clone()),
            (None, Some(vertices)) => ("vertices", lengths_between(vertices, at)?),
            (None, None) => {
                let detail = "is required, unless `vertices` is given";
                return Err(Invalid::new(format!("{at}/sides"), detail));
            }
            (Some(_), Some(_)) => {
                let detail = "cannot be given with `sides`";
                return Err(Invalid::new(format!("{at}/vertices"), detail));
            }
        };
        let pointer = format!("{at}/{field}");
        let Ok(sides) = <[f64; 3]>::try_from(lengths) else {
            return Err(Invalid::new(pointer, "must list three"));
        };

        let longest = sides.into_iter().fold(0.0, f64::max);
        if sides.iter().sum::<f64>() - longest <= longest {
            let id = &self.id;
            let [a, b, c] = sides;
            let detail = format!(
                "`{id}` is no triangle: of the sides {a}, {b} and {c}, two must add up to more than the third"
            );
            return Err(Invalid::new(pointer, detail));
        }
        input::positive(longest, &pointer)?;
        Ok(sides)
    }
}

/// The lengths of a ring's edges, counter-clockwise from its first vertex. The ring may be closed.
fn lengths_between(vertices: &[Vec<f64>], at: &str) -> Result<Vec<f64>, Invalid> {
    let mut points = Vec::new();
    for (index, vertex) in vertices.iter().enumerate() {
        let ([x, y] | [x, y, _]) = vertex[..] else {
            return Err(Invalid::new(
                format!("{at}/vertices/{index}"),
                "must be [x, y]",
            ));
        };
        points.push(Point::new(x, y));
    }

    if points.len() == 4 && points[0] == points[3] {
        points.pop();
    }
    if points.len() == 3 && ring::signed_area(&points) < 0.0 {
        points[1..].reverse();
    }
    Ok(ring::edges(&points).map(|edge| edge.length()).collect())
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
