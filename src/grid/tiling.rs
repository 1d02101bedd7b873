//! A grid in its own frame, as rows of cell sites along x, and its pose on an outline.

use std::ops::Range;

use super::cell::{Cell, SQRT_3};
use crate::geometry::{Bounds, Point, Rotation, ring};

/// Where the grid lies on the outline: the grid's point `shift` is on the outline's origin, and the
/// grid is turned about that point, the pivot.
#[derive(Clone, Copy, Debug, Default)]
pub struct GridPose {
    pub angle_deg: f64,
    pub shift: Point,
}

impl GridPose {
    /// Turns a vector from the grid's frame into the outline's.
    pub fn rotation(&self) -> Rotation {
        Rotation::degrees(self.angle_deg)
    }

    /// Takes a point from the outline's frame into the grid's.
    pub fn in_grid(self) -> impl Fn(Point) -> Point {
        let rotation = self.rotation();
        move |point| rotation.apply_inverse(point) + self.shift
    }
}

/// The place of one cell in a grid. Sites are ordered by their fields, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site {
    /// Whether the cell is turned by half a turn, as every other triangle is. If not, it is upright.
    pub flipped: bool,
    pub row: i32,
    pub column: i32,
}

impl Site {
    /// The factor that takes an upright cell's corners to this cell's, about their centres.
    pub fn sign(self) -> f64 {
        if self.flipped { -1.0 } else { 1.0 }
    }
}

/// The lattice of a grid's sites.
#[derive(Debug)]
pub struct Tiling {
    pub cell: Cell,
    /// From column to column, and from row to row. Shifts within this box give every pose.
    pub pitch: Point,
    /// The grid looks the same after this turn.
    pub period_deg: f64,
    /// How far each row is moved along x from the one below.
    shear: f64,
    /// From an upright cell's centre to that of the flipped one in the same row and column.
    flipped_offset: Point,
    /// (columns, rows) to the cells that share an edge; negated for a flipped cell.
    neighbour_steps: &'static [(i32, i32)],
}

impl Tiling {
    pub fn new(cell: Cell, gap: f64) -> Self {
        match cell {
            Cell::Triangle { side } => {
                let across = side + SQRT_3 * gap;
                Self {
                    cell,
                    pitch: Point::new(across, across * SQRT_3 / 2.0),
                    period_deg: 60.0,
                    shear: across / 2.0,
                    flipped_offset: Point::new(across / 2.0, across / SQRT_3 / 2.0),
                    neighbour_steps: &[(0, 0), (-1, 0), (0, -1)],
                }
            }
            Cell::Rectangle { width, height } => Self {
                cell,
                pitch: Point::new(width + gap, height + gap),
                period_deg: if width == height { 90.0 } else { 180.0 },
                shear: 0.0,
                flipped_offset: Point::ORIGIN,
                neighbour_steps: &[(1, 0), (-1, 0), (0, 1), (0, -1)],
            },
            Cell::Hexagon { side } => {
                let between_centres = side * SQRT_3 + gap;
                Self {
                    cell,
                    pitch: Point::new(between_centres * SQRT_3, between_centres / 2.0),
                    period_deg: 60.0,
                    shear: between_centres * SQRT_3 / 2.0,
                    flipped_offset: Point::ORIGIN,
                    neighbour_steps: &[(0, 1), (-1, 1), (0, -1), (1, -1), (-1, 2), (1, -2)],
                }
            }
        }
    }

    pub fn least_pitch(&self) -> f64 {
        self.pitch.x.min(self.pitch.y)
    }

    /// The values that `Site::flipped` takes.
    pub fn flips(&self) -> &'static [bool] {
        match self.cell {
            Cell::Triangle { .. } => &[false, true],
            _ => &[false],
        }
    }

    #[inline]
    pub fn centre(&self, site: Site) -> Point {
        let (row, column) = (f64::from(site.row), f64::from(site.column));
        let upright = Point::new(column * self.pitch.x + row * self.shear, row * self.pitch.y);
        if site.flipped {
            upright + self.flipped_offset
        } else {
            upright
        }
    }

    /// That of an upright site within a pitch of `point`, however far out that is.
    pub fn upright_centre_near(&self, point: Point) -> Point {
        let row = (point.y / self.pitch.y).round();
        let column = ((point.x - row * self.shear) / self.pitch.x).round();
        Point::new(column * self.pitch.x + row * self.shear, row * self.pitch.y)
    }

    /// For a point that is near some site's centre.
    pub fn nearest_site(&self, point: Point) -> Site {
        /// A site's neighbours must have numbers too.
        const FARTHEST: f64 = 1e9;
        let whole = |steps: f64| steps.round().clamp(-FARTHEST, FARTHEST) as i32;
        let nearest_with = |&flipped: &bool| {
            let row = whole((point.y - self.row_origin(flipped, 0).y) / self.pitch.y);
            let column = whole((point.x - self.row_origin(flipped, row).x) / self.pitch.x);
            Site {
                flipped,
                row,
                column,
            }
        };

        let miss = |site: &Site| self.centre(*site).distance(point);
        let candidates = self.flips().iter().map(nearest_with);
        let nearest = candidates.min_by(|a, b| miss(a).total_cmp(&miss(b)));
        nearest.expect("a grid has upright cells")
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
    pub fn rows_between(&self, flipped: bool, low: f64, high: f64) -> Range<i32> {
        let base = if flipped { self.flipped_offset.y } else { 0.0 };
        let first = ((low - base) / self.pitch.y).ceil() as i32;
        let last = ((high - base) / self.pitch.y).floor() as i32;
        first..last + 1
    }

    /// Calls `visit` with each site whose box meets a convex ring or a segment, and with a few more.
    /// `upright` is the box of an upright site about its centre, and is symmetric in x.
    pub fn for_each_site_near(
        &self,
        convex: &[Point],
        upright: &Bounds,
        mut visit: impl FnMut(Site),
    ) {
        /// Up to so many rows, it is quicker to take the ring's whole width for each.
        const FEW_ROWS: usize = 3;
        let whole = Bounds::around(convex.iter().copied());
        for &flipped in self.flips() {
            let (bottom, top) = if flipped {
                (-upright.max.y, -upright.min.y)
            } else {
                (upright.min.y, upright.max.y)
            };
            let rows = self.rows_between(flipped, whole.min.y - top, whole.max.y - bottom);
            for row in rows.clone() {
                let origin = self.row_origin(flipped, row);
                let span = if rows.len() <= FEW_ROWS {
                    whole
                } else {
                    part_between(convex, origin.y + bottom, origin.y + top)
                };
                let first = ((span.min.x - upright.max.x - origin.x) / self.pitch.x).ceil() as i32;
                let last = ((span.max.x + upright.max.x - origin.x) / self.pitch.x).floor() as i32;
                for column in first..=last {
                    visit(Site {
                        flipped,
                        row,
                        column,
                    });
                }
            }
        }
    }

    /// The sites that share an edge with `site`.
    pub fn neighbours(&self, site: Site) -> impl Iterator<Item = Site> {
        // Upright and flipped triangles alternate.
        let flipped = matches!(self.cell, Cell::Triangle { .. }) && !site.flipped;
        let sign = if site.flipped { -1 } else { 1 };

        let neighbour = move |&(columns, rows): &(i32, i32)| Site {
            flipped,
            row: site.row + sign * rows,
            column: site.column + sign * columns,
        };
        self.neighbour_steps.iter().map(neighbour)
    }
}

/// The box round the part of a ring that has a y from `low` to `high`.
fn part_between(convex: &[Point], low: f64, high: f64) -> Bounds {
    let within = ring::edges(convex)
        .filter(|edge| edge.from.y.max(edge.to.y) >= low && edge.from.y.min(edge.to.y) <= high);
    Bounds::around(within.flat_map(|edge| {
        [edge.from, edge.to].map(|end| {
            let y = end.y.clamp(low, high);
            if y == end.y {
                return end;
            }
            edge.from.lerp(edge.to, (y - edge.from.y) / edge.vector().y)
        })
    }))
}
