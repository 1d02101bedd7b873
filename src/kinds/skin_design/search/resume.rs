//! The way back from a solution to a skin that a search can go on from.

use super::draft::{Draft, Setting};
use super::ground::{Ground, Sites};
use super::poll::Poll;
use super::skin::Skin;
use crate::grid::{FilledGrid, Patch};
use crate::kinds::skin_design::model::{Chart, SkinDesignSolution};
use crate::surface::FlatFace;

/// Each patch of the verified `solution` becomes a piece. Cells that do not fit by the search's
/// stricter measure are dropped, and so are the patches for which the time runs out.
pub fn skin_of(ground: &Ground, solution: &SkinDesignSolution, poll: &Poll) -> Skin {
    let mut skin = Skin::bare(ground);
    for chart in &solution.charts {
        for patch in &chart.patches {
            let setting = Setting::new(ground, &skin, poll);
            let draft = draft_of(setting, chart, patch);
            if let Some(piece) = draft.and_then(Draft::into_settled_piece) {
                skin.add(piece);
            }
        }
    }
    skin
}

fn draft_of<'a>(setting: Setting<'a>, chart: &Chart, patch: &Patch) -> Option<Draft<'a>> {
    let ground = setting.ground;
    let FilledGrid { pose, sites } =
        FilledGrid::new(chart.grids[patch.grid], patch.cells.iter(), &ground.tiling);
    let sites = Sites::from_iter(sites);

    // A piece's grid is never posed, so its chart is moved instead.
    let rotation = pose.rotation();
    let mut faces = Vec::new();
    for (&face, flat) in chart.faces.iter().zip(&chart.flat) {
        setting.poll.go_on()?;
        let corners = flat.map(|corner| rotation.apply_inverse(corner - pose.position()));
        let mut is_near = false;
        ground.for_each_near(&sites, &corners, &ground.collar.bounds, |_, _| {
            is_near = true
        });
        if is_near && ground.surface.sound_faces.binary_search(&face).is_ok() {
            faces.push(FlatFace { face, corners });
        }
    }
    if faces.is_empty() {
        return None;
    }
    setting.reopened(faces, sites, 0.0)
}
