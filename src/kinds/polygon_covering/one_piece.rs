//! Looks for a cover by a single piece, which needs no search: the target's inner-fit region in the
//! piece gives all of them.

use super::prepared::{Placement, Prepared};
use super::rings;
use crate::geometry::{Point, convex, minkowski, overlay, scanline, simplify};

/// The target is simplified outward to this many vertices. That keeps each inner-fit region quick,
/// and leaves the tightest fits to the search.
const MAX_TARGET_VERTICES: usize = 60;
/// Only pieces with this share of the target's area are tried. It is below 1 because they may grow.
const LEAST_SHARE_OF_AREA: f64 = 0.99;

/// The smallest piece that is found to hold the whole target.
pub fn cover(problem: &Prepared) -> Option<Placement> {
    let outline = target_outline(problem);

    let area = |orientation: usize| problem.orientations[orientation].area;
    let least_area = LEAST_SHARE_OF_AREA * problem.instance.target.area();
    let mut large: Vec<usize> = (0..problem.orientations.len()).collect();
    large.retain(|&orientation| area(orientation) >= least_area);
    large.sort_by(|&a, &b| area(a).total_cmp(&area(b)));

    for orientation in large {
        if problem.control.should_stop() {
            break;
        }
        let piece = rings::grown(&problem.orientations[orientation].rings, problem.growth);
        let inner_fit = minkowski::inner_fit(&overlay::polygons(&piece), &outline);
        let Some((shift, _)) = scanline::inner_point(&inner_fit) else {
            continue;
        };

        // The region is of the target's moves, and here the piece moves.
        let placement = Placement {
            orientation,
            position: -shift,
        };
        if problem.is_cover(&[placement]) {
            return Some(placement);
        }
    }
    None
}

/// One ring of few vertices round the whole target.
fn target_outline(problem: &Prepared) -> Vec<Point> {
    let outline = match &overlay::polygons(&problem.target)[..] {
        [polygon] => polygon.outer.clone(),
        _ => convex::hull(problem.target.concat()),
    };
    simplify::grown_to(&outline, MAX_TARGET_VERTICES)
}
