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
        if let Self::At(angle) = self {
            Some(*angle)
        } else {
            None
        }
    }
}

/// Tries `listed` angles, or else all, but no more than `most_angles`. `AtNoAngle` holds even if
/// the polygon may stand out by the precision on every side.
pub fn find(
    hull: &[Point],
    room: Point,
    listed: Option<&[f64]>,
    precision: Precision,
    most_angles: usize,
) -> Fit {
    let excess = |angle_deg: f64| {
        let rotation = Rotation::degrees(angle_deg);
        let turned = Bounds::around(hull.iter().map(|&vertex| rotation.apply(vertex)));
        (turned.width() - room.x).max(turned.height() - room.y)
    };
    let (fitting, failing) = (precision.proven(), 2.0 * precision.length());
    let mut is_proven = true;
    let mut rest = listed.into_iter().flatten().copied();
    let mut next = if listed.is_some() {
        rest.next()
    } else {
        Some(0.0)
    };
    // No extent changes faster with the angle than the diameter, so a large excess clears a wide range.
    let diameter = Bounds::around(hull.iter().copied()).diagonal();
    for _ in 0..most_angles {
        let Some(angle) = next else {
            return if is_proven {
                Fit::AtNoAngle
            } else {
                Fit::Unknown
            };
        };
        let excess = excess(angle);
        if excess <= fitting {
            return Fit::At(angle);
        }
        is_proven &= excess >= failing + fitting;
        let step = ((excess - failing).max(fitting) / diameter).to_degrees();
        next = if listed.is_some() {
            rest.next()
        } else {
            Some(angle + step).filter(|&next| next < 180.0)
        };
    }
    Fit::Unknown
}
