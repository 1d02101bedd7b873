//! Collapses short edges onto one of their ends, while the surface stays near the planes that it had.

use super::quadric::Quadric;
use crate::geometry::Point3;
use crate::surface::topology::{Across, Surface};

/// A collapse may turn a face by about 25°, which keeps creases and lets no face fold.
const LEAST_COSINE: f64 = 0.9;
/// A collapse takes time with the faces round its ends, so the hub of a large fan stays.
pub const MOST_FACES_ROUND: usize = 40;

#[derive(Clone, Default)]
struct Vertex {
    /// From the middle of the mesh, so that the quadrics keep their digits.
    position: Point3,
    faces: Vec<usize>,
    /// The planes of the faces that it stands for.
    of_faces: Quadric,
    /// The planes that stand upright on its stretch of the rim. Empty for an inner vertex.
    of_rim: Quadric,
    is_on_seam: bool,
    /// The vertex that it was collapsed onto.
    heir: Option<usize>,
}

pub struct Collapsing {
    vertices: Vec<Vertex>,
    /// `None` for one that is gone.
    pub faces: Vec<Option<[usize; 3]>>,
    tolerance: f64,
}

impl Collapsing {
    pub fn new(fine: &Surface, tolerance: f64) -> Self {
        let mesh = &fine.mesh;
        let [low, high] = mesh.bounds();
        let unjoined = |&position: &Point3| Vertex {
            position: position - (low + high) / 2.0,
            ..Vertex::default()
        };
        let mut vertices: Vec<Vertex> = mesh.vertices.iter().map(unjoined).collect();

        for (side, across) in fine.sides() {
            let [from, to] = side.vertices(mesh);
            let (start, area) = (vertices[from].position, mesh.area_vector(side.face));
            vertices[from].faces.push(side.face);
            let plane = Quadric::of_plane(area.unit(), start, area.length());
            vertices[from].of_faces.add(&plane);

            let along = vertices[to].position - start;
            for end in [from, to] {
                vertices[end].is_on_seam |= across == Across::Seam;
                if across == Across::Rim {
                    let upright =
                        Quadric::of_plane(along.cross(area).unit(), start, along.length());
                    vertices[end].of_rim.add(&upright);
                }
            }
        }
        Self {
            vertices,
            faces: mesh.faces.iter().copied().map(Some).collect(),
            tolerance,
        }
    }

    fn faces_round(&self, vertex: usize) -> impl Iterator<Item = [usize; 3]> {
        let faces = self.vertices[vertex].faces.iter();
        faces.filter_map(|&face| self.faces[face])
    }

    fn neighbours(&self, vertex: usize) -> Vec<usize> {
        let corners = self.faces_round(vertex).flatten();
        let mut neighbours: Vec<usize> = corners.filter(|&other| other != vertex).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    pub fn heir_of(&self, mut vertex: usize) -> usize {
        while let Some(heir) = self.vertices[vertex].heir {
            vertex = heir;
        }
        vertex
    }

    /// Of the edges at `from` up to `longest`, collapses the shortest that may be.
    pub fn collapse_shortest_edge(&mut self, from: usize, longest: f64) {
        let vertex = &self.vertices[from];
        let length_to = |to: usize| vertex.position.distance(self.vertices[to].position);
        let is_short = |to: usize| to != from && length_to(to) <= longest;
        if vertex.is_on_seam
            || vertex.faces.len() > MOST_FACES_ROUND
            || !self.faces_round(from).flatten().any(is_short)
        {
            return;
        }

        let mut neighbours = self.neighbours(from);
        neighbours.sort_by(|&a, &b| length_to(a).total_cmp(&length_to(b)));
        let mut short = neighbours.iter().copied().filter(|&to| is_short(to));
        let may_collapse =
            |&to: &usize| self.keeps_shape(from, to) && self.keeps_topology(from, to, &neighbours);
        if let Some(to) = short.find(may_collapse) {
            self.collapse(from, to);
        }
    }

    fn keeps_shape(&self, from: usize, to: usize) -> bool {
        let (vertex, target) = (&self.vertices[from], self.vertices[to].position);
        let normal = |[a, b, c]: [Point3; 3]| (b - a).cross(c - a).unit();
        let keeps_direction = |face: [usize; 3]| {
            let before = face.map(|corner| self.vertices[corner].position);
            let after = [0, 1, 2].map(|at| if face[at] == from { target } else { before[at] });
            face.contains(&to) || normal(before).dot(normal(after)) >= LEAST_COSINE
        };
        vertex.of_faces.is_within(self.tolerance, target)
            && vertex.of_rim.is_within(self.tolerance, target)
            && self.faces_round(from).all(keeps_direction)
    }

    /// The link condition: the ends share no neighbour but those of the faces on the edge.
    fn keeps_topology(&self, from: usize, to: usize, neighbours: &[usize]) -> bool {
        let faces = self.faces_round(from).count();
        let on_edge = self
            .faces_round(from)
            .filter(|face| face.contains(&to))
            .count();
        // An inner vertex has as many neighbours as faces, and one on a single rim has one more.
        let is_simple = match neighbours.len() - faces {
            0 => faces > 3 || self.faces_round(to).count() > 3,
            1 => on_edge == 1 && faces > 1,
            _ => false,
        };
        if !is_simple || self.vertices[to].faces.len() > MOST_FACES_ROUND {
            return false;
        }
        let shared = self
            .neighbours(to)
            .into_iter()
            .filter(|other| neighbours.contains(other));
        shared.count() == on_edge
    }

    fn collapse(&mut self, from: usize, to: usize) {
        let gone = std::mem::take(&mut self.vertices[from]);
        self.vertices[from].heir = Some(to);
        self.vertices[to].of_faces.add(&gone.of_faces);
        self.vertices[to].of_rim.add(&gone.of_rim);

        for face in gone.faces {
            let corners = self.faces[face].expect("a vertex lists only faces that are left");
            if corners.contains(&to) {
                self.faces[face] = None;
                for corner in corners {
                    self.vertices[corner].faces.retain(|&other| other != face);
                }
            } else {
                self.faces[face] = Some(corners.map(|own| if own == from { to } else { own }));
                self.vertices[to].faces.push(face);
            }
        }
    }
}
