//! How the search makes layouts: a new one by beam search, or a random change round the holes of
//! an old one. A change adds a piece, rebuilds a neighbourhood, shakes one, or exchanges a piece.
//! Where corners match, a change may also match them again round many holes at once.

use std::ops::{Range, RangeInclusive};

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::beam::{BeamSearch, Preference};
use super::matching::Matcher;
use super::prepared::{Placement, Prepared};
use super::refine::MeasuredLayout;
use super::rings;
use crate::geometry::{Point, Rotation, Segment, scanline};

/// Stock is ample at this many times the lower bound. Waste then matters little.
const AMPLE_STOCK: usize = 4;
/// With ample stock, this share of the beam searches prefer large pieces, and the rest a good fit.
const SHARE_LARGE_WHEN_AMPLE: f64 = 0.9;

/// A change aims at this many spots. Rebuilding at several lets pieces pass from one to another.
const SPOTS: RangeInclusive<u32> = 1..=3;
/// Of the changes that add no piece, this share rebuild. They reach farthest, and cost most.
const SHARE_REBUILT: f64 = 0.4;
/// Of the rest, this share shake, and the others exchange a piece.
const SHARE_SHAKEN: f64 = 0.4;

/// A rebuild takes out this many pieces. More can mend more, and are harder to put back as well.
const REBUILT_PIECES: RangeInclusive<usize> = 2..=14;
/// Rebuilds are many, so their beam is narrow.
const REBUILD_WIDTH: usize = 8;

/// Where corners match, this share of the changes match them again.
const SHARE_REMATCHED: f64 = 0.6;
/// A wrong piece leaves a hole and is missed at another, so a rematch aims at up to this many spots.
const MOST_REMATCHED_SPOTS: usize = 40;
/// It takes out the pieces within this many piece sizes of them: from the nearest to a ring or two.
const REMATCH_RADIUS_SIZES: Range<f64> = 0.7..2.0;

/// A shake moves the pieces that are within this many piece sizes of the spot: a few rings of neighbours.
const SHAKE_RADIUS_SIZES: f64 = 3.0;
/// It moves them by up to this many piece sizes. Too little slides back, and too much loses the layout.
const SHAKE_REACH_SIZES: Range<f64> = 0.1..0.5;

/// A piece goes on a spot with a point that is up to this share of a chord from the chord's middle,
/// so that the spot is well inside it.
const OFF_MIDDLE_SHARE: f64 = 0.3;

/// A way to match corners that has placed most of the pieces.
#[derive(Clone, Copy)]
pub struct Matching<'a> {
    pub matcher: &'a Matcher<'a>,
    pub scale: f64,
}

pub struct Moves<'a> {
    pub problem: &'a Prepared<'a>,
    /// The square root of a typical piece's area.
    pub piece_size: f64,
    /// No cover has fewer pieces.
    pub least_pieces: usize,
    /// No layout that is made here has more.
    pub most_pieces: usize,
    pub matching: Option<Matching<'a>>,
}

impl Moves<'_> {
    /// `kept`, completed by a beam search of `width` on a new raster.
    pub fn completed(
        &self,
        kept: &[Placement],
        width: usize,
        random: &mut Pcg64Mcg,
    ) -> Vec<Placement> {
        let prefers_large = if self.problem.stock() > AMPLE_STOCK * self.least_pieces {
            random.random_bool(SHARE_LARGE_WHEN_AMPLE)
        } else {
            self.problem.instance.seeks_fewest && random.random()
        };
        let preference = if prefers_large {
            Preference::LargePieces
        } else {
            Preference::GoodFit
        };

        let beam = BeamSearch::new(self.problem, self.piece_size, preference, random);
        beam.complete(kept, self.most_pieces, width)
    }

    /// The layout of `current` after one random change.
    pub fn changed(&self, current: &MeasuredLayout, random: &mut Pcg64Mcg) -> Vec<Placement> {
        if let Some(matching) = self.matching
            && random.random_bool(SHARE_REMATCHED)
        {
            return self.rematched(current, matching, random);
        }

        let mut spots = Vec::new();
        for _ in 0..random.random_range(SPOTS) {
            spots.push(exposed_point(current, random));
        }
        let mut layout = current.layout.clone();
        let spare = self.spare_orientations(&layout);

        let can_add = layout.len() < self.most_pieces && !spare.is_empty();
        if can_add && (layout.is_empty() || random.random()) {
            layout.push(self.one_over(spots[0], &spare, random));
        } else if random.random_bool(SHARE_REBUILT) || layout.is_empty() {
            self.rebuild(&mut layout, &spots, random);
        } else if random.random_bool(SHARE_SHAKEN) {
            self.shake(&mut layout, spots[0], random);
        } else {
            self.exchange(&mut layout, spots[0], &spare, random);
        }
        layout
    }

    /// Those of the pieces that `layout` leaves in stock.
    fn spare_orientations(&self, layout: &[Placement]) -> Vec<usize> {
        let left = self.problem.stock_left(layout);
        let is_spare = |&orientation: &usize| left[self.problem.piece_of(orientation)] > 0;
        let all = 0..self.problem.orientations.len();
        all.filter(is_spare).collect()
    }

    /// Takes out the pieces nearest to `spots`, and completes the layout again.
    fn rebuild(&self, layout: &mut Vec<Placement>, spots: &[Point], random: &mut Pcg64Mcg) {
        let distance = |placement: &Placement| {
            let distances = spots.iter().map(|spot| spot.distance(placement.position));
            distances.fold(f64::MAX, f64::min)
        };
        layout.sort_by(|a, b| distance(b).total_cmp(&distance(a)));

        let removed = random.random_range(REBUILT_PIECES);
        layout.truncate(layout.len().saturating_sub(removed));
        *layout = self.completed(layout, REBUILD_WIDTH, random);
    }

    /// Takes out the pieces round some holes, matches what it can, and leaves the rest to the beam.
    fn rematched(
        &self,
        current: &MeasuredLayout,
        Matching { matcher, scale }: Matching,
        random: &mut Pcg64Mcg,
    ) -> Vec<Placement> {
        let radius = self.piece_size * random.random_range(REMATCH_RADIUS_SIZES);
        let mut kept = current.layout.clone();
        for _ in 0..random.random_range(1..=MOST_REMATCHED_SPOTS) {
            let spot = exposed_point(current, random);
            kept.retain(|placement| placement.position.distance(spot) > radius);
        }

        let should_stop = || self.problem.control.should_stop();
        let matched = matcher.complete(&kept, self.most_pieces, scale, random, &should_stop);
        self.completed(&matched, REBUILD_WIDTH, random)
    }

    /// Moves each piece near `spot` at random.
    fn shake(&self, layout: &mut [Placement], spot: Point, random: &mut Pcg64Mcg) {
        let reach = self.piece_size * random.random_range(SHAKE_REACH_SIZES);
        for placement in layout {
            if placement.position.distance(spot) < SHAKE_RADIUS_SIZES * self.piece_size {
                let x = random.random_range(-reach..reach);
                let y = random.random_range(-reach..reach);
                placement.position = placement.position + Point::new(x, y);
            }
        }
    }

    /// Takes out any piece, and lays that or a spare one over `spot`.
    fn exchange(
        &self,
        layout: &mut Vec<Placement>,
        spot: Point,
        spare: &[usize],
        random: &mut Pcg64Mcg,
    ) {
        let removed = layout.swap_remove(random.random_range(0..layout.len()));
        let piece = self.problem.piece_of(removed.orientation);

        let mut free: Vec<usize> = (0..self.problem.orientations.len()).collect();
        free.retain(|&orientation| self.problem.piece_of(orientation) == piece);
        free.extend(spare);
        layout.push(self.one_over(spot, &free, random));
    }

    /// A random one of `orientations`, with a random inner point on `spot`.
    fn one_over(&self, spot: Point, orientations: &[usize], random: &mut Pcg64Mcg) -> Placement {
        let orientation = *orientations.choose(random).expect("some piece is free");
        let piece = &self.problem.orientations[orientation].rings;

        // Chords are found along x, so the piece is turned for one in a random direction.
        let angle_deg = random.random_range(0.0..360.0);
        let turned = rings::posed(piece, angle_deg, Point::ORIGIN);
        let (middle, length) = scanline::inner_point(&turned).unwrap_or_default();
        let off_middle = length * random.random_range(-OFF_MIDDLE_SHARE..OFF_MIDDLE_SHARE);
        let inner = middle + Point::new(off_middle, 0.0);

        Placement {
            orientation,
            position: spot - Rotation::degrees(angle_deg).apply_inverse(inner),
        }
    }
}

/// A point on the boundary of what is uncovered, uniform by length.
fn exposed_point(measured: &MeasuredLayout, random: &mut Pcg64Mcg) -> Point {
    match measured.exposed.choose_weighted(random, Segment::length) {
        Ok(segment) => segment.from.lerp(segment.to, random.random()),
        Err(_) => Point::ORIGIN,
    }
}
