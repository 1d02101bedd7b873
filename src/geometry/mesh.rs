//! Triangles in space that share their vertices.

use super::point3::Point3;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub vertices: Vec<Point3>,
    /// Indices into `vertices`, counter-clockwise as seen from the front.
    pub faces: Vec<[usize; 3]>,
}

impl Mesh {
    pub fn corners(&self, face: usize) -> [Point3; 3] {
        self.faces[face].map(|vertex| self.vertices[vertex])
    }

    /// Points to the front of the face, and is as long as its area.
    pub fn area_vector(&self, face: usize) -> Point3 {
        let [a, b, c] = self.corners(face);
        (b - a).cross(c - a) / 2.0
    }

    pub fn area(&self) -> f64 {
        self.area_of(0..self.faces.len())
    }

    pub fn area_of(&self, faces: impl IntoIterator<Item = usize>) -> f64 {
        let areas = faces
            .into_iter()
            .map(|face| self.area_vector(face).length());
        // `sum` would give -0 for no faces, and that would show in an answer.
        areas.fold(0.0, |sum, area| sum + area)
    }

    /// The lowest and the highest corner of the box round its faces, of which it has one.
    pub fn bounds(&self) -> [Point3; 2] {
        Point3::bounds(
            self.faces
                .iter()
                .flatten()
                .map(|&vertex| self.vertices[vertex]),
        )
    }

    /// The mesh of `faces` alone, without the vertices that they do not use.
    pub fn part(&self, faces: impl IntoIterator<Item = [usize; 3]>) -> Self {
        let mut part = Self::default();
        let mut renumbered = foldhash::HashMap::default();
        for face in faces {
            let face = face.map(|vertex| {
                *renumbered.entry(vertex).or_insert_with(|| {
                    part.vertices.push(self.vertices[vertex]);
                    part.vertices.len() - 1
                })
            });
            part.faces.push(face);
        }
        part
    }

    /// Adds a convex polygon with vertices of its own.
    pub fn add_fan(&mut self, corners: impl IntoIterator<Item = Point3>) {
        let first = self.vertices.len();
        self.vertices.extend(corners);
        let thirds = first + 2..self.vertices.len();
        self.faces
            .extend(thirds.map(|third| [first, third - 1, third]));
    }
}
