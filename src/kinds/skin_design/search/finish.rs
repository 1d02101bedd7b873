//! Turns a skin into a solution: wires it, and takes off the modules that no bus reaches.

use std::cmp::Reverse;
use std::sync::Arc;

use super::draft::Setting;
use super::ground::{Ground, Sites};
use super::piece::Piece;
use super::poll::Poll;
use super::skin::{Skin, Tally};
use crate::grid::{Site, neighbours_within};
use crate::kinds::skin_design::model::Problem;
use crate::wiring::{self, Bus, Graph};

/// Easing halves the range of strains so often, which leaves a sixteenth of it.
const EASING_STEPS: usize = 4;
/// A drawing's caption shows less as none.
const STRAIN_OF_NO_ACCOUNT: f64 = 5e-4;

/// Pieces with all their modules on buses.
#[derive(Clone, Default)]
pub struct WiredSkin {
    pub pieces: Vec<Arc<Piece>>,
    /// What the buses' numbers stand for: an index into `pieces`, and a site.
    pub modules: Vec<(usize, Site)>,
    pub buses: Vec<Bus>,
}

impl WiredSkin {
    pub fn count(&self) -> usize {
        self.pieces.iter().map(|piece| piece.sites.len()).sum()
    }

    /// The higher the better.
    pub fn merit(&self) -> (usize, [f64; 2]) {
        (self.count(), wiring::merit(&self.buses))
    }

    /// Whether a skin of this tally could be better, once it is wired.
    pub fn may_lose_to(&self, tally: Tally) -> bool {
        tally.merit() > (self.count(), Reverse(self.buses.len()))
    }

    /// Whether no skin has more modules, or as many on fewer or more even buses.
    pub fn is_proven(&self, problem: &Problem) -> bool {
        let sizes = || self.buses.iter().map(Bus::size);
        self.count() == problem.upper_bound
            && self.buses.len() == self.count().div_ceil(problem.bus_modules)
            && sizes().max() <= sizes().min().map(|least| least + 1)
    }

    /// Lowers each piece's strain as far as its modules let it, until told to stop.
    pub fn ease(&mut self, ground: &Ground, poll: &Poll) {
        let mut skin = Skin::bare(ground);
        skin.restore(&self.pieces);
        for piece in &mut self.pieces {
            skin.remove(piece);
            let setting = Setting::new(ground, &skin, poll);
            if let Some(eased) = eased(setting, piece) {
                *piece = Arc::new(eased);
            }
            skin.add(piece.clone());
        }
    }
}

/// `should_hurry` ends the search for fewer buses, and `poll` all work. `None` if that does.
pub fn wired(
    ground: &Ground,
    skin: &Skin,
    poll: &Poll,
    should_hurry: &dyn Fn() -> bool,
) -> Option<WiredSkin> {
    let mut pieces = skin.pieces().to_vec();
    loop {
        poll.go_on()?;
        pieces.sort_by_key(|piece| Reverse(piece.sites.len()));
        let mut wired = connected(ground, pieces, should_hurry);
        if trim(ground, &mut wired, poll) {
            return Some(wired);
        }
        pieces = wired.pieces;
    }
}

/// With buses for as many of the pieces' modules as can be.
fn connected(
    ground: &Ground,
    pieces: Vec<Arc<Piece>>,
    should_hurry: &dyn Fn() -> bool,
) -> WiredSkin {
    let problem = ground.problem;
    let (mut modules, mut graphs) = (Vec::new(), Vec::<Graph>::new());
    for (index, piece) in pieces.iter().enumerate() {
        let sites: Vec<Site> = piece.sites.iter().copied().collect();
        graphs.push(neighbours_within(&sites, &ground.tiling));
        modules.extend(sites.into_iter().map(|site| (index, site)));
    }

    let fewest: usize = graphs
        .iter()
        .map(|graph| graph.len().div_ceil(problem.bus_modules))
        .sum();
    let for_all = (fewest <= problem.max_buses)
        .then(|| wiring::wire(&graphs, problem.bus_modules, should_hurry));
    let for_most = || {
        wiring::wire_most(
            &graphs,
            problem.bus_modules,
            problem.max_buses,
            problem.min_patch_cells,
            should_hurry,
        )
    };
    WiredSkin {
        buses: for_all
            .filter(|buses| buses.len() <= problem.max_buses)
            .unwrap_or_else(for_most),
        pieces,
        modules,
    }
}

/// Takes off the modules that are on no bus. False if others had to go with them, since what was
/// left of a chart was enlarged too much. Then the buses no longer hold.
fn trim(ground: &Ground, wired: &mut WiredSkin, poll: &Poll) -> bool {
    let mut kept = vec![Sites::new(); wired.pieces.len()];
    for (piece, site) in wired
        .buses
        .iter()
        .flat_map(Bus::modules)
        .map(|module| wired.modules[module])
    {
        kept[piece].insert(site);
    }
    if kept.iter().map(Sites::len).sum::<usize>() == wired.modules.len() {
        return true;
    }

    let mut skin = Skin::bare(ground);
    skin.restore(&wired.pieces);
    let mut do_buses_hold = true;
    let mut new_index = Vec::new();
    for (piece, sites) in std::mem::take(&mut wired.pieces).into_iter().zip(kept) {
        new_index.push(wired.pieces.len());
        let count = sites.len();
        if count == piece.sites.len() {
            wired.pieces.push(piece);
            continue;
        }
        skin.remove(&piece);
        let setting = Setting::new(ground, &skin, poll);
        let trimmed = reduced(setting, &piece, sites).map(Arc::new);
        do_buses_hold &= trimmed.as_ref().map_or(0, |piece| piece.sites.len()) == count;
        if let Some(trimmed) = trimmed {
            skin.add(trimmed.clone());
            wired.pieces.push(trimmed);
        }
    }
    wired
        .modules
        .iter_mut()
        .for_each(|(piece, _)| *piece = new_index[*piece]);
    do_buses_hold
}

/// The piece with only `sites`, or with fewer if those do not fit alone.
fn reduced(setting: Setting, piece: &Piece, sites: Sites) -> Option<Piece> {
    sites.first()?;
    let mut draft = setting.reopened(piece.faces.clone(), sites, 0.0)?;
    if !draft.squeeze(draft.survey()?)?.passes(&draft) {
        draft.settle()?;
    }
    draft.into_piece()
}

/// The same cells on a chart of less strain, found by bisection. `None` if there is none.
fn eased(setting: Setting, piece: &Piece) -> Option<Piece> {
    let mut draft = setting.redrafted(piece)?;
    let (mut failed, mut reached) = (0.0, draft.survey()?.most_strain(&draft));
    if reached < STRAIN_OF_NO_ACCOUNT {
        return None;
    }

    let mut best = None;
    for _ in 0..EASING_STEPS {
        draft.max_strain = (failed + reached.min(setting.ground.max_strain)) / 2.0;
        let points = draft.chart.points.clone();
        if draft.squeeze(draft.survey()?)?.passes(&draft) {
            reached = draft.max_strain;
            best = Some(draft.chart.points.clone());
        } else {
            failed = draft.max_strain;
            draft.chart.points = points;
        }
    }
    draft.chart.points = best?;
    draft.into_piece()
}
