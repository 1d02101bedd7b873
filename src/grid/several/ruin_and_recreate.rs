//! Improves a layout of several grids by ruin and recreate.
//!
//! A move removes the cells in a disc, beyond a line, or of one grid. It fills the space again with
//! near-best grids that are pushed to one side, so that their slack collects where another grid can
//! use it. A few chains of such moves run side by side, in rounds.

use std::cmp::Reverse;
use std::ops::Range;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::fill_in::fill_in;
use super::placed_grid::{PlacedGrid, cell_count, placed_centre};
use super::placer::{Placer, Sampling};
use crate::geometry::{Bounds, Point};
use crate::grid::search::Search;
use crate::optimize::Stall;

/// The number is fixed, so that the result does not depend on the threads.
const CHAINS: usize = 2;
/// The chains meet after this many moves each. Longer rounds wait less, and show gains later.
const MOVES_A_ROUND: usize = 100;
/// The search ends after this many rounds without a gain. More may find more, and end later.
const ROUNDS_WITHOUT_GAIN: usize = 60;
/// Once in this many rounds without a gain, a chain that lags restarts from the best layout.
const ROUNDS_BETWEEN_RESTARTS: usize = 10;
/// A layout of one cell fewer is taken this often, so that a chain can leave a local optimum.
const SHARE_WORSE: f64 = 0.04;

/// The radius of a ruined disc, in cell radii. Small discs are quick, and large ones change more.
const RUIN_RADII: Range<f64> = 1.5..8.0;
/// This share of the moves are wide: they remove the cells beyond a line, or a whole grid.
const SHARE_WIDE: f64 = 0.5;
/// A wide move costs in proportion to the layout, so larger layouts and grids get none.
const MAX_CELLS_FOR_WIDE_MOVES: usize = 3000;
/// Cells beyond a line are removed up to this many disc radii away, so that the move stays local.
const HALF_DISC_RADII: f64 = 3.0;
/// Lines in this many directions follow the rows and the columns of every kind of grid.
const LINE_DIRECTIONS: i32 = 12;
/// New cells may lie this many cell radii from a removed one, since the space beside it was free too.
const WINDOW_MARGIN_RADII: f64 = 4.0;

/// Moves are many, so each gets few poses. The noise lets a pose of one cell fewer win at times.
const SAMPLING: Sampling = Sampling {
    poses: 48,
    noise: 1.5,
};
/// Each new grid of a move costs an overlay.
const MOST_NEW_GRIDS: usize = 4;
/// This share of the new grids are cut back to their largest patch, to leave room for the next.
const SHARE_CUT_BACK: f64 = 0.35;

/// The best layout found from `start`. Each round's gain is shown to `on_gain`.
pub fn improve(
    placer: &Placer,
    start: Vec<PlacedGrid>,
    upper_bound: usize,
    on_gain: impl Fn(&[PlacedGrid]),
) -> Vec<PlacedGrid> {
    let control = placer.search.control;
    let mut chains = vec![start.clone(); CHAINS];
    let mut best = start;

    let mut stall = Stall::default();
    while cell_count(&best) < upper_bound
        && !stall.has_lasted(ROUNDS_WITHOUT_GAIN)
        && !control.should_stop()
    {
        let round = stall.next_round();
        let walks = control.map(CHAINS, |chain| {
            let mut random = control.random((round * CHAINS + chain) as u64);
            random_walk(placer, chains[chain].clone(), &mut random)
        });

        for (chain, walk) in chains.iter_mut().zip(walks) {
            if rank(&walk.best) > rank(&best) {
                best = walk.best;
                stall.note_gain();
            }
            let is_restart_due =
                (stall.rounds_without_gain() + 1).is_multiple_of(ROUNDS_BETWEEN_RESTARTS);
            let lags = cell_count(&walk.last) + 1 < cell_count(&best);
            *chain = if is_restart_due && lags {
                best.clone()
            } else {
                walk.last
            };
        }

        if stall.rounds_without_gain() == 0 {
            on_gain(&best);
        }
    }
    best
}

/// More cells are better, and then fewer grids: each costs a cable.
fn rank(grids: &[PlacedGrid]) -> (usize, Reverse<usize>) {
    (cell_count(grids), Reverse(grids.len()))
}

/// One chain's round.
struct Walk {
    last: Vec<PlacedGrid>,
    best: Vec<PlacedGrid>,
}

fn random_walk(placer: &Placer, mut current: Vec<PlacedGrid>, random: &mut Pcg64Mcg) -> Walk {
    let mut best = current.clone();
    for _ in 0..MOVES_A_ROUND {
        if placer.search.control.should_stop() {
            break;
        }
        let mut trial = current.clone();
        let window = ruin(placer.search, &mut trial, random);
        recreate(placer, &mut trial, window, random);

        let allowed_loss = usize::from(random.random_bool(SHARE_WORSE));
        if cell_count(&trial) + allowed_loss >= cell_count(&current) {
            current = trial;
        }
        if rank(&current) > rank(&best) {
            best = current.clone();
        }
    }
    Walk {
        last: current,
        best,
    }
}

/// The cells that one move removes.
struct Ruin {
    /// The centre of a cell.
    centre: Point,
    radius: f64,
    form: RuinForm,
}

enum RuinForm {
    Disc,
    /// The disc, and all of the grid with this index.
    DiscAndGrid(usize),
    /// The half of a larger disc that lies in this direction.
    HalfDisc(Point),
}

impl Ruin {
    /// Round a random cell of a random one of `grids`.
    fn random(search: &Search, grids: &[PlacedGrid], random: &mut Pcg64Mcg) -> Self {
        let index = random.random_range(0..grids.len());
        let grid = &grids[index];
        let cell = random.random_range(0..grid.sites.len());
        let site = *grid.sites.iter().nth(cell).expect("the grid has that many");

        // If all grids are in use, one must go to make way for a new one.
        let allows_wide = cell_count(grids) <= MAX_CELLS_FOR_WIDE_MOVES;
        let is_wide = allows_wide && random.random_bool(SHARE_WIDE);
        let is_full = grids.len() >= search.problem.max_grids;
        let wants_grid = is_full || (is_wide && random.random());
        let takes_grid = wants_grid && grid.sites.len() <= MAX_CELLS_FOR_WIDE_MOVES;

        let mut radius = cell_radius(search) * random.random_range(RUIN_RADII);
        if takes_grid {
            radius *= random.random::<f64>();
        }

        // A line along the grid's rows or columns leaves a straight border.
        let step_deg = 360.0 / f64::from(LINE_DIRECTIONS);
        let turn_deg = f64::from(random.random_range(0..LINE_DIRECTIONS)) * step_deg;
        let outward = Point::at_angle((grid.pose.angle_deg + turn_deg).to_radians());

        let form = if takes_grid {
            RuinForm::DiscAndGrid(index)
        } else if is_wide {
            RuinForm::HalfDisc(outward)
        } else {
            RuinForm::Disc
        };
        Self {
            centre: placed_centre(&search.tiling, grid.pose, site),
            radius,
            form,
        }
    }

    fn removes(&self, grid: usize, cell_centre: Point) -> bool {
        let distance = || cell_centre.distance(self.centre);
        match self.form {
            RuinForm::Disc => distance() < self.radius,
            RuinForm::DiscAndGrid(removed) => distance() < self.radius || grid == removed,
            RuinForm::HalfDisc(outward) => {
                let is_beyond_line = (cell_centre - self.centre).dot(outward) >= 0.0;
                is_beyond_line && distance() < HALF_DISC_RADII * self.radius
            }
        }
    }
}

/// That of a cell with the gap round it.
fn cell_radius(search: &Search) -> f64 {
    search.problem.cell.circumradius() + search.problem.gap
}

/// Removes some cells, and returns the window in which new ones may fit.
fn ruin(search: &Search, grids: &mut Vec<PlacedGrid>, random: &mut Pcg64Mcg) -> Bounds {
    if grids.is_empty() {
        return search.outline.bounds();
    }
    let ruin = Ruin::random(search, grids, random);

    let mut emptied = vec![ruin.centre];
    for (index, grid) in grids.iter_mut().enumerate() {
        let centre_of = |site| placed_centre(&search.tiling, grid.pose, site);
        let removed = grid
            .sites
            .extract_if(.., |&site| ruin.removes(index, centre_of(site)));
        emptied.extend(removed.map(centre_of));
    }
    grids.retain(|grid| !grid.sites.is_empty());

    Bounds::around(emptied).grown(WINDOW_MARGIN_RADII * cell_radius(search))
}

/// Places new grids in `window`, and lets all grids fill in.
fn recreate(placer: &Placer, grids: &mut Vec<PlacedGrid>, window: Bounds, random: &mut Pcg64Mcg) {
    let max_grids = placer.search.problem.max_grids;
    for _ in 0..MOST_NEW_GRIDS.min(max_grids - grids.len()) {
        let Some(mut grid) = placer.next_grid(grids, window, SAMPLING, random) else {
            break;
        };
        let allows_another = grids.len() + 1 < max_grids;
        if allows_another && random.random_bool(SHARE_CUT_BACK) {
            grid.keep_largest_patch(&placer.search.tiling);
        }
        grids.push(grid);
    }
    fill_in(placer, grids, window);
}
