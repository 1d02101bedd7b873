//! STL, binary or text, through `stl_io`. Its normals are not read: the corners' order counts.

use std::io::Cursor;

use super::lines::{lines, starts_with, with_decimal_points};
use super::polygons::Polygons;
use crate::formats::read::refusal::{BadDrawing, Read, refuse};
use crate::geometry::Point3;

const TITLE_BYTES: usize = 80;
/// The title, and the number of facets.
const HEADER_BYTES: usize = 84;
const FACET_BYTES: usize = 50;

/// The number that a binary file's header states.
fn stated_facets(bytes: &[u8]) -> Option<usize> {
    let count = bytes.get(TITLE_BYTES..HEADER_BYTES)?.try_into().ok()?;
    Some(u32::from_le_bytes(count) as usize)
}

/// Many binary files start with `solid`, as text files do, so the size decides. A file of the
/// wrong size is known by its first facet.
pub fn is_binary(bytes: &[u8]) -> bool {
    /// Four characters of text state more.
    const MOST_FACETS: usize = 100_000_000;
    const NORMAL_BYTES: usize = 12;
    let Some(count) = stated_facets(bytes) else {
        return false;
    };
    if (bytes.len() - HEADER_BYTES) as u64 == count as u64 * FACET_BYTES as u64 {
        return true;
    }

    let is_ordinary = |&word: &[u8; 4]| {
        let size = f32::from_le_bytes(word).abs();
        size == 0.0 || (1e-30..1e12).contains(&size)
    };
    let corners = bytes.get(HEADER_BYTES + NORMAL_BYTES..HEADER_BYTES + FACET_BYTES);
    count <= MOST_FACETS
        && !starts_with(&String::from_utf8_lossy(&bytes[..3]), "ply")
        && corners.is_some_and(|corners| corners.as_chunks().0.iter().all(is_ordinary))
}

pub fn is_text(text: &str) -> bool {
    let mut lines = lines(text).map(|(_, line)| line);
    let is_body = |line: &str| starts_with(line, "facet") || starts_with(line, "endsolid");
    lines.next().is_some_and(|line| starts_with(line, "solid")) && lines.take(2).any(is_body)
}

pub fn read_binary(bytes: &[u8], polygons: &mut Polygons) -> Read<()> {
    let stated = stated_facets(bytes).unwrap_or_default();
    let held = bytes.len().saturating_sub(HEADER_BYTES) / FACET_BYTES;
    if held < stated {
        refuse!("the file is cut off: its header states {stated} faces, and it holds {held}");
    }
    let rest = &bytes[HEADER_BYTES + stated * FACET_BYTES..];
    if held > stated && rest.iter().any(|&byte| byte != rest[0]) {
        refuse!(
            "the file's header states {stated} faces, but it is long enough for {held}; export it again"
        );
    }
    polygons.expect(stated)?;

    let mut untitled = bytes.to_vec();
    untitled[..TITLE_BYTES].fill(0);
    read_facets(untitled, polygons)
}

pub fn read_text(text: &str, polygons: &mut Polygons) -> Read<()> {
    // The crate takes one solid, in small letters, and normals that are numbers.
    let mut tidy = String::from("solid all\n");
    let mut has_ended = false;
    for (number, line) in lines(text) {
        let is_no_number = |word: &str| word.parse().is_ok_and(|value: f32| !value.is_finite());
        if starts_with(line, "vertex") && line.split_whitespace().any(is_no_number) {
            refuse!("line {number} has a coordinate that is not a number, or is too large");
        }
        has_ended = starts_with(line, "endsolid") || starts_with(line, "end solid");
        if starts_with(line, "facet") {
            tidy += "facet normal 0 0 0\n";
        } else if !has_ended && !starts_with(line, "solid") && !starts_with(line, "color") {
            tidy += &with_decimal_points(line).to_ascii_lowercase();
            tidy.push('\n');
        }
    }
    if !has_ended {
        refuse!("the file is cut off: it does not end with `endsolid`");
    }
    read_facets((tidy + "endsolid\n").into_bytes(), polygons)
}

fn read_facets(bytes: Vec<u8>, polygons: &mut Polygons) -> Read<()> {
    const MAX_QUOTED_CHARS: usize = 120;
    let unreadable = |number: usize, error: std::io::Error| {
        let cause: String = error.to_string().chars().take(MAX_QUOTED_CHARS).collect();
        BadDrawing(format!("face {number} cannot be read: {cause}"))
    };

    let mut source = Cursor::new(bytes);
    let facets = stl_io::create_stl_reader(&mut source).map_err(|error| unreadable(1, error))?;
    for (number, facet) in (1..).zip(facets) {
        let corners = facet.map_err(|error| unreadable(number, error))?.vertices;
        let first = polygons.vertices.len();
        polygons
            .vertices
            .extend(corners.map(|corner| Point3::from(corner.0.map(f64::from))));
        polygons.add_face(first..first + 3)?;
    }
    Ok(())
}
