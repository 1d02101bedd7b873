//! A shape's stated curves, which are drawn in place of its polygon only where that is safe.

use super::Invalid;
use crate::geometry::arc_reach::Reach;
use crate::geometry::arcs::{self, Astray, Side};
use crate::geometry::{Bend, Shape};

/// For each polygon, its rings.
pub type Arcs = Vec<Vec<Vec<Bend>>>;

/// Refuses curves that `shape` was not flattened from. A ring that lies on the wrong `side` of its
/// curves by more than `slack` takes their place, with a note.
pub fn checked(
    mut stated: Arcs,
    shape: &Shape,
    side: Side,
    slack: f64,
    pointer: &str,
    notes: &mut Vec<String>,
) -> Result<Arcs, Invalid> {
    let polygons = shape.polygons();
    if stated.len() > polygons.len() {
        let detail = format!(
            "lists {} polygons, and the shape has {}",
            stated.len(),
            polygons.len()
        );
        return Err(Invalid::new(format!("{pointer}/arcs"), detail));
    }

    if stated.iter().all(Vec::is_empty) {
        return Ok(stated);
    }

    let mut reach = Reach::new(shape, side, slack);
    let size = shape.bounds().diagonal();
    let mut replaced = Vec::new();
    for (part, (stated_rings, polygon)) in stated.iter_mut().zip(polygons).enumerate() {
        let ring_count = polygon.rings().count();
        if !stated_rings.is_empty() && stated_rings.len() != ring_count {
            let detail = format!(
                "lists {} rings, and its polygon has {ring_count}",
                stated_rings.len()
            );
            return Err(Invalid::new(format!("{pointer}/arcs/{part}"), detail));
        }
        for (number, (bends, ring)) in stated_rings.iter_mut().zip(polygon.rings()).enumerate() {
            let deviation = arcs::compare(ring, bends, size).map_err(|Astray(index)| {
                let detail =
                    "starts a curve that does not follow its ring in `coordinates`; mend it, or leave `arcs` out";
                Invalid::new(format!("{pointer}/arcs/{part}/{number}/{index}"), detail)
            })?;
            if deviation.against(side) > slack || !reach.is_safe(bends) {
                replaced.push(ring[0]);
                *bends = arcs::straight(ring);
            }
        }
    }
    notes.extend(replaced.first().map(|place| {
        format!(
            "rings whose arcs may reach past what is verified are drawn with straight edges ({} in all, among them that at {place})",
            replaced.len()
        )
    }));
    Ok(stated)
}
