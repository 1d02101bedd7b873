//! Checks that rings bound a region: no edges cross or overlap, and holes and parts nest properly.
//!
//! A Shamos–Hoey sweep on exact predicates, with O(n log n) comparisons. Rings may touch at
//! points. From the bottom of the sweep line upward, edges must enter and leave one part by turns.
//!
//! geo's validation takes time quadratic in the number of holes.

use std::fmt;
use std::ops::Range;

use super::{Point, Segment, orientation, ring};

/// Says which ring is meant, in a caller's terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RingName {
    /// Absent when there is only one polygon.
    part: Option<usize>,
    ring: usize,
}

impl RingName {
    pub fn new(part: usize, ring: usize, parts: usize) -> Self {
        Self {
            part: (parts > 1).then_some(part),
            ring,
        }
    }

    pub fn is_outer(self) -> bool {
        self.ring == 0
    }
}

impl fmt::Display for RingName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ring {
            0 => write!(out, "the outer ring")?,
            ring => write!(out, "hole {}", ring - 1)?,
        }
        if let Some(part) = self.part {
            write!(out, " of polygon {part}")?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// Directed as the sweep meets it.
    span: Segment,
    inside_above: bool,
    ring: RingName,
}

impl Edge {
    fn new(edge: Segment, ring: RingName) -> Self {
        let is_forward = edge.from.sweep_order(edge.to).is_lt();
        Self {
            span: if is_forward { edge } else { edge.reversed() },
            inside_above: is_forward,
            ring,
        }
    }
}

impl fmt::Display for Edge {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the edge {} of {}", self.span, self.ring)
    }
}

#[derive(Debug, thiserror::Error, PartialEq)]
pub enum Defect {
    #[error("{0} crosses {1} at {2}")]
    Crossing(Edge, Edge, Point),
    #[error("{0} runs along {1} from {2}; rings may touch only at points")]
    Overlap(Edge, Edge, Point),
    #[error(
        "{0} crosses a ring or lies on the wrong side of one at {1}: a hole must be inside its own polygon, and polygons must not overlap"
    )]
    Nesting(RingName, Point),
}

/// Each polygon is its outer ring and then its holes, with the inside on their left.
pub fn check(polygons: &[Vec<Vec<Point>>]) -> Result<(), Box<Defect>> {
    let mut edges = Vec::new();
    let mut events = Vec::new();
    for (part, rings) in polygons.iter().enumerate() {
        for (index, points) in rings.iter().enumerate() {
            let name = RingName::new(part, index, polygons.len());
            edges.extend(ring::edges(points).map(|edge| Edge::new(edge, name)));
            events.extend_from_slice(points);
        }
    }
    edges.sort_by(|a, b| a.span.from.sweep_order(b.span.from));
    events.sort_by(|a, b| a.sweep_order(*b));
    events.dedup();

    let mut sweep = Sweep {
        edges: &edges,
        status: Vec::new(),
        started: 0,
        nesting_defect: None,
    };
    for event in events {
        sweep.pass(event)?;
    }

    // A crossing also upsets the nesting, and is the more useful thing to report.
    match sweep.nesting_defect {
        Some(defect) => Err(defect.into()),
        None => Ok(()),
    }
}

struct Sweep<'a> {
    /// In the order in which the sweep meets them.
    edges: &'a [Edge],
    /// The edges that the sweep line cuts, from the bottom up.
    status: Vec<u32>,
    /// The number of edges that it has met.
    started: usize,
    nesting_defect: Option<Defect>,
}

impl Sweep<'_> {
    /// Moves the sweep line past a vertex.
    fn pass(&mut self, event: Point) -> Result<(), Box<Defect>> {
        // The edges that end at the event, or run through it, give way to those that leave it.
        let side_of_event = |edge: &u32| self.edge(*edge).span.side_of(event);
        let first = self
            .status
            .partition_point(|edge| side_of_event(edge).is_gt());
        let end = self
            .status
            .partition_point(|edge| side_of_event(edge).is_ge());
        let leaving = self.edges_leaving(event, first..end)?;
        let changed = first..first + leaving.len();
        self.status.splice(first..end, leaving);

        // The leftmost crossing is always between two edges that have become neighbours.
        for upper in changed.start.max(1)..self.status.len().min(changed.end + 1) {
            let below = self.edge_at(upper - 1);
            let above = self.edge_at(upper);
            if below.span.crosses(&above.span) {
                let point = below.span.crossing_point(&above.span);
                return Err(Defect::Crossing(below, above, point).into());
            }
        }

        for position in changed {
            if self.nesting_defect.is_none() && !self.is_nested_properly(position) {
                self.nesting_defect = Some(Defect::Nesting(self.edge_at(position).ring, event));
            }
        }
        Ok(())
    }

    /// From the bottom up. `arriving` is where the status has the edges that touch the event.
    fn edges_leaving(
        &mut self,
        event: Point,
        arriving: Range<usize>,
    ) -> Result<Vec<u32>, Box<Defect>> {
        let mut leaving = self.status[arriving].to_vec();
        leaving.retain(|&edge| self.edge(edge).span.to != event);
        while self
            .edges
            .get(self.started)
            .is_some_and(|edge| edge.span.from == event)
        {
            leaving.push(self.started as u32);
            self.started += 1;
        }

        let by_slope =
            |a: u32, b: u32| orientation(event, self.edge(b).span.to, self.edge(a).span.to);
        leaving.sort_by(|&a, &b| by_slope(a, b));
        for pair in leaving.windows(2) {
            if by_slope(pair[0], pair[1]).is_eq() {
                return Err(Defect::Overlap(self.edge(pair[0]), self.edge(pair[1]), event).into());
            }
        }
        Ok(leaving)
    }

    fn edge(&self, index: u32) -> Edge {
        self.edges[index as usize]
    }

    fn edge_at(&self, position: usize) -> Edge {
        self.edge(self.status[position])
    }

    /// An edge at an even position must enter a polygon, and the next must leave the same one.
    fn is_nested_properly(&self, position: usize) -> bool {
        let edge = self.edge_at(position);
        if position.is_multiple_of(2) {
            edge.inside_above
        } else {
            !edge.inside_above && self.edge_at(position - 1).ring.part == edge.ring.part
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::testing::seeded;

    /// Small integer coordinates make touching, collinear and vertical edges common.
    #[test]
    fn agrees_with_testing_every_pair_of_edges() {
        let mut random = seeded(1);
        let (mut simple, mut crossed) = (0, 0);
        for _ in 0..20_000 {
            let mut coordinate = || f64::from(random.random_range(0..7));
            let drawn: Vec<_> = (0..6)
                .map(|_| Point::new(coordinate(), coordinate()))
                .collect();
            let mut outer = ring::corners(&drawn).points;
            if outer.len() < 3 {
                continue;
            }
            if ring::signed_area(&outer) < 0.0 {
                outer.reverse();
            }
            let edges: Vec<_> = ring::edges(&outer).collect();
            let any_cross = edges.iter().any(|a| edges.iter().any(|b| a.crosses(b)));
            let edges_at = |vertex: Point| {
                edges
                    .iter()
                    .filter(|edge| edge.distance_to(vertex) < 1e-9)
                    .count()
            };
            let any_touch = outer.iter().any(|&vertex| edges_at(vertex) > 2);
            let verdict = check(&[vec![outer.clone()]]);
            if any_cross {
                assert!(verdict.is_err(), "{outer:?}");
                crossed += 1;
            } else if !any_touch {
                assert_eq!(verdict, Ok(()), "{outer:?}");
                simple += 1;
            }
        }
        assert!(simple > 500 && crossed > 500);
    }
}
