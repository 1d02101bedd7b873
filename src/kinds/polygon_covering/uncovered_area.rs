//! The uncovered area and its boundary, with no clipping.
//!
//! Everything outside the target counts as one more piece. A segment of a piece's boundary is
//! exposed if no other piece holds it. The exposed segments bound what is uncovered, so Green's
//! theorem gives its area, and their normals give the gradient of that. No two boundaries may meet
//! exactly at a vertex, which the caller sees to by a tiny shift of each piece.

use std::ops::Range;

use crate::geometry::{Bounds, Point, Segment, ring};

/// Edges are boxed in chunks. Smaller chunks rule out more pairs of edges, and need more tests of boxes.
const EDGES_A_CHUNK: usize = 6;

/// Edges that follow each other, and their box.
struct Chunk {
    bounds: Bounds,
    edges: Range<usize>,
}

/// A piece, or the outside of the target. It lies to the left of its edges.
pub struct Region {
    edges: Vec<Segment>,
    chunks: Vec<Chunk>,
    /// Each ring's part of `edges`.
    rings: Vec<Range<usize>>,
    /// Of the edges.
    bounds: Bounds,
    is_outside: bool,
}

impl Region {
    pub fn inside(rings: &[Vec<Point>]) -> Self {
        let mut edges = Vec::new();
        let mut ring_edges = Vec::new();
        for ring in rings {
            ring_edges.push(edges.len()..edges.len() + ring.len());
            edges.extend(ring::edges(ring));
        }

        let mut chunks = Vec::new();
        for (index, chunk) in edges.chunks(EDGES_A_CHUNK).enumerate() {
            let start = index * EDGES_A_CHUNK;
            chunks.push(Chunk {
                bounds: Bounds::around(chunk.iter().flat_map(|edge| [edge.from, edge.to])),
                edges: start..start + chunk.len(),
            });
        }

        Self {
            bounds: Bounds::around(edges.iter().map(|edge| edge.from)),
            edges,
            chunks,
            rings: ring_edges,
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

    /// By the parity of the edges that a ray along the x axis crosses.
    fn contains(&self, point: Point) -> bool {
        if !self.bounds.contains(point) {
            return self.is_outside;
        }

        let meets_ray = |Chunk { bounds, .. }: &&Chunk| {
            bounds.min.y <= point.y && point.y <= bounds.max.y && point.x <= bounds.max.x
        };
        let on_ray = self.chunks.iter().filter(meets_ray);
        let edges = on_ray.flat_map(|chunk| self.edges[chunk.edges.clone()].iter().copied());
        ring::encloses(edges, point) != self.is_outside
    }
}

#[derive(Clone, Copy)]
pub struct PlacedRegion<'a> {
    pub region: &'a Region,
    pub position: Point,
}

/// A part of a region's boundary that no other region holds. What is uncovered lies on its right.
pub struct Exposed {
    /// An index into the evaluated regions.
    pub region: usize,
    pub segment: Segment,
}

/// Where an edge enters or leaves another region.
struct Crossing {
    edge: u32,
    /// How far along the edge.
    share: f64,
    /// 1 where it enters, and −1 where it leaves.
    depth_change: i32,
}

/// The last evaluation's result, and buffers for the next.
#[derive(Default)]
pub struct UncoveredArea {
    pub exposed: Vec<Exposed>,
    /// For each region, those of its edges with all others.
    crossings: Vec<Vec<Crossing>>,
    /// For each region, those that it may meet.
    neighbours: Vec<Vec<usize>>,
    near_chunks: Vec<usize>,
}

impl UncoveredArea {
    /// The area that `regions` leave uncovered. The first is the target's outside.
    pub fn evaluate(&mut self, regions: &[PlacedRegion]) -> f64 {
        debug_assert!(regions[0].region.is_outside);
        self.crossings.resize_with(regions.len(), Vec::new);
        self.neighbours.resize_with(regions.len(), Vec::new);
        self.crossings.iter_mut().for_each(Vec::clear);
        self.neighbours.iter_mut().for_each(Vec::clear);

        // The outside has no box, and is every piece's neighbour.
        for (first, own) in regions.iter().enumerate() {
            for (second, other) in regions.iter().enumerate().skip(first + 1) {
                let offset = other.position - own.position;
                let (own, other) = (own.region, other.region);
                if first == 0 || own.bounds.intersects(&other.bounds.moved(offset)) {
                    self.neighbours[first].push(second);
                    self.neighbours[second].push(first);
                    self.find_crossings([first, second], own, other, offset);
                }
            }
        }

        self.exposed.clear();
        for index in 0..regions.len() {
            self.find_exposed(regions, index);
        }

        // The shoelace formula, negated because the area is on the segments' right.
        let shoelace = |Exposed { segment, .. }: &Exposed| segment.from.cross(segment.to);
        -self.exposed.iter().map(shoelace).sum::<f64>() / 2.0
    }

    /// The perimeter of what the last evaluation left uncovered.
    pub fn exposed_length(&self) -> f64 {
        let lengths = self.exposed.iter().map(|exposed| exposed.segment.length());
        lengths.sum()
    }

    /// Records the crossings of two regions, given their indices. `other` lies at `offset` from `own`.
    fn find_crossings(&mut self, indices: [usize; 2], own: &Region, other: &Region, offset: Point) {
        let other_box = other.bounds.moved(offset);
        self.near_chunks.clear();
        for (index, chunk) in own.chunks.iter().enumerate() {
            if chunk.bounds.intersects(&other_box) {
                self.near_chunks.push(index);
            }
        }

        let [own_crossings, other_crossings] = self
            .crossings
            .get_disjoint_mut(indices)
            .expect("they are two regions");
        for other_chunk in &other.chunks {
            let chunk_box = other_chunk.bounds.moved(offset);
            for &near in &self.near_chunks {
                let own_chunk = &own.chunks[near];
                if !own_chunk.bounds.intersects(&chunk_box) {
                    continue;
                }

                for other_edge in other_chunk.edges.clone() {
                    let start = other.edges[other_edge].from + offset;
                    let along = other.edges[other_edge].vector();
                    for own_edge in own_chunk.edges.clone() {
                        if let Some(found) = intersect(own.edges[own_edge], start, along) {
                            own_crossings.push(found.on_own(own_edge));
                            other_crossings.push(found.on_other(other_edge));
                        }
                    }
                }
            }
        }
    }

    /// Follows each ring of one region, counting the other regions that hold it: its depth.
    fn find_exposed(&mut self, regions: &[PlacedRegion], index: usize) {
        let PlacedRegion { region, position } = regions[index];
        self.crossings[index]
            .sort_unstable_by(|a, b| a.edge.cmp(&b.edge).then(a.share.total_cmp(&b.share)));
        let mut crossings = self.crossings[index].iter().peekable();

        let mut expose = |from: Point, to: Point| {
            self.exposed.push(Exposed {
                region: index,
                segment: Segment::new(from, to),
            });
        };

        for ring in &region.rings {
            let start = region.edges[ring.start].from + position;
            let neighbours = self.neighbours[index].iter().map(|&other| regions[other]);
            let holders = neighbours.filter(|other| other.region.contains(start - other.position));
            let mut depth = holders.count() as i32;

            for edge in ring.clone() {
                let edge_start = region.edges[edge].from + position;
                let edge_end = region.edges[edge].to + position;
                let mut from = edge_start;
                while let Some(crossing) = crossings.next_if(|next| next.edge as usize == edge) {
                    let to = edge_start.lerp(edge_end, crossing.share);
                    if depth <= 0 {
                        expose(from, to);
                    }
                    from = to;
                    depth += crossing.depth_change;
                }
                if depth <= 0 {
                    expose(from, edge_end);
                }
            }
        }
    }
}

/// Where the edges of two regions cross.
struct Intersection {
    own_share: f64,
    other_share: f64,
    /// Where one boundary enters the other region, the other boundary leaves.
    own_depth_change: i32,
}

impl Intersection {
    fn on_own(&self, edge: usize) -> Crossing {
        Crossing {
            edge: edge as u32,
            share: self.own_share,
            depth_change: self.own_depth_change,
        }
    }

    fn on_other(&self, edge: usize) -> Crossing {
        Crossing {
            edge: edge as u32,
            share: self.other_share,
            depth_change: -self.own_depth_change,
        }
    }
}

/// Of `own` and the other edge, which runs from `start` by `along`.
#[inline]
fn intersect(own: Segment, start: Point, along: Point) -> Option<Intersection> {
    let from_side = along.cross(own.from - start);
    let to_side = along.cross(own.to - start);
    if (from_side > 0.0) == (to_side > 0.0) {
        return None;
    }

    let other_share = own.vector().cross(start - own.from) / (to_side - from_side);
    if !(0.0..1.0).contains(&other_share) {
        return None;
    }
    Some(Intersection {
        own_share: from_side / (from_side - to_side),
        other_share,
        own_depth_change: if to_side > 0.0 { 1 } else { -1 },
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::overlay::{self, Rings};
    use crate::geometry::testing::{ragged_rings, seeded, shape, star};
    use crate::kinds::polygon_covering::rings;

    #[test]
    fn the_uncovered_area_agrees_with_clipping() {
        let mut random = seeded(1);
        for _ in 0..50 {
            let mut ragged = |radius| -> Rings {
                let shape = shape(ragged_rings(&mut random, radius));
                shape.rings().map(<[_]>::to_vec).collect()
            };
            let target = ragged(5.0);
            let piece = ragged(2.5);
            let outside = Region::outside(&target);
            let inside = Region::inside(&piece);

            let mut placed_rings = Rings::new();
            let mut regions = vec![PlacedRegion {
                region: &outside,
                position: Point::ORIGIN,
            }];
            for position in star(&mut random, 8, 0.0, 7.0) {
                placed_rings.extend(rings::posed(&piece, 0.0, position));
                regions.push(PlacedRegion {
                    region: &inside,
                    position,
                });
            }

            let expected = ring::total_area(&overlay::difference(&target, &placed_rings));
            assert!((UncoveredArea::default().evaluate(&regions) - expected).abs() < 1e-9);
        }
    }
}
