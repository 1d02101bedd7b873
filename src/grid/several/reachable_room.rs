//! A bound for any number of grids: the room that some cell can reach, over the area of a cell.
//!
//! The angles are cut into slabs. All cells of a slab that share a centre hold one *kernel*, and lie
//! in one *hull*: the cell at the slab's middle angle, shrunk and grown by the swing of its corners.
//! So they reach no farther than the hull does from the places where the kernel fits. That is a
//! morphological opening of the outline, which errs on the large side at every step.

use std::f64::consts::PI;

use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Point, Polygon, Rotation, minkowski, offset, ring, simplify};
use crate::grid::search::Search;
use crate::solver::Effort;

/// A corner swings by up to this share of the inradius within a slab. Less gives a lower bound,
/// and takes more slabs.
const SWING_SHARE: f64 = 0.03;
const QUICK_SWING_SHARE: f64 = 0.15;
/// A thin cell would need more slabs than this, and gets wider ones.
const MOST_SLABS: f64 = 180.0;
/// The outline is simplified outward to about this many vertices, since each slab costs overlays of it.
const OUTLINE_VERTICES: usize = 400;
/// One that keeps more than this, for its many holes, is bounded by its area alone.
const MOST_VERTICES: usize = 3000;
/// So is one with more pairs of vertices within reach of each other. What is swept round each such
/// pair crosses, and an overlay of more crossings would go too long without a look at the clock.
const MOST_NEAR_PAIRS: usize = 150_000;
/// In radians. Arcs stand out by less than 1% at this step.
const ARC_STEP: f64 = 0.25;
/// The hull's corners are coarser, since each of its vertices is carried round the whole outline.
const HULL_ARC_STEP: f64 = 0.8;
/// Keeps a quotient of areas that is a whole number from being rounded to just below that.
const ROUNDING_FACTOR: f64 = 1.0 + 1e-9;

/// No layout holds more cells. `None` if the outline or the cell does not suit, or if told to stop.
pub fn bound(search: &Search, should_stop: &dyn Fn() -> bool) -> Option<usize> {
    let problem = search.problem;
    let precision = problem.precision.length();
    let slabs = Slabs::new(search)?;

    let outline: Rings = search.outline.rings().map(<[Point]>::to_vec).collect();
    let mut usable = simplify::grown_region(&outline, OUTLINE_VERTICES);
    let reach = problem.cell.circumradius() + problem.gap / 2.0 + problem.margin;
    if is_too_intricate(&usable.concat(), reach) || should_stop() {
        return None;
    }
    if problem.margin > precision {
        usable = offset::region(&usable, precision - problem.margin, ARC_STEP);
    }

    // Cells that are shrunk by the precision lie in the usable region, and keep the whole gap. Each
    // has to itself what is within half of that, by Steiner's formula.
    let cell = problem.cell.corners(-precision);
    let growth = problem.gap / 2.0;
    let own_area =
        ring::signed_area(&cell) + ring::perimeter(&cell) * growth + PI * growth * growth;

    let mut cells = 0;
    for island in overlay::polygons(&usable) {
        let room = reachable_area(search, &slabs, &island, growth, should_stop)?;
        cells += (room / own_area * ROUNDING_FACTOR) as usize;
    }
    Some(cells)
}

fn is_too_intricate(vertices: &[Point], reach: f64) -> bool {
    if vertices.len() > MOST_VERTICES {
        return true;
    }

    let mut near_pairs = 0;
    for (index, vertex) in vertices.iter().enumerate() {
        let ways = vertices[..index].iter().map(|&other| other - *vertex);
        near_pairs += ways.filter(|way| way.length() < 2.0 * reach).count();
    }
    near_pairs > MOST_NEAR_PAIRS
}

struct Slabs {
    /// Of their middles.
    angles_deg: Vec<f64>,
    /// No point of a cell is farther from where it is at the middle angle.
    swing: f64,
}

impl Slabs {
    /// `None` if they would swing so far that little of the cell is left.
    fn new(search: &Search) -> Option<Self> {
        let cell = search.problem.cell;
        let swing_share = match search.control.effort() {
            Effort::Quick => QUICK_SWING_SHARE,
            Effort::Best => SWING_SHARE,
        };

        // A grid of triangles repeats after 60°, with its cells flipped. One triangle takes twice that.
        let flips = search.tiling.flips().len();
        let period_deg = search.tiling.period_deg * flips as f64;
        let whole_swing = cell.circumradius() * period_deg.to_radians() / 2.0;
        let count = (whole_swing / (swing_share * cell.inradius())).ceil();
        let count = count.min(MOST_SLABS);

        if let Some(listed) = &search.angles_deg
            && listed.len() * flips <= count as usize
        {
            let flipped = |flip: usize| listed.iter().map(move |angle| angle + 180.0 * flip as f64);
            return Some(Self {
                angles_deg: (0..flips).flat_map(flipped).collect(),
                swing: 0.0,
            });
        }

        let swing = whole_swing / count;
        let angles_deg = (0..count as usize).map(|slab| period_deg * slab as f64 / count);
        (swing < cell.inradius() / 2.0).then(|| Self {
            angles_deg: angles_deg.collect(),
            swing,
        })
    }
}

/// At least the area within `growth` of some cell on `island`. `None` if told to stop.
fn reachable_area(
    search: &Search,
    slabs: &Slabs,
    island: &Polygon,
    growth: f64,
    should_stop: &dyn Fn() -> bool,
) -> Option<f64> {
    let problem = search.problem;
    let precision = problem.precision.length();
    let mut room: Rings = island.rings().map(<[Point]>::to_vec).collect();
    if growth > 0.0 {
        room = offset::region(&room, growth, ARC_STEP);
    }

    // One more precision each way leaves an exact fit some area, which overlays need to see it.
    let kernel = problem.cell.corners(-slabs.swing - 2.0 * precision);
    let hull_growth = slabs.swing + growth + precision;
    let hull = offset::moved(&problem.cell.corners(0.0), hull_growth, HULL_ARC_STEP);

    let mut unreached = room.clone();
    for &angle_deg in &slabs.angles_deg {
        if should_stop() {
            return None;
        }
        let rotation = Rotation::degrees(angle_deg);
        let turned = |ring: &[Point]| -> Vec<Point> {
            ring.iter().map(|&vertex| rotation.apply(vertex)).collect()
        };
        let centres = minkowski::inner_fit(std::slice::from_ref(island), &turned(&kernel));
        unreached = overlay::difference(&unreached, &swept(&centres, &turned(&hull)));
        if unreached.is_empty() {
            break;
        }
    }
    Some(ring::total_area(&room) - ring::total_area(&unreached))
}

/// Rings that wind round all that the convex `shape` covers while its origin is in `region`.
fn swept(region: &Rings, shape: &[Point]) -> Rings {
    let reflected = minkowski::negated(shape);
    let mut rings = Rings::new();
    for boundary in region {
        if ring::signed_area(boundary) > 0.0 {
            rings.extend(minkowski::no_fit(boundary, &reflected));
        } else {
            // Of a hole, what stays uncovered is where the reflected shape fits into it.
            let hole = Polygon::solid(ring::reversed(boundary));
            let missed = minkowski::inner_fit(&[hole], &reflected);
            rings.extend(missed.iter().map(|ring| ring::reversed(ring)));
        }
    }
    rings
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::Shape;
    use crate::geometry::testing::seeded;
    use crate::grid::problem::Problem;
    use crate::grid::tests::{CELLS, plain_problem};
    use crate::solver::{Control, Cores, Handle, Settings};

    #[test]
    fn an_outline_is_too_intricate_only_if_much_of_it_is_within_reach() {
        let on_a_line = |step| Point::new(f64::from(step), 0.0);
        let vertices: Vec<Point> = (0..2000).map(on_a_line).collect();
        assert!(!is_too_intricate(&vertices, 5.0));
        assert!(is_too_intricate(&vertices, 500.0));
    }

    /// Each outline is a ring of cells at random angles that fit exactly, on a band too thin for one.
    #[test]
    fn the_bound_is_never_below_planted_cells_and_leaves_out_the_band() {
        let mut random = seeded(1);
        let handle = Handle::new(Cores::of_machine());
        for case in 0..16 {
            let cell = CELLS[case % CELLS.len()];
            let margin = [0.0, 0.1][case / 4 % 2];
            let planted = random.random_range(3..8);
            let on_circle = |radius: f64, step: usize, steps: usize| {
                Point::at_angle(2.0 * PI * step as f64 / steps as f64) * radius
            };
            let circle = |radius| Vec::from_iter((0..40).map(|step| on_circle(radius, step, 40)));

            let mut rings = vec![circle(8.15), ring::reversed(&circle(7.85))];
            for number in 0..planted {
                let rotation = Rotation::degrees(random.random_range(0.0..360.0));
                let place = |corner| rotation.apply(corner) + on_circle(8.0, number, planted);
                rings.push(cell.corners(margin).into_iter().map(place).collect());
            }
            let outline = Shape::of_valid(overlay::polygons(&rings));
            let problem = Problem {
                margin,
                gap: [0.0, 0.2][case / 8],
                max_grids: 8,
                ..plain_problem(outline, cell)
            };

            for effort in [Effort::Quick, Effort::Best] {
                let control = Control::new(Settings::unhurried(effort, 1), &handle, &|_| ());
                let bound = bound(&Search::new(&problem, &control), &|| false).unwrap();
                assert!((planted..=planted + 2).contains(&bound), "{case}: {bound}");
                assert!(bound < problem.area_bound_for_several());
            }
        }
    }
}
