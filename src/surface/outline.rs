//! The outline of some faces of a chart, in few enough edges for an overlay.
//!
//! An overlay of the faces themselves would take time with the square of those in a fan.

use super::chart::Chart;
use super::edges::Side;
use super::stretch::Element;
use crate::geometry::overlay::Rings;

/// A sliver's side is at least this many times as long as the face is high above it.
const SLIVER_RATIO: f64 = 10.0;
/// Beyond a curved crease the slivers part into a fringe, in which every two may cross. An overlay
/// of so many sides takes a few hundredths of a second.
const MOST_FRINGE_SIDES: usize = 200;

/// A side of one of the elements.
#[derive(Clone, Copy)]
struct ChartSide {
    element: usize,
    from: usize,
    to: usize,
}

/// Rings that wind round each point as often as `elements` cover it. A long fringe of slivers that
/// are thinner than `thin` is trimmed off. `None` if told to stop.
pub fn outline(
    chart: &Chart,
    elements: &[Element],
    thin: f64,
    should_stop: &dyn Fn() -> bool,
) -> Option<Rings> {
    let is_fringe = |side: &&ChartSide| {
        let length = chart.points[side.from].distance(chart.points[side.to]);
        let height = 2.0 * elements[side.element].area / length;
        height < thin && length > SLIVER_RATIO * height
    };

    let mut sides = sides_by_edge(elements);
    let mut is_trimmed = vec![false; elements.len()];
    while !should_stop() {
        let open = open_sides(&sides);
        let fringe = || open.iter().filter(is_fringe);
        if fringe().count() <= MOST_FRINGE_SIDES {
            return Some(chained(chart, &open));
        }
        fringe().for_each(|side| is_trimmed[side.element] = true);
        sides.retain(|side| !is_trimmed[side.element]);
    }
    None
}

impl ChartSide {
    fn edge(&self) -> [usize; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }
}

fn sides_by_edge(elements: &[Element]) -> Vec<ChartSide> {
    let mut sides = Vec::with_capacity(3 * elements.len());
    for (element, Element { face, vertices, .. }) in elements.iter().enumerate() {
        let ends = Side::all_of(*face).map(|side| side.ends(vertices));
        sides.extend(ends.map(|[from, to]| ChartSide { element, from, to }));
    }
    sides.sort_unstable_by_key(ChartSide::edge);
    sides
}

/// The two sides on an inner edge cancel.
fn open_sides(by_edge: &[ChartSide]) -> Vec<ChartSide> {
    let is_inner = |sides: &[ChartSide]| matches!(sides, [a, b] if a.from == b.to);
    let edges = by_edge.chunk_by(|a, b| a.edge() == b.edge());
    let open = edges.filter(|sides| !is_inner(sides));
    open.flatten().copied().collect()
}

/// As many sides leave a vertex as reach it, so a walk can end only where it started.
fn chained(chart: &Chart, sides: &[ChartSide]) -> Rings {
    let mut onward = vec![Vec::new(); chart.points.len()];
    for side in sides {
        onward[side.from].push(side.to);
    }

    let mut rings = Rings::new();
    for side in sides {
        let (mut ring, mut vertex) = (Vec::new(), side.from);
        while let Some(next) = onward[vertex].pop() {
            ring.push(chart.points[vertex]);
            vertex = next;
        }
        if !ring.is_empty() {
            rings.push(ring);
        }
    }
    rings
}
