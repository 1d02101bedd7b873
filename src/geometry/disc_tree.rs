//! Discs in a k-d tree by their centres. An R-tree of their boxes would be of no use where
//! thousands overlap.

use super::disc::Disc;
use super::{Bounds, Point};

const DISCS_A_LEAF: usize = 6;

/// What is known of the discs under a node.
#[derive(Clone, Copy)]
pub struct Group {
    pub centres: Bounds,
    pub largest_radius: f64,
}

impl Group {
    fn of(entries: &[(Disc, usize)]) -> Self {
        let largest_radius = entries
            .iter()
            .map(|(disc, _)| disc.radius)
            .fold(0.0, f64::max);
        Self {
            centres: Bounds::around(entries.iter().map(|(disc, _)| disc.centre)),
            largest_radius,
        }
    }

    /// No disc has a lower power at `point`.
    pub fn least_power(&self, point: Point) -> f64 {
        Disc {
            centre: self.centres.nearest_to(point),
            radius: self.largest_radius,
        }
        .power(point)
    }
}

/// Node `n` has the children `2n + 1` and `2n + 2`, each with half of its entries.
#[derive(Default)]
pub struct DiscTree {
    entries: Vec<(Disc, usize)>,
    groups: Vec<Group>,
}

impl DiscTree {
    pub fn new(discs: impl IntoIterator<Item = Disc>) -> Self {
        Self::of_numbered(discs.into_iter().zip(0..).collect())
    }

    fn of_numbered(mut entries: Vec<(Disc, usize)>) -> Self {
        let mut groups =
            vec![Group::of(&[]); 2 * entries.len().div_ceil(DISCS_A_LEAF).next_power_of_two()];
        build(&mut groups, 0, &mut entries);
        Self { entries, groups }
    }

    /// Whether `is_wanted` holds for some disc and its number, looking only in groups that `may_hold` one.
    pub fn any(
        &self,
        may_hold: impl Fn(&Group) -> bool,
        mut is_wanted: impl FnMut(&Disc, usize) -> bool,
    ) -> bool {
        !self.entries.is_empty() && self.search(0, &self.entries, &may_hold, &mut is_wanted)
    }

    fn search(
        &self,
        node: usize,
        entries: &[(Disc, usize)],
        may_hold: &impl Fn(&Group) -> bool,
        is_wanted: &mut impl FnMut(&Disc, usize) -> bool,
    ) -> bool {
        let (low, high) = entries.split_at(entries.len() / 2);
        may_hold(&self.groups[node])
            && if entries.len() <= DISCS_A_LEAF {
                entries
                    .iter()
                    .any(|(disc, number)| is_wanted(disc, *number))
            } else {
                self.search(2 * node + 1, low, may_hold, is_wanted)
                    || self.search(2 * node + 2, high, may_hold, is_wanted)
            }
    }

    /// The disc of the least power at `point`, if that is below `limit`.
    pub fn least_power(&self, point: Point, mut limit: f64) -> Option<(Disc, usize)> {
        let mut best = None;
        self.lower(0, &self.entries, point, &mut limit, &mut best);
        best
    }

    fn lower(
        &self,
        node: usize,
        entries: &[(Disc, usize)],
        point: Point,
        limit: &mut f64,
        best: &mut Option<(Disc, usize)>,
    ) {
        if entries.len() <= DISCS_A_LEAF {
            for entry in entries {
                if entry.0.power(point) < *limit {
                    (*limit, *best) = (entry.0.power(point), Some(*entry));
                }
            }
            return;
        }
        let (low, high) = entries.split_at(entries.len() / 2);
        let [first, second] = [(2 * node + 1, low), (2 * node + 2, high)]
            .map(|half| (self.groups[half.0].least_power(point), half));
        for (least, (child, entries)) in if first.0 < second.0 {
            [first, second]
        } else {
            [second, first]
        } {
            if least < *limit {
                self.lower(child, entries, point, limit, best);
            }
        }
    }
}

fn build(groups: &mut [Group], node: usize, entries: &mut [(Disc, usize)]) {
    groups[node] = Group::of(entries);
    if entries.len() > DISCS_A_LEAF {
        let centres = groups[node].centres;
        let along = |disc: &Disc| {
            if centres.width() > centres.height() {
                disc.centre.x
            } else {
                disc.centre.y
            }
        };
        let half = entries.len() / 2;
        entries.select_nth_unstable_by(half, |a, b| along(&a.0).total_cmp(&along(&b.0)));
        let (low, high) = entries.split_at_mut(half);
        build(groups, 2 * node + 1, low);
        build(groups, 2 * node + 2, high);
    }
}

/// Discs that come one by one, in trees of doubling size (Bentley and Saxe, 1980).
#[derive(Default)]
pub struct GrowingDiscs {
    trees: Vec<DiscTree>,
}

impl GrowingDiscs {
    pub fn add(&mut self, disc: Disc, number: usize) {
        let mut entries = vec![(disc, number)];
        while let Some(smaller) = self
            .trees
            .pop_if(|tree| tree.entries.len() <= entries.len())
        {
            entries.extend(smaller.entries);
        }
        self.trees.push(DiscTree::of_numbered(entries));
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
