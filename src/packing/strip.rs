//! The shortest layout of given parts, in four stages: scout for a good start, explore on coarse
//! outlines, compress on finer ones, and close up on the true ones.

use super::bands::{self, BandedLayout};
use super::catalogue::Catalogue;
use super::compaction::{self, Wall};
use super::outline::Detail;
use super::scene::{Placement, Scene};
use super::separator::Persistence;
use super::shortening::{Gait, Stage, Walk};
use super::{as_triangles, scouting};
use crate::optimize::Stall;
use crate::solver::Control;

/// With more parts, scouting would get through too few constructions to pay.
const MOST_PARTS_SCOUTED: usize = 120;
/// More parts than this are searched in bands. Overlaps in all of a long layout seldom end at once.
pub const MOST_PARTS_AT_ONCE: usize = 350;

/// Long steps, and it presses on from where it is stuck, so that even the large parts change places.
const EXPLORING: Gait = Gait {
    longest_step: 0.07,
    shortest_step: 0.017,
    persistence: Persistence {
        patience: 260,
        strikes: 2,
        most_moves: usize::MAX,
    },
    share_pressing_on: 0.85,
};
const EXPLORE_UNTIL: f64 = 0.8;
/// Walks that lag by less keep their own layouts, which widens the search.
const EXPLORING_LAG: f64 = 0.005;
const EXPLORING_FAILURES_A_PART: usize = 15;

/// Short steps, mostly from the best layout.
const COMPRESSING: Gait = Gait {
    longest_step: 0.012,
    shortest_step: 0.003,
    persistence: Persistence {
        patience: 100,
        strikes: 1,
        most_moves: usize::MAX,
    },
    share_pressing_on: 0.2,
};
const COMPRESS_UNTIL: f64 = 0.97;
const COMPRESSING_FAILURES_A_PART: usize = 4;
const COMPRESSING_STREAMS: u64 = 1 << 20;

/// A band has few moves, so it gives up sooner than a whole layout does.
pub const IN_A_BAND: Gait = Gait {
    longest_step: 0.07,
    shortest_step: 0.02,
    persistence: Persistence {
        patience: 100,
        strikes: 1,
        most_moves: usize::MAX,
    },
    share_pressing_on: 0.5,
};
/// The moves for each part in the first pass over the bands. Each pass has this many times more, up to the most.
const FIRST_MOVES_A_PART: f64 = 10.0;
const MOVES_GROWTH: f64 = 1.5;
const MOST_MOVES_A_PART: f64 = 2000.0;
/// Passes end when so many in a row gain less than this share.
const PASSES_WITHOUT_GAIN: usize = 12;
const LEAST_PASS_GAIN: f64 = 1e-4;
/// Bands leave more time to close up, since one pass leaves seams for a second.
const BANDS_UNTIL: f64 = 0.92;
const CLOSING_PASSES: usize = 2;
const BAND_STREAMS: u64 = 1 << 32;

/// What is known of the layout that a search starts from.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// Other constructions may well be better.
    Constructed,
    Searched,
}

type StripControl<'a> = Control<'a, Vec<Placement>>;

/// A layout that is no longer than the valid `start`. It ends early at `least_wall`. Each gain is offered.
pub fn shorten(
    coarse: &Catalogue,
    start: Vec<Placement>,
    known_as: Start,
    least_wall: f64,
    control: &StripControl,
) -> Vec<Placement> {
    if control.should_stop() {
        return start;
    }
    if let Some(shortest) = as_triangles::shorten(coarse.order, &start, least_wall, control) {
        return shortest;
    }
    if start.len() > MOST_PARTS_AT_ONCE {
        return shorten_in_bands(coarse, start, least_wall, control);
    }

    let parts = start.len();
    let scene = closed_up(coarse, coarse.scene_of(start), least_wall, control);
    control.offer(scene.movable.clone());
    let starts = if known_as == Start::Constructed && parts <= MOST_PARTS_SCOUTED {
        scouting::scout(coarse, scene, least_wall, control)
    } else {
        vec![scene]
    };

    let exploring = Stage {
        catalogue: coarse,
        gait: EXPLORING,
        lag: EXPLORING_LAG,
        failures_a_part: EXPLORING_FAILURES_A_PART,
        least_wall,
        until: EXPLORE_UNTIL,
        first_stream: 0,
    };
    let fine = Catalogue::new(coarse.order, Detail::FINE);
    let scene = closed_up(&fine, exploring.run(&starts, control), least_wall, control);
    control.offer(scene.movable.clone());

    let compressing = Stage {
        catalogue: &fine,
        gait: COMPRESSING,
        lag: 0.0,
        failures_a_part: COMPRESSING_FAILURES_A_PART,
        least_wall,
        until: COMPRESS_UNTIL,
        first_stream: COMPRESSING_STREAMS,
    };
    let exact = Catalogue::new(coarse.order, Detail::exact_for(parts));
    closed_up(
        &exact,
        compressing.run(&[scene], control),
        least_wall,
        control,
    )
    .movable
}

/// The valid `scene` after compaction, if that is shorter.
fn closed_up(
    catalogue: &Catalogue,
    scene: Scene,
    least_wall: f64,
    control: &StripControl,
) -> Scene {
    if scene.wall() <= least_wall {
        return scene;
    }
    let closed = compaction::close_up(catalogue, &scene, Wall::Pressed, &|| control.should_stop());
    closed
        .filter(|closed| closed.wall() < scene.wall())
        .unwrap_or(scene)
}

fn shorten_in_bands(
    coarse: &Catalogue,
    start: Vec<Placement>,
    least_wall: f64,
    control: &StripControl,
) -> Vec<Placement> {
    let mut layout = BandedLayout::new(coarse, start, control.random(BAND_STREAMS));

    // Brief passes come first, so that all of the layout gains even if there is time for few.
    let mut stall = Stall::default();
    let mut moves_a_part = FIRST_MOVES_A_PART;
    while layout.wall > least_wall
        && !stall.has_lasted(PASSES_WITHOUT_GAIN)
        && !control.is_past(BANDS_UNTIL)
    {
        let (pass, before) = (stall.next_round() as u64, layout.wall);
        let moves = (moves_a_part * bands::PARTS_A_BAND as f64) as usize;
        layout.pass(control, |band, number| {
            let random = control.random(BAND_STREAMS * (pass + 1) + number as u64);
            let walk = Walk::new(
                coarse,
                band.scene.clone(),
                band.least_wall,
                IN_A_BAND,
                random,
            );
            walk.shortest_in(moves, &|| control.is_past(BANDS_UNTIL))
        });

        control.offer(layout.placements.clone());
        if layout.wall < (1.0 - LEAST_PASS_GAIN) * before {
            stall.note_gain();
        }
        moves_a_part = (moves_a_part * MOVES_GROWTH).min(MOST_MOVES_A_PART);
    }

    let exact = Catalogue::new(coarse.order, Detail::exact_for(bands::PARTS_A_BAND));
    for _ in 0..CLOSING_PASSES {
        if layout.wall > least_wall {
            layout.pass(control, |band, _| {
                closed_up(&exact, band.scene.clone(), band.least_wall, control)
            });
        }
    }
    layout.placements
}
