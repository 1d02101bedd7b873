//! The moves that sliding cannot make: two similar triangles change places, one turns to another
//! side, one goes edge to edge with a stranger, or two neighbours turn about together.

use fearless_simd::{Simd, dispatch};
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::crowd::{Crowd, Slot};
use super::order::{Order, Placed};
use super::overlap::{Lines, Slope};
use crate::geometry::{Point, ring};
use crate::optimize::descent::SCALE_FOR_SQUARES;

/// A triangle is exchanged with one of this many kinds most like it.
const SIMILAR_KINDS: usize = 24;
/// Likeness is sought among this many kinds of about the same area.
const KINDS_COMPARED: usize = 200;
/// The running shares of exchanges, turns and moves edge to edge.
const SHARES_UP_TO: [f64; 3] = [0.55, 0.7, 0.87];
const SHARE_SECOND_BEST: f64 = 0.25;
const SHARE_HALF_TURNED: f64 = 0.2;
const SEATING_STEPS: i32 = 3;
/// A seating is given up if steps that each leave this share of the overlap would not do.
const BEST_GAIN_A_STEP: f64 = 0.4;
const TRIES_A_MOVE: usize = 150;

/// For each kind, the others from the most alike on.
pub fn similar_kinds(order: &Order) -> Vec<Vec<u32>> {
    let sorted_sides = |kind: usize| {
        let mut sides = order.forms[2 * kind].sides;
        sides.sort_by(f64::total_cmp);
        (sides, 2.0 * order.forms[2 * kind].area / sides[2])
    };
    let mut kinds: Vec<_> = (0..order.wanted.len())
        .map(|kind| (kind, sorted_sides(kind)))
        .collect();
    kinds.sort_by(|a, b| {
        order.forms[2 * a.0]
            .area
            .total_cmp(&order.forms[2 * b.0].area)
    });
    let mut similar = vec![Vec::new(); kinds.len()];
    for (at, (kind, (sides, height))) in kinds.iter().enumerate() {
        let window =
            &kinds[at.saturating_sub(KINDS_COMPARED / 2)..kinds.len().min(at + KINDS_COMPARED / 2)];
        let difference = |other: &([f64; 3], f64)| {
            (0..3)
                .map(|side| (sides[side] - other.0[side]).powi(2))
                .sum::<f64>()
                + (height - other.1).powi(2)
        };
        let mut others: Vec<_> = window
            .iter()
            .filter(|other| other.0 != *kind)
            .map(|other| (difference(&other.1), other.0 as u32))
            .collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        similar[*kind] = others
            .into_iter()
            .take(SIMILAR_KINDS)
            .map(|(_, other)| other)
            .collect();
    }
    similar
}

pub struct Mover<'a> {
    similar: &'a [Vec<u32>],
    pub random: Pcg64Mcg,
    /// The slots that hold each kind.
    slots_of: Vec<Vec<u32>>,
}

/// A triangle in a new place, with the neighbours of a slot there.
#[derive(Clone, Copy)]
struct Change {
    index: usize,
    slot: Slot,
    beside: usize,
}

impl<'a> Mover<'a> {
    pub fn new(similar: &'a [Vec<u32>], random: Pcg64Mcg) -> Self {
        Self {
            similar,
            random,
            slots_of: vec![Vec::new(); similar.len()],
        }
    }

    /// Makes up to `wanted` moves, each taken by Metropolis's rule while the others stand still.
    pub fn shuffle(&mut self, crowd: &mut Crowd, mut wanted: usize, temperature: f64) {
        const SAME_FACING: f64 = 0.9;
        const SAME_PLACE_SHARE: f64 = 0.2;
        crowd
            .slots
            .iter()
            .for_each(|slot| self.slots_of[slot.form / 2].clear());
        crowd
            .slots
            .iter()
            .zip(0..)
            .for_each(|(slot, at)| self.slots_of[slot.form / 2].push(at));
        for _ in 0..TRIES_A_MOVE * wanted {
            let (mut changes, count) = self.propose(crowd);
            let (before, allowance) = (
                crowd.slots[changes[0].index],
                -temperature * self.random.random::<f64>().ln(),
            );
            if dispatch!(crowd.level, simd => self.attempt(simd, crowd, &mut changes[..count], allowance))
            {
                let now = changes[0].slot;
                let has_moved = now.facing.dot(before.facing) < SAME_FACING
                    || now.centre.distance(before.centre) > SAME_PLACE_SHARE * crowd.size;
                wanted -= usize::from(now.form != before.form || has_moved);
                if wanted == 0 {
                    break;
                }
            }
        }
        crowd.refresh();
    }

    fn propose(&mut self, crowd: &Crowd) -> ([Change; 2], usize) {
        let index = self.random.random_range(0..crowd.slots.len());
        let (form, choice) = (crowd.slots[index].form, self.random.random::<f64>());
        let in_place = |index: usize, slot: Slot| Change {
            index,
            slot,
            beside: index,
        };
        if choice < SHARES_UP_TO[0]
            && let Some(other) = self.partner(crowd, form / 2)
        {
            let (first, second) = (
                self.in_place_of(crowd, crowd.slots[other].form, index),
                self.in_place_of(crowd, form, other),
            );
            return ([in_place(index, first), in_place(other, second)], 2);
        }
        let near = &crowd.near[index];
        if choice < SHARES_UP_TO[1] || near.is_empty() {
            (
                [in_place(index, self.in_place_of(crowd, form, index)); 2],
                1,
            )
        } else if choice < SHARES_UP_TO[2] {
            let beside = if self.random.random() {
                near[self.random.random_range(0..near.len())] as usize
            } else {
                self.random.random_range(0..crowd.slots.len())
            };
            (
                [Change {
                    index,
                    slot: self.edge_to_edge(crowd, form, beside),
                    beside,
                }; 2],
                1,
            )
        } else {
            let distance = |other: usize| {
                crowd.slots[other]
                    .centre
                    .distance(crowd.slots[index].centre)
            };
            let picks = [(); 3].map(|()| near[self.random.random_range(0..near.len())] as usize);
            let other = picks
                .into_iter()
                .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
                .unwrap_or(index);
            let [own_area, other_area] =
                [index, other].map(|at| crowd.order.forms[crowd.slots[at].form].area);
            let pivot = crowd.slots[index].centre.lerp(
                crowd.slots[other].centre,
                other_area / (own_area + other_area),
            );
            let turned = |slot: Slot| Slot {
                centre: pivot * 2.0 - slot.centre,
                facing: -slot.facing,
                ..slot
            };
            (
                [
                    in_place(index, turned(crowd.slots[other])),
                    in_place(other, turned(crowd.slots[index])),
                ],
                2,
            )
        }
    }

    fn partner(&mut self, crowd: &Crowd, kind: usize) -> Option<usize> {
        let similar = &self.similar[kind];
        let other = *similar
            .get((self.random.random::<f64>().powi(2) * similar.len() as f64) as usize)?
            as usize;
        let slots = &self.slots_of[other];
        let slot = *slots.get(self.random.random_range(0..slots.len().max(1)))? as usize;
        // The lists are those of the batch's start.
        crowd
            .slots
            .get(slot)
            .is_some_and(|slot| slot.form / 2 == other)
            .then_some(slot)
    }

    fn either_way_up(&mut self, crowd: &Crowd, form: usize) -> usize {
        form ^ usize::from(crowd.order.instance.allow_mirror && self.random.random())
    }

    /// The triangle with its centroid on that of slot `at`, and its corners as near to that one's as
    /// a turn brings them. Mostly the corners are matched in the best way that is new.
    fn in_place_of(&mut self, crowd: &Crowd, form: usize, at: usize) -> Slot {
        let (old, centre) = (&crowd.lines[at].corners, crowd.slots[at].centre);
        let is_own = form == crowd.slots[at].form;
        let mut matched = |shift: usize| {
            let form = self.either_way_up(crowd, form);
            let pairs = (0..3).map(|corner| {
                (
                    crowd.order.forms[form].corners[corner],
                    old[(corner + shift) % 3] - centre,
                )
            });
            (
                form,
                pairs.fold(Point::ORIGIN, |sum, (own, other)| {
                    sum + Point::new(own.dot(other), own.cross(other))
                }),
            )
        };
        let mut options = [0, 1, 2].map(&mut matched);
        options.sort_by(|a, b| b.1.dot(b.1).total_cmp(&a.1.dot(a.1)));
        let (form, turn) = options[usize::from(is_own && options[0].0 == form)
            + usize::from(self.random.random_bool(SHARE_SECOND_BEST))];
        let flip = if is_own && self.random.random_bool(SHARE_HALF_TURNED) {
            -1.0
        } else {
            1.0
        };
        Slot {
            form,
            centre,
            facing: turn.unit() * flip,
        }
    }

    fn edge_to_edge(&mut self, crowd: &Crowd, form: usize, beside: usize) -> Slot {
        let (form, own, side) = (
            self.either_way_up(crowd, form),
            self.random.random_range(0..3),
            self.random.random_range(0..3),
        );
        let edge = ring::edges(&crowd.lines[beside].corners)
            .nth(side)
            .expect("a triangle has three sides");
        let (along, spare) = (
            -edge.vector().unit(),
            edge.length() - crowd.order.forms[form].sides[own],
        );
        let start = edge.to
            + along * (spare * self.random.random::<f64>())
            + along.perpendicular() * crowd.order.gap;
        Slot::of(&Placed {
            form,
            corners: crowd.order.forms[form].laid(own, start, along),
        })
    }

    /// Makes the changes if, once each triangle is seated, they add no more overlap than `allowance`.
    #[inline(always)]
    fn attempt<S: Simd>(
        &self,
        simd: S,
        crowd: &mut Crowd,
        changes: &mut [Change],
        allowance: f64,
    ) -> bool {
        let (first, last) = (changes[0].index, changes[changes.len() - 1].index);
        let mut budget = allowance;
        for (at, change) in changes.iter().enumerate() {
            let absent = [change.index, if at > 0 { first } else { change.index }];
            budget += overlap_at(
                simd,
                crowd,
                &crowd.lines[change.index],
                change.index,
                absent,
            )
            .0;
        }
        let saved = (crowd.slots[first], crowd.lines[first]);
        for (at, change) in changes.iter_mut().enumerate() {
            let absent = [change.index, if at == 0 { last } else { change.index }];
            let Some((overlap, lines)) = self.seat(simd, crowd, change, absent, budget) else {
                (crowd.slots[first], crowd.lines[first]) = saved;
                return false;
            };
            budget -= overlap;
            (crowd.slots[change.index], crowd.lines[change.index]) = (change.slot, lines);
        }
        if changes[0].beside != first {
            let mut near = crowd.near[changes[0].beside].clone();
            near.push(changes[0].beside as u32);
            near.retain(|&other| other as usize != first);
            for &other in &near {
                if !crowd.near[other as usize].contains(&(first as u32)) {
                    crowd.near[other as usize].push(first as u32);
                }
            }
            crowd.near[first] = near;
        }
        true
    }

    /// A few steps downhill for one triangle. `None` if its overlap stays above `budget`.
    #[inline(always)]
    fn seat<S: Simd>(
        &self,
        simd: S,
        crowd: &Crowd,
        change: &mut Change,
        absent: [usize; 2],
        budget: f64,
    ) -> Option<(f64, Lines)> {
        let lever = crowd.bodies[change.slot.form].lever;
        let mut lines = crowd.lines_of(&change.slot);
        let (mut overlap, mut slope) = overlap_at(simd, crowd, &lines, change.beside, absent);
        let mut length = SCALE_FOR_SQUARES;
        for steps_left in (1..=SEATING_STEPS).rev() {
            if overlap == 0.0 || overlap * BEST_GAIN_A_STEP.powi(steps_left) > budget {
                break;
            }
            let slot = change.slot.stepped(
                slope.shift * -length,
                -slope.turn * length / (lever * lever),
            );
            let trial = crowd.lines_of(&slot);
            let (trial_overlap, trial_slope) =
                overlap_at(simd, crowd, &trial, change.beside, absent);
            if trial_overlap < overlap {
                (change.slot, lines, overlap, slope) = (slot, trial, trial_overlap, trial_slope);
            } else {
                length /= 2.0;
            }
        }
        (overlap <= budget).then_some((overlap, lines))
    }
}

/// With the walls, slot `beside` and its neighbours, but for the `absent` ones.
#[inline(always)]
pub fn overlap_at<S: Simd>(
    simd: S,
    crowd: &Crowd,
    lines: &Lines,
    beside: usize,
    absent: [usize; 2],
) -> (f64, Slope) {
    let (mut slope, mut unused) = (Slope::default(), Slope::default());
    let mut overlap = crowd.wall_overlap(lines, &mut slope).0;
    if beside != absent[0] {
        overlap += lines.overlap(simd, &crowd.lines[beside], &mut slope, &mut unused);
    }
    for &other in &crowd.near[beside] {
        if other as usize != absent[0] && other as usize != absent[1] {
            overlap += lines.overlap(simd, &crowd.lines[other as usize], &mut slope, &mut unused);
        }
    }
    (overlap, slope)
}
