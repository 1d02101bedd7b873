//! Rational B-splines by de Boor's algorithm, and cubics through given points.

use std::iter;

use crate::geometry::Point;

/// Above what CAD programs write. It fixes the size of the evaluation's buffer.
const MAX_DEGREE: usize = 15;

#[derive(Clone)]
pub struct Spline {
    degree: usize,
    knots: Vec<f64>,
    controls: Vec<ControlPoint>,
}

#[derive(Clone, Copy, Default)]
struct ControlPoint {
    point: Point,
    weight: f64,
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
        if knots.len() != count + degree + 1 || !knots.is_sorted() || knots[degree] >= knots[count]
        {
            return Err("has knots that do not suit its control points");
        }

        if !weights.is_empty()
            && (weights.len() != count || weights.iter().any(|&weight| weight <= 0.0))
        {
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
        let mut knots = vec![0.0; points.len()];
        knots.resize(2 * points.len(), 1.0);
        let controls = points
            .iter()
            .map(|&point| ControlPoint { point, weight: 1.0 });
        Self {
            degree: points.len() - 1,
            knots,
            controls: controls.collect(),
        }
    }

    /// The cubic spline through `points`, with chord length as its parameter, as one Bézier curve
    /// between each two. An end without a tangent has no curvature.
    pub fn through(points: &[Point], end_tangents: [Option<Point>; 2]) -> Vec<Self> {
        let lengths: Vec<f64> = points
            .windows(2)
            .map(|pair| pair[0].distance(pair[1]))
            .collect();
        let equations =
            (0..points.len()).map(|index| tangent_equation(index, points, &lengths, end_tangents));
        let tangents = solve_tridiagonal(equations);

        let cubic = |index: usize| {
            let third = lengths[index] / 3.0;
            let [from, to] = [points[index], points[index + 1]];
            Self::bezier(&[
                from,
                from + tangents[index] * third,
                to - tangents[index + 1] * third,
                to,
            ])
        };
        (0..lengths.len()).map(cubic).collect()
    }

    /// What it costs to flatten, in cubic spans. The cost of a point grows with the degree's square.
    pub fn cost(&self) -> usize {
        (self.controls.len() - self.degree) * self.degree.div_ceil(3).pow(2)
    }

    /// The parameter's first and last value.
    fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.controls.len()]]
    }

    /// The ranges between knots, in shares of the domain.
    pub fn spans(&self) -> impl Iterator<Item = [f64; 2]> {
        let [first, last] = self.domain();
        let inner_knots = &self.knots[self.degree..=self.controls.len()];
        let spans = inner_knots.windows(2).filter(|pair| pair[0] < pair[1]);
        spans.map(move |pair| [pair[0], pair[1]].map(|knot| (knot - first) / (last - first)))
    }

    /// The point at a share of the domain.
    pub fn at(&self, share: f64) -> Point {
        let degree = self.degree;
        let [first, last] = self.domain();
        let parameter = first + share * (last - first);
        let knots_passed = self
            .knots
            .partition_point(|&knot| knot <= parameter && knot < last);
        let span = knots_passed.clamp(degree + 1, self.controls.len()) - 1;

        // The span's control points, in homogeneous coordinates.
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
                    (parameter - low) / (high - low)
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
        blend[degree].point / blend[degree].weight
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

/// `before · t[i - 1] + own · t[i] + after · t[i + 1] = sum`, for the tangents `t`.
struct Equation {
    before: f64,
    own: f64,
    after: f64,
    sum: Point,
}

fn tangent_equation(
    index: usize,
    points: &[Point],
    lengths: &[f64],
    [start, end]: [Option<Point>; 2],
) -> Equation {
    let direction = |chord: usize| (points[chord + 1] - points[chord]) / lengths[chord];
    let given = |tangent: Point| Equation {
        before: 0.0,
        own: 1.0,
        after: 0.0,
        sum: tangent.unit(),
    };

    if index == 0 {
        let natural = Equation {
            before: 0.0,
            own: 2.0,
            after: 1.0,
            sum: direction(0) * 3.0,
        };
        return start.map_or(natural, given);
    }
    if index == lengths.len() {
        let natural = Equation {
            before: 1.0,
            own: 2.0,
            after: 0.0,
            sum: direction(index - 1) * 3.0,
        };
        return end.map_or(natural, given);
    }

    // The second derivative is the same on both sides of an inner point.
    let [behind, ahead] = [lengths[index - 1], lengths[index]];
    Equation {
        before: ahead,
        own: 2.0 * (behind + ahead),
        after: behind,
        sum: (direction(index - 1) * ahead + direction(index) * behind) * 3.0,
    }
}

/// Thomas's algorithm.
fn solve_tridiagonal(equations: impl Iterator<Item = Equation>) -> Vec<Point> {
    // Elimination leaves each unknown as its value less a share of the next.
    let mut shares: Vec<f64> = Vec::new();
    let mut values: Vec<Point> = Vec::new();
    for Equation {
        before,
        own,
        after,
        sum,
    } in equations
    {
        let last_share = shares.last().copied().unwrap_or_default();
        let last_value = values.last().copied().unwrap_or_default();
        let pivot = own - before * last_share;
        shares.push(after / pivot);
        values.push((sum - last_value * before) / pivot);
    }

    for index in (1..values.len()).rev() {
        values[index - 1] = values[index - 1] - values[index] * shares[index - 1];
    }
    values
}
