//! From the bytes that editors and shells save to JSON text.

use std::borrow::Cow;

use serde::de::IgnoredAny;

#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("the request is empty; send a JSON object")]
    Empty,
    #[error(
        "the request is not UTF-8 at byte {0}; save it as UTF-8, or as UTF-16 with a byte-order mark"
    )]
    NotUtf8(usize),
    #[error("the request starts with a UTF-16 byte-order mark, but is not valid UTF-16")]
    NotUtf16,
    #[error("the request is not valid JSON: {0}")]
    NotJson(serde_json::Error),
}

/// Decodes UTF-8, or UTF-16 after a byte-order mark, and checks the JSON's syntax.
pub fn json_text(bytes: &[u8]) -> Result<String, Unreadable> {
    let text = String::from_utf8(without_mark(bytes)?.into_owned());
    let text = text.map_err(|error| Unreadable::NotUtf8(error.utf8_error().valid_up_to()))?;
    if text.trim().is_empty() {
        return Err(Unreadable::Empty);
    }
    serde_json::from_str::<IgnoredAny>(&text).map_err(Unreadable::NotJson)?;
    Ok(text)
}

/// The bytes after a byte-order mark, as UTF-8 if it marks UTF-16.
pub fn without_mark(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Unreadable> {
    Ok(match bytes {
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes)?.into_bytes().into(),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes)?.into_bytes().into(),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => rest.into(),
    })
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Unreadable> {
    let (pairs, []) = bytes.as_chunks::<2>() else {
        return Err(Unreadable::NotUtf16);
    };
    let characters = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    characters
        .collect::<Result<_, _>>()
        .map_err(|_| Unreadable::NotUtf16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marked_encodings_give_the_same_text() {
        let text = "{\"label\": \"Ø 𝄞\"}";
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for bytes in [
            text.into(),
            marked.clone().into_bytes(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ] {
            assert_eq!(json_text(&bytes).unwrap(), text);
        }
    }

    #[test]
    fn other_bytes_are_refused_with_the_cause() {
        let refusal = |bytes: &[u8]| json_text(bytes).unwrap_err().to_string();
        assert!(refusal(b"\"\xd8\"").contains("not UTF-8 at byte 1"));
        assert!(refusal(b"\xff\xfe{").contains("UTF-16"));
        assert!(refusal(b" \n").contains("empty"));
        assert!(refusal(b"{\n\"a\": 1,}").contains("line 2"));
    }
}
