//! Adds a part where none fits, and lets its neighbours make room: a guided local search.
//!
//! Each round moves the most crowded parts to better places, lets all slide apart, and raises the
//! weights of the overlaps that remain, so that the next round tries something else.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::super::Run;
use super::crowd::{self, Crowd, Facing, Padded};
use super::room::Placement;
use crate::geometry::{Bounds, Point};
use crate::optimize::descent::{Descent, Limits, SCALE_FOR_SQUARES};

/// Only this many parts, nearest to a place, move; those round them stand still.
const MAX_MOVABLE: usize = 130;
const MAX_CROWD: usize = 500;
const MAX_FACINGS: usize = 10;
const PLACES_SAMPLED: usize = 150;
const PLACES_REFINED: usize = 3;
const REFINING_STEPS: usize = 6;
const MOVED_A_ROUND: usize = 2;
const SLIDING_STEPS: usize = 80;
/// The deepest overlap's weight grows by the larger factor, and a slight one's by the smaller.
const WEIGHT_GROWTH: [f64; 2] = [1.1, 2.0];
const WEIGHT_DECAY: f64 = 0.9;

pub struct Jostler<'a> {
    padded: &'a Padded<'a>,
    control: &'a Run<'a>,
    random: &'a mut Pcg64Mcg,
    descent: Descent,
}

impl<'a> Jostler<'a> {
    pub fn new(padded: &'a Padded<'a>, control: &'a Run<'a>, random: &'a mut Pcg64Mcg) -> Self {
        Self {
            padded,
            control,
            random,
            descent: Descent::default(),
        }
    }

    /// Tries to add a part near `place` within the rounds left, and leaves `placements` as they are if it fails.
    pub fn add_one(
        &mut self,
        placements: &mut Vec<Placement>,
        place: Point,
        rounds_left: &mut usize,
    ) -> Option<()> {
        let room = &self.padded.room;
        let distance = |at: &Placement| {
            (at.position.x - place.x)
                .abs()
                .max((at.position.y - place.y).abs())
        };
        let mut order: Vec<(f64, usize)> = placements.iter().map(distance).zip(0..).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // Movable parts must end within `radius`, so that only parts of the crowd can touch them.
        let radius = order
            .get(MAX_MOVABLE)
            .map_or(f64::INFINITY, |first_fixed| first_fixed.0 + room.reach);
        order.truncate(order.partition_point(|at| at.0 <= radius + 2.0 * room.reach));
        (order.len() <= MAX_CROWD).then_some(())?;
        let movable = order.len().min(MAX_MOVABLE);

        let facings = self.facings(order.iter().map(|at| placements[at.1].angle_deg))?;
        let table = crowd::collision_table(self.padded, &facings, || self.control.should_stop())?;
        let in_crowd = |&(_, index): &(f64, usize)| {
            let Placement {
                position,
                angle_deg,
            } = placements[index];
            (
                facings
                    .iter()
                    .position(|facing| facing.angle_deg == angle_deg)
                    .unwrap_or(0),
                position,
            )
        };
        let parts: Vec<_> = [(0, place)]
            .into_iter()
            .chain(order.iter().map(in_crowd))
            .collect();
        let mut crowd = Crowd::new(room.reach, &facings, &table, &parts, movable + 1);
        let range = Bounds::around(parts[..=movable].iter().map(|part| part.1));
        let range = if radius.is_finite() {
            range
        } else {
            room.bounds
        };
        self.relocate(&mut crowd, 0, range, f64::INFINITY);
        self.separate(&mut crowd, range, rounds_left)?;

        (0..=movable)
            .all(|part| distance(&crowd.placement(part)) <= radius)
            .then_some(())?;
        (0..movable).for_each(|part| placements[order[part].1] = crowd.placement(part + 1));
        placements.push(crowd.placement(0));
        Some(())
    }

    /// The angles in use, their opposites, and one more pair.
    fn facings(&mut self, in_use: impl Iterator<Item = f64>) -> Option<Vec<Facing>> {
        let room = &self.padded.room;
        let mut angles: Vec<f64> = in_use.collect();
        angles.sort_by(f64::total_cmp);
        angles.dedup();
        (angles.len() <= MAX_FACINGS).then_some(())?;
        let mut facings: Vec<Facing> = angles
            .iter()
            .map(|&angle| self.padded.facing(angle))
            .collect::<Option<_>>()?;
        if angles.is_empty() || !room.faces_one_way {
            angles.push(room.angles_deg[self.random.random_range(0..room.angles_deg.len())]);
        }
        for angle in angles
            .into_iter()
            .flat_map(|angle| [Some(angle), room.opposite(angle)])
            .flatten()
        {
            if facings.len() < MAX_FACINGS && facings.iter().all(|facing| facing.angle_deg != angle)
            {
                facings.extend(self.padded.facing(angle));
            }
        }
        (!facings.is_empty()).then_some(facings)
    }

    fn separate(
        &mut self,
        crowd: &mut Crowd,
        range: Bounds,
        rounds_left: &mut usize,
    ) -> Option<()> {
        let padding = self.padded.padding();
        while *rounds_left > 0 && !self.control.should_stop() {
            *rounds_left -= 1;
            let mut moved = crowd.coordinates[..2 * crowd.movable].to_vec();
            let limits = Limits {
                steps: SLIDING_STEPS,
                enough: padding * padding / 2.0,
                least_gain: 1e-3,
                first_scale: SCALE_FOR_SQUARES,
            };
            self.descent.run(&mut moved, limits, |moved, gradient| {
                crowd.cost(moved, gradient)
            });

            let mut overlaps = Vec::new();
            crowd.overlaps(&moved, |_, first, second, push| {
                overlaps.push((first, second, push.length()))
            });
            let is_slight = |&(first, second, depth): &(usize, usize, f64)| {
                depth < padding * if first == second { 1.0 } else { 2.0 }
            };
            if overlaps.iter().all(is_slight) {
                return crowd.is_clear(padding).then_some(());
            }
            let mut costs = reweigh(crowd, &overlaps);
            costs.sort_by(|a, b| b.0.total_cmp(&a.0));
            costs.truncate(2 * MOVED_A_ROUND);
            costs.shuffle(self.random);
            for &(cost, part) in costs.iter().take(MOVED_A_ROUND) {
                self.relocate(crowd, part, range, cost);
            }
        }
        None
    }

    /// Moves `part` to the best of some sampled places, if that costs less than `cost_now`.
    fn relocate(&mut self, crowd: &mut Crowd, part: usize, range: Bounds, cost_now: f64) {
        const SHARE_NEARBY: f64 = 0.3;
        let nearby = Bounds::around([crowd.position(part)]).grown(self.padded.room.reach / 2.0);
        let mut best: Vec<(f64, usize, Point)> = Vec::new();
        for _ in 0..PLACES_SAMPLED {
            let within = if self.random.random_bool(SHARE_NEARBY) {
                nearby
            } else {
                range
            };
            let step = Point::new(
                within.width() * self.random.random::<f64>(),
                within.height() * self.random.random::<f64>(),
            );
            let facing = self.random.random_range(0..crowd.facing_count());
            let at = crowd.onto_sheet(facing, within.min + step);
            let limit = best
                .get(PLACES_REFINED - 1)
                .map_or(f64::INFINITY, |worst| worst.0);
            let (cost, _) = crowd.cost_at(part, facing, at, limit);
            best.insert(
                best.partition_point(|other| other.0 <= cost),
                (cost, facing, at),
            );
            best.truncate(PLACES_REFINED);
        }
        let mut least = cost_now;
        for (_, facing, mut at) in best {
            for _ in 0..REFINING_STEPS {
                let (cost, push) = crowd.cost_at(part, facing, at, f64::INFINITY);
                if cost < least {
                    least = cost;
                    crowd.put(part, facing, at);
                }
                at = crowd.onto_sheet(facing, at + push);
            }
        }
    }
}

/// Updates the weights, and returns each movable part's cost with them.
fn reweigh(crowd: &mut Crowd, overlaps: &[(usize, usize, f64)]) -> Vec<(f64, usize)> {
    let deepest = overlaps.iter().map(|overlap| overlap.2).fold(0.0, f64::max);
    crowd
        .weights
        .iter_mut()
        .for_each(|weight| *weight = (*weight * WEIGHT_DECAY).max(1.0));
    let mut costs: Vec<(f64, usize)> = (0..crowd.count()).map(|part| (0.0, part)).collect();
    for &(first, second, depth) in overlaps {
        let ([least, most], slot) = (WEIGHT_GROWTH, crowd.slot(first, second));
        crowd.weights[slot] *= least + (most - least) * depth / deepest;
        let cost = crowd.weights[slot] * depth * depth;
        costs[second].0 += cost;
        costs[first].0 += if first == second { 0.0 } else { cost };
    }
    costs.truncate(crowd.movable);
    costs
}
