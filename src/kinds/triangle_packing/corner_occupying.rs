//! The edge-conjoining and corner-occupying algorithm of Wang et al. (2013): always take the
//! corner-occupying action of the highest conformity degree, and among equals that of the highest
//! conjoint degree.
//!
//! Each region keeps its best action in a heap. An action is checked again when it comes up, and
//! only the regions round a new triangle are made anew.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

use rstar::RTree;

use super::angle_regions::{AngleRegion, CutIn, InflatedOrder};
use super::model::TriangleControl;
use super::order::Order;
use crate::geometry::{Bounds, Boxed, Point};
use crate::packing::triangles::{Corners, Layout, Placement};

/// A region tries this many corners of the nearest angles, and then as many of the smallest
/// triangles. Trying all would make the time quadratic in the number of kinds.
const CUT_INS_TRIED: usize = 48;
/// Of the nearest angles, this many are wider than the region. Those cannot reach its apex.
const WIDER_TRIED: usize = CUT_INS_TRIED / 4;
/// Degrees are compared in steps of this size, so that rounding does not break a tie.
const DEGREE_STEP: f64 = 1e-6;

/// Fills a container of `width`, and takes what it places from `left`.
pub fn fill(order: &Order, left: &mut [usize], width: f64, control: &TriangleControl) -> Layout {
    let mut packer = Packer::new(order, left, width);
    for region in packer.order.first_regions() {
        packer.enqueue(region);
    }

    while let Some((_, Reverse(number))) = packer.queue.pop() {
        if control.should_stop() {
            break;
        }
        let (region, placement) = packer.actions[number];
        if packer.left[placement.kind()] > 0 && packer.is_free(&placement.corners) {
            packer.place(placement);
        }
        // The action may have been stale, or have stopped short of the apex.
        if packer.is_unchanged(&region) {
            packer.enqueue(region);
        }
    }
    packer.order.deflated(&packer.layout)
}

/// The fields are compared in order, and each is the higher the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    conformity: u64,
    conjoint: u64,
    /// The bits of a positive number are in the same order as the number.
    area_bits: u64,
}

struct Action {
    rank: Rank,
    placement: Placement,
}

struct Packer<'a> {
    order: InflatedOrder<'a>,
    left: &'a mut [usize],
    /// The same cut-ins as the order's, those of the smallest triangles first.
    cut_ins_by_area: Vec<CutIn>,
    layout: Layout,
    index: RTree<Boxed<usize>>,
    /// Each region that has been queued, with its best action at that time.
    actions: Vec<(AngleRegion, Placement)>,
    /// Indices into `actions`. Earlier ones win ties.
    queue: BinaryHeap<(Rank, Reverse<usize>)>,
}

impl<'a> Packer<'a> {
    fn new(order: &'a Order, left: &'a mut [usize], width: f64) -> Self {
        let size = Point::new(width, order.set.container.y);
        let order = InflatedOrder::new(&order.set, left, size, order.set.slack / 2.0);
        let area = |cut_in: &CutIn| order.variants[cut_in.variant].area;
        let mut cut_ins_by_area = order.cut_ins.clone();
        cut_ins_by_area.sort_by(|a, b| area(a).total_cmp(&area(b)));
        Self {
            order,
            left,
            cut_ins_by_area,
            layout: Vec::new(),
            index: RTree::new(),
            actions: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// The placed triangles that may touch `bounds`.
    fn near(&self, bounds: Bounds) -> impl Iterator<Item = &Corners> {
        let range = bounds.grown(self.order.same_point_distance());
        self.index
            .locate_in_envelope_intersecting(range.envelope())
            .map(|entry| &self.layout[entry.data].corners)
    }

    fn is_free(&self, corners: &Corners) -> bool {
        self.order
            .is_free(corners, self.near(Bounds::around(*corners)))
    }

    /// Whether no triangle has come to lie in the wedge at its apex.
    fn is_unchanged(&self, region: &AngleRegion) -> bool {
        let near: Vec<&Corners> = self.near(Bounds::around([region.apex])).collect();
        let present = self.order.regions_at(region.apex, &near);
        present.iter().any(|other| other.edges == region.edges)
    }

    fn place(&mut self, placement: Placement) {
        let bounds = Bounds::around(placement.corners);
        self.index.insert(bounds.boxed(self.layout.len()));
        self.layout.push(placement);

        let kind = placement.kind();
        self.left[kind] -= 1;
        if self.left[kind] == 0 {
            self.order.cut_ins.retain(|cut_in| cut_in.kind() != kind);
            self.cut_ins_by_area.retain(|cut_in| cut_in.kind() != kind);
        }

        let near: Vec<&Corners> = self.near(bounds).collect();
        for region in self.order.regions_round(&placement.corners, &near) {
            self.enqueue(region);
        }
    }

    /// Queues the region's best action, if it has one.
    fn enqueue(&mut self, region: AngleRegion) {
        let by_angle = &self.order.cut_ins;
        let first_wider = by_angle.partition_point(|cut_in| cut_in.angle < region.angle);
        let start = first_wider.saturating_sub(CUT_INS_TRIED - WIDER_TRIED);
        let nearest = &by_angle[start..by_angle.len().min(first_wider + WIDER_TRIED)];
        let smallest = &self.cut_ins_by_area[..CUT_INS_TRIED.min(self.cut_ins_by_area.len())];

        let best = self
            .best_action(&region, nearest)
            .or_else(|| self.best_action(&region, smallest));
        if let Some(Action { rank, placement }) = best {
            self.queue.push((rank, Reverse(self.actions.len())));
            self.actions.push((region, placement));
        }
    }

    /// The free action of the highest rank; of equals, the first.
    fn best_action(&self, region: &AngleRegion, cut_ins: &[CutIn]) -> Option<Action> {
        let mut actions = Vec::new();
        for &cut_in in cut_ins {
            actions.extend(self.action(region, cut_in, 0));
            actions.extend(self.action(region, cut_in, 1));
        }
        actions.sort_by_key(|action| Reverse(action.rank));
        actions
            .into_iter()
            .find(|action| self.is_free(&action.placement.corners))
    }

    /// Lays a side along edge `edge`, and pushes the triangle in until it meets the other edge.
    /// `None` if it is then past the end of the first.
    ///
    /// The conformity degree is 1 − |region's angle − cut-in angle| ÷ π. The conjoint degree adds,
    /// for each edge that a side lies along, their shared length ÷ the longer of the two.
    fn action(&self, region: &AngleRegion, cut_in: CutIn, edge: usize) -> Option<Action> {
        let edge_length = region.edges[edge].length();
        let other_edge_length = region.edges[1 - edge].length();
        let side = self.order.side_along(cut_in, edge);
        let other_side = self.order.side_along(cut_in, 1 - edge);
        let excess = cut_in.angle - region.angle;
        let is_flush = excess.abs() * other_side <= self.order.tolerance;

        // A corner that is too wide stops where its far end meets the other edge, or its side meets
        // that edge's end. The law of sines gives both.
        let mut from_apex = 0.0;
        if excess > 0.0 && !is_flush {
            let by_far_end = other_side / region.angle.sin();
            let by_edge_end = other_edge_length / cut_in.angle.sin();
            from_apex = by_far_end.min(by_edge_end) * excess.sin();
        }
        let shared = side.min(edge_length - from_apex);
        if shared <= 0.0 {
            return None;
        }

        let conformity = 1.0 - excess.abs() / PI;
        let mut conjoint = shared / side.max(edge_length);
        if is_flush {
            conjoint += other_side.min(other_edge_length) / other_side.max(other_edge_length);
        }
        let in_steps = |degree: f64| (degree / DEGREE_STEP).round() as u64;
        let rank = Rank {
            conformity: in_steps(conformity),
            conjoint: in_steps(conjoint),
            area_bits: self.order.variants[cut_in.variant].area.to_bits(),
        };

        let in_apex = self.order.occupying(cut_in, region, edge);
        let placement = in_apex.moved(region.edges[edge].unit() * from_apex);
        Some(Action { rank, placement })
    }
}
