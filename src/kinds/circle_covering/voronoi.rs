//! The Voronoi diagram of a region's edges and vertices, by `boostvoronoi`.
//!
//! That crate takes integer segments that meet only at their ends, so the region is first snapped
//! to a grid, where `i_overlay` mends whatever the snapping breaks.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use boostvoronoi::prelude::{Builder, Diagram, Edge, EdgeIndex, SourceCategory};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::bone::{Bone, Site};
use crate::geometry::disc::Disc;
use crate::geometry::overlay::Rings;
use crate::geometry::{BoundaryIndex, Bounds, Point, Rotation, Segment, ring};

/// `i_overlay` takes coordinates below 2³⁰.
const GRID_REACH: f64 = 1e9;
const FEW_LINES: usize = 1000;
const POLL: Duration = Duration::from_millis(20);

pub struct Voronoi {
    diagram: Diagram,
    /// The snapped region's edges, then those of the frame round it.
    edges: Vec<Segment>,
    frame_start: usize,
    /// The empty disc at each vertex of the diagram.
    discs: Vec<Disc>,
    pub rings: Rings,
    /// The grid's step: no point of the boundary has moved by as much as twice this.
    pub step: f64,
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
        const ROOM: f64 = 1.01;
        let rotation = Rotation::radians(turn);
        let reach = Bounds::around(
            rings
                .iter()
                .flatten()
                .map(|&point| rotation.apply_inverse(point)),
        )
        .magnitude();
        let step = ROOM * (reach + 2.0 * outward) / GRID_REACH;
        let snap = |&point: &Point| {
            let steps = rotation.apply_inverse(point) / step;
            IntPoint::new(steps.x.round() as i32, steps.y.round() as i32)
        };
        let mended = mend(
            &rings
                .iter()
                .map(|ring| ring.iter().map(snap).collect())
                .collect::<Vec<_>>(),
        );
        let frame = Bounds::around([Point::ORIGIN]).grown(GRID_REACH).corners();
        let on_grid: Vec<Segment> = ring::all_edges(&mended)
            .chain(ring::edges(&frame))
            .collect();
        let lines = on_grid
            .iter()
            .map(|edge| [edge.from.x, edge.from.y, edge.to.x, edge.to.y].map(|steps| steps as i32));
        let diagram = sweep(lines.collect(), should_stop)?;

        let real = |steps: Point| rotation.apply(steps * step);
        let mut voronoi = Self {
            edges: on_grid
                .iter()
                .map(|edge| Segment::new(real(edge.from), real(edge.to)))
                .collect(),
            frame_start: on_grid.len() - frame.len(),
            discs: Vec::new(),
            rings: mended
                .iter()
                .map(|ring| ring.iter().map(|&steps| real(steps)).collect())
                .collect(),
            diagram,
            step,
        };
        let disc_at = |vertex: &boostvoronoi::prelude::Vertex| {
            let centre = real(Point::new(vertex.x(), vertex.y()));
            let (site, _) = voronoi.site(voronoi.edge(vertex.get_incident_edge().ok()?)?)?;
            Some(Disc {
                centre,
                radius: site.foot_of(centre).distance(centre),
            })
        };
        voronoi.discs = voronoi
            .diagram
            .vertices()
            .iter()
            .map(disc_at)
            .collect::<Option<_>>()?;
        Some(voronoi)
    }

    pub fn boundary(&self) -> BoundaryIndex {
        BoundaryIndex::of_edges(self.edges[..self.frame_start].to_vec())
    }

    /// Each edge of the diagram is two of these. The cell is on the left, and they run round it.
    pub fn half_edges(&self) -> &[Edge] {
        self.diagram.edges()
    }

    pub fn edge(&self, index: EdgeIndex) -> Option<&Edge> {
        self.diagram.edge(index).ok()
    }

    pub fn twin(&self, edge: &Edge) -> Option<&Edge> {
        self.edge(edge.twin().ok()?)
    }

    pub fn vertex_count(&self) -> usize {
        self.discs.len()
    }

    /// The site on the edge's left, and whether that belongs to the frame.
    pub fn site(&self, edge: &Edge) -> Option<(Site, bool)> {
        let (source, category) = self.diagram.cell(edge.cell().ok()?).ok()?.source_index_2();
        let segment = *self.edges.get(source.usize())?;
        let site = match category {
            SourceCategory::Segment => Site::Edge(segment),
            SourceCategory::SegmentEnd => Site::Vertex(segment.to),
            SourceCategory::SegmentStart | SourceCategory::SinglePoint => {
                Site::Vertex(segment.from)
            }
        };
        Some((site, source.usize() >= self.frame_start))
    }

    /// `None` for an edge without end, or one of the frame's.
    pub fn bone(&self, edge: &Edge) -> Option<Chord> {
        let twin = self.twin(edge)?;
        let nodes = [edge.vertex0()?.usize(), twin.vertex0()?.usize()];
        let ((left, false), (right, false)) = (self.site(edge)?, self.site(twin)?) else {
            return None;
        };
        let bone = Bone::new(
            nodes.map(|node| self.discs[node]),
            [left, right],
            edge.is_curved(),
        );
        Some(Chord {
            bone,
            nodes,
            sites: [left, right],
        })
    }
}

/// A bone with its place in the diagram.
pub struct Chord {
    pub bone: Bone,
    pub nodes: [usize; 2],
    pub sites: [Site; 2],
}

/// The sweep cannot be stopped, so a long one has a thread of its own, which may be left to finish alone.
fn sweep(lines: Vec<[i32; 4]>, should_stop: &dyn Fn() -> bool) -> Option<Diagram> {
    let is_short = lines.len() <= FEW_LINES;
    let build = move || {
        Builder::<i32>::default()
            .with_segments(lines)
            .and_then(Builder::build)
            .ok()
    };
    if is_short {
        return std::panic::catch_unwind(build).ok()?;
    }
    let (sender, built) = mpsc::channel();
    std::thread::Builder::new()
        .spawn(move || _ = sender.send(build()))
        .ok()?;
    loop {
        match built.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) if !should_stop() => {}
            outcome => return outcome.ok()?,
        }
    }
}

fn mend(rings: &[Vec<IntPoint<i32>>]) -> Rings {
    // A vertex where another ring touches an edge must stay in that edge.
    let options = IntOverlayOptions {
        preserve_output_collinear: true,
        ..Default::default()
    };
    let mut overlay = Overlay::<i32>::from_subj_custom(rings, options, Default::default());
    let shapes = overlay.overlay(OverlayRule::Subject, FillRule::Positive);
    shapes
        .iter()
        .flatten()
        .map(|ring| {
            ring.iter()
                .map(|at| Point::new(at.x.into(), at.y.into()))
                .collect()
        })
        .collect()
}
