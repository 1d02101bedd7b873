//! A surface as a request states it.

use serde::Deserialize;
use serde::de::IgnoredAny;
use utoipa::ToSchema;

use super::invalid::Invalid;
use super::json::Whole;
use super::limits::Limits;
use super::numbers::LARGEST_NUMBER;
use crate::geometry::{Mesh, Point3};

/// A mesh of triangles. In a request with files it may be `{"file": NAME}` instead, for an STL, OBJ
/// or PLY file, with the options `file_units`, `region`, `crease_deg` and `flip`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Surface)]
pub struct SurfaceInput {
    /// The corners of the faces.
    #[schema(required, nullable = false)]
    vertices: Option<Vec<Point3>>,
    /// Three indices into `vertices` each, from 0, counter-clockwise as seen from the side that
    /// carries the skin. Faces are joined where they share two indices.
    #[schema(required, value_type = Vec<[u32; 3]>, min_items = 1)]
    faces: Option<Vec<Vec<Whole>>>,
    /// Set when a file is read: `file` is its name. It changes nothing.
    #[serde(rename = "source")]
    #[schema(value_type = Option<Object>, nullable = false)]
    _source: Option<IgnoredAny>,
    /// Whoever attaches the files replaces it, so here it is a mistake that deserves its own words.
    #[schema(ignore)]
    file: Option<IgnoredAny>,
}

impl SurfaceInput {
    /// It stands at `pointer`. Its faces and vertices keep their numbers.
    pub fn validate(self, pointer: &str, limits: &Limits) -> Result<Mesh, Invalid> {
        let refusal =
            |member: &str, detail: &str| Invalid::new(format!("{pointer}/{member}"), detail);
        if self.file.is_some() {
            return Err(refusal(
                "file",
                "names a file, but none came with the request; send both as multipart/form-data",
            ));
        }
        let vertices = self
            .vertices
            .ok_or_else(|| refusal("vertices", "is required"))?;
        let listed = self.faces.ok_or_else(|| refusal("faces", "is required"))?;
        if listed.is_empty() {
            return Err(refusal("faces", "is empty"));
        }
        if listed.len() > limits.max_faces {
            let detail = format!(
                "has {} faces, past the limit of {}",
                listed.len(),
                limits.max_faces
            );
            return Err(refusal("faces", &detail));
        }

        let is_too_far = |vertex: &Point3| {
            vertex
                .coordinates()
                .iter()
                .any(|along| along.abs() > LARGEST_NUMBER)
        };
        if let Some(index) = vertices.iter().position(is_too_far) {
            let detail = format!("has a coordinate beyond ±{LARGEST_NUMBER:e}");
            return Err(refusal(&format!("vertices/{index}"), &detail));
        }

        let mut faces = Vec::with_capacity(listed.len());
        for (index, face) in listed.iter().enumerate() {
            let refused = |detail: String| refusal(&format!("faces/{index}"), &detail);
            let &[Whole(a), Whole(b), Whole(c)] = &face[..] else {
                return Err(refused(format!(
                    "has {} corners; split it into triangles",
                    face.len()
                )));
            };
            let (last, count) = (a.max(b).max(c), vertices.len());
            if last >= count as u64 {
                return Err(refused(format!(
                    "names vertex {last}, but there are {count}, and they count from 0"
                )));
            }
            faces.push([a, b, c].map(|vertex| vertex as usize));
        }
        Ok(Mesh { vertices, faces })
    }
}
