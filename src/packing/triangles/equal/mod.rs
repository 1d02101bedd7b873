//! Puts one more of a set of equal triangles on a sheet, again and again.
//!
//! The best such layouts are grains of tilings, set against each other and the walls, and moves of
//! single triangles seldom form those. So each [`chain`] of this search starts from a [`tiling`]
//! or from disorder, and its [`changes`] move whole regions. The best layout of every start joins
//! an elite, whose members are cut and spliced as in Deaven and Ho's search for atomic clusters (1995).

mod chain;
mod changes;
mod recount;
mod sheet;
mod tiling;

use std::sync::Mutex;

use super::triangle::{Layout, Placement, TriangleControl};
use crate::optimize::Stall;
use chain::{Chain, Relaxed, Sources};
pub use sheet::Sheet;

/// Their number is fixed, so that the result does not depend on the threads. The first keeps away
/// from the elite, which could draw all the search to one near miss.
const CHAINS: [Sources; 2] = [
    Sources {
        elite_starts: 0.0,
        disordered_starts: 0.8,
        elite_partners: 0.0,
    },
    Sources {
        elite_starts: 0.4,
        disordered_starts: 0.2,
        elite_partners: 0.2,
    },
];
/// The chains meet after this many trials each. Longer rounds wait less, and share their gains later.
const TRIALS_A_ROUND: usize = 100;
/// A larger elite keeps more kinds of layout, and worse ones.
const ELITE: usize = 12;
/// Layouts whose overlaps differ by less than this share are taken to be the same.
const SAME_OVERLAP_SHARE: f64 = 0.05;

/// When the search ends.
#[derive(Clone, Copy)]
pub struct Aim {
    /// No more are wanted on the sheet.
    pub triangles: usize,
    /// The trials without a gain after which it gives up.
    pub patience: usize,
}

/// The fullest valid layout that is found from `best`. Each gain is offered.
pub fn fill(sheet: &Sheet, mut best: Layout, aim: Aim, control: &TriangleControl) -> Layout {
    let mut stream = 0;
    while best.len() < aim.triangles {
        let Some(fuller) = with_one_more(sheet, &best, aim.patience, stream, control) else {
            break;
        };
        best = fuller;
        control.offer(best.clone());
        stream += CHAINS.len() as u64;
    }
    best
}

fn with_one_more(
    sheet: &Sheet,
    valid: &[Placement],
    patience: usize,
    first_stream: u64,
    control: &TriangleControl,
) -> Option<Layout> {
    let new_chain = |number: usize| {
        let random = control.random(first_stream + number as u64);
        Mutex::new(Chain::new(sheet, valid, CHAINS[number], random))
    };
    let chains: Vec<Mutex<Chain>> = (0..CHAINS.len()).map(new_chain).collect();

    let mut elite: Vec<Relaxed> = Vec::new();
    let mut stall = Stall::default();
    let rounds = patience.div_ceil(CHAINS.len() * TRIALS_A_ROUND);
    while !stall.has_lasted(rounds) && !control.should_stop() {
        stall.next_round();
        let results = control.map(CHAINS.len(), |number| {
            let mut chain = chains[number].lock().expect("a panic ends the whole run");
            chain.run(TRIALS_A_ROUND, &elite, control)
        });

        for result in results.into_iter().flatten() {
            if result.is_valid {
                return Some(result.layout);
            }
            if admit(&mut elite, result) {
                stall.note_gain();
            }
        }
    }
    None
}

/// Keeps `elite` in order, the least overlap first. Returns whether `new` is a clear gain on all of it.
fn admit(elite: &mut Vec<Relaxed>, new: Relaxed) -> bool {
    let is_same =
        |old: &Relaxed| (old.overlap - new.overlap).abs() < SAME_OVERLAP_SHARE * new.overlap;
    if let Some(twin) = elite.iter().position(is_same) {
        elite[twin] = new;
        return false;
    }

    let rank = elite.partition_point(|old| old.overlap < new.overlap);
    elite.insert(rank, new);
    elite.truncate(ELITE);
    rank == 0
}
