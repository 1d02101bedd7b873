use std::fmt::Write;

use rand::RngExt;

use super::*;
use crate::formats::exercise::exercise_mesh;
use crate::formats::read::FileUnits;
use crate::geometry::testing::seeded;
use crate::solver::Units;
use crate::surface::testing::cuboid;

const OPTIONS: MeshOptions = MeshOptions {
    units: Units::Mm,
    file_units: None,
    max_faces: 100,
};

fn solid() -> Mesh {
    cuboid([40.5, 20.0, 30.25])
}

fn binary_stl(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid, as some programs start a binary file").into_bytes();
    bytes.extend((mesh.faces.len() as u32).to_le_bytes());
    for face in 0..mesh.faces.len() {
        bytes.extend([0; 12]);
        let numbers = mesh
            .corners(face)
            .into_iter()
            .flat_map(|at| at.coordinates());
        bytes.extend(numbers.flat_map(|number| (number as f32).to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

fn text_stl(mesh: &Mesh) -> String {
    let mut text = String::from("solid box\n");
    for face in 0..mesh.faces.len() {
        text += " facet normal nan nan nan\n  outer loop\n";
        for at in mesh.corners(face) {
            writeln!(text, "   vertex {:e} {:e} {:e}", at.x, at.y, at.z).unwrap();
        }
        text += "  endloop\n endfacet\n";
    }
    text + "endsolid box\n"
}

fn obj(mesh: &Mesh) -> String {
    let mut text = String::from("# a box\nmtllib missing.mtl\n");
    for at in &mesh.vertices {
        writeln!(text, "v {} {} {} 1 0 0", at.x, at.y, at.z).unwrap();
    }
    for (number, &[a, b, c]) in mesh.faces.iter().enumerate() {
        let from_end = c as isize - mesh.vertices.len() as isize;
        writeln!(
            text,
            "o side{number}\nf {}/9/9 {}//9 {from_end}",
            a + 1,
            b + 1
        )
        .unwrap();
    }
    text
}

fn ply_header(mesh: &Mesh, format: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\ncomment a box\nelement vertex {}\nproperty double x\nproperty double y\n\
         property double z\nelement face {}\nproperty list uchar int vertex_indices\nend_header\n",
        mesh.vertices.len(),
        mesh.faces.len()
    )
}

fn text_ply(mesh: &Mesh) -> String {
    let mut text = ply_header(mesh, "ascii");
    for at in &mesh.vertices {
        writeln!(text, "{} {} {}", at.x, at.y, at.z).unwrap();
    }
    for [a, b, c] in &mesh.faces {
        writeln!(text, "3 {a} {b} {c}").unwrap();
    }
    text
}

fn binary_ply(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = ply_header(mesh, "binary_big_endian").into_bytes();
    let numbers = mesh.vertices.iter().flat_map(|at| at.coordinates());
    bytes.extend(numbers.flat_map(f64::to_be_bytes));
    for face in &mesh.faces {
        bytes.push(3);
        bytes.extend(face.iter().flat_map(|&at| (at as i32).to_be_bytes()));
    }
    bytes
}

fn texts(mesh: &Mesh) -> [String; 3] {
    [text_stl(mesh), obj(mesh), text_ply(mesh)]
}

fn all_forms(mesh: &Mesh) -> Vec<Vec<u8>> {
    let mut forms = vec![binary_stl(mesh), binary_ply(mesh)];
    forms.extend(texts(mesh).map(String::into_bytes));
    forms
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let refusal = mesh(bytes.as_ref(), &OPTIONS).err().unwrap().to_string();
    assert!(refusal.contains(cause), "{refusal}");
}

#[test]
fn every_form_gives_the_same_mesh_however_its_text_was_saved() {
    let mut forms = all_forms(&solid());
    for text in texts(&solid()) {
        let utf16 = format!("\u{feff}{text}");
        forms.push(utf16.encode_utf16().flat_map(u16::to_le_bytes).collect());
        let saved = [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n\n").replace(' ', "\t"),
            text.replace(".5", ",5").replace(".25", ",25"),
            text.trim_end().to_owned(),
        ];
        forms.extend(saved.map(String::into_bytes));
    }
    forms.push(text_stl(&solid()).to_uppercase().into_bytes());

    for bytes in forms {
        let text = String::from_utf8_lossy(&bytes);
        let file = mesh(&bytes, &OPTIONS).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(
            (file.mesh, file.warnings),
            (solid().part(solid().faces), vec![]),
            "{text}"
        );
    }
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_not_taken_for_whole() {
    for bytes in [binary_stl(&solid()), binary_ply(&solid())] {
        assert_refused(&bytes[..bytes.len() - 7], "cut off");
        assert!((0..bytes.len()).all(|end| mesh(&bytes[..end], &OPTIONS).is_err()));
    }
    for text in [text_stl(&solid()), text_ply(&solid())] {
        let last_line = text.trim_end().rfind('\n').unwrap();
        assert_refused(&text[..last_line], "cut off");
        assert!((0..last_line).all(|end| mesh(&text.as_bytes()[..end], &OPTIONS).is_err()));
    }
}

#[test]
fn a_refusal_names_the_cause() {
    let corners = "v 0 0 0\nv 90 0 0\nv 0 90 0\n";
    for (faces, cause) in [
        ("f 1 2 4", "line 4: there is no vertex `4`"),
        ("f 0 1 2", "line 4: there is no vertex `0`"),
        ("f 1 2 -4", "line 4: there is no vertex `-4`"),
        ("f 1 2", "line 4"),
        ("v 1 x 3\nf 1 2 3", "`x` is not a number"),
        ("f 1 2 2", "no face of the mesh has an area"),
        ("", "no faces"),
    ] {
        assert_refused(format!("{corners}{faces}\n"), cause);
    }
    assert_refused(
        text_ply(&solid()).replace("\n3 0 ", "\n3 8 "),
        "names vertex 8",
    );
    assert_refused("", "empty");
    assert_refused("<svg/>", "STL, OBJ or PLY");

    let mut lost = solid();
    lost.vertices[2].y = f64::NAN;
    let mut large = solid();
    large.faces = large.faces.repeat(9);
    for (wrong, cause) in [(lost, "not a number"), (large, "past the limit of 100")] {
        for bytes in all_forms(&wrong) {
            assert_refused(bytes, cause);
        }
    }
}

#[test]
fn a_face_that_is_not_convex_is_split_within_itself() {
    let angle = "v 60 20 5\nv 20 20 5\nv 20 60 5\nv 0 60 5\nv 0 0 5\nv 60 0 5\nf 1 2 3 4 5 6\n";
    let file = mesh(angle.as_bytes(), &OPTIONS).unwrap();
    assert_eq!((file.mesh.area(), file.warnings), (2000.0, vec![]));
    assert!((0..4).all(|face| file.mesh.area_vector(face).z > 0.0));
}

#[test]
fn a_doubtful_size_is_told_and_a_stated_unit_converts() {
    let in_metres = obj(&cuboid([0.2, 0.1, 0.05]));
    let doubted = mesh(in_metres.as_bytes(), &OPTIONS).unwrap();
    assert!(doubted.warnings[0].contains("in m it would be 200 mm"));

    let options = MeshOptions {
        file_units: Some(FileUnits::M),
        ..OPTIONS
    };
    let file = mesh(in_metres.as_bytes(), &options).unwrap();
    assert_eq!(file.mesh.bounds()[1].coordinates(), [200.0, 100.0, 50.0]);
    assert!(file.warnings.is_empty());
}

#[test]
fn damaged_files_are_read_or_refused() {
    let mut random = seeded(1);
    let mut faces_read = 0;
    for whole in all_forms(&solid()) {
        for _ in 0..300 {
            let mut bytes = whole.clone();
            for _ in 0..random.random_range(1..4) {
                let [from, to] = [0; 2].map(|_| random.random_range(0..bytes.len()));
                bytes[to] = if random.random() {
                    bytes[from]
                } else {
                    random.random()
                };
            }
            faces_read += exercise_mesh(&bytes);
        }
    }
    assert!(faces_read > 1000);
}
