//! Takes any bytes the whole way of a drawing or a mesh, for the fuzzer and the tests.

use serde_json::json;

use super::read::mesh::{MeshFile, MeshOptions};
use super::read::{self, Options};
use super::{dxf, stated, svg};
use crate::geometry::Shape;
use crate::geometry::arcs::Side;
use crate::geometry::drawing::{Drawing, Layer};
use crate::kinds;
use crate::solver::{Limits, Units};
use crate::surface::Surface;

/// Returns the number of parts, and panics if one is no valid polygon. The largest is also stated
/// in a request, read from that, and written in both formats.
pub fn exercise_drawing(bytes: &[u8]) -> usize {
    // The length picks the options, so that a fuzzer reaches them all.
    let options = Options {
        side: [Side::On, Side::Outside, Side::Inside][bytes.len() % 3],
        ignore_open: bytes.len().is_multiple_of(2),
        shared_edges: [None, None, None, Some(true), Some(false)][bytes.len() % 5],
        ..Options::default()
    };
    let Ok(found) = read::outlines(bytes, &options) else {
        return 0;
    };
    let shape_of =
        |part: &read::Part| Shape::new(std::slice::from_ref(&part.rings), &mut Vec::new());
    let shapes: Vec<Shape> = found
        .parts
        .iter()
        .map(|part| shape_of(part).expect("a part is valid"))
        .collect();

    let part = stated::shape(&found.parts[..1], &found.warnings);
    let request = json!({"kind": "lattice_packing", "input": {"part": part}});
    let _ = kinds::parse_request(&request.to_string(), &Limits::default());

    let shape = shapes[0]
        .clone()
        .with_artwork(vec![Some(found.parts[0].artwork.clone())]);
    let drawing = Drawing {
        caption: String::new(),
        layers: vec![Layer::container("outline", &shape)],
        sheets: Vec::new(),
    };
    let file = dxf::to_cut(&drawing, Units::Mm);
    assert!(file.ends_with(b"EOF\r\n"));
    if let Ok(text) = svg::to_cut(&drawing, None, Units::Mm) {
        roxmltree::Document::parse(&text).expect("an SVG is XML");
    }
    shapes.len()
}

/// Returns the number of faces, and panics if a mesh that was read is not fit for a request.
pub fn exercise_mesh(bytes: &[u8]) -> usize {
    let options = MeshOptions {
        units: Units::Mm,
        file_units: None,
        max_faces: Limits::default().max_faces,
    };
    let Ok(MeshFile { mesh, .. }) = read::mesh::mesh(bytes, &options) else {
        return 0;
    };
    let surface = Surface::new(mesh);
    assert_eq!(surface.sound_faces.len(), surface.mesh.faces.len());
    assert!(surface.mesh.area().is_finite());
    surface.sound_faces.len()
}
