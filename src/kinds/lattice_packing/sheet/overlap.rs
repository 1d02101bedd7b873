//! Parts that may overlap, and the weighted sum of their squared penetration depths.
//!
//! The depths are those of parts padded a little, so a descent need not reach zero: once every
//! depth is within the padding, the real parts are apart.

use std::sync::Arc;

use super::angles::rotated;
use super::cache::AngleCache;
use super::configuration_space::{ConfigurationSpace, Placement};
use super::penetration_grid::PenetrationGrid;
use crate::geometry::{Bounds, Point, Rotation};

/// Pairs are listed anew when a part has moved by this share of its radius.
const DRIFT_SHARE: f64 = 0.15;

/// The configuration space of padded parts, and its polygons as grids.
pub struct PaddedSpace<'a> {
    pub space: ConfigurationSpace<'a>,
    inner_fits: AngleCache<Option<PenetrationGrid>>,
    no_fits: AngleCache<Option<PenetrationGrid>>,
}

impl<'a> PaddedSpace<'a> {
    pub fn new(space: ConfigurationSpace<'a>) -> Self {
        let weigh =
            |grid: &Option<PenetrationGrid>| grid.as_ref().map_or(0, PenetrationGrid::weight);
        Self {
            space,
            inner_fits: AngleCache::new(weigh),
            no_fits: AngleCache::new(weigh),
        }
    }

    pub fn padding(&self) -> f64 {
        -self.space.slack
    }

    /// `None` if the part fits nowhere at this angle.
    pub fn orientation(&self, angle_deg: f64) -> Option<Orientation> {
        let inner_fit = self.inner_fits.get(angle_deg, || {
            PenetrationGrid::new(&self.space.inner_fit(angle_deg), true)
        });
        let extent = Bounds::around(rotated(&self.space.body, angle_deg));
        inner_fit.is_some().then(|| Orientation {
            angle_deg,
            rotation: Rotation::degrees(angle_deg),
            extent,
            inner_fit,
        })
    }

    fn no_fit(&self, fixed: &Orientation, moving: &Orientation) -> Arc<Option<PenetrationGrid>> {
        let turn_deg = (moving.angle_deg - fixed.angle_deg).rem_euclid(360.0);
        self.no_fits.get(turn_deg, || {
            PenetrationGrid::new(&self.space.no_fit(turn_deg), false)
        })
    }
}

/// An angle that parts of an overlapping layout take.
pub struct Orientation {
    pub angle_deg: f64,
    rotation: Rotation,
    extent: Bounds,
    inner_fit: Arc<Option<PenetrationGrid>>,
}

/// Some parts of a layout, which may overlap each other and the sheet's boundary.
pub struct OverlappingLayout<'a> {
    orientations: &'a [Orientation],
    inner_fits: Vec<&'a PenetrationGrid>,
    /// By the fixed part's orientation, then the moving one's.
    no_fits: Vec<&'a PenetrationGrid>,
    drift: f64,
    /// Each part's orientation. The first `movable` parts may move.
    pub orientation_of: Vec<usize>,
    pub movable: usize,
    /// x and y of each part.
    pub coordinates: Vec<f64>,
    /// For each pair of parts; that of a part with itself is for the sheet's boundary.
    pub weights: Vec<f64>,
    pairs: Vec<(usize, usize)>,
    listed_at: Vec<f64>,
}

/// The grids that an overlapping layout borrows. `None` if the run stops, or a no-fit polygon is too detailed.
pub fn no_fit_table(
    padded: &PaddedSpace,
    orientations: &[Orientation],
    should_stop: impl Fn() -> bool,
) -> Option<Vec<Arc<Option<PenetrationGrid>>>> {
    let pairs = orientations
        .iter()
        .flat_map(|fixed| orientations.iter().map(move |moving| (fixed, moving)));
    pairs
        .map(|(fixed, moving)| {
            (!should_stop())
                .then(|| padded.no_fit(fixed, moving))
                .filter(|grid| grid.is_some())
        })
        .collect()
}

fn position(coordinates: &[f64], part: usize) -> Point {
    Point::new(coordinates[2 * part], coordinates[2 * part + 1])
}

impl<'a> OverlappingLayout<'a> {
    pub fn new(
        body_radius: f64,
        orientations: &'a [Orientation],
        table: &'a [Arc<Option<PenetrationGrid>>],
        parts: &[(usize, Point)],
        movable: usize,
    ) -> Self {
        Self {
            orientations,
            inner_fits: orientations
                .iter()
                .filter_map(|orientation| (*orientation.inner_fit).as_ref())
                .collect(),
            no_fits: table.iter().filter_map(|grid| (**grid).as_ref()).collect(),
            drift: DRIFT_SHARE * body_radius,
            orientation_of: parts.iter().map(|part| part.0).collect(),
            movable,
            coordinates: parts.iter().flat_map(|part| [part.1.x, part.1.y]).collect(),
            weights: vec![1.0; parts.len() * parts.len()],
            pairs: Vec::new(),
            listed_at: Vec::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.orientation_of.len()
    }

    pub fn orientation_count(&self) -> usize {
        self.orientations.len()
    }

    pub fn position(&self, part: usize) -> Point {
        position(&self.coordinates, part)
    }

    pub fn placement(&self, part: usize) -> Placement {
        Placement {
            position: self.position(part),
            angle_deg: self.orientations[self.orientation_of[part]].angle_deg,
        }
    }

    pub fn move_part(&mut self, part: usize, orientation: usize, at: Point) {
        self.orientation_of[part] = orientation;
        self.coordinates[2 * part..][..2].copy_from_slice(&[at.x, at.y]);
        self.listed_at.clear();
    }

    /// The index of a pair's weight.
    pub fn weight_index(&self, first: usize, second: usize) -> usize {
        first.min(second) * self.count() + first.max(second)
    }

    fn boxes_meet(&self, fixed: usize, moving: usize, offset: Point, grown_by: f64) -> bool {
        let (fixed, moving) = (
            self.orientations[fixed].extent,
            self.orientations[moving].extent,
        );
        Bounds {
            min: fixed.min - moving.max,
            max: fixed.max - moving.min,
        }
        .grown(grown_by)
        .contains(offset)
    }

    /// The move that frees a part of orientation `moving` from one of orientation `fixed`, `offset` behind it.
    #[inline]
    fn penetration_vector(&self, fixed: usize, moving: usize, offset: Point) -> Point {
        let rotation = self.orientations[fixed].rotation;
        rotation.apply(
            self.no_fits[fixed * self.orientations.len() + moving]
                .penetration_vector(rotation.apply_inverse(offset)),
        )
    }

    pub fn onto_sheet(&self, orientation: usize, at: Point) -> Point {
        at + self.inner_fits[orientation].penetration_vector(at)
    }

    /// The cost of `part` if it stood at `at`, and a move that would lower it. Ends early past `limit`.
    pub fn cost_at(&self, part: usize, orientation: usize, at: Point, limit: f64) -> (f64, Point) {
        let (mut cost, mut pushes, mut total_weight) = (0.0, Point::ORIGIN, f64::MIN_POSITIVE);
        for other in (0..self.count()).filter(|&other| other != part) {
            let offset = at - self.position(other);
            if self.boxes_meet(self.orientation_of[other], orientation, offset, 0.0) {
                let (push, weight) = (
                    self.penetration_vector(self.orientation_of[other], orientation, offset),
                    self.weights[self.weight_index(part, other)],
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
            let push =
                self.inner_fits[self.orientation_of[part]].penetration_vector(self.position(part));
            if push != Point::ORIGIN {
                found(self, part, part, push);
            }
        }
        for &(first, second) in &self.pairs {
            let push = self.penetration_vector(
                self.orientation_of[first],
                self.orientation_of[second],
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
                    self.orientation_of[first],
                    self.orientation_of[second],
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
        self.overlaps(moved, |layout, first, second, push| {
            let weight = layout.weights[layout.weight_index(first, second)];
            cost += weight * push.dot(push);
            let mut add = |part: usize, derivative: Point| {
                gradient[2 * part] += derivative.x;
                gradient[2 * part + 1] += derivative.y;
            };
            add(second, push * (-2.0 * weight));
            if first != second && first < layout.movable {
                add(first, push * (2.0 * weight));
            }
        });
        cost
    }

    /// Whether the real parts are apart and on the sheet, by the exact regions and not their grids.
    pub fn is_clear(&self, padding: f64) -> bool {
        let is_shallow = |grid: &PenetrationGrid, at: Point, most: f64| {
            grid.exact.nearest_free_point(at).distance(at) < most
        };
        (0..self.movable).all(|part| {
            is_shallow(
                self.inner_fits[self.orientation_of[part]],
                self.position(part),
                padding,
            )
        }) && self.pairs.iter().all(|&(first, second)| {
            let (fixed, moving) = (self.orientation_of[first], self.orientation_of[second]);
            let offset = self.orientations[fixed]
                .rotation
                .apply_inverse(self.position(second) - self.position(first));
            is_shallow(
                self.no_fits[fixed * self.orientations.len() + moving],
                offset,
                2.0 * padding,
            )
        })
    }
}
