//! The smooth regions of a mesh, from which a job can pick one.

use serde::Serialize;
use utoipa::ToSchema;

use crate::geometry::{Mesh, Point3};
use crate::surface::inward_share;

/// A rough mesh has nearly a region for each face, and nobody picks one so far down.
const MAX_LISTED: usize = 100;

/// Faces of a mesh that hang together without a crease.
#[derive(Serialize, ToSchema)]
pub struct SurfaceRegion {
    /// The number of its faces.
    faces: usize,
    /// Their area.
    area: f64,
    /// The lowest corner of its box.
    min: Point3,
    /// The highest.
    max: Point3,
    /// The mean of its normals, weighted by area. It is short where they point many ways.
    mean_normal: Point3,
    /// The share of its area that looks toward its own middle: near 1 for the inside of a shell, and
    /// near 0 for the outside.
    inward_share: f64,
}

/// A mesh as it is after mending.
#[derive(Serialize, ToSchema)]
pub struct MeshPreview {
    /// The corners of the faces.
    vertices: Vec<Point3>,
    /// Three indices into `vertices` each, counter-clockwise as seen from the side that gets skin.
    faces: Vec<[usize; 3]>,
    /// The region of each face.
    face_regions: Vec<usize>,
}

impl MeshPreview {
    /// `all` has the faces of each region.
    pub fn of(mesh: Mesh, all: &[Vec<usize>]) -> Self {
        let mut face_regions = vec![0; mesh.faces.len()];
        for (region, faces) in all.iter().enumerate() {
            for &face in faces {
                face_regions[face] = region;
            }
        }
        Self {
            vertices: mesh.vertices,
            faces: mesh.faces,
            face_regions,
        }
    }
}

/// The first of `all`, which has the faces of each region.
pub fn regions(mesh: &Mesh, all: &[Vec<usize>], warnings: &mut Vec<String>) -> Vec<SurfaceRegion> {
    if all.len() > MAX_LISTED {
        warnings.push(format!(
            "only the largest {MAX_LISTED} of {} regions are listed",
            all.len()
        ));
    }

    let described = |faces: &Vec<usize>| {
        let vectors = faces.iter().map(|&face| mesh.area_vector(face));
        let area = mesh.area_of(faces.iter().copied());
        let [min, max] = Point3::bounds(faces.iter().flat_map(|&face| mesh.corners(face)));
        SurfaceRegion {
            faces: faces.len(),
            area,
            min,
            max,
            mean_normal: vectors.sum::<Point3>() / area,
            inward_share: inward_share(mesh, faces.iter().copied()),
        }
    };
    all.iter().take(MAX_LISTED).map(described).collect()
}
