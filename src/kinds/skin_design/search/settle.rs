//! Drops a draft's cells until the rest can be squeezed into place.

use super::draft::Draft;
use super::piece::Piece;
use super::squeeze::{AIMED_ROOM, AIMED_SHARE_OF_STRAIN};
use super::survey::Survey;
use crate::grid::{Site, patches_of};

/// A failed squeeze spreads its misfit over many cells. This share of them go, the worst first.
const DROPPED_SHARE: f64 = 0.1;
/// A squeeze that leaves this much more strain than is allowed has torn at a wall that cannot give
/// way. It is undone, and the cells with at least the next share of the worst misfit go.
const TEARING_STRAIN: f64 = 0.2;
const DEEPEST_SHARE: f64 = 0.6;
/// After so many failed squeezes, all cells that do not fit go at once.
const GENTLE_ROUNDS: usize = 8;
/// By then only the area can be at fault, and the draft is given up.
const MOST_ROUNDS: usize = 14;

impl Draft<'_> {
    /// Leaves one patch of cells that fit, and returns its survey. `None` if it finds none, or is
    /// told to stop.
    pub fn settle(&mut self) -> Option<Survey> {
        let mut survey = self.survey()?;
        let mut count = self.sites.len();
        for round in 1..=MOST_ROUNDS {
            self.keep_largest_patch(&survey);
            if self.sites.is_empty() {
                return None;
            }
            if self.sites.len() < count {
                count = self.sites.len();
                survey = self.survey()?;
            }

            let points = self.chart.points.clone();
            survey = self.squeeze(survey)?;
            if survey.passes(self) {
                return Some(survey);
            }

            if survey.most_strain(self) > self.max_strain + TEARING_STRAIN {
                self.chart.points = points;
                survey = self.survey()?;
                self.drop_deepest(&survey);
            } else {
                self.drop_misfits(&survey, round >= GENTLE_ROUNDS);
            }
        }
        None
    }

    /// Of the cells that have hope.
    pub fn keep_largest_patch(&mut self, survey: &Survey) {
        let ground = self.setting.ground;
        self.sites
            .retain(|&site| survey.standing(site).has_hope(ground));
        let largest = patches_of(&self.sites, &ground.tiling).into_iter().next();
        self.sites = largest.into_iter().flatten().collect();
    }

    /// Takes off the cells that misfit nearly as much as the worst.
    fn drop_deepest(&mut self, survey: &Survey) {
        let misfits = self.sites.iter().map(|&site| self.misfit(survey, site));
        let bearable = DEEPEST_SHARE * misfits.fold(0.0, f64::max);
        let kept = self.sites.iter().copied();
        self.sites = kept
            .filter(|&site| self.misfit(survey, site) < bearable)
            .collect();
    }

    /// The piece of those of its cells that can be made to fit.
    pub fn into_settled_piece(mut self) -> Option<Piece> {
        self.settle()?;
        self.into_piece()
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

        let worst_first = ranked.into_iter().map(|(_, site)| site);
        let misfits = worst_first
            .clone()
            .filter(|&site| !survey.standing(site).fits(self));
        let mut dropped: Vec<Site> = misfits.collect();
        if dropped.is_empty() {
            // Each fits, but together they enlarge the chart.
            dropped.extend(worst_first.take(1));
        }
        if !all_at_once {
            dropped.truncate((DROPPED_SHARE * dropped.len() as f64).ceil() as usize);
        }
        for site in dropped {
            self.sites.remove(&site);
        }
    }

    /// How far a cell is from fitting with room to spare, as a strain over its own size.
    pub fn misfit(&self, survey: &Survey, site: Site) -> f64 {
        let standing = survey.standing(site);
        let of_walls = standing.depth / self.setting.ground.size + AIMED_ROOM;
        let of_strain = standing.strain - AIMED_SHARE_OF_STRAIN * self.max_strain;
        of_walls.max(0.0) + of_strain.max(0.0)
    }
}
