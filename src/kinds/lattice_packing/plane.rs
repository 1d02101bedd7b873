//! The densest lattice in the plane, and a bound on it.
//!
//! The calipers solve the convex hull, which also gives the bound. Under `best`, a multistart search
//! then works on the no-fit polygons of a body that stands for the part, and its lattices are
//! compacted once more on the part itself.

use super::lattice::{self, Lattice};
use super::model::{LatticeControl, LatticePacking, LatticePackingSolution};
use super::multistart::Multistart;
use super::no_fit::NoFitPolygons;
use super::normalisation::Normalisation;
use super::outline_compaction::OutlineCompactor;
use super::part::{self, Part};
use super::sampling::Sampler;
use super::{calipers, compaction};
use crate::geometry::{Point, Pose, ring};
use crate::solver::Effort;

/// The precision used here is at most this share of the part's thickness, whatever a large sheet
/// allows, so that overlaps cannot raise the density by more than about this.
const MAX_TOLERANCE_SHARE_OF_THICKNESS: f64 = 2e-4;
/// Each of two parts shrinks by this share of the tolerance. That opens exact fits, and keeps their
/// overlap within the tolerance.
pub const SHRINK_SHARE: f64 = 0.45;
/// Arcs of the gap are flattened to this share of the tolerance. Finer gives the hull more vertices.
const SAG_SHARE: f64 = 0.1;
/// Lattices aim for this share of the tolerance as clearance, so that rounding leaves them clear.
pub const CLEARANCE_SHARE: f64 = 0.02;
/// The [`part::detail`] of the body. More keeps finer pockets, and slows the no-fit polygons.
const DETAIL_BUDGET: f64 = 2500.0;
/// Compaction on the real outline is slow, so only this many of the densest lattices get it.
const COMPACTED_ON_OUTLINE: usize = 6;
/// A given pattern whose parts touch is spread by this factor, since compaction needs them apart.
const LOOSENING: f64 = 1.001;
/// With a sheet to fill, no stage starts after this share of the time.
const TIME_SHARE_BEFORE_SHEET: f64 = 0.3;

pub struct PlanePacking<'a> {
    pub instance: &'a LatticePacking,
    pub part: &'a Part,
    /// Densest first. With a sheet, single lattices are among them even if double ones are asked for.
    pub lattices: Vec<Lattice>,
    /// The densest of the kind asked for.
    best: Lattice,
    /// No lattice of the kind asked for takes less area per part.
    least_area: f64,
    tolerance: f64,
}

/// Under `best`, the pattern of `start` is compacted too.
pub fn pack<'a>(
    instance: &'a LatticePacking,
    part: &'a Part,
    start: Option<&LatticePackingSolution>,
    control: &LatticeControl,
) -> PlanePacking<'a> {
    let (mut packing, hull) = PlanePacking::of_hull(instance, part);

    // A sheet has use for other lattices than the densest.
    if control.effort() == Effort::Best && (instance.sheet.is_some() || !packing.is_proven()) {
        packing.search(&hull, control);
        if let Some(start) = start {
            packing.go_on_from(start, control);
        }
    }
    packing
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

/// How the body of the search differs from the part, and so how its lattices are finished.
#[derive(Clone, Copy)]
enum Body {
    /// The part itself, shrunk by this length.
    Exact { shrink: f64 },
    /// A simpler ring round the part, which keeps copies this far apart.
    Simplified { distance: f64 },
}

impl<'a> PlanePacking<'a> {
    /// The densest lattices of the part's convex hull with half of its gap, and that hull.
    pub fn of_hull(instance: &'a LatticePacking, part: &'a Part) -> (Self, Vec<Point>) {
        let coarsest = MAX_TOLERANCE_SHARE_OF_THICKNESS * part.thickness();
        let tolerance = instance.precision.accepted().min(coarsest);
        let has_sheet = instance.sheet.is_some();

        let (hull, sag) = part.grown_hull(instance.gap / 2.0, SAG_SHARE * tolerance);
        let best = if instance.is_double {
            calipers::densest_double(&hull)
        } else {
            calipers::densest_single(&hull)
        };
        let mut lattices = vec![best];
        if instance.is_double && has_sheet {
            lattices.push(calipers::densest_single(&hull));
        }

        let by_hull = least_area_by_hull(&hull, sag + part.pocket_depth(), best.area_per_part());
        let by_own_area = part.least_area_grown(instance.gap / 2.0);
        let packing = Self {
            instance,
            part,
            lattices,
            best,
            least_area: by_hull.max(by_own_area),
            tolerance,
        };

        (packing, hull.into_owned())
    }

    pub fn solution(&self) -> LatticePackingSolution {
        let best = self.best.reduced();
        let mut motif = vec![self.part.pose(Point::ORIGIN, 0.0)];
        motif.extend(
            best.turned_offset
                .map(|offset| self.part.pose(offset, 180.0)),
        );

        let area = self.instance.part.area();
        let density = area / best.area_per_part();
        LatticePackingSolution {
            density,
            density_upper_bound: density.max(area / self.least_area),
            basis: [best.u, best.v],
            motif,
            sheet: None,
        }
    }

    /// Whether the bound is within what shrinking the part by the tolerance would gain.
    pub fn is_proven(&self) -> bool {
        let gain_by_shrinking = self.tolerance / self.part.thickness();
        self.best.area_per_part() <= self.least_area * (1.0 + gain_by_shrinking)
    }

    /// Adds the locally densest lattices of the real part to those of its hull.
    fn search(&mut self, hull: &[Point], control: &LatticeControl) {
        // A sheet wants more lattices even once the bound is met.
        let target_area = match self.instance.sheet {
            Some(_) => 0.0,
            None => self.least_area,
        };
        let time_share = self.time_share();
        let should_stop = || control.is_past(time_share);
        self.offer(control);

        let (body, ring) = self.body();
        if should_stop() {
            return;
        }
        let no_fit = NoFitPolygons::of(&ring);

        let map = Normalisation::of(hull);
        let normalised = no_fit.map(|point| map.apply(point));
        let multistart = Multistart {
            no_fit: &normalised,
            sampler: Sampler::new(&normalised, map.apply_to_area(ring::signed_area(&ring))),
            clearance: CLEARANCE_SHARE * self.tolerance / map.length,
            target_area: map.apply_to_area(target_area),
            control,
            should_stop: &should_stop,
        };

        for start in self.lattices.clone() {
            let mut found = multistart.run(start.map(|vector| map.apply(vector)));
            for lattice in &mut found {
                *lattice = lattice.map(|vector| map.apply_inverse(vector));
            }

            match body {
                Body::Exact { shrink } => undo_shrinking(&mut found, &no_fit, shrink, control),
                Body::Simplified { distance } => {
                    // What follows is slow, and only gains.
                    if self.is_of_asked_kind(&start) {
                        self.best = densest(self.best, &found);
                    }
                    self.offer(control);
                    self.compact_on_outline(&mut found, distance, control, &should_stop);
                }
            }
            self.keep(start, &found);
        }
        lattice::sort_densest_first(&mut self.lattices);
    }

    /// Keeps what compaction makes of the pattern of `start`, if that is the densest.
    fn go_on_from(&mut self, start: &LatticePackingSolution, control: &LatticeControl) {
        // The pattern as its first part sees it.
        let first = start.motif[0];
        let seen = |vector: Point| first.rotation().apply_inverse(vector);
        let centre_of = |pose: &Pose| {
            pose.position() - self.part.pose(Point::ORIGIN, pose.rotation_deg).position()
        };
        let turned_offset = start
            .motif
            .get(1)
            .map(|turned| seen(centre_of(turned) - centre_of(&first)));
        let [u, v] = start.basis.map(seen);
        let given = Lattice::new(u, v, turned_offset).reduced();

        let distance = self.instance.gap.max(self.tolerance);
        let compactor = self.compactor(distance);
        let should_stop = || control.is_past(self.time_share());
        let loosened = given.map(|vector| vector * LOOSENING);
        let is_clear = |lattice: &Lattice| compactor.is_clear(lattice, &should_stop);
        let Some(clear) = [given, loosened].into_iter().find(is_clear) else {
            return;
        };

        let compacted = compactor.compact(clear, &should_stop).reduced();
        if compacted.cell_area() < self.best.cell_area() {
            self.best = compacted;
            self.lattices.push(compacted);
            lattice::sort_densest_first(&mut self.lattices);
        }
    }

    /// A sheet needs time for itself.
    fn time_share(&self) -> f64 {
        match self.instance.sheet {
            Some(_) => TIME_SHARE_BEFORE_SHEET,
            None => f64::INFINITY,
        }
    }

    /// For parts that should be `distance` apart.
    fn compactor(&self, distance: f64) -> OutlineCompactor {
        let least_distance = distance - self.tolerance / 2.0;
        OutlineCompactor::new(&self.part.outer, distance, least_distance)
    }

    /// The ring that stands for the part with half of its gap.
    fn body(&self) -> (Body, Vec<Point>) {
        let gap = self.instance.gap;
        if gap <= self.tolerance && part::detail(&self.part.outer) <= DETAIL_BUDGET / 2.0 {
            let shrink = SHRINK_SHARE * self.tolerance;
            let ring = self.part.body(gap / 2.0 - shrink, DETAIL_BUDGET);
            return (Body::Exact { shrink }, ring);
        }

        // Compaction on the outline needs parts that do not quite touch.
        let distance = gap.max(self.tolerance);
        let ring = self.part.body(distance / 2.0, DETAIL_BUDGET);
        (Body::Simplified { distance }, ring)
    }

    fn compact_on_outline(
        &self,
        found: &mut [Lattice],
        distance: f64,
        control: &LatticeControl,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) {
        let compactor = self.compactor(distance);
        let count = found.len().min(COMPACTED_ON_OUTLINE);
        let compacted = control.map(count, |index| compactor.compact(found[index], should_stop));
        found[..compacted.len()].copy_from_slice(&compacted);
    }

    /// Takes in the lattices that a search from `start` has found.
    fn keep(&mut self, start: Lattice, found: &[Lattice]) {
        let reduced: Vec<_> = found.iter().map(Lattice::reduced).collect();
        if self.is_of_asked_kind(&start) {
            self.best = densest(start, &reduced);
        }
        self.lattices.extend(reduced);
    }

    fn is_of_asked_kind(&self, lattice: &Lattice) -> bool {
        lattice.is_double() == self.instance.is_double
    }

    /// With a sheet to fill, a lattice alone is no solution.
    fn offer(&self, control: &LatticeControl) {
        if self.instance.sheet.is_none() {
            control.offer(self.solution());
        }
    }
}

/// Gives back as much of the shrinking of both parts as each lattice allows.
fn undo_shrinking(
    found: &mut [Lattice],
    no_fit: &NoFitPolygons,
    shrink: f64,
    control: &LatticeControl,
) {
    let loosened = control.map(found.len(), |index| {
        compaction::compact(no_fit, found[index], 2.0 * shrink)
    });
    for (lattice, loosened) in found.iter_mut().zip(loosened) {
        if let Some(loosened) = loosened {
            *lattice = loosened;
        }
    }
}

/// Of equals, the earliest.
fn densest(first: Lattice, others: &[Lattice]) -> Lattice {
    let mut best = first;
    for other in others {
        if other.cell_area() < best.cell_area() {
            best = *other;
        }
    }
    best
}
