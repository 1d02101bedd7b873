//! Makes each connected part of a graph planar, with a vertex wherever its edges cross or touch.

use rstar::RTree;

use super::graph::{Graph, Split};
use crate::formats::read::reading::{ROUNDING_SHARE, Reading};
use crate::formats::read::refusal::{Read, refuse};
use crate::geometry::sets::Sets;

/// A rounded crossing can make new ones. After this many rounds, the check of each loop finds those.
const MAX_ROUNDS: usize = 4;

/// The new edges are taken off `chords_left`.
pub fn split_at_crossings(
    graph: &mut Graph,
    chords_left: &mut usize,
    reading: &mut Reading,
) -> Read<()> {
    for _ in 0..MAX_ROUNDS {
        let splits = find_splits(graph, *chords_left, reading)?;
        if splits.is_empty() {
            break;
        }
        *chords_left = chords_left.saturating_sub(splits.len());
        graph.change(splits, Sets::new(graph.points.len()));
        graph.weld();
    }
    Ok(())
}

fn find_splits(graph: &mut Graph, most: usize, reading: &mut Reading) -> Read<Vec<Split>> {
    let mut components = graph.components();
    let reach_of = |graph: &Graph, edge: usize| ROUNDING_SHARE * graph.part_size(edge);
    let boxed = |edge| {
        graph
            .line(2 * edge)
            .bounds()
            .grown(reach_of(graph, edge))
            .boxed(edge)
    };
    let index = RTree::bulk_load((0..graph.edges.len()).map(boxed).collect());

    let mut splits = Vec::new();
    for (own, other) in index.intersection_candidates_with_other_tree(&index) {
        reading.count_pairs(1)?;
        let pair = [own.data, other.data];
        let [own_root, other_root] = pair.map(|edge| components.root(graph.edges[edge].ends[0]));
        if own.data >= other.data || own_root != other_root {
            continue;
        }

        // An end that lies on the other edge goes into it. That also settles lines that overlap.
        let splits_before = splits.len();
        for [edge, toucher] in [pair, [other.data, own.data]] {
            for vertex in graph.edges[toucher].ends {
                let distance = graph.line(2 * edge).distance_to(graph.points[vertex]);
                if distance <= reach_of(graph, edge) && !graph.edges[edge].ends.contains(&vertex) {
                    splits.push(Split { edge, vertex });
                }
            }
        }

        let [own_line, other_line] = pair.map(|edge| graph.line(2 * edge));
        if splits.len() == splits_before && own_line.crosses(&other_line) {
            let vertex = graph.add_vertex(own_line.crossing_point(&other_line));
            splits.extend(pair.map(|edge| Split { edge, vertex }));
        }
        if splits.len() > most {
            refuse!("the lines cross each other too often; choose `layers`");
        }
    }
    Ok(splits)
}
