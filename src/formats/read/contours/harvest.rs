//! Takes cycles and spare edges out of a graph, and gives them back as true curves.

use foldhash::{HashMap, HashSet};

use super::graph::{Edge, Graph};
use crate::formats::read::loops::{Cycle, Piece};
use crate::formats::read::reading::{ROUNDING_SHARE, Reading};
use crate::formats::read::sketch::{Closure, Stroke};
use crate::formats::read::warnings::Remark;
use crate::geometry::curve::{self, Span};

const MENDED: Remark = Remark::plain("small gaps and overshoots are closed");
pub const STACKED: Remark = Remark::plain("lines that lie on others are read once");

#[derive(Default)]
pub struct Harvest {
    pub cycles: Vec<Cycle>,
    /// For each cycle, the strokes that it is made of.
    sources: Vec<Vec<usize>>,
    /// Edges that are part of no cycle.
    spare: Vec<Edge>,
    /// The strokes that are not spare as a whole.
    used: HashSet<usize>,
}

impl Harvest {
    /// Those that meet no other, though loose lines may hang on them.
    pub fn take_plain_cycles(&mut self, graph: &mut Graph, reading: &mut Reading) {
        let mut is_taken = vec![false; graph.edges.len()];
        for chain in graph.chains(&graph.trees()) {
            if chain.is_cycle {
                for half in &chain.halves {
                    is_taken[half / 2] = true;
                }
                self.add_cycle(graph, chain.halves, reading);
            }
        }
        self.discard(graph, &is_taken);
    }

    pub fn take_trees(&mut self, graph: &mut Graph) {
        let trees = graph.trees();
        self.set_aside(graph, &trees);
    }

    pub fn set_aside(&mut self, graph: &mut Graph, is_spare: &[bool]) {
        self.spare.extend(graph.remove(is_spare));
    }

    pub fn discard(&mut self, graph: &mut Graph, is_gone: &[bool]) {
        self.used
            .extend(graph.remove(is_gone).iter().map(|edge| edge.stroke));
    }

    pub fn add_cycle(&mut self, graph: &Graph, mut halves: Vec<usize>, reading: &mut Reading) {
        let span_of = |half: usize| -> Span {
            let [from, to] = graph.edges[half / 2].span;
            if half.is_multiple_of(2) {
                [from, to]
            } else {
                [to, from]
            }
        };
        // Welding can take a tiny edge out of a curve, so spans need not meet exactly.
        let goes_on = |&before: &usize, &after: &usize| {
            let [a, b] = [before, after].map(|half| &graph.edges[half / 2]);
            let ([start, end], [next, _]) = (span_of(before), span_of(after));
            let is_same_way = before % 2 == after % 2 && (next - end) * (end - start) >= 0.0;
            let is_same_curve = (a.stroke, a.curve) == (b.stroke, b.curve);
            let curve = graph.curve(before / 2);
            is_same_curve
                && is_same_way
                && curve.at(end.midpoint(next)).distance(curve.at(end))
                    <= ROUNDING_SHARE * graph.part_size(before / 2)
        };

        let count = halves.len();
        let is_break = |&at: &usize| !goes_on(&halves[(at + count - 1) % count], &halves[at]);
        let first_break = (0..count).find(is_break).unwrap_or(0);
        halves.rotate_left(first_break);

        let mut cycle = Cycle {
            pieces: Vec::new(),
            part_size: 0.0,
            runs_on: false,
        };
        for run in halves.chunk_by(goes_on) {
            let [first, last] = [run[0], run[run.len() - 1]];
            let stroke = graph.stroke(first / 2);
            let [from, to] = [graph.line(first).from, graph.line(last).to];
            let stretch = graph
                .curve(first / 2)
                .between([span_of(first)[0], span_of(last)[1]]);
            cycle
                .pieces
                .extend(stretch.with_ends(from, to).into_iter().map(|curve| Piece {
                    curve,
                    entity: stroke.entity.clone(),
                }));
            cycle.part_size = cycle.part_size.max(stroke.part_size);

            if graph.gaps[graph.from(first)] > ROUNDING_SHARE * stroke.part_size {
                reading.warnings.count(MENDED, &stroke.entity.name, from);
            }
        }
        self.cycles.push(cycle);
        let mut sources: Vec<usize> = halves
            .iter()
            .map(|half| graph.edges[half / 2].stroke)
            .collect();
        sources.dedup();
        self.sources.push(sources);
    }

    /// `tails` has the size of the longest spare stretch of each stroke that has one.
    fn note_tails(&mut self, tails: &HashMap<usize, f64>) {
        /// As a share of the cycle's size. A shorter one is an overshoot that was not trimmed.
        const LEAST_TAIL_SHARE: f64 = 0.15;
        for (cycle, sources) in self.cycles.iter_mut().zip(&self.sources) {
            if let Some(longest) = sources
                .iter()
                .filter_map(|at| tails.get(at).copied())
                .reduce(f64::max)
            {
                cycle.runs_on =
                    longest > LEAST_TAIL_SHARE * curve::rough_bounds(cycle.curves()).diagonal();
            }
        }
    }

    /// A stroke that no cycle has used comes back as it was drawn.
    pub fn open_strokes(&mut self, graph: &Graph, reading: &mut Reading) -> Vec<Stroke> {
        for (stroke, _) in graph
            .strokes
            .iter()
            .zip(&graph.is_stacked)
            .filter(|(_, is)| **is)
        {
            reading
                .warnings
                .count(STACKED, &stroke.entity.name, stroke.ends()[0]);
        }

        self.spare.sort_by(|a, b| {
            let by_curve = (a.stroke, a.curve).cmp(&(b.stroke, b.curve));
            by_curve.then(a.span[0].total_cmp(&b.span[0]))
        });
        let mut open = Vec::new();
        let mut tails = HashMap::default();
        for edges in self.spare.chunk_by(|a, b| a.stroke == b.stroke) {
            let at = edges[0].stroke;
            let whole = &graph.strokes[at];
            if !self.used.contains(&at) && !graph.is_stacked[at] {
                open.push(whole.clone());
                continue;
            }
            for run in edges.chunk_by(|a, b| a.ends[1] == b.ends[0]) {
                let stretch = |edges: &[Edge]| {
                    let span = [edges[0].span[0], edges[edges.len() - 1].span[1]];
                    whole.curves[edges[0].curve].between(span)
                };
                let stroke = Stroke {
                    entity: whole.entity.clone(),
                    curves: run
                        .chunk_by(|a, b| a.curve == b.curve)
                        .map(stretch)
                        .collect(),
                    closure: Closure::Open,
                    rise: 0.0,
                    part_size: whole.part_size,
                };
                let size = stroke.bounds().diagonal();
                if size > 0.0 {
                    let longest: &mut f64 = tails.entry(at).or_default();
                    *longest = longest.max(size);
                    open.push(stroke);
                }
            }
        }
        self.note_tails(&tails);
        open
    }
}
