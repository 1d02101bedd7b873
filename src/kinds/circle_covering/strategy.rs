//! The order of the search: an outline of many vertices is first covered by way of a simpler one,
//! whose deviation the circles allow for. `best` then goes on to the real outline.

use super::detail_level::{Approximation, DetailLevel};
use super::model::{CircleCovering, CircleCoveringSolution, CoveringControl, Given};
use super::{fewest_circles, least_tolerance};
use crate::geometry::strip_tree::StripTree;
use crate::geometry::{Point, Polygon, Shape};
use crate::solver::{Effort, Outcome};

/// Up to this many vertices, an axis takes well under a second, and nothing is simplified.
const FEW_VERTICES: usize = 2500;
/// The simpler outline differs by this share of the tolerance, or less if it would cross itself.
/// A larger share leaves fewer vertices, and less of the tolerance for the circles.
const DEVIATION_SHARES: [f64; 3] = [1.0 / 64.0, 1.0 / 256.0, 1.0 / 1024.0];
/// The tolerance for a budget is guessed this factor too low, since a simpler outline is of no use
/// below some multiple of its deviation.
const GUESS_MARGIN: f64 = 8.0;

/// `None` if the run is abandoned before the first cover is whole.
pub fn solve(
    instance: &CircleCovering,
    control: &CoveringControl,
) -> Option<Outcome<CircleCoveringSolution>> {
    let centre = instance.outline.bounds().centre();
    let shape = instance.outline.map(|vertex| vertex - centre);
    let tolerance = likely_tolerance(instance).min(shape.bounds().diagonal());
    let simpler = simplified(&shape, tolerance);

    let mut approximations = Vec::new();
    if let Some((shape, deviation)) = &simpler {
        approximations.push(Approximation {
            shape,
            deviation: *deviation,
        });
    }
    approximations.push(Approximation {
        shape: &shape,
        deviation: 0.0,
    });

    let mut best: Option<Outcome<_>> = None;
    for approximation in &approximations {
        let earlier = best.as_ref().map(|outcome| &outcome.solution);
        best = solve_level(instance, control, &shape, approximation, earlier).or(best);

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
    shape: &Shape,
    approximation: &Approximation,
    earlier: Option<&CircleCoveringSolution>,
) -> Option<Outcome<CircleCoveringSolution>> {
    // With no cover to fall back on, the first may use the time for wrapping up.
    let gives_up = || match earlier {
        Some(_) => control.should_stop(),
        None => control.is_abandoned(),
    };

    let level = DetailLevel::new(instance, control, shape, approximation, &gives_up)?;
    match instance.given {
        Given::Tolerance(tolerance) => fewest_circles::solve(&level, tolerance, earlier, &gives_up),
        Given::MaxCircles(budget) => least_tolerance::solve(&level, budget, earlier),
    }
}

/// For a budget, the guess comes from a strip with the outline's area and perimeter.
fn likely_tolerance(instance: &CircleCovering) -> f64 {
    match instance.given {
        Given::Tolerance(tolerance) => tolerance,
        Given::MaxCircles(budget) => {
            let perimeter = instance.outline.perimeter();
            let half_width = instance.outline.area() / perimeter;
            let half_spacing = perimeter / (4.0 * budget as f64);
            (half_width.hypot(half_spacing) - half_width) / GUESS_MARGIN
        }
    }
}

/// An outline of at most half the vertices, and how far it is from the given one at most.
fn simplified(shape: &Shape, tolerance: f64) -> Option<(Shape, f64)> {
    let count = shape.vertices().count();
    if count <= FEW_VERTICES {
        return None;
    }

    for share in DEVIATION_SHARES {
        let deviation = share * tolerance;
        let simplified_rings = |polygon: &Polygon| {
            let rings = polygon.rings();
            rings.map(|ring| simplified_ring(ring, deviation)).collect()
        };
        let polygons: Vec<_> = shape.polygons().iter().map(simplified_rings).collect();

        // A shape that needs repair may be farther from the real one than the deviation.
        let mut repairs = Vec::new();
        if let Ok(simpler) = Shape::new(&polygons, &mut repairs)
            && repairs.is_empty()
            && simpler.vertices().count() <= count / 2
        {
            return Some((simpler, deviation));
        }
    }
    None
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
