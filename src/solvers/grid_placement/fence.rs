//! The curve that cells must not cross, at every level of detail.
//!
//! The curve is the outline moved inward by the clearance, with arcs round its reflex corners. Every
//! point of it is within the clearance of the boundary, and it holds the whole border of the region
//! that is farther in. It is kept as a strip tree (Ballard, 1981): a span stands for a run of edges
//! by their chord and their greatest distance from it, so coarse boxes of poses see few spans.

use crate::geometry::{Point, Rotation, Segment, Shape, ring};

/// Arcs grow coarser if they would need more points. Bounds stay true, but may not close.
const MAX_ARC_POINTS: f64 = 2e5;

#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub chord: Segment,
    pub normal: Point,
    pub deviation: f64,
    /// The index of the first of its two halves, if it has any deviation.
    halves: u32,
}

pub struct Fence {
    pub spans: Vec<Span>,
    rings: Vec<u32>,
}

impl Fence {
    /// Arcs are flattened to within `sag`, toward their centres.
    pub fn new(outline: &Shape, clearance: f64, sag: f64) -> Self {
        let reflex_turning: f64 = outline.rings().flat_map(turns).map(|(_, _, turn)| (-turn).max(0.0)).sum();
        let arc_step = (8.0 * sag / clearance).sqrt().max(reflex_turning / MAX_ARC_POINTS);
        let mut fence = Self { spans: Vec::new(), rings: Vec::new() };
        for ring in outline.rings() {
            let mut chain = if clearance > 0.0 { moved_inward(ring, clearance, arc_step) } else { ring.to_vec() };
            chain.push(chain[0]);
            let index = fence.spans.len();
            fence.rings.push(index as u32);
            fence.spans.push(Span::chord_of(&chain));
            fence.divide(index, &chain);
        }
        fence
    }

    fn divide(&mut self, index: usize, chain: &[Point]) {
        if chain.len() < 3 {
            return;
        }
        let chord = self.spans[index].chord;
        let distance = |at: &usize| chord.distance_to(chain[*at]);
        let farthest = |range: std::ops::Range<usize>| {
            range.max_by(|a, b| distance(a).total_cmp(&distance(b))).expect("a chain of three has an inner point")
        };
        // Cutting away from the ends keeps the tree's depth logarithmic.
        let keep_off = (chain.len() / 16).max(1);
        let cut = farthest(keep_off..chain.len() - keep_off);
        let halves = self.spans.len();
        self.spans[index].deviation = distance(&farthest(1..chain.len() - 1));
        self.spans[index].halves = halves as u32;
        self.spans.extend([Span::chord_of(&chain[..=cut]), Span::chord_of(&chain[cut..])]);
        self.divide(halves, &chain[..=cut]);
        self.divide(halves + 1, &chain[cut..]);
    }

    /// The whole fence, in spans that deviate by at most `detail`.
    pub fn whole(&self, detail: f64) -> Vec<u32> {
        let mut spans = Vec::new();
        self.rings.iter().for_each(|&ring| self.refine(ring, detail, &mut spans));
        spans
    }

    /// Adds the parts of span `index` that deviate by at most `detail`.
    #[inline]
    pub fn refine(&self, index: u32, detail: f64, into: &mut Vec<u32>) {
        let span = &self.spans[index as usize];
        if span.deviation > detail {
            self.refine_halves(span.halves, detail, into);
        } else {
            into.push(index);
        }
    }

    fn refine_halves(&self, first: u32, detail: f64, into: &mut Vec<u32>) {
        self.refine(first, detail, into);
        self.refine(first + 1, detail, into);
    }
}

impl Span {
    fn chord_of(chain: &[Point]) -> Self {
        let chord = Segment::new(chain[0], chain[chain.len() - 1]);
        Self { chord, normal: chord.left_normal(), deviation: 0.0, halves: 0 }
    }
}

/// For each vertex: the edges into and out of it, and the turn between them, positive to the left.
fn turns(ring: &[Point]) -> impl Iterator<Item = (Segment, Segment, f64)> {
    let following = ring::edges(ring).skip(1).chain(ring::edges(ring).take(1));
    ring::edges(ring).zip(following).map(|(before, after)| {
        let turn = before.vector().cross(after.vector()).atan2(before.vector().dot(after.vector()));
        (before, after, turn)
    })
}

fn moved_inward(ring: &[Point], clearance: f64, arc_step: f64) -> Vec<Point> {
    let mut chain = Vec::new();
    for (before, after, turn) in turns(ring) {
        let (vertex, inward) = (before.to, before.left_normal() * clearance);
        let steps = if turn < 0.0 { (-turn / arc_step).ceil().max(1.0) } else { 1.0 };
        let on_arc = |step: u32| vertex + Rotation::radians(turn * f64::from(step) / steps).apply(inward);
        chain.extend((0..steps as u32).map(on_arc));
        chain.push(vertex + after.left_normal() * clearance);
    }
    chain
}
