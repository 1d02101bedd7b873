//! The order of the search: an outline of many vertices is first covered by way of a simpler one,
//! whose deviation the circles allow for. `best` goes on to finer ones, and at last to the real
//! outline, until the count meets its bound.

use std::iter;

use super::detail_level::{Approximation, DetailLevel};
use super::model::{CircleCovering, CircleCoveringSolution, CoveringControl, Given};
use super::{estimate, fewest_circles, least_tolerance};
use crate::geometry::overlay::Rings;
use crate::geometry::strip_tree::StripTree;
use crate::geometry::{Point, Polygon, Shape};
use crate::solver::{Effort, Outcome};

/// Up to this many vertices, an axis takes well under a second, and nothing is simplified.
const FEW_VERTICES: usize = 2500;
/// The simpler outlines differ by these shares of the tolerance. Each has about three times the
/// vertices of the one before, and leaves an eighth of the gap between the count and its bound.
const DEVIATION_SHARES: [f64; 4] = [1.0 / 128.0, 1.0 / 1024.0, 1.0 / 8192.0, 1.0 / 65536.0];
/// The tolerance for a budget is guessed this factor too low, since a simpler outline is of no use
/// below some multiple of its deviation.
const GUESS_MARGIN: f64 = 8.0;

/// `None` if the run is abandoned before the first cover is whole. `start` is the cover to beat, as a
/// coarser level's would be.
pub fn solve(
    instance: &CircleCovering,
    start: Option<&CircleCoveringSolution>,
    control: &CoveringControl,
) -> Option<Outcome<CircleCoveringSolution>> {
    let centre = instance.outline.bounds().centre();
    let shape = instance.outline.map(|vertex| vertex - centre);
    let tolerance = likely_tolerance(instance).min(shape.bounds().diagonal());
    let simpler = simpler_outlines(&shape, tolerance);
    let real = iter::once_with(|| Approximation {
        shape: shape.clone(),
        deviation: 0.0,
    });

    let mut best = start.map(|start| Outcome {
        solution: start.clone(),
        proven: false,
        warnings: Vec::new(),
    });
    for approximation in simpler.chain(real) {
        let earlier = best.as_ref().map(|outcome| &outcome.solution);
        best = solve_level(instance, control, &approximation, earlier).or(best);

        if let Some(outcome) = &best {
            if outcome.proven || control.effort() == Effort::Quick || control.should_stop() {
                break;
            }
            control.offer(outcome.solution.clone());
        }
    }
    best
}

fn solve_level(
    instance: &CircleCovering,
    control: &CoveringControl,
    approximation: &Approximation,
    earlier: Option<&CircleCoveringSolution>,
) -> Option<Outcome<CircleCoveringSolution>> {
    // With no cover to fall back on, the first may use the time for wrapping up.
    let gives_up = || match earlier {
        Some(_) => control.should_stop(),
        None => control.is_abandoned(),
    };

    let level = DetailLevel::new(instance, control, approximation, &gives_up)?;
    match instance.given {
        Given::Tolerance(tolerance) => fewest_circles::solve(&level, tolerance, earlier, &gives_up),
        Given::MaxCircles(budget) => least_tolerance::solve(&level, budget, earlier),
    }
}

fn likely_tolerance(instance: &CircleCovering) -> f64 {
    match instance.given {
        Given::Tolerance(tolerance) => tolerance,
        Given::MaxCircles(budget) => {
            estimate::tolerance_of_a_strip(&instance.outline, budget) / GUESS_MARGIN
        }
    }
}

/// Ever finer outlines of at most half the vertices. Each is made when it is asked for.
fn simpler_outlines(shape: &Shape, tolerance: f64) -> impl Iterator<Item = Approximation> {
    let count = shape.vertices().count();
    let shares = if count > FEW_VERTICES {
        &DEVIATION_SHARES[..]
    } else {
        &[]
    };

    shares.iter().filter_map(move |share| {
        let deviation = share * tolerance;
        let simplified_rings = |polygon: &Polygon| -> Rings {
            let rings = polygon.rings();
            rings.map(|ring| simplified_ring(ring, deviation)).collect()
        };
        let polygons: Vec<Rings> = shape.polygons().iter().map(simplified_rings).collect();
        if polygons.iter().flatten().map(Vec::len).sum::<usize>() > count / 2 {
            return None;
        }

        // A shape that needs repair may be farther from the real one than the deviation.
        let mut repairs = Vec::new();
        let shape = Shape::new(&polygons, &mut repairs).ok()?;
        repairs
            .is_empty()
            .then_some(Approximation { shape, deviation })
    })
}

/// Some of the ring's vertices, or all if too few would be left for a ring.
fn simplified_ring(ring: &[Point], deviation: f64) -> Vec<Point> {
    let tree = StripTree::new([ring.to_vec()]);
    let spans = tree.whole(deviation);
    if spans.len() < 3 {
        return ring.to_vec();
    }
    let start_of = |span| tree.spans[span as usize].chord.from;
    spans.into_iter().map(start_of).collect()
}
