//! The paper's algorithm: always take the corner-occupying action of the highest conformity degree,
//! and among equals that of the highest conjoint degree.
//!
//! Each region keeps its best action in a heap. An action is checked again when it comes up, and
//! only the regions round a new triangle are made anew.

use std::collections::BinaryHeap;
use std::f64::consts::PI;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::Run;
use super::order::{Corners, Order, Placed};
use super::regions::{Bench, Region, Tip};
use crate::geometry::Bounds;

/// A region tries this many tips of the nearest angles, and then as many of the smallest triangles.
const TIPS_TRIED: usize = 48;
/// Degrees are compared in steps of this size.
const DEGREE_STEP: f64 = 1e-6;

/// Conformity, conjoint degree and area, each the higher the better.
type Rank = [u64; 3];

struct Pattern<'a> {
    bench: Bench<'a>,
    left: &'a mut [usize],
    /// The tips of the smallest triangles first.
    smallest: Vec<Tip>,
    placed: Vec<Placed>,
    index: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    /// Each region with its best action.
    regions: Vec<(Region, Placed)>,
    /// Earlier regions win ties.
    queue: BinaryHeap<(Rank, std::cmp::Reverse<usize>)>,
}

/// Fills a room of `width`, and takes what it places from `left`.
pub fn fill(order: &Order, left: &mut [usize], width: f64, control: &Run) -> Vec<Placed> {
    let bench = Bench::new(order, left, width, order.slack / 2.0);
    let mut smallest = bench.tips.clone();
    smallest.sort_by(|a, b| {
        bench.forms[a.form]
            .area
            .total_cmp(&bench.forms[b.form].area)
    });
    let mut pattern = Pattern {
        bench,
        left,
        smallest,
        placed: Vec::new(),
        index: RTree::new(),
        regions: Vec::new(),
        queue: BinaryHeap::new(),
    };
    pattern
        .bench
        .first_regions()
        .into_iter()
        .for_each(|region| pattern.enqueue(region));
    while let Some((_, std::cmp::Reverse(number))) =
        pattern.queue.pop().filter(|_| !control.should_stop())
    {
        let (region, action) = pattern.regions[number];
        if pattern.left[action.form / 2] > 0 && pattern.is_free(&action.corners) {
            pattern.place(action);
        }
        if pattern.is_unchanged(&region) {
            pattern.enqueue(region);
        }
    }
    pattern
        .placed
        .iter()
        .map(|placed| pattern.bench.real(placed))
        .collect()
}

impl Pattern<'_> {
    fn near(&self, bounds: Bounds) -> impl Iterator<Item = &Corners> {
        self.index
            .locate_in_envelope_intersecting(bounds.grown(4.0 * self.bench.tolerance).envelope())
            .map(|entry| &self.placed[entry.data].corners)
    }

    fn is_free(&self, corners: &Corners) -> bool {
        self.bench
            .is_free(corners, self.near(Bounds::around(*corners)))
    }

    /// Whether no triangle has come to lie in the wedge at its apex.
    fn is_unchanged(&self, region: &Region) -> bool {
        let near: Vec<&Corners> = self.near(Bounds::around([region.apex])).collect();
        self.bench
            .regions_at(region.apex, &near)
            .iter()
            .any(|now| now.edges == region.edges)
    }

    fn place(&mut self, action: Placed) {
        let bounds = Bounds::around(action.corners);
        self.index.insert(GeomWithData::new(
            Rectangle::from_aabb(bounds.envelope()),
            self.placed.len(),
        ));
        self.placed.push(action);
        self.left[action.form / 2] -= 1;
        if self.left[action.form / 2] == 0 {
            [&mut self.bench.tips, &mut self.smallest]
                .into_iter()
                .for_each(|tips| tips.retain(|tip| tip.form / 2 != action.form / 2));
        }
        let regions = self
            .bench
            .regions_round(&action.corners, &self.near(bounds).collect::<Vec<_>>());
        regions.into_iter().for_each(|region| self.enqueue(region));
    }

    fn enqueue(&mut self, region: Region) {
        let tips = &self.bench.tips;
        let middle = tips.partition_point(|tip| tip.angle < region.angle);
        let nearest = &tips
            [middle.saturating_sub(TIPS_TRIED * 3 / 4)..tips.len().min(middle + TIPS_TRIED / 4)];
        let best = [
            nearest,
            &self.smallest[..TIPS_TRIED.min(self.smallest.len())],
        ]
        .into_iter()
        .find_map(|tips| {
            let mut actions: Vec<_> = tips
                .iter()
                .flat_map(|&tip| [0, 1].map(|edge| self.action(&region, tip, edge)))
                .flatten()
                .collect();
            actions.sort_by_key(|(rank, _)| std::cmp::Reverse(*rank));
            actions
                .into_iter()
                .find(|(_, action)| self.is_free(&action.corners))
        });
        if let Some((rank, action)) = best {
            self.queue
                .push((rank, std::cmp::Reverse(self.regions.len())));
            self.regions.push((region, action));
        }
    }

    /// Lays a side along one edge, and pushes the triangle in until it meets the other.
    ///
    /// The conformity degree is 1 − |region's angle − cut-in angle| ÷ π. The conjoint degree adds,
    /// for each edge that a side lies along, their shared length ÷ the longer of the two.
    fn action(&self, region: &Region, tip: Tip, edge: usize) -> Option<(Rank, Placed)> {
        let seated = self.bench.seated(tip, region, edge);
        let (along, other) = (region.edges[edge], region.edges[1 - edge]);
        let (side, other_side) = (
            self.bench.side_along(tip, edge),
            self.bench.side_along(tip, 1 - edge),
        );
        let excess = tip.angle - region.angle;
        let is_flush = excess.abs() * other_side <= self.bench.tolerance;
        // It stops where its far corner meets the other edge, or its side meets that edge's end.
        let stops = (other_side / region.angle.sin()).min(other.length() / tip.angle.sin());
        let held_back = if excess > 0.0 && !is_flush {
            stops * excess.sin()
        } else {
            0.0
        };
        let shared = side.min(along.length() - held_back);
        let second = if is_flush {
            other_side.min(other.length()) / other_side.max(other.length())
        } else {
            0.0
        };
        let degrees = [
            1.0 - excess.abs() / PI,
            shared / side.max(along.length()) + second,
        ]
        .map(|degree| (degree / DEGREE_STEP).round() as u64);
        (shared > 0.0).then(|| {
            (
                [
                    degrees[0],
                    degrees[1],
                    self.bench.forms[tip.form].area.to_bits(),
                ],
                seated.moved(along.unit() * held_back),
            )
        })
    }
}
