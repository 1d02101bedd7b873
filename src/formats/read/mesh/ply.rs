//! PLY, as text or in either byte order, through `ply-rs-bw`.

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{
    ElementDef, Encoding, Header, Property, PropertyAccess, PropertyAccessResult,
};

use super::lines::{lines, starts_with, with_decimal_points};
use super::polygons::Polygons;
use crate::formats::read::refusal::{BadDrawing, Read, quoted, refuse};
use crate::geometry::Point3;

const END_OF_HEADER: &[u8] = b"end_header";
const AXES: [&str; 3] = ["x", "y", "z"];
const CORNER_LISTS: [&str; 2] = ["vertex_indices", "vertex_index"];

/// What is kept of one element, which may be a vertex or a face.
#[derive(Default)]
struct Record {
    position: [f64; 3],
    /// `None` if they are no whole numbers from 0.
    corners: Option<Vec<u32>>,
}

impl PropertyAccess for Record {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        if let Some(axis) = AXES.iter().position(|&axis| axis == name) {
            self.position[axis] = match property {
                Property::Double(value) => value,
                other => other.to_f32_lossy().map_or(f64::NAN, f64::from),
            };
        } else if CORNER_LISTS.contains(&name) {
            self.corners = property.to_u32_list();
        }
        PropertyAccessResult::Set
    }
}

pub fn is_ply(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(64)]);
    lines(&start).next().is_some_and(|(_, line)| line == "ply")
}

pub fn read(bytes: &[u8], polygons: &mut Polygons) -> Read<()> {
    let (header, mut body) = split(bytes)?;
    check_elements(&header, polygons)?;

    let parser = Parser::<Record>::new();
    let text = String::from_utf8_lossy(if header.encoding == Encoding::Ascii {
        body
    } else {
        &[]
    });
    let mut rows = lines(&text).map(|(_, line)| line);
    // An element without properties takes no bytes, and a file could list any number of them.
    for element in header
        .elements
        .values()
        .filter(|element| !element.properties.is_empty())
    {
        for number in 1..=element.count {
            let record = match header.encoding {
                Encoding::Ascii => rows
                    .next()
                    .map(|row| text_record(&parser, row, element).ok_or(row)),
                Encoding::BinaryBigEndian => parser
                    .read_big_endian_element(&mut body, element)
                    .ok()
                    .map(Ok),
                Encoding::BinaryLittleEndian => parser
                    .read_little_endian_element(&mut body, element)
                    .ok()
                    .map(Ok),
            };
            let name = quoted(&element.name);
            match record {
                Some(Ok(record)) => keep(record, &element.name, number, polygons)?,
                Some(Err(row)) => refuse!(
                    "{name} {number}, {}, is not as the header says",
                    quoted(row)
                ),
                None => refuse!(
                    "the file is cut off or damaged at {name} {number} of {}",
                    element.count
                ),
            }
        }
    }
    if let Some(row) = rows.next() {
        refuse!(
            "the file goes on with {}, after all that its header lists",
            quoted(row)
        );
    }
    Ok(())
}

/// The header, and the bytes after it.
fn split(bytes: &[u8]) -> Read<(Header, &[u8])> {
    let is_line_break = |byte: &u8| b"\r\n".contains(byte);
    let starts_last_line =
        |window: &[u8]| is_line_break(&window[0]) && &window[1..] == END_OF_HEADER;
    let Some(before) = bytes
        .windows(1 + END_OF_HEADER.len())
        .position(starts_last_line)
    else {
        refuse!("the file is cut off: its header has no `end_header`");
    };
    let (head, rest) = bytes.split_at(before + 1 + END_OF_HEADER.len());

    // Binary data may start with any byte, so only the header's own line ending is passed over.
    let rest = &rest[rest.iter().position(is_line_break).unwrap_or(rest.len())..];
    let ending = if head[before] == b'\n' && rest.starts_with(b"\r\n") {
        2
    } else {
        1
    };

    let mut tidy = String::new();
    for (_, line) in lines(&String::from_utf8_lossy(head)) {
        if !starts_with(line, "comment") && !starts_with(line, "obj_info") {
            tidy += &line.split_whitespace().collect::<Vec<_>>().join(" ");
            tidy.push('\n');
        }
    }
    let header = Parser::<Record>::new()
        .read_ply_header(&mut tidy.as_bytes())
        .map_err(|error| {
            let line = error
                .line()
                .and_then(|number| tidy.lines().nth(number.saturating_sub(1)));
            BadDrawing(format!(
                "the header cannot be read at {}",
                quoted(line.unwrap_or("ply"))
            ))
        })?;
    Ok((header, rest.get(ending..).unwrap_or_default()))
}

fn check_elements(header: &Header, polygons: &Polygons) -> Read<()> {
    let has = |element: &str, property: &str| {
        header
            .elements
            .get(element)
            .is_some_and(|own| own.properties.contains_key(property))
    };
    if !AXES.iter().all(|axis| has("vertex", axis)) {
        refuse!("the header lists no `vertex` with `x`, `y` and `z`");
    }
    if header.elements.contains_key("tristrips") {
        refuse!("the file holds strips of triangles; export it with plain faces");
    }
    let faces = header.elements.get("face").map_or(0, |faces| faces.count);
    if faces > 0 && !CORNER_LISTS.iter().any(|list| has("face", list)) {
        refuse!("the header's `face` has no `vertex_indices`");
    }
    polygons.expect(faces)
}

/// The crate takes neither `.5` nor `nan`, which scanners write for a normal that they lack.
fn text_record(parser: &Parser<Record>, row: &str, element: &ElementDef) -> Option<Record> {
    /// Too large for a coordinate, so it is refused where it matters.
    const FOR_NAN: f64 = 1e38;
    let respelled = || {
        let mut plain = String::new();
        for word in with_decimal_points(row).split_whitespace() {
            let number: f64 = word.parse().ok()?;
            plain += &format!(
                "{} ",
                if number.abs() < FOR_NAN {
                    number
                } else {
                    FOR_NAN
                }
            );
        }
        parser.read_ascii_element(&plain, element).ok()
    };
    parser
        .read_ascii_element(row, element)
        .ok()
        .or_else(respelled)
}

fn keep(record: Record, element: &str, number: usize, polygons: &mut Polygons) -> Read<()> {
    match (element, record.corners) {
        ("vertex", _) => polygons.vertices.push(Point3::from(record.position)),
        ("face", Some(corners)) => {
            polygons.add_face(corners.into_iter().map(|corner| corner as usize))?
        }
        ("face", None) => refuse!("face {number} names a vertex that is no whole number from 0"),
        _ => {}
    }
    Ok(())
}
