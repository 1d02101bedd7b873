//! Finds the cells that fit at one pose, by walking the boundary alone.
//!
//! On a row of sites, an edge of the outline blocks one interval of centres: the row's slice of the
//! edge's no-fit region. Between blocked intervals a row is wholly inside or wholly outside, by the
//! parity of the edges that crossed it. The work is one step for each edge and each row that it
//! reaches, and a sort of each row's few intervals; no interior cell is visited. But for that sort,
//! this meets the bound of Theorem 2 in Wei, Joneja and Tang.

use std::ops::Range;

use super::no_fit::{Blocked, PointNoFit};
use super::tiling::{GridPose, Tiling};
use crate::geometry::slide::{Slide, best_slide};
use crate::geometry::{Point, Shape};

/// An interval of a row in which a cell's centre may lie, measured in columns.
#[derive(Clone, Copy, Debug)]
pub struct FreeInterval {
    pub flipped: bool,
    pub row: i32,
    from: f64,
    to: f64,
}

impl FreeInterval {
    /// Those whose sites lie in it.
    pub fn columns(&self) -> Range<i32> {
        self.from.ceil() as i32..self.to.floor() as i32 + 1
    }
}

/// The last scan's result, and buffers for the next.
#[derive(Default)]
pub struct RowScan {
    free: Vec<FreeInterval>,
    /// For each row from the lowest, its blocked intervals. All are empty between scans.
    blocked: Vec<Vec<Blocked>>,
    /// The outline's, ring after ring, in the grid's frame.
    vertices: Vec<Point>,
}

impl RowScan {
    /// Cells must keep `clearance` from the boundary; if it is negative, they shrink by that much.
    pub fn run(&mut self, outline: &Shape, tiling: &Tiling, pose: GridPose, clearance: f64) {
        let in_grid = pose.in_grid();
        self.vertices.clear();
        for ring in outline.rings() {
            self.vertices.extend(ring.iter().copied().map(&in_grid));
        }

        let (mut lowest, mut highest) = (f64::MAX, f64::MIN);
        for vertex in &self.vertices {
            lowest = lowest.min(vertex.y);
            highest = highest.max(vertex.y);
        }

        self.free.clear();
        for &flipped in tiling.flips() {
            let no_fit = PointNoFit::new(tiling.cell, flipped, clearance);
            let rows = tiling.rows_between(flipped, lowest, highest);
            self.block_rows(outline, tiling, &no_fit, flipped, rows.clone());
            self.collect_free(tiling, flipped, rows);
        }
    }

    /// Gives each of `rows` the interval that each edge blocks in it.
    fn block_rows(
        &mut self,
        outline: &Shape,
        tiling: &Tiling,
        no_fit: &PointNoFit,
        flipped: bool,
        rows: Range<i32>,
    ) {
        if self.blocked.len() < rows.len() {
            self.blocked.resize(rows.len(), Vec::new());
        }

        let mut ring_start = 0;
        for ring in outline.rings() {
            let vertices = &self.vertices[ring_start..ring_start + ring.len()];
            ring_start += ring.len();

            let mut previous = vertices[vertices.len() - 1];
            for &vertex in vertices {
                let (low, high) = if previous.y <= vertex.y {
                    (previous, vertex)
                } else {
                    (vertex, previous)
                };
                previous = vertex;

                let of_edge = no_fit.swept(low, high);
                let reached =
                    tiling.rows_between(flipped, low.y + no_fit.bottom, high.y + no_fit.top);
                #[cfg(test)]
                crate::geometry::work::count(4 * reached.len() as u64);
                for row in reached.start.max(rows.start)..reached.end.min(rows.end) {
                    let interval = of_edge.slice(tiling.row_origin(flipped, row).y);
                    add_blocked(&mut self.blocked[(row - rows.start) as usize], interval);
                }
            }
        }
    }

    /// Sweeps each of `rows` from the left, and keeps what is inside and not blocked.
    fn collect_free(&mut self, tiling: &Tiling, flipped: bool, rows: Range<i32>) {
        for (row, intervals) in rows.zip(&mut self.blocked) {
            let in_columns = |x: f64| (x - tiling.row_origin(flipped, row).x) / tiling.pitch.x;
            intervals.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));

            let mut is_inside = false;
            let mut blocked_until = f64::MIN;
            for blocked in intervals.drain(..) {
                if is_inside && blocked.from >= blocked_until {
                    self.free.push(FreeInterval {
                        flipped,
                        row,
                        from: in_columns(blocked_until),
                        to: in_columns(blocked.from),
                    });
                }
                blocked_until = blocked_until.max(blocked.to);
                is_inside ^= blocked.is_crossed;
            }
        }
    }

    /// In the order of `Site`.
    pub fn free_intervals(&self) -> &[FreeInterval] {
        &self.free
    }

    /// The number of cells that fit.
    pub fn count(&self) -> usize {
        self.free.iter().map(|free| free.columns().len()).sum()
    }

    /// The range of slides of the sites along their rows, in columns, after which the most fit.
    pub fn best_slide(&self) -> Slide {
        best_slide(self.free.iter().map(|free| (free.from, free.to)))
    }

    /// Moves the pose that was scanned to the middle of that range, and returns how many fit there.
    pub fn slide_to_best(&self, tiling: &Tiling, pose: &mut GridPose) -> usize {
        let best = self.best_slide();
        pose.shift.x -= best.from.midpoint(best.to) * tiling.pitch.x;
        best.count
    }
}

/// Successive edges mostly block overlapping intervals; joining them keeps the rows short.
fn add_blocked(row: &mut Vec<Blocked>, new: Blocked) {
    match row.last_mut() {
        Some(last) if new.from < last.to && last.from < new.to => {
            *last = Blocked {
                from: last.from.min(new.from),
                to: last.to.max(new.to),
                is_crossed: last.is_crossed ^ new.is_crossed,
            };
        }
        _ => row.push(new),
    }
}

/// For benchmarks: a function from an angle in degrees to the number of cells that fit at it, with
/// no shift and no margin.
#[cfg(feature = "bench")]
pub fn pose_counter(problem: super::problem::Problem) -> impl FnMut(f64) -> usize {
    let tiling = problem.tiling();
    let mut scan = RowScan::default();
    move |angle_deg| {
        let pose = GridPose {
            angle_deg,
            shift: Point::ORIGIN,
        };
        scan.run(&problem.outline, &tiling, pose, 0.0);
        scan.count()
    }
}
