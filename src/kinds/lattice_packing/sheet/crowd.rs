//! Parts that may overlap, and the weighted sum of their squared depths of overlap.
//!
//! The depths are those of parts padded a little, so a descent need not reach zero: once every
//! depth is within the padding, the real parts are apart.

use std::sync::Arc;

use super::cache::Cache;
use super::depth_grid::DepthGrid;
use super::room::{Placement, Room};
use crate::geometry::{Bounds, Point, Rotation};

/// Pairs are listed anew when a part has moved by this share of its reach.
const DRIFT_SHARE: f64 = 0.15;

/// A room for padded parts, and its regions as grids.
pub struct Padded<'a> {
    pub room: Room<'a>,
    walls: Cache<Option<DepthGrid>>,
    collisions: Cache<Option<DepthGrid>>,
}

impl<'a> Padded<'a> {
    pub fn new(room: Room<'a>) -> Self {
        let weigh = |grid: &Option<DepthGrid>| grid.as_ref().map_or(0, DepthGrid::weight);
        Self {
            room,
            walls: Cache::new(weigh),
            collisions: Cache::new(weigh),
        }
    }

    pub fn padding(&self) -> f64 {
        -self.room.slack
    }

    /// `None` if the part fits nowhere at this angle.
    pub fn facing(&self, angle_deg: f64) -> Option<Facing> {
        let walls = self.walls.get(angle_deg, || {
            DepthGrid::new(&self.room.fit(angle_deg), true)
        });
        let extent = Bounds::around(super::room::turned(&self.room.body, angle_deg));
        walls.is_some().then(|| Facing {
            angle_deg,
            rotation: Rotation::degrees(angle_deg),
            extent,
            walls,
        })
    }

    fn collisions(&self, fixed: &Facing, moving: &Facing) -> Arc<Option<DepthGrid>> {
        let turn_deg = (moving.angle_deg - fixed.angle_deg).rem_euclid(360.0);
        self.collisions.get(turn_deg, || {
            DepthGrid::new(&self.room.collisions(turn_deg), false)
        })
    }
}

/// An angle that parts of a crowd take.
pub struct Facing {
    pub angle_deg: f64,
    rotation: Rotation,
    extent: Bounds,
    walls: Arc<Option<DepthGrid>>,
}

pub struct Crowd<'a> {
    facings: &'a [Facing],
    walls: Vec<&'a DepthGrid>,
    /// By the fixed part's facing, then the moving one's.
    collisions: Vec<&'a DepthGrid>,
    drift: f64,
    /// Each part's facing. The first `movable` parts may move.
    pub facing_of: Vec<usize>,
    pub movable: usize,
    /// x and y of each part.
    pub coordinates: Vec<f64>,
    /// For each pair of parts; that of a part with itself is for the sheet's boundary.
    pub weights: Vec<f64>,
    pairs: Vec<(usize, usize)>,
    listed_at: Vec<f64>,
}

/// The grids that a crowd borrows. `None` if the run stops, or a no-fit polygon is too detailed.
pub fn collision_table(
    padded: &Padded,
    facings: &[Facing],
    should_stop: impl Fn() -> bool,
) -> Option<Vec<Arc<Option<DepthGrid>>>> {
    let pairs = facings
        .iter()
        .flat_map(|fixed| facings.iter().map(move |moving| (fixed, moving)));
    pairs
        .map(|(fixed, moving)| {
            (!should_stop())
                .then(|| padded.collisions(fixed, moving))
                .filter(|grid| grid.is_some())
        })
        .collect()
}

fn position(coordinates: &[f64], part: usize) -> Point {
    Point::new(coordinates[2 * part], coordinates[2 * part + 1])
}

impl<'a> Crowd<'a> {
    pub fn new(
        reach: f64,
        facings: &'a [Facing],
        table: &'a [Arc<Option<DepthGrid>>],
        parts: &[(usize, Point)],
        movable: usize,
    ) -> Self {
        Self {
            facings,
            walls: facings
                .iter()
                .filter_map(|facing| (*facing.walls).as_ref())
                .collect(),
            collisions: table.iter().filter_map(|grid| (**grid).as_ref()).collect(),
            drift: DRIFT_SHARE * reach,
            facing_of: parts.iter().map(|part| part.0).collect(),
            movable,
            coordinates: parts.iter().flat_map(|part| [part.1.x, part.1.y]).collect(),
            weights: vec![1.0; parts.len() * parts.len()],
            pairs: Vec::new(),
            listed_at: Vec::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.facing_of.len()
    }

    pub fn facing_count(&self) -> usize {
        self.facings.len()
    }

    pub fn position(&self, part: usize) -> Point {
        position(&self.coordinates, part)
    }

    pub fn placement(&self, part: usize) -> Placement {
        Placement {
            position: self.position(part),
            angle_deg: self.facings[self.facing_of[part]].angle_deg,
        }
    }

    pub fn put(&mut self, part: usize, facing: usize, at: Point) {
        self.facing_of[part] = facing;
        self.coordinates[2 * part..][..2].copy_from_slice(&[at.x, at.y]);
        self.listed_at.clear();
    }

    /// The index of a pair's weight.
    pub fn slot(&self, first: usize, second: usize) -> usize {
        first.min(second) * self.count() + first.max(second)
    }

    fn boxes_meet(&self, fixed: usize, moving: usize, offset: Point, grown_by: f64) -> bool {
        let (fixed, moving) = (self.facings[fixed].extent, self.facings[moving].extent);
        Bounds {
            min: fixed.min - moving.max,
            max: fixed.max - moving.min,
        }
        .grown(grown_by)
        .contains(offset)
    }

    /// The move that frees a part of facing `moving` from one of facing `fixed`, `offset` behind it.
    #[inline]
    fn push(&self, fixed: usize, moving: usize, offset: Point) -> Point {
        let rotation = self.facings[fixed].rotation;
        rotation.apply(
            self.collisions[fixed * self.facings.len() + moving]
                .push(rotation.apply_inverse(offset)),
        )
    }

    pub fn onto_sheet(&self, facing: usize, at: Point) -> Point {
        at + self.walls[facing].push(at)
    }

    /// The cost of `part` if it stood at `at`, and a move that would lower it. Ends early past `limit`.
    pub fn cost_at(&self, part: usize, facing: usize, at: Point, limit: f64) -> (f64, Point) {
        let (mut cost, mut pushes, mut total_weight) = (0.0, Point::ORIGIN, f64::MIN_POSITIVE);
        for other in (0..self.count()).filter(|&other| other != part) {
            let offset = at - self.position(other);
            if self.boxes_meet(self.facing_of[other], facing, offset, 0.0) {
                let (push, weight) = (
                    self.push(self.facing_of[other], facing, offset),
                    self.weights[self.slot(part, other)],
                );
                if push != Point::ORIGIN {
                    (cost, pushes, total_weight) = (
                        cost + weight * push.dot(push),
                        pushes + push * weight,
                        total_weight + weight,
                    );
                }
                if cost > limit {
                    break;
                }
            }
        }
        (cost, pushes / total_weight)
    }

    /// Calls `found(first, second, push)` for each overlap, with the move that would free `second`.
    /// `moved` are the movable parts' coordinates.
    pub fn overlaps(&mut self, moved: &[f64], mut found: impl FnMut(&Self, usize, usize, Point)) {
        self.coordinates[..moved.len()].copy_from_slice(moved);
        let has_drifted = |(now, then): (&f64, &f64)| (now - then).abs() > self.drift;
        if self.listed_at.is_empty() || moved.iter().zip(&self.listed_at).any(has_drifted) {
            self.list_pairs();
        }
        for part in 0..self.movable {
            let push = self.walls[self.facing_of[part]].push(self.position(part));
            if push != Point::ORIGIN {
                found(self, part, part, push);
            }
        }
        for &(first, second) in &self.pairs {
            let push = self.push(
                self.facing_of[first],
                self.facing_of[second],
                self.position(second) - self.position(first),
            );
            if push != Point::ORIGIN {
                found(self, first, second, push);
            }
        }
    }

    fn list_pairs(&mut self) {
        self.pairs.clear();
        for second in 0..self.movable {
            for first in second + 1..self.count() {
                let offset = self.position(second) - self.position(first);
                if self.boxes_meet(
                    self.facing_of[first],
                    self.facing_of[second],
                    offset,
                    2.0 * self.drift,
                ) {
                    self.pairs.push((first, second));
                }
            }
        }
        self.listed_at.clone_from(&self.coordinates);
    }

    /// The weighted cost, whose gradient is added to `gradient`.
    pub fn cost(&mut self, moved: &[f64], gradient: &mut [f64]) -> f64 {
        let mut cost = 0.0;
        self.overlaps(moved, |crowd, first, second, push| {
            let weight = crowd.weights[crowd.slot(first, second)];
            cost += weight * push.dot(push);
            let mut add = |part: usize, slope: Point| {
                gradient[2 * part] += slope.x;
                gradient[2 * part + 1] += slope.y;
            };
            add(second, push * (-2.0 * weight));
            if first != second && first < crowd.movable {
                add(first, push * (2.0 * weight));
            }
        });
        cost
    }

    /// Whether the real parts are apart and on the sheet, by the exact regions and not their grids.
    pub fn is_clear(&self, padding: f64) -> bool {
        let is_shallow = |grid: &DepthGrid, at: Point, most: f64| {
            grid.exact.nearest_free_point(at).distance(at) < most
        };
        (0..self.movable).all(|part| {
            is_shallow(
                self.walls[self.facing_of[part]],
                self.position(part),
                padding,
            )
        }) && self.pairs.iter().all(|&(first, second)| {
            let (fixed, moving) = (self.facing_of[first], self.facing_of[second]);
            let offset = self.facings[fixed]
                .rotation
                .apply_inverse(self.position(second) - self.position(first));
            is_shallow(
                self.collisions[fixed * self.facings.len() + moving],
                offset,
                2.0 * padding,
            )
        })
    }
}
