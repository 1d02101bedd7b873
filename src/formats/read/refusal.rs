//! Why a drawing cannot be used, and the pieces of such messages.

use std::collections::BTreeMap;

use crate::geometry::Point;

/// Why a drawing cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadDrawing(pub String);

pub type Read<T> = Result<T, BadDrawing>;

/// Returns a [`BadDrawing`] with the given message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::formats::read::refusal::BadDrawing(format!($($message)+)))
    };
}
pub(super) use refuse;

/// A caller's name, short enough for a message.
pub fn quoted(name: &str) -> String {
    const MAX_CHARS: usize = 60;
    format!("`{}`", name.chars().take(MAX_CHARS).collect::<String>())
}

/// The first few, between commas.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    const MAX_LISTED: usize = 12;
    let count = items.len();
    let list = items.take(MAX_LISTED).collect::<Vec<_>>().join(", ");
    if count > MAX_LISTED {
        return format!("{list} and {} more", count - MAX_LISTED);
    }
    list
}

/// As in "3 POINT, 1 HATCH".
pub fn tally(counts: &BTreeMap<String, usize>) -> String {
    listed(counts.iter().map(|(name, count)| format!("{count} {name}")))
}

/// To seven significant digits.
pub fn rounded(point: Point) -> Point {
    let round = |coordinate: f64| format!("{coordinate:.6e}").parse().unwrap_or(coordinate);
    Point::new(round(point.x), round(point.y))
}
