//! Where a part may stand: against the sheet's boundary, and against other parts.
//!
//! Positions are those of the part's centre, measured from the sheet's lowest corner.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::super::Run;
use super::super::model::Stock;
use super::super::part::{self, Part};
use super::super::plane::Plane;
use super::cache::Cache;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Bounds, Point, Polygon, Pose, Rotation, minkowski, ring, simplify};

const BODY_BUDGET: f64 = 400.0;
/// The sheet's outline is simplified inward to about this many vertices, and this much detail a ring.
const SHEET_VERTICES: usize = 1500;
const SHEET_BUDGET: f64 = 20_000.0;
/// On a sheet of few parts' area, the part keeps up to this many times more detail against its edge.
const MORE_DETAIL_WHEN_TIGHT: f64 = 24.0;
/// The longest edges of the part and of the sheet that are tried against each other.
const ALIGNED_EDGES: usize = 4;
const OTHERS_A_LAYER: usize = 24;
const SAME_ANGLE_DEG: f64 = 1e-10;

#[derive(Clone, Copy)]
pub struct Placement {
    pub position: Point,
    pub angle_deg: f64,
}

pub struct Room<'a> {
    pub part: &'a Part,
    pub gap: f64,
    /// The part with half the gap, shrunk by `slack`.
    pub body: Vec<Point>,
    /// No point of the body is farther from its centre.
    pub reach: f64,
    /// By this much, regions of free positions reach past exact contact. Negative pads the parts.
    pub slack: f64,
    pub bounds: Bounds,
    pub outline: Rings,
    /// The directions of the sheet's axes and longest edges, in degrees.
    pub sides_deg: Vec<f64>,
    /// All angles allowed, or, if any is, those that lay a long edge of the part along a side.
    pub angles_deg: Vec<f64>,
    pub turns_freely: bool,
    pub faces_one_way: bool,
    control: &'a Run<'a>,
    corner: Point,
    walls: Walls,
    fits: Cache<Rings>,
    collisions: Cache<Rings>,
}

enum Walls {
    /// What the part's own bounding box must stay in.
    Rectangle(Bounds),
    /// What `body`, the part with the margin, must stay in.
    Shaped {
        polygons: Vec<Polygon>,
        body: Vec<Point>,
    },
}

impl<'a> Room<'a> {
    pub fn new(
        stock: &Stock,
        plane: &Plane<'a>,
        fitting_angle_deg: Option<f64>,
        slack: f64,
        control: &'a Run<'a>,
    ) -> Self {
        let (instance, part) = (plane.instance, plane.part);
        let corner = stock.shape.bounds().min;
        let sheet = stock.shape.map(|vertex| vertex - corner);
        let outline = simplified_inward(sheet.rings().map(<[Point]>::to_vec).collect());
        let walls = match sheet.as_rectangle() {
            Some(bounds) => Walls::Rectangle(bounds.grown(slack - stock.margin)),
            None => {
                let budget = BODY_BUDGET
                    * (MORE_DETAIL_WHEN_TIGHT * part.area / sheet.area())
                        .clamp(1.0, MORE_DETAIL_WHEN_TIGHT);
                Walls::Shaped {
                    polygons: overlay::polygons(&outline),
                    body: part.body(stock.margin - slack, budget),
                }
            }
        };
        let mut sides_deg = vec![0.0, 90.0];
        sides_deg.extend(longest_edges_deg(&outline));
        sides_deg = distinct_angles(sides_deg.into_iter().map(|side| side.rem_euclid(180.0)));
        let edges_deg = longest_edges_deg(std::slice::from_ref(&part.hull));
        let aligned = sides_deg
            .iter()
            .flat_map(|side| edges_deg.iter().map(move |edge| side - edge));
        let aligned = [0.0, 90.0]
            .into_iter()
            .chain(aligned)
            .chain(fitting_angle_deg);
        let both_ways = aligned
            .flat_map(|angle| [angle, angle + 180.0])
            .map(|angle| angle.rem_euclid(360.0));
        let aligned = distinct_angles(both_ways);
        let body = part.body(instance.gap / 2.0 - slack, BODY_BUDGET);
        Self {
            part,
            gap: instance.gap,
            reach: body
                .iter()
                .map(|vertex| vertex.length())
                .fold(0.0, f64::max),
            body,
            slack,
            bounds: sheet.bounds(),
            angles_deg: stock
                .rotations_deg
                .as_ref()
                .map_or(aligned.clone(), |listed| {
                    most_aligned_first(listed, &aligned)
                }),
            turns_freely: stock.rotations_deg.is_none(),
            faces_one_way: !instance.is_double,
            outline,
            sides_deg,
            control,
            corner,
            walls,
            fits: Cache::new(|rings| rings.iter().map(Vec::len).sum()),
            collisions: Cache::new(|rings| rings.iter().map(Vec::len).sum()),
        }
    }

    pub fn pose(&self, placement: &Placement) -> Pose {
        self.part
            .pose(placement.position + self.corner, placement.angle_deg)
    }

    pub fn random_angle(&self, random: &mut Pcg64Mcg) -> f64 {
        const SHARE_UNALIGNED: f64 = 0.25;
        match self.turns_freely && random.random_bool(SHARE_UNALIGNED) {
            true => random.random_range(0.0..360.0),
            false => *self.angles_deg.choose(random).expect("an angle is allowed"),
        }
    }

    pub fn random_boundary_point(&self, random: &mut Pcg64Mcg) -> Point {
        let perimeter: f64 = self.outline.iter().map(|ring| ring::perimeter(ring)).sum();
        ring::evenly_spaced(ring::all_edges(&self.outline), perimeter, random.random())
            .pop()
            .unwrap_or_default()
    }

    /// The angle half a turn on, if parts may take it beside parts at `angle_deg`.
    pub fn opposite(&self, angle_deg: f64) -> Option<f64> {
        let opposite = (angle_deg + 180.0).rem_euclid(360.0);
        let listed = self
            .angles_deg
            .iter()
            .copied()
            .find(|&listed| is_same_angle(listed, opposite));
        listed
            .or(self.turns_freely.then_some(opposite))
            .filter(|_| !self.faces_one_way)
    }

    /// What parts must stay in, if the sheet is a rectangle.
    pub fn rectangle(&self) -> Option<Bounds> {
        if let Walls::Rectangle(walls) = self.walls {
            Some(walls)
        } else {
            None
        }
    }

    pub fn extent_at(&self, angle_deg: f64) -> Bounds {
        Bounds::around(turned(&self.part.hull, angle_deg))
    }

    /// The positions at which a part at this angle is on the sheet.
    pub fn fit(&self, angle_deg: f64) -> Arc<Rings> {
        self.fits.get(angle_deg, || match &self.walls {
            Walls::Rectangle(walls) => {
                let extent = self.extent_at(angle_deg);
                let fit = Bounds {
                    min: walls.min - extent.min,
                    max: walls.max - extent.max,
                };
                if fit.width() > 0.0 && fit.height() > 0.0 {
                    vec![fit.corners().to_vec()]
                } else {
                    Vec::new()
                }
            }
            Walls::Shaped { polygons, body } => {
                minkowski::inner_fit(polygons, &turned(body, angle_deg))
            }
        })
    }

    /// The positions at which a part turned by `turn_deg` hits an upright one at the origin.
    pub fn collisions(&self, turn_deg: f64) -> Arc<Rings> {
        self.collisions.get(turn_deg, || {
            minkowski::no_fit(&self.body, &turned(&self.body, turn_deg))
        })
    }

    /// `free` less the positions at which a part at `angle_deg` hits one of `others`; nothing if
    /// the run stops.
    pub fn without(&self, mut free: Rings, angle_deg: f64, others: &[Placement]) -> Rings {
        // The no-fit polygons of nested parts all cross each other, so they go in thin, even layers.
        let layers = others.len().div_ceil(OTHERS_A_LAYER);
        for layer in 0..layers {
            if free.is_empty() || self.control.should_stop() {
                return Vec::new();
            }
            let range = Bounds::around(free.iter().flatten().copied());
            let in_reach =
                |other: &&Placement| range.grown(2.0 * self.reach).contains(other.position);
            let mut blocked = Vec::new();
            for other in others.iter().skip(layer).step_by(layers).filter(in_reach) {
                let rings = self.collisions((angle_deg - other.angle_deg).rem_euclid(360.0));
                let rotation = Rotation::degrees(other.angle_deg);
                let placed = |ring: &Vec<Point>| {
                    ring.iter()
                        .map(|&point| rotation.apply(point) + other.position)
                        .collect()
                };
                blocked.extend(
                    rings
                        .iter()
                        .map(placed)
                        .filter(|ring: &Vec<Point>| ring_meets(ring, &range)),
                );
            }
            if !blocked.is_empty() {
                free = overlay::difference(&free, &blocked);
            }
        }
        free
    }

    /// `wanted` angles to try, or fewer on a sheet where each takes long.
    pub fn affordable(&self, wanted: usize) -> usize {
        const FEWEST: usize = 2;
        let cost = match &self.walls {
            Walls::Rectangle(_) => 0,
            Walls::Shaped { body, .. } => self
                .outline
                .iter()
                .map(|ring| ring.len() + body.len())
                .sum(),
        };
        (wanted * SHEET_VERTICES / cost.max(SHEET_VERTICES)).max(FEWEST)
    }
}

pub fn ring_meets(ring: &[Point], range: &Bounds) -> bool {
    Bounds::around(ring.iter().copied()).intersects(range)
}

/// Those of `listed` that are nearest to one of `aligned` come first.
fn most_aligned_first(listed: &[f64], aligned: &[f64]) -> Vec<f64> {
    let miss = |angle: f64| {
        aligned
            .iter()
            .map(|&other| angle_between(angle, other))
            .fold(f64::MAX, f64::min)
    };
    let mut sorted = listed.to_vec();
    sorted.sort_by(|a, b| miss(*a).total_cmp(&miss(*b)));
    sorted
}

pub fn turned(ring: &[Point], angle_deg: f64) -> Vec<Point> {
    let rotation = Rotation::degrees(angle_deg);
    ring.iter().map(|&point| rotation.apply(point)).collect()
}

fn simplified_inward(rings: Rings) -> Rings {
    let fewer = simplify::shrunk_region(&rings, SHEET_VERTICES);
    let calmer = |ring: &Vec<Point>| {
        ring::reversed(&part::within_budget(&ring::reversed(ring), SHEET_BUDGET))
    };
    overlay::union(&fewer.iter().map(calmer).collect::<Rings>())
}

fn longest_edges_deg(rings: &[Vec<Point>]) -> Vec<f64> {
    let mut edges: Vec<Point> = ring::all_edges(rings).map(|edge| edge.vector()).collect();
    edges.sort_by(|a, b| b.dot(*b).total_cmp(&a.dot(*a)));
    edges
        .iter()
        .take(ALIGNED_EDGES)
        .map(|edge| edge.angle().to_degrees())
        .collect()
}

fn angle_between(first_deg: f64, second_deg: f64) -> f64 {
    let turns = (first_deg - second_deg) / 360.0;
    (turns - turns.round()).abs() * 360.0
}

fn is_same_angle(first_deg: f64, second_deg: f64) -> bool {
    angle_between(first_deg, second_deg) <= SAME_ANGLE_DEG
}

fn distinct_angles(angles_deg: impl Iterator<Item = f64>) -> Vec<f64> {
    angles_deg.fold(Vec::new(), |mut kept, angle| {
        if !kept.iter().any(|&earlier| is_same_angle(earlier, angle)) {
            kept.push(angle);
        }
        kept
    })
}
