//! A shape's stated `arcs`, which are drawn in place of its polygon only where that is safe.

use super::Invalid;
use crate::geometry::arcs::{self, Astray, Side};
use crate::geometry::artwork::{Artwork, DrawnRing};
use crate::geometry::reach::Reach;
use crate::geometry::{Bend, BoundaryIndex, Shape};

/// For each polygon, its rings.
pub type Arcs = Vec<Vec<Vec<Bend>>>;

/// Refuses curves that `shape` was not flattened from. A ring that lies on the wrong `side` of its
/// curves by more than `slack` takes their place, with a note.
pub fn checked(
    stated: Arcs,
    shape: &Shape,
    side: Side,
    slack: f64,
    work_done: &mut usize,
    pointer: &str,
    notes: &mut Vec<String>,
) -> Result<Vec<Option<Artwork>>, Invalid> {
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
        return Ok(Vec::new());
    }

    let mut reach = Reach::new(BoundaryIndex::new(shape), slack);
    let size = shape.bounds().diagonal();
    let mut replaced = Vec::new();
    let mut all = Vec::new();
    for (part, (stated_rings, polygon)) in stated.iter().zip(polygons).enumerate() {
        let ring_count = polygon.rings().count();
        if !stated_rings.is_empty() && stated_rings.len() != ring_count {
            let detail = format!(
                "lists {} rings, and its polygon has {ring_count}",
                stated_rings.len()
            );
            return Err(Invalid::new(format!("{pointer}/arcs/{part}"), detail));
        }

        let mut rings = Vec::new();
        for (number, (bends, ring)) in stated_rings.iter().zip(polygon.rings()).enumerate() {
            let deviation = arcs::compare(ring, bends, size).map_err(|Astray(index)| {
                let detail =
                    "starts a curve that does not follow its ring in `coordinates`; mend it, or leave `arcs` out";
                Invalid::new(format!("{pointer}/arcs/{part}/{number}/{index}"), detail)
            })?;
            let drawn = DrawnRing::of_bends(bends, 0);
            let stays_on_side = |reach: &mut Reach| {
                drawn
                    .curves()
                    .all(|curve| reach.is_safe(curve, f64::INFINITY, side))
            };
            let is_safe =
                deviation.against(side) <= slack && reach.sharing(work_done, stays_on_side);
            if is_safe {
                rings.push(drawn);
            } else {
                replaced.push(ring[0]);
                rings.push(DrawnRing::straight(ring, 0));
            }
        }
        all.push((!rings.is_empty()).then(|| Artwork::plain(rings)));
    }
    notes.extend(replaced.first().map(|place| {
        format!(
            "rings whose arcs may reach past what is verified are drawn with straight edges ({} in all, among them that at {place})",
            replaced.len()
        )
    }));
    Ok(all)
}
