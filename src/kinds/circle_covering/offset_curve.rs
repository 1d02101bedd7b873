//! The curve at a given distance from a region's boundary, with its true arcs.
//!
//! It is a level curve of the distance, traced through the cells of the Voronoi diagram. Each vertex
//! of the diagram is either above the level or not, so the pieces always join up, however near a
//! coincidence.

use boostvoronoi::prelude::Edge;

use super::axis_edge::Site;
use super::voronoi::{self, Voronoi};
use crate::geometry::overlay::Rings;
use crate::geometry::{BoundaryIndex, Point, Segment};

/// Ends the halving of an arc whose tangents never come to lie in its own cell.
const MAX_ARC_HALVINGS: u32 = 14;
/// An arc of much more than a quarter turn is always halved, since its tangents meet far away.
const LEAST_ARC_COSINE: f64 = -0.1;

/// A straight piece, or a counter-clockwise arc of less than half a turn.
#[derive(Clone, Copy)]
pub struct CurvePiece {
    pub chord: Segment,
    pub arc_centre: Option<Point>,
    /// Whether it meets the next piece at an angle.
    pub ends_at_corner: bool,
}

/// A point where the distance rises above the level along a half-edge.
#[derive(Clone, Copy)]
struct Rise<'a> {
    edge: &'a Edge,
    point: Point,
}

/// The closed curves at `depth` inside the region, or outside if that is negative. The boundary is
/// on their left. `None` if told to stop.
pub fn trace(
    voronoi: &Voronoi,
    boundary: &BoundaryIndex,
    depth: f64,
    should_stop: &dyn Fn() -> bool,
) -> Option<Vec<Vec<CurvePiece>>> {
    let level = depth.abs();
    let is_on_wanted_side = |point: Point| (boundary.depth_of(point) > 0.0) == (depth > 0.0);

    let mut is_traced = vec![false; voronoi.half_edges().len()];
    let mut curves = Vec::new();
    for edge in voronoi.half_edges() {
        if should_stop() {
            return None;
        }
        if !is_traced[edge.id().usize()]
            && let Some(start) = rise_on(voronoi, edge, level)
            && is_on_wanted_side(start.point)
        {
            curves.extend(follow(voronoi, start, level, &mut is_traced));
        }
    }
    Some(curves)
}

/// The closed curve through `from`, which has one piece in each cell that it passes.
fn follow<'a>(
    voronoi: &'a Voronoi,
    mut from: Rise<'a>,
    level: f64,
    is_traced: &mut [bool],
) -> Option<Vec<CurvePiece>> {
    let mut curve = Vec::new();
    while !is_traced[from.edge.id().usize()] {
        is_traced[from.edge.id().usize()] = true;

        let to = exit_from_cell(voronoi, from.edge, level)?;
        let arc_centre = match voronoi.cell(from.edge)?.site {
            Site::Vertex(vertex) => Some(vertex),
            Site::Edge(_) => None,
        };
        curve.push(CurvePiece {
            chord: Segment::new(from.point, to.point),
            arc_centre,
            ends_at_corner: to.edge.is_primary(),
        });
        from = to;
    }
    Some(curve)
}

/// Where the cell's border next falls below the level after `edge`. Seen from the neighbouring
/// cell, that is a rise.
fn exit_from_cell<'a>(voronoi: &'a Voronoi, mut edge: &'a Edge, level: f64) -> Option<Rise<'a>> {
    // The count only ends the walk round a flawed diagram.
    for _ in 0..voronoi.half_edges().len() {
        edge = voronoi.next(edge)?;
        if let Some(twin) = voronoi.twin(edge)
            && let Some(rise) = rise_on(voronoi, twin, level)
        {
            return Some(rise);
        }
    }
    None
}

/// Where the radius along `edge` rises above `level`, if it does.
fn rise_on<'a>(voronoi: &Voronoi, edge: &'a Edge, level: f64) -> Option<Rise<'a>> {
    // Both halves of an edge must see the same dip, so both use the curve of the first.
    let twin = voronoi.twin(edge)?;
    let (first_half, start, end) = if voronoi::is_first_half(edge) {
        (edge, 0, 1)
    } else {
        (twin, 1, 0)
    };
    let curve = voronoi.bisector(first_half)?.curve;
    if curve.ends[end].radius <= level {
        return None;
    }

    let low_share = if curve.ends[start].radius <= level {
        start as f64
    } else {
        let narrowest = curve.narrowest();
        let dips = narrowest > 0.0 && narrowest < 1.0 && curve.disc_at(narrowest).radius <= level;
        if !dips {
            return None;
        }
        narrowest
    };

    let share = curve.last_where(low_share, end as f64, |disc| disc.radius <= level);
    let point = curve.disc_at(share).centre;
    Some(Rise { edge, point })
}

/// The region within outer `curves`, its arcs replaced by tangents. No disc in the true region
/// touches an arc but the arc's own, so this has the same medial axis, with short spurs added.
pub fn with_tangents(curves: &[Vec<CurvePiece>], boundary: &BoundaryIndex) -> Rings {
    let mut rings = Vec::new();
    for curve in curves {
        let mut ring = Vec::new();
        for piece in curve {
            if let Some(centre) = piece.arc_centre {
                add_tangents(&mut ring, centre, piece.chord, boundary, 0);
            }
            if piece.ends_at_corner {
                ring.push(piece.chord.to);
            }
        }
        rings.push(ring);
    }
    rings
}

/// Adds the apex at which the tangents at an arc's ends meet. The arc is halved until that lies in
/// the Voronoi cell of its centre, so that the tangents cross no other piece.
fn add_tangents(
    ring: &mut Vec<Point>,
    centre: Point,
    chord: Segment,
    boundary: &BoundaryIndex,
    halvings: u32,
) {
    /// Keeps the centre's own edges from seeming nearer to the apex than the centre.
    const ROUNDING: f64 = 1.0 - 1e-9;
    let (from, to) = (chord.from - centre, chord.to - centre);
    let radius = from.length();
    let cosine = from.unit().dot(to.unit());
    let to_apex = (from + to) / (1.0 + cosine);
    let apex = centre + to_apex;

    let clear_range = ROUNDING * to_apex.length();
    let is_on_arc = clear_range <= radius;
    let is_in_own_cell = || boundary.edges_within(apex, clear_range).next().is_none();
    if cosine > LEAST_ARC_COSINE && (is_on_arc || halvings == MAX_ARC_HALVINGS || is_in_own_cell())
    {
        ring.push(apex);
        return;
    }

    let middle = centre - chord.left_normal() * radius;
    for half in [
        Segment::new(chord.from, middle),
        Segment::new(middle, chord.to),
    ] {
        add_tangents(ring, centre, half, boundary, halvings + 1);
    }
}
