//! Validated regions: polygons with holes, and islands of them.
//!
//! Unlike geo's, the rings do not repeat their first point, and always have the inside on their left.

use std::sync::Arc;

use super::artwork::Artwork;
use super::simplicity::{self, RingName};
use super::{Bounds, Point, Pose, Segment, ring};

/// A drawing smaller than this is a mistake, and products of its lengths would underflow.
const SMALLEST_SIZE: f64 = 1e-12;
/// An area below this share of the squared size is rounding error.
const THINNEST_SHARE: f64 = 1e-14;

/// One connected part. The inside is on the left of every edge.
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon {
    pub outer: Vec<Point>,
    pub holes: Vec<Vec<Point>>,
}

impl Polygon {
    /// From its outer ring and then its holes.
    pub fn of_rings(mut rings: Vec<Vec<Point>>) -> Self {
        let outer = rings.remove(0);
        Self {
            outer,
            holes: rings,
        }
    }

    pub fn solid(outer: Vec<Point>) -> Self {
        Self {
            outer,
            holes: Vec::new(),
        }
    }

    pub fn rings(&self) -> impl Iterator<Item = &[Point]> {
        std::iter::once(&self.outer)
            .chain(&self.holes)
            .map(Vec::as_slice)
    }

    pub fn area(&self) -> f64 {
        self.rings().map(ring::signed_area).sum()
    }

    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        let map_ring = |ring: &Vec<Point>| ring.iter().map(|&point| change(point)).collect();
        Self {
            outer: map_ring(&self.outer),
            holes: self.holes.iter().map(map_ring).collect(),
        }
    }

    /// With x turned into -x, and the inside still on the left.
    pub fn mirrored(&self) -> Self {
        let mirror = |ring: &[Point]| {
            ring.iter()
                .rev()
                .map(|vertex| Point::new(-vertex.x, vertex.y))
                .collect()
        };
        Self::of_rings(self.rings().map(mirror).collect())
    }

    pub fn posed(&self, pose: &Pose) -> Self {
        let rotation = pose.rotation();
        self.map(|vertex| rotation.apply(vertex) + pose.position())
    }
}

impl From<&Polygon> for geo::Polygon {
    fn from(polygon: &Polygon) -> Self {
        let line_string = |ring: &Vec<Point>| ring.iter().copied().collect::<geo::LineString>();
        Self::new(
            line_string(&polygon.outer),
            polygon.holes.iter().map(line_string).collect(),
        )
    }
}

/// A polygon to draw, and the true curves and marks that it stands for, if it came with any.
#[derive(Debug)]
pub struct Outline {
    pub polygon: Polygon,
    pub artwork: Option<Arc<Artwork>>,
}

impl Outline {
    /// With x turned into -x.
    pub fn mirrored(&self) -> Self {
        Self {
            polygon: self.polygon.mirrored(),
            artwork: self
                .artwork
                .as_ref()
                .map(|artwork| Arc::new(artwork.mirrored())),
        }
    }
}

/// One or more polygons whose rings meet only at points.
#[derive(Clone, Debug)]
pub struct Shape {
    polygons: Vec<Polygon>,
    /// For some or all of the polygons. No solver sees them.
    artwork: Vec<Option<Arc<Artwork>>>,
}

#[derive(Debug, thiserror::Error, PartialEq)]
pub enum ShapeError {
    #[error("holds no polygon")]
    Empty,
    #[error("{0} has {1} points; a ring needs at least 3")]
    TooFewPoints(RingName, usize),
    #[error("{0} encloses no area: its points lie on one line")]
    Flat(RingName),
    #[error("is too small or too thin to enclose an area")]
    NoArea,
    #[error(transparent)]
    NotSimple(#[from] Box<simplicity::Defect>),
}

impl Shape {
    /// Takes each polygon as its outer ring and then its holes, in either winding, closed or not.
    /// What it has to remove beyond repeated and collinear points is added to `notes`.
    pub fn new(given: &[Vec<Vec<Point>>], notes: &mut Vec<String>) -> Result<Self, ShapeError> {
        if given.is_empty() {
            return Err(ShapeError::Empty);
        }
        let mut tidy = Vec::with_capacity(given.len());
        let mut spikes = Vec::new();
        for (part, rings) in given.iter().enumerate() {
            if rings.is_empty() {
                return Err(ShapeError::Empty);
            }
            let mut tidy_rings = Vec::with_capacity(rings.len());
            for (index, points) in rings.iter().enumerate() {
                let name = RingName::new(part, index, given.len());
                tidy_rings.push(tidy_ring(points, name, &mut spikes)?);
            }
            tidy.push(tidy_rings);
        }

        simplicity::check(&tidy)?;
        let polygons = tidy.into_iter().map(Polygon::of_rings).collect();
        let shape = Self {
            polygons,
            artwork: Vec::new(),
        };
        let size = shape.bounds().diagonal();
        if size < SMALLEST_SIZE || shape.area() < THINNEST_SHARE * size * size {
            return Err(ShapeError::NoArea);
        }

        if let Some(first) = spikes.first() {
            notes.push(format!(
                "spikes of no width were removed, one with its tip at {first}"
            ));
        }
        Ok(shape)
    }

    /// For polygons that need no check, such as the outcome of a boolean operation.
    pub fn of_valid(polygons: Vec<Polygon>) -> Self {
        Self {
            polygons,
            artwork: Vec::new(),
        }
    }

    pub fn with_artwork(self, artwork: Vec<Option<Artwork>>) -> Self {
        Self {
            artwork: artwork.into_iter().map(|own| own.map(Arc::new)).collect(),
            ..self
        }
    }

    /// Its polygons, for drawing.
    pub fn outlines(&self) -> Vec<Arc<Outline>> {
        let outline = |(at, polygon): (usize, &Polygon)| Outline {
            polygon: polygon.clone(),
            artwork: self.artwork.get(at).cloned().flatten(),
        };
        self.polygons
            .iter()
            .enumerate()
            .map(outline)
            .map(Arc::new)
            .collect()
    }

    pub fn polygons(&self) -> &[Polygon] {
        &self.polygons
    }

    pub fn rings(&self) -> impl Iterator<Item = &[Point]> {
        self.polygons.iter().flat_map(Polygon::rings)
    }

    pub fn edges(&self) -> impl Iterator<Item = Segment> {
        self.rings().flat_map(ring::edges)
    }

    pub fn vertices(&self) -> impl Iterator<Item = Point> {
        self.rings().flatten().copied()
    }

    pub fn area(&self) -> f64 {
        self.rings().map(ring::signed_area).sum()
    }

    pub fn perimeter(&self) -> f64 {
        self.edges().map(|edge| edge.length()).sum()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.vertices())
    }

    /// Its bounds, if it is all of them.
    pub fn as_rectangle(&self) -> Option<Bounds> {
        let bounds = self.bounds();
        let is_rectangle = self.vertices().count() == 4
            && self.vertices().all(|at| bounds.corners().contains(&at));
        is_rectangle.then_some(bounds)
    }

    /// The image under a move, a turn or a scaling; anything else could make it invalid.
    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        Self {
            polygons: self
                .polygons
                .iter()
                .map(|polygon| polygon.map(&change))
                .collect(),
            artwork: Vec::new(),
        }
    }
}

/// Drops needless points, and winds the ring so that the inside is on its left.
fn tidy_ring(
    points: &[Point],
    name: RingName,
    spikes: &mut Vec<Point>,
) -> Result<Vec<Point>, ShapeError> {
    if points.len() < 3 {
        return Err(ShapeError::TooFewPoints(name, points.len()));
    }
    let ring::Corners { mut points, spike } = ring::corners(points);
    if points.len() < 3 {
        return Err(ShapeError::Flat(name));
    }
    spikes.extend(spike);
    if (ring::signed_area(&points) > 0.0) != name.is_outer() {
        points.reverse();
    }
    Ok(points)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{points, rectangle};

    fn square(x: f64, y: f64, side: f64) -> Vec<Point> {
        rectangle(Point::new(x, y), side, side)
    }

    fn refusal(given: &[Vec<Vec<Point>>]) -> String {
        Shape::new(given, &mut Vec::new()).unwrap_err().to_string()
    }

    #[test]
    fn holes_islands_and_touching_corners_are_taken() {
        let touching_hole = points(&[[0., 5.], [1., 4.], [1., 6.]]);
        let given = [
            vec![square(0., 0., 10.), square(2., 2., 6.), touching_hole],
            vec![square(4., 4., 2.)],
            vec![square(10., 10., 1.)],
        ];
        let shape = Shape::new(&given, &mut Vec::new()).unwrap();
        assert_eq!(shape.area(), 100.0 - 36.0 - 1.0 + 4.0 + 1.0);
    }

    #[test]
    fn a_crossing_names_its_edges_and_place() {
        let message = refusal(&[vec![points(&[[0., 0.], [4., 4.], [4., 0.], [0., 4.]])]]);
        assert!(
            message.contains("at (2, 2)") && message.contains("(4, 4)"),
            "{message}"
        );
    }

    #[test]
    fn a_ring_that_crosses_itself_at_a_vertex_is_refused() {
        let eight = points(&[[0., 0.], [2., 2.], [5., 4.], [5., 0.], [2., 2.], [0., 3.]]);
        assert!(refusal(&[vec![eight]]).contains("crosses"));
    }

    #[test]
    fn misplaced_rings_are_refused() {
        let outside = refusal(&[vec![square(0., 0., 4.), square(9., 9., 1.)]]);
        assert!(outside.contains("hole 0"), "{outside}");
        let nested = refusal(&[vec![square(0., 0., 9.)], vec![square(2., 2., 1.)]]);
        assert!(nested.contains("polygon 1"), "{nested}");
        let in_another_part = [
            vec![square(0., 0., 4.), square(11., 1., 1.)],
            vec![square(10., 0., 4.)],
        ];
        assert!(refusal(&in_another_part).contains("hole 0"));
        let shared_edge = refusal(&[vec![square(0., 0., 2.)], vec![square(2., 1., 2.)]]);
        assert!(shared_edge.contains("runs along"), "{shared_edge}");
    }

    #[test]
    fn flat_rings_are_refused() {
        assert!(refusal(&[vec![points(&[[0., 0.], [1., 1.], [2., 2.]])]]).contains("no area"));
        assert!(refusal(&[vec![points(&[[0., 0.], [0.1, 0.3], [0.3, 0.9]])]]).contains("area"));
    }
}
