//! Linear programs of a handful of variables, by the dual simplex method on a dense inverse.
//!
//! Searches solve these by the hundred thousand, so this allocates nothing and has a fixed limit
//! of steps. Scale the variables to about one.

use std::array;

use super::vector::{add_multiple, dot};

/// A violation or a pivot below this is rounding error, for variables of about one.
const TOLERANCE: f64 = 1e-9;
/// The method usually takes a few pivots for each variable. Far more mean that it is cycling.
const PIVOTS_A_VARIABLE: usize = 25;

/// `weights · x ≥ least`.
#[derive(Clone, Copy)]
pub struct Constraint<const N: usize> {
    pub weights: [f64; N],
    pub least: f64,
}

/// The `x` between `low` and `high` that meets `constraints` at the least `cost · x`; `None` if
/// there is none, or the steps run out.
pub fn minimise<const N: usize>(
    cost: [f64; N],
    low: [f64; N],
    high: [f64; N],
    constraints: &[Constraint<N>],
) -> Option<[f64; N]> {
    let box_sides: [_; N] = array::from_fn(|index| {
        [
            Constraint {
                weights: axis(index, 1.0),
                least: low[index],
            },
            Constraint {
                weights: axis(index, -1.0),
                least: -high[index],
            },
        ]
    });

    // The box's cheapest corner is dual feasible. Along each of `edges`, the columns of the basis's
    // inverse, one constraint that holds the vertex gains a unit of slack and the others stay tight.
    let is_at_high = cost.map(|cost| cost < 0.0);
    let mut x: [f64; N] = array::from_fn(|index| {
        if is_at_high[index] {
            high[index]
        } else {
            low[index]
        }
    });
    let mut edges: [[f64; N]; N] =
        array::from_fn(|index| axis(index, if is_at_high[index] { -1.0 } else { 1.0 }));

    for _ in 0..PIVOTS_A_VARIABLE * N {
        // The most violated constraint enters the basis.
        let all = box_sides.iter().flatten().chain(constraints);
        let violations = all.map(|row| (row.least - dot(&row.weights, &x), row));
        let (violation, entering) = violations.max_by(|(a, _), (b, _)| a.total_cmp(b))?;
        if violation <= TOLERANCE {
            return Some(x);
        }

        // The ratio test: the edge that mends it at the least cost. With none, it cannot be met.
        let gains = edges.map(|edge| dot(&entering.weights, &edge));
        let ratio = |index: &usize| dot(&cost, &edges[*index]).max(TOLERANCE) / gains[*index];
        let helpful = (0..N).filter(|&index| gains[index] > TOLERANCE);
        let leaving = helpful.min_by(|a, b| ratio(a).total_cmp(&ratio(b)))?;

        // The pivot: move along that edge, and make the other edges keep the new constraint tight.
        let pivot = edges[leaving].map(|entry| entry / gains[leaving]);
        add_multiple(&mut x, &pivot, violation);
        for (edge, gain) in edges.iter_mut().zip(gains) {
            add_multiple(edge, &pivot, -gain);
        }
        edges[leaving] = pivot;
    }
    None
}

fn axis<const N: usize>(index: usize, sign: f64) -> [f64; N] {
    array::from_fn(|other| if other == index { sign } else { 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{seeded, star};
    use crate::geometry::{convex, ring};

    #[test]
    fn the_optimum_over_a_polygon_is_its_best_vertex() {
        let mut random = seeded(6);
        for cost in star(&mut random, 200, 0.5, 1.0) {
            let polygon = convex::hull(star(&mut random, 30, 0.8, 1.0));
            let sides = ring::edges(&polygon).map(|edge| (edge.left_normal(), edge.from));
            let rows: Vec<_> = sides
                .map(|(normal, on)| Constraint {
                    weights: normal.into(),
                    least: normal.dot(on),
                })
                .collect();
            let found = minimise(cost.into(), [-1.0; 2], [1.0; 2], &rows).unwrap();
            let best = polygon
                .iter()
                .map(|vertex| vertex.dot(cost))
                .fold(f64::MAX, f64::min);
            assert!((cost.dot(found.into()) - best).abs() < 1e-8);
        }
    }

    #[test]
    fn constraints_that_the_box_cannot_meet_give_nothing() {
        let out_of_reach = Constraint {
            weights: [1.0, 1.0],
            least: 2.5,
        };
        assert_eq!(
            minimise([1.0, 0.0], [-1.0; 2], [1.0; 2], &[out_of_reach]),
            None
        );
    }
}
