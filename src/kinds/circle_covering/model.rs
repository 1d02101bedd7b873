//! The input, the validated instance and the solution.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::estimate;
use crate::geometry::{Point, Precision, Shape};
use crate::solver::Control;
use crate::solver::input::{self, Invalid, Reader, ShapeField, ShapeInput, Whole};

/// The medial axis is built on a grid about fifty times finer than this.
const FINEST_PRECISION_SHARE_OF_SIZE: f64 = 1e-7;
/// A tolerance is at least this many times the precision, so that rounding takes little of it.
pub const LEAST_TOLERANCE_IN_PRECISIONS: f64 = 4.0;
/// With a budget, the outline's area ÷ perimeter is at least this many times the precision, so
/// that a thin outline can get a tolerance below its width.
const LEAST_THICKNESS_IN_PRECISIONS: f64 = 100.0;

/// The control handle of a search for a circle covering.
pub type CoveringControl<'a> = Control<'a, CircleCoveringSolution>;

/// An outline, and either a tolerance or a number of circles.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CircleCoveringInput {
    /// The shape; it may have holes and islands.
    outline: ShapeInput,
    /// How far the circles' union may differ from the outline. The fewest circles are sought.
    #[schema(exclusive_minimum = 0)]
    tolerance: Option<f64>,
    /// In place of `tolerance`: the most circles to use. The least tolerance is sought.
    #[schema(value_type = Option<u32>, minimum = 1)]
    max_circles: Option<Whole>,
    /// On which side the circles may err; `outer` if absent.
    mode: Option<CoverMode>,
}

/// `outer`: the circles cover the outline and reach at most the tolerance beyond it. `inner`: they
/// stay inside it and cover all that lies deeper than the tolerance.
#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum CoverMode {
    Outer,
    Inner,
}

/// The quantity that the request fixes. The other is minimised.
#[derive(Clone, Copy)]
pub enum Given {
    Tolerance(f64),
    MaxCircles(usize),
}

pub struct CircleCovering {
    pub outline: Shape,
    pub is_inner: bool,
    pub given: Given,
    pub precision: Precision,
}

/// Inner circles must lie in the outline; others must cover it.
pub fn outline_field(is_inner: bool) -> ShapeField {
    let pointer = "/input/outline";
    if is_inner {
        ShapeField::erring_inward(pointer)
    } else {
        ShapeField::erring_outward(pointer)
    }
}

impl CircleCovering {
    pub fn new(input: CircleCoveringInput, reader: &mut Reader) -> Result<Self, Invalid> {
        let is_inner = input.mode == Some(CoverMode::Inner);
        let outline = reader.shape(&input.outline, &outline_field(is_inner))?;

        let bounds = outline.bounds();
        let precision = reader.precision(&bounds, "/input/outline")?;
        let finest = Precision::finest_for(&bounds)
            .length()
            .max(FINEST_PRECISION_SHARE_OF_SIZE * bounds.diagonal());
        if precision.length() < finest {
            return Err(Invalid::new(
                "/precision",
                format!("is finer than this kind can hold; the finest is about {finest:.1e}"),
            ));
        }

        let (given, precision) = match (input.tolerance, input.max_circles) {
            (Some(tolerance), None) => {
                check_tolerance(tolerance, finest)?;
                let precision = reader.capped(precision, tolerance / LEAST_TOLERANCE_IN_PRECISIONS);
                check_circle_count(&outline, tolerance, is_inner, reader)?;
                (Given::Tolerance(tolerance), precision)
            }
            (None, Some(budget)) => {
                let budget = input::count(Some(budget), 1, "/input/max_circles")?;
                reader.expect_items(budget as f64, "circles", "/input/max_circles")?;
                let thickness = outline.area() / outline.perimeter();
                let coarsest = finest.max(thickness / LEAST_THICKNESS_IN_PRECISIONS);
                (
                    Given::MaxCircles(budget),
                    reader.capped(precision, coarsest),
                )
            }
            (None, None) => {
                return Err(Invalid::new(
                    "/input/tolerance",
                    "is required, unless `max_circles` is given",
                ));
            }
            (Some(_), Some(_)) => {
                return Err(Invalid::new(
                    "/input/max_circles",
                    "cannot be given with `tolerance`",
                ));
            }
        };
        Ok(Self {
            outline,
            is_inner,
            given,
            precision,
        })
    }

    /// No search needs a tolerance above this.
    pub fn largest_tolerance(&self) -> f64 {
        match self.given {
            Given::Tolerance(tolerance) => tolerance,
            Given::MaxCircles(_) => f64::INFINITY,
        }
    }
}

fn check_tolerance(tolerance: f64, finest_precision: f64) -> Result<(), Invalid> {
    let least = LEAST_TOLERANCE_IN_PRECISIONS * finest_precision;
    if input::positive(tolerance, "/input/tolerance")? < least {
        let detail =
            format!("is too small for an outline of this size; the least is about {least:.1e}");
        return Err(Invalid::new("/input/tolerance", detail));
    }
    Ok(())
}

/// Refuses a tolerance that would need more circles than the limit.
fn check_circle_count(
    outline: &Shape,
    tolerance: f64,
    is_inner: bool,
    reader: &Reader,
) -> Result<(), Invalid> {
    // One circle for each tolerance of the perimeter is enough, and costs nothing to count.
    let surely_enough = outline.perimeter() / tolerance;
    if reader.expect_items(surely_enough, "", "").is_ok() {
        return Ok(());
    }

    let likely = estimate::circle_count(outline, tolerance, is_inner);
    reader.expect_items(likely, "circles", "/input/tolerance")
}

/// The circles, and how far from the fewest their number can be.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct CircleCoveringSolution {
    /// The number of circles.
    pub count: usize,
    /// No cover within `tolerance` has fewer circles.
    pub lower_bound: usize,
    /// The tolerance that the circles keep: the one given, or the least found for `max_circles`.
    pub tolerance: f64,
    /// The circles.
    pub circles: Vec<Circle>,
    /// The area of the circles' union divided by the outline's.
    pub area_ratio: f64,
    /// The outline's medial axis, as polylines that meet at their ends.
    pub medial_axis: Vec<Vec<Point>>,
}

/// A circle.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Circle {
    /// The centre's x.
    pub x: f64,
    /// The centre's y.
    pub y: f64,
    /// The radius.
    pub radius: f64,
}
