//! Improves skins by simulated annealing, in a few chains of which the worst gives way to the best.

use std::sync::{Arc, Mutex};

use rand::RngExt;

use super::builder::Builder;
use super::finish::WiredSkin;
use super::ground::Ground;
use super::poll::Poll;
use super::skin::{Skin, Tally};
use crate::optimize::Stall;
use crate::solver::Control;

/// More chains find more kinds of layout, and each gets fewer moves.
const CHAINS: usize = 4;
/// A larger skin takes too long to build again, so it has a chain a thread, and all start alike.
const MOST_WORK_FOR_VARIETY: usize = 4000;
/// The chains are compared after so many moves each.
const MOVES_A_ROUND: usize = 8;
/// After so many rounds, the worst chain goes on from the best.
const ROUNDS_A_SELECTION: usize = 3;
/// The search ends after so many rounds without a better skin.
const PATIENCE: usize = 100;
/// A move that loses one module is taken about one time in ten.
const TEMPERATURE: f64 = 0.4;
/// A module for which no bus is left is worth this share of one, since it may yet complete a bus.
const WORTH_OF_SPARE: f64 = 0.2;
/// A bus costs less than a module, so it only breaks ties.
const COST_OF_BUS: f64 = 0.05;

/// Gives a skin its buses. It may go on after the search has been told to stop.
type Wire<'a> = &'a (dyn Fn(&Skin) -> Option<WiredSkin> + Sync);

fn worth(tally: Tally) -> f64 {
    tally.wired as f64 + WORTH_OF_SPARE * tally.spare as f64 - COST_OF_BUS * tally.buses as f64
}

/// Starts from `first`, whose wiring is `best`. `on_better` is told of each better skin.
pub fn improve<S>(
    ground: &Ground,
    first: &Skin,
    mut best: WiredSkin,
    control: &Control<S>,
    wire: Wire,
    on_better: &dyn Fn(&WiredSkin),
) -> WiredSkin {
    let new_chain = |_| Mutex::new(first.clone());
    let is_small = ground.work() <= MOST_WORK_FOR_VARIETY;
    let chain_count = control.threads().max(if is_small { CHAINS } else { 1 });
    let chains: Vec<Mutex<Skin>> = (0..chain_count).map(new_chain).collect();
    let chain = |index: usize| chains[index].lock().expect("a panic ends the whole run");

    let mut stall = Stall::default();
    while !stall.has_lasted(PATIENCE) && !best.is_proven(ground.problem) && !control.should_stop() {
        let round = stall.next_round();
        let found = control.map(chains.len(), |index| {
            let stream = (round * chains.len() + index) as u64;
            let starts_anew = is_small && round == 1 && index > 0;
            anneal(
                ground,
                &mut chain(index),
                starts_anew,
                &best,
                control,
                wire,
                stream,
            )
        });
        for wired in found.into_iter().flatten() {
            if wired.merit() > best.merit() {
                best = wired;
                stall.note_gain();
                on_better(&best);
            }
        }

        if round.is_multiple_of(ROUNDS_A_SELECTION) {
            let mut ranked: Vec<usize> = (0..chains.len()).collect();
            let worths: Vec<f64> = ranked
                .iter()
                .map(|&index| worth(chain(index).tally(ground.problem)))
                .collect();
            ranked.sort_by(|&a, &b| worths[b].total_cmp(&worths[a]));
            let leader: Vec<Arc<_>> = chain(ranked[0]).pieces().to_vec();
            chain(ranked[chains.len() - 1]).restore(&leader);
        }
    }
    best
}

/// One round of one chain. Returns the best skin that it met, if that is better than `to_beat`.
fn anneal<S>(
    ground: &Ground,
    skin: &mut Skin,
    starts_anew: bool,
    to_beat: &WiredSkin,
    control: &Control<S>,
    wire: Wire,
    stream: u64,
) -> Option<WiredSkin> {
    let should_stop = || control.should_stop();
    let (poll, mut random) = (Poll::new(&should_stop), control.random(stream));
    let mut builder = Builder {
        ground,
        poll: &poll,
        skin,
        random: &mut random,
    };
    if starts_anew {
        builder.skin.restore(&[]);
        builder.fill_randomly();
    }

    let mut best: Option<WiredSkin> = None;
    for _ in 0..MOVES_A_ROUND {
        let (pieces, before) = (
            builder.skin.pieces().to_vec(),
            builder.skin.tally(ground.problem),
        );
        builder.make_random_move();
        if should_stop() {
            break;
        }
        let tally = builder.skin.tally(ground.problem);
        let allowed_loss = -TEMPERATURE * builder.random.random::<f64>().ln();
        if worth(tally) < worth(before) - allowed_loss {
            builder.skin.restore(&pieces);
            continue;
        }

        let rival = best.as_ref().unwrap_or(to_beat);
        if rival.may_lose_to(tally)
            && let Some(wired) = wire(builder.skin)
            && wired.merit() > rival.merit()
        {
            best = Some(wired);
        }
    }
    best
}
