//! A scene as binary glTF 2.0: a node for each body, in metres, with the request's own axes.

use std::borrow::Cow;

use gltf::binary::{Glb, Header};
use serde_json::{Value, json};

use crate::geometry::Point3;
use crate::geometry::scene::{Body, Paint, Scene};
use crate::solver::Units;

// From OpenGL, as glTF has them.
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// The binary chunk, and the JSON that says what is in it.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

/// The scene has a body.
pub fn render(scene: &Scene, label: Option<&str>, units: Units) -> anyhow::Result<Vec<u8>> {
    // Positions are single floats, so they count from the middle.
    let [low, high] = scene.bodies[0].mesh.bounds();
    let (middle, metres) = ((low + high) / 2.0, units.millimetres() / 1000.0);

    let mut buffer = Buffer::default();
    let (mut nodes, mut meshes, mut materials) = (Vec::new(), Vec::new(), Vec::new());
    for (index, Body { name, paint, mesh }) in scene.bodies.iter().enumerate() {
        let positions = buffer.add_positions(
            mesh.vertices
                .iter()
                .map(|&vertex| (vertex - middle) * metres),
        );
        let indices = buffer.add_indices(&mesh.faces);
        let primitive =
            json!({"attributes": {"POSITION": positions}, "indices": indices, "material": index});
        nodes.push(json!({"name": name, "mesh": index}));
        meshes.push(json!({"name": name, "primitives": [primitive]}));
        materials.push(json!({
            "name": name,
            "doubleSided": true,
            "pbrMetallicRoughness": {"baseColorFactor": colour(*paint), "metallicFactor": 0.0, "roughnessFactor": 0.8},
        }));
    }
    let children: Vec<usize> = (0..nodes.len()).collect();
    nodes.push(json!({"name": label.unwrap_or("skin"), "translation": middle * metres, "children": children}));

    let document = json!({
        "asset": {"version": "2.0", "generator": "Tilewright"},
        "scene": 0,
        "scenes": [{"name": scene.caption, "nodes": [nodes.len() - 1]}],
        "nodes": nodes,
        "meshes": meshes,
        "materials": materials,
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{"byteLength": buffer.bytes.len()}],
    });
    let file = Glb {
        // The writer works out the header by itself.
        header: Header {
            magic: *b"glTF",
            version: 2,
            length: 0,
        },
        json: Cow::Owned(serde_json::to_vec(&document)?),
        bin: Some(Cow::Owned(buffer.bytes)),
    };
    Ok(file.to_vec()?)
}

impl Buffer {
    /// Returns its accessor's index, as the next does.
    fn add_positions(&mut self, points: impl Iterator<Item = Point3>) -> usize {
        let singles: Vec<[f32; 3]> = points
            .map(|point| point.coordinates().map(|along| along as f32))
            .collect();
        let [min, max] = Point3::bounds(singles.iter().map(|single| single.map(f64::from).into()));
        let accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": singles.len(), "min": min, "max": max});
        self.add(
            singles.iter().flatten().map(|along| along.to_le_bytes()),
            ARRAY_BUFFER,
            accessor,
        )
    }

    fn add_indices(&mut self, faces: &[[usize; 3]]) -> usize {
        let accessor =
            json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": 3 * faces.len()});
        let words = faces
            .iter()
            .flatten()
            .map(|&vertex| (vertex as u32).to_le_bytes());
        self.add(words, ELEMENT_ARRAY_BUFFER, accessor)
    }

    fn add(
        &mut self,
        words: impl Iterator<Item = [u8; 4]>,
        target: u32,
        mut accessor: Value,
    ) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(words.flatten());
        accessor["bufferView"] = self.views.len().into();
        self.views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start, "target": target}));
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }
}

/// Linear red, green, blue and opacity.
fn colour(paint: Paint) -> [f64; 4] {
    /// Hues that step by the golden section of a turn stay apart however many there are.
    const HUE_STEP: f64 = 0.381_966;
    const FIRST_HUE: f64 = 0.58;
    let (tint, brightness) = match paint {
        Paint::Container => return [0.6, 0.6, 0.62, 1.0],
        Paint::Tint(tint) => (tint, 0.9),
        Paint::DarkTint(tint) => (tint, 0.25),
    };
    let hue = FIRST_HUE + HUE_STEP * tint as f64;
    let channel = |third: f64| {
        let nearness = (1.0 + (std::f64::consts::TAU * (hue - third / 3.0)).cos()) / 2.0;
        brightness * (0.05 + 0.95 * nearness * nearness)
    };
    [channel(0.0), channel(1.0), channel(2.0), 1.0]
}
