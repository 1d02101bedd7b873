//! Numbers the cells that a scan found, from 0 and in the order of their sites.
//!
//! The cells are run-length encoded along the rows, so the size follows the boundary and not the area.

use std::ops::Range;

use super::row_scan::RowScan;
use super::tiling::Site;

/// Cells that follow each other in a row.
struct CellRun {
    flipped: bool,
    row: i32,
    columns: Range<i32>,
    first_number: usize,
}

#[derive(Default)]
pub struct NumberedCells {
    runs: Vec<CellRun>,
    count: usize,
    lowest_row: i32,
    /// For each row from the lowest, upright and then flipped, its part of `runs`.
    runs_by_row: Vec<[Range<usize>; 2]>,
}

impl NumberedCells {
    pub fn of(scan: &RowScan) -> Self {
        let mut cells = Self::default();
        cells.load(scan);
        cells
    }

    /// Replaces the cells with those of `scan`, and keeps the buffers.
    pub fn load(&mut self, scan: &RowScan) {
        let intervals = scan.free_intervals();
        self.runs.clear();
        self.runs_by_row.clear();
        self.count = 0;
        self.lowest_row = intervals.iter().map(|free| free.row).min().unwrap_or(0);

        for free in intervals {
            let columns = free.columns();
            if columns.is_empty() {
                continue;
            }

            // A row's intervals come one after the other, so its runs end with the new one.
            let row = (free.row - self.lowest_row) as usize;
            if self.runs_by_row.len() <= row {
                self.runs_by_row.resize(row + 1, [0..0, 0..0]);
            }
            let of_row = &mut self.runs_by_row[row][usize::from(free.flipped)];
            *of_row = self.runs.len() - of_row.len()..self.runs.len() + 1;

            let first_number = self.count;
            self.count += columns.len();
            self.runs.push(CellRun {
                flipped: free.flipped,
                row: free.row,
                columns,
                first_number,
            });
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// `None` if the scan found no cell at `site`.
    pub fn number_of(&self, site: Site) -> Option<usize> {
        let row = usize::try_from(site.row - self.lowest_row).ok()?;
        let of_row = self.runs_by_row.get(row)?[usize::from(site.flipped)].clone();
        let runs = &self.runs[of_row];

        let run = runs.get(runs.partition_point(|run| run.columns.end <= site.column))?;
        let along = usize::try_from(site.column - run.columns.start).ok()?;
        Some(run.first_number + along)
    }

    /// As [`Self::number_of`], and quicker, for sites that come in their order.
    pub fn numbers_in_order(&self) -> impl FnMut(Site) -> Option<usize> {
        let mut runs = &self.runs[..];
        move |site| {
            let wanted = (site.flipped, site.row, site.column);
            while let [run, later @ ..] = runs
                && (run.flipped, run.row, run.columns.end) <= wanted
            {
                runs = later;
            }

            let run = runs.first()?;
            let along = usize::try_from(site.column - run.columns.start).ok()?;
            let is_in_row = (run.flipped, run.row) == (site.flipped, site.row);
            is_in_row.then_some(run.first_number + along)
        }
    }

    /// In the order of their numbers.
    pub fn sites(&self) -> impl Iterator<Item = Site> {
        self.runs.iter().flat_map(|run| {
            run.columns.clone().map(|column| Site {
                flipped: run.flipped,
                row: run.row,
                column,
            })
        })
    }
}
