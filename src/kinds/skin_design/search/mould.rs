//! A cell, grown or shrunk, against which faces are clipped and walls are measured.
//!
//! A mould is upright and centred on the origin. [`Frame`] takes a chart's points there.

use crate::geometry::{Bounds, Point, Segment, convex, ring};
use crate::grid::{Cell, Side, Site, Tiling};

/// The coordinates in which one site's cell is upright and centred on the origin.
#[derive(Clone, Copy)]
pub struct Frame {
    centre: Point,
    sign: f64,
}

impl Frame {
    pub fn of(site: Site, tiling: &Tiling) -> Self {
        Self {
            centre: tiling.centre(site),
            sign: site.sign(),
        }
    }

    pub fn to_mould(self, point: Point) -> Point {
        (point - self.centre) * self.sign
    }

    pub fn to_chart(self, point: Point) -> Point {
        self.centre + self.direction_in_chart(point)
    }

    pub fn direction_in_chart(self, direction: Point) -> Point {
        direction * self.sign
    }
}

pub struct Mould {
    /// Counter-clockwise.
    pub corners: Vec<Point>,
    /// Side `i` starts at corner `i`.
    pub sides: Vec<Side>,
    pub bounds: Bounds,
    pub area: f64,
}

/// How far a wall lies beyond a mould along a direction.
#[derive(Clone, Copy)]
pub struct Separation {
    /// Of length one, away from the mould.
    pub axis: Point,
    /// Negative if they overlap along the axis.
    pub distance: f64,
}

impl Separation {
    pub fn wider(self, other: Self) -> Self {
        if other.distance > self.distance {
            return other;
        }
        self
    }
}

impl Mould {
    /// With each side moved out by `growth`.
    pub fn new(cell: Cell, growth: f64) -> Self {
        let corners = cell.corners(growth);
        Self {
            sides: cell.sides(growth),
            bounds: Bounds::around(corners.iter().copied()),
            area: ring::signed_area(&corners),
            corners,
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.sides.iter().all(|side| side.depth_of(point) >= 0.0)
    }

    /// Fills `part` with the part of a triangle that is within the mould, which may be nothing.
    pub fn clip(&self, triangle: [Point; 3], part: &mut Vec<Point>) {
        part.clear();
        let is_beyond = |side: &Side| triangle.iter().all(|&corner| side.depth_of(corner) < 0.0);
        if self.sides.iter().any(is_beyond) {
            return;
        }
        part.extend(triangle);
        for side in &self.sides {
            convex::clip(part, |point| side.depth_of(point));
        }
    }

    pub fn clip_segment(&self, segment: Segment) -> Option<Segment> {
        let within = |rest: Segment, side: &Side| rest.clipped(|point| side.depth_of(point));
        self.sides.iter().try_fold(segment, within)
    }

    pub fn side_as_segment(&self, side: usize) -> Segment {
        let next = (side + 1) % self.corners.len();
        Segment::new(self.corners[side], self.corners[next])
    }

    /// How far the mould reaches along `axis`. [`convex::support`] pays only for many corners.
    pub fn support(&self, axis: Point) -> f64 {
        let reaches = self.corners.iter().map(|corner| corner.dot(axis));
        reaches.fold(f64::MIN, f64::max)
    }

    pub fn separation_along(&self, axis: Point, wall: Segment) -> Separation {
        Separation {
            axis,
            distance: wall.from.dot(axis).min(wall.to.dot(axis)) - self.support(axis),
        }
    }

    /// The distance to a wall, or less than zero by the depth of their overlap. A distance above
    /// `range` may be understated, but not to below that.
    pub fn separation(&self, wall: Segment, range: f64) -> Separation {
        let beyond_side = |side: &Side| Separation {
            axis: side.normal,
            distance: -side.depth_of(wall.from).max(side.depth_of(wall.to)),
        };
        let by_sides = self.sides.iter().map(beyond_side).reduce(Separation::wider);
        let mut widest = by_sides.expect("a cell has sides");
        if widest.distance > range || wall.from == wall.to {
            return widest;
        }

        let normal = wall.left_normal();
        let away = normal * normal.dot(wall.from).signum();
        widest = widest.wider(self.separation_along(away, wall));
        if widest.distance <= 0.0 || widest.distance > range {
            return widest;
        }

        // If they are nearest at a corner of each, neither's sides give the axis.
        for &corner in &self.corners {
            let to_wall = wall.nearest_to(corner) - corner;
            widest = widest.wider(self.separation_along(to_wall.unit(), wall));
        }
        widest
    }
}
