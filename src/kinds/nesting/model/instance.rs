//! The input, and the validated instance.

use serde::Deserialize;
use utoipa::ToSchema;

use super::solution::SheetLayout;
use crate::geometry::{Bounds, Point, Polygon, Precision, Shape};
use crate::solver::input::{
    self, Ids, Invalid, Object, Reader, ShapeField, ShapeInput, SheetInput, SheetOrStrip,
    SheetOrStripInput, Whole,
};

/// A part shrunk by the precision must keep most of its area.
const MAX_PRECISION_SHARE_OF_THICKNESS: f64 = 0.05;
/// Each of a sheet's rings is an obstacle to every search.
const MAX_SHEET_RINGS: usize = 1000;
/// Each choice of a sheet looks at all of the stock.
const MAX_STOCK: usize = 500;

/// Parts, and what to cut them from.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NestingInput {
    /// The order.
    #[schema(value_type = Vec<PartInput>, min_items = 1)]
    parts: Vec<Object<PartInput>>,
    /// A strip whose width is to be least, or a sheet of which the fewest are to be used. Give this or `stock`.
    sheet: Option<SheetOrStripInput>,
    /// Sheets and remnants, of which the cheapest that hold the order are to be used.
    #[schema(value_type = Option<Vec<StockInput>>, min_items = 1, max_items = 500)]
    stock: Option<Vec<Object<StockInput>>>,
    /// The most of `sheet` to use; unlimited if absent.
    #[schema(value_type = Option<u32>, minimum = 1)]
    max_sheets: Option<Whole>,
    /// The least distance between two parts.
    #[schema(default = 0, minimum = 0)]
    gap: Option<f64>,
    /// The least distance from a part to the sheet's boundary, holes included.
    #[schema(default = 0, minimum = 0)]
    margin: Option<f64>,
}

/// One line of an order.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = OrderedPart)]
struct PartInput {
    /// Its name in the solution; no two are the same.
    #[schema(min_length = 1, max_length = 200)]
    id: String,
    /// One polygon. It may have holes, and other parts may lie in them.
    shape: ShapeInput,
    /// How many are wanted.
    #[schema(value_type = Option<u32>, default = 1, minimum = 1)]
    quantity: Option<Whole>,
    /// The angles that it may take, in degrees; any if absent.
    #[schema(min_items = 1, max_items = 3600)]
    rotations_deg: Option<Vec<f64>>,
    /// Whether it may be turned over.
    #[schema(default = false)]
    allow_mirror: Option<bool>,
}

/// Equal sheets, or a remnant.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = StockedSheet)]
struct StockInput {
    /// Its name in the solution; no two are the same.
    #[schema(min_length = 1, max_length = 200)]
    id: String,
    /// Its size or shape. Holes are flaws to avoid.
    sheet: SheetInput,
    /// How many there are; unlimited if absent.
    #[schema(value_type = Option<u32>, minimum = 1)]
    quantity: Option<Whole>,
    /// What each costs; its area if absent.
    #[schema(minimum = 0)]
    cost: Option<f64>,
}

/// An entry of `stock`, or else the one `sheet`, which has no id and costs 1.
pub struct Stock {
    pub id: Option<String>,
    pub sheet: SheetOrStrip,
    pub quantity: usize,
    pub cost: f64,
}

pub struct Part {
    pub id: String,
    pub shape: Shape,
    pub area: f64,
    /// With its holes.
    pub perimeter: f64,
    pub quantity: usize,
    pub rotations_deg: Option<Vec<f64>>,
    pub allow_mirror: bool,
}

impl Part {
    pub fn polygon(&self) -> &Polygon {
        &self.shape.polygons()[0]
    }
}

pub struct Nesting {
    pub parts: Vec<Part>,
    /// It is not empty, and a strip is alone in it.
    pub stock: Vec<Stock>,
    pub gap: f64,
    pub margin: f64,
    pub precision: Precision,
}

pub fn sheet_field() -> ShapeField {
    ShapeField::erring_inward("/input/sheet")
}

pub fn stock_field(index: usize) -> ShapeField {
    ShapeField::erring_inward(format!("/input/stock/{index}/sheet"))
}

pub fn part_field(index: usize) -> ShapeField {
    ShapeField::erring_outward(format!("/input/parts/{index}/shape"))
}

impl Nesting {
    pub fn new(given: NestingInput, reader: &mut Reader) -> Result<Self, Invalid> {
        let stock = match (given.sheet, given.stock) {
            (Some(sheet), None) => vec![read_sheet(&sheet, given.max_sheets, reader)?],
            (None, Some(_)) if given.max_sheets.is_some() => {
                let detail = "cannot be given with `stock`; give each of that a `quantity`";
                return Err(Invalid::new("/input/max_sheets", detail));
            }
            (None, Some(stock)) => read_stock(stock, reader)?,
            (None, None) => {
                return Err(Invalid::new(
                    "/input/sheet",
                    "is required, unless `stock` is given",
                ));
            }
            (Some(_), Some(_)) => {
                return Err(Invalid::new("/input/stock", "cannot be given with `sheet`"));
            }
        };

        let mut instance = Self {
            gap: input::clearance(given.gap, "/input/gap")?,
            margin: input::clearance(given.margin, "/input/margin")?,
            precision: precision_for(&stock, reader)?,
            parts: read_parts(given.parts, reader)?,
            stock,
        };
        instance.fit_precision(reader)?;
        Ok(instance)
    }

    /// Whether `stock` was given, and not `sheet`.
    pub fn has_stock(&self) -> bool {
        self.stock[0].id.is_some()
    }

    pub fn is_strip(&self) -> bool {
        matches!(self.stock[0].sheet, SheetOrStrip::Strip { .. })
    }

    /// The index of the stock that a layout names.
    pub fn stock_of(&self, layout: &SheetLayout) -> Option<usize> {
        self.stock.iter().position(|own| own.id == layout.stock)
    }

    /// Lowers the precision to suit the thinnest part, and refuses one that an `f64` cannot hold.
    fn fit_precision(&mut self, reader: &mut Reader) -> Result<(), Invalid> {
        let thickness = |part: &Part| part.area / part.perimeter;
        let thicknesses = self.parts.iter().map(thickness).enumerate();
        let (thinnest, least) = thicknesses
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .expect("an order has a part");
        let coarsest = MAX_PRECISION_SHARE_OF_THICKNESS * least;

        let finest_for = |bounds: Bounds| Precision::finest_for(&bounds).length();
        for (pointer, clearance) in [("/input/gap", self.gap), ("/input/margin", self.margin)] {
            if self.precision.length()
                < finest_for(Bounds::around([Point::ORIGIN]).grown(clearance))
            {
                let detail = "is far larger than the sheet; check the sizes and units";
                return Err(Invalid::new(pointer, detail));
            }
        }

        // A strip may have to hold all parts in a line.
        let length_of =
            |part: &Part| part.quantity as f64 * (part.shape.bounds().diagonal() + self.gap);
        let in_a_line = self.parts.iter().map(length_of).sum::<f64>() + 2.0 * self.margin;
        let finest_on = |Stock { sheet, .. }: &Stock| {
            let far_corner = Bounds::around([sheet.bounds(in_a_line).max]);
            finest_for(far_corner).max(finest_for(sheet.bounds(0.0)))
        };
        let finest = self.stock.iter().map(finest_on).fold(0.0, f64::max);
        if coarsest < finest {
            let detail = "is too thin or too small for this sheet; check the sizes and units";
            return Err(Invalid::new(part_field(thinnest).pointer, detail));
        }
        if self.precision.length() < finest {
            let detail = "is too small for a strip this long; check the sizes and units";
            return Err(Invalid::new("/input/sheet/height", detail));
        }
        self.precision = reader.capped(self.precision, coarsest);

        let is_too_large = |bounds: Bounds| self.precision.length() < finest_for(bounds);
        if let Some(index) = self
            .parts
            .iter()
            .position(|part| is_too_large(part.shape.bounds()))
        {
            let detail =
                "is too large or too far from the origin for the precision; check the units";
            return Err(Invalid::new(part_field(index).pointer, detail));
        }
        Ok(())
    }
}

fn read_sheet(
    given: &SheetOrStripInput,
    max_sheets: Option<Whole>,
    reader: &mut Reader,
) -> Result<Stock, Invalid> {
    let sheet = reader.sheet_or_strip(given, &sheet_field())?;
    if let SheetOrStrip::Sheet(shape) = &sheet {
        check_rings(shape, sheet_field())?;
    }
    let is_strip = matches!(sheet, SheetOrStrip::Strip { .. });
    Ok(Stock {
        id: None,
        sheet,
        quantity: input::max_sheets(max_sheets, usize::MAX, is_strip)?,
        cost: 1.0,
    })
}

fn read_stock(given: Vec<Object<StockInput>>, reader: &mut Reader) -> Result<Vec<Stock>, Invalid> {
    let mut ids = Ids::new("/input/stock", given.len(), "sheets", MAX_STOCK)?;
    let lacks_cost = |Object(entry): &Object<StockInput>| entry.cost.is_none();
    if let Some(index) = given.iter().position(lacks_cost)
        && !given.iter().all(lacks_cost)
    {
        reader.warn(format!(
            "/input/stock/{index}: has no `cost` though other stock has, so its area is its cost"
        ));
    }

    let mut stock = Vec::new();
    for (index, Object(entry)) in given.into_iter().enumerate() {
        let at = |field: &str| format!("/input/stock/{index}/{field}");
        ids.add(&entry.id, None)?;
        let shape = reader.sheet(&entry.sheet, &stock_field(index))?;
        check_rings(&shape, stock_field(index))?;
        stock.push(Stock {
            id: Some(entry.id),
            quantity: input::count(entry.quantity, usize::MAX, &at("quantity"))?,
            cost: match entry.cost {
                Some(_) => input::clearance(entry.cost, &at("cost"))?,
                None => shape.area(),
            },
            sheet: SheetOrStrip::Sheet(shape),
        });
    }
    Ok(stock)
}

fn check_rings(sheet: &Shape, field: ShapeField) -> Result<(), Invalid> {
    if sheet.rings().count() > MAX_SHEET_RINGS {
        let detail = format!("has more than {MAX_SHEET_RINGS} holes and pieces");
        return Err(Invalid::new(field.pointer, detail));
    }
    Ok(())
}

/// That of the largest sheet, which must do for all.
fn precision_for(stock: &[Stock], reader: &Reader) -> Result<Precision, Invalid> {
    let mut coarsest = Precision::new(0.0);
    for (index, Stock { id, sheet, .. }) in stock.iter().enumerate() {
        let field = id.as_ref().map_or_else(sheet_field, |_| stock_field(index));
        let own = reader.precision(&sheet.bounds(0.0), &field.pointer)?;
        if own.length() > coarsest.length() {
            coarsest = own;
        }
    }
    Ok(coarsest)
}

fn read_parts(given: Vec<Object<PartInput>>, reader: &mut Reader) -> Result<Vec<Part>, Invalid> {
    let mut ids = Ids::new(
        "/input/parts",
        given.len(),
        "parts",
        reader.limits().max_parts,
    )?;
    let mut parts = Vec::new();
    for (index, Object(part)) in given.into_iter().enumerate() {
        let quantity = ids.add(&part.id, part.quantity)?;
        let field = part_field(index);
        let shape = reader.shape(&part.shape, &field)?;
        let count = shape.polygons().len();
        if count > 1 {
            let detail = format!("must be one polygon, but holds {count}; list each as a part");
            return Err(Invalid::new(field.pointer, detail));
        }

        let pointer = format!("/input/parts/{index}/rotations_deg");
        parts.push(Part {
            id: part.id,
            area: shape.area(),
            perimeter: shape.perimeter(),
            shape,
            quantity,
            rotations_deg: input::rotations(part.rotations_deg, &pointer)?,
            allow_mirror: part.allow_mirror.unwrap_or(false),
        });
    }
    Ok(parts)
}
