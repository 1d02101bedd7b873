//! Finds a mask's best places over one pixel, from prefix sums of what covering each pixel gains.
//!
//! An uncovered pixel gains 1, and one on the boundary of what is uncovered gains the contact
//! weight besides. So a place gains most if it wastes little and follows that boundary.

use super::mask::Mask;
use crate::kinds::polygon_covering::raster::{Bitmap, Pixel};

/// Each mask gets this many places. More give the beam more choice, and each costs a climb.
const PLACES_A_MASK: usize = 2;
/// Starts within this many pixels of an earlier one would likely climb to the same place.
const SAME_START_PIXELS: i32 = 4;
/// The table has this many rows more than the tallest mask needs.
const SPARE_ROWS: i32 = 2;

const NEIGHBOURS: [Pixel; 8] = [
    Pixel::new(1, 0),
    Pixel::new(-1, 0),
    Pixel::new(0, 1),
    Pixel::new(0, -1),
    Pixel::new(1, 1),
    Pixel::new(-1, 1),
    Pixel::new(1, -1),
    Pixel::new(-1, -1),
];

/// A mask's position, and what it gains there.
#[derive(Clone, Copy)]
pub struct Place {
    pub position: Pixel,
    pub gain: f32,
}

/// The prefix sums of the rows that a mask over the seed can reach. All is covered below the seed's row.
pub struct GainTable {
    /// The first uncovered pixel, which each place must cover.
    seed: Pixel,
    rows: i32,
    width: i32,
    /// Row after row from the seed's, each with a leading 0.
    sums: Vec<f32>,
}

impl GainTable {
    /// For masks up to the height `tallest`. `interior` is `uncovered` less its boundary.
    pub fn new(
        uncovered: &Bitmap,
        interior: &Bitmap,
        seed: Pixel,
        tallest: i32,
        contact_weight: f32,
    ) -> Self {
        let width = uncovered.width;
        let rows = (tallest + 1 + SPARE_ROWS).min(uncovered.height - seed.y);

        let mut sums = vec![0.0; ((width + 1) * rows) as usize];
        for (y, row) in (seed.y..).zip(sums.chunks_exact_mut(width as usize + 1)) {
            let mut sum = 0.0;
            for (x, entry) in (0..).zip(&mut row[1..]) {
                let pixel = Pixel::new(x, y);
                sum += f32::from(uncovered.contains(pixel)) * (1.0 + contact_weight)
                    - f32::from(interior.contains(pixel)) * contact_weight;
                *entry = sum;
            }
        }
        Self {
            seed,
            rows,
            width,
            sums,
        }
    }

    /// Tries each anchor on the seed, climbs from the best few, and gives `found` the places reached.
    pub fn for_each_best_place(&self, mask: &Mask, mut found: impl FnMut(Place)) {
        let on_seed = |&anchor: &Pixel| self.place(mask, self.seed - anchor);
        let mut starts: Vec<Place> = mask.anchors.iter().map(on_seed).collect();

        for _ in 0..PLACES_A_MASK {
            let Some(start) = best_of(starts.iter().copied()) else {
                return;
            };
            found(self.climb(mask, start));
            starts.retain(|other| {
                other.position.chessboard_distance(start.position) > SAME_START_PIXELS
            });
        }
    }

    /// Moves pixel by pixel while that gains and the seed stays covered.
    fn climb(&self, mask: &Mask, mut current: Place) -> Place {
        loop {
            let neighbours = NEIGHBOURS.iter().map(|&step| current.position + step);
            let on_seed = neighbours.filter(|&position| mask.contains(self.seed - position));
            match best_of(on_seed.map(|position| self.place(mask, position))) {
                Some(next) if next.gain > current.gain => current = next,
                _ => return current,
            }
        }
    }

    /// Sums the gains under `mask`, with two look-ups for each span.
    fn place(&self, mask: &Mask, position: Pixel) -> Place {
        let seed_row = self.seed.y - position.y;
        let mut gain = 0.0;
        for span in mask.spans_from(seed_row) {
            let row = span.row - seed_row;
            if row >= self.rows {
                break;
            }
            let sum_left_of = |x: i32| {
                let column = (x + position.x).clamp(0, self.width);
                self.sums[(row * (self.width + 1) + column) as usize]
            };
            gain += sum_left_of(span.to) - sum_left_of(span.from);
        }
        Place { position, gain }
    }
}

fn best_of(places: impl Iterator<Item = Place>) -> Option<Place> {
    places.max_by(|a, b| a.gain.total_cmp(&b.gain))
}
