//! The no-fit region of a cell and an edge: the centres at which the cell comes too near the edge.
//!
//! It is the Minkowski sum of the edge, the mirrored cell and a disc whose radius is the clearance.
//! It is convex, so it meets a row in one interval, which is found without building the region.
//! Everything here is in the grid's frame.

use super::cell::Cell;
use crate::geometry::Point;

/// The centres along a row that one edge, or several, rule out.
#[derive(Clone, Copy)]
pub struct Blocked {
    pub from: f64,
    pub to: f64,
    /// Whether the boundary crosses the row an odd number of times in here.
    pub is_crossed: bool,
}

/// The no-fit region of a cell and the origin: the mirrored cell, grown by the clearance with round
/// corners. Every cell is symmetric about its y axis, so the right half describes it.
pub struct PointNoFit {
    /// The mirrored cell's, from the bottom up.
    right_corners: Vec<Point>,
    /// Those between the corners, moved out by the radius.
    right_sides: Vec<RightSide>,
    /// Of the round corners.
    radius: f64,
    /// The region's lowest y.
    pub bottom: f64,
    /// The region's highest y.
    pub top: f64,
}

struct RightSide {
    lower_end: Point,
    upper_y: f64,
    /// The change in x for each unit of y.
    slope: f64,
}

impl RightSide {
    fn new(lower: Point, upper: Point, moved_out: f64) -> Self {
        let along = upper - lower;
        let lower_end = lower - along.unit().perpendicular() * moved_out;
        Self {
            lower_end,
            upper_y: lower_end.y + along.y,
            slope: along.x / along.y,
        }
    }
}

impl PointNoFit {
    /// A negative `clearance` shrinks the cell.
    pub fn new(cell: Cell, flipped: bool, clearance: f64) -> Self {
        let radius = clearance.max(0.0);

        // The mirror image of a flipped cell is an upright one, and the other way round.
        let mut right_corners = cell.corners(clearance.min(0.0));
        right_corners.retain(|corner| corner.x >= 0.0);
        if !flipped {
            right_corners.reverse();
            for corner in &mut right_corners {
                corner.y = -corner.y;
            }
        }

        let right_sides = right_corners
            .windows(2)
            .map(|ends| RightSide::new(ends[0], ends[1], radius))
            .collect();
        Self {
            bottom: right_corners[0].y - radius,
            top: right_corners[right_corners.len() - 1].y + radius,
            right_corners,
            right_sides,
            radius,
        }
    }

    /// The region swept along the edge from `low` up to `high`.
    #[inline]
    pub fn swept(&self, low: Point, high: Point) -> EdgeNoFit<'_> {
        debug_assert!(low.y <= high.y);
        let along = high - low;
        EdgeNoFit {
            of_point: self,
            low,
            high,
            slope: along.x / along.y,
            right_support: self.support(Point::new(along.y, -along.x)),
            left_support: self.support(Point::new(along.y, along.x)),
        }
    }

    /// The largest x at the height `y`.
    #[inline]
    fn half_width(&self, y: f64) -> f64 {
        let on_round_corner = |corner: Point| {
            let rise = y - corner.y;
            corner.x + (self.radius * self.radius - rise * rise).max(0.0).sqrt()
        };

        for (side, &corner_below) in self.right_sides.iter().zip(&self.right_corners) {
            if y < side.lower_end.y {
                return on_round_corner(corner_below);
            }
            if y <= side.upper_y {
                return side.lower_end.x + (y - side.lower_end.y) * side.slope;
            }
        }
        on_round_corner(self.right_corners[self.right_sides.len()])
    }

    /// The point of the right half that lies farthest along `direction`.
    #[inline]
    fn support(&self, direction: Point) -> Point {
        let mut farthest = self.right_corners[0];
        for &corner in &self.right_corners[1..] {
            if direction.dot(corner - farthest) > 0.0 {
                farthest = corner;
            }
        }

        if self.radius > 0.0 {
            farthest + direction.unit() * self.radius
        } else {
            farthest
        }
    }
}

/// The no-fit region of a cell and an edge: a cap round each end, and two straight flanks between.
pub struct EdgeNoFit<'a> {
    of_point: &'a PointNoFit,
    low: Point,
    high: Point,
    /// The edge's change in x for each unit of y.
    slope: f64,
    /// The point of `of_point` that traces the right flank.
    right_support: Point,
    /// The same for the left flank, mirrored into the right half.
    left_support: Point,
}

impl EdgeNoFit<'_> {
    /// The interval in which the region meets the row at the height `y`.
    #[inline]
    pub fn slice(&self, y: f64) -> Blocked {
        Blocked {
            from: self.border_x(y, self.left_support, -1.0),
            to: self.border_x(y, self.right_support, 1.0),
            is_crossed: self.low.y <= y && y < self.high.y,
        }
    }

    /// Where one border of the region is at `y`. `outward` is 1 for the right and −1 for the left.
    #[inline]
    fn border_x(&self, y: f64, support: Point, outward: f64) -> f64 {
        let y_on_edge = y - support.y;
        if y_on_edge <= self.low.y {
            self.low.x + outward * self.of_point.half_width(y - self.low.y)
        } else if y_on_edge >= self.high.y {
            self.high.x + outward * self.of_point.half_width(y - self.high.y)
        } else {
            self.low.x + (y_on_edge - self.low.y) * self.slope + outward * support.x
        }
    }
}
