//! The input, the validated instance and the solution.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{Point, Polygon, Pose, Precision, Shape, ring};
use crate::solver::Control;
use crate::solver::input::{self, Invalid, Reader, ShapeField, ShapeInput, SheetInput};

/// A part shrunk by the precision must keep most of its area.
const MAX_PRECISION_SHARE_OF_THICKNESS: f64 = 0.05;
/// Laying one block on a sheet keeps about this many (edge, row) pairs at most.
const MAX_ROW_CROSSINGS: f64 = 3e6;
/// Every ring adds to the cost of each inner-fit polygon, however far it is simplified.
const MAX_SHEET_RINGS: usize = 1000;

/// The control handle of a search for a lattice packing.
pub type LatticeControl<'a> = Control<'a, LatticePackingSolution>;

/// A part to repeat, and perhaps a sheet to fill with it.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct LatticePackingInput {
    /// One polygon; it may have holes.
    part: ShapeInput,
    /// Whether half turns are used; `double` if absent.
    lattice: Option<LatticeKind>,
    /// The least distance between two parts.
    #[schema(default = 0, minimum = 0)]
    gap: Option<f64>,
    /// What to fill with the part.
    sheet: Option<SheetInput>,
    /// The least distance from a part to the sheet's boundary, holes included.
    #[schema(default = 0, minimum = 0)]
    margin: Option<f64>,
    /// The angles that parts on the sheet may take, in degrees; any if absent.
    #[schema(min_items = 1, max_items = 3600)]
    rotations_deg: Option<Vec<f64>>,
}

/// `double`: every other part is turned by a half turn. `single`: all face one way, on a sheet too.
#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum LatticeKind {
    Double,
    Single,
}

pub struct LatticePacking {
    pub part: Shape,
    pub is_double: bool,
    pub gap: f64,
    pub sheet: Option<Stock>,
    pub precision: Precision,
}

/// A sheet and its rules.
pub struct Stock {
    pub shape: Shape,
    pub margin: f64,
    pub rotations_deg: Option<Vec<f64>>,
}

pub fn part_field() -> ShapeField {
    ShapeField::erring_outward("/input/part").of_one_part()
}

pub fn sheet_field() -> ShapeField {
    ShapeField::erring_inward("/input/sheet")
}

impl LatticePacking {
    pub fn new(given: LatticePackingInput, reader: &mut Reader) -> Result<Self, Invalid> {
        let part = reader.shape(&given.part, &part_field())?;
        let count = part.polygons().len();
        if count > 1 {
            let detail = format!("must be one polygon, but holds {count}");
            return Err(Invalid::new("/input/part", detail));
        }

        let gap = input::clearance(given.gap, "/input/gap")?;
        let margin = input::clearance(given.margin, "/input/margin")?;
        let rotations_deg = input::rotations(given.rotations_deg, "/input/rotations_deg")?;

        let mut sheet = None;
        let precision;
        if let Some(given_sheet) = given.sheet {
            let shape = reader.sheet(&given_sheet, &sheet_field())?;
            precision = reader.precision(&shape.bounds(), "/input/sheet")?;
            sheet = Some(Stock {
                shape,
                margin,
                rotations_deg,
            });
        } else {
            precision = reader.precision(&part.bounds(), "/input/part")?;
            if margin > 0.0 {
                warn_of_no_effect("margin", reader);
            }
            if rotations_deg.is_some() {
                warn_of_no_effect("rotations_deg", reader);
            }
        }

        let coarsest = MAX_PRECISION_SHARE_OF_THICKNESS * part.area() / part.perimeter();
        let instance = Self {
            part,
            is_double: given.lattice != Some(LatticeKind::Single),
            gap,
            sheet,
            precision: reader.capped(precision, coarsest),
        };
        if let Some(stock) = &instance.sheet {
            instance.check_sheet_limits(&stock.shape, reader)?;
        }
        instance.check_scale()?;
        Ok(instance)
    }

    pub fn polygon(&self) -> &Polygon {
        &self.part.polygons()[0]
    }

    /// Refuses a sheet that would take too many parts, or too much time or memory.
    fn check_sheet_limits(&self, sheet: &Shape, reader: &Reader) -> Result<(), Invalid> {
        // By the Brunn–Minkowski inequality, a part with half its gap has at least this area.
        let outer_area = ring::signed_area(&self.polygon().outer);
        let area_with_gap = (outer_area.sqrt() + PI.sqrt() * self.gap / 2.0).powi(2);
        reader.expect_items(sheet.area() / area_with_gap, "parts", "/input/sheet")?;

        if sheet.rings().count() > MAX_SHEET_RINGS {
            let detail = format!("has more than {MAX_SHEET_RINGS} holes and pieces");
            return Err(Invalid::new("/input/sheet", detail));
        }

        let row_pitch = area_with_gap / (self.part.bounds().diagonal() + self.gap);
        let span = sheet.perimeter().max(sheet.bounds().diagonal());
        if span / row_pitch > MAX_ROW_CROSSINGS {
            let detail = "is too long for a part this thin; check the sizes and units";
            return Err(Invalid::new("/input/sheet", detail));
        }
        Ok(())
    }

    /// Refuses coordinates so large that an `f64` cannot hold the precision.
    fn check_scale(&self) -> Result<(), Invalid> {
        let is_too_large =
            |bounds| self.precision.length() < Precision::finest_for(&bounds).length();

        if is_too_large(self.part.bounds()) {
            let detail = "is too thin, too large or too far from the origin for the precision; check the units";
            return Err(Invalid::new("/input/part", detail));
        }
        if is_too_large(self.part.bounds().grown(self.gap)) {
            let detail = "is far larger than the part; check the sizes and units";
            return Err(Invalid::new("/input/gap", detail));
        }
        if let Some(stock) = &self.sheet
            && is_too_large(stock.shape.bounds())
        {
            let detail = "is too large or too far from the origin for a part this thin";
            return Err(Invalid::new("/input/sheet", detail));
        }
        Ok(())
    }
}

fn warn_of_no_effect(field: &str, reader: &mut Reader) {
    reader.warn(format!("/input/{field}: has no effect without a sheet"));
}

/// The pattern, and the filled sheet if one was given.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct LatticePackingSolution {
    /// The share of the plane that the parts take, their holes left out.
    pub density: f64,
    /// No lattice of the kind asked for is denser.
    pub density_upper_bound: f64,
    /// The two vectors by which the motif repeats.
    #[schema(value_type = Vec<Point>, min_items = 2, max_items = 2)]
    pub basis: [Point; 2],
    /// One pose of the part, or two a half turn apart.
    pub motif: Vec<Pose>,
    /// The filled sheet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<FilledSheet>,
}

/// The parts on a sheet, which may come from several lattices.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct FilledSheet {
    /// The number of parts.
    pub count: usize,
    /// No layout within the request's rules holds more.
    pub upper_bound: usize,
    /// The parts' area divided by the sheet's.
    pub utilization: f64,
    /// Each part's pose.
    pub placements: Vec<Pose>,
}
