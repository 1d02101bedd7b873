//! Measures how well cells fit on a draft's chart. A piece is made only of cells that pass here.

use foldhash::HashMap;

use super::draft::{Draft, Setting};
use super::ground::Ground;
use super::mould::Mould;
use crate::geometry::{Point, ring};
use crate::grid::Site;
use crate::surface::FlatFace;

/// A face that is squashed to less than this share of its area is as good as turned over.
const LEAST_SOUND_AREA_RATIO: f64 = 0.01;
/// No wall crosses a cell that fits, so whole layers of the chart cover it. This tells one from two.
const MOST_LAYERS: f64 = 1.5;
/// A face with less than this share of the allowed strain counts toward no cell's misfit. A wide
/// apron reaches it from very many sites, which are then passed over.
const NEAR_LIMIT: f64 = 0.9;

/// How the cell at one site lies on the chart.
#[derive(Clone, Copy)]
pub struct Standing {
    /// Whether its centre is on the chart, and on no other piece.
    pub has_free_centre: bool,
    /// The greatest of the faces under it, and of those under its apron that are near the limit.
    pub strain: f64,
    /// By how much it misses its clearance from the nearest wall; negative if it has room.
    pub depth: f64,
    /// Of the chart under its core.
    flat_area: f64,
    /// Of the same faces on the surface.
    surface_area: f64,
}

impl Standing {
    const OFF_CHART: Self = Self {
        has_free_centre: false,
        strain: 0.0,
        depth: f64::NEG_INFINITY,
        flat_area: 0.0,
        surface_area: 0.0,
    };

    /// Whether squeezing could make it fit.
    pub fn has_hope(&self, ground: &Ground) -> bool {
        self.has_free_centre && self.flat_area < MOST_LAYERS * ground.core.area
    }

    pub fn fits(&self, draft: &Draft) -> bool {
        let ground = draft.setting.ground;
        self.has_hope(ground)
            && self.strain <= draft.max_strain
            && self.depth <= ground.problem.precision.accepted()
    }
}

pub struct Survey {
    standings: HashMap<Site, Standing>,
    /// For each element of the chart, the share of its area that the draft's cells cover. `None`
    /// if it is under none of them, nor under their aprons.
    pub shares: Vec<Option<f64>>,
}

impl Survey {
    pub fn standing(&self, site: Site) -> &Standing {
        self.standings.get(&site).unwrap_or(&Standing::OFF_CHART)
    }

    /// Of the draft's cells.
    pub fn most_strain(&self, draft: &Draft) -> f64 {
        let strains = draft.sites.iter().map(|&site| self.standing(site).strain);
        strains.fold(0.0, f64::max)
    }

    /// Whether the draft's cells obey every rule.
    pub fn passes(&self, draft: &Draft) -> bool {
        let (mut flat_area, mut surface_area) = (0.0, 0.0);
        for standing in draft.sites.iter().map(|&site| self.standing(site)) {
            if !standing.fits(draft) {
                return false;
            }
            flat_area += standing.flat_area;
            surface_area += standing.surface_area;
        }
        flat_area <= draft.setting.ground.max_enlargement * surface_area
    }
}

impl Draft<'_> {
    /// Of its own cells, and of every other site on the chart. `None` if told to stop.
    pub fn survey(&self) -> Option<Survey> {
        let mut survey = Survey {
            standings: HashMap::default(),
            shares: vec![None; self.chart.elements.len()],
        };
        self.survey_faces(&mut survey)?;
        if let Some(apron) = &self.setting.ground.apron {
            self.survey_aprons(apron, &mut survey)?;
        }
        self.survey_walls(&mut survey)?;
        Some(survey)
    }

    fn survey_faces(&self, survey: &mut Survey) -> Option<()> {
        let Setting { ground, poll, .. } = self.setting;
        let mut part = Vec::new();
        for (element, share) in self.chart.elements.iter().zip(&mut survey.shares) {
            let (flat, stretch) = (self.chart.flat(element), self.chart.stretch(element));
            // A finished chart may have no face turned over, even beside its cells.
            let is_sound = stretch.area_ratio() > LEAST_SOUND_AREA_RATIO;
            let (mould, strain) = if is_sound {
                (&ground.core, stretch.strain())
            } else {
                (&ground.collar, 1.0)
            };

            ground
                .tiling
                .for_each_site_near(&flat.corners, &mould.bounds, |site| {
                    if poll.has_stopped() {
                        return;
                    }
                    let frame = ground.frame(site);
                    mould.clip(flat.corners.map(|corner| frame.to_mould(corner)), &mut part);
                    if part.is_empty() {
                        return;
                    }

                    let standing = survey.standings.entry(site).or_insert(Standing::OFF_CHART);
                    standing.strain = standing.strain.max(strain);
                    let mut area = 0.0;
                    if is_sound {
                        area = ring::signed_area(&part);
                        standing.flat_area += area;
                        standing.surface_area += area / stretch.area_ratio();
                        standing.has_free_centre |=
                            self.is_free_on(&flat, ground.tiling.centre(site));
                    }
                    if self.sites.contains(&site) {
                        *share.get_or_insert(0.0) += area / flat.area().max(f64::MIN_POSITIVE);
                    }
                });
            poll.go_on()?;
        }
        Some(())
    }

    fn survey_aprons(&self, apron: &Mould, survey: &mut Survey) -> Option<()> {
        let Setting { ground, poll, .. } = self.setting;
        let mut part = Vec::new();
        for (element, share) in self.chart.elements.iter().zip(&mut survey.shares) {
            let (flat, strain) = (
                self.chart.flat(element),
                self.chart.stretch(element).strain(),
            );
            let is_near_limit = strain > NEAR_LIMIT * self.max_strain;
            if share.is_some() && !is_near_limit {
                continue;
            }
            ground
                .tiling
                .for_each_site_near(&flat.corners, &apron.bounds, |site| {
                    let is_news = is_near_limit || (share.is_none() && self.sites.contains(&site));
                    if poll.has_stopped() || !is_news {
                        return;
                    }
                    let frame = ground.frame(site);
                    apron.clip(flat.corners.map(|corner| frame.to_mould(corner)), &mut part);
                    if let Some(standing) = survey.standings.get_mut(&site)
                        && !part.is_empty()
                    {
                        standing.strain = standing.strain.max(strain);
                        *share = share.or(self.sites.contains(&site).then_some(0.0));
                    }
                });
            poll.go_on()?;
        }
        Some(())
    }

    /// Whether `point` is on the face, and no other piece has it.
    fn is_free_on(&self, flat: &FlatFace, point: Point) -> bool {
        let Setting { ground, others, .. } = self.setting;
        let weights = flat.weights_of(point);
        let mut claimants = others.claimants(flat.face).iter();
        weights.is_on_face() && !claimants.any(|piece| piece.covers(ground, flat.face, weights))
    }

    fn survey_walls(&self, survey: &mut Survey) -> Option<()> {
        let Setting { ground, poll, .. } = self.setting;
        for wall in &self.walls {
            let (mould, clearance) = wall.rule(ground);
            let (segment, reach) = (wall.at(&self.chart.points), mould.bounds.grown(clearance));
            ground
                .tiling
                .for_each_site_near(&[segment.from, segment.to], &reach, |site| {
                    if let Some(standing) = survey.standings.get_mut(&site)
                        && !poll.has_stopped()
                        && standing.has_free_centre
                    {
                        let frame = ground.frame(site);
                        let near =
                            mould.separation(segment.map(|end| frame.to_mould(end)), clearance);
                        standing.depth = standing.depth.max(clearance - near.distance);
                    }
                });
            poll.go_on()?;
        }
        Some(())
    }
}
