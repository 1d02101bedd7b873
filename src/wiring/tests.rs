use rand::RngExt;

use super::*;
use crate::geometry::testing::seeded;

/// Squares that share a side.
fn squares(cells: &[[i32; 2]]) -> Graph {
    let beside = |[x, y]: [i32; 2]| {
        let touches = |&at: &usize| (cells[at][0] - x).abs() + (cells[at][1] - y).abs() == 1;
        (0..cells.len()).filter(touches).collect()
    };
    cells.iter().copied().map(beside).collect()
}

fn block(columns: i32, rows: i32) -> Graph {
    let cells: Vec<_> = (0..columns * rows)
        .map(|at| [at % columns, at / columns])
        .collect();
    squares(&cells)
}

/// Also checks that the buses are trees of neighbours that share no module.
fn sizes(graph: &Graph, buses: &[Bus]) -> Vec<usize> {
    let mut bus_of = vec![None; graph.len()];
    for (index, bus) in buses.iter().enumerate() {
        assert!(bus_of[bus.root].replace(index).is_none());
        for &[from, to] in &bus.links {
            assert!(bus_of[from] == Some(index) && graph[from].contains(&to));
            assert!(bus_of[to].replace(index).is_none());
        }
    }
    let mut sizes: Vec<usize> = buses.iter().map(Bus::size).collect();
    sizes.sort_unstable();
    sizes
}

fn wired_sizes(graph: Graph, bus_modules: usize) -> Vec<usize> {
    sizes(
        &graph,
        &wire(std::slice::from_ref(&graph), bus_modules, &|| false),
    )
}

#[test]
fn buses_are_the_fewest_and_even() {
    assert_eq!(wired_sizes(block(12, 12), 16), [16; 9]);
    assert_eq!(wired_sizes(block(7, 7), 16), [12, 12, 12, 13]);
    assert_eq!(wired_sizes(block(17, 1), 16), [8, 9]);
    assert_eq!(wired_sizes(block(2, 2), 1), [1; 4]);

    // Only one arm of a cross can have its middle.
    let cross = squares(&[[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]]);
    assert_eq!(wired_sizes(cross, 3), [1, 1, 3]);
}

#[test]
fn a_root_makes_its_tree_as_shallow_as_any() {
    let height = |bus: &Bus| {
        let mut depths = [0; 30];
        for &[from, to] in &bus.links {
            depths[to] = depths[from] + 1;
        }
        depths.into_iter().max().unwrap()
    };
    let farthest_from = |graph: &Graph, root: usize| {
        let mut reached = vec![root];
        (0..).find(|_| {
            let is_whole = reached.len() == graph.len();
            reached.extend(reached.clone().iter().flat_map(|&at| &graph[at]));
            reached.sort_unstable();
            reached.dedup();
            is_whole
        })
    };

    let mut random = seeded(1);
    for _ in 0..40 {
        let mut cells = vec![[0, 0]];
        while cells.len() < 30 {
            let mut next = cells[random.random_range(cells.len().saturating_sub(9)..cells.len())];
            next[random.random_range(0..2)] += if random.random() { 1 } else { -1 };
            if !cells.contains(&next) {
                cells.push(next);
            }
        }
        let graph = squares(&cells);
        let least = (0..30).filter_map(|root| farthest_from(&graph, root)).min();
        assert_eq!(Some(height(&wire(&[graph], 30, &|| false)[0])), least);
    }
}

#[test]
fn a_stopped_search_still_reaches_every_module() {
    let graph = block(13, 11);
    let found = sizes(&graph, &wire(std::slice::from_ref(&graph), 16, &|| true));
    assert_eq!(found.iter().sum::<usize>(), 143);
    assert!(found.iter().all(|&size| size <= 16));
}

#[test]
fn too_few_buses_take_the_most_modules() {
    let patches = [block(3, 1), block(7, 5), block(3, 3)];
    let most = |max_buses| {
        sizes(
            &joined(&patches),
            &wire_most(&patches, 16, max_buses, 1, &|| false),
        )
    };
    assert_eq!(most(2), [16, 16]);
    assert_eq!(most(3), [9, 16, 16]);
}
