//! The paper's heuristic. A group is the triangles of the target that a piece holds when it stands
//! at a vertex of one triangle's inner-fit region. One group is chosen for each piece; if ground
//! stays bare, the largest triangle left out is split, and the choice is made again.

use std::collections::HashSet;

use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::Run;
use super::kit::{self, Kit, Put};
use super::lagrangian::{self, Options};
use super::proof::Need;
use super::settle::Settler;
use crate::geometry::obstacle::Obstacle;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Bounds, Point, Polygon, Segment, minkowski, ring, simplify};

/// The paper's limit. A target that starts with many gets as many splits.
const MAX_TRIANGLES: usize = 300;
const TARGET_VERTICES: usize = 120;
const MAX_GROUPS: usize = 100_000;

type Triangle = [Point; 3];

struct Group {
    put: Put,
    triangles: Vec<u32>,
}

struct Groups<'a> {
    kit: &'a Kit<'a>,
    /// Each variant grown a little, for inner-fit regions, and a little more, to test triangles against.
    grown: Vec<(Vec<Polygon>, Rings)>,
    triangles: Vec<Triangle>,
    groups: Vec<Group>,
}

/// The layout that leaves least bare.
pub fn cover(kit: &Kit, need: &Need, control: &Run) -> Vec<Put> {
    let grow = |variant: &kit::Variant| {
        (
            overlay::polygons(&kit::grown(&variant.rings, kit.growth / 2.0)),
            kit::grown(&variant.rings, kit.growth),
        )
    };
    let grown = kit
        .variants
        .iter()
        .take_while(|_| !control.should_stop())
        .map(grow)
        .collect();
    let mut groups = Groups {
        kit,
        grown,
        triangles: Vec::new(),
        groups: Vec::new(),
    };
    let mut fresh = triangulate(&simplify::grown_region(&kit.target, TARGET_VERTICES));
    let most = MAX_TRIANGLES.max(fresh.len() + MAX_TRIANGLES / 2);
    let mut best = (f64::INFINITY, Vec::new());
    while !control.should_stop() {
        groups.add(&fresh, control);
        let (layout, left_out) = groups.choose(control);
        let bare = kit.bare(&layout);
        if bare.is_empty() {
            return Settler::new(kit, control).without_needless(layout);
        }
        if ring::total_area(&bare) < best.0 {
            control.offer(kit.solution_leaving(&bare, &layout, need));
            best = (ring::total_area(&bare), layout);
        }
        match left_out.filter(|_| groups.triangles.len() < most) {
            Some(largest) => fresh = groups.split(largest),
            None => break,
        }
    }
    best.1
}

impl Groups<'_> {
    fn add(&mut self, fresh: &[Triangle], control: &Run) {
        let first = self.triangles.len();
        self.triangles.extend(fresh);
        let mut groups = std::mem::take(&mut self.groups);
        for group in groups.iter_mut().take_while(|_| !control.should_stop()) {
            group.triangles.extend(self.held_by(group.put, first));
        }
        for triangle in fresh.iter().take_while(|_| !control.should_stop()) {
            for (variant, (polygons, _)) in self
                .grown
                .iter()
                .enumerate()
                .take_while(|_| !control.should_stop())
            {
                let room = MAX_GROUPS.saturating_sub(groups.len());
                let corners = if room > 0 {
                    minkowski::inner_fit(polygons, triangle).concat()
                } else {
                    Vec::new()
                };
                let puts = corners
                    .into_iter()
                    .take(room)
                    .take_while(|_| !control.should_stop())
                    .map(|shift| Put {
                        variant,
                        at: -shift,
                    });
                groups.extend(puts.map(|put| Group {
                    put,
                    triangles: self.held_by(put, 0).collect(),
                }));
            }
        }
        self.groups = groups;
    }

    fn held_by(&self, put: Put, first: usize) -> impl Iterator<Item = u32> {
        let (rings, bounds) = (
            &self.grown[put.variant].1,
            self.kit.variants[put.variant]
                .bounds
                .grown(2.0 * self.kit.growth),
        );
        let is_held = move |triangle: Triangle| {
            let span = Bounds::around(triangle);
            let cuts = |edge: Segment| {
                edge.bounds().intersects(&span)
                    && (ring::edges(&triangle).any(|side| side.crosses(&edge))
                        || ring::encloses(ring::edges(&triangle), edge.from))
            };
            bounds.contains(span.min)
                && bounds.contains(span.max)
                && ring::encloses(ring::all_edges(rings), triangle[0])
                && !ring::all_edges(rings).any(cuts)
        };
        (first..self.triangles.len())
            .filter(move |&at| is_held(self.triangles[at].map(|corner| corner - put.at)))
            .map(|at| at as u32)
    }

    /// The chosen layout, and the largest triangle that it leaves out.
    fn choose(&self, control: &Run) -> (Vec<Put>, Option<usize>) {
        let pieces = &self.kit.instance.pieces;
        let mut kinds: Vec<_> = pieces
            .iter()
            .map(|piece| Options {
                quantity: piece.quantity,
                groups: Vec::new(),
            })
            .collect();
        let mut puts = vec![Vec::new(); pieces.len()];
        let mut seen = HashSet::new();
        for group in &self.groups {
            let piece = self.kit.variants[group.put.variant].piece;
            if seen.insert((piece, &group.triangles)) {
                kinds[piece].groups.push(group.triangles.clone());
                puts[piece].push(group.put);
            }
        }
        let mut chosen =
            lagrangian::choose(&kinds, self.triangles.len(), || control.should_stop()).groups;
        chosen.sort_unstable();
        chosen.dedup();
        let held: HashSet<u32> = chosen
            .iter()
            .flat_map(|&(kind, group)| kinds[kind].groups[group].iter().copied())
            .collect();
        let area = |at: &usize| ring::signed_area(&self.triangles[*at]);
        let left_out = (0..self.triangles.len()).filter(|&at| !held.contains(&(at as u32)));
        (
            chosen
                .iter()
                .map(|&(kind, group)| puts[kind][group])
                .collect(),
            left_out.max_by(|a, b| area(a).total_cmp(&area(b))),
        )
    }

    /// Removes a triangle, and returns its four quarters.
    fn split(&mut self, index: usize) -> Vec<Triangle> {
        let [a, b, c] = self.triangles.remove(index);
        for group in &mut self.groups {
            group
                .triangles
                .retain(|&triangle| triangle as usize != index);
            group
                .triangles
                .iter_mut()
                .for_each(|triangle| *triangle -= u32::from(*triangle as usize > index));
        }
        let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|(from, to)| from.lerp(to, 0.5));
        vec![[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
    }
}

fn triangulate(rings: &[Vec<Point>]) -> Vec<Triangle> {
    let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    for edge in ring::all_edges(rings) {
        let ends = [edge.from, edge.to]
            .map(|end| mesh.insert(spade::mitigate_underflow(Point2::new(end.x, end.y))));
        if let [Ok(from), Ok(to)] = ends {
            mesh.try_add_constraint(from, to);
        }
    }
    let faces = mesh.inner_faces().map(|face| {
        face.positions()
            .map(|corner| Point::new(corner.x, corner.y))
    });
    let inside = Obstacle::inside(rings);
    faces
        .filter(|triangle| inside.contains(ring::mean_vertex(triangle)))
        .collect()
}
