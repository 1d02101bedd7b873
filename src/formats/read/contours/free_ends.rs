//! Mends gaps and overshoots. Only free ends move, so fine detail that is properly joined stays.

use foldhash::HashSet;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::graph::{Graph, Split};
use crate::formats::read::indexes::PointIndex;
use crate::formats::read::reading::{FLAW_SHARE, Reading};
use crate::formats::read::refusal::Read;
use crate::geometry::sets::Sets;
use crate::geometry::{Bounds, Point, Segment};

/// Edges within about ten degrees of each other run side by side.
const PARALLEL_COSINE: f64 = 0.985;
/// Two lines that cross near their ends leave less doubt than a gap, so they may do so this many
/// times as far out.
const OVERSHOOT_RATIO: f64 = 50.0;
/// No more edges than this are looked at round one end, so that a heap of them takes linear time.
const EDGES_COMPARED: usize = 100;

type EdgeIndex = RTree<GeomWithData<Segment, usize>>;

struct FreeEnd {
    vertex: usize,
    point: Point,
    /// The half-edge that leaves it, and its direction.
    half: usize,
    inward: Point,
    chain: usize,
    is_chain_start: bool,
    /// The widest gap that it closes.
    reach: f64,
}

/// The graph's free ends, and where each edge lies in its chain.
struct Survey {
    ends: Vec<FreeEnd>,
    chains: Vec<Vec<usize>>,
    lengths: Vec<f64>,
    chain_of_edge: Vec<usize>,
    /// For each edge, the length of its chain before it and after it.
    margins: Vec<[f64; 2]>,
}

impl Survey {
    fn new(graph: &Graph) -> Self {
        let mut survey = Self {
            ends: Vec::new(),
            chains: Vec::new(),
            lengths: Vec::new(),
            chain_of_edge: vec![0; graph.edges.len()],
            margins: vec![[0.0; 2]; graph.edges.len()],
        };
        for (at, chain) in graph.all_chains().into_iter().enumerate() {
            for (half, is_chain_start) in chain.entrances().into_iter().zip([true, false]) {
                let vertex = graph.from(half);
                if graph.leaving(vertex).len() == 1 {
                    survey.ends.push(FreeEnd {
                        vertex,
                        point: graph.points[vertex],
                        half,
                        inward: graph.line(half).vector().unit(),
                        chain: at,
                        is_chain_start,
                        reach: FLAW_SHARE * graph.part_size(half / 2),
                    });
                }
            }

            let length = graph.length(&chain.halves);
            let mut before = 0.0;
            for &half in &chain.halves {
                let own = graph.line(half).length();
                survey.chain_of_edge[half / 2] = at;
                survey.margins[half / 2] = [before, length - before - own];
                before += own;
            }
            survey.lengths.push(length);
            survey.chains.push(chain.halves);
        }
        survey
    }

    /// Whether `edge` starts within `length` of `end`, along their chain.
    fn leads_to(&self, edge: usize, end: &FreeEnd, length: f64) -> bool {
        self.chain_of_edge[edge] == end.chain
            && self.margins[edge][usize::from(!end.is_chain_start)] <= length
    }
}

/// Joins free ends in pairs, the nearest first.
pub fn join_pairs(graph: &mut Graph) {
    /// Each pass looks this much farther, so that a short stroke is not jumped over.
    const REACH_SHARES: [f64; 3] = [0.01, 0.1, 1.0];
    /// A chain closes on itself only if it is this many times as long as the gap.
    const LEAST_LOOP_IN_GAPS: f64 = 20.0;

    let Survey { ends, lengths, .. } = Survey::new(graph);
    if ends.is_empty() {
        return;
    }
    let mut is_joined = vec![false; ends.len()];
    let mut merged = Sets::new(graph.points.len());
    for share in REACH_SHARES {
        let free: Vec<usize> = (0..ends.len()).filter(|&end| !is_joined[end]).collect();
        let index = PointIndex::new(free.iter().map(|&end| (end, ends[end].point)));
        let mut pairs = Vec::new();
        for &at in &free {
            let own = &ends[at];
            for other_at in index.few_within(own.point, share * own.reach) {
                let other = &ends[other_at];
                let gap = own.point.distance(other.point);
                // Ends that point the same way are those of one line drawn twice.
                let is_fold = own.inward.dot(other.inward) > PARALLEL_COSINE;
                let is_speck =
                    own.chain == other.chain && lengths[own.chain] < LEAST_LOOP_IN_GAPS * gap;
                if at != other_at && !is_fold && !is_speck {
                    pairs.push((gap, [at, other_at]));
                }
            }
        }

        pairs.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        for (gap, [at, other_at]) in pairs {
            if is_joined[at] || is_joined[other_at] {
                continue;
            }
            (is_joined[at], is_joined[other_at]) = (true, true);
            let [own, other] = [&ends[at], &ends[other_at]];
            graph.points[own.vertex] = meeting_point(graph, own, other);
            graph.gaps[own.vertex] = gap;
            merged.join(own.vertex, other.vertex);
        }
    }
    graph.change(Vec::new(), merged);
}

/// Two lines meet at their corner, so that neither turns. Otherwise a line gives way to a curve.
fn meeting_point(graph: &Graph, own: &FreeEnd, other: &FreeEnd) -> Point {
    /// A corner this many gaps away is too sharp to be told from the lines' ends.
    const FARTHEST_IN_GAPS: f64 = 3.0;

    if !graph.curve(own.half / 2).is_line() {
        return own.point;
    }
    if !graph.curve(other.half / 2).is_line() {
        return other.point;
    }
    let along = (other.point - own.point).cross(other.inward) / own.inward.cross(other.inward);
    if along.abs() <= FARTHEST_IN_GAPS * own.point.distance(other.point) {
        return own.point + own.inward * along;
    }
    own.point
}

/// Joins each free end to an edge that it nearly touches, or that it has just crossed.
pub fn attach_to_edges(graph: &mut Graph, reading: &mut Reading) -> Read<()> {
    let survey = Survey::new(graph);
    if survey.ends.is_empty() {
        return Ok(());
    }
    let numbered = (0..graph.edges.len()).map(|edge| GeomWithData::new(graph.line(2 * edge), edge));
    let index: EdgeIndex = RTree::bulk_load(numbered.collect());

    let mut splits = Vec::new();
    let mut moves = Vec::new();
    let mut crossed = HashSet::default();
    for end in &survey.ends {
        if survey.lengths[end.chain] <= end.reach {
            continue;
        }
        if let Some(edge) = touched_edge(end, &survey, &index, reading)? {
            let foot = graph.line(2 * edge).nearest_to(end.point);
            let vertex = graph.add_vertex(foot);
            graph.gaps[vertex] = foot.distance(end.point);
            splits.push(Split { edge, vertex });
            moves.push([vertex, end.vertex]);
        } else if let Some([own, other]) = crossed_edge(end, graph, &survey, &index, reading)?
            && crossed.insert([own.min(other), own.max(other)])
        {
            let crossing = graph.line(2 * own).crossing_point(&graph.line(2 * other));
            let vertex = graph.add_vertex(crossing);
            graph.gaps[vertex] = crossing.distance(end.point);
            splits.extend([own, other].map(|edge| Split { edge, vertex }));
        }
    }

    let mut merged = Sets::new(graph.points.len());
    for [foot, end] in moves {
        merged.join(foot, end);
    }
    graph.change(splits, merged);
    graph.weld();
    Ok(())
}

/// The nearest within reach. One that runs beside the end's own edge is taken only as a last resort.
fn touched_edge(
    end: &FreeEnd,
    survey: &Survey,
    index: &EdgeIndex,
    reading: &mut Reading,
) -> Read<Option<usize>> {
    let mut best: Option<((bool, f64), usize)> = None;
    let range = Bounds::around([end.point]).grown(end.reach);
    let near = index.locate_in_envelope_intersecting(range.envelope());
    for entry in near.take(EDGES_COMPARED) {
        reading.count_pairs(1)?;
        let (line, edge) = (entry.geom(), entry.data);
        let distance = line.distance_to(end.point);
        let is_speck = survey.lengths[survey.chain_of_edge[edge]] <= end.reach;
        if distance > end.reach || is_speck || survey.leads_to(edge, end, 2.0 * end.reach) {
            continue;
        }
        let is_beside = line.vector().unit().dot(end.inward).abs() > PARALLEL_COSINE;
        if best.is_none_or(|(rank, _)| (is_beside, distance) < rank) {
            best = Some(((is_beside, distance), edge));
        }
    }
    Ok(best.map(|(_, edge)| edge))
}

/// One of the last edges before `end`, and an edge that it crosses.
fn crossed_edge(
    end: &FreeEnd,
    graph: &Graph,
    survey: &Survey,
    index: &EdgeIndex,
    reading: &mut Reading,
) -> Read<Option<[usize; 2]>> {
    /// More of a chain than this share is no overshoot, as in a small cross.
    const MOST_OF_CHAIN: f64 = 0.2;
    const OWN_EDGES_TRIED: usize = 8;

    let reach = (OVERSHOOT_RATIO * end.reach).min(MOST_OF_CHAIN * survey.lengths[end.chain]);
    let range = Bounds::around([end.point]).grown(reach);
    let halves = &survey.chains[end.chain];
    for step in 0..halves.len().min(OWN_EDGES_TRIED) {
        let place = if end.is_chain_start {
            step
        } else {
            halves.len() - 1 - step
        };
        let own = halves[place] / 2;
        if !survey.leads_to(own, end, reach) {
            break;
        }

        let line = graph.line(2 * own);
        let near = index.locate_in_envelope_intersecting(range.envelope());
        for entry in near.take(EDGES_COMPARED) {
            reading.count_pairs(1)?;
            let other = entry.geom();
            if line.crosses(other) && line.crossing_point(other).distance(end.point) <= reach {
                return Ok(Some([own, entry.data]));
            }
        }
    }
    Ok(None)
}
