//! Reads the mesh that a request mentions.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};

use super::drawings::Files;
use super::paths::base_name;
use crate::formats::read::FileUnits;
use crate::formats::read::mesh::{self, CREASE_RULE, DEFAULT_CREASE_DEG, MeshFile, MeshOptions};
use crate::geometry::drawing::Drawing;
use crate::geometry::{Mesh, Point3};
use crate::solver::{Invalid, Limits, Units, parse_object};
use crate::surface::{inward_share_by_components, is_closed, smooth_regions};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Mention {
    file: String,
    file_units: Option<FileUnits>,
    /// A number, or a list of them.
    region: Option<Value>,
    crease_deg: Option<f64>,
    flip: Option<bool>,
}

#[derive(Serialize)]
struct Stated<'a> {
    vertices: &'a [Point3],
    faces: &'a [[usize; 3]],
    source: Value,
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
    if let Some(chosen) = &mention.region {
        mesh = regions(&mesh, chosen, crease_deg).map_err(|detail| refusal("region", detail))?;
    }
    if mention.flip == Some(true) {
        mesh.faces.iter_mut().for_each(|face| face.swap(1, 2));
    }
    if mention.flip.is_none() {
        let whole_solid = mention.region.is_none().then(|| about_whole_solid(&mesh));
        warnings.extend(whole_solid.flatten().or_else(|| about_inside(&mesh)));
    }

    let stated = Stated {
        vertices: &mesh.vertices,
        faces: &mesh.faces,
        source: json!({"file": base_name(&mention.file)}),
    };
    let placed = warnings
        .into_iter()
        .map(|warning| format!("{pointer}: {warning}"));
    Ok((
        to_raw_value(&stated).expect("numbers are JSON"),
        placed.collect(),
    ))
}

/// The mesh of the `chosen` regions alone.
fn regions(mesh: &Mesh, chosen: &Value, crease_deg: f64) -> Result<Mesh, String> {
    let listed = chosen
        .as_array()
        .map_or(std::slice::from_ref(chosen), Vec::as_slice);
    let indices: Option<BTreeSet<u64>> = listed.iter().map(Value::as_u64).collect();
    let Some(indices) = indices.filter(|indices| !indices.is_empty()) else {
        return Err("must be a whole number from 0, or a list of them".to_owned());
    };

    let all = smooth_regions(mesh, crease_deg);
    if indices.last() >= Some(&(all.len() as u64)) {
        let counted = Drawing::counted(all.len(), "smooth region");
        return Err(format!(
            "must be below {}, since at creases of {crease_deg}° the mesh has {counted}",
            all.len()
        ));
    }
    let faces = indices.iter().flat_map(|&index| &all[index as usize]);
    Ok(mesh.part(faces.map(|&face| mesh.faces[face])))
}

/// The largest region may be the inside, or run round a rounded rim and hold both sides.
fn about_inside(mesh: &Mesh) -> Option<String> {
    /// A ring has about a quarter, and a thin shell nearly half.
    const MOST_INWARD_SHARE: f64 = 0.35;
    let share = inward_share_by_components(mesh);
    (share > MOST_INWARD_SHARE).then(|| {
        format!(
            "{:.0}% of the surface looks inward, as the inside of a shell does, and gets skin; \
             if that is not meant, pick another `region`, part the sides with a lower `crease_deg`, or set `flip`",
            100.0 * share
        )
    })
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
