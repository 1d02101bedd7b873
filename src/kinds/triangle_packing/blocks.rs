//! Undoes the cuts that split one triangle into two or three, so that the beam search has fewer and
//! larger triangles to place. The gap is part of the triangles here.

use super::joiner::{Block, Joiner};
use crate::geometry::{Point, ring};
use crate::packing::triangles::{Layout, Placement, Triangle, TriangleSet, unmirrored};

/// An order in which each kind is a block.
pub struct Blocks<'a> {
    pub set: TriangleSet,
    pub counts: Vec<usize>,
    /// By kind.
    blocks: Vec<Block>,
    ordered: &'a TriangleSet,
}

impl<'a> Blocks<'a> {
    /// Lengths are the same if they differ by less than `tolerance`. `None` if no two triangles join.
    pub fn new(
        ordered: &'a TriangleSet,
        counts: &[usize],
        tolerance: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let mut blocks = Vec::new();
        for (kind, &count) in counts.iter().enumerate() {
            let corners = ordered.triangle(kind).inflated(ordered.gap / 2.0).corners;
            let variant = unmirrored(kind);
            let parts = vec![Placement { variant, corners }];
            blocks.extend(std::iter::repeat_n(Block { corners, parts }, count));
        }

        let triangles = blocks.len();
        while !should_stop() {
            let fewer = Joiner::new(&blocks, ordered.allow_mirror, tolerance).join_all();
            if fewer.len() == blocks.len() {
                break;
            }
            blocks = fewer;
        }
        if blocks.len() == triangles {
            return None;
        }

        let mut variants = Vec::new();
        for block in &blocks {
            let [a, b, c] = [0, 1, 2].map(|side| block.side(side).length());
            let area = ring::signed_area(&block.corners);
            variants.extend([[a, b, c], [a, c, b]].map(|sides| Triangle::new(sides, area)));
        }
        let set = TriangleSet {
            variants,
            container: ordered.container + Point::new(ordered.gap, ordered.gap),
            gap: 0.0,
            ..*ordered
        };
        Some(Self {
            set,
            counts: vec![1; blocks.len()],
            blocks,
            ordered,
        })
    }

    /// The ordered triangles of a layout of blocks.
    pub fn split(&self, layout: &[Placement]) -> Layout {
        let half_gap = Point::new(self.ordered.gap, self.ordered.gap) / 2.0;
        let mut triangles = Vec::new();
        for placement in layout {
            let mut block = self.blocks[placement.kind()].clone();
            if placement.is_mirrored() {
                block = block.mirrored();
            }

            for part in block.laid(0, placement.side(0)).parts {
                let corners = self.ordered.variants[part.variant].within(&part.corners);
                triangles.push(Placement { corners, ..part }.moved(-half_gap));
            }
        }
        triangles
    }
}
