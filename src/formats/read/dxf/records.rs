//! A DXF file, ASCII or binary, as records: an entity or table entry with its group codes.
//!
//! Values are kept by code and not by place, so their order matters only within one code.

use crate::formats::read::refusal::{Read, refuse};
use crate::geometry::Point;

const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Text(&'a [u8]),
    Number(f64),
    /// What should be a finite number, and its line if the file has lines.
    Garbled(Option<usize>),
}

#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub kind: &'a [u8],
    pub pairs: &'a [(u16, Value<'a>)],
}

pub fn is_dxf(bytes: &[u8]) -> bool {
    let mut lines = bytes
        .split(|&byte| byte == b'\n' || byte == b'\r')
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty());
    let is_ascii = match (lines.next(), lines.next()) {
        (Some(b"0"), Some(kind)) => kind.first().is_some_and(u8::is_ascii_alphabetic),
        (first, _) => first == Some(b"999"),
    };
    is_ascii || bytes.starts_with(BINARY_MARK)
}

/// Only the codes that geometry, names, colours, owners and units need are kept.
pub fn pairs(bytes: &[u8]) -> Read<Vec<(u16, Value<'_>)>> {
    let mut pairs = Vec::new();
    let mut keep = |code: u16, value| {
        if matches!(code, 0..100 | 210..=230 | 330 | 420 | 1000 | 1001) {
            pairs.push((code, value));
        }
        code == 0 && matches!(value, Value::Text(b"EOF"))
    };
    let has_ended = match bytes.strip_prefix(BINARY_MARK) {
        Some(rest) => binary_pairs(rest, &mut keep).is_some(),
        None => ascii_pairs(bytes, &mut keep)?,
    };
    let last_record = pairs.iter().rfind(|(code, _)| *code == 0);
    if !has_ended && !matches!(last_record, Some((_, Value::Text(b"ENDSEC")))) {
        refuse!("the DXF is cut off before its end");
    }
    Ok(pairs)
}

fn ascii_pairs<'a>(bytes: &'a [u8], keep: &mut impl FnMut(u16, Value<'a>) -> bool) -> Read<bool> {
    let line_end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let blank_lines = bytes
        .iter()
        .take_while(|byte| byte.is_ascii_whitespace())
        .filter(|&&byte| byte == line_end)
        .count();
    let mut lines = bytes
        .split(|&byte| byte == line_end)
        .zip(1..)
        .skip(blank_lines);
    while let (Some((code, line)), Some((value, _))) = (lines.next(), lines.next()) {
        let (code, line): (_, usize) = (code.trim_ascii(), line);
        let Some(code) = str::from_utf8(code)
            .ok()
            .and_then(|code| code.parse::<i32>().ok())
        else {
            if code.is_empty() && lines.all(|(rest, _)| rest.trim_ascii().is_empty()) {
                break;
            }
            refuse!("line {line} of the DXF is no group code");
        };
        let value = match code {
            10..100 | 210..=230 | 420 => ascii_number(value.trim_ascii(), line + 1),
            // A long text goes on from one pair to the next, perhaps at a space.
            1 | 3 => Value::Text(value.strip_suffix(b"\r").unwrap_or(value)),
            _ => Value::Text(value.trim_ascii()),
        };
        if keep(u16::try_from(code).unwrap_or(u16::MAX), value) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn ascii_number(text: &[u8], line: usize) -> Value<'static> {
    // Some programs write a decimal comma.
    let text = String::from_utf8_lossy(text);
    match text.parse().or_else(|_| text.replace(',', ".").parse()) {
        Ok(number) if f64::is_finite(number) => Value::Number(number),
        _ => Value::Garbled(Some(line)),
    }
}

/// `None` if the bytes run out first. The sizes of values are those of Autodesk's DXF reference.
fn binary_pairs<'a>(
    mut bytes: &'a [u8],
    keep: &mut impl FnMut(u16, Value<'a>) -> bool,
) -> Option<()> {
    // Up to R12 a code takes one byte, and the first is followed at once by its text.
    let has_short_codes = bytes.get(1) != Some(&0);
    loop {
        let code = match bytes.split_off_first().copied()? {
            low if !has_short_codes => u16::from_le_bytes([low, bytes.split_off_first().copied()?]),
            255 => u16::from_le_bytes(take(&mut bytes)?),
            short => short.into(),
        };
        let value = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                match f64::from_le_bytes(take(&mut bytes)?) {
                    number if number.is_finite() => Value::Number(number),
                    _ => Value::Garbled(None),
                }
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                Value::Number(i16::from_le_bytes(take(&mut bytes)?).into())
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => {
                Value::Number(i32::from_le_bytes(take(&mut bytes)?).into())
            }
            160..=169 => Value::Text(bytes.split_off(..8)?),
            290..=299 => Value::Text(bytes.split_off(..1)?),
            310..=319 | 1004 => {
                let length = bytes.split_off_first().copied()?;
                Value::Text(bytes.split_off(..usize::from(length))?)
            }
            _ => Value::Text(
                bytes
                    .split_off(..=bytes.iter().position(|&byte| byte == 0)?)?
                    .split_last()?
                    .1,
            ),
        };
        if keep(code, value) {
            return Some(());
        }
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

/// From its SECTION record on. Empty if the file has none of that name.
pub fn section<'a>(records: &'a [Record<'a>], name: &[u8]) -> &'a [Record<'a>] {
    let is_start = |record: &Record| record.kind == b"SECTION" && record.text(2) == Some(name);
    let Some(start) = records.iter().position(is_start) else {
        return &[];
    };
    let mut sections = records[start..].split(|record| record.kind == b"ENDSEC");
    sections.next().unwrap_or_default()
}

pub fn records<'a>(pairs: &'a [(u16, Value<'a>)]) -> Vec<Record<'a>> {
    let record = |run: &'a [(u16, Value<'a>)]| match run[0] {
        (0, Value::Text(kind)) => Some(Record {
            kind,
            pairs: &run[1..],
        }),
        _ => None,
    };
    pairs
        .chunk_by(|_, next| next.0 != 0)
        .filter_map(record)
        .collect()
}

impl<'a> Record<'a> {
    pub fn numbers(&self, code: u16) -> impl Iterator<Item = f64> + use<'a> {
        self.pairs.iter().filter_map(move |pair| match *pair {
            (own, Value::Number(number)) if own == code => Some(number),
            _ => None,
        })
    }

    pub fn number(&self, code: u16, default: f64) -> f64 {
        self.numbers(code).next().unwrap_or(default)
    }

    pub fn has_flag(&self, code: u16, bit: u32) -> bool {
        self.number(code, 0.0) as u32 & bit != 0
    }

    pub fn texts(&self, code: u16) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.pairs.iter().filter_map(move |pair| match *pair {
            (own, Value::Text(text)) if own == code => Some(text),
            _ => None,
        })
    }

    pub fn text(&self, code: u16) -> Option<&'a [u8]> {
        self.texts(code).next()
    }

    /// The first string of the extended data that `application` has given it.
    pub fn extended_text(&self, application: &str) -> Option<&'a [u8]> {
        self.pairs.windows(2).find_map(|pairs| match *pairs {
            [(1001, Value::Text(own)), (1000, Value::Text(text))]
                if own == application.as_bytes() =>
            {
                Some(text)
            }
            _ => None,
        })
    }

    /// What is wrong, if a number that its shape depends on cannot be read.
    pub fn garbled(&self) -> Option<String> {
        self.pairs.iter().find_map(|pair| match *pair {
            (10..30 | 40..52 | 70..76 | 210..=230, Value::Garbled(line)) => {
                let place = line.map_or(String::new(), |line| format!(", on line {line}"));
                Some(format!("has a value that is no number{place}"))
            }
            _ => None,
        })
    }

    /// The x is at `code`, and the y ten on.
    pub fn point(&self, code: u16) -> Point {
        Point::new(self.number(code, 0.0), self.number(code + 10, 0.0))
    }

    pub fn points(&self, code: u16) -> Vec<Point> {
        self.numbers(code)
            .zip(self.numbers(code + 10))
            .map(|(x, y)| Point::new(x, y))
            .collect()
    }

    /// A header variable's value.
    pub fn variable(&self, name: &[u8]) -> Option<Value<'a>> {
        self.pairs.windows(2).find_map(|pair| {
            matches!(pair[0], (9, Value::Text(own)) if own == name).then_some(pair[1].1)
        })
    }
}
