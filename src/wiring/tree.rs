//! The shallowest tree over a connected set of modules: a breadth-first one from its centre.

use foldhash::HashMap;

use super::model::{Bus, Graph};

/// Ordinary parts need a handful of searches. A long ring would need one from every module, and
/// there any root is about as good as another.
const MOST_SEARCHES: usize = 64;

/// A breadth-first tree, with the depth of each module that it reaches.
struct Search {
    bus: Bus,
    depths: HashMap<usize, usize>,
    height: usize,
}

/// A module's distance from any other is a lower bound on the height of its own tree. So searches
/// from the deepest modules soon rule out all roots but the centre (Takes and Kosters, 2011).
pub fn shallowest(graph: &Graph, part: &[usize]) -> Bus {
    let mut least_heights: HashMap<usize, usize> = part.iter().map(|&at| (at, 0)).collect();
    let mut best: Option<Search> = None;
    for _ in 0..MOST_SEARCHES {
        let hopeful = part.iter().min_by_key(|module| least_heights[module]);
        let root = *hopeful.expect("a part has a module");
        if best
            .as_ref()
            .is_some_and(|best| least_heights[&root] >= best.height)
        {
            break;
        }

        let from_root = search(graph, &least_heights, root);
        let deepest = from_root.bus.modules().last().unwrap_or(root);
        let from_deepest = search(graph, &least_heights, deepest);
        for (module, least) in &mut least_heights {
            let by_root = from_root.height - from_root.depths[module];
            *least = (*least).max(by_root).max(from_deepest.depths[module]);
        }
        if best
            .as_ref()
            .is_none_or(|best| from_root.height < best.height)
        {
            best = Some(from_root);
        }
    }
    best.expect("one search is made").bus
}

/// Over the modules that are keys of `within`.
fn search(graph: &Graph, within: &HashMap<usize, usize>, root: usize) -> Search {
    let mut depths = HashMap::from_iter([(root, 0)]);
    let mut links: Vec<[usize; 2]> = Vec::new();
    let mut from = root;
    for next in 0.. {
        for &to in &graph[from] {
            if within.contains_key(&to) && !depths.contains_key(&to) {
                depths.insert(to, depths[&from] + 1);
                links.push([from, to]);
            }
        }
        let Some(&[_, reached]) = links.get(next) else {
            break;
        };
        from = reached;
    }
    Search {
        height: depths[&from],
        bus: Bus { root, links },
        depths,
    }
}
