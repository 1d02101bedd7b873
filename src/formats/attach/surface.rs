//! Reads the mesh that a request mentions.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::drawings::Files;
use crate::formats::read::FileUnits;
use crate::formats::read::mesh::{self, CREASE_RULE, DEFAULT_CREASE_DEG, MeshFile, MeshOptions};
use crate::geometry::drawing::Drawing;
use crate::geometry::{Mesh, Point3};
use crate::solver::{Invalid, Limits, Units, parse_object};
use crate::surface::{is_closed, smooth_regions};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Mention {
    file: String,
    file_units: Option<FileUnits>,
    region: Option<usize>,
    crease_deg: Option<f64>,
}

#[derive(Serialize)]
struct Stated<'a> {
    vertices: &'a [Point3],
    faces: &'a [[usize; 3]],
}

/// The mesh that takes the place of the mention `given`, which is at `pointer`, and its warnings.
pub fn surface(
    given: &Value,
    pointer: &str,
    files: Files,
    units: Units,
    limits: &Limits,
) -> Result<(Box<RawValue>, Vec<String>), Invalid> {
    let refusal =
        |member: &str, detail: String| Invalid::new(format!("{pointer}/{member}"), detail);
    let mention: Mention = parse_object(&given.to_string(), pointer)?;
    let crease_deg = mention.crease_deg.unwrap_or(DEFAULT_CREASE_DEG);
    if !mesh::is_crease_deg(crease_deg) {
        return Err(refusal("crease_deg", CREASE_RULE.to_owned()));
    }
    if mention.crease_deg.is_some() && mention.region.is_none() {
        return Err(refusal(
            "region",
            "is required with `crease_deg`; 0 is the largest".to_owned(),
        ));
    }

    let options = MeshOptions {
        units,
        file_units: mention.file_units,
        max_faces: limits.max_faces,
    };
    let bytes = files(&mention.file).map_err(|detail| refusal("file", detail))?;
    let MeshFile {
        mut mesh,
        mut warnings,
    } = mesh::mesh(&bytes, &options).map_err(|error| refusal("file", error.to_string()))?;
    match mention.region {
        Some(index) => {
            mesh = region(&mesh, index, crease_deg).map_err(|detail| refusal("region", detail))?
        }
        None => warnings.extend(about_whole_solid(&mesh)),
    }

    let stated = Stated {
        vertices: &mesh.vertices,
        faces: &mesh.faces,
    };
    let placed = warnings
        .into_iter()
        .map(|warning| format!("{pointer}: {warning}"));
    Ok((
        to_raw_value(&stated).expect("numbers are JSON"),
        placed.collect(),
    ))
}

fn region(mesh: &Mesh, index: usize, crease_deg: f64) -> Result<Mesh, String> {
    let regions = smooth_regions(mesh, crease_deg);
    let Some(faces) = regions.get(index) else {
        let counted = Drawing::counted(regions.len(), "smooth region");
        return Err(format!(
            "must be below {}, since at creases of {crease_deg}° the mesh has {counted}",
            regions.len()
        ));
    };
    Ok(mesh.part(faces.iter().map(|&face| mesh.faces[face])))
}

/// Whoever exports a shell whole seldom wants skin on its inside.
fn about_whole_solid(mesh: &Mesh) -> Option<String> {
    if !is_closed(mesh) {
        return None;
    }
    let regions = smooth_regions(mesh, DEFAULT_CREASE_DEG).len();
    (regions > 1).then(|| {
        format!("the mesh is a closed solid, and all its {regions} smooth regions get skin; `region` picks one, and 0 is the largest")
    })
}
