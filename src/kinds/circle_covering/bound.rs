//! A lower bound from witnesses: points that must be covered.
//!
//! Every allowed circle lies in a disc of the axis. A sweep along each bone finds every set of
//! witnesses that one disc holds. If the witnesses have weights that add up to at most 1 in each
//! such set, a cover needs as many circles as their total.

use std::collections::BTreeSet;

use super::axis::Axis;
use super::bone::{Bone, Quadratic};
use super::search::{Search, Stage, Walked};
use super::walk::Placed;
use crate::geometry::disc::Disc;
use crate::geometry::disc_tree::{DiscTree, Group};
use crate::geometry::{Bounds, Point};

const MAX_WITNESSES: usize = 40_000;
const MAX_WALKS_KEPT: usize = 40;
const MAX_BALANCING_STEPS: usize = 1500;
const STEPS_A_CHECK: usize = 50;
const ROUNDING: f64 = 1e-9;

/// Gathers witnesses from walks with circles at least as large as any allowed.
pub struct Prover<'a> {
    search: &'a Search<'a>,
    stage: &'a Stage<'a>,
    circles: Vec<Placed>,
    /// The latest first.
    witnesses: Vec<Point>,
}

impl<'a> Prover<'a> {
    pub fn new(search: &'a Search, stage: &'a Stage) -> Option<Self> {
        let Walked { circles, witnesses } = stage.walk_until_stopped(&[], 0);
        Some(Self {
            search,
            stage,
            circles: circles?,
            witnesses,
        })
    }

    pub fn add_witnesses(&mut self, round: usize) {
        self.witnesses
            .splice(..0, self.stage.improve(&mut self.circles, round));
        self.witnesses.truncate(
            self.circles
                .len()
                .max(MAX_WITNESSES.min(MAX_WALKS_KEPT * self.circles.len())),
        );
    }

    /// It need not be above `enough`.
    pub fn bound(&self, enough: usize) -> usize {
        let (task, should_stop) = (self.stage.task(), || self.search.control.should_stop());
        let Some(sets) = Sets::new(
            task.axis,
            task.growth + task.axis.error,
            &self.witnesses,
            should_stop,
        ) else {
            return 0;
        };
        let (bound, enough) = (sets.bound_in_order(), enough.min(self.circles.len()));
        let may_gain = bound < enough && self.witnesses.len() > self.circles.len();
        if may_gain {
            bound.max(sets.bound_by_weights(enough, should_stop))
        } else {
            bound
        }
    }
}

/// Sets of witnesses, among them all that are held by one disc and by no larger set.
struct Sets {
    witness_count: usize,
    sets: Vec<Vec<u32>>,
}

impl Sets {
    /// For the axis's discs grown by `growth`. `None` if told to stop.
    fn new(
        axis: &Axis,
        growth: f64,
        witnesses: &[Point],
        should_stop: impl Fn() -> bool,
    ) -> Option<Self> {
        let tree = DiscTree::new(witnesses.iter().map(|&centre| Disc {
            centre,
            radius: 0.0,
        }));
        let mut sets = BTreeSet::new();
        for bone in &axis.bones {
            (!should_stop()).then_some(())?;
            let mut held: Vec<u32> = Vec::new();
            let mut has_grown = false;
            for (_, leaves, witness) in events(bone, &tree, growth) {
                if leaves {
                    if std::mem::take(&mut has_grown) && held.len() > 1 {
                        let mut set = held.clone();
                        set.sort_unstable();
                        set.dedup();
                        sets.insert(set);
                    }
                    held.iter()
                        .position(|&other| other == witness)
                        .map(|at| held.swap_remove(at));
                } else {
                    held.push(witness);
                    has_grown = true;
                }
            }
        }
        Some(Self {
            witness_count: witnesses.len(),
            sets: sets.into_iter().collect(),
        })
    }

    /// Takes each witness in turn, unless a disc holds it with one taken before.
    fn bound_in_order(&self) -> usize {
        let mut sets_of = vec![Vec::new(); self.witness_count];
        self.sets.iter().enumerate().for_each(|(at, set)| {
            set.iter()
                .for_each(|&witness| sets_of[witness as usize].push(at))
        });
        let mut is_used = vec![false; self.sets.len()];
        let take = |own: &&Vec<usize>| {
            let is_free = !own.iter().any(|&set| is_used[set]);
            own.iter().for_each(|&set| is_used[set] |= is_free);
            is_free
        };
        sets_of.iter().filter(take).count()
    }

    /// Nears the linear program's best weights by the primal-dual hybrid gradient method, with Pock
    /// and Chambolle's diagonal steps. It ends on reaching `enough`.
    fn bound_by_weights(&self, enough: usize, should_stop: impl Fn() -> bool) -> usize {
        let mut set_counts = vec![1.0; self.witness_count];
        self.sets
            .iter()
            .flatten()
            .for_each(|&witness| set_counts[witness as usize] += 1.0);
        let (mut weights, mut prices) = (
            vec![0.0; self.witness_count],
            vec![0.0_f64; self.sets.len()],
        );
        let (mut ahead, mut costs) = (weights.clone(), weights.clone());
        let mut best = 0;
        for step in 1..=MAX_BALANCING_STEPS {
            costs.fill(0.0);
            for (set, price) in self.sets.iter().zip(&mut prices) {
                *price = (*price + (total(set, &ahead) - 1.0) / set.len() as f64).max(0.0);
                set.iter()
                    .for_each(|&witness| costs[witness as usize] += *price);
            }
            for (at, weight) in weights.iter_mut().enumerate() {
                let next = (*weight + (1.0 - costs[at]) / set_counts[at]).clamp(0.0, 1.0);
                (ahead[at], *weight) = (2.0 * next - *weight, next);
            }
            if step % STEPS_A_CHECK == 0 {
                best = best.max(self.proven_by(&weights));
                if best >= enough || should_stop() {
                    break;
                }
            }
        }
        best
    }

    /// Each weight is divided by the largest total that it is part of, which leaves none above 1.
    fn proven_by(&self, weights: &[f64]) -> usize {
        let mut largest = vec![1.0_f64; self.witness_count];
        for set in &self.sets {
            let total = total(set, weights);
            set.iter().for_each(|&witness| {
                largest[witness as usize] = largest[witness as usize].max(total)
            });
        }
        let sum: f64 = weights
            .iter()
            .zip(largest)
            .map(|(weight, largest)| weight / largest)
            .sum();
        (sum * (1.0 - ROUNDING)).ceil() as usize
    }
}

fn total(set: &[u32], weights: &[f64]) -> f64 {
    set.iter().map(|&witness| weights[witness as usize]).sum()
}

/// The shares at which witnesses enter and leave the bone's discs grown by `growth`, in order.
fn events(bone: &Bone, witnesses: &DiscTree, growth: f64) -> Vec<(f64, bool, u32)> {
    let centres = Bounds::around(bone.ends.map(|end| end.centre)).grown(bone.bulge.length());
    let reach = bone.ends[0].radius.max(bone.ends[1].radius) + growth;
    let may_be_held = |group: &Group| group.centres.distance_to(&centres) <= reach;
    let mut events = Vec::new();
    witnesses.any(may_be_held, |witness, number| {
        let power = |share: f64| {
            bone.at(share).power(witness.centre)
                - growth * (2.0 * bone.chord_radius(share) + growth)
        };
        for [from, to] in Quadratic::through(power).at_most_zero() {
            events.extend([(from, false, number as u32), (to, true, number as u32)]);
        }
        false
    });
    events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    events
}
