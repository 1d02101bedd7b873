//! Undoes the cuts that split one triangle in two, so that the beam search has fewer and larger
//! triangles to place.
//!
//! Such a cut leaves two triangles with a side in common and, at its foot, angles that add up to
//! half a turn. Both together are too unlikely to be luck. The gap is part of the triangles here.

use crate::geometry::{Point, Segment, ring};
use crate::packing::triangles::{Corners, Layout, Placement, Triangle, TriangleSet, unmirrored};

/// A length that more sides share than this is a standard size, and tells nothing of a cut.
const MOST_EQUAL_SIDES: usize = 6;

/// Triangles that together make one.
#[derive(Clone)]
struct Block {
    corners: Corners,
    parts: Layout,
}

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
    pub fn new(ordered: &'a TriangleSet, counts: &[usize], tolerance: f64) -> Option<Self> {
        let mut blocks = Vec::new();
        for (kind, &count) in counts.iter().enumerate() {
            let corners = ordered.triangle(kind).inflated(ordered.gap / 2.0).corners;
            let variant = unmirrored(kind);
            let parts = vec![Placement { variant, corners }];
            blocks.extend(std::iter::repeat_n(Block { corners, parts }, count));
        }

        let triangles = blocks.len();
        while join_pairs(&mut blocks, ordered.allow_mirror, tolerance) {}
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

impl Block {
    /// From corner `index` to the next.
    fn side(&self, index: usize) -> Segment {
        Segment::new(self.corners[index], self.corners[(index + 1) % 3])
    }

    /// Its side 0 stays its side 0.
    fn mirrored(&self) -> Self {
        let mirror = |point: Point| Point::new(-point.x, point.y);
        let [first, second, third] = self.corners.map(mirror);
        let parts = self.parts.iter().map(|part| part.mirrored(mirror));
        Self {
            corners: [second, first, third],
            parts: parts.collect(),
        }
    }

    /// Turned and moved so that side `index` lies on `onto`.
    fn laid(&self, index: usize, onto: Segment) -> Self {
        let own = self.side(index);
        let (own_direction, direction) = (own.vector().unit(), onto.vector().unit());
        let place = |point: Point| {
            let arm = point - own.middle();
            let across = direction.perpendicular() * own_direction.cross(arm);
            onto.middle() + direction * own_direction.dot(arm) + across
        };
        Self {
            corners: self.corners.map(place),
            parts: self.parts.iter().map(|part| part.mapped(place)).collect(),
        }
    }

    /// With `other` against side `index`, if the two then make a triangle.
    fn joined(&self, index: usize, other: &Self, tolerance: f64) -> Option<Self> {
        let cut = self.side(index);
        let own_tip = self.corners[(index + 2) % 3];
        for other_index in 0..3 {
            if (other.side(other_index).length() - cut.length()).abs() > tolerance {
                continue;
            }
            let other = other.laid(other_index, cut.reversed());
            let other_tip = other.corners[(other_index + 2) % 3];

            // Right angles are too common to tell anything: the sheet's own corners would join.
            let base = Segment::new(own_tip, other_tip);
            let is_square = base.vector().unit().dot(cut.vector()).abs() < tolerance;
            let corners = if is_square {
                continue;
            } else if base.distance_to(cut.from) < tolerance {
                [own_tip, other_tip, cut.to]
            } else if base.distance_to(cut.to) < tolerance {
                [other_tip, own_tip, cut.from]
            } else {
                continue;
            };
            let parts = [&self.parts[..], &other.parts].concat();
            return Some(Self { corners, parts });
        }
        None
    }
}

/// A side of one of the blocks.
struct Side {
    length: f64,
    block: usize,
    index: usize,
}

/// Joins each block with at most one other. Returns whether any were joined.
fn join_pairs(blocks: &mut Vec<Block>, allow_mirror: bool, tolerance: f64) -> bool {
    let mut sides = Vec::new();
    for (number, block) in blocks.iter().enumerate() {
        sides.extend((0..3).map(|index| Side {
            length: block.side(index).length(),
            block: number,
            index,
        }));
    }
    sides.sort_by(|a, b| a.length.total_cmp(&b.length));

    let mut is_used = vec![false; blocks.len()];
    let mut joined = Vec::new();
    let runs = sides.chunk_by(|a, b| b.length - a.length < tolerance);
    for equal in runs.filter(|equal| equal.len() <= MOST_EQUAL_SIDES) {
        for (at, first) in equal.iter().enumerate() {
            for second in &equal[at + 1..] {
                if first.block == second.block || is_used[first.block] || is_used[second.block] {
                    continue;
                }
                let (own, other) = (&blocks[first.block], &blocks[second.block]);
                let mut whole = own.joined(first.index, other, tolerance);
                if whole.is_none() && allow_mirror {
                    whole = own.joined(first.index, &other.mirrored(), tolerance);
                }
                if let Some(whole) = whole {
                    joined.push(whole);
                    is_used[first.block] = true;
                    is_used[second.block] = true;
                }
            }
        }
    }

    let has_joined = !joined.is_empty();
    let mut is_used = is_used.into_iter();
    blocks.retain(|_| is_used.next() == Some(false));
    blocks.extend(joined);
    has_joined
}
