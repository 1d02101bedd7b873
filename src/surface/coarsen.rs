//! Makes a coarse stand-in for a fine surface, and carries maps of it back.
//!
//! Short edges are collapsed onto one of their ends while the surface stays near the planes that it
//! had (Garland and Heckbert's quadrics, 1997). The crates that simplify meshes do not say which
//! vertex each one went to, and the way back needs that.

use super::FACES_A_POLL;
use super::flat_face::{FlatFace, Weights};
use super::topology::{Across, Surface};
use crate::geometry::{Mesh, Point3};

/// A collapse may turn a face by about 25°, which keeps creases and lets no face fold.
const LEAST_COSINE: f64 = 0.9;
/// Each pass takes edges this much longer than the last, so that the shortest go first.
const LENGTH_GROWTH: f64 = 1.5;
/// The first pass takes edges of a twenty-fifth of the last's.
const PASSES: i32 = 9;
/// A collapse takes time with the faces round its ends, so the hub of a large fan stays.
const MOST_FACES_ROUND: usize = 40;
/// A fine face's host is at most a few coarse faces from the vertex that its corner went to.
const MOST_STEPS_TO_HOST: usize = 8;

pub struct Coarse {
    pub surface: Surface,
    /// For each of its faces, the fine faces that lie on it.
    guests: Vec<Vec<usize>>,
}

/// With edges of about `length`, where that moves the surface by no more than about `tolerance`.
/// `None` if told to stop.
pub fn coarsen(
    fine: &Surface,
    length: f64,
    tolerance: f64,
    should_stop: &dyn Fn() -> bool,
) -> Option<Coarse> {
    let mut collapsing = Collapsing::new(fine, tolerance);
    for pass in 1..=PASSES {
        let longest = length * LENGTH_GROWTH.powi(pass - PASSES);
        for vertex in 0..fine.mesh.vertices.len() {
            if vertex % FACES_A_POLL == 0 && should_stop() {
                return None;
            }
            collapsing.collapse_shortest_edge(vertex, longest);
        }
    }

    let left = fine
        .sound_faces
        .iter()
        .filter_map(|&face| collapsing.faces[face]);
    let surface = Surface::new(Mesh {
        vertices: fine.mesh.vertices.clone(),
        faces: left.collect(),
    });
    let mut faces_round = vec![Vec::new(); fine.mesh.vertices.len()];
    for &face in &surface.sound_faces {
        for vertex in surface.mesh.faces[face] {
            faces_round[vertex].push(face);
        }
    }

    let mut guests = vec![Vec::new(); surface.mesh.faces.len()];
    for (number, &face) in fine.sound_faces.iter().enumerate() {
        if number % FACES_A_POLL == 0 && should_stop() {
            return None;
        }
        let near = fine.mesh.faces[face].map(|vertex| &faces_round[collapsing.heir_of(vertex)]);
        let fewest = near.into_iter().min_by_key(|faces| faces.len())?;
        let centroid = Weights::CENTROID.among(fine.mesh.corners(face));
        if let Some(host) = host_of(&surface, centroid, fewest) {
            guests[host].push(face);
        }
    }
    Some(Coarse { surface, guests })
}

impl Coarse {
    /// The fine faces on a coarse one, each where the map of that one puts it. They are loose.
    pub fn carried_back(&self, fine: &Surface, host: &FlatFace) -> impl Iterator<Item = FlatFace> {
        let host_normal = self.surface.mesh.area_vector(host.face).unit();
        self.guests[host.face].iter().map(move |&face| {
            let corners = fine.mesh.corners(face);
            let centroid = Weights::CENTROID.among(corners);
            let normal = fine.mesh.area_vector(face).unit();

            // A projection would shorten the face. This mirror swaps the two planes, and does not.
            let mirror = (normal + host_normal).unit();
            let in_host = |corner: Point3| corner - mirror * (2.0 * mirror.dot(corner - centroid));
            let weights = |corner| weights_over(&self.surface.mesh, host.face, in_host(corner));
            FlatFace {
                face,
                corners: corners.map(|corner| weights(corner).among(host.corners)),
            }
        })
    }
}

/// Those of the point in the face's plane that is nearest to `point`.
fn weights_over(mesh: &Mesh, face: usize, point: Point3) -> Weights {
    let [a, b, c] = mesh.corners(face).map(|corner| corner - point);
    let normal = mesh.area_vector(face);
    let scale = 2.0 * normal.dot(normal);
    Weights([b.cross(c), c.cross(a), a.cross(b)].map(|area| area.dot(normal) / scale))
}

/// The face nearest to `point`, found by a walk from the nearest of `near`.
fn host_of(surface: &Surface, point: Point3, near: &[usize]) -> Option<usize> {
    let distance_to = |face: usize| {
        let within = weights_over(&surface.mesh, face, point)
            .0
            .map(|weight| weight.max(0.0));
        let total: f64 = within.iter().sum();
        let nearest = Weights(within.map(|weight| weight / total));
        (
            point.distance(nearest.among(surface.mesh.corners(face))),
            face,
        )
    };
    let nearer = |a: (f64, usize), b: (f64, usize)| if b.0 < a.0 { b } else { a };

    let first_few = near.iter().take(MOST_FACES_ROUND);
    let mut best = first_few.map(|&face| distance_to(face)).reduce(nearer)?;
    for _ in 0..MOST_STEPS_TO_HOST {
        let (_, from) = best;
        let weights = weights_over(&surface.mesh, from, point).0;
        for side in super::Side::all_of(from) {
            let is_beyond = weights[(side.corner + 2) % 3] < 0.0;
            if is_beyond && let Across::Face(beyond) = surface.across(side) {
                best = nearer(best, distance_to(beyond.face));
            }
        }
        if best.1 == from {
            break;
        }
    }
    Some(best.1)
}

/// The sum of a point's squared distances from some weighted planes.
#[derive(Clone, Copy, Default)]
struct Quadric {
    /// The upper triangle of a symmetric 4 × 4 matrix, row after row.
    terms: [f64; 10],
    weight: f64,
}

impl Quadric {
    fn of_plane(normal: Point3, through: Point3, weight: f64) -> Self {
        let terms = products([normal.x, normal.y, normal.z, -normal.dot(through)]);
        Self {
            terms: terms.map(|term| term * weight),
            weight,
        }
    }

    fn add(&mut self, other: &Self) {
        for (term, more) in self.terms.iter_mut().zip(other.terms) {
            *term += more;
        }
        self.weight += other.weight;
    }

    fn is_within(&self, tolerance: f64, point: Point3) -> bool {
        const TIMES_IN_MATRIX: [f64; 10] = [1.0, 2.0, 2.0, 2.0, 1.0, 2.0, 2.0, 1.0, 2.0, 1.0];
        let products = products([point.x, point.y, point.z, 1.0]);
        let terms = (0..10).map(|at| TIMES_IN_MATRIX[at] * self.terms[at] * products[at]);
        terms.sum::<f64>() <= self.weight * tolerance * tolerance
    }
}

fn products([a, b, c, d]: [f64; 4]) -> [f64; 10] {
    [
        a * a,
        a * b,
        a * c,
        a * d,
        b * b,
        b * c,
        b * d,
        c * c,
        c * d,
        d * d,
    ]
}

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

struct Collapsing {
    vertices: Vec<Vertex>,
    /// `None` for one that is gone.
    faces: Vec<Option<[usize; 3]>>,
    tolerance: f64,
}

impl Collapsing {
    fn new(fine: &Surface, tolerance: f64) -> Self {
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

    fn heir_of(&self, mut vertex: usize) -> usize {
        while let Some(heir) = self.vertices[vertex].heir {
            vertex = heir;
        }
        vertex
    }

    /// Of the edges at `from` up to `longest`, collapses the shortest that may be.
    fn collapse_shortest_edge(&mut self, from: usize, longest: f64) {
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
