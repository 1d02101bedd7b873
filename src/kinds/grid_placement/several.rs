//! Several grids in one outline.
//!
//! `quick` is the paper's ImprovedContainment: keep the largest patch, and place each part of what
//! is left afresh. `best` goes on to clear parts of the layout and fill them again, with grids that
//! are pushed to one side, so that their slack collects where another grid can use it.

use std::cmp::Reverse;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::model::GridPlacementSolution;
use super::mosaic::{Grid, Mosaic, count};
use super::search::Search;
use crate::geometry::{Bounds, Point};
use crate::solver::Effort;

const POSES_WHEN_QUICK: usize = 400;
/// The paper's method ends after this many grids without a gain.
const GRIDS_WITHOUT_GAIN: usize = 8;
const POSES_A_MOVE: usize = 48;
const CHAINS: usize = 2;
const MOVES_A_ROUND: usize = 100;
const ROUNDS_WITHOUT_GAIN: usize = 60;
/// After this many rounds without a gain, a chain that lags goes back to the best layout.
const ROUNDS_ADRIFT: usize = 10;
/// A layout of one cell fewer is taken this often.
const SHARE_WORSE: f64 = 0.04;
/// A cleared disc has a radius of between so many cell radii.
const CLEARED_RADII: [f64; 2] = [1.5, 8.0];
/// On larger layouts no half-plane or whole grid is cleared.
const MAX_CELLS_FOR_WIDE_MOVES: usize = 3000;

pub fn run(search: &Search) -> GridPlacementSolution {
    let (control, single) = (search.control, search.solution());
    if single.count >= single.upper_bound || single.count == 0 || control.should_stop() {
        return single;
    }
    control.offer(single.clone());
    let mosaic = Mosaic::new(search);
    let mut best = improved_containment(&mosaic);
    let offer = |grids: &[Grid]| {
        if control.effort() == Effort::Best && count(grids) > single.count {
            control.offer(solution(&mosaic, grids));
        }
    };
    offer(&best);
    let mut chains = vec![best.clone(); CHAINS];
    let (mut round, mut last_gain) = (0, 0);
    while control.effort() == Effort::Best
        && count(&best) < single.upper_bound
        && round < last_gain + ROUNDS_WITHOUT_GAIN
        && !control.should_stop()
    {
        round += 1;
        let walk = |at: usize| {
            wander(
                &mosaic,
                chains[at].clone(),
                &mut control.random((round * CHAINS + at) as u64),
            )
        };
        for (at, (last, found)) in control.map(CHAINS, walk).into_iter().enumerate() {
            if rank(&found) > rank(&best) {
                (best, last_gain) = (found, round);
            }
            let is_adrift = (round - last_gain) % ROUNDS_ADRIFT == ROUNDS_ADRIFT - 1
                && count(&last) + 1 < count(&best);
            chains[at] = if is_adrift { best.clone() } else { last };
        }
        if last_gain == round {
            offer(&best);
        }
    }
    let several = solution(&mosaic, &without_needless_grids(&mosaic, best));
    if several.count > single.count {
        several
    } else {
        single
    }
}

/// Each grid costs a cable.
fn rank(grids: &[Grid]) -> (usize, Reverse<usize>) {
    (count(grids), Reverse(grids.len()))
}

fn solution(mosaic: &Mosaic, grids: &[Grid]) -> GridPlacementSolution {
    mosaic.search.solution_of(
        grids
            .iter()
            .map(|grid| (grid.pose, mosaic.patches(&grid.sites)))
            .collect(),
    )
}

fn improved_containment(mosaic: &Mosaic) -> Vec<Grid> {
    let (search, everywhere) = (mosaic.search, mosaic.search.outline.bounds());
    let random = &mut search.control.random(0);
    let (mut kept, mut newest) = (Vec::new(), mosaic.grid(search.best_pose(), None));
    let (mut best, mut last_gain): (Vec<Grid>, usize) = (Vec::new(), 0);
    loop {
        let mut whole = [&kept[..], std::slice::from_ref(&newest)].concat();
        mosaic.fill_in(&mut whole, everywhere);
        if count(&whole) > count(&best) {
            (best, last_gain) = (whole, kept.len());
        }
        newest.sites = mosaic
            .patches(&newest.sites)
            .into_iter()
            .next()
            .into_iter()
            .flatten()
            .collect();
        kept.push(newest);
        if kept.len()
            >= search
                .instance
                .max_grids
                .min(last_gain + GRIDS_WITHOUT_GAIN)
            || search.control.should_stop()
        {
            return best;
        }
        let regions = mosaic.free_regions(&kept, everywhere);
        let placed = regions
            .iter()
            .filter_map(|region| mosaic.best_in(region, POSES_WHEN_QUICK, 0.0, random));
        match placed.max_by_key(|(_, sites)| sites.len()) {
            Some((pose, sites)) => newest = mosaic.grid(pose, Some(sites)),
            None => return best,
        }
    }
}

/// A random walk over layouts. Returns its last and its best.
fn wander(
    mosaic: &Mosaic,
    mut current: Vec<Grid>,
    random: &mut Pcg64Mcg,
) -> (Vec<Grid>, Vec<Grid>) {
    let mut best = current.clone();
    for _ in (0..MOVES_A_ROUND).take_while(|_| !mosaic.search.control.should_stop()) {
        let mut trial = current.clone();
        let window = clear(mosaic, &mut trial, random);
        refill(mosaic, &mut trial, window, random);
        let allowed_loss = usize::from(random.random_bool(SHARE_WORSE));
        if count(&trial) + allowed_loss >= count(&current) {
            current = trial;
        }
        if rank(&current) > rank(&best) {
            best = current.clone();
        }
    }
    (current, best)
}

/// Gives up the cells in a disc, beyond a line, or of one grid, and returns the box that may gain.
fn clear(mosaic: &Mosaic, grids: &mut Vec<Grid>, random: &mut Pcg64Mcg) -> Bounds {
    const SHARE_WIDE: f64 = 0.5;
    let (search, cell_radius) = (
        mosaic.search,
        mosaic.search.tiling.circumradius() + mosaic.search.instance.gap,
    );
    let Some(own) = (!grids.is_empty()).then(|| random.random_range(0..grids.len())) else {
        return search.outline.bounds();
    };
    let site = *grids[own]
        .sites
        .iter()
        .nth(random.random_range(0..grids[own].sites.len()))
        .expect("a grid has a site");
    let spot = mosaic.centre(grids[own].pose, site);
    let is_wide = count(grids) <= MAX_CELLS_FOR_WIDE_MOVES && random.random_bool(SHARE_WIDE);
    let is_full = grids.len() >= search.instance.max_grids;
    let takes_grid = (is_full || is_wide && random.random())
        && grids[own].sites.len() <= MAX_CELLS_FOR_WIDE_MOVES;
    let radius = cell_radius
        * random.random_range(CLEARED_RADII[0]..CLEARED_RADII[1])
        * if takes_grid { random.random() } else { 1.0 };
    // Along the rows or the columns of a grid, so that a straight border is left.
    let turn_deg = f64::from(random.random_range(0..12)) * 30.0;
    let outward = Point::at_angle((grids[own].pose.angle_deg + turn_deg).to_radians());
    let is_cleared = |at: usize, centre: Point| match is_wide && !takes_grid {
        true => (centre - spot).dot(outward) >= 0.0 && centre.distance(spot) < 3.0 * radius,
        false => centre.distance(spot) < radius || (takes_grid && at == own),
    };
    let mut cleared = vec![spot];
    for (at, grid) in grids.iter_mut().enumerate() {
        let pose = grid.pose;
        let gone = grid
            .sites
            .extract_if(.., |&site| is_cleared(at, mosaic.centre(pose, site)));
        cleared.extend(gone.map(|site| mosaic.centre(pose, site)));
    }
    grids.retain(|grid| !grid.sites.is_empty());
    Bounds::around(cleared).grown(4.0 * cell_radius)
}

/// Places new grids, some cut back to leave room for the next, and lets all grids fill in.
fn refill(mosaic: &Mosaic, grids: &mut Vec<Grid>, window: Bounds, random: &mut Pcg64Mcg) {
    const MOST_NEW_GRIDS: usize = 4;
    const SHARE_CUT_BACK: f64 = 0.35;
    const NOISE: f64 = 1.5;
    let most = mosaic.search.instance.max_grids;
    for _ in 0..MOST_NEW_GRIDS.min(most - grids.len()) {
        let regions = mosaic.free_regions(grids, window);
        let placed = regions
            .iter()
            .filter_map(|region| mosaic.best_in(region, POSES_A_MOVE, NOISE, random));
        let Some((pose, sites)) = placed.max_by_key(|(_, sites)| sites.len()) else {
            break;
        };
        let mut grid = mosaic.grid(pose, Some(sites));
        if grids.len() + 1 < most && random.random_bool(SHARE_CUT_BACK) {
            grid.sites = mosaic
                .patches(&grid.sites)
                .into_iter()
                .next()
                .into_iter()
                .flatten()
                .collect();
        }
        grids.push(grid);
    }
    mosaic.fill_in(grids, window);
}

/// Drops each grid whose cells the others can make up for, the smallest first.
fn without_needless_grids(mosaic: &Mosaic, mut grids: Vec<Grid>) -> Vec<Grid> {
    grids.sort_by_key(|grid| Reverse(grid.sites.len()));
    for at in (1..grids.len())
        .rev()
        .take_while(|_| !mosaic.search.control.should_stop())
    {
        let mut fewer: Vec<Grid> = grids
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != at)
            .map(|(_, grid)| grid.clone())
            .collect();
        mosaic.fill_in(&mut fewer, mosaic.search.outline.bounds());
        if count(&fewer) >= count(&grids) {
            grids = fewer;
        }
    }
    grids
}
