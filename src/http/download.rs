//! The headers that a result needs as a file: its name, and the warnings that a drawing cannot hold.

use std::fmt::Write;

use axum::http::HeaderName;

pub const WARNINGS: HeaderName = HeaderName::from_static("tilewright-warnings");
/// Proxies allow as little as 4 KiB for all of an answer's headers.
const MAX_WARNINGS_BYTES: usize = 2000;
const MAX_NAME_BYTES: usize = 150;
/// Windows takes these for devices, whatever the extension.
const DEVICE_NAMES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "COM", "LPT"];

/// A `Content-Disposition` (RFC 6266) that names the file by the job's label, or else by its id.
pub fn disposition(id: &str, label: Option<&str>, extension: &str) -> String {
    let stem = label.and_then(file_stem).unwrap_or_else(|| id.to_owned());
    let name = format!("{stem}.{extension}");
    if name.is_ascii() {
        return format!("inline; filename=\"{name}\"");
    }
    let in_ascii = name.replace(|character: char| !character.is_ascii(), "_");
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    let encoded: String = stem.bytes().map(escape).collect();
    format!("inline; filename=\"{in_ascii}\"; filename*=UTF-8''{encoded}.{extension}")
}

/// The label as a name that any file system takes, and that leads into no other folder.
fn file_stem(label: &str) -> Option<String> {
    let is_plain = |character: char| character.is_alphanumeric() || " -_.,()+#".contains(character);
    let words: Vec<&str> = label
        .split(|character| !is_plain(character))
        .filter(|word| !word.is_empty())
        .collect();
    let joined = words.join("_");
    let stem =
        joined[..joined.floor_char_boundary(MAX_NAME_BYTES)].trim_matches([' ', '.', '-', '_']);
    if !stem.contains(char::is_alphanumeric) {
        return None;
    }
    let device = stem
        .split('.')
        .next()?
        .trim_end()
        .trim_end_matches(|character: char| character.is_ascii_digit());
    let is_device = DEVICE_NAMES
        .iter()
        .any(|name| name.eq_ignore_ascii_case(device));
    Some(if is_device {
        format!("_{stem}")
    } else {
        stem.to_owned()
    })
}

/// A JSON list in ASCII. If they are too long for a header, its last entry counts those left out.
pub fn warnings(all: &[String]) -> Option<String> {
    if all.is_empty() {
        return None;
    }
    let mut entries = Vec::new();
    let mut bytes = 0;
    for warning in all {
        let entry = in_ascii_json(warning);
        bytes += entry.len() + 1;
        if bytes > MAX_WARNINGS_BYTES {
            entries.push(format!(
                "\"{} more in the JSON result\"",
                all.len() - entries.len()
            ));
            break;
        }
        entries.push(entry);
    }
    Some(format!("[{}]", entries.join(",")))
}

fn in_ascii_json(text: &str) -> String {
    let mut ascii = String::new();
    for unit in serde_json::Value::from(text).to_string().encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') => ascii.push(byte.into()),
            _ => write!(ascii, "\\u{unit:04x}").expect("a string takes any text"),
        }
    }
    ascii
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_becomes_a_harmless_name() {
        for (label, expected) in [
            (None, r#"filename="id.dxf""#),
            (
                Some("Left forearm, rev. 2"),
                r#"filename="Left forearm, rev. 2.dxf""#,
            ),
            (
                Some("../../etc/\"x\"\r\nSet-Cookie: a"),
                r#"filename="etc_x_Set-Cookie_ a.dxf""#,
            ),
            (
                Some("Tür 板"),
                r#"filename="T_r _.dxf"; filename*=UTF-8''T%C3%BCr%20%E6%9D%BF.dxf"#,
            ),
            (Some("com1"), r#"filename="_com1.dxf""#),
            (Some(" ?* "), r#"filename="id.dxf""#),
        ] {
            assert_eq!(
                disposition("id", label, "dxf"),
                format!("inline; {expected}")
            );
        }
        assert!(disposition("id", Some(&"板".repeat(1000)), "dxf").len() < 600);
    }

    #[test]
    fn warnings_come_back_from_their_header_as_they_were_or_are_counted() {
        let read = |all: &[String]| {
            let header = axum::http::HeaderValue::try_from(warnings(all).unwrap()).unwrap();
            serde_json::from_str::<Vec<String>>(header.to_str().unwrap()).unwrap()
        };
        let awkward = [
            "10 × 10 \"in\"\r\n\u{7f}\u{1f600}".to_owned(),
            "plain".to_owned(),
        ];
        assert_eq!(read(&awkward), awkward);
        assert_eq!(
            read(&vec!["w".repeat(900); 5])[2..],
            ["3 more in the JSON result"]
        );
        assert_eq!(warnings(&[]), None);
    }
}
