//! Splits a patch into connected parts of at most a bus's size.
//!
//! A sweep carves full parts and leaves some short ones. Then two neighbouring parts at a time are
//! merged and cut anew along a random spanning tree, the "recombination" of DeFord, Duchin and
//! Solomon (2021). Cuts that fill one part make the spare room wander until it meets and a part
//! vanishes. Cuts through the middle even the parts out.

use foldhash::HashMap;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::model::Graph;
use crate::geometry::sets::Sets;

/// Each phase visits so many modules for each of the patch, which small patches seldom need.
const VISITS_A_MODULE: usize = 4000;
/// That is about half a second, and all that the largest patch gets.
const MOST_VISITS: usize = 5_000_000;
/// So often a cut is taken though it is a little worse, which frees room that is locked in.
const CHANCE_OF_WORSE: f64 = 0.02;

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Fill,
    Even,
}

pub struct Partition<'a> {
    graph: &'a Graph,
    capacity: usize,
    /// None is empty.
    parts: Vec<Vec<usize>>,
    part_of: HashMap<usize, usize>,
    /// A fixed seed, so that a patch is always wired the same way.
    random: Pcg64Mcg,
}

impl<'a> Partition<'a> {
    pub fn fewest(graph: &'a Graph, capacity: usize, should_stop: &dyn Fn() -> bool) -> Self {
        let least = graph.len().div_ceil(capacity);
        let mut partition = Self::new(graph, capacity, carved(graph, capacity));
        partition.search(Aim::Fill, &|parts, _| parts <= least, should_stop);
        partition
    }

    /// With as many full parts as can be found.
    pub fn fullest(graph: &'a Graph, capacity: usize, should_stop: &dyn Fn() -> bool) -> Self {
        let mut partition = Self::new(graph, capacity, carved(graph, capacity));
        partition.search(Aim::Fill, &|_, short| short <= 1, should_stop);
        partition
    }

    /// One for each piece of `parts` that hangs together.
    pub fn of_pieces(graph: &'a Graph, capacity: usize, parts: Vec<Vec<usize>>) -> Vec<Self> {
        let all = Self::new(graph, capacity, parts);
        let mut sets = Sets::new(all.parts.len());
        for (index, part) in all.parts.iter().enumerate() {
            all.parts_beside(part)
                .for_each(|other| sets.join(index, other));
        }

        let mut pieces = vec![Vec::new(); all.parts.len()];
        for (index, part) in all.parts.into_iter().enumerate() {
            pieces[sets.root(index)].push(part);
        }
        let pieces = pieces.into_iter().filter(|parts| !parts.is_empty());
        pieces
            .map(|parts| Self::new(graph, capacity, parts))
            .collect()
    }

    fn new(graph: &'a Graph, capacity: usize, parts: Vec<Vec<usize>>) -> Self {
        let mut partition = Self {
            graph,
            capacity,
            parts,
            part_of: HashMap::default(),
            random: Pcg64Mcg::seed_from_u64(0),
        };
        (0..partition.parts.len()).for_each(|index| partition.label(index));
        partition
    }

    pub fn parts(&self) -> impl Iterator<Item = &[usize]> {
        self.parts.iter().map(Vec::as_slice)
    }

    pub fn even_out(&mut self, should_stop: &dyn Fn() -> bool) {
        self.search(Aim::Even, &|_, uneven| uneven == 0, should_stop);
    }

    /// Recombines until `is_done` says so, of the number of parts and the number that want a change.
    fn search(
        &mut self,
        aim: Aim,
        is_done: &dyn Fn(usize, usize) -> bool,
        should_stop: &dyn Fn() -> bool,
    ) {
        let budget = (VISITS_A_MODULE * self.part_of.len()).min(MOST_VISITS);
        let mut best = (self.merit(aim), self.parts.clone());
        let mut visits = 0;
        loop {
            let wanting = self.wanting(aim);
            if self.merit(aim) > best.0 {
                best = (self.merit(aim), self.parts.clone());
            }
            if is_done(self.parts.len(), wanting.len()) || visits > budget || should_stop() {
                break;
            }

            // Each wanders for so long that listing and copying the parts takes little of the time.
            let steps = 1 + self.parts.len() / wanting.len();
            for mut module in wanting {
                for _ in 0..steps {
                    visits += self.recombine(&mut module, aim);
                }
            }
        }
        *self = Self::new(self.graph, self.capacity, best.1);
    }

    /// The higher the better: the fewest parts, and then the most or the least even.
    fn merit(&self, aim: Aim) -> (isize, isize) {
        let squares: usize = self.parts().map(|part| part.len().pow(2)).sum();
        let sign = if aim == Aim::Fill { 1 } else { -1 };
        (-(self.parts.len() as isize), sign * squares as isize)
    }

    /// A module of each part that is not of the size aimed at.
    fn wanting(&self, aim: Aim) -> Vec<usize> {
        let (modules, parts) = (self.part_of.len(), self.parts.len().max(1));
        let right = match aim {
            Aim::Fill => self.capacity..=self.capacity,
            Aim::Even => modules / parts..=modules.div_ceil(parts),
        };
        let wanting = self.parts().filter(|part| !right.contains(&part.len()));
        wanting.map(|part| part[0]).collect()
    }

    fn parts_beside(&self, part: &[usize]) -> impl Iterator<Item = usize> {
        let neighbours = part.iter().flat_map(|&module| &self.graph[module]);
        neighbours.filter_map(|neighbour| self.part_of.get(neighbour).copied())
    }

    /// Cuts the part of `module` and a neighbour anew, and moves `module` to the one that then has
    /// the first one's spare room or excess. Returns the number of modules visited.
    fn recombine(&mut self, module: &mut usize, aim: Aim) -> usize {
        let own = self.part_of[module];
        let beside = self
            .parts_beside(&self.parts[own])
            .filter(|&other| other != own);
        let Some(&other) = beside.collect::<Vec<_>>().choose(&mut self.random) else {
            return self.parts[own].len();
        };
        let sizes = [own, other].map(|part| self.parts[part].len());
        let total = sizes[0] + sizes[1];
        if total <= self.capacity {
            self.merge(own, other);
            return total;
        }

        let tree = self.random_tree([own, other]);
        let merit_of = |size: usize| {
            let larger = size.max(total - size);
            let merit = if aim == Aim::Fill {
                larger
            } else {
                total - larger
            };
            (larger <= self.capacity).then_some(merit)
        };
        // The tree is random, and so is the last of its best cuts.
        let cuts = (1..total).map(|at| (merit_of(tree[at].size), at));
        let allowance = usize::from(self.random.random_bool(CHANCE_OF_WORSE));
        if let Some((Some(merit), cut)) = cuts.max()
            && Some(merit + allowance) >= merit_of(sizes[0])
        {
            let mut halves = halves(&tree, cut);
            if (halves[0].len() < halves[1].len()) != (sizes[0] < sizes[1]) {
                halves.reverse();
            }
            *module = halves[0][0];
            [self.parts[own], self.parts[other]] = halves;
            self.label(own);
            self.label(other);
        }
        total
    }

    fn merge(&mut self, own: usize, other: usize) {
        let (kept, gone) = (own.min(other), own.max(other));
        let modules = self.parts.swap_remove(gone);
        self.parts[kept].extend(modules);
        self.label(kept);
        if gone < self.parts.len() {
            self.label(gone);
        }
    }

    fn label(&mut self, index: usize) {
        for &module in &self.parts[index] {
            self.part_of.insert(module, index);
        }
    }

    /// Spans two parts, by Prim's method with random edges. Parents come before their children.
    fn random_tree(&mut self, parts: [usize; 2]) -> Vec<Node> {
        const REACHED: usize = usize::MAX;
        let root = *self.parts[parts[0]]
            .choose(&mut self.random)
            .expect("no part is empty");
        let mut tree: Vec<Node> = Vec::new();
        let mut frontier = vec![(root, 0)];
        while !frontier.is_empty() {
            let chosen = self.random.random_range(0..frontier.len());
            let (module, parent) = frontier.swap_remove(chosen);
            let Some(part) = self
                .part_of
                .get_mut(&module)
                .filter(|part| parts.contains(part))
            else {
                continue;
            };
            *part = REACHED;
            frontier.extend(self.graph[module].iter().map(|&next| (next, tree.len())));
            tree.push(Node {
                module,
                parent,
                size: 1,
            });
        }
        parts.into_iter().for_each(|part| self.label(part));

        for at in (1..tree.len()).rev() {
            let Node { parent, size, .. } = tree[at];
            tree[parent].size += size;
        }
        tree
    }
}

#[derive(Clone, Copy)]
struct Node {
    module: usize,
    /// An index into the tree.
    parent: usize,
    /// Of its subtree.
    size: usize,
}

/// The modules outside the subtree at `cut`, and those in it.
fn halves(tree: &[Node], cut: usize) -> [Vec<usize>; 2] {
    let mut is_below = vec![false; tree.len()];
    let mut halves = [Vec::new(), Vec::new()];
    for (at, node) in tree.iter().enumerate() {
        is_below[at] = at == cut || is_below[node.parent];
        halves[usize::from(is_below[at])].push(node.module);
    }
    halves
}

/// Grows a part breadth first from each module that is still free, in the order of a sweep.
fn carved(graph: &Graph, capacity: usize) -> Vec<Vec<usize>> {
    let grown = |start: usize, most: usize, is_taken: &mut [bool]| {
        is_taken[start] = true;
        let mut part = vec![start];
        let mut visited = 0;
        while let Some(&module) = part.get(visited) {
            visited += 1;
            for &neighbour in &graph[module] {
                if part.len() < most && !std::mem::replace(&mut is_taken[neighbour], true) {
                    part.push(neighbour);
                }
            }
        }
        part
    };

    let sweep = grown(0, usize::MAX, &mut vec![false; graph.len()]);
    let mut is_taken = vec![false; graph.len()];
    let mut parts = Vec::new();
    for module in sweep.into_iter().rev() {
        if !is_taken[module] {
            parts.push(grown(module, capacity, &mut is_taken));
        }
    }
    parts
}
