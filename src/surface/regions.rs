//! Splits a mesh at its creases, so that one side of a solid shell can be chosen.

use super::edges::for_each_edge;
use super::flat_face::Weights;
use crate::geometry::sets::Sets;
use crate::geometry::{Mesh, Point3};

/// Whether the mesh has no rim, as that of a solid has none.
pub fn is_closed(mesh: &Mesh) -> bool {
    let mut has_rim = false;
    for_each_edge(mesh, 0..mesh.faces.len(), |sides| {
        has_rim |= sides.len() == 1
    });
    !has_rim
}

/// The faces of each region, the largest region first. Two faces are in one region if they alone
/// share an edge, and their normals differ by at most `crease_deg`.
pub fn smooth_regions(mesh: &Mesh, crease_deg: f64) -> Vec<Vec<usize>> {
    let faces = 0..mesh.faces.len();
    let mut sets = Sets::new(faces.len());
    for_each_edge(mesh, faces.clone(), |sides| {
        if let [first, second] = *sides {
            let [a, b] = [first, second].map(|side| mesh.area_vector(side.face));
            if a.cross(b).length().atan2(a.dot(b)).to_degrees() <= crease_deg {
                sets.join(first.face, second.face);
            }
        }
    });

    let mut members = vec![Vec::new(); faces.len()];
    for face in faces {
        members[sets.root(face)].push(face);
    }
    let with_area = |faces: Vec<usize>| (mesh.area_of(faces.iter().copied()), faces);
    let regions = members.into_iter().filter(|faces| !faces.is_empty());
    let mut regions: Vec<(f64, Vec<usize>)> = regions.map(with_area).collect();
    regions.sort_by(|a, b| b.0.total_cmp(&a.0));
    regions.into_iter().map(|(_, faces)| faces).collect()
}

/// The share of the faces' area that looks toward their own middle: all of a tube's or a bowl's
/// inside, none of its outside, and none of a plane.
pub fn inward_share(mesh: &Mesh, faces: impl Iterator<Item = usize> + Clone) -> f64 {
    /// With less, a nearly flat face would count by the chance of its tilt.
    const LEAST_COSINE: f64 = 0.2;
    let area_of = |face: usize| mesh.area_vector(face).length();
    let centroid = |face: usize| Weights::CENTROID.among(mesh.corners(face));
    let area = mesh.area_of(faces.clone());
    let middle: Point3 = faces
        .clone()
        .map(|face| centroid(face) * (area_of(face) / area))
        .sum();

    let looks_inward = |&face: &usize| {
        let to_middle = (middle - centroid(face)).unit();
        mesh.area_vector(face).unit().dot(to_middle) > LEAST_COSINE
    };
    mesh.area_of(faces.filter(looks_inward)) / area
}

/// As [`inward_share`] for a whole mesh. Each component has its own middle, since covers that lie
/// side by side look at each other.
pub fn inward_share_by_components(mesh: &Mesh) -> f64 {
    let components = smooth_regions(mesh, 180.0);
    let inward_area = |faces: &Vec<usize>| {
        inward_share(mesh, faces.iter().copied()) * mesh.area_of(faces.iter().copied())
    };
    components.iter().map(inward_area).sum::<f64>() / mesh.area()
}
