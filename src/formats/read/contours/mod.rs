//! From strokes to closed loops, by the faces of their planar arrangement.
//!
//! Loose strokes are flattened into a [`graph`], whose gaps and overshoots are mended by
//! [`free_ends`]. A cycle without junctions is a loop as it stands. Where there are junctions,
//! [`noding`] makes the graph planar and [`faces`] picks the loops. Each edge remembers its stretch
//! of a true curve, so [`harvest`] gives the loops back in those.

mod faces;
mod free_ends;
mod graph;
mod harvest;
mod noding;

use std::rc::Rc;

use foldhash::HashMap;

use super::clusters;
use super::indexes::PointIndex;
use super::loops::{Cycle, Loop};
use super::reading::{FLAW_SHARE, MAX_VERTICES, ROUNDING_SHARE, Reading};
use super::refusal::Read;
use super::sketch::{Closure, Stroke};
use super::warnings::Remark;
use crate::geometry::Point;
use graph::Graph;
use harvest::Harvest;
pub use harvest::STACKED;

const CLOSED_BY_A_LINE: Remark =
    Remark::plain("filled paths and closed splines whose ends do not meet are closed by a line");
const UNTANGLED: Remark =
    Remark::plain("spikes and tiny crossings are taken out of loops that have them");

#[derive(Default)]
pub struct Contours {
    pub loops: Vec<Loop>,
    /// What is part of no loop.
    pub open: Vec<Stroke>,
    pub crossed: Vec<Crossed>,
}

/// A loop that crosses itself, and so can only be a mark.
pub struct Crossed {
    pub strokes: Vec<Stroke>,
    pub place: Point,
}

pub fn find(mut strokes: Vec<Stroke>, reading: &mut Reading) -> Read<Contours> {
    /// Shorter than this, the squares of its lengths would underflow.
    const LEAST_SIZE: f64 = 1e-60;
    strokes.retain(|stroke| stroke.bounds().diagonal() > LEAST_SIZE);
    clusters::set_part_sizes(&mut strokes, reading)?;
    settle_closures(&mut strokes, reading);

    // If lines may be shared, a closed stroke's edges can bound its neighbours too.
    let shares_edges = reading.options.shared_edges == Some(true);
    let is_whole = |stroke: &Stroke| stroke.closure == Closure::Closed;
    let (closed, mut loose): (Vec<_>, Vec<_>) = strokes.into_iter().partition(is_whole);
    let mut cycles: Vec<Cycle> = closed.into_iter().map(Cycle::of).collect();
    if shares_edges {
        loose.extend(cycles.drain(..).flat_map(Cycle::into_strokes));
    }

    // A line of another layer or colour is more likely a mark, so it joins only what is left open.
    let mut chords_left = MAX_VERTICES;
    let mut open = Vec::new();
    let groups = if shares_edges {
        vec![loose]
    } else {
        by_pen(loose)
    };
    for group in groups {
        open.extend(join(&group, &mut cycles, &mut chords_left, reading)?);
    }
    if open
        .iter()
        .any(|stroke| !stroke.entity.has_pen_of(&open[0].entity))
    {
        open = join(&open, &mut cycles, &mut chords_left, reading)?;
    }

    let mut contours = Contours {
        loops: Vec::new(),
        open,
        crossed: Vec::new(),
    };
    let mut vertices_left = MAX_VERTICES;
    for cycle in cycles.into_iter().filter(|cycle| !cycle.pieces.is_empty()) {
        let own = Loop::new(cycle, reading, &mut vertices_left)?;
        if own.is_simple() {
            contours.loops.push(own);
        } else {
            untangle(own.cycle, &mut contours, &mut chords_left, reading)?;
        }
    }
    Ok(contours)
}

/// Afterwards each stroke is open or closed.
fn settle_closures(strokes: &mut [Stroke], reading: &mut Reading) {
    let has_implied = strokes
        .iter()
        .any(|stroke| stroke.closure == Closure::Implied);
    let may_chain =
        |(_, stroke): &(usize, &Stroke)| has_implied && stroke.closure != Closure::Closed;
    let candidates = strokes.iter().enumerate().filter(may_chain);
    let ends = PointIndex::new(candidates.flat_map(|(at, own)| own.ends().map(|end| (at, end))));

    for (at, stroke) in strokes.iter_mut().enumerate() {
        if stroke.closure == Closure::Closed {
            continue;
        }
        let [from, to] = stroke.ends();
        let gap = from.distance(to);
        let reach = FLAW_SHARE * stroke.part_size;
        let meets_another = |end| ends.few_within(end, reach).any(|other| other != at);

        if gap <= ROUNDING_SHARE * stroke.bounds().diagonal() {
            stroke.closure = Closure::Closed;
        } else if stroke.closure == Closure::Open || (meets_another(from) && meets_another(to)) {
            stroke.closure = Closure::Open;
        } else {
            stroke.closure = Closure::Closed;
            if gap > reach {
                reading
                    .warnings
                    .count(CLOSED_BY_A_LINE, &stroke.entity.name, to);
            }
        }
    }
}

/// In the order in which the pens come up.
fn by_pen(strokes: Vec<Stroke>) -> Vec<Vec<Stroke>> {
    let mut groups: Vec<Vec<Stroke>> = Vec::new();
    let mut group_of = HashMap::default();
    for stroke in strokes {
        let at = *group_of
            .entry(Rc::as_ptr(&stroke.entity.pen))
            .or_insert(groups.len());
        if at == groups.len() {
            groups.push(Vec::new());
        }
        groups[at].push(stroke);
    }
    groups
}

/// Adds the cycles that `strokes` make, and returns what is left of them.
fn join(
    strokes: &[Stroke],
    cycles: &mut Vec<Cycle>,
    chords_left: &mut usize,
    reading: &mut Reading,
) -> Read<Vec<Stroke>> {
    let mut graph = Graph::new(strokes, chords_left, reading)?;
    let mut harvest = Harvest::default();
    free_ends::join_pairs(&mut graph);

    // A loop that is whole by itself is not divided by lines that merely end on it.
    let shared_edges = reading.options.shared_edges;
    if shared_edges != Some(true) {
        harvest.take_plain_cycles(&mut graph, reading);
    }
    free_ends::attach_to_edges(&mut graph, reading)?;
    harvest.take_plain_cycles(&mut graph, reading);
    harvest.take_trees(&mut graph);

    noding::split_at_crossings(&mut graph, chords_left, reading)?;
    faces::remove_slivers(&mut graph, &mut harvest, reading)?;
    faces::remove_dividers(&mut graph, &mut harvest, reading)?;
    faces::take_all(&mut graph, &mut harvest, reading);

    let open = harvest.open_strokes(&graph, reading);
    cycles.append(&mut harvest.cycles);
    Ok(open)
}

/// Adds the loops of a cycle that is not simple, unless it truly crosses itself.
fn untangle(
    cycle: Cycle,
    contours: &mut Contours,
    chords_left: &mut usize,
    reading: &mut Reading,
) -> Read<()> {
    let strokes = cycle.into_strokes();
    let name = &strokes[0].entity.name;
    let mut graph = Graph::new(&strokes, chords_left, reading)?;
    let mut harvest = Harvest::default();

    let first_crossing = graph.points.len();
    noding::split_at_crossings(&mut graph, chords_left, reading)?;
    faces::remove_slivers(&mut graph, &mut harvest, reading)?;
    let mut crossings = first_crossing..graph.points.len();
    if let Some(crossing) = crossings.find(|&vertex| graph.leaving(vertex).len() > 2) {
        let place = graph.points[crossing];
        contours.crossed.push(Crossed { strokes, place });
        return Ok(());
    }
    faces::take_all(&mut graph, &mut harvest, reading);

    contours.open.extend(harvest.open_strokes(&graph, reading));
    for cycle in harvest.cycles {
        // What is still tangled is within the tolerance, and is mended when its part is flattened.
        let own = Loop::new(cycle, reading, chords_left)?;
        if own.area > ROUNDING_SHARE * own.size().powi(2) {
            contours.loops.push(own);
        }
    }
    reading.warnings.count(UNTANGLED, name, None);
    Ok(())
}
