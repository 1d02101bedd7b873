//! Where a module lies in space, from the faces of its chart.

use super::model::Module;
use crate::geometry::{Mesh, Point, Point3, ring};
use crate::surface::{FlatFace, Nearest};

/// What the faces seen so far say of where a module lies.
pub struct Place {
    /// The centre and then each corner: how far it is outside the nearest face, and where it is on that.
    points: Vec<(f64, Point3)>,
    /// The faces' normals, each as long as its area on the surface under the module.
    normal: Point3,
}

impl Place {
    pub fn new(corner_count: usize) -> Self {
        Self {
            points: vec![(f64::INFINITY, Point3::ORIGIN); 1 + corner_count],
            normal: Point3::ORIGIN,
        }
    }

    /// `points` are the module's centre and corners in the chart, and `under` is the part of the face
    /// that lies under it, which may be empty.
    pub fn see(
        &mut self,
        mesh: &Mesh,
        flat: &FlatFace,
        points: impl Iterator<Item = Point>,
        under: &[Point],
    ) {
        for (nearest, point) in self.points.iter_mut().zip(points) {
            let Nearest { distance, weights } = flat.nearest_to(point);
            if distance < nearest.0 {
                *nearest = (distance, weights.among(mesh.corners(flat.face)));
            }
        }
        if !under.is_empty() {
            let share = ring::signed_area(under) / flat.area();
            self.normal = self.normal + mesh.area_vector(flat.face) * share;
        }
    }

    pub fn module(self) -> Module {
        let mut points = self.points.into_iter().map(|(_, point)| point);
        Module {
            centre: points.next().expect("the centre is first"),
            normal: self.normal.unit(),
            corners: points.collect(),
        }
    }
}
