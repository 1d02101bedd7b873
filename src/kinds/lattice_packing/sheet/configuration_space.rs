//! Where a part may stand: at an allowed angle, within the sheet's inner-fit polygon for that angle,
//! and outside the no-fit polygon of every other part. Both kinds of polygon are built on demand.
//!
//! Positions are those of the part's centre, measured from the sheet's lowest corner.

use std::f64::consts::TAU;
use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::angles::{self, rotated};
use super::cache::AngleCache;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Bounds, Point, Polygon, Pose, Rotation, Shape, minkowski, ring, simplify};
use crate::kinds::lattice_packing::model::{LatticeControl, Stock};
use crate::kinds::lattice_packing::part::{self, Part};
use crate::kinds::lattice_packing::plane::PlanePacking;

/// The [`part::detail`] of the body. It is low, since each pair of angles has its own no-fit polygon.
const BODY_BUDGET: f64 = 400.0;
/// The sheet's outline is simplified inward to about this many vertices, and this much detail a
/// ring. More loses less of its area, and slows each inner-fit polygon.
const SHEET_VERTICES: usize = 1500;
const SHEET_BUDGET: f64 = 20_000.0;
/// On a sheet of few parts' area, the part keeps up to this many times more detail against its edge.
const MORE_DETAIL_WHEN_TIGHT: f64 = 24.0;
/// The no-fit polygons of nested parts all cross each other, so only this many are subtracted at once.
const PARTS_A_BATCH: usize = 24;
/// A detailed no-fit polygon has a core of this many vertices a ring. Fewer are quicker to subtract,
/// and leave more for the whole polygon.
const CORE_VERTICES: usize = 8;
/// A no-fit polygon is detailed from this many vertices on.
const DETAILED_VERTICES: usize = 48;
/// A body is round if it holds a disc of this share of its radius. A smaller disc blocks too little
/// to be worth an overlay.
const ROUND_SHARE: f64 = 0.8;
/// If any angle is allowed, this share of random angles ignores the sheet's sides.
const SHARE_UNALIGNED: f64 = 0.25;
/// However slow a sheet is, this many angles are tried.
const FEWEST_TRIES: usize = 2;

#[derive(Clone, Copy)]
pub struct Placement {
    pub position: Point,
    pub angle_deg: f64,
}

pub struct ConfigurationSpace<'a> {
    part: &'a Part,
    pub gap: f64,
    /// The part with half the gap, shrunk by `slack`.
    pub body: Vec<Point>,
    /// No point of the body is farther from its centre.
    pub body_radius: f64,
    /// By this much, regions of free positions reach past exact contact.
    pub slack: f64,
    /// The sheet's bounding box.
    pub bounds: Bounds,
    /// The sheet, simplified inward.
    pub outline: Rings,
    /// The directions of the sheet's axes and longest edges.
    pub sides_deg: Vec<f64>,
    /// All angles allowed, or, if any is, those that lay a long edge of the part along a side.
    pub angles_deg: Vec<f64>,
    pub allows_any_angle: bool,
    /// Whether all parts of a layout must have the same angle.
    pub faces_one_way: bool,
    control: &'a LatticeControl<'a>,
    /// The origin of positions, in the caller's coordinates.
    corner: Point,
    container: Container,
    inner_fits: AngleCache<Rings>,
    no_fits: AngleCache<Rings>,
    no_fit_cores: AngleCache<Rings>,
    /// A part of the no-fit polygons of all angles, or nothing if the body is not round.
    round_core: Arc<Rings>,
}

/// The sheet, with its margin allowed for.
enum Container {
    /// What the part's own bounding box must stay in.
    Rectangle(Bounds),
    /// What `body`, the part with the margin, must stay in.
    Irregular {
        polygons: Vec<Polygon>,
        body: Vec<Point>,
    },
}

impl Container {
    fn new(sheet: &Shape, outline: &Rings, part: &Part, margin: f64, slack: f64) -> Self {
        if let Some(bounds) = sheet.as_rectangle() {
            return Self::Rectangle(bounds.grown(slack - margin));
        }
        let tightness = MORE_DETAIL_WHEN_TIGHT * part.area / sheet.area();
        let budget = BODY_BUDGET * tightness.clamp(1.0, MORE_DETAIL_WHEN_TIGHT);
        Self::Irregular {
            polygons: overlay::polygons(outline),
            body: part.body(margin - slack, budget),
        }
    }
}

impl<'a> ConfigurationSpace<'a> {
    /// `fitting_angle_deg` is one at which the part is known to fit the sheet's bounding box.
    pub fn new(
        stock: &Stock,
        plane: &PlanePacking<'a>,
        fitting_angle_deg: Option<f64>,
        slack: f64,
        control: &'a LatticeControl<'a>,
    ) -> Self {
        let PlanePacking { instance, part, .. } = *plane;
        let corner = stock.shape.bounds().min;
        let sheet = stock.shape.map(|vertex| vertex - corner);
        let outline = simplified_inward(&sheet);
        let container = Container::new(&sheet, &outline, part, stock.margin, slack);

        let sides_deg = angles::sides_of(&outline);
        let aligned = angles::aligned(&part.hull, &sides_deg, fitting_angle_deg);
        let angles_deg = match &stock.rotations_deg {
            Some(listed) => angles::most_aligned_first(listed, &aligned),
            None => aligned,
        };

        let body = part.body(instance.gap / 2.0 - slack, BODY_BUDGET);
        let body_radius = body
            .iter()
            .map(|vertex| vertex.length())
            .fold(0.0, f64::max);
        let count_points = |rings: &Rings| rings.iter().map(Vec::len).sum();
        Self {
            part,
            gap: instance.gap,
            round_core: Arc::new(round_core(&body, body_radius)),
            body,
            body_radius,
            slack,
            bounds: sheet.bounds(),
            outline,
            sides_deg,
            angles_deg,
            allows_any_angle: stock.rotations_deg.is_none(),
            faces_one_way: !instance.is_double,
            control,
            corner,
            container,
            inner_fits: AngleCache::new(count_points),
            no_fits: AngleCache::new(count_points),
            no_fit_cores: AngleCache::new(count_points),
        }
    }

    /// The placement in the caller's terms.
    pub fn pose(&self, placement: &Placement) -> Pose {
        let position = placement.position + self.corner;
        self.part.pose(position, placement.angle_deg)
    }

    /// The way back from [`Self::pose`].
    pub fn placement(&self, pose: &Pose) -> Placement {
        let at_origin = self.pose(&Placement {
            position: Point::ORIGIN,
            angle_deg: pose.rotation_deg,
        });
        Placement {
            position: pose.position() - at_origin.position(),
            angle_deg: pose.rotation_deg,
        }
    }

    pub fn random_angle(&self, random: &mut Pcg64Mcg) -> f64 {
        if self.allows_any_angle && random.random_bool(SHARE_UNALIGNED) {
            return random.random_range(0.0..360.0);
        }
        *self.angles_deg.choose(random).expect("an angle is allowed")
    }

    pub fn random_boundary_point(&self, random: &mut Pcg64Mcg) -> Point {
        // Points a whole perimeter apart are one point, as far along as the phase says.
        let perimeter: f64 = self.outline.iter().map(|ring| ring::perimeter(ring)).sum();
        let phase = random.random();
        let mut points = ring::evenly_spaced(ring::all_edges(&self.outline), perimeter, phase);
        points.pop().unwrap_or_default()
    }

    /// The angle half a turn on, if parts may take it beside parts at `angle_deg`.
    pub fn opposite(&self, angle_deg: f64) -> Option<f64> {
        if self.faces_one_way {
            return None;
        }
        let opposite = (angle_deg + 180.0).rem_euclid(360.0);
        for &listed in &self.angles_deg {
            if angles::are_same(listed, opposite) {
                return Some(listed);
            }
        }
        self.allows_any_angle.then_some(opposite)
    }

    /// What parts must stay in, if the sheet is a rectangle.
    pub fn rectangle(&self) -> Option<Bounds> {
        match self.container {
            Container::Rectangle(bounds) => Some(bounds),
            Container::Irregular { .. } => None,
        }
    }

    /// The bounding box of the part at this angle, without its gap.
    pub fn extent_at(&self, angle_deg: f64) -> Bounds {
        Bounds::around(rotated(&self.part.hull, angle_deg))
    }

    /// The positions at which a part at this angle is on the sheet.
    pub fn inner_fit(&self, angle_deg: f64) -> Arc<Rings> {
        self.inner_fits.get(angle_deg, || match &self.container {
            Container::Rectangle(bounds) => inner_fit_of_boxes(bounds, &self.extent_at(angle_deg)),
            Container::Irregular { polygons, body } => {
                minkowski::inner_fit(polygons, &rotated(body, angle_deg))
            }
        })
    }

    /// The positions at which a part turned by `turn_deg` overlaps an upright one at the origin.
    pub fn no_fit(&self, turn_deg: f64) -> Arc<Rings> {
        self.no_fits.get(turn_deg, || {
            minkowski::no_fit(&self.body, &rotated(&self.body, turn_deg))
        })
    }

    /// A part of [`Self::no_fit`] with few vertices, or nothing if that has few itself.
    fn no_fit_core(&self, turn_deg: f64) -> Arc<Rings> {
        self.no_fit_cores.get(turn_deg, || {
            let no_fit = self.no_fit(turn_deg);
            if no_fit.iter().map(Vec::len).sum::<usize>() < DETAILED_VERTICES {
                return Rings::new();
            }
            let shrunk = |ring: &Vec<Point>| simplify::shrunk_to(ring, CORE_VERTICES);
            overlay::union(&no_fit.iter().map(shrunk).collect::<Rings>())
        })
    }

    /// `window` less some of the positions that `others` block at every angle.
    pub fn room_in(&self, window: Bounds, others: &[Placement]) -> Rings {
        let whole = vec![window.corners().to_vec()];
        if self.round_core.is_empty() {
            return whole;
        }
        self.less_each(whole, 0.0, others, |space, _| space.round_core.clone())
    }

    /// The positions in `room` at which a part at `angle_deg` is on the sheet and clear of `others`.
    pub fn free_in(&self, room: &Rings, angle_deg: f64, others: &[Placement]) -> Rings {
        if room.is_empty() {
            return Rings::new();
        }
        let window = Bounds::around(room.iter().flatten().copied());
        let near: Rings = self
            .inner_fit(angle_deg)
            .iter()
            .filter(|ring| bounds_of(ring).intersects(&window))
            .cloned()
            .collect();
        let on_sheet = overlay::intersection(&near, room);
        self.clear_of(on_sheet, angle_deg, others)
    }

    /// `free` less the positions at which a part at `angle_deg` overlaps one of `others`; nothing if
    /// the run stops.
    pub fn clear_of(&self, free: Rings, angle_deg: f64, others: &[Placement]) -> Rings {
        // Among many parts, the cores take nearly all away at little cost.
        let free = self.less_each(free, angle_deg, others, Self::no_fit_core);
        self.less_each(free, angle_deg, others, Self::no_fit)
    }

    /// `free` less, round each of `others`, the region that `region_for` gives for the turn from it.
    fn less_each(
        &self,
        mut free: Rings,
        angle_deg: f64,
        others: &[Placement],
        region_for: fn(&Self, f64) -> Arc<Rings>,
    ) -> Rings {
        let batches = others.len().div_ceil(PARTS_A_BATCH);
        for batch in 0..batches {
            if free.is_empty() || self.control.should_stop() {
                return Vec::new();
            }
            let ranges: Vec<Bounds> = free.iter().map(|ring| bounds_of(ring)).collect();
            let is_in_reach = |other: &&Placement| {
                let mut nearest = ranges.iter().map(|range| range.nearest_to(other.position));
                nearest.any(|point| point.distance(other.position) <= 2.0 * self.body_radius)
            };

            // A batch takes every n-th part, so that few of its polygons cross.
            let mut blocked = Vec::new();
            for other in others
                .iter()
                .skip(batch)
                .step_by(batches)
                .filter(is_in_reach)
            {
                let rotation = Rotation::degrees(other.angle_deg);
                let place = |&point: &Point| rotation.apply(point) + other.position;
                let region = region_for(self, (angle_deg - other.angle_deg).rem_euclid(360.0));
                for ring in region.iter() {
                    let placed: Vec<Point> = ring.iter().map(place).collect();
                    let bounds = bounds_of(&placed);
                    if ranges.iter().any(|range| range.intersects(&bounds)) {
                        blocked.push(placed);
                    }
                }
            }
            if !blocked.is_empty() {
                free = overlay::difference(&free, &blocked);
            }
        }
        free
    }

    /// `wanted` angles to try, or fewer on a sheet where each inner-fit polygon takes long.
    pub fn affordable(&self, wanted: usize) -> usize {
        let cost = match &self.container {
            Container::Rectangle(_) => 0,
            Container::Irregular { body, .. } => {
                let rings = self.outline.iter();
                rings.map(|ring| ring.len() + body.len()).sum()
            }
        };
        (wanted * SHEET_VERTICES / cost.max(SHEET_VERTICES)).max(FEWEST_TRIES)
    }
}

/// The shifts that take `extent` into `container`.
fn inner_fit_of_boxes(container: &Bounds, extent: &Bounds) -> Rings {
    let fit = Bounds {
        min: container.min - extent.min,
        max: container.max - extent.max,
    };
    if fit.width() > 0.0 && fit.height() > 0.0 {
        vec![fit.corners().to_vec()]
    } else {
        Vec::new()
    }
}

/// Two bodies overlap, however they are turned, where the discs that they hold do.
fn round_core(body: &[Point], radius: f64) -> Rings {
    let distances = ring::edges(body).map(|edge| edge.distance_to(Point::ORIGIN));
    let inradius = distances.fold(radius, f64::min);
    if inradius < ROUND_SHARE * radius || !ring::encloses(ring::edges(body), Point::ORIGIN) {
        return Rings::new();
    }

    let vertex =
        |step: usize| Point::at_angle(TAU * step as f64 / CORE_VERTICES as f64) * (2.0 * inradius);
    vec![(0..CORE_VERTICES).map(vertex).collect()]
}

fn bounds_of(ring: &[Point]) -> Bounds {
    Bounds::around(ring.iter().copied())
}

fn simplified_inward(sheet: &Shape) -> Rings {
    let rings: Rings = sheet.rings().map(<[Point]>::to_vec).collect();
    let fewer = simplify::shrunk_region(&rings, SHEET_VERTICES);

    // Adding area to a reversed ring takes it from the sheet.
    let within_budget = |ring: &Vec<Point>| {
        ring::reversed(&part::within_budget(&ring::reversed(ring), SHEET_BUDGET))
    };
    overlay::union(&fewer.iter().map(within_budget).collect::<Rings>())
}
