//! Parts of a drawing as a request states them, so that it needs the file no more.

use serde_json::{Value, json};

use super::read::Part;
use crate::geometry::arcs::{self, Side};
use crate::geometry::artwork::{Artwork, DrawnRing};
use crate::geometry::curve::Curve;
use crate::geometry::{Bend, Bounds, Point, flatten};

/// A GeoJSON MultiPolygon, with `arcs`, `notes` and, if that says more than the polygons, `artwork`.
pub fn shape(parts: &[Part], notes: &[String]) -> Value {
    let coordinates: Vec<_> = parts.iter().map(|part| &part.rings).collect();
    let arcs: Vec<_> = parts.iter().map(arcs_of).collect();
    let mut shape =
        json!({"type": "MultiPolygon", "coordinates": coordinates, "arcs": arcs, "notes": notes});

    let artwork: Vec<&Artwork> = parts.iter().map(|part| &part.artwork).collect();
    let says_more = |own: &&Artwork| {
        let is_straight = own
            .rings
            .iter()
            .flat_map(DrawnRing::curves)
            .all(Curve::is_line);
        own.is_styled() || own.size_of_marks() > 0 || !is_straight
    };
    if artwork.iter().any(says_more) {
        shape["artwork"] = json!(artwork);
    }
    shape
}

/// What a page needs to name a shape that came from `file`, and to give its true size.
pub fn source(file: &str, parts: &[Part]) -> Value {
    let bounds = Bounds::around(parts.iter().flat_map(|part| part.true_bounds().corners()));
    json!({"file": file, "width": bounds.width(), "height": bounds.height()})
}

/// For programs that know only circular arcs. Empty if it has none.
fn arcs_of(part: &Part) -> Vec<Vec<Bend>> {
    let drawn = &part.artwork.rings;
    let is_circular = |curve: &Curve| curve.principal().is_some_and(|arc| arc.is_circle);
    if drawn.len() != part.rings.len() || !drawn.iter().flat_map(DrawnRing::curves).any(is_circular)
    {
        return Vec::new();
    }

    let size = part.bounds().diagonal();
    let of_ring = |(drawn, ring): (&DrawnRing, &Vec<Point>)| {
        let follows = |bends: &Vec<Bend>| arcs::compare(ring, bends, size).is_ok();
        bends(drawn, ring.len())
            .filter(follows)
            .unwrap_or_else(|| arcs::straight(ring))
    };
    drawn.iter().zip(&part.rings).map(of_ring).collect()
}

/// Other curves are given by their chords. `None` if those are far more than the polygon's `vertices`.
fn bends(drawn: &DrawnRing, vertices: usize) -> Option<Vec<Bend>> {
    let mut chords_left = 4 * vertices;
    let mut bends = Vec::new();
    for curve in drawn.curves() {
        match curve.as_bends() {
            Some(own) => bends.extend(own),
            None => {
                let points =
                    flatten::ring([curve], drawn.tolerance, Side::On, &mut chords_left).ok()?;
                bends.extend(arcs::straight(&points));
            }
        }
    }
    Some(bends)
}
