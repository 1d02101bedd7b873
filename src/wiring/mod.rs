//! Buses over patches of modules: the fewest trees, as even as can be, each with a shallow root.
//!
//! This is the third stage of Wei, Joneja and Tang (section I). Splitting a graph into the fewest
//! connected parts of a given size is NP-hard, so the split is a search and proves nothing. It is
//! the best one whenever it reaches the size of the patch over that of a bus, rounded up.
//!
//! [`partition`] splits one patch, and [`tree`] roots each part.

pub mod draw;
mod model;
mod partition;
#[cfg(test)]
mod tests;
mod tree;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub use model::{Bus, Graph};
use partition::Partition;

/// Buses for all modules of `patches`, which are numbered through, patch after patch. If told to
/// stop, it gives buses that are right but may be more.
pub fn wire(patches: &[Graph], bus_modules: usize, should_stop: &dyn Fn() -> bool) -> Vec<Bus> {
    let mut buses = Vec::new();
    let mut first_module = 0;
    for graph in patches {
        let mut partition = Partition::fewest(graph, bus_modules, should_stop);
        partition.even_out(should_stop);
        let trees = partition.parts().map(|part| tree::shallowest(graph, part));
        buses.extend(trees.map(|bus| bus.renumbered(|module| first_module + module)));
        first_module += graph.len();
    }
    buses
}

/// The buses that reach the most modules, if there may be only `max_buses`. Modules are numbered as
/// for [`wire`]. Where a patch is not wired whole, what is wired of it is in pieces of at least
/// `min_patch` modules.
pub fn wire_most(
    patches: &[Graph],
    bus_modules: usize,
    max_buses: usize,
    min_patch: usize,
    should_stop: &dyn Fn() -> bool,
) -> Vec<Bus> {
    let graph = joined(patches);
    let mut parts = Vec::new();
    let mut first_module = 0;
    for patch in patches {
        let partition = Partition::fullest(patch, bus_modules, should_stop);
        let numbered = |part: &[usize]| part.iter().map(|own| first_module + own).collect();
        parts.extend(partition.parts().map(numbered));
        first_module += patch.len();
    }

    let chosen = largest_parts(&graph, parts, max_buses);
    let mut buses = Vec::new();
    for mut piece in Partition::of_pieces(&graph, bus_modules, chosen) {
        if piece.parts().map(<[usize]>::len).sum::<usize>() >= min_patch {
            piece.even_out(should_stop);
            buses.extend(piece.parts().map(|part| tree::shallowest(&graph, part)));
        }
    }
    buses
}

/// The fewer the buses the higher the first figure, and the more even the higher the second.
pub fn merit(buses: &[Bus]) -> [f64; 2] {
    let squares: usize = buses.iter().map(|bus| bus.size().pow(2)).sum();
    [-(buses.len() as f64), -(squares as f64)]
}

/// All patches as one graph.
fn joined(patches: &[Graph]) -> Graph {
    let mut graph = Graph::new();
    for patch in patches {
        let first = graph.len();
        let numbered = |own: &Vec<usize>| own.iter().map(|module| first + module).collect();
        graph.extend(patch.iter().map(numbered));
    }
    graph
}

/// Among parts of one size, those that border on a chosen part go first, so that patches stay whole.
fn largest_parts(graph: &Graph, mut parts: Vec<Vec<usize>>, wanted: usize) -> Vec<Vec<usize>> {
    let mut part_of = vec![0; graph.len()];
    for (index, part) in parts.iter().enumerate() {
        part.iter().for_each(|&module| part_of[module] = index);
    }
    let alone = |(index, part): (usize, &Vec<usize>)| (part.len(), false, Reverse(index));
    let mut waiting: BinaryHeap<_> = parts.iter().enumerate().map(alone).collect();

    let mut chosen = Vec::new();
    while chosen.len() < wanted
        && let Some((_, _, Reverse(index))) = waiting.pop()
    {
        let part = std::mem::take(&mut parts[index]);
        for &neighbour in part.iter().flat_map(|&module| &graph[module]) {
            let beside = part_of[neighbour];
            waiting.push((parts[beside].len(), true, Reverse(beside)));
        }
        if !part.is_empty() {
            chosen.push(part);
        }
    }
    chosen
}
