//! An operator's file with an owner and one of their keys or secrets on each line.

use anyhow::bail;

use super::text::without_mark;

pub struct OwnerLine {
    /// From 1.
    pub number: usize,
    pub owner: String,
    pub value: String,
}

/// Skips empty lines and those that start with `#`. `value_name` is for errors, which never show a line's text.
pub fn owner_lines(file: &[u8], value_name: &str) -> anyhow::Result<Vec<OwnerLine>> {
    let mut lines = Vec::new();
    let text = str::from_utf8(&without_mark(file)?)?.replace("\r\n", "\n");
    for (line, number) in text.split(['\n', '\r']).zip(1..) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [first, ..] if first.starts_with('#') => {}
            [owner, value] => lines.push(OwnerLine {
                number,
                owner: owner.to_owned(),
                value: value.to_owned(),
            }),
            _ => bail!("line {number} is not `owner {value_name}`"),
        }
    }
    Ok(lines)
}
