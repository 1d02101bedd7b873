//! Checks that rings bound a region: no edges cross or overlap, and holes and parts nest properly.
//!
//! A Shamos–Hoey sweep on exact predicates, with O(n log n) comparisons. Rings may touch at
//! points. From the bottom of the sweep line upward, edges must enter and leave one part by turns.

use std::fmt;

use super::{Point, Polygon, Segment, orientation, ring};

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
        self.part
            .map_or(Ok(()), |part| write!(out, " of polygon {part}"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// Directed as the sweep meets it.
    span: Segment,
    inside_above: bool,
    ring: RingName,
}

impl fmt::Display for Edge {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the edge {} of {}", self.span, self.ring)
    }
}

#[derive(Debug, thiserror::Error, PartialEq)]
pub enum Fault {
    #[error("{0} crosses {1} at {2}")]
    Crossing(Edge, Edge, Point),
    #[error("{0} runs along {1} from {2}; rings may touch only at points")]
    Overlap(Edge, Edge, Point),
    #[error(
        "{0} crosses a ring or lies on the wrong side of one at {1}: a hole must be inside its own polygon, and polygons must not overlap"
    )]
    Nesting(RingName, Point),
}

pub fn check(polygons: &[Polygon]) -> Result<(), Box<Fault>> {
    let mut edges = directed_edges(polygons);
    edges.sort_by(|a, b| a.span.from.sweep_order(b.span.from));
    let mut stops: Vec<Point> = polygons
        .iter()
        .flat_map(Polygon::rings)
        .flatten()
        .copied()
        .collect();
    stops.sort_by(|a, b| a.sweep_order(*b));
    stops.dedup();

    let mut sweep = Sweep {
        edges: &edges,
        line: Vec::new(),
        started: 0,
        nesting_fault: None,
    };
    stops.into_iter().try_for_each(|stop| sweep.pass(stop))?;
    // A crossing also upsets the nesting, and is the more useful thing to report.
    sweep
        .nesting_fault
        .map_or(Ok(()), |fault| Err(fault.into()))
}

fn directed_edges(polygons: &[Polygon]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (part, polygon) in polygons.iter().enumerate() {
        for (index, points) in polygon.rings().enumerate() {
            edges.extend(ring::edges(points).map(|edge| {
                let forward = edge.from.sweep_order(edge.to).is_lt();
                let span = if forward {
                    edge
                } else {
                    Segment::new(edge.to, edge.from)
                };
                Edge {
                    span,
                    inside_above: forward,
                    ring: RingName::new(part, index, polygons.len()),
                }
            }));
        }
    }
    edges
}

struct Sweep<'a> {
    edges: &'a [Edge],
    /// The edges that the sweep line cuts, from the bottom up.
    line: Vec<u32>,
    started: usize,
    nesting_fault: Option<Fault>,
}

impl Sweep<'_> {
    fn pass(&mut self, stop: Point) -> Result<(), Box<Fault>> {
        let edges = self.edges;
        let span = |index: u32| edges[index as usize].span;
        let first = self
            .line
            .partition_point(|&edge| span(edge).side_of(stop).is_gt());
        let end = self
            .line
            .partition_point(|&edge| span(edge).side_of(stop).is_ge());

        let passing = self.line[first..end].iter().copied();
        let mut fan: Vec<u32> = passing.filter(|&edge| span(edge).to != stop).collect();
        while edges
            .get(self.started)
            .is_some_and(|edge| edge.span.from == stop)
        {
            fan.push(self.started as u32);
            self.started += 1;
        }
        fan.sort_by(|&a, &b| orientation(stop, span(b).to, span(a).to));
        if let Some(pair) = fan
            .windows(2)
            .find(|pair| orientation(stop, span(pair[0]).to, span(pair[1]).to).is_eq())
        {
            return Err(
                Fault::Overlap(edges[pair[0] as usize], edges[pair[1] as usize], stop).into(),
            );
        }

        let fan_end = first + fan.len();
        self.line.splice(first..end, fan);
        for upper in first.max(1)..self.line.len().min(fan_end + 1) {
            let (below, above) = (self.edge_at(upper - 1), self.edge_at(upper));
            if below.span.crosses(&above.span) {
                return Err(
                    Fault::Crossing(below, above, below.span.crossing_point(&above.span)).into(),
                );
            }
        }
        if self.nesting_fault.is_none() {
            let misplaced = (first..fan_end).find(|&position| !self.is_nested_properly(position));
            self.nesting_fault =
                misplaced.map(|position| Fault::Nesting(self.edge_at(position).ring, stop));
        }
        Ok(())
    }

    fn edge_at(&self, position: usize) -> Edge {
        self.edges[self.line[position] as usize]
    }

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
            let verdict = check(&[Polygon {
                outer: outer.clone(),
                holes: Vec::new(),
            }]);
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
