//! Puts triangles that were cut from a rectangle back into it, by beam search over angle regions.
//!
//! Such triangles give themselves away by coincidences: an angle that fills a region, alone or with
//! one more, and a side that ends at a corner. Each scores by how unlikely it is by chance. When the
//! sheet has no area to spare, a region that nothing can fill ends a layout.

use std::f64::consts::PI;

use super::Run;
use super::order::{Corners, Order, Placed};
use super::regions::{Bench, Region, Tip};
use crate::geometry::Point;

/// Errors add up along a chain of triangles, so the search allows this many slacks.
const TOLERANCE_IN_SLACKS: f64 = 8.0;
/// No match counts as better than this share of a length, or these radians.
const FINEST_MATCH: f64 = 3e-8;
/// Likelier matches are noise. A surprise is the logarithm of one over the chance.
const NOISE_CHANCE: f64 = 0.1;
const LEAST_SURPRISE: f64 = 1.0;
/// A move this surprising is taken without a look at other regions.
const CERTAIN_SURPRISE: f64 = 18.0;
/// Among more tips than this, moves without a coincidence are too many to try beside those with one.
const FEW_TIPS: usize = 300;
/// Triangles that score this much each do not meet by chance.
const TELLING_SURPRISE: f64 = 4.0;
const REGIONS_COMPARED: usize = 12;
/// A sheet with less than this share of its area to spare must be filled.
const FULL_SHARE: f64 = 1e-4;

/// A score, a tip, and the edge of the region that it lies along.
type Move = (f64, Tip, usize);

#[derive(Clone)]
struct State {
    placed: Vec<Placed>,
    left: Vec<usize>,
    /// The sharpest first.
    regions: Vec<Region>,
    score: f64,
}

pub struct Exact<'a> {
    bench: Bench<'a>,
    counts: &'a [usize],
    must_be_full: bool,
}

impl<'a> Exact<'a> {
    pub fn new(order: &'a Order, counts: &'a [usize], width: f64) -> Self {
        let bench = Bench::new(order, counts, width, TOLERANCE_IN_SLACKS * order.slack);
        let area: f64 = counts
            .iter()
            .enumerate()
            .map(|(kind, &count)| count as f64 * bench.forms[2 * kind].area)
            .sum();
        Self {
            must_be_full: area >= (1.0 - FULL_SHARE) * bench.room.width() * bench.room.height(),
            bench,
            counts,
        }
    }

    /// The layout of the most area, which may overlap by the search's tolerance. It starts in corner
    /// `corner` of the room. Also says whether the triangles showed coincidences.
    pub fn search(
        &self,
        beam_width: usize,
        corner: usize,
        should_stop: &(dyn Fn() -> bool + Sync),
        control: &Run,
    ) -> (Vec<Placed>, bool) {
        let mut regions = self.bench.first_regions();
        regions.rotate_left(corner % 4);
        let mut states = vec![State {
            placed: Vec::new(),
            left: self.counts.to_vec(),
            regions,
            score: 0.0,
        }];
        let area = |state: &State| {
            state
                .placed
                .iter()
                .map(|placed| self.bench.forms[placed.form].area)
                .sum::<f64>()
        };
        let mut best = states[0].clone();
        while !states.is_empty() && !should_stop() {
            let moves_of = |at: usize| {
                if should_stop() {
                    Vec::new()
                } else {
                    self.moves(&states[at], beam_width)
                }
            };
            let all = if states.len() > 16 {
                control.map(states.len(), moves_of)
            } else {
                (0..states.len()).map(moves_of).collect()
            };
            let mut moves: Vec<_> = all
                .into_iter()
                .zip(&states)
                .flat_map(|(moves, state)| {
                    moves
                        .into_iter()
                        .map(move |(gain, placed)| (state.score + gain, state, placed))
                })
                .collect();
            moves.sort_by(|a, b| b.0.total_cmp(&a.0));
            states = moves
                .into_iter()
                .filter_map(|(score, state, placed)| self.after(state, placed, score))
                .take(beam_width)
                .collect();
            if let Some(fullest) = states
                .iter()
                .max_by(|a, b| area(a).total_cmp(&area(b)))
                .filter(|state| area(state) > area(&best))
            {
                best = fullest.clone();
            }
        }
        (
            best.placed
                .iter()
                .map(|placed| self.bench.real(placed))
                .collect(),
            best.score > TELLING_SURPRISE * best.placed.len() as f64,
        )
    }

    fn after(&self, state: &State, placed: Placed, score: f64) -> Option<State> {
        let mut next = State {
            score,
            ..state.clone()
        };
        next.placed.push(placed);
        next.left[placed.form / 2] -= 1;
        next.regions
            .retain(|region| !self.bench.touches(&placed.corners, region.apex));
        let all: Vec<&Corners> = next.placed.iter().map(|other| &other.corners).collect();
        let fresh = self.bench.regions_round(&placed.corners, &all);
        let sharpest_tip = self
            .bench
            .tips
            .iter()
            .find(|tip| next.left[tip.form / 2] > 0)
            .map_or(0.0, |tip| tip.angle);
        let can_be_filled = |region: &Region| region.angle > 0.99 * sharpest_tip;
        (!self.must_be_full || fresh.iter().all(can_be_filled)).then_some(())?;
        next.regions.extend(fresh.into_iter().filter(can_be_filled));
        next.regions.sort_by(|a, b| a.angle.total_cmp(&b.angle));
        Some(next)
    }

    /// The best `most` moves in the region whose best is the most surprising.
    fn moves(&self, state: &State, most: usize) -> Vec<(f64, Placed)> {
        let tips: Vec<Tip> = self
            .bench
            .tips
            .iter()
            .filter(|tip| state.left[tip.form / 2] > 0)
            .copied()
            .collect();
        let mut best: Option<(f64, Vec<Move>, &Region)> = None;
        for region in state.regions.iter().take(if state.placed.is_empty() {
            1
        } else {
            REGIONS_COMPARED
        }) {
            if best.as_ref().is_some_and(|best| best.0 >= CERTAIN_SURPRISE) {
                break;
            }
            let options = self.options(state, region, &tips);
            let first = self.free_moves(state, region, &options).next();
            match first {
                Some((gain, _))
                    if best
                        .as_ref()
                        .is_none_or(|best| gain > best.0 + LEAST_SURPRISE) =>
                {
                    best = Some((gain, options, region))
                }
                None if self.must_be_full => return Vec::new(),
                _ => {}
            }
        }
        best.map_or(Vec::new(), |(_, options, region)| {
            self.free_moves(state, region, &options)
                .take(most)
                .collect()
        })
    }

    fn free_moves(
        &self,
        state: &State,
        region: &Region,
        options: &[Move],
    ) -> impl Iterator<Item = (f64, Placed)> {
        let seated = options
            .iter()
            .map(|&(gain, tip, edge)| (gain, self.bench.seated(tip, region, edge)));
        seated.filter(|(_, placed)| {
            self.bench.is_free(
                &placed.corners,
                state.placed.iter().rev().map(|other| &other.corners),
            )
        })
    }

    /// Each tip that is not too wide, along either edge, the most surprising first.
    fn options(&self, state: &State, region: &Region, tips: &[Tip]) -> Vec<Move> {
        let stops = region
            .edges
            .map(|edge| self.corners_along(state, region.apex, edge));
        let count = tips.len() as f64;
        let surprise = |miss: f64, tries: f64| {
            let chance = miss.max(FINEST_MATCH) * tries;
            if chance < NOISE_CHANCE {
                -chance.ln()
            } else {
                0.0
            }
        };
        let mut options = Vec::new();
        let mut partner = tips.len().saturating_sub(1);
        for &tip in tips {
            let (rest, sides) = (
                region.angle - tip.angle,
                [0, 1].map(|edge| self.bench.side_along(tip, edge)),
            );
            let leeway = self.bench.tolerance / sides[0].min(sides[1]);
            if rest < -leeway {
                break;
            }
            let ends = [0, 1].map(|edge| {
                let miss = stops[edge]
                    .iter()
                    .map(|stop| (stop - sides[edge]).abs())
                    .fold(f64::MAX, f64::min);
                if miss <= self.bench.tolerance {
                    surprise(miss / sides[edge], count)
                } else {
                    0.0
                }
            });
            // Large triangles are the hardest to place late.
            let tie_break = self.bench.forms[tip.form].area
                / (self.bench.room.width() * self.bench.room.height());
            if rest <= leeway {
                options.push((
                    surprise(rest.abs() / PI, count) + ends[0] + ends[1] + tie_break,
                    tip,
                    0,
                ));
                continue;
            }
            while partner > 0 && tips[partner - 1].angle >= rest {
                partner -= 1;
            }
            let miss = tips[partner.saturating_sub(1)..=partner]
                .iter()
                .map(|other| (other.angle - rest).abs())
                .fold(f64::MAX, f64::min);
            // The partner scores the rest when it is placed.
            let promise = surprise(miss / PI, count * count / 4.0) / 2.0;
            if !self.must_be_full || rest + leeway >= tips[0].angle {
                options.extend([0, 1].map(|edge| (promise + ends[edge] + tie_break, tip, edge)));
            }
        }
        if tips.len() > FEW_TIPS
            && !state.placed.is_empty()
            && options.iter().any(|option| option.0 > LEAST_SURPRISE)
        {
            options.retain(|option| option.0 > LEAST_SURPRISE);
        }
        options.sort_by(|a, b| b.0.total_cmp(&a.0));
        options
    }

    /// The distances from `apex` to the corners on the ray along `edge`.
    fn corners_along(&self, state: &State, apex: Point, edge: Point) -> Vec<f64> {
        let direction = edge.unit();
        let corners = state
            .placed
            .iter()
            .flat_map(|placed| placed.corners)
            .chain(self.bench.room.corners());
        let on_line = corners
            .map(|corner| corner - apex)
            .filter(|way| direction.cross(*way).abs() <= self.bench.tolerance);
        on_line
            .map(|way| direction.dot(way))
            .filter(|&distance| distance > self.bench.tolerance)
            .collect()
    }
}
