//! The Voronoi diagram of a region's edges and vertices, by the sweep of `boostvoronoi`.
//!
//! That crate takes integer segments that meet only at their ends, so the region is first snapped
//! to a grid, where `i_overlay` mends whatever the snapping breaks. A square frame round the grid
//! closes the region's outer cells.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use boostvoronoi::prelude::{Builder, Diagram, Edge, EdgeIndex, SourceCategory, Vertex};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::axis_edge::{AxisEdge, Site};
use crate::geometry::disc::Disc;
use crate::geometry::overlay::Rings;
use crate::geometry::{BoundaryIndex, Bounds, Point, Rotation, Segment, ring};

/// The frame is this many steps from the origin. `i_overlay` takes coordinates below 2³⁰.
const GRID_REACH: f64 = 1e9;
/// The frame is this factor wider than it must be, so that nothing touches it.
const FRAME_MARGIN: f64 = 1.01;
/// A sweep of no more segments is too brief to be worth a thread.
const FEW_SEGMENTS: usize = 1000;
/// How soon the wait for a long sweep notices that it should stop.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

pub struct Voronoi {
    diagram: Diagram,
    /// The snapped region's edges, then those of the frame.
    segments: Vec<Segment>,
    frame_start: usize,
    /// The empty disc at each vertex of the diagram.
    discs: Vec<Disc>,
    /// The snapped region.
    pub rings: Rings,
    /// The grid's step: no point of the boundary has moved by as much as twice this.
    pub step: f64,
}

pub struct Cell {
    pub site: Site,
    is_of_frame: bool,
}

/// An edge's geometry with its place in the diagram.
pub struct Bisector {
    pub curve: AxisEdge,
    pub nodes: [usize; 2],
    pub sites: [Site; 2],
}

impl Voronoi {
    /// For a region round the origin. The diagram is right up to `outward` from it. The grid is
    /// turned by `turn` radians, so that a second try meets other coincidences.
    pub fn new(
        rings: &[Vec<Point>],
        outward: f64,
        turn: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let grid = Grid::around(rings, outward, turn);
        let snapped = grid.snap(rings);
        let frame = Bounds::around([Point::ORIGIN]).grown(GRID_REACH).corners();
        let on_grid: Vec<Segment> = ring::all_edges(&snapped)
            .chain(ring::edges(&frame))
            .collect();

        let diagram = sweep(&on_grid, should_stop)?;

        let real_segment = |edge: &Segment| Segment::new(grid.real(edge.from), grid.real(edge.to));
        let real_ring = |ring: &Vec<Point>| ring.iter().map(|&steps| grid.real(steps)).collect();
        let mut voronoi = Self {
            diagram,
            segments: on_grid.iter().map(real_segment).collect(),
            frame_start: on_grid.len() - frame.len(),
            discs: Vec::new(),
            rings: snapped.iter().map(real_ring).collect(),
            step: grid.step,
        };

        let vertices = voronoi.diagram.vertices().iter();
        voronoi.discs = vertices
            .map(|vertex| voronoi.empty_disc(vertex, &grid))
            .collect::<Option<_>>()?;
        Some(voronoi)
    }

    fn empty_disc(&self, vertex: &Vertex, grid: &Grid) -> Option<Disc> {
        let centre = grid.real(Point::new(vertex.x(), vertex.y()));
        let edge = self.edge(vertex.get_incident_edge().ok()?)?;
        let radius = self.cell(edge)?.site.foot_of(centre).distance(centre);
        Some(Disc { centre, radius })
    }

    /// The snapped region's boundary.
    pub fn boundary(&self) -> BoundaryIndex {
        BoundaryIndex::of_edges(self.segments[..self.frame_start].to_vec())
    }

    pub fn vertex_count(&self) -> usize {
        self.discs.len()
    }

    /// Each edge of the diagram is two of these. The cell is on the left, and they run round it.
    pub fn half_edges(&self) -> &[Edge] {
        self.diagram.edges()
    }

    fn edge(&self, index: EdgeIndex) -> Option<&Edge> {
        self.diagram.edge(index).ok()
    }

    pub fn twin(&self, edge: &Edge) -> Option<&Edge> {
        self.edge(edge.twin().ok()?)
    }

    /// The half-edge that follows round the same cell.
    pub fn next(&self, edge: &Edge) -> Option<&Edge> {
        self.edge(edge.next().ok()?)
    }

    /// The cell on the half-edge's left.
    pub fn cell(&self, edge: &Edge) -> Option<Cell> {
        let (source, category) = self.diagram.cell(edge.cell().ok()?).ok()?.source_index_2();
        let segment = *self.segments.get(source.usize())?;
        let site = match category {
            SourceCategory::Segment => Site::Edge(segment),
            SourceCategory::SegmentEnd => Site::Vertex(segment.to),
            SourceCategory::SegmentStart | SourceCategory::SinglePoint => {
                Site::Vertex(segment.from)
            }
        };
        Some(Cell {
            site,
            is_of_frame: source.usize() >= self.frame_start,
        })
    }

    /// `None` for an edge without end, or one of the frame's.
    pub fn bisector(&self, edge: &Edge) -> Option<Bisector> {
        let twin = self.twin(edge)?;
        let nodes = [edge.vertex0()?.usize(), twin.vertex0()?.usize()];
        let (left, right) = (self.cell(edge)?, self.cell(twin)?);
        if left.is_of_frame || right.is_of_frame {
            return None;
        }

        let sites = [left.site, right.site];
        let ends = nodes.map(|node| self.discs[node]);
        Some(Bisector {
            curve: AxisEdge::new(ends, sites, edge.is_curved()),
            nodes,
            sites,
        })
    }
}

/// Whether this is the half that stands for its edge.
pub fn is_first_half(edge: &Edge) -> bool {
    edge.twin()
        .is_ok_and(|twin| edge.id().usize() < twin.usize())
}

/// The integer grid, which is centred on the origin.
struct Grid {
    rotation: Rotation,
    step: f64,
}

impl Grid {
    /// The finest grid whose frame is not the nearest site of any point within `outward` of `rings`.
    fn around(rings: &[Vec<Point>], outward: f64, turn: f64) -> Self {
        let rotation = Rotation::radians(turn);
        let vertices = rings.iter().flatten();
        let reach =
            Bounds::around(vertices.map(|&point| rotation.apply_inverse(point))).magnitude();
        Self {
            rotation,
            step: FRAME_MARGIN * (reach + 2.0 * outward) / GRID_REACH,
        }
    }

    /// The region in whole steps, with edges that meet only at their ends.
    fn snap(&self, rings: &[Vec<Point>]) -> Rings {
        let round = |&point: &Point| {
            let steps = self.rotation.apply_inverse(point) / self.step;
            IntPoint::new(steps.x.round() as i32, steps.y.round() as i32)
        };
        let rounded: Vec<Vec<_>> = rings
            .iter()
            .map(|ring| ring.iter().map(round).collect())
            .collect();

        // A vertex where another ring touches an edge must stay in that edge.
        let options = IntOverlayOptions {
            preserve_output_collinear: true,
            ..Default::default()
        };
        let mut overlay = Overlay::<i32>::from_subj_custom(&rounded, options, Default::default());
        let mended = overlay.overlay(OverlayRule::Subject, FillRule::Positive);

        let as_point = |steps: &IntPoint<i32>| Point::new(steps.x.into(), steps.y.into());
        mended
            .iter()
            .flatten()
            .map(|ring| ring.iter().map(as_point).collect())
            .collect()
    }

    fn real(&self, steps: Point) -> Point {
        self.rotation.apply(steps * self.step)
    }
}

/// The diagram of segments on the grid. `None` if the crate fails or panics, or if told to stop.
fn sweep(segments: &[Segment], should_stop: &dyn Fn() -> bool) -> Option<Diagram> {
    let lines: Vec<[i32; 4]> = segments
        .iter()
        .map(|edge| [edge.from.x, edge.from.y, edge.to.x, edge.to.y].map(|steps| steps as i32))
        .collect();
    let build = move || {
        Builder::<i32>::default()
            .with_segments(lines)
            .and_then(Builder::build)
            .ok()
    };
    if segments.len() <= FEW_SEGMENTS {
        return panic::catch_unwind(build).ok()?;
    }

    // The sweep cannot be stopped, so a long one has its own thread, which may be left to finish alone.
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new()
        .spawn(move || _ = sender.send(build()))
        .ok()?;
    loop {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(diagram) => return diagram,
            Err(RecvTimeoutError::Timeout) if !should_stop() => {}
            Err(_) => return None,
        }
    }
}
