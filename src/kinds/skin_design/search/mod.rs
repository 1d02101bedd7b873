//! The search for a skin. A skin is some pieces, and a piece is one patch with a chart of its own.
//!
//! | Step | Module |
//! |---|---|
//! | Flatten the free surface round a face, and place a grid on it | [`seed`] |
//! | Measure how each cell fits | [`survey`] |
//! | Bend the chart, within the allowed strain, until they all do | [`squeeze`] |
//! | Drop the cells that cannot, and add those that can | [`grow`] |
//! | Add pieces until the surface or the buses are full, then change them | [`moves`], [`improve`] |
//! | Wire them | [`finish`] |
//!
//! A mesh that is far finer than its modules is searched through a [`stand_in`].

mod draft;
mod finish;
mod ground;
mod grow;
mod improve;
mod mould;
mod moves;
mod piece;
mod poll;
mod seed;
mod skin;
mod solution;
mod squeeze;
mod stand_in;
mod survey;

use finish::WiredSkin;
use ground::{Ground, Reserve};
use improve::improve;
use moves::Builder;
use poll::Poll;
use skin::Skin;
use solution::solution;
use stand_in::StandIn;

use super::model::{Problem, SkinDesignSolution};
use crate::solver::{Control, Effort, Outcome};
use crate::surface::Surface;

/// The rest of the time is for easing the strain.
const SHARE_FOR_IMPROVING: f64 = 0.97;
/// About twice what it takes to carry a skin back to one face of a fine mesh, and to verify it.
const SECONDS_TO_CARRY_A_FACE: f64 = 2e-5;

type Run<'a> = Control<'a, SkinDesignSolution>;

pub fn solve(problem: &Problem, control: &Run) -> Outcome<SkinDesignSolution> {
    let surface = Surface::new(problem.mesh.clone());
    let ground = Ground::new(problem, &surface, Reserve::default());
    let best = if problem.upper_bound == 0 {
        WiredSkin::default()
    } else if StandIn::is_needed(&ground) {
        search_stand_in(&ground, control).unwrap_or_default()
    } else {
        search(&ground, control).unwrap_or_default()
    };
    let mut warnings = Vec::new();
    if best.count() == 0 {
        warnings.push(
            "no patch fits; check the sizes and units, or allow more strain or smaller patches"
                .to_owned(),
        );
    }
    Outcome {
        warnings,
        proven: best.is_proven(problem),
        solution: solution(&ground, &best),
    }
}

fn search(ground: &Ground, control: &Run) -> Option<WiredSkin> {
    let offer_so_far = |skin: &Skin| {
        control.offer_lazily(|| Some(solution(ground, &wired(ground, skin, control, &|| true)?)));
    };
    let first = first_skin(ground, control, &offer_so_far);
    let mut best = wired(ground, &first, control, &|| control.should_stop())?;

    let offer = |better: &WiredSkin| control.offer(solution(ground, better));
    offer(&best);
    if control.effort() == Effort::Best {
        best = improve(
            ground,
            &first,
            best,
            &control.stage(SHARE_FOR_IMPROVING, 0),
            &offer,
        );
    }
    best.ease(ground, &Poll::new(&|| control.should_stop()));
    Some(best)
}

fn search_stand_in(fine: &Ground, control: &Run) -> Option<WiredSkin> {
    let should_stop = || control.should_stop();
    let stand_in = StandIn::new(fine, &should_stop)?;
    let coarse = stand_in.ground(fine);
    let on_mesh = |skin: &WiredSkin| {
        wired(
            fine,
            &stand_in.carried_back(fine, skin, control),
            control,
            &should_stop,
        )
    };

    let first = first_skin(&coarse, control, &|_| {});
    let first_wired = wired(&coarse, &first, control, &should_stop)?;
    let best = on_mesh(&first_wired)?;
    if control.effort() == Effort::Quick || best.is_proven(fine.problem) || should_stop() {
        return Some(best);
    }
    control.offer(solution(fine, &best));

    let rest = control.stage(1.0, 0);
    let seconds = SECONDS_TO_CARRY_A_FACE * fine.surface.sound_faces.len() as f64;
    let Some(share) = rest.share_before(1.0, seconds) else {
        return Some(best);
    };
    let first_merit = first_wired.merit();
    let improved = improve(&coarse, &first, first_wired, &rest.stage(share, 0), &|_| {});
    if improved.merit() == first_merit {
        return Some(best);
    }
    let better = on_mesh(&improved).filter(|second| second.merit() > best.merit());
    Some(better.unwrap_or(best))
}

fn first_skin(ground: &Ground, control: &Run, on_piece: &dyn Fn(&Skin)) -> Skin {
    let should_stop = || control.should_stop();
    let mut skin = Skin::bare(ground);
    let mut builder = Builder {
        ground,
        poll: &Poll::new(&should_stop),
        skin: &mut skin,
        random: &mut control.random(0),
    };
    builder.fill(true, on_piece);
    skin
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
