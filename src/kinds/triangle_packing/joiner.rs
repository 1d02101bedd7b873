//! Finds triangles that together make one.
//!
//! Two triangles with a side in common are laid together. If one cut parted them, they make a
//! triangle. If three cuts met at a hub, they leave a notch there, which a third fills. Either is
//! too unlikely to be luck.

use crate::geometry::{Point, Rotation, Segment};
use crate::packing::triangles::{Corners, Layout};

/// A length that more sides share than this is a standard size, and tells nothing of a cut.
const MOST_EQUAL_SIDES: usize = 6;

/// Triangles that together make one.
#[derive(Clone)]
pub struct Block {
    pub corners: Corners,
    pub parts: Layout,
}

impl Block {
    /// From corner `index` to the next.
    pub fn side(&self, index: usize) -> Segment {
        Segment::new(self.corners[index], self.corners[(index + 1) % 3])
    }

    /// Its side 0 stays its side 0.
    pub fn mirrored(&self) -> Self {
        let mirror = |point: Point| Point::new(-point.x, point.y);
        let [first, second, third] = self.corners.map(mirror);
        let parts = self.parts.iter().map(|part| part.mirrored(mirror));
        Self {
            corners: [second, first, third],
            parts: parts.collect(),
        }
    }

    /// Turned and moved so that side `index` lies on `onto`.
    pub fn laid(&self, index: usize, onto: Segment) -> Self {
        let own = self.side(index);
        let (from, to) = (
            Rotation::toward(own.vector()),
            Rotation::toward(onto.vector()),
        );
        let place =
            |point: Point| onto.middle() + to.apply(from.apply_inverse(point - own.middle()));
        Self {
            corners: self.corners.map(place),
            parts: self.parts.iter().map(|part| part.mapped(place)).collect(),
        }
    }
}

/// A side of one of the blocks.
#[derive(Clone, Copy)]
struct Side {
    length: f64,
    block: usize,
    index: usize,
}

/// One round, in which each block joins at most once.
pub struct Joiner<'a> {
    blocks: &'a [Block],
    /// The shortest first.
    sides: Vec<Side>,
    is_used: Vec<bool>,
    allow_mirror: bool,
    /// Lengths are the same if they differ by less.
    tolerance: f64,
}

impl<'a> Joiner<'a> {
    pub fn new(blocks: &'a [Block], allow_mirror: bool, tolerance: f64) -> Self {
        let mut sides = Vec::new();
        for (number, block) in blocks.iter().enumerate() {
            sides.extend((0..3).map(|index| Side {
                length: block.side(index).length(),
                block: number,
                index,
            }));
        }
        sides.sort_by(|a, b| a.length.total_cmp(&b.length));

        Self {
            blocks,
            sides,
            is_used: vec![false; blocks.len()],
            allow_mirror,
            tolerance,
        }
    }

    /// The blocks that join no other, and those that come of the rest.
    pub fn join_all(mut self) -> Vec<Block> {
        let mut joined = Vec::new();
        for first in self.sides.clone() {
            if !self.is_used[first.block] {
                self.is_used[first.block] = true;
                let whole = self.joined_along(first);
                self.is_used[first.block] = whole.is_some();
                joined.extend(whole);
            }
        }

        let blocks = self.blocks.iter().zip(&self.is_used);
        let left = blocks.filter(|(_, is_used)| !**is_used);
        left.map(|(block, _)| block.clone()).chain(joined).collect()
    }

    /// The block of `side` with what was cut from it there, which then counts as used.
    fn joined_along(&mut self, side: Side) -> Option<Block> {
        let own = &self.blocks[side.block];
        let cut = own.side(side.index);
        let own_tip = own.corners[(side.index + 2) % 3];

        for other in self.laid_on(cut.reversed()) {
            // Right angles are too common to tell anything: the sheet's own corners would join.
            let base = Segment::new(own_tip, other.tip);
            let is_square = base.vector().unit().dot(cut.vector()).abs() < self.tolerance;

            // The cut ends at a corner of the whole, and begins on its base or at a hub.
            for (start, base, apex) in [
                (cut.from, base, cut.to),
                (cut.to, base.reversed(), cut.from),
            ] {
                let mut parts = vec![&own.parts, &other.block.parts];
                let third;
                if is_square || base.distance_to(start) >= self.tolerance {
                    let fills_notch = |third: &Laid| {
                        third.number != other.number && third.tip.distance(start) < self.tolerance
                    };
                    let Some(found) = self.laid_on(base).into_iter().find(fills_notch) else {
                        continue;
                    };
                    third = found;
                    self.is_used[third.number] = true;
                    parts.push(&third.block.parts);
                }

                self.is_used[other.number] = true;
                return Some(Block {
                    corners: [base.from, base.to, apex],
                    parts: parts.into_iter().flatten().copied().collect(),
                });
            }
        }
        None
    }

    /// Each unused block with a side as long as `segment`, laid on its left in each way that is allowed.
    fn laid_on(&self, segment: Segment) -> Vec<Laid> {
        let shorter_than = |length: f64| self.sides.partition_point(|side| side.length < length);
        let length = segment.length();
        let equal = &self.sides
            [shorter_than(length - self.tolerance)..shorter_than(length + self.tolerance)];
        if equal.len() > MOST_EQUAL_SIDES {
            return Vec::new();
        }

        let mut all = Vec::new();
        for side in equal.iter().filter(|side| !self.is_used[side.block]) {
            let mut add = |block: &Block, index: usize| {
                let block = block.laid(index, segment);
                all.push(Laid {
                    number: side.block,
                    tip: block.corners[(index + 2) % 3],
                    block,
                });
            };
            let block = &self.blocks[side.block];
            add(block, side.index);
            if self.allow_mirror {
                add(&block.mirrored(), (3 - side.index) % 3);
            }
        }
        all
    }
}

/// A block with one side on a segment.
struct Laid {
    number: usize,
    block: Block,
    /// Its corner off the segment.
    tip: Point,
}
