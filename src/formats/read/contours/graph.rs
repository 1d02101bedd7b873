//! Flattened strokes as a graph. Changes are made in batches, after which it is rebuilt.
//!
//! Edge `e` has two half-edges: `2e` runs along it, and `2e + 1` back.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::formats::read::indexes::{PointIndex, exact_key};
use crate::formats::read::reading::{ROUNDING_SHARE, Reading};
use crate::formats::read::refusal::Read;
use crate::formats::read::sketch::Stroke;
use crate::geometry::curve::{Curve, Span};
use crate::geometry::sets::Sets;
use crate::geometry::{Point, Segment, flatten};

#[derive(Clone, Copy)]
pub struct Edge {
    pub ends: [usize; 2],
    pub stroke: usize,
    /// Which of the stroke's curves it stands for, and which stretch of that.
    pub curve: usize,
    pub span: Span,
    /// Whether it was drawn more than once.
    pub is_doubled: bool,
}

/// A vertex that is to be put into an edge.
pub struct Split {
    pub edge: usize,
    pub vertex: usize,
}

pub struct Graph<'a> {
    pub strokes: &'a [Stroke],
    pub points: Vec<Point>,
    /// For each vertex, how wide a gap was closed there.
    pub gaps: Vec<f64>,
    pub edges: Vec<Edge>,
    /// For each stroke, whether some of it was dropped because another lies there.
    pub is_stacked: Vec<bool>,
    /// The half-edges by the vertex that they leave, and where those of each vertex start.
    leaving: Vec<usize>,
    starts: Vec<usize>,
}

pub fn twin(half: usize) -> usize {
    half ^ 1
}

impl<'a> Graph<'a> {
    pub fn new(strokes: &'a [Stroke], chords_left: &mut usize, reading: &Reading) -> Read<Self> {
        let mut graph = Self {
            strokes,
            points: Vec::new(),
            gaps: Vec::new(),
            edges: Vec::new(),
            is_stacked: vec![false; strokes.len()],
            leaving: Vec::new(),
            starts: Vec::new(),
        };
        let mut known = HashMap::default();
        for (stroke, own) in strokes.iter().enumerate() {
            let tolerance = reading.working_tolerance(own.part_size);
            for (curve, shape) in own.curves.iter().enumerate() {
                for chord in flatten::chords(shape, tolerance, chords_left)? {
                    let ends = [chord.line.from, chord.line.to].map(|point| {
                        let vertex = known.entry(exact_key(point));
                        *vertex.or_insert_with(|| graph.add_vertex(point))
                    });
                    graph.edges.push(Edge {
                        ends,
                        stroke,
                        curve,
                        span: chord.span,
                        is_doubled: false,
                    });
                }
            }
        }
        graph.weld();
        Ok(graph)
    }

    pub fn add_vertex(&mut self, point: Point) -> usize {
        self.points.push(point);
        self.gaps.push(0.0);
        self.points.len() - 1
    }

    /// Makes one vertex of those that differ only by rounding.
    pub fn weld(&mut self) {
        let mut reaches = vec![None; self.points.len()];
        let mut is_on_curve = vec![false; self.points.len()];
        for (at, edge) in self.edges.iter().enumerate() {
            for vertex in edge.ends {
                reaches[vertex] = Some(ROUNDING_SHARE * self.part_size(at));
                is_on_curve[vertex] |= !self.curve(at).is_line();
            }
        }

        let in_use = (0..self.points.len()).filter(|&vertex| reaches[vertex].is_some());
        let index = PointIndex::new(in_use.map(|vertex| (vertex, self.points[vertex])));
        let mut merged = Sets::new(self.points.len());
        for (vertex, reach) in reaches.into_iter().enumerate() {
            // Only vertices that stay take in others, so a row of near ones does not collapse.
            let Some(reach) = reach.filter(|_| merged.root(vertex) == vertex) else {
                continue;
            };
            for other in index.few_within(self.points[vertex], reach) {
                if other <= vertex || merged.root(other) != other {
                    continue;
                }
                merged.join(vertex, other);
                // A line gives way to an arc.
                if is_on_curve[other] && !is_on_curve[vertex] {
                    self.points[vertex] = self.points[other];
                }
            }
        }
        self.change(Vec::new(), merged);
    }

    /// Splits edges, and then gives each vertex's edges to its root in `merged`.
    pub fn change(&mut self, splits: Vec<Split>, mut merged: Sets) {
        self.split(splits);

        let mut kept: Vec<Edge> = Vec::with_capacity(self.edges.len());
        let mut known = HashMap::default();
        for mut edge in self.edges.drain(..) {
            edge.ends = edge.ends.map(|vertex| merged.root(vertex));
            let [from, to] = edge.ends;
            if from == to {
                continue;
            }
            match known.entry([from.min(to), from.max(to)]) {
                Entry::Vacant(entry) => {
                    entry.insert(kept.len());
                    kept.push(edge);
                }
                Entry::Occupied(entry) => {
                    kept[*entry.get()].is_doubled = true;
                    self.is_stacked[edge.stroke] = true;
                }
            }
        }
        self.edges = kept;
        self.index_half_edges();
    }

    fn split(&mut self, splits: Vec<Split>) {
        let share_of = |split: &Split| {
            let line = self.line(2 * split.edge);
            let foot = line.nearest_to(self.points[split.vertex]);
            foot.distance(line.from) / line.length().max(f64::MIN_POSITIVE)
        };
        let mut along: Vec<(f64, Split)> =
            splits.into_iter().map(|at| (share_of(&at), at)).collect();
        along.sort_by(|(a, first), (b, second)| first.edge.cmp(&second.edge).then(a.total_cmp(b)));

        for of_one_edge in along.chunk_by(|(_, first), (_, second)| first.edge == second.edge) {
            let at = of_one_edge[0].1.edge;
            let [from, to] = self.edges[at].span;
            for (share, split) in of_one_edge {
                let cut = from + share.min(1.0) * (to - from);
                let mut before = self.edges[at];
                (before.ends[1], before.span[1]) = (split.vertex, cut);
                (self.edges[at].ends[0], self.edges[at].span[0]) = (split.vertex, cut);
                self.edges.push(before);
            }
        }
    }

    /// Takes out the edges for which `is_gone` holds.
    pub fn remove(&mut self, is_gone: &[bool]) -> Vec<Edge> {
        let mut verdicts = is_gone.iter();
        let gone = self
            .edges
            .extract_if(.., |_| verdicts.next() == Some(&true));
        let gone: Vec<Edge> = gone.collect();
        if !gone.is_empty() {
            self.index_half_edges();
        }
        gone
    }

    fn index_half_edges(&mut self) {
        let mut starts = vec![0; self.points.len() + 1];
        for half in 0..2 * self.edges.len() {
            starts[self.from(half) + 1] += 1;
        }
        for vertex in 0..self.points.len() {
            starts[vertex + 1] += starts[vertex];
        }

        let mut next_place = starts.clone();
        let mut leaving = vec![0; 2 * self.edges.len()];
        for half in 0..leaving.len() {
            leaving[next_place[self.from(half)]] = half;
            next_place[self.from(half)] += 1;
        }
        (self.leaving, self.starts) = (leaving, starts);
    }

    pub fn leaving(&self, vertex: usize) -> &[usize] {
        &self.leaving[self.starts[vertex]..self.starts[vertex + 1]]
    }

    pub fn from(&self, half: usize) -> usize {
        self.edges[half / 2].ends[half % 2]
    }

    pub fn to(&self, half: usize) -> usize {
        self.from(twin(half))
    }

    pub fn line(&self, half: usize) -> Segment {
        Segment::new(self.points[self.from(half)], self.points[self.to(half)])
    }

    pub fn stroke(&self, edge: usize) -> &'a Stroke {
        &self.strokes[self.edges[edge].stroke]
    }

    pub fn curve(&self, edge: usize) -> &'a Curve {
        &self.stroke(edge).curves[self.edges[edge].curve]
    }

    pub fn part_size(&self, edge: usize) -> f64 {
        self.stroke(edge).part_size
    }

    pub fn length(&self, halves: &[usize]) -> f64 {
        halves.iter().map(|&half| self.line(half).length()).sum()
    }

    /// The longest paths without a junction, of the edges that are not `is_ignored`.
    pub fn chains(&self, is_ignored: &[bool]) -> Vec<Chain> {
        let counted = |vertex: usize| {
            let all = self.leaving(vertex).iter().copied();
            all.filter(|half| !is_ignored[half / 2])
        };
        let is_joint: Vec<bool> = (0..self.points.len())
            .map(|vertex| counted(vertex).count() == 2)
            .collect();

        // Chains are followed from their ends. What is left after those goes round.
        let halves = 0..2 * self.edges.len();
        let from_ends = halves.clone().filter(|&half| !is_joint[self.from(half)]);
        let mut is_done = is_ignored.to_vec();
        let mut chains = Vec::new();
        for start in from_ends.chain(halves) {
            let mut halves = Vec::new();
            let mut next = Some(start);
            while let Some(half) = next.filter(|half| !is_done[half / 2]) {
                is_done[half / 2] = true;
                halves.push(half);
                let vertex = Some(self.to(half)).filter(|&vertex| is_joint[vertex]);
                next = vertex.and_then(|at| counted(at).find(|&other| other != twin(half)));
            }
            if !halves.is_empty() {
                chains.push(Chain {
                    halves,
                    is_cycle: is_joint[self.from(start)],
                });
            }
        }
        chains
    }

    pub fn all_chains(&self) -> Vec<Chain> {
        self.chains(&vec![false; self.edges.len()])
    }

    /// For each edge, whether it hangs loose: it goes when free ends are taken off again and again.
    pub fn trees(&self) -> Vec<bool> {
        let vertices = 0..self.points.len();
        let mut degrees: Vec<usize> = vertices.clone().map(|at| self.leaving(at).len()).collect();
        let mut leaves: Vec<usize> = vertices.filter(|&vertex| degrees[vertex] == 1).collect();
        let mut is_in_tree = vec![false; self.edges.len()];
        while let Some(leaf) = leaves.pop() {
            let Some(&half) = self
                .leaving(leaf)
                .iter()
                .find(|&half| !is_in_tree[half / 2])
            else {
                continue;
            };
            is_in_tree[half / 2] = true;
            degrees[self.to(half)] -= 1;
            if degrees[self.to(half)] == 1 {
                leaves.push(self.to(half));
            }
        }
        is_in_tree
    }

    /// The vertices that edges connect.
    pub fn components(&self) -> Sets {
        let mut sets = Sets::new(self.points.len());
        for edge in &self.edges {
            sets.join(edge.ends[0], edge.ends[1]);
        }
        sets
    }
}

pub struct Chain {
    pub halves: Vec<usize>,
    /// Whether it goes round, and meets no other.
    pub is_cycle: bool,
}

impl Chain {
    /// The half-edges that lead into it from either end.
    pub fn entrances(&self) -> [usize; 2] {
        [self.halves[0], twin(self.halves[self.halves.len() - 1])]
    }
}
