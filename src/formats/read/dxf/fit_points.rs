//! The cubic spline through given points.

use crate::geometry::Point;
use crate::geometry::spline::Spline;

/// The cubic spline through `points`, with chord length as its parameter, as one Bézier curve
/// between each two. An end without a tangent has no curvature.
pub fn through(points: &[Point], end_tangents: [Option<Point>; 2]) -> Vec<Spline> {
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
        Spline::bezier(&[
            from,
            from + tangents[index] * third,
            to - tangents[index + 1] * third,
            to,
        ])
    };
    (0..lengths.len()).map(cubic).collect()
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
