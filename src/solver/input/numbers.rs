//! Lengths, counts and angles.

use super::invalid::Invalid;
use super::json::Whole;

/// Far beyond any drawing, and small enough that products of a few lengths cannot overflow.
pub const LARGEST_NUMBER: f64 = 1e12;
/// Likewise, so that they cannot underflow.
const SMALLEST_LENGTH: f64 = 1e-15;
/// A tenth of a degree apart. Whoever needs more can allow any angle.
const MAX_ROTATIONS: usize = 3600;

/// Up to here, an angle keeps the digits that tell it from another.
pub const LARGEST_DEGREES: f64 = 1e6;

/// A length that must be above zero.
pub fn positive(length: f64, pointer: &str) -> Result<f64, Invalid> {
    if length <= 0.0 {
        return Err(Invalid::new(
            pointer,
            format!("must be greater than 0, not {length:?}"),
        ));
    }
    if !(SMALLEST_LENGTH..=LARGEST_NUMBER).contains(&length) {
        let detail =
            format!("must be between {SMALLEST_LENGTH:e} and {LARGEST_NUMBER:e}, not {length:e}");
        return Err(Invalid::new(pointer, detail));
    }
    Ok(length)
}

/// A gap, a margin or a cost: zero if absent.
pub fn clearance(length: Option<f64>, pointer: &str) -> Result<f64, Invalid> {
    let length = length.unwrap_or(0.0);
    if !(0.0..=LARGEST_NUMBER).contains(&length) {
        return Err(Invalid::new(
            pointer,
            format!("must be between 0 and {LARGEST_NUMBER:e}, not {length:?}"),
        ));
    }
    Ok(length)
}

/// A number of things, at least one.
pub fn count(given: Option<Whole>, default: usize, pointer: &str) -> Result<usize, Invalid> {
    match given {
        None => Ok(default),
        Some(Whole(0)) => Err(Invalid::new(pointer, "must be at least 1")),
        Some(Whole(count)) => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
    }
}

/// A list of allowed rotations in degrees; `None` allows any.
pub fn rotations(given: Option<Vec<f64>>, pointer: &str) -> Result<Option<Vec<f64>>, Invalid> {
    let Some(angles) = given else {
        return Ok(None);
    };
    if angles.is_empty() {
        return Err(Invalid::new(
            pointer,
            "is empty; list at least one angle, or leave the field out",
        ));
    }
    if angles.len() > MAX_ROTATIONS {
        return Err(Invalid::new(
            pointer,
            format!("lists more than {MAX_ROTATIONS} angles"),
        ));
    }
    if let Some(index) = angles
        .iter()
        .position(|angle| angle.abs() > LARGEST_DEGREES)
    {
        return Err(Invalid::new(
            format!("{pointer}/{index}"),
            format!("must be within ±{LARGEST_DEGREES} degrees"),
        ));
    }
    Ok(Some(angles))
}

/// The listed angle that is `angle_deg` but for whole turns, or else `angle_deg`. Searches know an
/// angle by its listed value.
pub fn as_listed(angle_deg: f64, listed_deg: &[f64]) -> f64 {
    /// What a verifier takes for the same angle.
    const ROUNDING_DEG: f64 = 1e-9;
    if listed_deg.contains(&angle_deg) {
        return angle_deg;
    }
    let is_same = |listed: &f64| {
        let turns = (listed - angle_deg) / 360.0;
        (turns - turns.round()).abs() * 360.0 <= ROUNDING_DEG
    };
    listed_deg
        .iter()
        .copied()
        .find(is_same)
        .unwrap_or(angle_deg)
}
