//! One patch of modules with a chart of its own, and the part of the surface that it claims.
//!
//! Its grid is never posed: the chart is moved instead.

use foldhash::HashMap;

use super::ground::{Ground, Sites};
use super::poll::Poll;
use crate::geometry::{Segment, ring};
use crate::grid::Site;
use crate::surface::{Across, Chart, Element, FlatFace, Side, Weights};

/// As a share of the precision. A border along a side of a face must not be lost to rounding, and
/// a shorter one has no direction.
const HAIR: f64 = 0.01;

pub struct Piece {
    /// Those under its modules and their collars.
    pub faces: Vec<FlatFace>,
    pub sites: Sites,
    claims: HashMap<usize, Claim>,
}

/// What the tiles of a piece take of one face.
pub struct Claim {
    /// In the piece's chart.
    pub flat: FlatFace,
    /// Of the face's area.
    pub share: f64,
    /// Where the tiles end, with the free side on the left.
    pub borders: Vec<[Weights; 2]>,
}

impl Piece {
    /// Every cell at `sites` fits on `chart`. `None` if told to stop.
    pub fn new(ground: &Ground, chart: &Chart, sites: Sites, poll: &Poll) -> Option<Self> {
        let mut faces = Vec::new();
        let mut claims = HashMap::default();
        let mut part = Vec::new();
        for element in &chart.elements {
            let flat = chart.flat(element);
            let mut claim = Claim::empty(flat);
            let mut is_needed = false;
            ground.for_each_near(
                &sites,
                &flat.corners,
                &ground.collar.bounds,
                |site, frame| {
                    if poll.has_stopped() {
                        return;
                    }
                    let triangle = flat.corners.map(|corner| frame.to_mould(corner));
                    if !is_needed {
                        ground.collar.clip(triangle, &mut part);
                        is_needed = !part.is_empty();
                    }
                    ground.tile.clip(triangle, &mut part);
                    if !part.is_empty() {
                        claim.share += ring::signed_area(&part) / flat.area();
                        claim.add_exposed_sides(ground, site, &sites);
                        claim.add_seams(ground, site, chart, element);
                    }
                },
            );

            poll.go_on()?;
            if is_needed {
                faces.push(flat);
            }
            if claim.share > 0.0 || !claim.borders.is_empty() {
                claims.insert(flat.face, claim);
            }
        }
        Some(Self {
            faces,
            sites,
            claims,
        })
    }

    /// In the order of `faces`.
    pub fn claimed_faces(&self) -> impl Iterator<Item = usize> {
        let faces = self.faces.iter().map(|flat| flat.face);
        faces.filter(|face| self.claims.contains_key(face))
    }

    /// `face` is among [`Self::claimed_faces`].
    pub fn claim_on(&self, face: usize) -> &Claim {
        &self.claims[&face]
    }

    /// Whether one of its tiles holds this point of a face that it claims.
    pub fn covers(&self, ground: &Ground, face: usize, weights: Weights) -> bool {
        let point = weights.among(self.claim_on(face).flat.corners);
        let mut is_covered = false;
        ground.for_each_near(&self.sites, &[point], &ground.tile.bounds, |_, frame| {
            is_covered |= ground.tile.contains(frame.to_mould(point));
        });
        is_covered
    }
}

impl Claim {
    fn empty(flat: FlatFace) -> Self {
        Self {
            flat,
            share: 0.0,
            borders: Vec::new(),
        }
    }

    fn add_exposed_sides(&mut self, ground: &Ground, site: Site, sites: &Sites) {
        let hair = HAIR * ground.problem.precision.length();
        let (frame, corners) = (ground.frame(site), self.flat.corners);
        for side in ground.exposed_sides(site, sites) {
            let whole = ground.tile.side_as_segment(side);
            let whole = whole.map(|end| frame.to_chart(end));
            let within = ring::edges(&corners).try_fold(whole, |rest, edge| {
                rest.clipped(|point| edge.height_of(point) + hair)
            });
            self.add_border(ground, within);
        }
    }

    /// The corner of a tile can reach past the end of its chart, and is cut off there.
    fn add_seams(&mut self, ground: &Ground, site: Site, chart: &Chart, element: &Element) {
        let frame = ground.frame(site);
        for side in Side::all_of(element.face) {
            if ground.surface.across(side) != Across::Rim
                && chart.is_open(ground.surface, element, side)
            {
                let whole = self.flat.segment(side).map(|end| frame.to_mould(end));
                let within = ground.tile.clip_segment(whole);
                self.add_border(
                    ground,
                    within.map(|part| part.map(|end| frame.to_chart(end))),
                );
            }
        }
    }

    /// The tile is on the left of `border`.
    fn add_border(&mut self, ground: &Ground, border: Option<Segment>) {
        let hair = HAIR * ground.problem.precision.length();
        if let Some(border) = border.filter(|border| border.length() > hair) {
            let ends = [border.to, border.from];
            self.borders.push(ends.map(|end| self.flat.weights_of(end)));
        }
    }
}
