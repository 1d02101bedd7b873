//! How unlikely it is that a piece meets its neighbours by luck.
//!
//! Each corner near a neighbour's corner, and each side along a neighbour's side, scores its
//! surprisal: the logarithm of one over the chance of so good a match. A move can bring any one
//! corner home, so the best of them scores nothing.

use std::f64::consts::PI;

use rstar::RTree;

use super::catalogue::SAME_DIRECTION;
use super::outline::{Outline, Side};
use crate::geometry::{Bounds, Boxed, Point, ring};

/// About every corner has another within this share of a piece's size, by chance.
const CHANCE_DISTANCE_SHARE: f64 = 0.15;
/// No corner counts as nearer than this share of it, so that an exact match has a finite score. Among
/// a hundred pieces, some corners come within ten times this by luck, and must score less.
const FINEST_DISTANCE_SHARE: f64 = 1e-4;
/// Corners and sides meet only if they are within this share of it.
pub const REACH_SHARE: f64 = 0.08;
/// A piece is centred on the matches that miss by no more than this many times the median.
const OUTLIER_FACTOR: f64 = 3.0;

/// The corners and sides of the target and of the pieces that are placed.
pub struct Landmarks {
    piece_size: f64,
    corners: RTree<[f64; 2]>,
    sides: RTree<Boxed<Side>>,
}

pub struct Evidence {
    pub surprisal: f64,
    /// The move that brings the piece's corners nearest to their matches.
    pub correction: Point,
}

impl Landmarks {
    pub fn new(piece_size: f64) -> Self {
        Self {
            piece_size,
            corners: RTree::new(),
            sides: RTree::new(),
        }
    }

    pub fn add(&mut self, outline: &Outline) {
        for &corner in &outline.corners {
            self.corners.insert(corner.into());
        }
        for &side in &outline.sides {
            self.sides.insert(side.segment.bounds().boxed(side));
        }
    }

    /// For `outline`, scaled by `scale` and moved to `position`.
    pub fn evidence_for(&self, outline: &Outline, scale: f64, position: Point) -> Evidence {
        let place = |point: Point| point * scale + position;
        let reach = REACH_SHARE * self.piece_size;
        let corners = outline.corners.iter().copied().map(place);
        let around = Bounds::around(corners.clone()).grown(reach).envelope();

        // The way from each corner to its match, the shortest first.
        let near = self.corners.locate_in_envelope(around);
        let near: Vec<Point> = near.map(|&corner| corner.into()).collect();
        let shorter = |a: &Point, b: &Point| a.dot(*a).total_cmp(&b.dot(*b));
        let mut misses = Vec::new();
        for corner in corners {
            let ways = near.iter().map(|&other| other - corner);
            let short_ways = ways.filter(|way| way.dot(*way) < reach * reach);
            misses.extend(short_ways.min_by(shorter));
        }
        misses.sort_by(shorter);
        let by_corners = misses.iter().skip(1);
        let mut surprisal = by_corners.map(|&miss| self.corner_surprisal(miss)).sum();

        let near = self.sides.locate_in_envelope_intersecting(around);
        let near: Vec<&Side> = near.map(|entry| &entry.data).collect();
        for side in &outline.sides {
            let is_along = |other: &&Side| {
                (side.direction + other.direction).length() < SAME_DIRECTION
                    && other.segment.distance_to(place(side.segment.middle())) < reach
            };
            if near.iter().any(is_along) {
                surprisal -= (SAME_DIRECTION / PI + side.commonness).ln();
            }
        }

        Evidence {
            surprisal,
            correction: robust_mean(&misses),
        }
    }

    /// The chance of a match grows with the area within its distance.
    fn corner_surprisal(&self, miss: Point) -> f64 {
        let share = miss.length() / self.piece_size;
        2.0 * (CHANCE_DISTANCE_SHARE / share.max(FINEST_DISTANCE_SHARE)).ln()
    }
}

/// `misses` are in order of length.
fn robust_mean(misses: &[Point]) -> Point {
    let Some(median) = misses.get(misses.len().saturating_sub(1) / 2) else {
        return Point::ORIGIN;
    };
    let kept = misses.partition_point(|miss| miss.length() <= OUTLIER_FACTOR * median.length());
    ring::mean_vertex(&misses[..kept])
}
