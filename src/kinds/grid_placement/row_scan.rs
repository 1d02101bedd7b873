//! Finds the cells that fit at one pose, by walking the boundary alone.
//!
//! On a row of sites, an edge of the outline blocks one interval of centres: the row's slice of the
//! edge's Minkowski sum with the mirrored cell. Between blocked intervals a row is wholly inside or
//! wholly outside, by the parity of the edges that crossed it. The work is one step for each edge
//! and each row that it reaches, and a sort of each row's few intervals; no interior cell is visited.

use super::tiling::{GridPose, Tiling};
use crate::geometry::slide::{Slide, best_slide};
use crate::geometry::{Point, Shape};

/// A stretch of a row on which a cell's centre may lie, measured in columns.
#[derive(Clone, Copy, Debug)]
pub struct Chord {
    pub flipped: bool,
    pub row: i32,
    from: f64,
    to: f64,
}

impl Chord {
    pub fn columns(&self) -> std::ops::Range<i32> {
        self.from.ceil() as i32..self.to.floor() as i32 + 1
    }
}

#[derive(Clone, Copy)]
struct Blocked {
    from: f64,
    to: f64,
    /// Whether the boundary crosses the row an odd number of times in here.
    crossed: bool,
}

/// The last scan's result, and buffers for the next.
#[derive(Default)]
pub struct RowScan {
    stretches: Vec<Chord>,
    rows: Vec<Vec<Blocked>>,
    vertices: Vec<Point>,
}

impl RowScan {
    /// Cells must keep `clearance` from the boundary; if it is negative, they shrink by that much.
    pub fn run(&mut self, outline: &Shape, tiling: &Tiling, pose: GridPose, clearance: f64) {
        let rotation = pose.rotation();
        self.vertices.clear();
        for ring in outline.rings() {
            self.vertices.extend(
                ring.iter()
                    .map(|&vertex| rotation.apply_inverse(vertex) + pose.shift),
            );
        }
        let heights = self.vertices.iter().map(|vertex| vertex.y);
        let (lowest, highest) = heights.fold((f64::MAX, f64::MIN), |(low, high), y| {
            (low.min(y), high.max(y))
        });

        self.stretches.clear();
        for &flipped in tiling.flips() {
            let brush = Brush::new(tiling, flipped, clearance);
            let rows = tiling.rows_between(flipped, lowest, highest);
            if self.rows.len() < rows.len() {
                self.rows.resize(rows.len(), Vec::new());
            }
            let mut start = 0;
            for ring in outline.rings() {
                let mut previous = self.vertices[start + ring.len() - 1];
                for &vertex in &self.vertices[start..start + ring.len()] {
                    let (low, high) = if previous.y <= vertex.y {
                        (previous, vertex)
                    } else {
                        (vertex, previous)
                    };
                    previous = vertex;
                    let reached =
                        tiling.rows_between(flipped, low.y + brush.bottom, high.y + brush.top);
                    let stroke = brush.stroke(low, high);
                    #[cfg(test)]
                    crate::geometry::work::count(4 * reached.len() as u64);
                    for row in reached.start.max(rows.start)..reached.end.min(rows.end) {
                        let blocked = stroke.slice(tiling.row_origin(flipped, row).y);
                        add_blocked(&mut self.rows[(row - rows.start) as usize], blocked);
                    }
                }
                start += ring.len();
            }
            for (row, blocked) in rows.zip(&mut self.rows) {
                let column = |x: f64| (x - tiling.row_origin(flipped, row).x) / tiling.pitch.x;
                drain_free(blocked, |from, to| {
                    self.stretches.push(Chord {
                        flipped,
                        row,
                        from: column(from),
                        to: column(to),
                    })
                });
            }
        }
    }

    /// In the order of `Site`.
    pub fn stretches(&self) -> &[Chord] {
        &self.stretches
    }

    pub fn count(&self) -> usize {
        self.stretches
            .iter()
            .map(|stretch| stretch.columns().len())
            .sum()
    }

    /// The slide of the sites along their rows, in columns, after which the most fit, and how many.
    pub fn best_slide(&self) -> (f64, usize) {
        let best = self.play();
        (best.from.midpoint(best.to), best.count)
    }

    /// The whole range of such slides.
    pub fn play(&self) -> Slide {
        best_slide(
            self.stretches
                .iter()
                .map(|stretch| (stretch.from, stretch.to)),
        )
    }
}

/// Successive edges mostly block overlapping intervals; joining them keeps the rows short.
fn add_blocked(row: &mut Vec<Blocked>, new: Blocked) {
    match row.last_mut() {
        Some(last) if new.from < last.to && last.from < new.to => {
            *last = Blocked {
                from: last.from.min(new.from),
                to: last.to.max(new.to),
                crossed: last.crossed ^ new.crossed,
            };
        }
        _ => row.push(new),
    }
}

fn drain_free(row: &mut Vec<Blocked>, mut found: impl FnMut(f64, f64)) {
    row.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
    let mut inside = false;
    let mut blocked_until = f64::MIN;
    for blocked in row.drain(..) {
        if inside && blocked.from >= blocked_until {
            found(blocked_until, blocked.from);
        }
        blocked_until = blocked_until.max(blocked.to);
        inside ^= blocked.crossed;
    }
}

/// The mirrored cell with its clearance: the centres that one point of the boundary blocks.
/// Every cell is symmetric about its y axis, so the right half describes it.
struct Brush {
    /// From the bottom up.
    right_corners: Vec<Point>,
    /// The sides between those corners, moved out by the radius: the lower end, the upper end's y,
    /// and the change in x for each unit of y.
    right_sides: Vec<(Point, f64, f64)>,
    radius: f64,
    bottom: f64,
    top: f64,
}

impl Brush {
    fn new(tiling: &Tiling, flipped: bool, clearance: f64) -> Self {
        let radius = clearance.max(0.0);
        let mut right_corners = tiling.corners(clearance.min(0.0));
        right_corners.retain(|corner| corner.x >= 0.0);
        if !flipped {
            right_corners.reverse();
            right_corners
                .iter_mut()
                .for_each(|corner| corner.y = -corner.y);
        }
        let side = |ends: &[Point]| {
            let along = ends[1] - ends[0];
            let lower = ends[0] - along.unit().perpendicular() * radius;
            (lower, lower.y + along.y, along.x / along.y)
        };
        let right_sides = right_corners.windows(2).map(side).collect();
        let (bottom, top) = (
            right_corners[0].y - radius,
            right_corners[right_corners.len() - 1].y + radius,
        );
        Self {
            right_corners,
            right_sides,
            radius,
            bottom,
            top,
        }
    }

    fn half_width(&self, y: f64) -> f64 {
        let round_corner = |corner: Point| {
            let rise = y - corner.y;
            corner.x + (self.radius * self.radius - rise * rise).max(0.0).sqrt()
        };
        for (&(lower, upper_y, slope), &corner_below) in
            self.right_sides.iter().zip(&self.right_corners)
        {
            if y < lower.y {
                return round_corner(corner_below);
            } else if y <= upper_y {
                return lower.x + (y - lower.y) * slope;
            }
        }
        round_corner(self.right_corners[self.right_sides.len()])
    }

    /// The point of the right half that lies farthest along `direction`.
    fn support(&self, direction: Point) -> Point {
        let farther = |best: Point, &corner: &Point| {
            if direction.dot(corner - best) > 0.0 {
                corner
            } else {
                best
            }
        };
        let corner = self.right_corners[1..]
            .iter()
            .fold(self.right_corners[0], farther);
        if self.radius > 0.0 {
            corner + direction.unit() * self.radius
        } else {
            corner
        }
    }

    fn stroke(&self, low: Point, high: Point) -> Stroke<'_> {
        let along = high - low;
        Stroke {
            brush: self,
            low,
            high,
            slope: along.x / along.y,
            right_support: self.support(Point::new(along.y, -along.x)),
            left_support: self.support(Point::new(along.y, along.x)),
        }
    }
}

/// The brush drawn along one edge.
struct Stroke<'a> {
    brush: &'a Brush,
    low: Point,
    high: Point,
    slope: f64,
    /// The brush's points that trace the stroke's straight flanks; the left one is mirrored.
    right_support: Point,
    left_support: Point,
}

impl Stroke<'_> {
    fn slice(&self, y: f64) -> Blocked {
        let flank = |support: Point, outward: f64| {
            let on_edge = y - support.y;
            if on_edge <= self.low.y {
                self.low.x + outward * self.brush.half_width(y - self.low.y)
            } else if on_edge >= self.high.y {
                self.high.x + outward * self.brush.half_width(y - self.high.y)
            } else {
                self.low.x + (on_edge - self.low.y) * self.slope + outward * support.x
            }
        };
        Blocked {
            from: flank(self.left_support, -1.0),
            to: flank(self.right_support, 1.0),
            crossed: self.low.y <= y && y < self.high.y,
        }
    }
}
