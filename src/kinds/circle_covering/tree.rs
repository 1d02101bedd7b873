//! An axis as a rooted forest: its loops are cut, and every bone runs up toward a root.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::axis::{Axis, Spot};
use crate::geometry::disc::Disc;

const NONE: u32 = u32::MAX;
/// A root is a node whose radius is at least this share of the largest in its part.
const LEAST_ROOT_SHARE: f64 = 0.5;

/// A bone, or one side of a cut bone. Link `2b` is bone `b`, or its side before the cut.
#[derive(Clone, Copy)]
struct Link {
    top: f32,
    parent: u32,
    /// An ancestor, spaced so that any other is reached in O(log n) steps (Myers, 1983).
    jump: u32,
    level: u32,
}

pub struct Tree<'a> {
    axis: &'a Axis,
    links: Vec<Link>,
    cuts: Vec<Option<f64>>,
}

impl<'a> Tree<'a> {
    /// Cuts loops at some of `wished` if it can, and anywhere otherwise.
    pub fn new(axis: &'a Axis, wished: &[Spot], random: &mut Pcg64Mcg) -> Self {
        let unset = Link {
            top: 0.0,
            parent: NONE,
            jump: NONE,
            level: NONE,
        };
        let (links, cuts) = (
            vec![unset; 2 * axis.bones.len()],
            vec![None; axis.bones.len()],
        );
        let mut tree = Self { axis, links, cuts };
        let mut parts = tree.cut_loops(wished, random);
        let mut roots = vec![(f64::MIN, NONE); axis.node_count()];
        for (bone, nodes) in axis.bones.iter().zip(&axis.nodes) {
            for (end, &node) in bone.ends.iter().zip(nodes) {
                let (claim, root) = (
                    end.radius * random.random_range(LEAST_ROOT_SHARE..1.0),
                    &mut roots[parts.find(node) as usize],
                );
                *root = if claim > root.0 { (claim, node) } else { *root };
            }
        }
        roots
            .into_iter()
            .filter(|root| root.1 != NONE)
            .for_each(|(_, root)| tree.hang_from(root));
        tree
    }

    /// Kruskal's method, with the bones that have a wished cut last.
    fn cut_loops(&mut self, wished: &[Spot], random: &mut Pcg64Mcg) -> Parts {
        let mut wishes = wished.to_vec();
        wishes.shuffle(random);
        let mut is_wished = vec![false; self.cuts.len()];
        wishes.retain(|spot| !std::mem::replace(&mut is_wished[spot.bone], true));
        let mut plain: Vec<usize> = (0..self.cuts.len())
            .filter(|&bone| !is_wished[bone])
            .collect();
        plain.shuffle(random);

        let mut parts = Parts((0..self.axis.node_count() as u32).collect());
        for spot in plain
            .into_iter()
            .map(|bone| Spot { bone, share: 0.5 })
            .chain(wishes.into_iter().rev())
        {
            if !parts.join(self.axis.nodes[spot.bone]) {
                self.cuts[spot.bone] = Some(spot.share);
            }
        }
        parts
    }

    pub fn cuts(&self) -> impl Iterator<Item = Spot> {
        self.cuts.iter().enumerate().filter_map(|(bone, share)| {
            Some(Spot {
                bone,
                share: (*share)?,
            })
        })
    }

    fn hang_from(&mut self, root: u32) {
        let mut open = vec![(root, NONE)];
        while let Some((node, parent)) = open.pop() {
            for (bone, end) in self
                .axis
                .bones_at(node)
                .filter(|&(bone, _)| parent == NONE || bone != parent as usize / 2)
            {
                let index = 2 * bone + if self.cuts[bone].is_some() { end } else { 0 };
                self.links[index] = self.link_below(parent, index as u32, end as f32);
                if self.cuts[bone].is_none() {
                    open.push((self.axis.nodes[bone][1 - end], index as u32));
                }
            }
        }
    }

    fn link_below(&self, parent: u32, own: u32, top: f32) -> Link {
        let Some(above) = self.links.get(parent as usize) else {
            return Link {
                top,
                parent,
                jump: own,
                level: 0,
            };
        };
        let once = self.links[above.jump as usize];
        let are_equal_jumps =
            above.level - once.level == once.level - self.links[once.jump as usize].level;
        Link {
            top,
            parent,
            jump: if are_equal_jumps { once.jump } else { parent },
            level: above.level + 1,
        }
    }

    /// Climbs from `start` while the discs are wanted. Returns the last that is, and its depth below the root.
    pub fn climb(&self, start: Spot, is_wanted: impl Fn(Disc) -> bool) -> (Spot, f64) {
        let top_of = |index: u32| Spot {
            bone: index as usize / 2,
            share: self.links[index as usize].top.into(),
        };
        let is_passed = |index: u32| is_wanted(self.axis.disc(top_of(index)));
        let mut index = 2 * start.bone as u32
            + u32::from(self.cuts[start.bone].is_some_and(|cut| start.share > cut));
        let mut from = start.share;
        while is_passed(index) {
            let Link { parent, jump, .. } = self.links[index as usize];
            if parent == NONE {
                return (top_of(index), 0.0);
            }
            index = if is_passed(jump) { jump } else { parent };
            from = 1.0 - top_of(index).share;
        }
        let top = top_of(index);
        let share = self.axis.bones[top.bone].last_where(from, top.share, &is_wanted);
        (
            Spot { share, ..top },
            f64::from(self.links[index as usize].level) + (share - top.share).abs(),
        )
    }
}

/// Disjoint sets of nodes.
struct Parts(Vec<u32>);

impl Parts {
    fn find(&mut self, mut node: u32) -> u32 {
        while self.0[node as usize] != node {
            self.0[node as usize] = self.0[self.0[node as usize] as usize];
            node = self.0[node as usize];
        }
        node
    }

    /// False if the two were joined already.
    fn join(&mut self, pair: [u32; 2]) -> bool {
        let [first, second] = pair.map(|node| self.find(node));
        self.0[first as usize] = second;
        first != second
    }
}
