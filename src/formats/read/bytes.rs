//! From a file's bytes to its text, for drawings, lists and meshes alike.

use std::borrow::Cow;

use super::refusal::{BadDrawing, Read};
use crate::formats::text;

/// What a file is, if it is of a common format that cannot be read.
pub fn other_format(bytes: &[u8]) -> Option<&'static str> {
    const OTHER_FORMATS: [(&[u8], &str); 7] = [
        (b"AC10", "DWG"),
        (b"%PDF", "PDF"),
        (b"PK\x03\x04", "a ZIP archive"),
        (b"\x1f\x8b", "compressed"),
        (b"\x89PNG", "a picture"),
        (b"ISO-10303", "STEP"),
        (b"glTF", "glTF"),
    ];
    let known = OTHER_FORMATS
        .iter()
        .find(|(mark, _)| bytes.starts_with(mark));
    known.map(|&(_, format)| format)
}

pub fn without_mark(bytes: &[u8]) -> Read<Cow<'_, [u8]>> {
    text::without_mark(bytes)
        .map_err(|error| BadDrawing(error.to_string().replace("request", "file")))
}

/// Only names can hold other than ASCII, so a wrong guess of the code page harms no number.
pub fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode(bytes).0, Into::into)
}
