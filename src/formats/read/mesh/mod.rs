//! Meshes in: STL, OBJ and PLY.
//!
//! Crates parse the formats. Each is strict where programs are not, so a file's text is tidied
//! first. All three give [`Polygons`], which are split into triangles, scaled and mended here.

mod lines;
mod obj;
mod options;
mod ply;
mod polygons;
mod stl;
#[cfg(test)]
mod tests;
mod units;

use super::bytes::{decoded, other_format, without_mark};
use super::dxf;
use super::refusal::{Read, refuse};
use crate::geometry::Mesh;
use crate::surface::{self, Repairs};
pub use options::{CREASE_RULE, DEFAULT_CREASE_DEG, MeshOptions, is_crease_deg};
use polygons::Polygons;

pub struct MeshFile {
    pub mesh: Mesh,
    /// What was converted, mended or left out.
    pub warnings: Vec<String>,
}

/// Whether the bytes are meant as a mesh, and not as a drawing. They may still be unreadable.
pub fn is_mesh(bytes: &[u8]) -> bool {
    let is_text_mesh = |bytes: &[u8]| {
        let text = decoded(bytes);
        stl::is_text(&text) || obj::is_obj(&text)
    };
    if other_format(bytes).is_some() || dxf::is_dxf(bytes) {
        return false;
    }
    stl::is_binary(bytes)
        || without_mark(bytes).is_ok_and(|bytes| ply::is_ply(&bytes) || is_text_mesh(&bytes))
}

/// Reads STL, OBJ or PLY, whichever `bytes` are. The mesh is welded and oriented, and has a face.
pub fn mesh(bytes: &[u8], options: &MeshOptions) -> Read<MeshFile> {
    let mut warnings = Vec::new();
    let mut mesh = polygons(bytes, options.max_faces, &mut warnings)?.into_mesh()?;
    units::convert(&mut mesh, options, &mut warnings);

    let (mesh, repairs) = surface::repair(mesh);
    if mesh.faces.is_empty() {
        refuse!("no face of the mesh has an area");
    }
    warnings.extend(told(&repairs));
    Ok(MeshFile { mesh, warnings })
}

fn polygons(bytes: &[u8], max_faces: usize, warnings: &mut Vec<String>) -> Read<Polygons> {
    let mut polygons = Polygons::new(max_faces);
    if !is_mesh(bytes) {
        let format = other_format(bytes).unwrap_or(if bytes.is_empty() {
            "empty"
        } else {
            "no mesh, or is cut off"
        });
        refuse!("the file is {format}; save the surface as STL, OBJ or PLY");
    }
    if stl::is_binary(bytes) {
        stl::read_binary(bytes, &mut polygons)?;
        return Ok(polygons);
    }

    let bytes = without_mark(bytes)?;
    if ply::is_ply(&bytes) {
        ply::read(&bytes, &mut polygons)?;
        return Ok(polygons);
    }
    let text = decoded(&bytes);
    if stl::is_text(&text) {
        stl::read_text(&text, &mut polygons)?;
    } else {
        obj::read(&text, &mut polygons, warnings)?;
    }
    Ok(polygons)
}

fn told(repairs: &Repairs) -> impl Iterator<Item = String> {
    let counts = [
        (
            repairs.welded_vertices,
            "vertices that nearly coincide are welded",
        ),
        (repairs.empty_faces, "faces without an area are left out"),
        (
            repairs.doubled_faces,
            "faces that repeat another are left out",
        ),
        (
            repairs.split_faces,
            "faces are split where their sides run past the corners of others",
        ),
        (
            repairs.turned_faces,
            "faces are turned to agree with their neighbours, and outward where the surface is closed",
        ),
    ];
    let made = counts.into_iter().filter(|&(count, _)| count > 0);
    made.map(|(count, repair)| format!("{repair} ({count} in all)"))
}
