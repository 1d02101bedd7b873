//! Puts parts that were cut from one rectangle together again, by matching edges of equal length.
//! A search on overlaps seldom gets there, since a jigsaw that is nearly right overlaps as much as
//! one that is all wrong.

use super::body::{Body, Derivatives};
use super::catalogue::Catalogue;
use super::compaction::{self, Wall};
use super::layout::OverlappingLayout;
use super::order::Order;
use super::outline::Detail;
use super::part::Orientation;
use super::scene::{Placement, Scene};
use crate::geometry::{Bounds, Point, Segment, ring};

/// Larger orders are not tried.
pub const MOST_PARTS: usize = 200;
const MOST_VERTICES: usize = 4000;
/// All starts together look at no more matches than this, so that an order which is no jigsaw costs
/// a few hundredths of a second.
const MOST_MATCHES: usize = 60_000;
/// A longer list of angles is not searched to its end.
const MOST_ORIENTATIONS: usize = 72;
/// Lengths and places are the same if they differ by this many times what outlines are shrunk by.
const SAME_IN_SHRINKS: f64 = 50.0;
/// A part may cost this much where it fits: the cost of an overlap that rounding accounts for.
const FITTING_COST: f32 = 1e-3;

/// A place for a part, and the length of boundary that it shares there with one that is placed.
struct Match {
    placement: Placement,
    shared: f64,
}

/// An edge of the outer ring of one side of an item.
struct Edge {
    length: f64,
    item: usize,
    is_mirrored: bool,
    index: usize,
}

struct Jigsaw<'a> {
    catalogue: &'a Catalogue<'a>,
    /// The shortest first.
    edges: Vec<Edge>,
    same: f64,
    matches_left: usize,
    should_stop: &'a dyn Fn() -> bool,
}

/// A valid layout of the whole order on one rectangle or strip, if it is a jigsaw.
pub fn assemble(order: &Order, should_stop: &dyn Fn() -> bool) -> Option<Vec<Placement>> {
    let wanted = order.wanted();
    let items = order.largest_first(&wanted);
    let parts: usize = wanted.iter().sum();
    let vertices: usize = items
        .iter()
        .flat_map(|&item| &order.parts[item].core)
        .map(Vec::len)
        .sum();
    let is_small = (2..=MOST_PARTS).contains(&parts) && vertices <= MOST_VERTICES;
    if !is_small || order.gap > order.shrink || order.irregular_sheet.is_some() {
        return None;
    }

    let catalogue = Catalogue::new(order, Detail::exact_for(parts));
    let mut jigsaw = Jigsaw::new(&catalogue, &items, should_stop);
    for &item in &items {
        for &orientation in &order.parts[item].orientations {
            if jigsaw.matches_left == 0 || should_stop() {
                return None;
            }
            if let Some(first) = jigsaw.in_the_corner(item, orientation)
                && let Some(layout) = jigsaw.grow_from(first, &wanted)
            {
                return Some(layout);
            }
        }
    }
    None
}

impl<'a> Jigsaw<'a> {
    fn new(catalogue: &'a Catalogue, items: &[usize], should_stop: &'a dyn Fn() -> bool) -> Self {
        let mut edges = Vec::new();
        for &item in items {
            for is_mirrored in [false, true]
                .into_iter()
                .take(1 + usize::from(catalogue.order.parts[item].may_mirror))
            {
                let numbered = ring::edges(&catalogue.outline(item, is_mirrored)[0]).zip(0..);
                edges.extend(numbered.map(|(edge, index)| Edge {
                    length: edge.length(),
                    item,
                    is_mirrored,
                    index,
                }));
            }
        }
        edges.sort_by(|a, b| a.length.total_cmp(&b.length));
        Self {
            catalogue,
            edges,
            same: SAME_IN_SHRINKS * catalogue.order.shrink,
            matches_left: MOST_MATCHES,
            should_stop,
        }
    }

    fn outer_ring(&self, placement: &Placement) -> Vec<Point> {
        let own = &self
            .catalogue
            .outline(placement.item, placement.orientation.is_mirrored)[0];
        let turned = placement.orientation.turn().applied(own);
        turned
            .into_iter()
            .map(|vertex| vertex + placement.position)
            .collect()
    }

    /// `None` unless the part fills the lowest corner of the sheet.
    fn in_the_corner(&mut self, item: usize, orientation: Orientation) -> Option<Placement> {
        self.matches_left -= 1;
        let ring = self.outer_ring(&Placement {
            item,
            orientation,
            position: Point::ORIGIN,
        });
        let corner = Bounds::around(ring.iter().copied()).min;
        let has_a_vertex_there = ring
            .iter()
            .any(|vertex| vertex.distance(corner) < self.same);
        has_a_vertex_there.then_some(Placement {
            item,
            orientation,
            position: -corner,
        })
    }

    /// Adds the part that shares the most boundary and fits, again and again. `None` if some are left.
    fn grow_from(&mut self, first: Placement, wanted: &[usize]) -> Option<Vec<Placement>> {
        let (order, parts) = (self.catalogue.order, wanted.iter().sum::<usize>());
        // A strip has room to spare. The parts that are not yet placed are lifted copies of the first.
        let mut room = order.room();
        room.max.x = room.max.x.min(2.0 * order.area_of(wanted) / room.height());
        let mut layout =
            OverlappingLayout::new(self.catalogue, &Scene::of_movable(vec![first; parts], room));
        (0..parts).for_each(|part| layout.lift(part));

        let mut left = wanted.to_vec();
        let mut body = Body::pattern(&[]);
        let mut matches = vec![Match {
            placement: first,
            shared: 0.0,
        }];
        for part in 0..parts {
            let placement = loop {
                let placement = matches.pop()?.placement;
                if left[placement.item] == 0 {
                    continue;
                }
                if (self.should_stop)() {
                    return None;
                }
                layout.turn(&mut body, &placement);
                if layout
                    .cost_at(
                        part,
                        &body,
                        placement.position,
                        Derivatives::None,
                        FITTING_COST,
                    )
                    .value
                    < FITTING_COST
                {
                    break placement;
                }
            };
            layout.put(part, placement);
            left[placement.item] -= 1;
            self.add_matches(&placement, &left, &mut matches)?;
            matches.sort_by(|a, b| a.shared.total_cmp(&b.shared));
        }

        let scene = Scene::of_movable(layout.movable(), room);
        Some(compaction::close_up(self.catalogue, &scene, Wall::Fixed, self.should_stop)?.movable)
    }

    /// Adds each way to lay an edge of a part that is `left` against one of `host`. `None` past the budget.
    fn add_matches(
        &mut self,
        host: &Placement,
        left: &[usize],
        matches: &mut Vec<Match>,
    ) -> Option<()> {
        let host = self.outer_ring(host);
        for (host_index, host_edge) in ring::edges(&host).enumerate() {
            let first = self
                .edges
                .partition_point(|edge| edge.length < host_edge.length() - self.same);
            let alike = self.edges[first..]
                .iter()
                .take_while(|edge| edge.length < host_edge.length() + self.same);
            for edge in alike.filter(|edge| left[edge.item] > 0) {
                self.matches_left = self.matches_left.checked_sub(1)?;
                if let Some(placement) = self.laid_against(edge, host_edge) {
                    let shared = self.shared_length(
                        &host,
                        host_index,
                        &self.outer_ring(&placement),
                        edge.index,
                    );
                    matches.push(Match { placement, shared });
                }
            }
        }
        Some(())
    }

    /// `None` if the part may not turn that way.
    fn laid_against(&self, edge: &Edge, host_edge: Segment) -> Option<Placement> {
        let (part, is_mirrored) = (&self.catalogue.order.parts[edge.item], edge.is_mirrored);
        let ring = &self.catalogue.outline(edge.item, is_mirrored)[0];
        let own = Segment::new(ring[edge.index], ring[(edge.index + 1) % ring.len()]);

        let angle_deg = own.vector().angle_to(-host_edge.vector()).to_degrees();
        let lines_up = |listed: &Orientation| {
            let off =
                Point::at_angle((listed.angle_deg - angle_deg).to_radians()) - Point::new(1.0, 0.0);
            listed.is_mirrored == is_mirrored && off.length() * edge.length < self.same
        };
        let listed = part
            .orientations
            .iter()
            .copied()
            .take(MOST_ORIENTATIONS)
            .find(lines_up);
        let orientation = listed.or(part.turns_freely.then_some(Orientation {
            is_mirrored,
            angle_deg,
        }))?;

        let middle = orientation.turn().applied(&[own.middle()])[0];
        Some(Placement {
            item: edge.item,
            orientation,
            position: host_edge.middle() - middle,
        })
    }

    /// The run of edges on which two rings agree, from a pair that does. They run opposite ways.
    fn shared_length(
        &self,
        host: &[Point],
        host_index: usize,
        guest: &[Point],
        guest_index: usize,
    ) -> f64 {
        let mut shared = 0.0;
        for step in 0..host.len().min(guest.len()) {
            let [from, to] = [step, step + 1].map(|step| host[(host_index + step) % host.len()]);
            if to.distance(guest[(guest_index + guest.len() - step) % guest.len()])
                > 2.0 * self.same
            {
                break;
            }
            shared += from.distance(to);
        }
        shared
    }
}
