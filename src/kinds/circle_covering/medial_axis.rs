//! The medial axis: the centres of the discs that lie in a region and in no larger such disc.
//!
//! It is the part of the boundary's Voronoi diagram that lies inside the region, less the edges
//! between a segment and its own end. `boostvoronoi` admits to bugs, so the axis is checked: each
//! edge's ends must be equally far from its two sites, and the areas between the edges and their
//! sites must add up to the region's.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::axis_edge::{AxisEdge, Site};
use super::quadratic::Quadratic;
use super::voronoi::{self, Bisector, Voronoi};
use crate::geometry::disc::Disc;
use crate::geometry::{BoundaryIndex, Point, Segment, ring};

/// Turns of the grid, in radians, to try until the diagram passes its check. Each costs a sweep.
const GRID_TURNS: [f64; 4] = [0.0, 0.31, 1.17, 2.03];
/// The share by which the swept area may miss the region's: room for rounding, but little for a lost edge.
const AREA_TOLERANCE: f64 = 1e-6;

/// A point of the axis, and so one of its discs.
#[derive(Clone, Copy)]
pub struct AxisPoint {
    pub edge: usize,
    pub share: f64,
}

/// One of the two ends of an edge.
#[derive(Clone, Copy)]
pub struct EdgeEnd {
    pub edge: usize,
    /// 0 or 1, which is also the share there.
    pub end: usize,
}

/// The stretch of the boundary that an edge's discs touch on one side, with that edge's index.
type Foot = GeomWithData<Segment, u32>;

pub struct MedialAxis {
    pub edges: Vec<AxisEdge>,
    /// Each edge's two nodes.
    pub nodes: Vec<[u32; 2]>,
    adjacency: Adjacency,
    feet: RTree<Foot>,
    pub boundary: BoundaryIndex,
    /// No disc is off by more than this.
    pub error: f64,
}

impl MedialAxis {
    /// The axis of a region round the origin, and a diagram that is right up to `outward` from it.
    pub fn new(
        rings: &[Vec<Point>],
        outward: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<(Self, Voronoi)> {
        for turn in GRID_TURNS {
            if should_stop() {
                break;
            }
            if let Some(voronoi) = Voronoi::new(rings, outward, turn, should_stop)
                && let Some(axis) = Self::from_diagram(&voronoi, should_stop)
            {
                return Some((axis, voronoi));
            }
        }
        None
    }

    /// `None` if the diagram fails its check, or if told to stop.
    fn from_diagram(voronoi: &Voronoi, should_stop: &dyn Fn() -> bool) -> Option<Self> {
        let boundary = voronoi.boundary();
        let error = 2.0 * voronoi.step;
        let bisectors = voronoi
            .half_edges()
            .iter()
            .filter(|edge| voronoi::is_first_half(edge) && edge.is_primary())
            .filter_map(|edge| voronoi.bisector(edge));

        let mut edges = Vec::new();
        let mut nodes = Vec::new();
        let mut feet = Vec::new();
        let mut area = 0.0;
        for bisector in bisectors {
            if should_stop() {
                return None;
            }
            if !is_inside(&bisector, &boundary, error) {
                continue;
            }
            for site in bisector.sites {
                let foot = touched_stretch(&bisector.curve, site, error)?;
                area += swept_area(&bisector.curve, site, foot.from.distance(foot.to));
                feet.push(Foot::new(foot, edges.len() as u32));
            }
            edges.push(bisector.curve);
            nodes.push(bisector.nodes.map(|node| node as u32));
        }

        if !is_area_of(&voronoi.rings, area) || should_stop() {
            return None;
        }
        Some(Self {
            adjacency: Adjacency::new(&nodes, voronoi.vertex_count()),
            edges,
            nodes,
            feet: RTree::bulk_load(feet),
            boundary,
            error,
        })
    }

    /// Nodes are numbered as in the diagram, so some have no edge here.
    pub fn node_count(&self) -> usize {
        self.adjacency.starts.len() - 1
    }

    /// The ends of edges that meet at `node`.
    pub fn ends_at(&self, node: u32) -> impl ExactSizeIterator<Item = EdgeEnd> {
        self.adjacency.edges_at(node).iter().map(move |&edge| {
            let edge = edge as usize;
            let end = usize::from(self.nodes[edge][1] == node);
            EdgeEnd { edge, end }
        })
    }

    pub fn disc_at(&self, point: AxisPoint) -> Disc {
        self.edges[point.edge].disc_at(point.share)
    }

    /// A disc that holds `point`, if that is in the region: the one that touches the boundary
    /// nearest to it, or a better one of the same edge.
    pub fn locate(&self, point: Point) -> Option<AxisPoint> {
        /// Keeps the nearest foot in range when its distance is squared.
        const ROUNDING: f64 = 1.0 + 1e-12;
        let nearest_foot = self.feet.nearest_neighbor(point.into())?;
        let reach = nearest_foot.geom().distance_to(point) * ROUNDING;
        let squared_range = reach * reach + self.error.powi(2) / 4.0;

        let least_power_on = |edge: usize| {
            let power = Quadratic::through(|share| self.edges[edge].disc_at(share).power(point));
            let share = power.argmin();
            (power.at(share), AxisPoint { edge, share })
        };
        let (_, best) = self
            .feet
            .locate_within_distance(point.into(), squared_range)
            .map(|foot| least_power_on(foot.data as usize))
            .min_by(|(a, _), (b, _)| a.total_cmp(b))?;
        Some(best)
    }

    /// The chains of edges between junctions and tips, with parabolas flattened to within `sag`.
    pub fn polylines(&self, sag: f64) -> Vec<Vec<Point>> {
        // Chains start at junctions and tips. What is left after those are loops without a junction.
        let nodes = 0..self.node_count() as u32;
        let junctions_and_tips = nodes.clone().filter(|&node| !self.is_within_chain(node));
        let others = nodes.filter(|&node| self.is_within_chain(node));

        let mut is_drawn = vec![false; self.edges.len()];
        let mut polylines = Vec::new();
        for node in junctions_and_tips.chain(others) {
            for start in self.ends_at(node) {
                if !is_drawn[start.edge] {
                    polylines.push(self.polyline_from(start, sag, &mut is_drawn));
                }
            }
        }
        polylines
    }

    fn is_within_chain(&self, node: u32) -> bool {
        self.ends_at(node).len() == 2
    }

    fn polyline_from(&self, mut from: EdgeEnd, sag: f64, is_drawn: &mut [bool]) -> Vec<Point> {
        let mut line = vec![self.edges[from.edge].ends[from.end].centre];
        loop {
            is_drawn[from.edge] = true;
            let edge = &self.edges[from.edge];
            // A parabola's sag falls with the square of the number of steps.
            let steps = (edge.bulge.length() / sag).sqrt().ceil().max(1.0) as u32;
            for step in 1..steps {
                let share = (from.end as f64 - f64::from(step) / f64::from(steps)).abs();
                line.push(edge.disc_at(share).centre);
            }
            line.push(edge.ends[1 - from.end].centre);

            let node = self.nodes[from.edge][1 - from.end];
            match self.ends_at(node).find(|next| next.edge != from.edge) {
                Some(next) if self.is_within_chain(node) && !is_drawn[next.edge] => from = next,
                _ => return line,
            }
        }
    }
}

/// The edges at each node, in compressed rows.
struct Adjacency {
    /// Those at node `n` lie from `starts[n]` to `starts[n + 1]`.
    edges: Vec<u32>,
    starts: Vec<u32>,
}

impl Adjacency {
    fn new(nodes_of_edges: &[[u32; 2]], node_count: usize) -> Self {
        let mut incidences = Vec::with_capacity(2 * nodes_of_edges.len());
        for (nodes, edge) in nodes_of_edges.iter().zip(0_u32..) {
            incidences.extend(nodes.map(|node| (node, edge)));
        }
        incidences.sort_unstable();

        let start_of = |node: u32| incidences.partition_point(|&(other, _)| other < node) as u32;
        Self {
            starts: (0..=node_count as u32).map(start_of).collect(),
            edges: incidences.into_iter().map(|(_, edge)| edge).collect(),
        }
    }

    fn edges_at(&self, node: u32) -> &[u32] {
        let node = node as usize;
        &self.edges[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}

fn is_inside(bisector: &Bisector, boundary: &BoundaryIndex, error: f64) -> bool {
    let middle = bisector.curve.disc_at(0.5);
    match bisector.sites {
        [Site::Edge(edge), _] | [_, Site::Edge(edge)] => edge.side_of(middle.centre).is_gt(),
        [Site::Vertex(vertex), _] => {
            // Near the vertex, few of the boundary's edges need looking at.
            let near_vertex = vertex.lerp(middle.centre, (error / middle.radius).min(0.5));
            boundary.depth_of(near_vertex) > 0.0
        }
    }
}

/// The part of `site` that the edge's discs touch. `None` if an end misses it by more than `error`.
fn touched_stretch(edge: &AxisEdge, site: Site, error: f64) -> Option<Segment> {
    let touch = |disc: Disc| {
        let foot = site.foot_of(disc.centre);
        let miss = (foot.distance(disc.centre) - disc.radius).abs();
        (miss <= error).then_some(foot)
    };
    Some(Segment::new(touch(edge.ends[0])?, touch(edge.ends[1])?))
}

/// The area that the radii to `site` sweep along the edge.
fn swept_area(edge: &AxisEdge, site: Site, foot_length: f64) -> f64 {
    let [first, last] = edge.ends;
    // A parabolic segment has two thirds of the area of its parallelogram.
    let parallelogram = edge.bulge.cross(last.centre - first.centre);
    let under_bulge = 2.0 / 3.0 * parallelogram.abs();

    match site {
        Site::Edge(_) => foot_length * first.radius.midpoint(last.radius) - under_bulge,
        Site::Vertex(vertex) => {
            let triangle = (first.centre - vertex).cross(last.centre - vertex) / 2.0;
            if parallelogram * triangle >= 0.0 {
                under_bulge + triangle.abs()
            } else {
                // The parabola wraps round its focus, so the triangle is on the bulge's side.
                under_bulge - triangle.abs()
            }
        }
    }
}

fn is_area_of(rings: &[Vec<Point>], area: f64) -> bool {
    let expected: f64 = rings.iter().map(|ring| ring::signed_area(ring)).sum();
    (area - expected).abs() <= AREA_TOLERANCE * expected
}
