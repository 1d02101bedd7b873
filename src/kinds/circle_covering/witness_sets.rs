//! The sets of witnesses that one circle can hold, and the bounds that follow for a cover.
//!
//! Every allowed circle lies in a disc of the axis, and a sweep along each edge finds every maximal
//! set that one disc holds. If the witnesses have weights that add up to at most 1 in each set, a
//! cover needs as many circles as their total. This is the dual of set cover's linear program.

use std::collections::BTreeSet;

use super::axis_edge::AxisEdge;
use super::medial_axis::MedialAxis;
use super::quadratic::Quadratic;
use crate::geometry::disc::Disc;
use crate::geometry::disc_tree::{DiscTree, Group};
use crate::geometry::{Bounds, Point};

/// More steps come nearer to the linear program's optimum, and cost time where that is not enough.
const MAX_GRADIENT_STEPS: usize = 1500;
/// Turning the weights into a bound costs about a step, so it is done only this often.
const STEPS_A_CHECK: usize = 50;
/// A total weight is lowered by this share, so that rounding cannot lift it past a whole number.
const ROUNDING: f64 = 1e-9;

pub struct WitnessSets {
    witness_count: usize,
    /// Indices of witnesses. Every maximal set of two or more is among them.
    sets: Vec<Vec<u32>>,
}

impl WitnessSets {
    /// For the axis's discs grown by `growth`. `None` if told to stop.
    pub fn new(
        axis: &MedialAxis,
        growth: f64,
        witnesses: &[Point],
        should_stop: impl Fn() -> bool,
    ) -> Option<Self> {
        let as_disc = |&centre: &Point| Disc {
            centre,
            radius: 0.0,
        };
        let index = DiscTree::new(witnesses.iter().map(as_disc));

        let mut sets = BTreeSet::new();
        for edge in &axis.edges {
            if should_stop() {
                return None;
            }
            add_maximal_sets(&sweep_events(edge, &index, growth), &mut sets);
        }
        Some(Self {
            witness_count: witnesses.len(),
            sets: sets.into_iter().collect(),
        })
    }

    /// Gives each witness in turn the weight 1, unless a disc holds it with one that has it.
    pub fn greedy_bound(&self) -> usize {
        let mut sets_by_witness = vec![Vec::new(); self.witness_count];
        for (index, set) in self.sets.iter().enumerate() {
            for &witness in set {
                sets_by_witness[witness as usize].push(index);
            }
        }

        let mut is_full = vec![false; self.sets.len()];
        let mut taken = 0;
        for own_sets in &sets_by_witness {
            if own_sets.iter().any(|&set| is_full[set]) {
                continue;
            }
            for &set in own_sets {
                is_full[set] = true;
            }
            taken += 1;
        }
        taken
    }

    /// Nears the linear program's best weights by the primal-dual hybrid gradient method, with Pock
    /// and Chambolle's diagonal steps. It ends on reaching `enough`.
    pub fn fractional_bound(&self, enough: usize, should_stop: impl Fn() -> bool) -> usize {
        // Each witness is also a set by itself.
        let mut set_counts = vec![1.0; self.witness_count];
        for &witness in self.sets.iter().flatten() {
            set_counts[witness as usize] += 1.0;
        }

        let mut weights = vec![0.0; self.witness_count];
        let mut extrapolated = vec![0.0; self.witness_count];
        let mut prices = vec![0.0_f64; self.sets.len()];
        let mut costs = vec![0.0; self.witness_count];
        let mut best = 0;
        for step in 1..=MAX_GRADIENT_STEPS {
            // The dual step: a set's price rises while it is overweight, and its witnesses pay it.
            costs.fill(0.0);
            for (set, price) in self.sets.iter().zip(&mut prices) {
                let excess = total_weight(set, &extrapolated) - 1.0;
                *price = (*price + excess / set.len() as f64).max(0.0);
                for &witness in set {
                    costs[witness as usize] += *price;
                }
            }

            // The primal step: a witness gains weight while it costs less than the 1 that it earns.
            for (witness, weight) in weights.iter_mut().enumerate() {
                let next = (*weight + (1.0 - costs[witness]) / set_counts[witness]).clamp(0.0, 1.0);
                extrapolated[witness] = 2.0 * next - *weight;
                *weight = next;
            }

            if step % STEPS_A_CHECK == 0 {
                best = best.max(self.bound_proven_by(&weights));
                if best >= enough || should_stop() {
                    break;
                }
            }
        }
        best
    }

    /// Each weight is divided by the largest total that it is part of, which leaves none above 1.
    fn bound_proven_by(&self, weights: &[f64]) -> usize {
        let mut divisors = vec![1.0_f64; self.witness_count];
        for set in &self.sets {
            let total = total_weight(set, weights);
            for &witness in set {
                divisors[witness as usize] = divisors[witness as usize].max(total);
            }
        }

        let scaled = weights.iter().zip(divisors);
        let sum: f64 = scaled.map(|(weight, divisor)| weight / divisor).sum();
        (sum * (1.0 - ROUNDING)).ceil() as usize
    }
}

fn total_weight(set: &[u32], weights: &[f64]) -> f64 {
    set.iter().map(|&witness| weights[witness as usize]).sum()
}

/// At equal shares, witnesses enter before any leaves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Enters,
    Leaves,
}

/// A witness crosses the rim of the disc that moves along an edge.
#[derive(Clone, Copy)]
struct Event {
    share: f64,
    change: Change,
    witness: u32,
}

/// The events of the edge's discs grown by `growth`, in order.
fn sweep_events(edge: &AxisEdge, witnesses: &DiscTree, growth: f64) -> Vec<Event> {
    let centres = Bounds::around(edge.ends.map(|end| end.centre)).grown(edge.bulge.length());
    let reach = edge.ends[0].radius.max(edge.ends[1].radius) + growth;
    let may_be_held = |group: &Group| group.centres.distance_to(&centres) <= reach;

    let mut events = Vec::new();
    // A search that wants no witness visits them all.
    witnesses.any(may_be_held, |witness, index| {
        // With the interpolated radius, the power to the grown disc is still a quadratic.
        let power = Quadratic::through(|share| {
            edge.disc_at(share).power(witness.centre)
                - growth * (2.0 * edge.interpolated_radius(share) + growth)
        });
        let event = |share, change| Event {
            share,
            change,
            witness: index as u32,
        };
        for [from, to] in power.at_most_zero() {
            events.extend([event(from, Change::Enters), event(to, Change::Leaves)]);
        }
        false
    });

    events.sort_unstable_by(|a, b| a.share.total_cmp(&b.share).then(a.change.cmp(&b.change)));
    events
}

/// The set that a disc holds is maximal when a witness is about to leave, and one has just entered.
fn add_maximal_sets(events: &[Event], sets: &mut BTreeSet<Vec<u32>>) {
    let mut held: Vec<u32> = Vec::new();
    let mut has_grown = false;
    for event in events {
        if event.change == Change::Enters {
            held.push(event.witness);
            has_grown = true;
            continue;
        }

        if has_grown && held.len() > 1 {
            let mut set = held.clone();
            set.sort_unstable();
            set.dedup();
            sets.insert(set);
        }
        has_grown = false;
        if let Some(position) = held.iter().position(|&witness| witness == event.witness) {
            held.swap_remove(position);
        }
    }
}
