//! Points, which double as vectors, and the one exact predicate.
//!
//! A point is not geo's `Coord`, because it is `[x, y]` on the wire and has a schema.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use geo::kernels::RobustKernel;
use geo::{Coord, Kernel, Orientation};
use serde::{Deserialize, Serialize};
use utoipa::openapi::schema::{ArrayBuilder, ObjectBuilder, Schema, Type};
use utoipa::openapi::{KnownFormat, RefOr, SchemaFormat};

/// A point or a vector; `[x, y]` on the wire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const ORIGIN: Self = Self::new(0.0, 0.0);

    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The unit vector at `angle` radians from the x axis.
    pub fn at_angle(angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::new(cos, sin)
    }

    pub fn dot(self, other: Self) -> f64 {
        #[cfg(test)]
        super::work::count(1);
        self.x * other.x + self.y * other.y
    }

    /// Positive if `other` points to the left of this vector.
    pub fn cross(self, other: Self) -> f64 {
        #[cfg(test)]
        super::work::count(1);
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    /// In radians, counter-clockwise from the x axis.
    pub fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    /// The turn from this vector to `other`, in radians; positive to the left.
    pub fn angle_to(self, other: Self) -> f64 {
        self.cross(other).atan2(self.dot(other))
    }

    /// This vector turned a quarter turn counter-clockwise.
    pub fn perpendicular(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// This vector at length one; the x axis if it has no length.
    pub fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 {
            self / length
        } else {
            Self::new(1.0, 0.0)
        }
    }

    /// The point `share` of the way to `other`.
    pub fn lerp(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }

    /// Orders by x, then y.
    pub fn sweep_order(self, other: Self) -> Ordering {
        // Adding zero turns -0 into 0, which `total_cmp` would tell apart.
        let by = |a: f64, b: f64| (a + 0.0).total_cmp(&(b + 0.0));
        by(self.x, other.x).then(by(self.y, other.y))
    }
}

/// The exact side of the line `a → b` on which `c` lies: `Greater` is left, `Less` is right.
pub fn orientation(a: Point, b: Point, c: Point) -> Ordering {
    #[cfg(test)]
    super::work::count(1);
    match RobustKernel::orient2d(Coord::from(a), Coord::from(b), Coord::from(c)) {
        Orientation::CounterClockwise => Ordering::Greater,
        Orientation::Clockwise => Ordering::Less,
        Orientation::Collinear => Ordering::Equal,
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl Div<f64> for Point {
    type Output = Self;
    fn div(self, divisor: f64) -> Self {
        Self::new(self.x / divisor, self.y / divisor)
    }
}

impl Neg for Point {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}

impl From<[f64; 2]> for Point {
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y }
    }
}

impl From<Point> for [f64; 2] {
    fn from(point: Point) -> Self {
        [point.x, point.y]
    }
}

impl From<Coord> for Point {
    fn from(Coord { x, y }: Coord) -> Self {
        Self { x, y }
    }
}

impl From<Point> for Coord {
    fn from(Point { x, y }: Point) -> Self {
        Self { x, y }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({}, {})", self.x, self.y)
    }
}

impl utoipa::PartialSchema for Point {
    fn schema() -> RefOr<Schema> {
        coordinates_schema(2, "`[x, y]`, in the request's units.")
    }
}

pub(super) fn coordinates_schema(count: usize, description: &str) -> RefOr<Schema> {
    let number = ObjectBuilder::new()
        .schema_type(Type::Number)
        .format(Some(SchemaFormat::KnownFormat(KnownFormat::Double)));
    ArrayBuilder::new()
        .description(Some(description))
        .items(number)
        .min_items(Some(count))
        .max_items(Some(count))
        .into()
}

impl utoipa::ToSchema for Point {}
