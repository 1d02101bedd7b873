//! About how many circles a tolerance needs, quickly enough for validation.
//!
//! Where the outline is `2 · radius` wide, a circle covers two stretches of it, one on either side.
//! The radius is found to within a factor of two at points spread along the outline.

use crate::geometry::{BoundaryIndex, Point, Shape};

/// More samples miss fewer narrow places, and keep the caller waiting longer.
const SAMPLES: f64 = 500.0;
/// A disc counts as empty if this share of it is, since it touches the edge that it stands on.
const EMPTY_SHARE: f64 = 0.9;
/// The true radius lies between the last empty one and twice that. It is taken as this multiple.
const RADIUS_CORRECTION: f64 = 1.3;

pub fn circle_count(outline: &Shape, tolerance: f64, is_inner: bool) -> f64 {
    Estimator::new(outline, &BoundaryIndex::new(outline)).circle_count(tolerance, is_inner)
}

/// The tolerance of `count` circles on a strip with the outline's area and perimeter.
pub fn tolerance_of_a_strip(outline: &Shape, count: usize) -> f64 {
    let perimeter = outline.perimeter();
    let half_width = outline.area() / perimeter;
    let half_spacing = perimeter / (4.0 * count as f64);
    half_width.hypot(half_spacing) - half_width
}

/// For several estimates of one outline.
pub struct Estimator<'a> {
    boundary: &'a BoundaryIndex,
    size: f64,
    spacing: f64,
    samples: Vec<Sample>,
}

impl<'a> Estimator<'a> {
    pub fn new(outline: &Shape, boundary: &'a BoundaryIndex) -> Self {
        let spacing = outline.perimeter() / SAMPLES;
        Self {
            boundary,
            size: outline.bounds().diagonal(),
            spacing,
            samples: samples(outline, spacing),
        }
    }

    pub fn circle_count(&self, tolerance: f64, is_inner: bool) -> f64 {
        let sign = if is_inner { -1.0 } else { 1.0 };
        let mut count = 0.0;
        for sample in &self.samples {
            let radius = inscribed_radius(self.boundary, sample, tolerance, self.size);
            let squared_half_stretch = 2.0 * radius * tolerance + tolerance * tolerance * sign;
            if squared_half_stretch > 0.0 {
                count += self.spacing / (4.0 * squared_half_stretch.sqrt());
            }
        }
        count
    }
}

/// A point of the outline.
struct Sample {
    point: Point,
    inward: Point,
}

fn samples(outline: &Shape, spacing: f64) -> Vec<Sample> {
    let mut samples = Vec::new();
    let mut start = spacing / 2.0;
    for edge in outline.edges() {
        let end = start + edge.length();
        for mark in (start / spacing).ceil() as usize..(end / spacing).ceil() as usize {
            let share = (mark as f64 * spacing - start) / edge.length();
            samples.push(Sample {
                point: edge.from.lerp(edge.to, share),
                inward: edge.left_normal(),
            });
        }
        start = end;
    }
    samples
}

/// About the radius of the largest disc inside that touches the sample, by doubling from `least`.
/// Zero if it is below that.
fn inscribed_radius(boundary: &BoundaryIndex, sample: &Sample, least: f64, size: f64) -> f64 {
    let is_empty = |radius: f64| {
        let centre = sample.point + sample.inward * radius;
        let mut edges = boundary.edges_within(centre, EMPTY_SHARE * radius);
        edges.next().is_none()
    };
    if !is_empty(least) {
        return 0.0;
    }

    let mut radius = least;
    while 2.0 * radius < size && is_empty(2.0 * radius) {
        radius *= 2.0;
    }
    RADIUS_CORRECTION * radius
}
