//! The heuristic of Daniels, Mathur and Grinde (COVER, in their section 2.1).
//!
//! The target is triangulated. A group is the triangles that a piece holds when it stands at a
//! vertex of one triangle's inner-fit region. One group is chosen for each piece; if some of the
//! target stays uncovered, the largest triangle left out is split, and the choice is made again.

use std::collections::HashSet;

use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::lagrangian::{self, PieceGroups};
use super::lower_bound::LowerBound;
use super::prepared::{Placement, Prepared};
use super::refine::Refiner;
use super::{rings, solution};
use crate::geometry::obstacle::Obstacle;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Bounds, Point, Polygon, Segment, minkowski, ring, simplify};

/// The paper's limit. A target that starts with many triangles may still gain half this many.
const MAX_TRIANGLES: usize = 300;
/// The target is simplified outward to about this many vertices, so that most of the limit is
/// left for splits.
const MAX_TARGET_VERTICES: usize = 120;
/// Past this no groups are added, which bounds the memory and the time of a choice.
const MAX_GROUPS: usize = 100_000;

type Triangle = [Point; 3];

/// A cover, or the layout that leaves least uncovered.
pub fn cover(problem: &Prepared, bound: &LowerBound) -> Vec<Placement> {
    let control = problem.control;
    let mut groups = Groups::new(problem);
    let target = simplify::grown_region(&problem.target, MAX_TARGET_VERTICES);
    let mut new_triangles = triangulate(&target);
    let most_triangles = MAX_TRIANGLES.max(new_triangles.len() + MAX_TRIANGLES / 2);

    let mut best = Vec::new();
    let mut least_uncovered = f64::INFINITY;
    while !control.should_stop() {
        groups.add(&new_triangles);
        let Selection {
            layout,
            largest_left_out,
        } = groups.select();

        let uncovered = problem.uncovered(&layout);
        if uncovered.is_empty() {
            return Refiner::new(problem).without_redundant(layout);
        }
        let uncovered_area = ring::total_area(&uncovered);
        if uncovered_area < least_uncovered {
            control.offer(solution::with_uncovered(
                problem, bound, &layout, &uncovered,
            ));
            best = layout;
            least_uncovered = uncovered_area;
        }

        match largest_left_out {
            Some(index) if groups.triangles.len() < most_triangles => {
                new_triangles = quarters(groups.remove(index));
            }
            _ => break,
        }
    }
    best
}

/// A placement, and the triangles that the piece holds there.
struct Group {
    placement: Placement,
    /// Indices into `Groups::triangles`, ascending.
    triangles: Vec<u32>,
}

/// An orientation, grown twice over. A triangle that touches the smaller from inside is clear of the larger.
struct GrownPiece {
    /// For inner-fit regions.
    smaller: Vec<Polygon>,
    /// For testing which triangles it holds.
    larger: Rings,
}

/// One group for each piece.
struct Selection {
    layout: Vec<Placement>,
    /// The largest triangle that is in none of them.
    largest_left_out: Option<usize>,
}

/// The target's triangles, and all groups of them found so far.
struct Groups<'a> {
    problem: &'a Prepared<'a>,
    /// By orientation.
    grown: Vec<GrownPiece>,
    triangles: Vec<Triangle>,
    groups: Vec<Group>,
}

impl<'a> Groups<'a> {
    fn new(problem: &'a Prepared<'a>) -> Self {
        let mut grown = Vec::new();
        for orientation in &problem.orientations {
            if problem.control.should_stop() {
                break;
            }
            grown.push(GrownPiece {
                smaller: overlay::polygons(&rings::grown(&orientation.rings, problem.growth / 2.0)),
                larger: rings::grown(&orientation.rings, problem.growth),
            });
        }
        Self {
            problem,
            grown,
            triangles: Vec::new(),
            groups: Vec::new(),
        }
    }

    /// Adds triangles to the groups that hold them, and then forms their own groups.
    fn add(&mut self, new_triangles: &[Triangle]) {
        let control = self.problem.control;
        let first_new = self.triangles.len();
        self.triangles.extend(new_triangles);

        let mut groups = std::mem::take(&mut self.groups);
        for group in &mut groups {
            if control.should_stop() {
                break;
            }
            let held = self.held_by(group.placement, first_new);
            group.triangles.extend(held);
        }
        self.groups = groups;

        for triangle in new_triangles {
            if control.should_stop() {
                break;
            }
            for orientation in 0..self.grown.len() {
                if control.should_stop() {
                    break;
                }
                self.form_groups(triangle, orientation);
            }
        }
    }

    /// Forms a group at each vertex of the triangle's inner-fit region in one orientation.
    fn form_groups(&mut self, triangle: &Triangle, orientation: usize) {
        let groups_left = MAX_GROUPS.saturating_sub(self.groups.len());
        if groups_left == 0 {
            return;
        }

        let inner_fit = minkowski::inner_fit(&self.grown[orientation].smaller, triangle);
        for &shift in inner_fit.iter().flatten().take(groups_left) {
            if self.problem.control.should_stop() {
                break;
            }
            // The region is of the triangle's moves, and here the piece moves.
            let placement = Placement {
                orientation,
                position: -shift,
            };
            let triangles = self.held_by(placement, 0).collect();
            self.groups.push(Group {
                placement,
                triangles,
            });
        }
    }

    /// The triangles from `first` on that the piece holds at `placement`.
    fn held_by(&self, placement: Placement, first: usize) -> impl Iterator<Item = u32> {
        let piece = &self.grown[placement.orientation].larger;
        let orientation = &self.problem.orientations[placement.orientation];
        let piece_box = orientation.bounds.grown(2.0 * self.problem.growth);

        let is_held = move |&index: &usize| {
            let triangle = self.triangles[index].map(|corner| corner - placement.position);
            holds(piece, piece_box, triangle)
        };
        let held = (first..self.triangles.len()).filter(is_held);
        held.map(|index| index as u32)
    }

    fn select(&self) -> Selection {
        // Of a piece's groups with the same triangles, only the first is a candidate.
        let mut candidates = Vec::new();
        for piece in &self.problem.instance.pieces {
            candidates.push(PieceGroups {
                quantity: piece.quantity,
                groups: Vec::new(),
            });
        }
        let mut placements = vec![Vec::new(); candidates.len()];
        let mut seen = HashSet::new();
        for group in &self.groups {
            let piece = self.problem.piece_of(group.placement.orientation);
            if seen.insert((piece, &group.triangles)) {
                candidates[piece].groups.push(group.triangles.clone());
                placements[piece].push(group.placement);
            }
        }

        // A second copy in the same place covers nothing more.
        let should_stop = || self.problem.control.should_stop();
        let mut choice = lagrangian::choose(&candidates, self.triangles.len(), should_stop).groups;
        choice.sort_unstable();
        choice.dedup();

        let mut layout = Vec::new();
        let mut is_held = vec![false; self.triangles.len()];
        for chosen in choice {
            layout.push(placements[chosen.piece][chosen.group]);
            for &triangle in &candidates[chosen.piece].groups[chosen.group] {
                is_held[triangle as usize] = true;
            }
        }

        let area = |index: usize| ring::signed_area(&self.triangles[index]);
        let left_out = (0..self.triangles.len()).filter(|&index| !is_held[index]);
        Selection {
            layout,
            largest_left_out: left_out.max_by(|&a, &b| area(a).total_cmp(&area(b))),
        }
    }

    /// Takes a triangle out of the list and of all groups. The later ones move down by one.
    fn remove(&mut self, index: usize) -> Triangle {
        let removed = index as u32;
        for group in &mut self.groups {
            group.triangles.retain(|&triangle| triangle != removed);
            for triangle in &mut group.triangles {
                *triangle -= u32::from(*triangle > removed);
            }
        }
        self.triangles.remove(index)
    }
}

/// Whether `triangle` lies in `piece`: one corner does, and no edge of the piece enters it.
fn holds(piece: &Rings, piece_box: Bounds, triangle: Triangle) -> bool {
    let own_box = Bounds::around(triangle);
    if !piece_box.contains(own_box.min) || !piece_box.contains(own_box.max) {
        return false;
    }

    let enters = |edge: Segment| {
        edge.bounds().intersects(&own_box)
            && (ring::edges(&triangle).any(|side| side.crosses(&edge))
                || ring::encloses(ring::edges(&triangle), edge.from))
    };
    ring::encloses(ring::all_edges(piece), triangle[0]) && !ring::all_edges(piece).any(enters)
}

/// The four triangles between the corners and the middles of the sides.
fn quarters([a, b, c]: Triangle) -> Vec<Triangle> {
    let ab = a.lerp(b, 0.5);
    let bc = b.lerp(c, 0.5);
    let ca = c.lerp(a, 0.5);
    vec![[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
}

/// The constrained Delaunay triangulation of a region.
fn triangulate(region: &[Vec<Point>]) -> Vec<Triangle> {
    let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let vertex = |point: Point| spade::mitigate_underflow(Point2::new(point.x, point.y));
    for edge in ring::all_edges(region) {
        let from = mesh.insert(vertex(edge.from));
        let to = mesh.insert(vertex(edge.to));
        if let (Ok(from), Ok(to)) = (from, to) {
            mesh.try_add_constraint(from, to);
        }
    }

    // The mesh fills the convex hull, holes and bays too.
    let inside = Obstacle::inside(region);
    let mut triangles = Vec::new();
    for face in mesh.inner_faces() {
        let triangle = face
            .positions()
            .map(|corner| Point::new(corner.x, corner.y));
        if inside.contains(ring::mean_vertex(&triangle)) {
            triangles.push(triangle);
        }
    }
    triangles
}
