//! Slides all pieces at once down the gradient of the uncovered area, by L-BFGS with continuation.
//!
//! A sliver's area has a kink where it closes, which stalls a descent. So the pieces are first
//! shrunk, which opens every seam and lets them centre themselves; then less, and so on down to the
//! precision. That closes even covers with no slack at all.

use std::sync::OnceLock;

use super::prepared::{Placement, Prepared};
use super::rings;
use super::uncovered_area::{PlacedRegion, Region, UncoveredArea};
use crate::geometry::{Point, Segment};
use crate::optimize::descent::{Descent, Limits};

/// The first shrinking, as a share of a typical piece's size. More opens wider seams, and blurs the shapes.
const FIRST_SHRINK_SHARE: f64 = 0.012;
/// From one level's shrinking to the next. A smaller factor makes fewer levels, with farther to go in each.
const SHRINK_FACTOR: f64 = 0.25;
/// The levels end at this share of the search's growth, which then closes what seams are left.
const LEAST_SHRINK_SHARE_OF_GROWTH: f64 = 0.125;
/// For the many trials of a search. Shrunk pieces need only bring the next level near its minimum.
const BRIEF: Thoroughness = Thoroughness {
    steps_a_level: 40,
    last_steps: 60,
    least_gain: 3e-4,
};
/// For a layout that may be a cover. A correction passes from piece to piece, so many pieces with
/// little overlap need many steps.
const THOROUGH: Thoroughness = Thoroughness {
    steps_a_level: 400,
    last_steps: 400,
    least_gain: 1e-5,
};
/// A layout that leaves less than this share of the target uncovered may be a cover.
const NEARLY_COVERED_SHARE: f64 = 1e-3;
/// A layout with true holes is given up if it leaves this many times the area to beat.
const HOPELESS_FACTOR: f64 = 2.0;
/// Each piece is shifted by this share of its growth, so that no two boundaries meet at a vertex.
const JITTER_SHARE: f64 = 0.01;
/// In radians. Its multiples give each piece's shift another direction.
const GOLDEN_ANGLE: f64 = 2.399_963;

/// How long the descents of one refinement go on.
#[derive(Clone, Copy)]
struct Thoroughness {
    /// The most steps on shrunk pieces.
    steps_a_level: usize,
    /// The same on the last level, whose result counts.
    last_steps: usize,
    /// A descent ends early when its steps gain less than this share of the area.
    least_gain: f64,
}

/// A layout, and what its simplified and grown pieces leave uncovered.
#[derive(Clone)]
pub struct MeasuredLayout {
    pub layout: Vec<Placement>,
    pub uncovered_area: f64,
    /// The boundary of what is uncovered, with that on its right.
    pub exposed: Vec<Segment>,
}

impl MeasuredLayout {
    /// For a layout that has passed the true check.
    pub fn of_cover(layout: Vec<Placement>) -> Self {
        Self {
            layout,
            uncovered_area: 0.0,
            exposed: Vec::new(),
        }
    }

    /// By this measure alone; `Prepared::is_cover` has the last word.
    pub fn seems_cover(&self) -> bool {
        self.exposed.is_empty()
    }
}

/// What the descents on one layout use in turn.
struct Descents {
    thoroughness: Thoroughness,
    descent: Descent,
    uncovered: UncoveredArea,
}

pub struct Refiner<'a> {
    problem: &'a Prepared<'a>,
    /// The square root of a typical piece's area.
    pub piece_size: f64,
    outside: Region,
    /// What is added to the pieces at each level. The last is the search's growth, and the others
    /// are negative.
    growths: Vec<f64>,
    /// By orientation, then level. Each is made when it is first needed.
    pieces: Vec<OnceLock<Region>>,
}

impl<'a> Refiner<'a> {
    pub fn new(problem: &'a Prepared<'a>) -> Self {
        let piece_size = typical_piece_size(problem);

        let mut growths = Vec::new();
        let mut shrink = FIRST_SHRINK_SHARE * piece_size;
        while shrink > LEAST_SHRINK_SHARE_OF_GROWTH * problem.growth {
            growths.push(-shrink);
            shrink *= SHRINK_FACTOR;
        }
        growths.push(problem.growth);

        let pieces = 0..problem.orientations.len() * growths.len();
        Self {
            problem,
            piece_size,
            outside: Region::outside(&problem.target),
            growths,
            pieces: pieces.map(|_| OnceLock::new()).collect(),
        }
    }

    fn last_level(&self) -> usize {
        self.growths.len() - 1
    }

    fn piece_at(&self, level: usize, orientation: usize) -> &Region {
        self.pieces[orientation * self.growths.len() + level].get_or_init(|| {
            let piece = &self.problem.orientations[orientation].rings;
            Region::inside(&rings::grown(piece, self.growths[level]))
        })
    }

    /// The uncovered area at `level`. In `uncovered`, placement `i` is region `i + 1`.
    fn evaluate(&self, layout: &[Placement], level: usize, uncovered: &mut UncoveredArea) -> f64 {
        let mut regions = Vec::with_capacity(layout.len() + 1);
        regions.push(PlacedRegion {
            region: &self.outside,
            position: Point::ORIGIN,
        });

        let jitter = JITTER_SHARE * self.problem.growth;
        for placement in layout {
            let direction = Point::at_angle(GOLDEN_ANGLE * regions.len() as f64);
            regions.push(PlacedRegion {
                region: self.piece_at(level, placement.orientation),
                position: placement.position + direction * jitter,
            });
        }
        uncovered.evaluate(&regions)
    }

    /// `layout` as it is.
    pub fn measure(&self, layout: Vec<Placement>) -> MeasuredLayout {
        let mut uncovered = UncoveredArea::default();
        let area = self.evaluate(&layout, self.last_level(), &mut uncovered);
        let exposed = uncovered.exposed.into_iter().map(|exposed| exposed.segment);
        MeasuredLayout {
            layout,
            uncovered_area: area.max(0.0),
            exposed: exposed.collect(),
        }
    }

    /// `layout` after the descents. They end early if the uncovered area stays far above `to_beat`.
    pub fn refine(&self, layout: Vec<Placement>, to_beat: f64) -> MeasuredLayout {
        self.refine_with(BRIEF, layout, to_beat)
    }

    pub fn is_nearly_cover(&self, measured: &MeasuredLayout) -> bool {
        measured.uncovered_area <= NEARLY_COVERED_SHARE * self.problem.instance.target.area()
    }

    /// With longer descents than those of [`Self::refine`].
    pub fn refine_thoroughly(&self, layout: Vec<Placement>) -> MeasuredLayout {
        self.refine_with(THOROUGH, layout, f64::INFINITY)
    }

    fn refine_with(
        &self,
        thoroughness: Thoroughness,
        mut layout: Vec<Placement>,
        to_beat: f64,
    ) -> MeasuredLayout {
        let last = self.last_level();
        let mut descents = Descents {
            thoroughness,
            descent: Descent::default(),
            uncovered: UncoveredArea::default(),
        };

        // Area over perimeter, as a measure of how wide the holes are.
        let mut hole_width = self.piece_size;
        for level in 0..last {
            let shrink = -self.growths[level];
            self.descend(&mut layout, level, shrink, &mut descents);

            let area = self.evaluate(&layout, last, &mut descents.uncovered);
            if descents.uncovered.exposed.is_empty() {
                return self.measure(layout);
            }

            // Holes wider than the shrinking are no seams, and finer levels would not close them.
            hole_width = area / descents.uncovered.exposed_length();
            if hole_width > shrink {
                if area > HOPELESS_FACTOR * to_beat {
                    return self.measure(layout);
                }
                break;
            }
        }

        let first_move = hole_width.max(self.problem.growth);
        self.descend(&mut layout, last, first_move, &mut descents);
        self.measure(layout)
    }

    /// The first step moves a piece by about `first_move` if one of its sides is exposed.
    fn descend(
        &self,
        layout: &mut [Placement],
        level: usize,
        first_move: f64,
        descents: &mut Descents,
    ) {
        let Descents {
            thoroughness,
            descent,
            uncovered,
        } = descents;
        let steps = if level == self.last_level() {
            thoroughness.last_steps
        } else {
            thoroughness.steps_a_level
        };
        let limits = Limits {
            steps,
            enough: 0.0,
            least_gain: thoroughness.least_gain,
            first_scale: 2.0 * first_move / self.piece_size,
        };

        let mut coordinates = coordinates_of(layout);
        descent.run(&mut coordinates, limits, |coordinates, gradient| {
            if self.problem.control.should_stop() {
                return f64::INFINITY;
            }
            set_positions(layout, coordinates);
            let area = self.evaluate(layout, level, uncovered);
            add_gradient(uncovered, gradient);
            area
        });
        set_positions(layout, &coordinates);
    }

    /// The index of the placement that alone covers the least area. `layout` is not empty.
    pub fn least_needed(&self, layout: &[Placement]) -> usize {
        let with_all = self.measure(layout.to_vec()).uncovered_area;

        let mut least = 0;
        let mut least_loss = f64::INFINITY;
        for index in 0..layout.len() {
            if self.problem.control.should_stop() {
                break;
            }
            let loss = self.measure(without(layout, index)).uncovered_area - with_all;
            if loss < least_loss {
                least = index;
                least_loss = loss;
            }
        }
        least
    }

    /// `cover` less the pieces that it can do without.
    pub fn without_redundant(&self, mut cover: Vec<Placement>) -> Vec<Placement> {
        for index in (0..cover.len()).rev() {
            if self.problem.control.should_stop() {
                break;
            }
            let fewer = self.measure(without(&cover, index));
            if fewer.seems_cover() && self.problem.is_cover(&fewer.layout) {
                cover = fewer.layout;
            }
        }
        cover
    }
}

/// The square root of the orientations' median area. None counts as larger than the target.
fn typical_piece_size(problem: &Prepared) -> f64 {
    let target_area = problem.instance.target.area();
    let mut areas = Vec::new();
    for orientation in &problem.orientations {
        areas.push(orientation.area.min(target_area));
    }
    areas.sort_by(f64::total_cmp);

    match areas.get(areas.len() / 2) {
        Some(median) => median.sqrt(),
        None => problem.growth,
    }
}

/// Each placement's x and y in turn.
fn coordinates_of(layout: &[Placement]) -> Vec<f64> {
    let positions = layout.iter().map(|placement| placement.position);
    positions.flat_map(<[f64; 2]>::from).collect()
}

fn set_positions(layout: &mut [Placement], coordinates: &[f64]) {
    let (positions, _) = coordinates.as_chunks::<2>();
    for (placement, &position) in layout.iter_mut().zip(positions) {
        placement.position = position.into();
    }
}

/// A piece that moves away from an exposed segment uncovers that segment's length times the move.
fn add_gradient(uncovered: &UncoveredArea, gradient: &mut [f64]) {
    for exposed in &uncovered.exposed {
        // Region 0 is the target's outside, which does not move.
        let Some(placement) = exposed.region.checked_sub(1) else {
            continue;
        };
        let inward = exposed.segment.vector().perpendicular();
        gradient[2 * placement] += inward.x;
        gradient[2 * placement + 1] += inward.y;
    }
}

fn without(layout: &[Placement], index: usize) -> Vec<Placement> {
    [&layout[..index], &layout[index + 1..]].concat()
}
