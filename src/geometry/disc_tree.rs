//! Discs in a k-d tree by their centres. An R-tree of their boxes would be of no use where
//! thousands overlap.

use super::disc::Disc;
use super::{Bounds, Point};

/// Testing a few discs costs no more than testing the groups that would divide them.
const DISCS_A_LEAF: usize = 6;

/// What is known of the discs under a node.
#[derive(Clone, Copy)]
pub struct Group {
    pub centres: Bounds,
    pub largest_radius: f64,
}

impl Group {
    fn of(entries: &[Entry]) -> Self {
        Self {
            centres: Bounds::around(entries.iter().map(|entry| entry.disc.centre)),
            largest_radius: entries
                .iter()
                .map(|entry| entry.disc.radius)
                .fold(0.0, f64::max),
        }
    }

    /// No disc has a lower power at `point`.
    pub fn least_power(&self, point: Point) -> f64 {
        let strongest = Disc {
            centre: self.centres.nearest_to(point),
            radius: self.largest_radius,
        };
        strongest.power(point)
    }
}

#[derive(Clone, Copy)]
struct Entry {
    disc: Disc,
    number: usize,
}

/// The tree is implicit: node `n` has the children `2n + 1` and `2n + 2`, each with half its entries.
#[derive(Clone, Copy)]
struct Node<'a> {
    index: usize,
    entries: &'a [Entry],
}

impl Node<'_> {
    fn is_leaf(self) -> bool {
        self.entries.len() <= DISCS_A_LEAF
    }

    fn children(self) -> [Self; 2] {
        let (low, high) = self.entries.split_at(self.entries.len() / 2);
        [
            Self {
                index: 2 * self.index + 1,
                entries: low,
            },
            Self {
                index: 2 * self.index + 2,
                entries: high,
            },
        ]
    }
}

/// The state of a search for the disc of the least power.
struct LeastPower {
    limit: f64,
    found: Option<Entry>,
}

#[derive(Default)]
pub struct DiscTree {
    entries: Vec<Entry>,
    /// By node.
    groups: Vec<Group>,
}

impl DiscTree {
    /// The discs are numbered in their order.
    pub fn new(discs: impl IntoIterator<Item = Disc>) -> Self {
        let entries = discs
            .into_iter()
            .enumerate()
            .map(|(number, disc)| Entry { disc, number });
        Self::of_entries(entries.collect())
    }

    fn of_entries(mut entries: Vec<Entry>) -> Self {
        let most_leaves = entries.len().div_ceil(DISCS_A_LEAF).next_power_of_two();
        let mut groups = vec![Group::of(&[]); 2 * most_leaves];
        build(&mut groups, 0, &mut entries);
        Self { entries, groups }
    }

    fn root(&self) -> Node<'_> {
        Node {
            index: 0,
            entries: &self.entries,
        }
    }

    /// Whether `is_wanted` holds for some disc and its number, looking only in groups that `may_hold` one.
    pub fn any(
        &self,
        may_hold: impl Fn(&Group) -> bool,
        mut is_wanted: impl FnMut(&Disc, usize) -> bool,
    ) -> bool {
        !self.entries.is_empty() && self.any_under(self.root(), &may_hold, &mut is_wanted)
    }

    fn any_under(
        &self,
        node: Node,
        may_hold: &impl Fn(&Group) -> bool,
        is_wanted: &mut impl FnMut(&Disc, usize) -> bool,
    ) -> bool {
        if !may_hold(&self.groups[node.index]) {
            return false;
        }
        if node.is_leaf() {
            return node
                .entries
                .iter()
                .any(|entry| is_wanted(&entry.disc, entry.number));
        }
        let [low, high] = node.children();
        self.any_under(low, may_hold, is_wanted) || self.any_under(high, may_hold, is_wanted)
    }

    /// The disc of the least power at `point`, and its number, if that power is below `limit`.
    pub fn least_power(&self, point: Point, limit: f64) -> Option<(Disc, usize)> {
        let mut least = LeastPower { limit, found: None };
        self.least_power_under(self.root(), point, &mut least);
        least.found.map(|entry| (entry.disc, entry.number))
    }

    fn least_power_under(&self, node: Node, point: Point, least: &mut LeastPower) {
        if node.is_leaf() {
            for entry in node.entries {
                let power = entry.disc.power(point);
                if power < least.limit {
                    *least = LeastPower {
                        limit: power,
                        found: Some(*entry),
                    };
                }
            }
            return;
        }

        // The more promising child goes first, which often rules out the other.
        let [low, high] = node.children();
        let low_bound = self.groups[low.index].least_power(point);
        let high_bound = self.groups[high.index].least_power(point);
        let in_order = if low_bound < high_bound {
            [(low, low_bound), (high, high_bound)]
        } else {
            [(high, high_bound), (low, low_bound)]
        };
        for (child, bound) in in_order {
            if bound < least.limit {
                self.least_power_under(child, point, least);
            }
        }
    }
}

/// Splits the entries at the median of their centres, along the longer side of their box.
fn build(groups: &mut [Group], node: usize, entries: &mut [Entry]) {
    groups[node] = Group::of(entries);
    if entries.len() <= DISCS_A_LEAF {
        return;
    }

    let centres = groups[node].centres;
    let is_wide = centres.width() > centres.height();
    let along = |entry: &Entry| {
        if is_wide {
            entry.disc.centre.x
        } else {
            entry.disc.centre.y
        }
    };
    let half = entries.len() / 2;
    entries.select_nth_unstable_by(half, |a, b| along(a).total_cmp(&along(b)));

    let (low, high) = entries.split_at_mut(half);
    build(groups, 2 * node + 1, low);
    build(groups, 2 * node + 2, high);
}

/// Discs that come one by one, in trees of doubling size (Bentley and Saxe, 1980).
#[derive(Default)]
pub struct GrowingDiscs {
    /// From the largest and oldest.
    trees: Vec<DiscTree>,
}

impl GrowingDiscs {
    pub fn add(&mut self, disc: Disc, number: usize) {
        let mut entries = vec![Entry { disc, number }];
        while let Some(smaller) = self
            .trees
            .pop_if(|tree| tree.entries.len() <= entries.len())
        {
            entries.extend(smaller.entries);
        }
        self.trees.push(DiscTree::of_entries(entries));
    }

    /// As [`DiscTree::any`], the latest discs first.
    pub fn any(
        &self,
        may_hold: impl Fn(&Group) -> bool,
        mut is_wanted: impl FnMut(&Disc, usize) -> bool,
    ) -> bool {
        self.trees
            .iter()
            .rev()
            .any(|tree| tree.any(&may_hold, &mut is_wanted))
    }
}
