//! Whether a convex polygon fits in an upright box at some angle.

use super::{Bounds, Point, Precision, Rotation};

pub enum Fit {
    /// At this angle, in degrees.
    At(f64),
    AtNoAngle,
    Unknown,
}

impl Fit {
    pub fn is_impossible(&self) -> bool {
        matches!(self, Self::AtNoAngle)
    }

    pub fn angle_deg(&self) -> Option<f64> {
        match self {
            Self::At(angle) => Some(*angle),
            Self::AtNoAngle | Self::Unknown => None,
        }
    }
}

/// Tries the `listed` angles, or else all, but no more than `most_angles`, in a box of `size`.
/// `AtNoAngle` holds even if the polygon may stand out by the precision on every side.
pub fn find(
    hull: &[Point],
    size: Point,
    listed: Option<&[f64]>,
    precision: Precision,
    most_angles: usize,
) -> Fit {
    let fitting_excess = precision.proven();
    let failing_excess = 2.0 * precision.length();
    let diameter = Bounds::around(hull.iter().copied()).diagonal();

    let mut is_proven = true;
    let mut swept_to_deg = 0.0;
    for tried in 0..most_angles {
        // A half turn gives the same box again.
        let angle_deg = match listed {
            Some(angles) if tried < angles.len() => angles[tried],
            None if swept_to_deg < 180.0 => swept_to_deg,
            _ if is_proven => return Fit::AtNoAngle,
            _ => return Fit::Unknown,
        };

        let excess = excess_at(angle_deg, hull, size);
        if excess <= fitting_excess {
            return Fit::At(angle_deg);
        }

        // No extent changes faster with the angle than the diameter, so a large excess clears a wide
        // range. A small one clears too little, and the sweep steps over what it has not proven.
        is_proven &= excess >= failing_excess + fitting_excess;
        swept_to_deg += ((excess - failing_excess).max(fitting_excess) / diameter).to_degrees();
    }
    Fit::Unknown
}

/// By how much the turned polygon is wider or higher than the box.
fn excess_at(angle_deg: f64, hull: &[Point], size: Point) -> f64 {
    let rotation = Rotation::degrees(angle_deg);
    let turned = Bounds::around(hull.iter().map(|&vertex| rotation.apply(vertex)));
    (turned.width() - size.x).max(turned.height() - size.y)
}
