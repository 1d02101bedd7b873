//! Linear programs of a handful of variables, by the dual simplex method on a dense inverse.
//!
//! Searches solve these by the hundred thousand, so this allocates nothing and has a fixed limit
//! of steps. Scale the variables to about one.

use super::descent::{add_multiple, dot};

const TOLERANCE: f64 = 1e-9;
const STEPS_PER_VARIABLE: usize = 25;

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
    let axis = |index: usize, sign: f64| {
        std::array::from_fn(|other| if other == index { sign } else { 0.0 })
    };
    let limits: [_; N] = std::array::from_fn(|index| {
        [(1.0, low[index]), (-1.0, -high[index])].map(|(sign, least)| Constraint {
            weights: axis(index, sign),
            least,
        })
    });
    // Start at the box's best corner. Along each of `edges`, one of the constraints that hold
    // the corner gains a unit of slack and the others stay tight.
    let mut x: [f64; N] = std::array::from_fn(|index| {
        if cost[index] < 0.0 {
            high[index]
        } else {
            low[index]
        }
    });
    let mut edges: [[f64; N]; N] =
        std::array::from_fn(|index| axis(index, if cost[index] < 0.0 { -1.0 } else { 1.0 }));
    for _ in 0..STEPS_PER_VARIABLE * N {
        let misses = limits
            .iter()
            .flatten()
            .chain(constraints)
            .map(|row| (row.least - dot(&row.weights, &x), row));
        let (miss, entering) = misses.max_by(|a, b| a.0.total_cmp(&b.0))?;
        if miss <= TOLERANCE {
            return Some(x);
        }
        let gains = edges.map(|edge| dot(&entering.weights, &edge));
        let price = |index: &usize| dot(&cost, &edges[*index]).max(TOLERANCE) / gains[*index];
        let leaving = (0..N)
            .filter(|&index| gains[index] > TOLERANCE)
            .min_by(|a, b| price(a).total_cmp(&price(b)))?;
        let pivot = edges[leaving].map(|entry| entry / gains[leaving]);
        add_multiple(&mut x, &pivot, miss);
        edges
            .iter_mut()
            .zip(gains)
            .for_each(|(edge, gain)| add_multiple(edge, &pivot, -gain));
        edges[leaving] = pivot;
    }
    None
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
