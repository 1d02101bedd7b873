//! Axis-aligned bounding boxes. Unlike geo's `Rect`, one can be empty, which saves every loop a special case.

use rstar::primitives::{GeomWithData, Rectangle};

use super::Point;

/// An entry in an R-tree of boxes, and what it stands for.
pub type Boxed<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

/// The smallest axis-aligned box around some points; inside out around none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut min = Point::new(f64::INFINITY, f64::INFINITY);
        let mut max = -min;
        for point in points {
            #[cfg(test)]
            super::work::count(1);
            min = Point::new(min.x.min(point.x), min.y.min(point.y));
            max = Point::new(max.x.max(point.x), max.y.max(point.y));
        }
        Self { min, max }
    }

    pub fn width(&self) -> f64 {
        self.max.x - self.min.x
    }

    pub fn height(&self) -> f64 {
        self.max.y - self.min.y
    }

    pub fn diagonal(&self) -> f64 {
        self.min.distance(self.max)
    }

    pub fn centre(&self) -> Point {
        self.min.lerp(self.max, 0.5)
    }

    /// The largest absolute coordinate, which sets the size of rounding errors.
    pub fn magnitude(&self) -> f64 {
        [self.min.x, self.min.y, self.max.x, self.max.y]
            .map(f64::abs)
            .into_iter()
            .fold(0.0, f64::max)
    }

    pub fn grown(&self, by: f64) -> Self {
        let step = Point::new(by, by);
        Self {
            min: self.min - step,
            max: self.max + step,
        }
    }

    pub fn moved(&self, by: Point) -> Self {
        Self {
            min: self.min + by,
            max: self.max + by,
        }
    }

    /// Touching counts.
    pub fn intersects(&self, other: &Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    pub fn contains(&self, point: Point) -> bool {
        self.intersects(&Self {
            min: point,
            max: point,
        })
    }

    pub fn holds(&self, other: &Self) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    /// The box round both.
    pub fn with(&self, other: &Self) -> Self {
        Self::around([self.min, self.max, other.min, other.max])
    }

    /// The point of the box that is nearest to `point`.
    pub fn nearest_to(&self, point: Point) -> Point {
        Point::new(
            point.x.max(self.min.x).min(self.max.x),
            point.y.max(self.min.y).min(self.max.y),
        )
    }

    pub fn distance_to(&self, other: &Self) -> f64 {
        let differences = Self {
            min: self.min - other.max,
            max: self.max - other.min,
        };
        differences.nearest_to(Point::ORIGIN).length()
    }

    /// Counter-clockwise.
    pub fn corners(&self) -> [Point; 4] {
        [
            self.min,
            Point::new(self.max.x, self.min.y),
            self.max,
            Point::new(self.min.x, self.max.y),
        ]
    }

    pub fn boxed<T>(&self, data: T) -> Boxed<T> {
        GeomWithData::new(Rectangle::from_aabb(self.envelope()), data)
    }

    pub fn envelope(&self) -> rstar::AABB<[f64; 2]> {
        rstar::AABB::from_corners(self.min.into(), self.max.into())
    }
}
