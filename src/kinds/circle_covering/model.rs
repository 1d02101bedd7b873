//! The input, the validated instance and the solution.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{BoundaryIndex, Point, Precision, Shape};
use crate::solver::input::{self, Invalid, Reader, ShapeField, ShapeInput, Whole};

/// The medial axis is built on a grid about fifty times finer than this.
const FINEST_PRECISION_SHARE_OF_SIZE: f64 = 1e-7;
/// A tolerance is at least this many times the precision.
pub const LEAST_TOLERANCE_IN_PRECISIONS: f64 = 4.0;
const WIDTH_SAMPLES: f64 = 500.0;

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
        let mut precision = reader.precision(&bounds, "/input/outline")?;
        let finest = Precision::finest_for(&bounds)
            .length()
            .max(FINEST_PRECISION_SHARE_OF_SIZE * bounds.diagonal());
        if precision.length() < finest {
            return Err(Invalid::new(
                "/precision",
                format!("is finer than this kind can hold; the finest is about {finest:.1e}"),
            ));
        }
        let given = match (input.tolerance, input.max_circles) {
            (Some(tolerance), None) => {
                let least = LEAST_TOLERANCE_IN_PRECISIONS * finest;
                if input::positive(tolerance, "/input/tolerance")? < least {
                    let detail = format!(
                        "is too small for an outline of this size; the least is about {least:.1e}"
                    );
                    return Err(Invalid::new("/input/tolerance", detail));
                }
                precision = reader.capped(precision, tolerance / LEAST_TOLERANCE_IN_PRECISIONS);
                // One circle for each tolerance of the perimeter is enough, and costs nothing to count.
                if reader
                    .expect_items(outline.perimeter() / tolerance, "", "")
                    .is_err()
                {
                    reader.expect_items(
                        estimated_count(&outline, tolerance, is_inner),
                        "circles",
                        "/input/tolerance",
                    )?;
                }
                Given::Tolerance(tolerance)
            }
            (None, Some(most)) => {
                let most = input::count(Some(most), 1, "/input/max_circles")?;
                reader.expect_items(most as f64, "circles", "/input/max_circles")?;
                precision = reader.capped(
                    precision,
                    finest.max(outline.area() / outline.perimeter() / 100.0),
                );
                Given::MaxCircles(most)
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

    pub fn largest_tolerance(&self) -> f64 {
        if let Given::Tolerance(tolerance) = self.given {
            tolerance
        } else {
            f64::INFINITY
        }
    }
}

/// Where the outline is `2 · radius` wide, a circle covers two stretches of it, one on either side.
/// The radius is found to within a factor of two at points spread along the outline.
fn estimated_count(outline: &Shape, tolerance: f64, is_inner: bool) -> f64 {
    const FREE_SHARE: f64 = 0.9;
    let (boundary, size) = (BoundaryIndex::new(outline), outline.bounds().diagonal());
    let spacing = outline.perimeter() / WIDTH_SAMPLES;
    let circles_at = |(point, inward): (Point, Point)| {
        let is_free = |radius: &f64| {
            boundary
                .edges_within(point + inward * *radius, FREE_SHARE * radius)
                .next()
                .is_none()
        };
        let radii = std::iter::successors(Some(tolerance), |radius| {
            Some(2.0 * radius).filter(|&next| next < size)
        });
        let radius = radii
            .take_while(is_free)
            .last()
            .map_or(0.0, |free| 1.3 * free);
        let squared_half_stretch =
            2.0 * radius * tolerance + tolerance * tolerance * if is_inner { -1.0 } else { 1.0 };
        if squared_half_stretch > 0.0 {
            spacing / (4.0 * squared_half_stretch.sqrt())
        } else {
            0.0
        }
    };
    let mut passed = spacing / 2.0;
    let samples = outline.edges().flat_map(|edge| {
        let start = passed;
        passed += edge.length();
        let marks = (start / spacing).ceil() as usize..(passed / spacing).ceil() as usize;
        marks.map(move |mark| {
            (
                edge.from
                    .lerp(edge.to, (mark as f64 * spacing - start) / edge.length()),
                edge.left_normal(),
            )
        })
    });
    samples.map(circles_at).sum()
}

/// The circles, and how far from the fewest their number can be.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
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
