//! The smooth regions of a mesh, from which a job can pick one.

use serde::Serialize;
use utoipa::ToSchema;

use crate::geometry::{Mesh, Point3};
use crate::surface::{inward_share, smooth_regions};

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

/// The largest first.
pub fn regions(mesh: &Mesh, crease_deg: f64, warnings: &mut Vec<String>) -> Vec<SurfaceRegion> {
    let all = smooth_regions(mesh, crease_deg);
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
