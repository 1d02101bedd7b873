//! Ways to measure parts so that those on one sheet never add up to more than the sheet has.

use std::f64::consts::TAU;

use super::footprint::{self, least_area_within};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Point, Polygon, Shape, offset, ring};
use crate::kinds::nesting::model::Nesting;

/// Parts count by their size if up to this many of them go on a sheet.
const MOST_A_SHEET: usize = 6;
/// A share of a sheet is lowered by this, so that rounding cannot lift it past a step.
const ROUNDING: f64 = 1e-12;
/// The reach is worked out where a sheet's offset has up to this many edges, and all have this many.
/// An overlay cannot be stopped, and a jagged offset crosses itself about as often as their square.
const MOST_EDGES_A_SHEET: usize = 500;
const MOST_EDGES: usize = 4000;
/// In radians. Coarser arcs make the reach larger than it is.
const ARC_STEP: f64 = 0.3;
/// The reach is that of the thickest parts that make up these shares of the area.
const SHARES_OF_THICK_PARTS: [f64; 3] = [1.0, 0.85, 0.6];

/// Equal parts that may fit.
pub struct Footprint {
    pub polygon: Polygon,
    pub quantity: f64,
}

pub struct Measure {
    /// That of all the parts.
    pub demand: f64,
    /// For each stock, the most that a sheet of it takes.
    pub capacities: Vec<f64>,
    /// It begins a sentence, as in "by area, the parts need 3 sheets".
    pub argument: &'static str,
}

/// With half the gap round them, the parts are disjoint and lie in a box of one of the `rooms`.
pub fn by_box(instance: &Nesting, parts: &[Footprint], rooms: &[Point]) -> Measure {
    let distance = instance.gap / 2.0 - instance.precision.length();
    Measure {
        demand: total_area(parts, distance),
        capacities: rooms
            .iter()
            .map(|room| room.x.max(0.0) * room.y.max(0.0))
            .collect(),
        argument: "by area, the parts with their gaps",
    }
}

/// No more than `k` parts share a sheet if each has over a `k + 1`th of it. These are Fekete and
/// Schepers' dual feasible functions (2001), on the areas of the measure `by_box`.
pub fn by_size(instance: &Nesting, parts: &[Footprint], by_box: &Measure) -> Vec<Measure> {
    let distance = instance.gap / 2.0 - instance.precision.length();
    let largest = by_box
        .capacities
        .iter()
        .copied()
        .fold(f64::MIN_POSITIVE, f64::max);
    let share =
        |part: &Footprint| (least_area_within(&part.polygon, distance) / largest).clamp(0.0, 1.0);
    let shares: Vec<f64> = parts.iter().map(share).collect();

    let measure = |k: usize| {
        let steps = |share: f64| ((k + 1) as f64 * share * (1.0 - ROUNDING)).floor();
        Measure {
            demand: parts
                .iter()
                .zip(&shares)
                .map(|(part, &own)| part.quantity * steps(own))
                .sum(),
            capacities: vec![k as f64; by_box.capacities.len()],
            argument: "by their sizes, of which few go on one sheet, the parts",
        }
    };
    (1..=MOST_A_SHEET).map(measure).collect()
}

/// The parts lie on the sheets themselves, and there only where they can get to. A part holds a
/// disc, which must fit, and it lies within some distance of that disc's centre.
///
/// A flaw of less than `least_hole_area` may lie in a hole that has been filled, so it counts as room.
pub fn by_reach(
    instance: &Nesting,
    parts: &[Footprint],
    least_hole_area: f64,
    should_stop: &dyn Fn() -> bool,
) -> Vec<Measure> {
    let shapes: Vec<&Shape> = instance
        .stock
        .iter()
        .filter_map(|own| own.sheet.shape())
        .collect();
    if shapes.iter().all(|shape| shape.as_rectangle().is_some()) {
        return Vec::new();
    }
    let precision = instance.precision.length();
    let border = instance.margin.min(instance.gap / 2.0);
    let has_filled = instance
        .parts
        .iter()
        .flat_map(|part| &part.polygon().holes)
        .any(|hole| -ring::signed_area(hole) < least_hole_area);
    let least_flaw = if has_filled { least_hole_area } else { 0.0 };
    let rings_of = |shape: &&Shape| -> Rings {
        let pieces = shape
            .polygons()
            .iter()
            .map(|piece| footprint::with_holes_filled(piece, least_flaw, 0.0));
        pieces
            .flat_map(|piece| [vec![piece.outer], piece.holes].concat())
            .collect()
    };
    let sheets: Vec<Rings> = shapes.iter().map(rings_of).collect();
    let mut measures = vec![Measure {
        demand: total_area(parts, border - precision),
        capacities: sheets.iter().map(|sheet| ring::total_area(sheet)).collect(),
        argument: "by area, the parts with their gaps",
    }];

    let mut extents = Vec::new();
    for part in parts {
        if should_stop() {
            return measures;
        }
        extents.extend(Extent::of(part, border - precision));
    }
    extents.sort_by(|a, b| b.inner_radius.total_cmp(&a.inner_radius));

    for share in SHARES_OF_THICK_PARTS {
        let (mut thick, due) = (Extent::NONE, share * measures[0].demand);
        for extent in &extents {
            if thick.area < due {
                thick = thick.with(extent);
            }
        }
        let mut edges_left = MOST_EDGES;
        let mut capacity = |sheet: &Rings| {
            let arcs = |ring: &[Point]| (TAU * ring::total_turning(ring) / ARC_STEP) as usize;
            let edges: usize = sheet.iter().map(|ring| ring.len() + arcs(ring)).sum();
            if thick.area <= 0.0 || edges > MOST_EDGES_A_SHEET.min(edges_left) || should_stop() {
                return ring::total_area(sheet);
            }
            edges_left -= edges;
            let depth = (thick.inner_radius + instance.margin - 2.0 * precision).max(0.0);
            let centres = offset::region(sheet, -depth, ARC_STEP);
            let reach = offset::region(
                &centres,
                thick.outer_radius + border + 2.0 * precision,
                ARC_STEP,
            );
            ring::total_area(&overlay::intersection(sheet, &reach))
        };
        measures.push(Measure {
            demand: thick.area,
            capacities: sheets.iter().map(&mut capacity).collect(),
            argument: "by the area that they can reach, the parts",
        });
    }
    measures
}

fn total_area(parts: &[Footprint], distance: f64) -> f64 {
    let areas = parts
        .iter()
        .map(|part| part.quantity * least_area_within(&part.polygon, distance));
    areas.sum::<f64>().max(0.0)
}

/// Of some parts: each holds a disc of the inner radius, and lies within the outer one of its centre.
struct Extent {
    inner_radius: f64,
    outer_radius: f64,
    area: f64,
}

impl Extent {
    const NONE: Self = Self {
        inner_radius: f64::MAX,
        outer_radius: 0.0,
        area: 0.0,
    };

    /// Its area counts with `distance` round it.
    fn of(part: &Footprint, distance: f64) -> Option<Self> {
        let disc = footprint::inner_disc(&part.polygon)?;
        let distances = part
            .polygon
            .outer
            .iter()
            .map(|vertex| vertex.distance(disc.centre));
        Some(Self {
            inner_radius: disc.radius,
            outer_radius: distances.fold(0.0, f64::max),
            area: part.quantity * least_area_within(&part.polygon, distance),
        })
    }

    fn with(&self, other: &Self) -> Self {
        Self {
            inner_radius: self.inner_radius.min(other.inner_radius),
            outer_radius: self.outer_radius.max(other.outer_radius),
            area: self.area + other.area,
        }
    }
}
