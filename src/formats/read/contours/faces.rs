//! The faces of a planar graph, and which of them are loops of the drawing.

use foldhash::HashMap;

use super::graph::{Chain, Graph, twin};
use super::harvest::Harvest;
use crate::formats::read::reading::{FLAW_SHARE, Reading};
use crate::formats::read::refusal::Read;
use crate::formats::read::warnings::Remark;
use crate::geometry::sets::Sets;
use crate::geometry::{Point, ring};

/// Each round takes off one layer of slivers or dividers. What is left after these stays.
const MAX_ROUNDS: usize = 12;

const SLIVERS: Remark = Remark::plain("slivers and tiny loops between lines are closed");
const SHARED: Remark = Remark {
    what: "lines between two faces are read as an edge of both, so each face is a part or a hole",
    advice: "set `shared_edges` to false to read them as marks, such as bend lines",
};

struct Faces {
    /// The half-edges round each face, which is on their left.
    walks: Vec<Vec<usize>>,
    face_of: Vec<usize>,
    areas: Vec<f64>,
    /// Each connected part of the graph has one face that goes round it.
    is_outer: Vec<bool>,
}

impl Faces {
    fn new(graph: &Graph) -> Self {
        // A face turns into the half-edge that comes next clockwise from the way back.
        let mut next = vec![0; 2 * graph.edges.len()];
        for vertex in 0..graph.points.len() {
            let mut leaving = graph.leaving(vertex).to_vec();
            if leaving.len() > 2 {
                let angle = |&half: &usize| graph.line(half).vector().angle();
                leaving.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
            }
            for (at, &half) in leaving.iter().enumerate() {
                next[twin(half)] = leaving[(at + leaving.len() - 1) % leaving.len()];
            }
        }

        let mut walks = Vec::new();
        let mut face_of = vec![usize::MAX; next.len()];
        for start in 0..next.len() {
            let mut walk = Vec::new();
            let mut half = start;
            while face_of[half] == usize::MAX {
                face_of[half] = walks.len();
                walk.push(half);
                half = next[half];
            }
            if !walk.is_empty() {
                walks.push(walk);
            }
        }

        let areas: Vec<f64> = walks.iter().map(|walk| area(graph, walk)).collect();
        let mut components = graph.components();
        let mut outer_faces = HashMap::default();
        for (face, walk) in walks.iter().enumerate() {
            let least = outer_faces
                .entry(components.root(graph.from(walk[0])))
                .or_insert(face);
            if areas[face] < areas[*least] {
                *least = face;
            }
        }
        let mut is_outer = vec![false; walks.len()];
        for face in outer_faces.into_values() {
            is_outer[face] = true;
        }
        Self {
            walks,
            face_of,
            areas,
            is_outer,
        }
    }

    fn is_on_rim(&self, half: usize) -> bool {
        self.is_outer[self.face_of[half]] || self.is_outer[self.face_of[twin(half)]]
    }

    /// For each face, whether it is the space between neighbours that were each drawn in full. An
    /// edge drawn once then has material on one side, and one drawn twice has it on both.
    fn voids(&self, graph: &Graph) -> Vec<bool> {
        let mut is_material: Vec<Option<bool>> = vec![None; self.walks.len()];
        let mut is_void = vec![false; self.walks.len()];
        for outer in (0..self.walks.len()).filter(|&face| self.is_outer[face]) {
            is_material[outer] = Some(false);
            let mut reached = vec![outer];
            let mut is_consistent = true;
            let mut next = 0;
            while let Some(&face) = reached.get(next) {
                next += 1;
                for &half in &self.walks[face] {
                    let other = self.face_of[twin(half)];
                    let expected =
                        is_material[face].map(|own| own == graph.edges[half / 2].is_doubled);
                    if is_material[other].is_none() {
                        is_material[other] = expected;
                        reached.push(other);
                    }
                    is_consistent &= is_material[other] == expected;
                }
            }

            // A space with one neighbour is a hole in it.
            for face in reached.into_iter().filter(|_| is_consistent) {
                let neighbour = |half: &usize| self.face_of[twin(*half)];
                let walk = &self.walks[face];
                is_void[face] = is_material[face] == Some(false)
                    && walk
                        .iter()
                        .any(|half| neighbour(half) != neighbour(&walk[0]));
            }
        }
        is_void
    }

    /// For each edge, whether it has one face on both sides, and so bounds nothing.
    fn bridges(&self) -> Vec<bool> {
        let (sides, _) = self.face_of.as_chunks();
        sides.iter().map(|[left, right]| left == right).collect()
    }
}

fn area(graph: &Graph, walk: &[usize]) -> f64 {
    let points: Vec<Point> = walk.iter().map(|&half| graph.line(half).from).collect();
    ring::signed_area(&points)
}

/// The faces, once the edges that bound nothing are set aside.
fn bounded_faces(graph: &mut Graph, harvest: &mut Harvest, reading: &mut Reading) -> Read<Faces> {
    reading.count_pairs(graph.points.len())?;
    let faces = Faces::new(graph);
    let bridges = faces.bridges();
    if !bridges.contains(&true) {
        return Ok(faces);
    }
    harvest.set_aside(graph, &bridges);
    Ok(Faces::new(graph))
}

/// Merges each face that is thinner than a flaw into a neighbour. It stood for a line drawn twice.
pub fn remove_slivers(graph: &mut Graph, harvest: &mut Harvest, reading: &mut Reading) -> Read<()> {
    for _ in 0..MAX_ROUNDS {
        let faces = bounded_faces(graph, harvest, reading)?;
        let is_sliver = |(face, walk): &(usize, &Vec<usize>)| {
            let mean_width = 2.0 * faces.areas[*face] / graph.length(walk);
            !faces.is_outer[*face] && mean_width < FLAW_SHARE * graph.part_size(walk[0] / 2) / 2.0
        };
        let slivers: Vec<_> = faces.walks.iter().enumerate().filter(is_sliver).collect();
        if slivers.is_empty() {
            break;
        }

        // A sliver merges only once, so it never joins two true faces.
        let mut regions = Sets::new(faces.walks.len());
        for (face, walk) in slivers {
            let mut borders: Vec<(usize, f64)> = Vec::new();
            for &half in walk {
                graph.edges[half / 2].is_doubled = true;
                borders.push((
                    regions.root(faces.face_of[twin(half)]),
                    graph.line(half).length(),
                ));
            }
            borders.retain(|&(region, _)| region != face);
            borders.sort_by_key(|&(region, _)| region);
            let length = |border: &&[(usize, f64)]| border.iter().map(|(_, own)| own).sum::<f64>();
            let by_region = borders.chunk_by(|(a, _), (b, _)| a == b);
            if let Some([(region, _), ..]) =
                by_region.max_by(|a, b| length(a).total_cmp(&length(b)))
            {
                regions.join(*region, face);
            }
            let name = &graph.stroke(walk[0] / 2).entity.name;
            reading
                .warnings
                .count(SLIVERS, name, graph.line(walk[0]).from);
        }

        let (sides, _) = faces.face_of.as_chunks();
        let is_within_region =
            |&[left, right]: &[usize; 2]| regions.root(left) == regions.root(right);
        let is_gone: Vec<bool> = sides.iter().map(is_within_region).collect();
        harvest.discard(graph, &is_gone);
    }
    Ok(())
}

/// Sets aside the lines that run across a part, as a bend line does, and keeps those between two parts.
pub fn remove_dividers(
    graph: &mut Graph,
    harvest: &mut Harvest,
    reading: &mut Reading,
) -> Read<()> {
    let shared_edges = reading.options.shared_edges;
    for _ in 0..MAX_ROUNDS {
        let faces = bounded_faces(graph, harvest, reading)?;
        if shared_edges == Some(true) {
            break;
        }

        // Only lines that reach the rim are judged. A hole that they led to is then free.
        let mut rim_at: HashMap<usize, Vec<usize>> = HashMap::default();
        for half in (0..2 * graph.edges.len()).filter(|&half| faces.is_on_rim(half)) {
            if graph.leaving(graph.from(half)).len() > 2 {
                rim_at.entry(graph.from(half)).or_default().push(half);
            }
        }
        let mut is_divider = vec![false; graph.edges.len()];
        for chain in graph.all_chains() {
            let [start, end] = chain.entrances().map(|half| graph.from(half));
            let rims: Vec<_> = [start, end]
                .iter()
                .filter_map(|at| rim_at.get(at))
                .collect();
            if faces.is_on_rim(chain.halves[0]) || start == end || rims.is_empty() {
                continue;
            }
            let seems_shared =
                is_doubled(graph, &chain) || rims.iter().any(|rim| is_seam(graph, rim));
            if !shared_edges.unwrap_or(seems_shared) {
                for half in chain.halves {
                    is_divider[half / 2] = true;
                }
            }
        }
        if !is_divider.contains(&true) {
            break;
        }
        harvest.set_aside(graph, &is_divider);
    }
    Ok(())
}

fn is_doubled(graph: &Graph, chain: &Chain) -> bool {
    let mut doubled = chain.halves.clone();
    doubled.retain(|half| graph.edges[half / 2].is_doubled);
    graph.length(&doubled) > graph.length(&chain.halves) / 2.0
}

/// Whether two entities meet in a straight line there, as the sides of two neighbours would.
fn is_seam(graph: &Graph, rim: &[usize]) -> bool {
    /// Within about a degree.
    const STRAIGHT_COSINE: f64 = -0.9998;
    let &[first, second] = rim else {
        return false;
    };
    let [a, b] = [first, second].map(|half| graph.line(half).vector().unit());
    a.dot(b) < STRAIGHT_COSINE && graph.edges[first / 2].stroke != graph.edges[second / 2].stroke
}

/// Makes a cycle of each bounded face's outline, and leaves the graph empty.
pub fn take_all(graph: &mut Graph, harvest: &mut Harvest, reading: &mut Reading) {
    let bridges = Faces::new(graph).bridges();
    harvest.set_aside(graph, &bridges);

    let faces = Faces::new(graph);
    let is_void = faces.voids(graph);
    for (face, walk) in faces.walks.iter().enumerate() {
        if faces.is_outer[face] || is_void[face] {
            continue;
        }

        // A face that touches itself also runs round its holes, which are faces of their own.
        for cycle in simple_cycles(graph, walk) {
            if area(graph, &cycle) <= 0.0 {
                continue;
            }
            let is_shared = |&&half: &&usize| !faces.is_on_rim(half);
            if let Some(&half) = cycle.iter().find(is_shared)
                && reading.options.shared_edges.is_none()
            {
                let name = &graph.stroke(half / 2).entity.name;
                reading.warnings.count(SHARED, name, graph.line(half).from);
            }
            harvest.add_cycle(graph, cycle, reading);
        }
    }
    harvest.discard(graph, &vec![true; graph.edges.len()]);
}

/// Cuts a closed walk wherever it comes back to a vertex.
fn simple_cycles(graph: &Graph, walk: &[usize]) -> Vec<Vec<usize>> {
    let mut cycles = Vec::new();
    let mut path = Vec::new();
    let mut place_of = HashMap::default();
    for &half in walk {
        place_of.insert(graph.from(half), path.len());
        path.push(half);
        if let Some(&place) = place_of.get(&graph.to(half)) {
            let cycle = path.split_off(place);
            for &gone in &cycle {
                place_of.remove(&graph.from(gone));
            }
            cycles.push(cycle);
        }
    }
    cycles
}
