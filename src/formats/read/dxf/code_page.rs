//! From a DXF's bytes to text.

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, IBM866, MACINTOSH, SHIFT_JIS, WINDOWS_1252};

#[derive(Clone, Copy)]
pub struct CodePage(&'static Encoding);

impl CodePage {
    /// From `$DWGCODEPAGE`, as in `ANSI_1251`.
    pub fn named(name: &[u8]) -> Self {
        let name = String::from_utf8_lossy(name.trim_ascii()).to_ascii_lowercase();
        Self(
            match name.trim_start_matches("ansi_").trim_start_matches("dos") {
                "866" => IBM866,
                "932" => SHIFT_JIS,
                "936" => GBK,
                "949" => EUC_KR,
                "950" => BIG5,
                "mac-roman" => MACINTOSH,
                number => {
                    let labelled = |label: &str| Encoding::for_label(label.as_bytes());
                    let known = labelled(&format!("windows-{number}")).or_else(|| labelled(number));
                    known
                        .filter(|own| own.is_ascii_compatible())
                        .unwrap_or(WINDOWS_1252)
                }
            },
        )
    }

    /// As UTF-8 if it is that, whatever the file declares.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let text = str::from_utf8(bytes).map_or_else(|_| self.0.decode(bytes).0, Cow::from);
        if text.contains("\\U+") || text.contains("\\M+") {
            return unescaped(&text).into();
        }
        text
    }
}

fn unescaped(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, escape)) = text.split_once('\\') {
        let (character, rest) = escaped_character(escape).unwrap_or(('\\', escape));
        plain.push_str(before);
        plain.push(character);
        text = rest;
    }
    plain + text
}

/// `U+XXXX` is a code point, and `M+nXXXX` two bytes in the nth Asian code page. Also returns the rest.
fn escaped_character(text: &str) -> Option<(char, &str)> {
    let number = |digits: &str| u16::from_str_radix(digits.get(..4)?, 16).ok();
    if let Some(digits) = text.strip_prefix("U+") {
        return Some((char::from_u32(number(digits)?.into())?, &digits[4..]));
    }

    let (page, digits) = text.strip_prefix("M+")?.split_at_checked(1)?;
    let encoding = match page {
        "1" => SHIFT_JIS,
        "2" => BIG5,
        "3" => EUC_KR,
        "5" => GBK,
        _ => return None,
    };
    let bytes = number(digits)?.to_be_bytes();
    let character = encoding
        .decode_without_bom_handling(&bytes)
        .0
        .chars()
        .next()?;
    Some((character, &digits[4..]))
}
