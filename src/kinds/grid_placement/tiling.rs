//! A grid in its own frame: rows of cell sites along x.

use super::model::Cell;
use crate::geometry::{Point, Rotation, ring};

const SQRT_3: f64 = 1.732_050_807_568_877_2;

/// Where the grid lies on the outline: the grid's point `shift` is on the outline's origin, and the
/// grid is turned about that point.
#[derive(Clone, Copy, Debug, Default)]
pub struct GridPose {
    pub angle_deg: f64,
    pub shift: Point,
}

impl GridPose {
    pub fn rotation(&self) -> Rotation {
        Rotation::degrees(self.angle_deg)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    /// Whether the cell is turned by half a turn, as every other triangle is.
    pub flipped: bool,
    pub row: i32,
    pub column: i32,
}

#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// Of length one, pointing out.
    pub normal: Point,
    /// From the cell's centre.
    pub distance: f64,
}

#[derive(Debug)]
pub struct Tiling {
    cell: Cell,
    /// From column to column, and from row to row. Shifts within this box give every pose.
    pub pitch: Point,
    /// How far each row is moved along x from the one below.
    shear: f64,
    /// From a cell's centre to that of its flipped partner.
    flipped_offset: Point,
    /// The grid looks the same after this turn.
    pub period_deg: f64,
    /// (columns, rows) to the cells that share an edge; negated for a flipped cell.
    steps: &'static [(i32, i32)],
}

impl Tiling {
    pub fn new(cell: Cell, gap: f64) -> Self {
        match cell {
            Cell::Triangle { side } => {
                let across = side + SQRT_3 * gap;
                Self {
                    cell,
                    pitch: Point::new(across, across * SQRT_3 / 2.0),
                    shear: across / 2.0,
                    flipped_offset: Point::new(across / 2.0, across / SQRT_3 / 2.0),
                    period_deg: 60.0,
                    steps: &[(0, 0), (-1, 0), (0, -1)],
                }
            }
            Cell::Rectangle { width, height } => Self {
                cell,
                pitch: Point::new(width + gap, height + gap),
                shear: 0.0,
                flipped_offset: Point::ORIGIN,
                period_deg: if width == height { 90.0 } else { 180.0 },
                steps: &[(1, 0), (-1, 0), (0, 1), (0, -1)],
            },
            Cell::Hexagon { side } => {
                let between_centres = side * SQRT_3 + gap;
                Self {
                    cell,
                    pitch: Point::new(between_centres * SQRT_3, between_centres / 2.0),
                    shear: between_centres * SQRT_3 / 2.0,
                    flipped_offset: Point::ORIGIN,
                    period_deg: 60.0,
                    steps: &[(0, 1), (-1, 1), (0, -1), (1, -1), (-1, 2), (1, -2)],
                }
            }
        }
    }

    /// The values that `Site::flipped` takes.
    pub fn flips(&self) -> &'static [bool] {
        match self.cell {
            Cell::Triangle { .. } => &[false, true],
            _ => &[false],
        }
    }

    pub fn centre(&self, site: Site) -> Point {
        let (row, column) = (f64::from(site.row), f64::from(site.column));
        let upright = Point::new(column * self.pitch.x + row * self.shear, row * self.pitch.y);
        if site.flipped {
            upright + self.flipped_offset
        } else {
            upright
        }
    }

    /// The centre of a row's column 0.
    pub fn row_origin(&self, flipped: bool, row: i32) -> Point {
        self.centre(Site {
            flipped,
            row,
            column: 0,
        })
    }

    /// The rows whose centres have a y from `low` to `high`.
    pub fn rows_between(&self, flipped: bool, low: f64, high: f64) -> std::ops::Range<i32> {
        let base = if flipped { self.flipped_offset.y } else { 0.0 };
        let rows = |y: f64| (y - base) / self.pitch.y;
        rows(low).ceil() as i32..rows(high).floor() as i32 + 1
    }

    pub fn neighbours(&self, site: Site) -> impl Iterator<Item = Site> {
        let flipped = self.flips().len() == 2 && !site.flipped;
        let sign = if site.flipped { -1 } else { 1 };
        let step = move |&(columns, rows): &(i32, i32)| Site {
            flipped,
            row: site.row + sign * rows,
            column: site.column + sign * columns,
        };
        self.steps.iter().map(step)
    }

    /// The corners of an unflipped cell about its centre, counter-clockwise from the bottom right,
    /// after each side has moved out by `growth`.
    pub fn corners(&self, growth: f64) -> Vec<Point> {
        let inradius = self.inradius() + growth;
        match self.cell {
            Cell::Triangle { side } => {
                let half = side / 2.0 + SQRT_3 * growth;
                vec![
                    Point::new(half, -inradius),
                    Point::new(0.0, 2.0 * inradius),
                    Point::new(-half, -inradius),
                ]
            }
            Cell::Rectangle { width, height } => {
                let (x, y) = (width / 2.0 + growth, height / 2.0 + growth);
                vec![
                    Point::new(x, -y),
                    Point::new(x, y),
                    Point::new(-x, y),
                    Point::new(-x, -y),
                ]
            }
            Cell::Hexagon { side } => {
                let half = side / 2.0 + growth / SQRT_3;
                let right = [
                    Point::new(half, -inradius),
                    Point::new(2.0 * half, 0.0),
                    Point::new(half, inradius),
                ];
                right
                    .into_iter()
                    .chain(right.map(|corner| -corner))
                    .collect()
            }
        }
    }

    pub fn sides(&self, growth: f64) -> Vec<Side> {
        let corners = self.corners(growth);
        let sides = ring::edges(&corners).map(|edge| {
            let normal = -edge.left_normal();
            Side {
                normal,
                distance: normal.dot(edge.from),
            }
        });
        sides.collect()
    }

    pub fn inradius(&self) -> f64 {
        match self.cell {
            Cell::Triangle { side } => side / SQRT_3 / 2.0,
            Cell::Rectangle { width, height } => width.min(height) / 2.0,
            Cell::Hexagon { side } => side * SQRT_3 / 2.0,
        }
    }

    pub fn circumradius(&self) -> f64 {
        self.corners(0.0)[0].length()
    }

    pub fn cell_diameter(&self) -> f64 {
        let corners = self.corners(0.0);
        corners
            .iter()
            .map(|corner| corner.distance(corners[0]))
            .fold(0.0, f64::max)
    }

    /// How far a corner moves when the sides move out by one.
    pub fn corner_reach(&self) -> f64 {
        match self.cell {
            Cell::Triangle { .. } => 2.0,
            Cell::Rectangle { .. } => std::f64::consts::SQRT_2,
            Cell::Hexagon { .. } => 2.0 / SQRT_3,
        }
    }

    pub fn cell_area_grown(&self, growth: f64) -> f64 {
        ring::signed_area(&self.corners(growth))
    }
}
