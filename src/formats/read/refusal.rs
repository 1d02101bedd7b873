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

/// Refuses the entity `name` unless its points are numbers that a request could hold.
pub fn refuse_out_of_range(name: &str, points: &[Point]) -> Read<()> {
    const LARGEST: f64 = 1e12;
    if !points
        .iter()
        .all(|point| point.x.abs() <= LARGEST && point.y.abs() <= LARGEST)
    {
        refuse!("{name} has a coordinate that is no number, or beyond ±{LARGEST:e}");
    }
    Ok(())
}

/// A caller's name, short enough for a message.
pub fn quoted(name: &str) -> String {
    const MAX_CHARS: usize = 60;
    format!("`{}`", name.chars().take(MAX_CHARS).collect::<String>())
}

/// As in "3 TEXT, 1 HATCH".
pub fn tally(counts: &BTreeMap<String, usize>) -> String {
    const MAX_LISTED: usize = 20;
    let listed = counts.iter().take(MAX_LISTED);
    let items: Vec<_> = listed
        .map(|(name, count)| format!("{count} {name}"))
        .collect();
    items.join(", ")
}

/// To seven significant digits.
pub fn rounded(point: Point) -> Point {
    let round = |coordinate: f64| format!("{coordinate:.6e}").parse().unwrap_or(coordinate);
    Point::new(round(point.x), round(point.y))
}
