//! The search for a skin. A skin is some pieces, and a piece is one patch with a chart of its own.
//!
//! | Step | Module |
//! |---|---|
//! | Flatten the free surface round a face, and place a grid on it | [`seed`], [`footprints`] |
//! | Find the sharp creases, at which a first chart may end | [`creases`] |
//! | Measure how each cell fits | [`survey`] |
//! | Bend the chart, within the allowed strain, until they all do | [`squeeze`] |
//! | Drop the cells that cannot, and add those that can | [`settle`], [`grow`] |
//! | Add pieces until the surface or the buses are full | [`builder`] |
//! | Change them, and keep the changes that help | [`moves`], [`mod@improve`] |
//! | Wire them | [`finish`] |
//!
//! A mesh that is far finer than its modules is searched through a [`stand_in`]. A search can
//! [`resume`] from a given skin.

mod builder;
mod creases;
mod draft;
mod finish;
mod footprints;
mod ground;
mod grow;
mod improve;
mod mould;
mod moves;
mod piece;
mod poll;
mod resume;
mod seed;
mod settle;
mod skin;
mod solution;
mod squeeze;
mod stand_in;
mod survey;

use builder::Builder;
use finish::WiredSkin;
use ground::{Ground, Reserve};
use improve::improve;
use poll::Poll;
use skin::Skin;
use solution::solution;
use stand_in::StandIn;

use super::model::{Problem, SkinDesignSolution};
use crate::solver::{Control, Effort, Outcome};
use crate::surface::Surface;

/// With less there is nothing to finish, and with more no time to ease the strain.
const SHARES_FOR_BUILDING: [f64; 2] = [0.4, 0.97];
/// About what the search for the fewest buses takes in a large patch.
const SECONDS_TO_WIRE_A_MODULE: f64 = 5e-5;
/// A little more than it takes to state and verify a skin on one face, and to carry it there first.
const SECONDS_TO_VERIFY_A_FACE: f64 = 4e-6;
const SECONDS_TO_CARRY_A_FACE: f64 = 1.3e-5;
/// A skin that still covers no more of a stand-in is carried back to be shown. It costs little, and
/// the whole may be far off.
const MOST_SHARE_CARRIED_EARLY: f64 = 0.1;
/// A stand-in gains far more in a second than the mesh itself, so it gets most of the time.
const SHARE_BEFORE_RESUMING: f64 = 0.75;

type Run<'a> = Control<'a, SkinDesignSolution>;

pub fn solve(
    problem: &Problem,
    start: Option<&SkinDesignSolution>,
    control: &Run,
) -> Outcome<SkinDesignSolution> {
    let surface = Surface::new(problem.mesh.clone());
    let ground = Ground::new(problem, &surface, Reserve::default());
    let best = if problem.upper_bound == 0 {
        WiredSkin::default()
    } else if StandIn::is_needed(&ground) {
        search_fine_mesh(&ground, start, control).unwrap_or_default()
    } else {
        search(&ground, start, control).unwrap_or_default()
    };
    let mut warnings = Vec::new();
    if best.count() == 0 {
        warnings.push(
            "no patch was found to fit; check the sizes and units, or allow more strain or smaller patches"
                .to_owned(),
        );
    }
    Outcome {
        warnings,
        proven: best.is_proven(problem),
        solution: solution(&ground, &best),
    }
}

/// It goes on from `start`, unless a first skin of its own is better.
fn search(ground: &Ground, start: Option<&SkinDesignSolution>, control: &Run) -> Option<WiredSkin> {
    let building = building_stage(ground, control);
    let offer_so_far = |skin: &Skin| {
        control.offer_lazily(|| Some(solution(ground, &wired(ground, skin, control, &|| true)?)));
    };
    let resumed = start.map(|start| resumed(ground, start, &building));
    let own = first_skin(ground, &building, &offer_so_far);

    let merit = |skin: &Skin| skin.tally(ground.problem).merit();
    let first = resumed.filter(|resumed| merit(resumed) >= merit(&own));
    go_on_from(ground, &first.unwrap_or(own), &building, control)
}

/// `building` is the stage of `control` that may make pieces.
fn go_on_from(ground: &Ground, first: &Skin, building: &Run, control: &Run) -> Option<WiredSkin> {
    let wire = |skin: &Skin| wired(ground, skin, control, &|| control.should_stop());
    let mut best = wire(first)?;

    let offer = |better: &WiredSkin| control.offer(solution(ground, better));
    offer(&best);
    if control.effort() == Effort::Best {
        best = improve(ground, first, best, building, &wire, &offer);
    }
    best.ease(ground, &Poll::new(&|| control.should_stop()));
    Some(best)
}

fn resumed(ground: &Ground, start: &SkinDesignSolution, control: &Run) -> Skin {
    resume::skin_of(ground, start, &Poll::new(&|| control.should_stop()))
}

/// A given skin lies on the mesh itself, where moves are slow. So the stand-in is searched first,
/// and the given skin gets the rest of the time if it is not beaten.
fn search_fine_mesh(
    fine: &Ground,
    start: Option<&SkinDesignSolution>,
    control: &Run,
) -> Option<WiredSkin> {
    let Some(start) = start else {
        return search_stand_in(fine, control);
    };
    let own = search_stand_in(fine, &control.stage(SHARE_BEFORE_RESUMING, 2))?;
    if own.count() > start.count || control.should_stop() {
        return Some(own);
    }

    let rest = control.stage(1.0, 3);
    let building = building_stage(fine, &rest);
    go_on_from(fine, &resumed(fine, start, &building), &building, &rest)
}

fn search_stand_in(fine: &Ground, control: &Run) -> Option<WiredSkin> {
    let should_stop = || control.should_stop();
    let stand_in = StandIn::new(fine, &should_stop)?;
    let coarse = stand_in.ground(fine);
    let wire = |skin: &Skin| wired(&coarse, skin, control, &should_stop);
    let on_mesh = |skin: &WiredSkin| {
        let carried = stand_in.carried_back(fine, skin, control);
        wired(fine, &carried, control, &should_stop)
    };

    let seconds = SECONDS_TO_CARRY_A_FACE * fine.surface.sound_faces.len() as f64;
    let offer_if_cheap = |skin: &Skin| {
        let share = skin.tally(fine.problem).wired as f64 * fine.tile.area / fine.problem.area;
        if share <= MOST_SHARE_CARRIED_EARLY {
            control.offer_lazily(|| Some(solution(fine, &on_mesh(&wire(skin)?)?)));
        }
    };
    let first = first_skin(
        &coarse,
        &stage_that_leaves(seconds, control),
        &offer_if_cheap,
    );
    if first.pieces().is_empty() {
        return search(fine, None, control);
    }
    let first_wired = wire(&first)?;
    let best = on_mesh(&first_wired)?;
    if control.effort() == Effort::Quick || best.is_proven(fine.problem) || should_stop() {
        return Some(best);
    }
    control.offer(solution(fine, &best));

    let rest = control.stage(1.0, 1);
    let Some(share) = rest.share_before(1.0, seconds) else {
        return Some(best);
    };
    let first_merit = first_wired.merit();
    let improved = improve(
        &coarse,
        &first,
        first_wired,
        &rest.stage(share, 0),
        &wire,
        &|_| {},
    );
    if improved.merit() == first_merit {
        return Some(best);
    }
    let better = on_mesh(&improved).filter(|second| second.merit() > best.merit());
    Some(better.unwrap_or(best))
}

/// The stage for making pieces on the mesh itself.
fn building_stage<'a>(ground: &Ground, control: &'a Run) -> Run<'a> {
    let seconds = SECONDS_TO_WIRE_A_MODULE * ground.problem.upper_bound as f64
        + SECONDS_TO_VERIFY_A_FACE * ground.surface.sound_faces.len() as f64;
    stage_that_leaves(seconds, control)
}

/// The stage for making pieces, if finishing them takes `seconds`.
fn stage_that_leaves<'a>(seconds: f64, control: &'a Run) -> Run<'a> {
    let [least, most] = SHARES_FOR_BUILDING;
    let share = control.share_before(1.0, seconds).unwrap_or(least);
    control.stage(share.clamp(least, most), 0)
}

/// The better of a skin whose charts end at the sharp creases, and one whose charts cross them.
fn first_skin(ground: &Ground, control: &Run, on_piece: &dyn Fn(&Skin)) -> Skin {
    let should_stop = || control.should_stop();
    let filled = |crosses_creases: bool| {
        let mut skin = Skin::bare(ground);
        let mut builder = Builder {
            ground,
            poll: &Poll::new(&should_stop),
            skin: &mut skin,
            random: &mut control.random(0),
        };
        builder.fill_greedily(crosses_creases, on_piece);
        skin
    };
    if !ground.creases().part_patches {
        return filled(true);
    }

    // Charts that end at the creases are the quicker to make.
    let (between, across) = (filled(false), filled(true));
    let merit = |skin: &Skin| skin.tally(ground.problem).merit();
    if merit(&across) > merit(&between) {
        return across;
    }
    between
}

/// No solution can do without its buses, so this may use the time for wrapping up.
fn wired(
    ground: &Ground,
    skin: &Skin,
    control: &Run,
    should_hurry: &dyn Fn() -> bool,
) -> Option<WiredSkin> {
    finish::wired(
        ground,
        skin,
        &Poll::new(&|| control.is_abandoned()),
        should_hurry,
    )
}
