//! The parts of a file's path, which may be from any system.

pub fn folder_of(path: &str) -> &str {
    &path[..path.len() - base_name(path).len()]
}

pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Without its folder and its extension.
pub fn stem(path: &str) -> &str {
    let name = base_name(path);
    let is_extension =
        |(stem, last): &(&str, &str)| !stem.is_empty() && last.chars().all(char::is_alphabetic);
    name.rsplit_once('.')
        .filter(is_extension)
        .map_or(name, |(stem, _)| stem)
}
