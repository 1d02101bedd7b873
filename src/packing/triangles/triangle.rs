//! A triangle's shape, and a copy of one in a layout.
//!
//! Each kind of triangle has two variants: variant `2k` is kind `k` as ordered, and `2k + 1` is its
//! mirror image.

use crate::geometry::{Point, Segment, ring};
use crate::solver::Control;

/// Counter-clockwise.
pub type Corners = [Point; 3];

pub fn kind_of(variant: usize) -> usize {
    variant / 2
}

/// The variant of `kind` as it was ordered.
pub fn unmirrored(kind: usize) -> usize {
    2 * kind
}

#[derive(Clone, Copy)]
pub struct Triangle {
    /// About the centroid. Side `i` runs from corner `i` to the next, and side 0 along the x axis.
    pub corners: Corners,
    pub sides: [f64; 3],
    pub area: f64,
}

impl Triangle {
    pub fn new(sides: [f64; 3], area: f64) -> Self {
        // The law of cosines gives the apex's x, and the area its y.
        let [a, b, c] = sides;
        let apex = Point::new((a * a + (c - b) * (c + b)) / (2.0 * a), 2.0 * area / a);
        let corners = [Point::ORIGIN, Point::new(a, 0.0), apex];

        let centroid = ring::mean_vertex(&corners);
        Self {
            corners: corners.map(|corner| corner - centroid),
            sides,
            area,
        }
    }

    fn perimeter(&self) -> f64 {
        self.sides.iter().sum()
    }

    /// Its height over its longest side.
    pub fn least_height(&self) -> f64 {
        2.0 * self.area / self.sides.into_iter().fold(0.0, f64::max)
    }

    /// The inner angle at `corner`, in radians.
    pub fn angle(&self, corner: usize) -> f64 {
        let onward = self.corners[(corner + 1) % 3] - self.corners[corner];
        let back = self.corners[(corner + 2) % 3] - self.corners[corner];
        onward.cross(back).atan2(onward.dot(back))
    }

    /// With corner `corner` at `at`, and the side that starts there along the unit vector `direction`.
    pub fn laid(&self, corner: usize, at: Point, direction: Point) -> Corners {
        let pivot = self.corners[corner];
        let own_direction = (self.corners[(corner + 1) % 3] - pivot) / self.sides[corner];
        self.corners.map(|other| {
            let along = own_direction.dot(other - pivot);
            let across = own_direction.cross(other - pivot);
            at + direction * along + direction.perpendicular() * across
        })
    }

    /// With every side moved out by `by`, which scales it about its incentre.
    pub fn inflated(&self, by: f64) -> Self {
        let scale = 1.0 + by * self.perimeter() / (2.0 * self.area);
        Self::new(
            self.sides.map(|side| side * scale),
            self.area * scale * scale,
        )
    }

    /// Where it lies if its [`Self::inflated`] triangle is at `outer`.
    pub fn within(&self, outer: &Corners) -> Corners {
        // The incentre weighs each corner by the side across from it.
        let mut weighted = Point::ORIGIN;
        for corner in 0..3 {
            weighted = weighted + (outer[corner] - outer[0]) * self.sides[(corner + 1) % 3];
        }
        let incentre = outer[0] + weighted / self.perimeter();

        let scale = self.perimeter() / ring::perimeter(outer);
        outer.map(|corner| incentre.lerp(corner, scale))
    }
}

#[derive(Clone, Copy)]
pub struct Placement {
    pub variant: usize,
    pub corners: Corners,
}

impl Placement {
    pub fn kind(&self) -> usize {
        kind_of(self.variant)
    }

    pub fn is_mirrored(&self) -> bool {
        self.variant != unmirrored(self.kind())
    }

    pub fn centre(&self) -> Point {
        ring::mean_vertex(&self.corners)
    }

    /// From corner `index` to the next.
    pub fn side(&self, index: usize) -> Segment {
        Segment::new(self.corners[index], self.corners[(index + 1) % 3])
    }

    pub fn moved(&self, by: Point) -> Self {
        self.mapped(|corner| corner + by)
    }

    /// `motion` turns and moves the plane.
    pub fn mapped(&self, motion: impl Fn(Point) -> Point) -> Self {
        Self {
            variant: self.variant,
            corners: self.corners.map(motion),
        }
    }

    /// `reflection` turns the plane over. The kind's other variant has the same side 0.
    pub fn mirrored(&self, reflection: impl Fn(Point) -> Point) -> Self {
        let [first, second, third] = self.corners.map(reflection);
        Self {
            variant: self.variant ^ 1,
            corners: [second, first, third],
        }
    }
}

/// The triangles on one sheet or strip.
pub type Layout = Vec<Placement>;

/// The control handle of an annealing.
pub type TriangleControl<'a> = Control<'a, Layout>;

/// The length of strip that a layout uses, without the margins.
pub fn right_end(layout: &[Placement]) -> f64 {
    layout
        .iter()
        .flat_map(|placement| placement.corners)
        .map(|corner| corner.x)
        .fold(0.0, f64::max)
}
