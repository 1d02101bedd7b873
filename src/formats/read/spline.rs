//! Rational B-splines by de Boor's algorithm, and cubics through given points.

use crate::geometry::Point;

const MAX_DEGREE: usize = 15;

#[derive(Clone)]
pub struct Spline {
    degree: usize,
    knots: Vec<f64>,
    /// Each control point with its weight.
    controls: Vec<(Point, f64)>,
}

impl Spline {
    /// `Err` says what is wrong. Without knots, they are even and clamped; without weights, those are 1.
    pub fn new(
        degree: usize,
        points: &[Point],
        weights: &[f64],
        mut knots: Vec<f64>,
    ) -> Result<Self, &'static str> {
        if !(1..=MAX_DEGREE).contains(&degree) || points.len() <= degree {
            return Err("has a degree that does not suit its control points");
        }
        if knots.is_empty() {
            knots = (0..=points.len() + degree)
                .map(|at| (at.clamp(degree, points.len()) - degree) as f64)
                .collect();
        }
        if knots.len() != points.len() + degree + 1
            || !knots.is_sorted()
            || knots[degree] >= knots[points.len()]
        {
            return Err("has knots that do not suit its control points");
        }
        if !weights.is_empty()
            && (weights.len() != points.len() || weights.iter().any(|&weight| weight <= 0.0))
        {
            return Err("has weights that do not suit its control points");
        }
        let weights = weights.iter().copied().chain(std::iter::repeat(1.0));
        Ok(Self {
            degree,
            knots,
            controls: points.iter().copied().zip(weights).collect(),
        })
    }

    pub fn bezier(points: &[Point]) -> Self {
        let knots = [0.0, 1.0]
            .into_iter()
            .flat_map(|knot| std::iter::repeat_n(knot, points.len()))
            .collect();
        Self {
            degree: points.len() - 1,
            knots,
            controls: points.iter().map(|&point| (point, 1.0)).collect(),
        }
    }

    /// The smooth cubics through `points`, by chord length. An end without a tangent has no curvature.
    pub fn through(points: &[Point], tangents: [Option<Point>; 2]) -> Vec<Self> {
        let steps: Vec<f64> = points
            .windows(2)
            .map(|pair| pair[0].distance(pair[1]))
            .collect();
        let slope = |at: usize| (points[at + 1] - points[at]) / steps[at];
        let last = steps.len();
        // Each row ties a point's tangent to its neighbours': (before, own, after, sum).
        let row = |at: usize| match (at == 0, at == last) {
            (true, _) => tangents[0].map_or((0.0, 2.0, 1.0, slope(0) * 3.0), |given| {
                (0.0, 1.0, 0.0, given.unit())
            }),
            (_, true) => tangents[1].map_or((1.0, 2.0, 0.0, slope(last - 1) * 3.0), |given| {
                (0.0, 1.0, 0.0, given.unit())
            }),
            _ => (
                steps[at],
                2.0 * (steps[at - 1] + steps[at]),
                steps[at - 1],
                (slope(at - 1) * steps[at] + slope(at) * steps[at - 1]) * 3.0,
            ),
        };
        // Thomas's algorithm.
        let mut solved: Vec<(f64, Point)> = Vec::with_capacity(points.len());
        for (before, own, after, sum) in (0..=last).map(row) {
            let (share, value) = solved.last().copied().unwrap_or_default();
            solved.push((
                after / (own - before * share),
                (sum - value * before) / (own - before * share),
            ));
        }
        for at in (0..last).rev() {
            solved[at].1 = solved[at].1 - solved[at + 1].1 * solved[at].0;
        }
        let cubic = |at: usize| {
            let third = steps[at] / 3.0;
            Self::bezier(&[
                points[at],
                points[at] + solved[at].1 * third,
                points[at + 1] - solved[at + 1].1 * third,
                points[at + 1],
            ])
        };
        (0..last).map(cubic).collect()
    }

    /// A span costs more to evaluate the higher the degree.
    pub fn weight(&self) -> usize {
        (self.controls.len() - self.degree) * self.degree.div_ceil(3).pow(2)
    }

    fn range(&self) -> (f64, f64) {
        (
            self.knots[self.degree],
            self.knots[self.controls.len()] - self.knots[self.degree],
        )
    }

    /// The ranges of shares between knots.
    pub fn spans(&self) -> impl Iterator<Item = [f64; 2]> {
        let (first, length) = self.range();
        let pairs = self.knots[self.degree..=self.controls.len()]
            .windows(2)
            .filter(|pair| pair[0] < pair[1]);
        pairs.map(move |pair| [pair[0], pair[1]].map(|knot| (knot - first) / length))
    }

    pub fn at(&self, share: f64) -> Point {
        let ((first, length), degree) = (self.range(), self.degree);
        let at = first + share * length;
        let end = self.knots[self.controls.len()];
        let span = self
            .knots
            .partition_point(|&knot| knot <= at && knot < end)
            .clamp(degree + 1, self.controls.len())
            - 1;
        let mut blend = [(Point::ORIGIN, 0.0); MAX_DEGREE + 1];
        for (slot, &(point, weight)) in blend.iter_mut().zip(&self.controls[span - degree..=span]) {
            *slot = (point * weight, weight);
        }
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let (low, high) = (
                    self.knots[span - degree + index],
                    self.knots[span + index + 1 - level],
                );
                let part = if high > low {
                    (at - low) / (high - low)
                } else {
                    0.0
                };
                let (before, own) = (blend[index - 1], blend[index]);
                blend[index] = (
                    before.0 * (1.0 - part) + own.0 * part,
                    before.1 * (1.0 - part) + own.1 * part,
                );
            }
        }
        blend[degree].0 / blend[degree].1
    }

    pub fn mapped(&self, change: impl Fn(Point) -> Point) -> Self {
        let controls = self
            .controls
            .iter()
            .map(|&(point, weight)| (change(point), weight))
            .collect();
        Self {
            degree: self.degree,
            knots: self.knots.clone(),
            controls,
        }
    }

    pub fn reversed(&self) -> Self {
        let knots = self.knots.iter().rev().map(|knot| -knot).collect();
        Self {
            degree: self.degree,
            knots,
            controls: self.controls.iter().rev().copied().collect(),
        }
    }
}
