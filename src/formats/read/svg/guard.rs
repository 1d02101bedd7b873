//! The XML parser recurses on elements and expands entities, so both are bounded before it runs.

use crate::formats::read::refusal::{Read, refuse};
use crate::formats::read::sketch::MAX_NESTING;

/// Drawing programs nest groups more freely than blocks.
pub const MAX_DEPTH: usize = 2 * MAX_NESTING;
const MAX_EXPANDED_BYTES: usize = 64 << 20;
/// Entities are declared in a file's first lines. The limit also bounds how many there are.
const LAST_ENTITY_AT_BYTE: usize = 16_000;
/// How comments, character data and processing instructions start and end.
const NOT_TAGS: [(&str, &str); 3] = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];

pub fn refuse_bombs(text: &str) -> Read<()> {
    let mut depth = 0_usize;
    let mut rest = text;
    while let Some((_, from_tag)) = rest.split_once('<') {
        if let Some((_, end)) = NOT_TAGS
            .iter()
            .find(|(start, _)| from_tag.starts_with(start))
        {
            rest = from_tag.split_once(end).map_or("", |(_, after)| after);
            continue;
        }

        let (tag, after) = split_at_tag_end(from_tag);
        if tag.starts_with("!ENTITY") && !is_harmless_entity(tag, text.len() - from_tag.len(), text)
        {
            refuse!(
                "the SVG declares an entity that holds markup or other entities, or expands too far"
            );
        }

        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with('!') && !tag.ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            refuse!("the SVG's elements are nested more than {MAX_DEPTH} deep");
        }
        rest = after;
    }
    Ok(())
}

/// At the first `>`, or the `[` of a document type, that is not in quotes.
fn split_at_tag_end(text: &str) -> (&str, &str) {
    let mut open_quote = None;
    for (at, byte) in text.bytes().enumerate() {
        match (open_quote, byte) {
            (None, b'>' | b'[') => return (&text[..at], &text[at + 1..]),
            (None, b'"' | b'\'') => open_quote = Some(byte),
            (Some(quote), _) if quote == byte => open_quote = None,
            _ => {}
        }
    }
    (text, "")
}

fn is_harmless_entity(declaration: &str, at_byte: usize, text: &str) -> bool {
    if declaration.contains(['<', '&']) || at_byte > LAST_ENTITY_AT_BYTE {
        return false;
    }
    let references = text.bytes().filter(|&byte| byte == b'&').count();
    declaration.len().saturating_mul(references) <= MAX_EXPANDED_BYTES
}
