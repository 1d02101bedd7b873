//! Inserts a part where none fits, and separates the overlaps: overlap minimisation by guided local search.
//!
//! Each round moves the parts of most overlap to better places, lets all slide apart, and raises the
//! weights of the overlaps that remain, so that the next round tries something else.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::configuration_space::Placement;
use super::overlap::{self, Orientation, OverlappingLayout, PaddedSpace};
use crate::geometry::{Bounds, Point};
use crate::kinds::lattice_packing::model::LatticeControl;
use crate::optimize::descent::{Descent, Limits, SCALE_FOR_SQUARES};

/// Only this many parts, nearest to a place, move; those round them stand still.
const MAX_MOVABLE: usize = 130;
const MAX_PARTS: usize = 500;
const MAX_ORIENTATIONS: usize = 10;
const PLACES_SAMPLED: usize = 150;
const PLACES_REFINED: usize = 3;
const REFINING_STEPS: usize = 6;
const MOVED_A_ROUND: usize = 2;
const SLIDING_STEPS: usize = 80;
/// The deepest overlap's weight grows by the larger factor, and a slight one's by the smaller.
const WEIGHT_GROWTH: [f64; 2] = [1.1, 2.0];
const WEIGHT_DECAY: f64 = 0.9;

pub struct Separator<'a> {
    padded: &'a PaddedSpace<'a>,
    control: &'a LatticeControl<'a>,
    random: &'a mut Pcg64Mcg,
    descent: Descent,
}

impl<'a> Separator<'a> {
    pub fn new(
        padded: &'a PaddedSpace<'a>,
        control: &'a LatticeControl<'a>,
        random: &'a mut Pcg64Mcg,
    ) -> Self {
        Self {
            padded,
            control,
            random,
            descent: Descent::default(),
        }
    }

    /// Tries to add a part near `place` within the rounds left, and leaves `placements` as they are if it fails.
    pub fn insert_part(
        &mut self,
        placements: &mut Vec<Placement>,
        place: Point,
        rounds_left: &mut usize,
    ) -> Option<()> {
        let space = &self.padded.space;
        let distance = |at: &Placement| {
            (at.position.x - place.x)
                .abs()
                .max((at.position.y - place.y).abs())
        };
        let mut order: Vec<(f64, usize)> = placements.iter().map(distance).zip(0..).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // Movable parts must end within `radius`, so that only parts of this layout can touch them.
        let radius = order.get(MAX_MOVABLE).map_or(f64::INFINITY, |first_fixed| {
            first_fixed.0 + space.body_radius
        });
        order.truncate(order.partition_point(|at| at.0 <= radius + 2.0 * space.body_radius));
        if order.len() > MAX_PARTS {
            return None;
        }
        let movable = order.len().min(MAX_MOVABLE);

        let orientations = self.orientations(order.iter().map(|at| placements[at.1].angle_deg))?;
        let table =
            overlap::no_fit_table(self.padded, &orientations, || self.control.should_stop())?;
        let in_layout = |&(_, index): &(f64, usize)| {
            let Placement {
                position,
                angle_deg,
            } = placements[index];
            (
                orientations
                    .iter()
                    .position(|orientation| orientation.angle_deg == angle_deg)
                    .unwrap_or(0),
                position,
            )
        };
        let parts: Vec<_> = [(0, place)]
            .into_iter()
            .chain(order.iter().map(in_layout))
            .collect();
        let mut layout = OverlappingLayout::new(
            space.body_radius,
            &orientations,
            &table,
            &parts,
            movable + 1,
        );
        let range = Bounds::around(parts[..=movable].iter().map(|part| part.1));
        let range = if radius.is_finite() {
            range
        } else {
            space.bounds
        };
        self.relocate(&mut layout, 0, range, f64::INFINITY);
        self.separate(&mut layout, range, rounds_left)?;

        if !(0..=movable).all(|part| distance(&layout.placement(part)) <= radius) {
            return None;
        }
        (0..movable).for_each(|part| placements[order[part].1] = layout.placement(part + 1));
        placements.push(layout.placement(0));
        Some(())
    }

    /// The angles in use, their opposites, and one more pair.
    fn orientations(&mut self, in_use: impl Iterator<Item = f64>) -> Option<Vec<Orientation>> {
        let space = &self.padded.space;
        let mut angles: Vec<f64> = in_use.collect();
        angles.sort_by(f64::total_cmp);
        angles.dedup();
        if angles.len() > MAX_ORIENTATIONS {
            return None;
        }
        let mut orientations: Vec<Orientation> = angles
            .iter()
            .map(|&angle| self.padded.orientation(angle))
            .collect::<Option<_>>()?;
        if angles.is_empty() || !space.faces_one_way {
            angles.push(space.angles_deg[self.random.random_range(0..space.angles_deg.len())]);
        }
        for angle in angles
            .into_iter()
            .flat_map(|angle| [Some(angle), space.opposite(angle)])
            .flatten()
        {
            if orientations.len() < MAX_ORIENTATIONS
                && orientations
                    .iter()
                    .all(|orientation| orientation.angle_deg != angle)
            {
                orientations.extend(self.padded.orientation(angle));
            }
        }
        (!orientations.is_empty()).then_some(orientations)
    }

    fn separate(
        &mut self,
        layout: &mut OverlappingLayout,
        range: Bounds,
        rounds_left: &mut usize,
    ) -> Option<()> {
        let padding = self.padded.padding();
        while *rounds_left > 0 && !self.control.should_stop() {
            *rounds_left -= 1;
            let mut moved = layout.coordinates[..2 * layout.movable].to_vec();
            let limits = Limits {
                steps: SLIDING_STEPS,
                enough: padding * padding / 2.0,
                least_gain: 1e-3,
                first_scale: SCALE_FOR_SQUARES,
            };
            self.descent.run(&mut moved, limits, |moved, gradient| {
                layout.cost(moved, gradient)
            });

            let mut overlaps = Vec::new();
            layout.overlaps(&moved, |_, first, second, push| {
                overlaps.push((first, second, push.length()))
            });
            let is_slight = |&(first, second, depth): &(usize, usize, f64)| {
                depth < padding * if first == second { 1.0 } else { 2.0 }
            };
            if overlaps.iter().all(is_slight) {
                return layout.is_clear(padding).then_some(());
            }
            let mut costs = reweigh(layout, &overlaps);
            costs.sort_by(|a, b| b.0.total_cmp(&a.0));
            costs.truncate(2 * MOVED_A_ROUND);
            costs.shuffle(self.random);
            for &(cost, part) in costs.iter().take(MOVED_A_ROUND) {
                self.relocate(layout, part, range, cost);
            }
        }
        None
    }

    /// Moves `part` to the best of some sampled places, if that costs less than `cost_now`.
    fn relocate(
        &mut self,
        layout: &mut OverlappingLayout,
        part: usize,
        range: Bounds,
        cost_now: f64,
    ) {
        const SHARE_NEARBY: f64 = 0.3;
        let nearby =
            Bounds::around([layout.position(part)]).grown(self.padded.space.body_radius / 2.0);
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
            let orientation = self.random.random_range(0..layout.orientation_count());
            let at = layout.onto_sheet(orientation, within.min + step);
            let limit = best
                .get(PLACES_REFINED - 1)
                .map_or(f64::INFINITY, |worst| worst.0);
            let (cost, _) = layout.cost_at(part, orientation, at, limit);
            best.insert(
                best.partition_point(|other| other.0 <= cost),
                (cost, orientation, at),
            );
            best.truncate(PLACES_REFINED);
        }
        let mut least = cost_now;
        for (_, orientation, mut at) in best {
            for _ in 0..REFINING_STEPS {
                let (cost, push) = layout.cost_at(part, orientation, at, f64::INFINITY);
                if cost < least {
                    least = cost;
                    layout.move_part(part, orientation, at);
                }
                at = layout.onto_sheet(orientation, at + push);
            }
        }
    }
}

/// Updates the weights, and returns each movable part's cost with them.
fn reweigh(layout: &mut OverlappingLayout, overlaps: &[(usize, usize, f64)]) -> Vec<(f64, usize)> {
    let deepest = overlaps.iter().map(|overlap| overlap.2).fold(0.0, f64::max);
    layout
        .weights
        .iter_mut()
        .for_each(|weight| *weight = (*weight * WEIGHT_DECAY).max(1.0));
    let mut costs: Vec<(f64, usize)> = (0..layout.count()).map(|part| (0.0, part)).collect();
    for &(first, second, depth) in overlaps {
        let ([least, most], slot) = (WEIGHT_GROWTH, layout.weight_index(first, second));
        layout.weights[slot] *= least + (most - least) * depth / deepest;
        let cost = layout.weights[slot] * depth * depth;
        costs[second].0 += cost;
        costs[first].0 += if first == second { 0.0 } else { cost };
    }
    costs.truncate(layout.movable);
    costs
}
