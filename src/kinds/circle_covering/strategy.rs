//! The levels of detail: an outline of many vertices is first covered by way of a simpler one.

use super::Run;
use super::model::{CircleCovering, CircleCoveringSolution, Given};
use super::search::Search;
use super::{budget, fewest};
use crate::geometry::strip_tree::StripTree;
use crate::geometry::{Point, Polygon, Shape};
use crate::solver::Effort;

/// Up to this many vertices, an axis takes well under a second, and nothing is simplified.
const FEW_VERTICES: usize = 2500;
/// The simpler outline differs by this share of the tolerance, or less if it would cross itself.
const BLUR_SHARES: [f64; 3] = [1.0 / 64.0, 1.0 / 256.0, 1.0 / 1024.0];

/// The solution, and whether it is proven best.
pub fn run(instance: &CircleCovering, control: &Run) -> Option<(CircleCoveringSolution, bool)> {
    let centre = instance.outline.bounds().centre();
    let shape = instance.outline.map(|vertex| vertex - centre);
    let simpler = simplified(
        &shape,
        likely_tolerance(instance).min(shape.bounds().diagonal()),
    );
    let levels = simpler
        .iter()
        .map(|(simpler, blur)| (simpler, *blur))
        .chain([(&shape, 0.0)]);
    let mut best: Option<(CircleCoveringSolution, bool)> = None;
    for (outline, blur) in levels {
        let earlier = best.as_ref().map(|(solution, _)| solution);
        // With no cover to fall back on, the first may use the time for wrapping up.
        let gives_up = || {
            if earlier.is_some() {
                control.should_stop()
            } else {
                control.is_abandoned()
            }
        };
        let search = Search::new(instance, control, &shape, outline, blur, &gives_up);
        let found = search.and_then(|search| match instance.given {
            Given::Tolerance(tolerance) => fewest::circles(&search, tolerance, earlier, &gives_up),
            Given::MaxCircles(most) => budget::least_tolerance(&search, most, earlier),
        });
        best = found.or(best);
        if let Some((solution, is_proven)) = &best {
            if *is_proven || control.effort() == Effort::Quick || control.should_stop() {
                break;
            }
            control.offer(solution.clone());
        }
    }
    best
}

/// For a budget, that of a strip with the outline's area and perimeter.
fn likely_tolerance(instance: &CircleCovering) -> f64 {
    let (area, perimeter) = (instance.outline.area(), instance.outline.perimeter());
    match instance.given {
        Given::Tolerance(tolerance) => tolerance,
        Given::MaxCircles(most) => {
            let (half_width, half_stretch) = (area / perimeter, perimeter / (4.0 * most as f64));
            (half_width.hypot(half_stretch) - half_width) / 8.0
        }
    }
}

/// An outline of at most half the vertices, and how far it is from the given one at most.
fn simplified(shape: &Shape, tolerance: f64) -> Option<(Shape, f64)> {
    let count = Some(shape.vertices().count()).filter(|&count| count > FEW_VERTICES)?;
    let within = |blur: f64| {
        let simpler_ring = |ring: &[Point]| {
            let tree = StripTree::new([ring.to_vec()]);
            let corners: Vec<_> = tree
                .whole(blur)
                .into_iter()
                .map(|span| tree.spans[span as usize].chord.from)
                .collect();
            if corners.len() < 3 {
                ring.to_vec()
            } else {
                corners
            }
        };
        let rings_of = |polygon: &Polygon| polygon.rings().map(simpler_ring).collect();
        let mut notes = Vec::new();
        let simpler = Shape::new(
            &shape.polygons().iter().map(rings_of).collect::<Vec<_>>(),
            &mut notes,
        )
        .ok()?;
        (notes.is_empty() && simpler.vertices().count() <= count / 2).then_some((simpler, blur))
    };
    BLUR_SHARES
        .into_iter()
        .find_map(|share| within(share * tolerance))
}
