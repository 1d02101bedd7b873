//! Searches a coarse stand-in for a mesh that is far finer than its modules, and carries the
//! pieces back to the mesh itself.

use super::draft::{Draft, Setting};
use super::finish::WiredSkin;
use super::ground::{Ground, Reserve};
use super::poll::Poll;
use super::skin::Skin;
use crate::solver::Control;
use crate::surface::{Chart, Coarse, coarsen};

/// A mesh of fewer faces is searched quickly as it is.
const FEWEST_FACES: usize = 5000;
/// So is one with fewer faces to a cell's area, since its stand-in would have half as many.
const FEWEST_FACES_A_CELL: f64 = 30.0;
/// The stand-in's edges, and how far it may be from the mesh, as shares of a cell's size.
const EDGE_LENGTH: f64 = 0.4;
const TOLERANCE: f64 = 0.01;
/// With so much in reserve, most pieces fit on the mesh itself without a squeeze. No clearance
/// is held in reserve, since that would lose exact fits.
const RESERVED_SHARE_OF_STRAIN: f64 = 0.15;
const RESERVED_AREA_RATIO: f64 = 0.002;

pub struct StandIn {
    coarse: Coarse,
}

impl StandIn {
    pub fn is_needed(fine: &Ground) -> bool {
        let faces = fine.surface.sound_faces.len();
        let cells = fine.problem.area / fine.cell.area;
        faces >= FEWEST_FACES && faces as f64 >= FEWEST_FACES_A_CELL * cells
    }

    /// `None` if told to stop.
    pub fn new(fine: &Ground, should_stop: &dyn Fn() -> bool) -> Option<Self> {
        let (length, tolerance) = (EDGE_LENGTH * fine.size, TOLERANCE * fine.size);
        let coarse = coarsen(fine.surface, length, tolerance, should_stop)?;
        Some(Self { coarse })
    }

    pub fn ground<'a>(&'a self, fine: &Ground<'a>) -> Ground<'a> {
        let reserve = Reserve {
            share_of_strain: RESERVED_SHARE_OF_STRAIN,
            area_ratio: RESERVED_AREA_RATIO,
        };
        Ground::new(fine.problem, &self.coarse.surface, reserve)
    }

    /// The skin on the mesh itself. Cells that do not fit there are dropped, and so are the pieces
    /// for which the time runs out.
    pub fn carried_back<S>(&self, fine: &Ground, wired: &WiredSkin, control: &Control<S>) -> Skin {
        let should_stop = || control.should_stop();
        let charts = control.map(wired.pieces.len(), |index| {
            let piece = &wired.pieces[index];
            let hosts = piece.faces.iter();
            let guests = hosts.flat_map(|&host| self.coarse.carried_back(fine.surface, host));
            // A fine face that reaches under a module may have its host beside the piece.
            let loose = fine.widened(guests.collect(), &piece.sites, 0.0, &should_stop)?;
            Chart::sew(fine.surface, &loose, 0, fine.seams)
        });

        let poll = Poll::new(&should_stop);
        let mut skin = Skin::bare(fine);
        for (chart, piece) in charts.into_iter().zip(&wired.pieces) {
            let setting = Setting::new(fine, &skin, &poll);
            let draft = chart.and_then(|chart| setting.draft(chart, piece.sites.clone()));
            if let Some(settled) = draft.and_then(Draft::into_settled_piece) {
                skin.add(settled);
            }
        }
        skin
    }
}
