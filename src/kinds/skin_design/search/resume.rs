//! The way back from a solution to a skin that a search can go on from.

use super::draft::{Draft, Setting};
use super::ground::{Ground, Sites};
use super::piece::Piece;
use super::poll::Poll;
use super::skin::Skin;
use crate::grid::{FilledGrid, Patch};
use crate::kinds::skin_design::model::{self, SkinDesignSolution};
use crate::surface::{Chart, FlatFace};

/// A patch of a solution, with the faces round its cells.
struct GivenPatch {
    faces: Vec<FlatFace>,
    sites: Sites,
}

/// Each patch of the verified `solution` becomes a piece. Cells that do not fit by the search's
/// stricter measure are dropped, and so are the patches for which the time runs out.
pub fn skin_of(ground: &Ground, solution: &SkinDesignSolution, poll: &Poll) -> Skin {
    // The verifier has measured the gap between the patches, so each is measured alone.
    let bare = Skin::bare(ground);
    let alone = Setting::new(ground, &bare, poll);
    let mut skin = Skin::bare(ground);
    let mut misfits = Vec::new();
    for chart in &solution.charts {
        let given = |patch| GivenPatch::new(ground, chart, patch, poll);
        for patch in chart.patches.iter().filter_map(given) {
            match patch.unchanged(alone) {
                Some(piece) => _ = skin.add(piece),
                None => misfits.push(patch),
            }
        }
    }

    // Settling moves a piece, so it waits until it can displace none of the others.
    for GivenPatch { faces, sites } in misfits {
        let draft = Setting::new(ground, &skin, poll).reopened(faces, sites, 0.0);
        if let Some(piece) = draft.and_then(Draft::into_settled_piece) {
            skin.add(piece);
        }
    }
    skin
}

impl GivenPatch {
    /// `None` if it lies on no sound face, or if told to stop.
    fn new(ground: &Ground, chart: &model::Chart, patch: &Patch, poll: &Poll) -> Option<Self> {
        let FilledGrid { pose, sites } =
            FilledGrid::new(chart.grids[patch.grid], patch.cells.iter(), &ground.tiling);
        let sites = Sites::from_iter(sites);

        // A piece's grid is never posed, so its chart is moved instead.
        let rotation = pose.rotation();
        let mut faces = Vec::new();
        for (&face, flat) in chart.faces.iter().zip(&chart.flat) {
            poll.go_on()?;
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
        Some(Self { faces, sites })
    }

    /// Its piece, if every cell fits on the chart as it is. To reopen a chart closes its narrow
    /// slits, and that can strain it past the limit.
    fn unchanged(&self, setting: Setting) -> Option<Piece> {
        let ground = setting.ground;
        let pinned = self.faces.len();
        let chart = Chart::sew(ground.surface, &self.faces, pinned, ground.closed_seams())?;
        let draft = setting.draft(chart, self.sites.clone())?;
        if !draft.survey()?.passes(&draft) {
            return None;
        }
        draft.into_piece()
    }
}
