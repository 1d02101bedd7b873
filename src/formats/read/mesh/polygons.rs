//! The faces of a file as it gives them, and their triangles.

use earcut::Earcut;

use crate::formats::read::refusal::{Read, refuse};
use crate::geometry::{Mesh, Point, Point3, ring};
use crate::solver::input::LARGEST_NUMBER;

/// Splitting a face that is not convex can take time with the square of its corners.
const MAX_CONCAVE_CORNERS: usize = 2000;

pub struct Polygons {
    pub vertices: Vec<Point3>,
    /// Face after face.
    corners: Vec<usize>,
    /// Where each face's corners end.
    ends: Vec<usize>,
    max_faces: usize,
}

impl Polygons {
    pub fn new(max_faces: usize) -> Self {
        Self {
            vertices: Vec::new(),
            corners: Vec::new(),
            ends: Vec::new(),
            max_faces,
        }
    }

    /// For a reader that learns of the number before it reads the faces.
    pub fn expect(&self, triangles: usize) -> Read<()> {
        if triangles > self.max_faces {
            refuse!(
                "the mesh has at least {triangles} faces, past the limit of {}; export it more coarsely",
                self.max_faces
            );
        }
        Ok(())
    }

    /// The vertices may come later.
    pub fn add_face(&mut self, corners: impl IntoIterator<Item = usize>) -> Read<()> {
        let start = self.corners.len();
        self.corners.extend(corners);
        self.ends.push(self.corners.len());
        if self.corners.len() < start + 3 {
            refuse!("face {} has fewer than three corners", self.ends.len());
        }
        self.expect(self.corners.len() - 2 * self.ends.len())
    }

    /// Messages count faces from 1, as a person does.
    pub fn into_mesh(self) -> Read<Mesh> {
        if self.ends.is_empty() {
            refuse!("the file holds no faces; a cloud of points must be meshed first");
        }
        let mut faces = Vec::new();
        let mut start = 0;
        for (number, &end) in (1..).zip(&self.ends) {
            let corners = &self.corners[start..end];
            start = end;
            self.check_corners(number, corners)?;
            match *corners {
                [a, b, c] => faces.push([a, b, c]),
                _ => faces.extend(self.triangles(number, corners)?),
            }
        }
        Ok(Mesh {
            vertices: self.vertices,
            faces,
        })
    }

    fn check_corners(&self, number: usize, corners: &[usize]) -> Read<()> {
        for &corner in corners {
            let Some(vertex) = self.vertices.get(corner) else {
                refuse!(
                    "face {number} names vertex {corner}, but there are {}, and they count from 0",
                    self.vertices.len()
                );
            };
            if !vertex
                .coordinates()
                .iter()
                .all(|along| along.abs() <= LARGEST_NUMBER)
            {
                refuse!(
                    "face {number} has a coordinate that is not a number, or is beyond ±{LARGEST_NUMBER:e}"
                );
            }
        }
        Ok(())
    }

    fn triangles(&self, number: usize, corners: &[usize]) -> Read<Vec<[usize; 3]>> {
        let flat = self.in_own_plane(corners);
        let fan =
            || (2..corners.len()).map(|third| [corners[0], corners[third - 1], corners[third]]);
        if flat[1..]
            .windows(2)
            .all(|pair| (pair[0] - flat[0]).cross(pair[1] - flat[0]) >= 0.0)
        {
            return Ok(fan().collect());
        }
        if corners.len() > MAX_CONCAVE_CORNERS {
            refuse!(
                "face {number} has more than {MAX_CONCAVE_CORNERS} corners; export the mesh as triangles"
            );
        }

        let mut ears: Vec<usize> = Vec::new();
        Earcut::new().earcut(flat.iter().map(|point| [point.x, point.y]), &[], &mut ears);
        let counter_clockwise = |&[a, b, c]: &[usize; 3]| {
            let is_right = ring::signed_area(&[flat[a], flat[b], flat[c]]) >= 0.0;
            let ear = if is_right { [a, b, c] } else { [a, c, b] };
            ear.map(|at| corners[at])
        };
        let triangles: Vec<_> = ears.as_chunks().0.iter().map(counter_clockwise).collect();
        if triangles.is_empty() {
            return Ok(fan().collect());
        }
        Ok(triangles)
    }

    /// As seen from the face's front, so counter-clockwise.
    fn in_own_plane(&self, corners: &[usize]) -> Vec<Point> {
        let first = self.vertices[corners[0]];
        let spokes: Vec<Point3> = corners
            .iter()
            .map(|&corner| self.vertices[corner] - first)
            .collect();
        let normal: Point3 = spokes.windows(2).map(|pair| pair[0].cross(pair[1])).sum();

        let sideways = spokes.iter().map(|&spoke| normal.cross(spoke));
        let y_axis = sideways.max_by(|a, b| a.length().total_cmp(&b.length()));
        let y_axis = y_axis.expect("a face has corners").unit();
        let x_axis = y_axis.cross(normal.unit());
        spokes
            .iter()
            .map(|spoke| Point::new(spoke.dot(x_axis), spoke.dot(y_axis)))
            .collect()
    }
}
