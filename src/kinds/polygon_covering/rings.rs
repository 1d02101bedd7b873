//! Regions as plain rings, and the three changes that the searches make to them.

use crate::geometry::overlay::Rings;
use crate::geometry::{Point, Rotation, Shape, offset};

/// Arcs of grown regions turn by this many radians a vertex, and so stand out by 3% at most.
const ARC_STEP: f64 = 0.5;

/// With the centre of its box at the origin.
pub fn centred(shape: &Shape) -> Rings {
    let centre = shape.bounds().centre();
    let centred_ring = |ring: &[Point]| ring.iter().map(|&vertex| vertex - centre).collect();
    shape.rings().map(centred_ring).collect()
}

/// Turned about the origin, and then moved.
pub fn posed(rings: &[Vec<Point>], rotation_deg: f64, position: Point) -> Rings {
    let rotation = Rotation::degrees(rotation_deg);
    let place = |&vertex: &Point| rotation.apply(vertex) + position;
    let posed_ring = |ring: &Vec<Point>| ring.iter().map(place).collect();
    rings.iter().map(posed_ring).collect()
}

/// Shrunk if `distance` is negative.
pub fn grown(rings: &[Vec<Point>], distance: f64) -> Rings {
    offset::region(rings, distance, ARC_STEP)
}
