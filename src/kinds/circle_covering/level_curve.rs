//! The curve at a given distance from a region's boundary, with its true arcs, traced through the
//! cells of the Voronoi diagram. Each vertex of the diagram is either above the level or not, so
//! the pieces always join up, however near a coincidence.

use boostvoronoi::prelude::Edge;

use super::bone::Site;
use super::voronoi::Voronoi;
use crate::geometry::overlay::Rings;
use crate::geometry::{BoundaryIndex, Point, Segment};

const MAX_ARC_HALVINGS: u32 = 14;

/// A straight piece, or a counter-clockwise arc of less than half a turn.
#[derive(Clone, Copy)]
pub struct Piece {
    pub chord: Segment,
    pub centre: Option<Point>,
    /// Whether it meets the next piece at an angle.
    pub ends_at_corner: bool,
}

/// The closed curves at `depth` inside the region, or outside if that is negative. The boundary is
/// on their left. `None` if told to stop.
pub fn trace(
    voronoi: &Voronoi,
    boundary: &BoundaryIndex,
    depth: f64,
    should_stop: &dyn Fn() -> bool,
) -> Option<Vec<Vec<Piece>>> {
    let mut is_traced = vec![false; voronoi.half_edges().len()];
    let mut curves = Vec::new();
    for start in voronoi.half_edges() {
        if should_stop() {
            return None;
        }
        let is_on_our_side = |point: &Point| (boundary.depth_of(*point) > 0.0) == (depth > 0.0);
        if !is_traced[start.id().usize()]
            && let Some(point) = rise(voronoi, start, depth.abs())
            && is_on_our_side(&point)
            && let Some(curve) = follow(voronoi, start, point, depth.abs(), &mut is_traced)
        {
            curves.push(curve);
        }
    }
    Some(curves)
}

/// In each cell the curve runs from where its border rises above the level to where that next falls.
fn follow<'a>(
    voronoi: &'a Voronoi,
    mut edge: &'a Edge,
    mut from: Point,
    level: f64,
    is_traced: &mut [bool],
) -> Option<Vec<Piece>> {
    let mut curve = Vec::new();
    while !std::mem::replace(&mut is_traced[edge.id().usize()], true) {
        let following = |edge: &&'a Edge| voronoi.edge(edge.next().ok()?);
        let round_the_cell =
            std::iter::successors(following(&edge), following).take(is_traced.len());
        let mut twins = round_the_cell.filter_map(|edge| voronoi.twin(edge));
        let (onward, to) = twins.find_map(|twin| Some((twin, rise(voronoi, twin, level)?)))?;
        let centre = if let (Site::Vertex(vertex), _) = voronoi.site(edge)? {
            Some(vertex)
        } else {
            None
        };
        curve.push(Piece {
            chord: Segment::new(from, to),
            centre,
            ends_at_corner: onward.is_primary(),
        });
        (edge, from) = (onward, to);
    }
    Some(curve)
}

/// Where the radius along `edge` rises above `level`.
fn rise(voronoi: &Voronoi, edge: &Edge, level: f64) -> Option<Point> {
    // Both halves of an edge must see the same dip.
    let twin = voronoi.twin(edge)?;
    let is_first = edge.id().usize() < twin.id().usize();
    let bone = voronoi.bone(if is_first { edge } else { twin })?.bone;
    let (start, end) = if is_first { (0, 1) } else { (1, 0) };
    if bone.ends[end].radius <= level {
        return None;
    }
    let starts_low = bone.ends[start].radius <= level;
    let low = if starts_low {
        start as f64
    } else {
        bone.narrowest()
    };
    let dips = low > 0.0 && low < 1.0 && bone.at(low).radius <= level;
    (starts_low || dips).then(|| {
        bone.at(bone.last_where(low, end as f64, |disc| disc.radius <= level))
            .centre
    })
}

/// The region within outer `curves`, its arcs replaced by tangents. No disc in the true region
/// touches an arc but the arc's own, so this has the same medial axis, with short spurs added.
pub fn with_tangents(curves: &[Vec<Piece>], boundary: &BoundaryIndex) -> Rings {
    let ring_of = |curve: &Vec<Piece>| {
        let mut ring = Vec::new();
        for piece in curve {
            if let Some(centre) = piece.centre {
                add_tangents(&mut ring, centre, piece.chord, boundary, 0);
            }
            ring.extend(piece.ends_at_corner.then_some(piece.chord.to));
        }
        ring
    };
    curves.iter().map(ring_of).collect()
}

/// The tangents stay in the vertex's own Voronoi cell, so they cross no other piece.
fn add_tangents(
    ring: &mut Vec<Point>,
    centre: Point,
    chord: Segment,
    boundary: &BoundaryIndex,
    halvings: u32,
) {
    const ROUNDING: f64 = 1.0 - 1e-9;
    let (from, to) = (chord.from - centre, chord.to - centre);
    let (radius, cosine) = (from.length(), from.unit().dot(to.unit()));
    let apex = (from + to) / (1.0 + cosine);
    let is_in_own_cell = || {
        boundary
            .edges_within(centre + apex, ROUNDING * apex.length())
            .next()
            .is_none()
    };
    let is_on_the_arc = ROUNDING * apex.length() <= radius;
    if cosine > -0.1 && (is_on_the_arc || halvings == MAX_ARC_HALVINGS || is_in_own_cell()) {
        ring.push(centre + apex);
    } else {
        let middle = centre - chord.left_normal() * radius;
        add_tangents(
            ring,
            centre,
            Segment::new(chord.from, middle),
            boundary,
            halvings + 1,
        );
        add_tangents(
            ring,
            centre,
            Segment::new(middle, chord.to),
            boundary,
            halvings + 1,
        );
    }
}
