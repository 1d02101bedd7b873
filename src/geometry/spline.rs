//! Rational B-splines, evaluated and cut by their blossoms (de Boor's algorithm).

use std::iter;

use serde::{Deserialize, Serialize};

use super::Point;

/// Above what CAD programs write. It fixes the size of the evaluation's buffer.
const MAX_DEGREE: usize = 15;
/// Weights are within this factor of 1, and knots within it of 0, so that no blend overflows.
const LARGEST: f64 = 1e30;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stated", into = "Stated")]
pub struct Spline {
    degree: usize,
    knots: Vec<f64>,
    controls: Vec<ControlPoint>,
}

#[derive(Clone, Copy, Debug, Default)]
struct ControlPoint {
    point: Point,
    weight: f64,
}

/// A spline as a request states it.
#[derive(Serialize, Deserialize)]
struct Stated {
    degree: usize,
    points: Vec<Point>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    knots: Vec<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    weights: Vec<f64>,
}

impl TryFrom<Stated> for Spline {
    type Error = String;

    fn try_from(stated: Stated) -> Result<Self, String> {
        Self::new(stated.degree, &stated.points, &stated.weights, stated.knots)
            .map_err(|cause| format!("a spline {cause}"))
    }
}

impl From<Spline> for Stated {
    fn from(spline: Spline) -> Self {
        let is_bezier = spline.controls.len() == spline.degree + 1 && spline.is_clamped();
        Self {
            degree: spline.degree,
            points: spline.points().collect(),
            weights: spline.weights().unwrap_or_default(),
            knots: if is_bezier { Vec::new() } else { spline.knots },
        }
    }
}

impl Spline {
    /// `Err` says what is wrong. Without knots, they are even and clamped; without weights, those are 1.
    pub fn new(
        degree: usize,
        points: &[Point],
        weights: &[f64],
        mut knots: Vec<f64>,
    ) -> Result<Self, &'static str> {
        let count = points.len();
        if !(1..=MAX_DEGREE).contains(&degree) || count <= degree {
            return Err("has a degree that does not suit its control points");
        }

        if knots.is_empty() {
            let knot = |index: usize| (index.clamp(degree, count) - degree) as f64;
            knots = (0..=count + degree).map(knot).collect();
        }
        let are_knots_sound = knots.len() == count + degree + 1
            && knots.is_sorted()
            && knots.iter().all(|knot| knot.abs() <= LARGEST)
            && knots[count] - knots[degree] > 1.0 / LARGEST;
        if !are_knots_sound {
            return Err("has knots that do not suit its control points");
        }

        let is_sound = |weight: &f64| (1.0 / LARGEST..=LARGEST).contains(weight);
        if !weights.is_empty() && (weights.len() != count || !weights.iter().all(is_sound)) {
            return Err("has weights that do not suit its control points");
        }
        let weights = weights.iter().copied().chain(iter::repeat(1.0));
        let controls = points
            .iter()
            .zip(weights)
            .map(|(&point, weight)| ControlPoint { point, weight });
        Ok(Self {
            degree,
            knots,
            controls: controls.collect(),
        })
    }

    pub fn bezier(points: &[Point]) -> Self {
        Self::new(points.len() - 1, points, &[], Vec::new()).expect("a Bézier curve is a spline")
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub fn points(&self) -> impl ExactSizeIterator<Item = Point> {
        self.controls.iter().map(|control| control.point)
    }

    /// `None` if it is not rational.
    pub fn weights(&self) -> Option<Vec<f64>> {
        /// Blending equal weights rounds them.
        const ROUNDING: f64 = 1e-12;
        let weights: Vec<f64> = self.controls.iter().map(|control| control.weight).collect();
        let is_as_first = |weight: &f64| (weight / weights[0] - 1.0).abs() < ROUNDING;
        if weights.iter().all(is_as_first) {
            return None;
        }
        Some(weights)
    }

    /// What it costs to flatten, in cubic spans. The cost of a stretch grows with the degree's cube.
    pub fn cost(&self) -> usize {
        (self.controls.len() - self.degree) * self.degree.div_ceil(3).pow(3)
    }

    /// The parameter's first and last value.
    fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.controls.len()]]
    }

    fn parameter(&self, share: f64) -> f64 {
        let [first, last] = self.domain();
        (first + share * (last - first)).min(last)
    }

    /// Whether it starts and ends at its first and last control points.
    fn is_clamped(&self) -> bool {
        let [first, last] = self.domain();
        let count = self.controls.len();
        self.knots[0] == first
            && self.knots[self.degree + 1] > first
            && self.knots[count - 1] < last
            && self.knots[count + self.degree] == last
    }

    /// The ranges between knots, in shares of the domain.
    pub fn spans(&self) -> impl Iterator<Item = [f64; 2]> {
        self.spans_from(self.degree)
    }

    /// From the knot of that index on.
    fn spans_from(&self, knot: usize) -> impl Iterator<Item = [f64; 2]> {
        let [first, last] = self.domain();
        let inner_knots = &self.knots[knot..=self.controls.len()];
        let spans = inner_knots.windows(2).filter(|pair| pair[0] < pair[1]);
        spans.map(move |pair| [pair[0], pair[1]].map(|knot| (knot - first) / (last - first)))
    }

    /// The index of the knot that starts the span at a share of the domain.
    fn span_at(&self, share: f64) -> usize {
        let [_, last] = self.domain();
        let parameter = self.parameter(share);
        let knots_passed = self
            .knots
            .partition_point(|&knot| knot <= parameter && knot < last);
        knots_passed.clamp(self.degree + 1, self.controls.len()) - 1
    }

    /// The point at a share of the domain.
    pub fn at(&self, share: f64) -> Point {
        let parameter = self.parameter(share);
        self.blossom(self.span_at(share), |_| parameter).point
    }

    /// De Boor's algorithm, with a parameter of its own for each level.
    fn blossom(&self, span: usize, parameter_at: impl Fn(usize) -> f64) -> ControlPoint {
        // The span's control points, in homogeneous coordinates.
        let degree = self.degree;
        let mut blend = [ControlPoint::default(); MAX_DEGREE + 1];
        for (slot, control) in blend.iter_mut().zip(&self.controls[span - degree..=span]) {
            *slot = ControlPoint {
                point: control.point * control.weight,
                weight: control.weight,
            };
        }

        // Each level blends neighbours, until one point is left.
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let low = self.knots[span - degree + index];
                let high = self.knots[span + index + 1 - level];
                let alpha = if high > low {
                    ((parameter_at(level) - low) / (high - low)).clamp(0.0, 1.0)
                } else {
                    0.0
                };
                let [before, own] = [blend[index - 1], blend[index]];
                blend[index] = ControlPoint {
                    point: before.point * (1.0 - alpha) + own.point * alpha,
                    weight: before.weight * (1.0 - alpha) + own.weight * alpha,
                };
            }
        }
        let ControlPoint { point, weight } = blend[degree];
        ControlPoint {
            point: point / weight,
            weight,
        }
    }

    /// Those of the Bézier curve that is the stretch `shares`, which must lie between two knots.
    fn bezier_controls(&self, shares: [f64; 2]) -> impl Iterator<Item = ControlPoint> {
        let span = self.span_at(shares[0].midpoint(shares[1]));
        let [from, to] = shares.map(|share| self.parameter(share));
        (0..=self.degree)
            .map(move |index| self.blossom(span, |level| if level <= index { to } else { from }))
    }

    pub fn bezier_points(&self, shares: [f64; 2]) -> Vec<Point> {
        self.bezier_controls(shares)
            .map(|control| control.point)
            .collect()
    }

    /// The stretch from one share up to another.
    pub fn between(&self, shares: [f64; 2]) -> Self {
        if shares == [0.0, 1.0] {
            return self.clone();
        }
        self.clamped(shares)
    }

    /// A stretch as a row of Bézier curves.
    fn clamped(&self, [from, to]: [f64; 2]) -> Self {
        let mut knots = vec![from; self.degree + 1];
        let mut controls = Vec::new();
        let within = |[start, end]: [f64; 2]| [start.max(from), end.min(to)];
        let spans = self
            .spans_from(self.span_at(from))
            .take_while(|&[start, _]| start < to);
        for [start, end] in spans.map(within).filter(|[start, end]| start < end) {
            let shared = usize::from(!controls.is_empty());
            controls.extend(self.bezier_controls([start, end]).skip(shared));
            knots.extend(iter::repeat_n(end, self.degree));
        }
        if controls.is_empty() {
            return Self::bezier(&[self.at(from), self.at(to)]);
        }
        knots.push(to);
        Self {
            degree: self.degree,
            knots,
            controls,
        }
    }

    /// With its first and last control points moved.
    pub fn with_ends(&self, from: Point, to: Point) -> Self {
        let mut moved = if self.is_clamped() {
            self.clone()
        } else {
            self.clamped([0.0, 1.0])
        };
        let last = moved.controls.len() - 1;
        moved.controls[0].point = from;
        moved.controls[last].point = to;
        moved
    }

    /// Adds `next`, which starts at its end, if that is a plain Bézier curve of its degree.
    pub fn extend(&mut self, next: &Self) -> bool {
        let is_bezier = next.controls.len() == self.degree + 1 && next.is_clamped();
        let mut joint = self.controls.last().into_iter().chain(&next.controls);
        let is_plain = joint.all(|control| control.weight == 1.0);
        if next.degree != self.degree || !is_bezier || !is_plain || !self.is_clamped() {
            return false;
        }
        let end = self.knots.pop().expect("a spline has knots") + 1.0;
        self.knots.extend(iter::repeat_n(end, self.degree + 1));
        self.controls.extend(&next.controls[1..]);
        true
    }

    /// Whether it jumps at a knot that is repeated more often than its degree.
    pub fn is_torn(&self) -> bool {
        /// As a share of the two spans' chords.
        const ROUNDING: f64 = 1e-6;
        let spans: Vec<[f64; 2]> = self.spans().collect();
        let is_repeated = |knots: &[f64]| knots[0] == knots[self.degree];
        let inner_knots = &self.knots[self.degree + 1..self.controls.len()];
        inner_knots.windows(self.degree + 1).any(is_repeated)
            && spans.windows(2).any(|pair| {
                let [before, after] = [pair[0], pair[1]].map(|span| self.bezier_points(span));
                let size = before[0].distance(before[1]) + after[0].distance(after[self.degree]);
                before[self.degree].distance(after[0]) > ROUNDING * size
            })
    }

    /// Under an affine map.
    pub fn mapped(&self, change: impl Fn(Point) -> Point) -> Self {
        let mut image = self.clone();
        for control in &mut image.controls {
            control.point = change(control.point);
        }
        image
    }

    pub fn reversed(&self) -> Self {
        Self {
            degree: self.degree,
            knots: self.knots.iter().rev().map(|knot| -knot).collect(),
            controls: self.controls.iter().rev().copied().collect(),
        }
    }
}
