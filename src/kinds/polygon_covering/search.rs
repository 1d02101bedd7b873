//! Rounds of episodes. An episode starts from a new assembly or from the best layout, and makes
//! random changes round the bare spots, keeping those that leave less bare.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::Run;
use super::beam::Beam;
use super::kit::{self, Kit, Put};
use super::proof::Need;
use super::settle::{Attempt, Settler};
use crate::geometry::{Point, minkowski, overlay, scanline};

const EPISODES_A_ROUND: usize = 4;
/// An episode ends after this many changes without a gain, and at first after fewer.
const PATIENCE: usize = 12;
/// The beam's width for new assemblies in successive rounds.
const WIDTHS: [usize; 8] = [2, 12, 40, 1, 100, 4, 1, 24];
/// A wide beam would take too long past this many steps in all.
const MAX_BEAM_STEPS: usize = 6000;
const REBUILT_WIDTH: usize = 8;
/// Rounds without a gain that end the search for: a partial cover, one piece fewer, a cover.
const ROUNDS_WHEN_IMPOSSIBLE: usize = 4;
const ROUNDS_FOR_FEWER: usize = 60;
const ROUNDS_FOR_A_COVER: usize = 400;
const LEAST_GAIN: f64 = 0.999;

struct Search<'a> {
    kit: &'a Kit<'a>,
    need: &'a Need,
    settler: Settler<'a>,
    control: &'a Run<'a>,
}

/// A cover, or the layout that leaves least bare.
pub fn cover(kit: &Kit, need: &Need, control: &Run) -> Vec<Put> {
    if let Some(put) = one_piece(kit, control) {
        return vec![put];
    }
    let search = Search {
        kit,
        need,
        settler: Settler::new(kit, control),
        control,
    };
    let patience = if need.impossible.is_some() {
        ROUNDS_WHEN_IMPOSSIBLE
    } else {
        ROUNDS_FOR_A_COVER
    };
    let first = search.seek(
        search.settler.measure(Vec::new()),
        kit.stock(),
        patience,
        true,
    );
    if !first.is_cover() {
        return first.layout;
    }
    let mut best = search.settler.without_needless(first.layout);
    while kit.instance.seeks_fewest && best.len() > need.pieces && !control.should_stop() {
        control.offer(kit.solution(&best, need));
        let mut fewer = search.settler.measure(best.clone());
        fewer.layout.remove(least(&search.settler.worths(&fewer)));
        let found = search.seek(
            search.settler.settle(fewer.layout, f64::INFINITY),
            best.len() - 1,
            ROUNDS_FOR_FEWER,
            false,
        );
        if !found.is_cover() {
            break;
        }
        best = search.settler.without_needless(found.layout);
    }
    best
}

/// The smallest piece that holds the whole target.
fn one_piece(kit: &Kit, control: &Run) -> Option<Put> {
    const MAX_VERTICES: usize = 60;
    let outline = match &overlay::polygons(&kit.target)[..] {
        [polygon] => polygon.outer.clone(),
        _ => crate::geometry::convex::hull(kit.target.concat()),
    };
    let outline = crate::geometry::simplify::grown_to(&outline, MAX_VERTICES);
    let mut large: Vec<usize> = (0..kit.variants.len())
        .filter(|&at| kit.variants[at].area >= 0.99 * kit.instance.target.area())
        .collect();
    large.sort_by(|&a, &b| kit.variants[a].area.total_cmp(&kit.variants[b].area));
    large
        .into_iter()
        .take_while(|_| !control.should_stop())
        .find_map(|variant| {
            let shifts = minkowski::inner_fit(
                &overlay::polygons(&kit::grown(&kit.variants[variant].rings, kit.growth)),
                &outline,
            );
            Some(Put {
                variant,
                at: -scanline::inner_point(&shifts)?.0,
            })
            .filter(|&put| kit.bare(&[put]).is_empty())
        })
}

fn least(values: &[f64]) -> usize {
    (0..values.len())
        .min_by(|&a, &b| values[a].total_cmp(&values[b]))
        .unwrap_or(0)
}

impl Search<'_> {
    /// With at most `most` pieces.
    fn seek(
        &self,
        mut best: Attempt,
        most: usize,
        patience: usize,
        shows_progress: bool,
    ) -> Attempt {
        let (mut round, mut last_gain) = (0, 0);
        while !self.is_done(&best) && round < last_gain + patience && !self.control.should_stop() {
            let is_found = AtomicBool::new(false);
            let episode = |number: usize| {
                let random = &mut self
                    .control
                    .random(((most as u64) << 40) + (round * EPISODES_A_ROUND + number) as u64);
                let start = (number + 1 == EPISODES_A_ROUND && round > 0).then(|| best.clone());
                let found = (!is_found.load(Relaxed))
                    .then(|| self.episode(start, most, round, random, &is_found))?;
                is_found.fetch_or(found.is_cover(), Relaxed);
                Some(found)
            };
            let found = self
                .control
                .map(EPISODES_A_ROUND, episode)
                .into_iter()
                .flatten();
            let found = found
                .filter(|found| !found.is_cover() || self.is_done(found))
                .min_by(|a, b| a.bare_area.total_cmp(&b.bare_area));
            round += 1;
            if let Some(found) =
                found.filter(|found| found.is_cover() || found.bare_area < best.bare_area)
            {
                last_gain = if found.bare_area < LEAST_GAIN * best.bare_area {
                    round
                } else {
                    last_gain
                };
                best = found;
                if shows_progress {
                    self.control
                        .offer(self.kit.solution(&best.layout, self.need));
                }
            }
        }
        best
    }

    fn is_done(&self, attempt: &Attempt) -> bool {
        attempt.is_cover() && self.kit.bare(&attempt.layout).is_empty()
    }

    fn episode(
        &self,
        start: Option<Attempt>,
        most: usize,
        round: usize,
        random: &mut Pcg64Mcg,
        is_found: &AtomicBool,
    ) -> Attempt {
        let mut current = start.unwrap_or_else(|| {
            let width = WIDTHS[round % WIDTHS.len()]
                .min(MAX_BEAM_STEPS / self.need.pieces.min(most).max(1))
                .max(1);
            self.settler.settle(
                self.beam(random).complete(&[], most, width, self.control),
                f64::INFINITY,
            )
        });
        let mut failures = 0;
        while !current.is_cover()
            && failures < PATIENCE.min(2 + 2 * round)
            && !self.control.should_stop()
            && !is_found.load(Relaxed)
        {
            let trial = self
                .settler
                .settle(self.changed(&current, most, random), current.bare_area);
            failures = if trial.bare_area < LEAST_GAIN * current.bare_area {
                0
            } else {
                failures + 1
            };
            if trial.is_cover() || trial.bare_area < current.bare_area {
                current = trial;
            }
        }
        current
    }

    fn beam(&self, random: &mut Pcg64Mcg) -> Beam<'_> {
        const AMPLE_STOCK: usize = 4;
        const SHARE_WHEN_AMPLE: f64 = 0.9;
        let is_ample = self.kit.stock() > AMPLE_STOCK * self.need.pieces;
        let favours_large = if is_ample {
            random.random_bool(SHARE_WHEN_AMPLE)
        } else {
            self.kit.instance.seeks_fewest && random.random()
        };
        Beam::new(self.kit, self.settler.piece_size, favours_large, random)
    }

    fn changed(&self, current: &Attempt, most: usize, random: &mut Pcg64Mcg) -> Vec<Put> {
        const SHARE_REBUILT: f64 = 0.4;
        const SHARE_SHAKEN: f64 = 0.4;
        const MOST_REBUILT: usize = 14;
        let (mut layout, size) = (current.layout.clone(), self.settler.piece_size);
        let spots: Vec<Point> = (0..random.random_range(1..=3))
            .map(|_| bare_spot(current, random))
            .collect();
        let left = self.kit.left_by(&layout);
        let spare: Vec<usize> = (0..self.kit.variants.len())
            .filter(|&at| left[self.kit.variants[at].piece] > 0)
            .collect();
        if layout.len() < most && !spare.is_empty() && (layout.is_empty() || random.random()) {
            layout.push(self.over(
                *spare.choose(random).expect("there is one"),
                spots[0],
                random,
            ));
        } else if random.random_bool(SHARE_REBUILT) || layout.is_empty() {
            let distance = |put: &Put| {
                spots
                    .iter()
                    .map(|spot| spot.distance(put.at))
                    .fold(f64::MAX, f64::min)
            };
            layout.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
            layout.truncate(
                layout
                    .len()
                    .saturating_sub(random.random_range(2..=MOST_REBUILT)),
            );
            layout = self
                .beam(random)
                .complete(&layout, most, REBUILT_WIDTH, self.control);
        } else if random.random_bool(SHARE_SHAKEN) {
            let reach = size * random.random_range(0.1..0.5);
            let near = layout
                .iter_mut()
                .filter(|put| put.at.distance(spots[0]) < 3.0 * size);
            near.for_each(|put| {
                put.at = put.at
                    + Point::new(
                        random.random_range(-reach..reach),
                        random.random_range(-reach..reach),
                    )
            });
        } else {
            let piece = self.kit.variants[layout
                .swap_remove(random.random_range(0..layout.len()))
                .variant]
                .piece;
            let own =
                (0..self.kit.variants.len()).filter(|&at| self.kit.variants[at].piece == piece);
            let free: Vec<usize> = own.chain(spare).collect();
            layout.push(self.over(
                *free.choose(random).expect("the removed piece is free"),
                spots[0],
                random,
            ));
        }
        layout
    }

    /// The piece with a random inner point on `spot`.
    fn over(&self, variant: usize, spot: Point, random: &mut Pcg64Mcg) -> Put {
        let angle_deg = random.random_range(0.0..360.0);
        let turned = kit::moved(&self.kit.variants[variant].rings, angle_deg, Point::ORIGIN);
        let (middle, length) = scanline::inner_point(&turned).unwrap_or_default();
        let inner = middle + Point::new(length * random.random_range(-0.3..0.3), 0.0);
        Put {
            variant,
            at: spot - crate::geometry::Rotation::degrees(angle_deg).apply_inverse(inner),
        }
    }
}

/// A point on the bare ground's boundary.
fn bare_spot(attempt: &Attempt, random: &mut Pcg64Mcg) -> Point {
    let stretch = attempt
        .exposed
        .choose_weighted(random, |stretch| stretch.length());
    stretch.map_or(Point::ORIGIN, |stretch| {
        stretch.from.lerp(stretch.to, random.random())
    })
}
