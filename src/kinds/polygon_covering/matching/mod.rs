//! Builds a layout by matching corners, the surest match first.
//!
//! Pieces that were made to cover a target together give themselves away, even where they overlap:
//! their corners meet, and their sides run along each other and the target's. The [`catalogue`]
//! proposes placements against the target and each placed piece, and [`evidence`] weighs them. The
//! [`assembly`] grows wherever that is strongest, so a doubtful place waits for more neighbours.

mod assembly;
mod catalogue;
mod evidence;
mod outline;

use rand_pcg::Pcg64Mcg;

use super::frame::Frame;
use super::prepared::{Placement, Prepared};
use crate::geometry::overlay::Rings;
use crate::geometry::ring;
use assembly::Assembly;
use catalogue::Catalogue;
use outline::Outline;

/// Indexing more orientations would take too long to go without a look at the clock.
const MOST_ORIENTATIONS: usize = 2000;
/// The target keeps this many corners, which is several for each piece along its boundary.
const MOST_TARGET_CORNERS: usize = 1000;

/// Pieces are often made larger than their places, and their corners meet only once that is undone.
/// The target's sides may show that margin. If not, these shares of the spare area are tried for it.
const MARGIN_SHARES: [f64; 6] = [1.0, 0.0, 0.5, 0.25, 0.1, 0.75];
/// More spare area than this share of the target's is taken for spare pieces, and not for margins.
const MOST_SPARE_SHARE: f64 = 0.25;
/// Scales that differ by less are the same. That allows for coordinates of six digits.
const SAME_SCALE: f64 = 1e-5;
/// Fewer of the target's sides could agree on a scale by chance.
const LEAST_AGREEING_SIDES: usize = 3;

pub struct Matcher<'a> {
    problem: &'a Prepared<'a>,
    /// The square root of a typical piece's area.
    piece_size: f64,
    catalogue: Catalogue,
    /// The target's outside, as one more piece.
    outside: Outline,
}

impl<'a> Matcher<'a> {
    /// `None` if there are too many orientations.
    pub fn new(problem: &'a Prepared<'a>, piece_size: f64) -> Option<Self> {
        if problem.orientations.len() > MOST_ORIENTATIONS || problem.control.should_stop() {
            return None;
        }
        let outside: Rings = problem.target.iter().map(|r| ring::reversed(r)).collect();
        Some(Self {
            problem,
            piece_size,
            catalogue: Catalogue::new(&problem.orientations),
            outside: Outline::new(&outside, MOST_TARGET_CORNERS),
        })
    }

    /// The scales at which the pieces are worth matching, the likeliest first.
    pub fn scales(&self) -> Vec<f64> {
        let instance = self.problem.instance;
        let pieces = instance.pieces.iter();
        let areas = pieces.map(|piece| piece.quantity as f64 * piece.shape.area());
        let spare_share = areas.sum::<f64>() / instance.target.area() - 1.0;
        let spare_share = spare_share.clamp(0.0, MOST_SPARE_SHARE);
        let scale = |share: f64| (1.0 + share * spare_share).sqrt().recip();

        let mut scales = Vec::from_iter(self.measured_scale(scale(1.0)));
        for guess in MARGIN_SHARES.map(scale) {
            if scales.iter().all(|old| (old - guess).abs() > SAME_SCALE) {
                scales.push(guess);
            }
        }
        scales
    }

    /// The scale, from `least` on, that gives most sides of the target a piece's side of the same
    /// length and direction. `None` if too few agree.
    fn measured_scale(&self, least: f64) -> Option<f64> {
        let mut ratios = Vec::new();
        for &side in &self.outside.sides {
            let lengths = self.catalogue.lengths_against(side);
            ratios.extend(lengths.map(|length| side.segment.length() / length));
        }
        ratios.retain(|ratio| (least - SAME_SCALE..1.0 + SAME_SCALE).contains(ratio));
        ratios.sort_by(f64::total_cmp);

        let groups = ratios.chunk_by(|a, b| b - a < SAME_SCALE);
        let largest = groups.max_by_key(|group| group.len())?;
        (largest.len() >= LEAST_AGREEING_SIDES).then(|| largest[largest.len() / 2])
    }

    /// `kept` and the pieces that match when scaled by `scale`, up to `most_pieces` in all.
    pub fn complete(
        &self,
        kept: &[Placement],
        most_pieces: usize,
        scale: f64,
        random: &mut Pcg64Mcg,
        should_stop: &dyn Fn() -> bool,
    ) -> Vec<Placement> {
        let (problem, piece_size) = (self.problem, self.piece_size);
        let frame = Frame::random(&problem.target, piece_size, random);
        let mut assembly = Assembly::new(problem, &self.catalogue, piece_size, scale, frame);

        assembly.add_landmarks(&self.outside);
        let hosts: Vec<Outline> = kept.iter().map(|&kept| assembly.place(kept)).collect();
        for host in hosts.iter().chain([&self.outside]) {
            assembly.propose_against(host, should_stop);
        }

        let mut layout = kept.to_vec();
        while layout.len() < most_pieces
            && let Some(placement) = assembly.surest(should_stop)
        {
            layout.push(placement);
            let host = assembly.place(placement);
            assembly.propose_against(&host, should_stop);
        }
        layout
    }
}
