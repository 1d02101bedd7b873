//! Chooses a draft's cells: drops them until the rest fit, and adds them while they can be made to.

use std::sync::Arc;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::draft::{Draft, Setting};
use super::ground::Sites;
use super::piece::Piece;
use super::squeeze::{AIMED_ROOM, AIMED_SHARE_OF_STRAIN};
use super::survey::Survey;
use crate::grid::{Site, patches_of};

/// A failed squeeze spreads its misfit over many cells. This share of them go, the worst first.
const DROPPED_SHARE: f64 = 0.1;
/// After so many failed squeezes, all cells that do not fit go at once.
const GENTLE_ROUNDS: usize = 8;
/// By then only the area can be at fault, and the draft is given up.
const MOST_ROUNDS: usize = 14;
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

    /// The piece that a draft becomes, if its chart is widened for as long as cells are gained.
    /// `None` if it is too small, or if told to stop.
    pub fn grown(self, mut draft: Draft<'a>, random: &mut Pcg64Mcg) -> Option<Arc<Piece>> {
        let mut best: Option<Piece> = None;
        loop {
            let survey = draft.settle();
            let count_before = draft.sites.len();
            let piece = survey
                .and_then(|survey| draft.grow(survey, random))
                .and_then(|()| draft.into_piece());
            let most = best.as_ref().map_or(0, |best| best.sites.len());
            let Some(piece) = piece.filter(|piece| piece.sites.len() > most) else {
                break;
            };

            let has_grown = piece.sites.len() > count_before + 1;
            let wider = has_grown.then(|| self.redrafted(&piece)).flatten();
            best = Some(piece);
            let Some(wider) = wider else {
                break;
            };
            draft = wider;
        }
        best.map(Arc::new)
    }
}

impl Draft<'_> {
    /// Leaves one patch of cells that fit, and returns its survey. `None` if it finds none, or is
    /// told to stop.
    pub fn settle(&mut self) -> Option<Survey> {
        let ground = self.setting.ground;
        let mut survey = self.survey()?;
        for round in 0..MOST_ROUNDS {
            let count = self.sites.len();
            self.sites
                .retain(|&site| survey.standing(site).has_hope(ground));
            if round > 0 {
                self.drop_misfits(&survey, round >= GENTLE_ROUNDS);
            }
            let largest = patches_of(&self.sites, &ground.tiling).into_iter().next()?;
            self.sites = largest.into_iter().collect();
            if self.sites.len() < count {
                survey = self.survey()?;
            }

            survey = self.squeeze(survey)?;
            if survey.passes(self) {
                return Some(survey);
            }
        }
        None
    }

    fn drop_misfits(&mut self, survey: &Survey, all_at_once: bool) {
        let ground = self.setting.ground;
        // A cell on the outside costs only itself, and one within may part the patch.
        let blame = |&site: &Site| {
            let exposure = 1 + ground.exposed_sides(site, &self.sites).count();
            (self.misfit(survey, site) * exposure as f64, site)
        };
        let mut ranked: Vec<(f64, Site)> = self.sites.iter().map(blame).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        let fits = |site: Site| survey.standing(site).fits(self);
        let misfits: Vec<Site> = ranked
            .iter()
            .map(|&(_, site)| site)
            .filter(|&site| !fits(site))
            .collect();
        let share = if all_at_once { 1.0 } else { DROPPED_SHARE };
        let dropped = misfits
            .iter()
            .take((share * misfits.len() as f64).ceil() as usize);
        for site in dropped.chain(
            ranked
                .first()
                .map(|(_, worst)| worst)
                .filter(|_| misfits.is_empty()),
        ) {
            self.sites.remove(site);
        }
    }

    /// How far a cell is from fitting with room to spare, as a strain over its own size.
    fn misfit(&self, survey: &Survey, site: Site) -> f64 {
        let standing = survey.standing(site);
        let of_walls = standing.depth / self.setting.ground.size + AIMED_ROOM;
        let of_strain = standing.strain - AIMED_SHARE_OF_STRAIN * self.max_strain;
        of_walls.max(0.0) + of_strain.max(0.0)
    }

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
    fn grow(&mut self, mut survey: Survey, random: &mut Pcg64Mcg) -> Option<()> {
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
            if !are_free {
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
