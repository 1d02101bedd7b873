//! Makes a coarse stand-in for a fine surface, and carries maps of it back.
//!
//! The crates that simplify meshes do not say which vertex each one went to, and the way back needs
//! that.

mod collapse;
mod quadric;

use collapse::{Collapsing, MOST_FACES_ROUND};

use super::FACES_A_POLL;
use super::edges::Side;
use super::flat_face::{FlatFace, Weights};
use super::topology::{Across, Surface};
use crate::geometry::{Mesh, Point3};

/// Each pass takes edges this much longer than the last, so that the shortest go first.
const LENGTH_GROWTH: f64 = 1.5;
/// The first pass takes edges of a twenty-fifth of the last's.
const PASSES: i32 = 9;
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
    pub fn carried_back(&self, fine: &Surface, host: FlatFace) -> impl Iterator<Item = FlatFace> {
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
        for side in Side::all_of(from) {
            let is_beyond = side.opposite(&weights) < 0.0;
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
