//! Adds cells to a draft for as long as they can be made to fit.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::draft::{Draft, Setting};
use super::ground::Sites;
use super::piece::Piece;
use super::survey::Survey;
use crate::grid::Site;

/// A cell with a greater misfit can hardly ever be squeezed in.
const MOST_MISFIT: f64 = 0.4;
/// Growth ends after so many cells have failed.
const PATIENCE: usize = 2;
/// Misfits are ranked with up to this share of noise, so that a piece can grow in other ways.
const NOISE: f64 = 0.5;
/// A chart is reopened with room for a row of cells, in a cell's diameters.
const ROOM: f64 = 0.8;

impl<'a> Setting<'a> {
    /// A draft of `piece`, with room to grow.
    pub fn redrafted(self, piece: &Piece) -> Option<Draft<'a>> {
        let room = ROOM * 2.0 * self.ground.tile.corners[0].length();
        self.reopened(piece.faces.clone(), piece.sites.clone(), room)
    }

    /// The piece that a draft becomes, if its chart is widened for as long as cells are gained. At
    /// most `squeezes` are spent on cells that do not fit as they are. `None` if the piece is too
    /// small, or if told to stop.
    pub fn grown(
        self,
        mut draft: Draft<'a>,
        mut squeezes: usize,
        random: &mut Pcg64Mcg,
    ) -> Option<Piece> {
        let mut best: Option<Piece> = None;
        while let Some(survey) = draft.settle() {
            let count_before = draft.sites.len();
            let piece = draft
                .grow(survey, &mut squeezes, random)
                .and_then(|()| draft.into_piece());
            let most = best.as_ref().map_or(0, |best| best.sites.len());
            let Some(piece) = piece.filter(|piece| piece.sites.len() > most) else {
                break;
            };

            let goes_on = squeezes > 0 && piece.sites.len() > count_before + 1;
            let wider = goes_on.then(|| self.redrafted(&piece)).flatten();
            best = Some(piece);
            let Some(wider) = wider else {
                break;
            };
            draft = wider;
            squeezes -= 1;
        }
        best
    }
}

impl Draft<'_> {
    /// The sites beside its cells where one might be squeezed in, the likeliest last.
    pub fn candidates(&self, survey: &Survey, random: &mut Pcg64Mcg) -> Vec<Site> {
        let ground = self.setting.ground;
        let beside = self
            .sites
            .iter()
            .flat_map(|&site| ground.tiling.neighbours(site));
        let is_open =
            |site: &Site| !self.sites.contains(site) && survey.standing(*site).has_hope(ground);
        let open: Sites = beside.filter(is_open).collect();

        let mut ranked = Vec::new();
        for site in open {
            let misfit = self.misfit(survey, site);
            if misfit <= MOST_MISFIT {
                ranked.push((misfit * random.random_range(1.0..1.0 + NOISE), site));
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|(_, site)| site).collect()
    }

    /// `survey` passes, and so does the draft afterwards. `None` if told to stop.
    fn grow(
        &mut self,
        mut survey: Survey,
        squeezes: &mut usize,
        random: &mut Pcg64Mcg,
    ) -> Option<()> {
        let mut refused = Sites::new();
        let mut at_once = 1;
        let mut takes_free_sites = true;
        while refused.len() < PATIENCE {
            let mut added = if takes_free_sites {
                self.free_sites(&survey)
            } else {
                Vec::new()
            };
            let are_free = !added.is_empty();
            if !are_free && *squeezes > 0 {
                *squeezes -= 1;
                let candidates = self.candidates(&survey, random).into_iter().rev();
                added.extend(
                    candidates
                        .filter(|site| !refused.contains(site))
                        .take(at_once),
                );
            }
            if added.is_empty() {
                break;
            }

            let points = self.chart.points.clone();
            self.sites.extend(&added);
            let squeezed = self.squeeze(self.survey()?)?;
            if squeezed.passes(self) {
                survey = squeezed;
                at_once += usize::from(!are_free) * at_once.div_ceil(2);
                continue;
            }

            self.chart.points = points;
            added.iter().for_each(|site| _ = self.sites.remove(site));
            takes_free_sites &= !are_free;
            at_once = added.len().div_ceil(4);
            if let [site] = added[..] {
                refused.insert(site);
            }
        }
        Some(())
    }

    /// The sites that can be reached from its cells over those where a cell fits as the chart is.
    fn free_sites(&self, survey: &Survey) -> Vec<Site> {
        let tiling = &self.setting.ground.tiling;
        let mut found = Sites::new();
        let mut frontier: Vec<Site> = self.sites.iter().copied().collect();
        while let Some(site) = frontier.pop() {
            for next in tiling.neighbours(site) {
                if !self.sites.contains(&next)
                    && survey.standing(next).fits(self)
                    && found.insert(next)
                {
                    frontier.push(next);
                }
            }
        }
        found.into_iter().collect()
    }
}
