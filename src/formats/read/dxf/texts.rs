//! The lines of a DXF's TEXT, ATTRIB or MTEXT, without their formatting. The numbers are DXF's group codes.

use super::code_page::CodePage;
use super::entities::plane_of;
use super::records::Record;
use crate::geometry::Point;
use crate::geometry::lettering::{Alignment, Lettering, estimated_width};

/// DXF's default height, in the drawing's units.
const HEIGHT: f64 = 2.5;

/// `None` for an entity that is no text, or does not lie flat. No line has a font yet.
pub fn lines(entity: &Record, code_page: CodePage) -> Option<Vec<Lettering>> {
    let plane = plane_of(entity).ok()?;
    match entity.kind {
        b"TEXT" => Some(vec![single_line(entity, 73, code_page).mapped(plane)]),
        b"ATTRIB" | b"ATTDEF" => Some(vec![single_line(entity, 74, code_page).mapped(plane)]),
        b"MTEXT" => Some(paragraphs(entity, plane.determinant(), code_page)),
        _ => None,
    }
}

/// `vertical_code` is that of its vertical alignment.
fn single_line(entity: &Record, vertical_code: u16, code_page: CodePage) -> Lettering {
    const BACKWARD: u32 = 2;
    const UPSIDE_DOWN: u32 = 4;

    let text = with_symbols(&code_page.decode(entity.text(1).unwrap_or_default()));
    let height = entity.number(40, HEIGHT);
    let way = Point::at_angle(entity.number(50, 0.0).to_radians());
    let sense = |flag| if entity.has_flag(71, flag) { -1.0 } else { 1.0 };
    let mut along = way * (height * entity.number(41, 1.0) * sense(BACKWARD));
    let slant = way * entity.number(51, 0.0).to_radians().tan();
    let up = (way.perpendicular() + slant) * (height * sense(UPSIDE_DOWN));

    // Any alignment but the default is about a second point.
    let first = entity.point(10);
    let second = entity.points(11).first().copied().unwrap_or(first);
    let [horizontal, vertical] = [72, vertical_code].map(|code| entity.number(code, 0.0) as u8);
    let above_baseline = match vertical {
        1 => -0.3,
        2 => 0.5,
        3 => 1.0,
        _ => 0.0,
    };
    let (alignment, anchor) = match horizontal {
        0 if vertical == 0 => (Alignment::Start, first),
        1 => (Alignment::Middle, second - up * above_baseline),
        2 => (Alignment::End, second - up * above_baseline),
        4 => (Alignment::Middle, second - up * 0.5),
        // It is stretched from one point to the other.
        3 | 5 if first != second && !text.is_empty() => {
            along = (second - first) / estimated_width(&text);
            (Alignment::Middle, first.lerp(second, 0.5))
        }
        _ => (Alignment::Start, second - up * above_baseline),
    };
    Lettering {
        text,
        anchor,
        alignment,
        along,
        up,
        font: None,
    }
}

/// `sense` is -1 if it is seen from below.
fn paragraphs(entity: &Record, sense: f64, code_page: CodePage) -> Vec<Lettering> {
    /// From baseline to baseline, in heights.
    const PITCH: f64 = 5.0 / 3.0;

    let bytes: Vec<u8> = entity
        .texts(3)
        .chain(entity.texts(1))
        .flatten()
        .copied()
        .collect();
    let text = with_symbols(&without_formatting(&code_page.decode(&bytes)));
    let height = entity.number(40, HEIGHT);
    let column_width = entity.number(41, 0.0) / height;
    let lines: Vec<&str> = text
        .lines()
        .flat_map(|line| wrapped(line, column_width))
        .collect();

    let stated_way = Some(entity.point(11)).filter(|way| way.length() > 0.0);
    let way = stated_way.map_or(
        Point::at_angle(entity.number(50, 0.0).to_radians()),
        Point::unit,
    );
    let up = way.perpendicular() * (sense * height);

    // The nine points of attachment are numbered row by row from the top left.
    let attachment = (entity.number(71, 1.0) as usize).clamp(1, 9) - 1;
    let pitch = PITCH * entity.number(44, 1.0);
    let depth = 1.0 + pitch * lines.len().saturating_sub(1) as f64;
    let top = entity.point(10) + up * (depth * (attachment / 3) as f64 / 2.0);
    let lettering = |(number, line): (usize, &str)| Lettering {
        text: line.to_owned(),
        anchor: top - up * (1.0 + pitch * number as f64),
        alignment: [Alignment::Start, Alignment::Middle, Alignment::End][attachment % 3],
        along: way * height,
        up,
        font: None,
    };
    lines
        .into_iter()
        .enumerate()
        .filter(|(_, line)| !line.is_empty())
        .map(lettering)
        .collect()
}

/// Broken at spaces. `width` is in heights, and 0 for no limit.
fn wrapped(paragraph: &str, width: f64) -> Vec<&str> {
    /// Widths are only estimated, and a column is often just as wide as its one line.
    const LEEWAY: f64 = 1.25;

    let mut lines = Vec::new();
    let (mut start, mut end, mut filled) = (0, 0, 0.0);
    for word in paragraph.split_inclusive(' ') {
        filled += estimated_width(word);
        if width > 0.0 && end > start && filled > LEEWAY * width {
            lines.push(paragraph[start..end].trim_end());
            (start, filled) = (end, estimated_width(word));
        }
        end += word.len();
    }
    lines.push(&paragraph[start..]);
    lines
}

/// An MTEXT's words, with a line end for each new paragraph.
fn without_formatting(text: &str) -> String {
    let mut plain = String::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        if character != '\\' {
            plain.extend(Some(character).filter(|own| !matches!(own, '{' | '}')));
            continue;
        }

        let command = characters.next().unwrap_or('\\');
        let argument = characters.by_ref().take_while(|&own| own != ';');
        match command {
            'P' | 'N' | 'X' => plain.push('\n'),
            '~' => plain.push(' '),
            'L' | 'l' | 'O' | 'o' | 'K' | 'k' => {}
            'S' => {
                plain.extend(argument.map(|own| if matches!(own, '^' | '#') { '/' } else { own }))
            }
            'A' | 'C' | 'c' | 'F' | 'f' | 'H' | 'Q' | 'T' | 'W' | 'p' => argument.for_each(drop),
            _ => plain.push(command),
        }
    }
    plain
}

/// With the characters that codes such as `%%d` stand for.
fn with_symbols(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, code)) = rest.split_once("%%") {
        let (symbol, length) = match code.bytes().next().map(|byte| byte.to_ascii_lowercase()) {
            Some(b'c') => ("Ø", 1),
            Some(b'd') => ("°", 1),
            Some(b'p') => ("±", 1),
            Some(b'%') => ("%", 1),
            // These start and end a line under or over the text.
            Some(b'u' | b'o') => ("", 1),
            _ => ("%%", 0),
        };
        plain.extend([before, symbol]);
        rest = &code[length..];
    }
    (plain + rest)
        .replace("^J", "\n")
        .replace("^I", " ")
        .replace("^ ", "^")
}
