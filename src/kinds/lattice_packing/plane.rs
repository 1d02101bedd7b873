//! The stages of the search for the densest lattice, and the bound on it.

use rand::RngExt;

use super::contact::{self, NoFit};
use super::lattice::{self, Lattice};
use super::model::{LatticePacking, LatticePackingSolution};
use super::outline_fit::OutlineFit;
use super::part::{self, Part};
use super::sampling::Sampler;
use super::{Run, calipers};
use crate::geometry::{Bounds, Point, convex, ring};
use crate::solver::Effort;

/// The precision used here is at most this share of the part's thickness, whatever a large sheet
/// allows, so that overlaps cannot raise the density by more than about this.
const MAX_TOLERANCE_SHARE_OF_THICKNESS: f64 = 2e-4;
/// Each of two parts shrinks by this share of the tolerance, which opens exact fits.
pub const SHRINK_SHARE: f64 = 0.45;
/// Arcs of the gap are flattened to this share of the tolerance.
const SAG_SHARE: f64 = 0.1;
/// Lattices aim for this share of the tolerance as clearance, so that rounding leaves them clear.
pub const CLEARANCE_SHARE: f64 = 0.02;
const DETAIL_BUDGET: f64 = 2500.0;

/// Points on a no-fit polygon in each round. A round that gains nothing, after the first, is the last.
const SAMPLES_BY_ROUND: [usize; 5] = [120, 240, 360, 480, 720];
/// A single lattice has two vectors to choose, not three.
const MORE_SAMPLES_WHEN_SINGLE: usize = 3;
const CANDIDATES_A_TURN: usize = 4;
const PRESSED_A_ROUND: usize = 300;
/// Lattices that seem to need up to this much more area than the best are still pressed and kept.
const NEAR_BEST: f64 = 1.2;
const KEPT_PATTERNS: usize = 32;
const FITTED_TO_OUTLINE: usize = 6;
/// Lattices this near each other, as a share of the part's size, count as one.
const SAME_SHARE: f64 = 0.02;
/// With a sheet to fill, no stage starts after this share of the time.
const TIME_SHARE_BEFORE_SHEET: f64 = 0.3;

pub struct Plane<'a> {
    pub instance: &'a LatticePacking,
    pub part: &'a Part,
    /// Densest first. With a sheet, single lattices are among them even if double ones are asked for.
    pub patterns: Vec<Lattice>,
    best: Lattice,
    /// No lattice of the kind asked for takes less area per part.
    least_area: f64,
    tolerance: f64,
}

pub fn pack<'a>(instance: &'a LatticePacking, part: &'a Part, control: &Run) -> Plane<'a> {
    let tolerance = instance
        .precision
        .accepted()
        .min(MAX_TOLERANCE_SHARE_OF_THICKNESS * part.thickness());
    let (hull, sag) = part.grown_hull(instance.gap / 2.0, SAG_SHARE * tolerance);
    let best = if instance.is_double {
        calipers::densest_double(&hull)
    } else {
        calipers::densest_single(&hull)
    };
    let least_area = least_area_by_hull(&hull, sag + part.pocket_depth(), best.area_per_part());
    let least_area = least_area.max(part.least_area_grown(instance.gap / 2.0));
    let mut plane = Plane {
        instance,
        part,
        patterns: vec![best],
        best,
        least_area,
        tolerance,
    };
    if instance.is_double && instance.sheet.is_some() {
        plane.patterns.push(calipers::densest_single(&hull));
    }
    if control.effort() == Effort::Best && (instance.sheet.is_some() || !plane.is_proven()) {
        plane.search(&hull, control);
    }
    plane
}

/// The part with its gap holds the hull shrunk by `depth`. That holds the hull scaled about the
/// centre of its largest circle, whose radius is at least the area over the perimeter.
fn least_area_by_hull(hull: &[Point], depth: f64, hulls_least_area: f64) -> f64 {
    let scale = if depth > 0.0 {
        1.0 - depth * ring::perimeter(hull) / ring::signed_area(hull)
    } else {
        1.0
    };
    hulls_least_area * scale.max(0.0).powi(2)
}

impl Plane<'_> {
    pub fn solution(&self) -> LatticePackingSolution {
        let (best, area) = (self.best.reduced(), self.instance.part.area());
        let upright = self.part.pose(Point::ORIGIN, 0.0);
        let turned = best.turn.map(|turn| self.part.pose(turn, 180.0));
        let density = area / best.area_per_part();
        LatticePackingSolution {
            density,
            density_upper_bound: density.max(area / self.least_area),
            basis: [best.u, best.v],
            motif: [upright].into_iter().chain(turned).collect(),
            sheet: None,
        }
    }

    /// Whether the bound is within what shrinking the part by the tolerance would gain.
    pub fn is_proven(&self) -> bool {
        self.best.area_per_part()
            <= self.least_area * (1.0 + self.tolerance / self.part.thickness())
    }

    fn search(&mut self, hull: &[Point], control: &Run) {
        let time_share = if self.instance.sheet.is_some() {
            TIME_SHARE_BEFORE_SHEET
        } else {
            f64::INFINITY
        };
        let should_stop = || control.is_past(time_share);
        self.offer(control);
        let gap = self.instance.gap;
        let is_exact =
            gap <= self.tolerance && part::detail(&self.part.outer) <= DETAIL_BUDGET / 2.0;
        // The fit to the outline needs parts that do not quite touch.
        let distance = if is_exact {
            gap
        } else {
            gap.max(self.tolerance)
        };
        let shrink = if is_exact {
            SHRINK_SHARE * self.tolerance
        } else {
            0.0
        };
        let body = self.part.body(distance / 2.0 - shrink, DETAIL_BUDGET);
        if should_stop() {
            return;
        }
        let no_fit = NoFit::of(&body);
        let frame = Frame::of(hull);
        let rounded = no_fit.map(|point| frame.enter(point));
        let explorer = Explorer {
            no_fit: &rounded,
            sampler: Sampler::new(&rounded, frame.area(ring::signed_area(&body))),
            clearance: CLEARANCE_SHARE * self.tolerance / frame.length,
            enough: frame.area(if self.instance.sheet.is_some() {
                0.0
            } else {
                self.least_area
            }),
            control,
            should_stop: &should_stop,
        };
        for start in self.patterns.clone() {
            let found = explorer.explore(start.map(|vector| frame.enter(vector)));
            let found: Vec<_> = found
                .iter()
                .map(|lattice| lattice.map(|vector| frame.leave(vector)))
                .collect();
            let finished = if is_exact {
                // Gives back as much of the shrinking as the fit allows.
                control.map(found.len(), |at| {
                    contact::press(&no_fit, found[at], 2.0 * shrink, contact::no_more_ties)
                })
            } else {
                // The fit is slow, and only gains.
                self.best = densest(
                    found
                        .iter()
                        .copied()
                        .filter(|_| self.is_of_asked_kind(&start)),
                    self.best,
                );
                self.offer(control);
                let fit =
                    OutlineFit::new(&self.part.outer, distance, distance - self.tolerance / 2.0);
                control.map(found.len().min(FITTED_TO_OUTLINE), |at| {
                    Some(fit.press(found[at], &should_stop))
                })
            };
            self.replace(&found, finished, start);
        }
        lattice::sort_densest_first(&mut self.patterns);
    }

    /// With a sheet to fill, a pattern alone is no solution.
    fn offer(&self, control: &Run) {
        if self.instance.sheet.is_none() {
            control.offer(self.solution());
        }
    }

    fn is_of_asked_kind(&self, lattice: &Lattice) -> bool {
        lattice.turn.is_some() == self.instance.is_double
    }

    /// Keeps each of `found` in its `finished` form, if it has one.
    fn replace(&mut self, found: &[Lattice], finished: Vec<Option<Lattice>>, start: Lattice) {
        let last_form = |at: usize| {
            finished
                .get(at)
                .copied()
                .flatten()
                .unwrap_or(found[at])
                .reduced()
        };
        let lattices: Vec<_> = (0..found.len()).map(last_form).collect();
        if self.is_of_asked_kind(&start) {
            self.best = densest(lattices.iter().copied(), start);
        }
        self.patterns.extend(lattices);
    }
}

fn densest(lattices: impl Iterator<Item = Lattice>, start: Lattice) -> Lattice {
    lattices.fold(start, |best, other| {
        if other.cell_area() < best.cell_area() {
            other
        } else {
            best
        }
    })
}

/// Coordinates in which the hull is about as wide as it is long. Density does not change under a
/// linear map, and even spacing of samples suits only such a round part.
struct Frame {
    axis: Point,
    length: f64,
    width: f64,
}

impl Frame {
    fn of(hull: &[Point]) -> Self {
        let axis = convex::diameter(hull).unit();
        let extent = Bounds::around(
            hull.iter()
                .map(|&vertex| Point::new(axis.dot(vertex), axis.cross(vertex))),
        );
        Self {
            axis,
            length: extent.width(),
            width: extent.height(),
        }
    }

    fn enter(&self, vector: Point) -> Point {
        Point::new(
            self.axis.dot(vector) / self.length,
            self.axis.cross(vector) / self.width,
        )
    }

    fn leave(&self, vector: Point) -> Point {
        self.axis * (vector.x * self.length) + self.axis.perpendicular() * (vector.y * self.width)
    }

    fn area(&self, real_area: f64) -> f64 {
        real_area / (self.length * self.width)
    }
}

/// Samples and presses in rounds, each finer than the last.
struct Explorer<'a> {
    no_fit: &'a NoFit,
    sampler: Sampler<'a>,
    clearance: f64,
    /// An area per part that cannot be beaten.
    enough: f64,
    control: &'a Run<'a>,
    should_stop: &'a (dyn Fn() -> bool + Sync),
}

impl Explorer<'_> {
    /// Distinct locally densest lattices of the kind of `start`, the densest first.
    fn explore(&self, start: Lattice) -> Vec<Lattice> {
        const NO_GAIN: f64 = 1.0 - 1e-6;
        let mut found = self.press_all(&[start.reduced()]);
        let mut least_area = found.first().unwrap_or(&start).area_per_part();
        for (round, samples) in SAMPLES_BY_ROUND.into_iter().enumerate() {
            if least_area <= self.enough || (self.should_stop)() {
                break;
            }
            let phase = self.control.random(round as u64).random();
            found.extend(self.press_all(&self.candidates(
                start.turn.is_some(),
                samples,
                phase,
                NEAR_BEST * least_area,
            )));
            lattice::sort_densest_first(&mut found);
            let before = std::mem::replace(
                &mut least_area,
                found.first().unwrap_or(&start).area_per_part(),
            );
            if round > 0 && least_area > NO_GAIN * before {
                break;
            }
        }
        found.retain(|lattice| lattice.area_per_part() <= NEAR_BEST * least_area);
        lattice::distinct(found, SAME_SHARE, KEPT_PATTERNS)
    }

    fn candidates(
        &self,
        is_double: bool,
        count: usize,
        phase: f64,
        area_to_beat: f64,
    ) -> Vec<Lattice> {
        let samples = self.sampler.samples(
            if is_double {
                count
            } else {
                MORE_SAMPLES_WHEN_SINGLE * count
            },
            phase,
        );
        let with_turn = |at: usize| match (self.should_stop)() {
            true => Vec::new(),
            false => self.sampler.lattices(
                &samples,
                Some(samples.turned[at]),
                area_to_beat,
                CANDIDATES_A_TURN,
            ),
        };
        let mut costed = match is_double {
            true => self.control.map(samples.turned.len(), with_turn).concat(),
            false => self
                .sampler
                .lattices(&samples, None, area_to_beat, PRESSED_A_ROUND),
        };
        costed.sort_by(|a, b| a.0.total_cmp(&b.0));
        lattice::distinct(
            costed.into_iter().map(|(_, lattice)| lattice),
            samples.spacing,
            PRESSED_A_ROUND,
        )
    }

    fn press_all(&self, starts: &[Lattice]) -> Vec<Lattice> {
        let press = |at: usize| {
            let start = Some(starts[at]).filter(|_| !(self.should_stop)())?;
            Some(
                contact::press(self.no_fit, start, self.clearance, contact::no_more_ties)?
                    .reduced(),
            )
        };
        self.control
            .map(starts.len(), press)
            .into_iter()
            .flatten()
            .collect()
    }
}
