//! The cells that a scan found, numbered, and the patches that they form.

use std::ops::Range;

use super::row_scan::RowScan;
use super::tiling::{Site, Tiling};

struct Run {
    flipped: bool,
    row: i32,
    columns: Range<i32>,
    first_number: usize,
}

/// Held as runs along the rows, so its size follows the boundary and not the area.
#[derive(Default)]
pub struct Cells {
    runs: Vec<Run>,
    count: usize,
    lowest_row: i32,
    /// For each row from the lowest, unflipped and flipped, its runs.
    rows: Vec<[Range<usize>; 2]>,
}

impl Cells {
    pub fn of(scan: &RowScan) -> Self {
        let mut cells = Self::default();
        cells.load(scan);
        cells
    }

    pub fn load(&mut self, scan: &RowScan) {
        self.runs.clear();
        self.rows.clear();
        self.count = 0;
        self.lowest_row = scan
            .stretches()
            .iter()
            .map(|stretch| stretch.row)
            .min()
            .unwrap_or(0);
        for stretch in scan.stretches() {
            let columns = stretch.columns();
            if columns.is_empty() {
                continue;
            }
            let row = (stretch.row - self.lowest_row) as usize;
            self.rows.resize(self.rows.len().max(row + 1), [0..0, 0..0]);
            let own = &mut self.rows[row][usize::from(stretch.flipped)];
            *own = self.runs.len() - own.len()..self.runs.len() + 1;
            let first_number = self.count;
            self.count += columns.len();
            self.runs.push(Run {
                flipped: stretch.flipped,
                row: stretch.row,
                columns,
                first_number,
            });
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn number_of(&self, site: Site) -> Option<usize> {
        let row = self
            .rows
            .get(usize::try_from(site.row - self.lowest_row).ok()?)?;
        let runs = &self.runs[row[usize::from(site.flipped)].clone()];
        let run = runs.get(runs.partition_point(|run| run.columns.end <= site.column))?;
        usize::try_from(site.column - run.columns.start)
            .ok()
            .map(|along| run.first_number + along)
    }

    /// In the order of their numbers.
    pub fn sites(&self) -> impl Iterator<Item = Site> {
        let along = |run: &Run| {
            let (flipped, row) = (run.flipped, run.row);
            run.columns.clone().map(move |column| Site {
                flipped,
                row,
                column,
            })
        };
        self.runs.iter().flat_map(along)
    }
}

/// Which cells share an edge.
pub struct Adjacency {
    neighbours: Vec<u32>,
    starts: Vec<usize>,
}

impl Adjacency {
    pub fn new(cells: &Cells, tiling: &Tiling) -> Self {
        let mut neighbours = Vec::new();
        let mut starts = vec![0];
        for site in cells.sites() {
            let numbers = tiling
                .neighbours(site)
                .filter_map(|neighbour| cells.number_of(neighbour));
            neighbours.extend(numbers.map(|number| number as u32));
            starts.push(neighbours.len());
        }
        Self { neighbours, starts }
    }

    /// Calls `found` with the cell numbers of each patch of at least `least` cells, leaving out the
    /// cells marked in `absent`.
    pub fn for_each_patch(
        &self,
        mut absent: Vec<bool>,
        least: usize,
        mut found: impl FnMut(&[u32]),
    ) {
        let mut patch = Vec::with_capacity(absent.len());
        for seed in 0..absent.len() {
            if std::mem::replace(&mut absent[seed], true) {
                continue;
            }
            patch.clear();
            patch.push(seed as u32);
            let mut visited = 0;
            while let Some(&cell) = patch.get(visited) {
                visited += 1;
                for &neighbour in
                    &self.neighbours[self.starts[cell as usize]..self.starts[cell as usize + 1]]
                {
                    if !std::mem::replace(&mut absent[neighbour as usize], true) {
                        patch.push(neighbour);
                    }
                }
            }
            if patch.len() >= least {
                found(&patch);
            }
        }
    }

    pub fn count_in_patches(&self, absent: Vec<bool>, least: usize) -> usize {
        let mut count = 0;
        self.for_each_patch(absent, least, |patch| count += patch.len());
        count
    }
}
