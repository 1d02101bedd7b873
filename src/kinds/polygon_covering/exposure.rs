//! The bare area and its gradient, from the exposed stretches of all boundaries.
//!
//! Everything outside the target counts as one more piece. A stretch is exposed if no other piece
//! holds it; those stretches bound the bare ground, so Green's theorem gives its area, and their
//! normals say how each piece's move changes that. No two boundaries may meet exactly at a vertex,
//! which a tiny, fixed shift of each piece sees to.

use std::ops::Range;

use crate::geometry::{Bounds, Point, Segment, ring};

const EDGES_A_CHUNK: usize = 6;

/// A region's edges, in chunks with their boxes.
pub struct Body {
    edges: Vec<Segment>,
    chunks: Vec<(Bounds, Range<usize>)>,
    rings: Vec<Range<usize>>,
    bounds: Bounds,
    is_outside: bool,
}

impl Body {
    pub fn inside(rings: &[Vec<Point>]) -> Self {
        let edges: Vec<Segment> = ring::all_edges(rings).collect();
        let chunk = |start: usize| {
            let range = start..edges.len().min(start + EDGES_A_CHUNK);
            (
                Bounds::around(
                    edges[range.clone()]
                        .iter()
                        .flat_map(|edge| [edge.from, edge.to]),
                ),
                range,
            )
        };
        let ranges = rings.iter().scan(0, |start, ring| {
            Some(std::mem::replace(start, *start + ring.len())..*start)
        });
        Self {
            chunks: (0..edges.len()).step_by(EDGES_A_CHUNK).map(chunk).collect(),
            rings: ranges.collect(),
            bounds: Bounds::around(edges.iter().map(|edge| edge.from)),
            edges,
            is_outside: false,
        }
    }

    pub fn outside(rings: &[Vec<Point>]) -> Self {
        let reversed: Vec<Vec<Point>> = rings.iter().map(|ring| ring::reversed(ring)).collect();
        Self {
            is_outside: true,
            ..Self::inside(&reversed)
        }
    }

    fn contains(&self, point: Point) -> bool {
        let level = self.chunks.iter().filter(|(span, _)| {
            span.min.y <= point.y && point.y <= span.max.y && point.x <= span.max.x
        });
        let is_enclosed = self.bounds.contains(point)
            && ring::encloses(
                level.flat_map(|(_, range)| self.edges[range.clone()].iter().copied()),
                point,
            );
        is_enclosed != self.is_outside
    }
}

/// Where an edge enters or leaves another body.
struct Crossing {
    edge: u32,
    share: f64,
    change: i32,
}

/// Buffers that last between evaluations.
#[derive(Default)]
pub struct Exposure {
    crossings: Vec<Vec<Crossing>>,
    neighbours: Vec<Vec<usize>>,
    near_chunks: Vec<usize>,
    /// The last evaluation's exposed stretches, with bare ground on their right, and their bodies.
    pub exposed: Vec<(usize, Segment)>,
}

impl Exposure {
    /// The area that `bodies` leave bare. The first is the target's outside.
    pub fn bare_area(&mut self, bodies: &[(&Body, Point)]) -> f64 {
        self.crossings.resize_with(bodies.len(), Vec::new);
        self.neighbours.resize_with(bodies.len(), Vec::new);
        self.crossings.iter_mut().for_each(Vec::clear);
        self.neighbours.iter_mut().for_each(Vec::clear);
        for (first, &(own, at)) in bodies.iter().enumerate() {
            for (second, &(other, other_at)) in bodies.iter().enumerate().skip(first + 1) {
                if first == 0 || own.bounds.intersects(&other.bounds.moved(other_at - at)) {
                    self.neighbours[first].push(second);
                    self.neighbours[second].push(first);
                    self.cross([first, second], own, other, other_at - at);
                }
            }
        }
        self.exposed.clear();
        (0..bodies.len()).for_each(|body| self.expose(bodies, body));
        -self
            .exposed
            .iter()
            .map(|(_, stretch)| stretch.from.cross(stretch.to))
            .sum::<f64>()
            / 2.0
    }

    fn cross(&mut self, [first, second]: [usize; 2], own: &Body, other: &Body, offset: Point) {
        let reach = other.bounds.moved(offset);
        self.near_chunks.clear();
        self.near_chunks
            .extend((0..own.chunks.len()).filter(|&chunk| own.chunks[chunk].0.intersects(&reach)));
        for (span, other_range) in &other.chunks {
            let span = span.moved(offset);
            for (_, own_range) in self
                .near_chunks
                .iter()
                .map(|&chunk| &own.chunks[chunk])
                .filter(|chunk| chunk.0.intersects(&span))
            {
                for other_edge in other_range.clone() {
                    let (start, along) = (
                        other.edges[other_edge].from + offset,
                        other.edges[other_edge].vector(),
                    );
                    for own_edge in own_range.clone() {
                        let edge = own.edges[own_edge];
                        let (from_side, to_side) =
                            (along.cross(edge.from - start), along.cross(edge.to - start));
                        if (from_side > 0.0) == (to_side > 0.0) {
                            continue;
                        }
                        let other_share =
                            edge.vector().cross(start - edge.from) / (to_side - from_side);
                        if (0.0..1.0).contains(&other_share) {
                            let change = if to_side > 0.0 { 1 } else { -1 };
                            self.crossings[first].push(Crossing {
                                edge: own_edge as u32,
                                share: from_side / (from_side - to_side),
                                change,
                            });
                            self.crossings[second].push(Crossing {
                                edge: other_edge as u32,
                                share: other_share,
                                change: -change,
                            });
                        }
                    }
                }
            }
        }
    }

    /// Follows each ring, counting the other bodies that hold it.
    fn expose(&mut self, bodies: &[(&Body, Point)], number: usize) {
        let (body, at) = bodies[number];
        self.crossings[number]
            .sort_unstable_by(|a, b| a.edge.cmp(&b.edge).then(a.share.total_cmp(&b.share)));
        let mut crossings = self.crossings[number].iter().peekable();
        for ring in &body.rings {
            let start = body.edges[ring.start].from + at;
            let holders = self.neighbours[number]
                .iter()
                .filter(|&&other| bodies[other].0.contains(start - bodies[other].1));
            let mut depth = holders.count() as i32;
            for index in ring.clone() {
                let edge = Segment::new(body.edges[index].from + at, body.edges[index].to + at);
                let mut from = edge.from;
                while let Some(crossing) =
                    crossings.next_if(|crossing| crossing.edge as usize == index)
                {
                    let to = edge.from.lerp(edge.to, crossing.share);
                    self.exposed
                        .extend((depth <= 0).then_some((number, Segment::new(from, to))));
                    (from, depth) = (to, depth + crossing.change);
                }
                self.exposed
                    .extend((depth <= 0).then_some((number, Segment::new(from, edge.to))));
            }
        }
    }

    pub fn exposed_length(&self) -> f64 {
        self.exposed
            .iter()
            .map(|(_, stretch)| stretch.length())
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::overlay::{self, Rings};
    use crate::geometry::testing::{ragged_rings, seeded, shape, star};

    #[test]
    fn the_bare_area_agrees_with_clipping() {
        let mut random = seeded(1);
        for _ in 0..50 {
            let mut region = |radius| -> Rings {
                shape(ragged_rings(&mut random, radius))
                    .rings()
                    .map(<[_]>::to_vec)
                    .collect()
            };
            let (target, piece) = (region(5.0), region(2.5));
            let places = star(&mut random, 8, 0.0, 7.0);
            let placed: Rings = places
                .iter()
                .flat_map(|&at| super::super::kit::moved(&piece, 0.0, at))
                .collect();
            let (outside, body) = (Body::outside(&target), Body::inside(&piece));
            let bodies: Vec<_> = [(&outside, Point::ORIGIN)]
                .into_iter()
                .chain(places.iter().map(|&at| (&body, at)))
                .collect();
            let expected = ring::total_area(&overlay::difference(&target, &placed));
            assert!((Exposure::default().bare_area(&bodies) - expected).abs() < 1e-9);
        }
    }
}
