//! Wavefront OBJ, through `tobj`. Only positions and faces are read, of all objects together.

use tobj::{LoadError, LoadOptions};

use super::lines::{lines, with_decimal_points};
use super::polygons::Polygons;
use crate::formats::read::refusal::{BadDrawing, Read, quoted, refuse};
use crate::geometry::Point3;

/// A file starts with one of these, after its comments.
const OPENINGS: [&str; 8] = ["v", "vn", "vt", "o", "g", "s", "mtllib", "usemtl"];

pub fn is_obj(text: &str) -> bool {
    let keywords = || {
        let statements = lines(text).filter(|(_, line)| !line.starts_with('#'));
        statements.filter_map(|(_, line)| line.split_whitespace().next())
    };
    keywords()
        .next()
        .is_some_and(|first| OPENINGS.contains(&first))
        && keywords()
            .filter(|&keyword| keyword == "v")
            .nth(2)
            .is_some()
}

pub fn read(text: &str, polygons: &mut Polygons, warnings: &mut Vec<String>) -> Read<()> {
    let mut tidy = String::new();
    let (mut vertices, mut triangles, mut has_free_forms) = (0, 0, false);
    for (number, statement) in statements(text) {
        has_free_forms |= statement.starts_with("surf");
        let Some(kept) = positions_only(&statement) else {
            continue;
        };
        let arguments = kept.split(' ').count() - 1;
        if arguments < 3 {
            refuse!(
                "line {number}, {}, needs three numbers; the file may be cut off",
                quoted(&statement)
            );
        }
        if kept.starts_with('v') {
            vertices += 1;
        } else {
            triangles += arguments - 2;
        }
        tidy += &kept;
        tidy.push('\n');
    }
    polygons.expect(triangles)?;
    if has_free_forms && triangles == 0 {
        refuse!("the file holds only free-form surfaces; export it as a polygon mesh");
    }
    if has_free_forms {
        warnings
            .push("the file's free-form surfaces are left out; export them as polygons".to_owned());
    }

    let mesh = load(&tidy).map_err(|error| explained(error, text, vertices))?;
    polygons.vertices = mesh
        .positions
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(Point3::from)
        .collect();
    let mut corners = mesh.indices.iter().map(|&index| index as usize);
    // The crate lists no sizes if all are three.
    let sizes = mesh
        .face_arities
        .iter()
        .copied()
        .chain(std::iter::repeat(3));
    for size in sizes {
        if corners.len() == 0 {
            break;
        }
        polygons.add_face(corners.by_ref().take(size as usize))?;
    }

    let unused = vertices - polygons.vertices.len();
    if unused > 0 {
        warnings.push(format!(
            "some vertices belong to no face, as if the file were cut off ({unused} in all)"
        ));
    }
    Ok(())
}

/// Each with the number of its first line. A backslash continues a line, and `#` starts a comment.
fn statements(text: &str) -> impl Iterator<Item = (usize, String)> {
    let mut lines =
        lines(text).map(|(number, line)| (number, line.split('#').next().unwrap_or_default()));
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut statement = first.to_owned();
        while statement.ends_with('\\') {
            statement.pop();
            statement.push(' ');
            statement += lines.next().map_or("", |(_, next)| next);
        }
        Some((number, statement))
    })
}

/// A vertex without its colour, or a face without its normals and textures. `None` for all else.
fn positions_only(statement: &str) -> Option<String> {
    let mut words = statement.split_whitespace();
    let kept: Vec<&str> = match words.next()? {
        "v" => std::iter::once("v").chain(words.take(3)).collect(),
        "f" | "fo" => std::iter::once("f")
            .chain(words.filter_map(|corner| corner.split('/').next()))
            .collect(),
        _ => return None,
    };
    Some(with_decimal_points(&kept.join(" ")))
}

fn load(tidy: &str) -> Result<tobj::Mesh, LoadError> {
    let no_materials = |_: &_| Err(LoadError::OpenFileFailed);
    let (models, _) =
        tobj::load_obj_buf(&mut tidy.as_bytes(), &LoadOptions::default(), no_materials)?;
    Ok(models
        .into_iter()
        .next()
        .map(|model| model.mesh)
        .unwrap_or_default())
}

/// The crate names no line, so the first that is at fault is looked for here.
fn explained(error: LoadError, text: &str, vertices: usize) -> BadDrawing {
    let mut so_far = 0;
    for (number, statement) in statements(text) {
        let Some(kept) = positions_only(&statement) else {
            continue;
        };
        let (is_vertex, mut words) = (kept.starts_with('v'), kept.split(' ').skip(1));
        so_far += i64::from(is_vertex);
        let is_known = |word: &str| {
            word.parse()
                .is_ok_and(|index| index != 0 && (-so_far..=vertices as i64).contains(&index))
        };

        let cause = if is_vertex {
            words
                .find(|word| word.parse::<f64>().is_err())
                .map(|word| format!("{} is not a number", quoted(word)))
        } else {
            let unknown = words.find(|word| !is_known(word));
            unknown.map(|word| {
                format!(
                    "there is no vertex {}; there are {vertices}, and they count from 1",
                    quoted(word)
                )
            })
        };
        if let Some(cause) = cause {
            return BadDrawing(format!("line {number}: {cause}"));
        }
    }
    BadDrawing(format!("the file cannot be read as OBJ: {error}"))
}
