//! A medial axis as a rooted forest: its loops are cut, and every edge runs up toward a root.
//!
//! The cuts come from Kruskal's method on a random order of the edges. Jump pointers (Myers, 1983)
//! find the highest disc that holds a point in O(log n) steps.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::medial_axis::{AxisPoint, EdgeEnd, MedialAxis};
use crate::geometry::disc::Disc;
use crate::geometry::sets::Sets;

const NONE: u32 = u32::MAX;
/// A root is a random node whose radius is at least this share of the largest in its tree. A lower
/// share varies the walks more, and lets them end in narrower places.
const LEAST_ROOT_SHARE: f64 = 0.5;

/// An edge, or one side of a cut edge. Link `2e` is edge `e` or its side before the cut, and link
/// `2e + 1` its side after the cut.
#[derive(Clone, Copy)]
struct Link {
    /// The share, 0 or 1, of the end that is nearer to the root.
    top_share: f32,
    parent: u32,
    /// An ancestor, spaced so that any other is reached in O(log n) steps.
    jump: u32,
    /// The number of ancestors.
    level: u32,
}

/// Where a climb ends.
#[derive(Clone, Copy)]
pub struct Summit {
    pub point: AxisPoint,
    /// How far it is below the root, in edges.
    pub depth: f64,
}

pub struct SpanningForest<'a> {
    axis: &'a MedialAxis,
    links: Vec<Link>,
    /// The share at which each edge is cut, if it is.
    cuts: Vec<Option<f64>>,
}

impl<'a> SpanningForest<'a> {
    /// Cuts loops at some of `preferred_cuts` if it can, and anywhere otherwise.
    pub fn new(axis: &'a MedialAxis, preferred_cuts: &[AxisPoint], random: &mut Pcg64Mcg) -> Self {
        let mut trees = Sets::new(axis.node_count());
        let mut cuts = vec![None; axis.edges.len()];
        for point in joining_order(axis, preferred_cuts, random) {
            let [first, second] = axis.nodes[point.edge].map(|node| trees.root(node as usize));
            if first == second {
                cuts[point.edge] = Some(point.share);
            } else {
                trees.join(second, first);
            }
        }

        let unset = Link {
            top_share: 0.0,
            parent: NONE,
            jump: NONE,
            level: NONE,
        };
        let links = vec![unset; 2 * axis.edges.len()];
        let mut forest = Self { axis, links, cuts };
        for root in choose_roots(axis, &mut trees, random) {
            forest.hang_from(root);
        }
        forest
    }

    pub fn cuts(&self) -> impl Iterator<Item = AxisPoint> {
        let cuts = self.cuts.iter().enumerate();
        cuts.filter_map(|(edge, cut)| cut.map(|share| AxisPoint { edge, share }))
    }

    /// Sets the links of one tree, depth first.
    fn hang_from(&mut self, root: u32) {
        let mut stack = vec![(root, NONE)];
        while let Some((node, parent)) = stack.pop() {
            for EdgeEnd { edge, end } in self.axis.ends_at(node) {
                if parent != NONE && edge == parent as usize / 2 {
                    continue;
                }
                let is_cut = self.cuts[edge].is_some();
                let link = if is_cut { 2 * edge + end } else { 2 * edge };
                self.links[link] = self.link_below(parent, link as u32, end as f32);
                if !is_cut {
                    stack.push((self.axis.nodes[edge][1 - end], link as u32));
                }
            }
        }
    }

    fn link_below(&self, parent: u32, own: u32, top_share: f32) -> Link {
        if parent == NONE {
            return Link {
                top_share,
                parent,
                jump: own,
                level: 0,
            };
        }

        // Two jumps of equal length in a row, with the step to the parent, make one longer jump.
        let above = self.links[parent as usize];
        let once = self.links[above.jump as usize];
        let twice = self.links[once.jump as usize];
        let are_equal_jumps = above.level - once.level == once.level - twice.level;
        Link {
            top_share,
            parent,
            jump: if are_equal_jumps { once.jump } else { parent },
            level: above.level + 1,
        }
    }

    /// Climbs from `start` while the discs are wanted, and returns the last that is. The wanted
    /// discs must form a connected piece of the axis.
    pub fn climb(&self, start: AxisPoint, is_wanted: impl Fn(Disc) -> bool) -> Summit {
        let is_top_wanted = |link: u32| is_wanted(self.axis.disc_at(self.top_of(link)));
        let is_after_cut = self.cuts[start.edge].is_some_and(|cut| start.share > cut);

        // Find the link on which the wanted discs end.
        let mut link = 2 * start.edge as u32 + u32::from(is_after_cut);
        let mut from_share = start.share;
        while is_top_wanted(link) {
            let Link { parent, jump, .. } = self.links[link as usize];
            if parent == NONE {
                return Summit {
                    point: self.top_of(link),
                    depth: 0.0,
                };
            }
            link = if is_top_wanted(jump) { jump } else { parent };
            from_share = 1.0 - self.top_of(link).share;
        }

        // Find the place on that link.
        let top = self.top_of(link);
        let share = self.axis.edges[top.edge].last_where(from_share, top.share, &is_wanted);
        Summit {
            point: AxisPoint { share, ..top },
            depth: f64::from(self.links[link as usize].level) + (share - top.share).abs(),
        }
    }

    fn top_of(&self, link: u32) -> AxisPoint {
        AxisPoint {
            edge: link as usize / 2,
            share: self.links[link as usize].top_share.into(),
        }
    }
}

/// Every edge once, with the point at which to cut it if it closes a loop. The last edge of a loop
/// is the one that is cut, so those with a preferred cut come last.
fn joining_order(
    axis: &MedialAxis,
    preferred_cuts: &[AxisPoint],
    random: &mut Pcg64Mcg,
) -> impl Iterator<Item = AxisPoint> + use<> {
    let mut shuffled = preferred_cuts.to_vec();
    shuffled.shuffle(random);
    let mut is_preferred = vec![false; axis.edges.len()];
    let mut preferred = Vec::new();
    for point in shuffled {
        if !is_preferred[point.edge] {
            is_preferred[point.edge] = true;
            preferred.push(point);
        }
    }

    let mut others: Vec<usize> = (0..axis.edges.len())
        .filter(|&edge| !is_preferred[edge])
        .collect();
    others.shuffle(random);

    let middles = others
        .into_iter()
        .map(|edge| AxisPoint { edge, share: 0.5 });
    middles.chain(preferred.into_iter().rev())
}

/// The node of each tree whose radius is largest after a random discount.
fn choose_roots(axis: &MedialAxis, trees: &mut Sets, random: &mut Pcg64Mcg) -> Vec<u32> {
    let mut roots = vec![NONE; axis.node_count()];
    let mut best_scores = vec![f64::MIN; axis.node_count()];
    for (edge, nodes) in axis.edges.iter().zip(&axis.nodes) {
        for (disc, &node) in edge.ends.iter().zip(nodes) {
            let score = disc.radius * random.random_range(LEAST_ROOT_SHARE..1.0);
            let tree = trees.root(node as usize);
            if score > best_scores[tree] {
                best_scores[tree] = score;
                roots[tree] = node;
            }
        }
    }
    roots.retain(|&root| root != NONE);
    roots
}
