//! A mesh with what its maps need: each face's true shape, and what lies across each side.

use super::edges::{Side, distinct_faces, for_each_edge};
use super::flat_face::FlatFace;
use crate::geometry::{Mesh, Point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Across {
    Face(Side),
    /// The surface ends.
    Rim,
    /// The surface goes on, but no map may: three faces meet, or two with opposite fronts.
    Seam,
}

pub struct Surface {
    pub mesh: Mesh,
    /// All but the empty and the repeated ones, which border on no other. In ascending order.
    pub sound_faces: Vec<usize>,
    across: Vec<[Across; 3]>,
    true_shapes: Vec<[Point; 3]>,
}

impl Surface {
    pub fn new(mesh: Mesh) -> Self {
        let sound_faces = distinct_faces(&mesh);
        let mut across = vec![[Across::Rim; 3]; mesh.faces.len()];
        for_each_edge(&mesh, sound_faces.iter().copied(), |sides| match *sides {
            [_] => {}
            [first, second] if first.agrees_with(second, &mesh) => {
                across[first.face][first.corner] = Across::Face(second);
                across[second.face][second.corner] = Across::Face(first);
            }
            _ => {
                for side in sides {
                    across[side.face][side.corner] = Across::Seam;
                }
            }
        });

        let true_shape = |face: usize| {
            let [a, b, c] = mesh.corners(face);
            let along = (b - a).unit();
            let apex = Point::new(along.dot(c - a), along.cross(c - a).length());
            [Point::ORIGIN, Point::new(a.distance(b), 0.0), apex]
        };
        Self {
            true_shapes: (0..mesh.faces.len()).map(true_shape).collect(),
            mesh,
            sound_faces,
            across,
        }
    }

    pub fn across(&self, side: Side) -> Across {
        self.across[side.face][side.corner]
    }

    /// The face unstretched, with its first corner on the origin and its first side along x.
    pub fn laid_flat(&self, face: usize) -> FlatFace {
        FlatFace {
            face,
            corners: self.true_shapes[face],
        }
    }

    /// The sides of the sound faces, with what lies across each.
    pub fn sides(&self) -> impl Iterator<Item = (Side, Across)> {
        let sides = self.sound_faces.iter().flat_map(|&face| Side::all_of(face));
        sides.map(|side| (side, self.across(side)))
    }
}
