//! Puts triangles that were cut from a rectangle back into it, by beam search over angle regions.
//!
//! Each step adds a triangle to every state of the beam, in the region where a move has the most
//! surprising coincidences. When the sheet has no area to spare, a region that nothing can fill ends
//! a state.

use super::angle_regions::{AngleRegion, InflatedOrder};
use super::coincidence::{LEAST_SURPRISAL, Move, Scorer};
use super::model::TriangleControl;
use crate::geometry::Point;
use crate::packing::triangles::{Corners, Layout, Placement, TriangleSet};

/// Errors add up along a chain of triangles, so the search allows this many slacks.
pub const TOLERANCE_IN_SLACKS: f64 = 8.0;
/// A move this surprising is taken without a look at other regions.
const CERTAIN_SURPRISAL: f64 = 18.0;
/// Triangles that score this much each do not meet by chance.
const TELLING_SURPRISAL: f64 = 4.0;
/// This many of the sharpest regions are compared. More find a sure move more often, at that much more cost.
const REGIONS_COMPARED: usize = 12;
/// A region counts as fillable down to this share of the sharpest corner left, which allows for errors.
const FILLABLE_SHARE: f64 = 0.99;
/// A beam of no more states is too little work to share among threads.
const FEW_STATES: usize = 16;

pub struct BeamSearch<'a> {
    order: InflatedOrder<'a>,
    counts: &'a [usize],
    must_be_full: bool,
}

pub struct BeamResult {
    /// That of the most area. It may overlap by the search's tolerance.
    pub layout: Layout,
    /// Whether its triangles match better than chance would have them.
    pub has_coincidences: bool,
}

/// A partial layout.
#[derive(Clone)]
struct State {
    layout: Layout,
    left: Vec<usize>,
    /// The sharpest first.
    regions: Vec<AngleRegion>,
    /// The sum over its moves.
    score: f64,
}

/// A state with one more triangle, before it is built.
struct Successor<'a> {
    parent: &'a State,
    placement: Placement,
    score: f64,
}

/// A region with its moves, and the score of the best that is free.
struct Branching<'a> {
    region: &'a AngleRegion,
    moves: Vec<Move>,
    best_score: f64,
}

impl<'a> BeamSearch<'a> {
    /// For the triangles of `counts` in a container of `size`.
    pub fn new(set: &'a TriangleSet, counts: &'a [usize], size: Point) -> Self {
        let order = InflatedOrder::new(set, counts, size, TOLERANCE_IN_SLACKS * set.slack);

        // The sheet counts as full only if what it has to spare could not hide a seam wider than the tolerance.
        let (width, height) = (order.container.width(), order.container.height());
        let spare_area = width * height - set.inflated_area_of_counts(counts);
        Self {
            must_be_full: spare_area <= order.tolerance * width.min(height),
            order,
            counts,
        }
    }

    /// How many it has to place.
    pub fn triangles(&self) -> usize {
        self.counts.iter().sum()
    }

    /// Starts in corner `first_corner` of the container, counted round and round.
    pub fn run(
        &self,
        beam_width: usize,
        first_corner: usize,
        should_stop: &(dyn Fn() -> bool + Sync),
        control: &TriangleControl,
    ) -> BeamResult {
        let mut regions = self.order.first_regions();
        regions.rotate_left(first_corner % 4);
        let mut best = State {
            layout: Vec::new(),
            left: self.counts.to_vec(),
            regions,
            score: 0.0,
        };

        let mut beam = vec![best.clone()];
        while !beam.is_empty() && !should_stop() {
            beam = self.next_beam(&beam, beam_width, should_stop, control);
            let fullest = beam
                .iter()
                .max_by(|a, b| self.area(a).total_cmp(&self.area(b)));
            if let Some(fullest) = fullest
                && self.area(fullest) > self.area(&best)
            {
                best = fullest.clone();
            }
        }

        BeamResult {
            layout: self.order.deflated(&best.layout),
            has_coincidences: best.score > TELLING_SURPRISAL * best.layout.len() as f64,
        }
    }

    fn area(&self, state: &State) -> f64 {
        let placements = state.layout.iter();
        placements
            .map(|placement| self.order.variants[placement.variant].area)
            .sum()
    }

    /// The successors of the highest scores that are no dead ends.
    fn next_beam(
        &self,
        beam: &[State],
        beam_width: usize,
        should_stop: &(dyn Fn() -> bool + Sync),
        control: &TriangleControl,
    ) -> Vec<State> {
        let expand = |index: usize| {
            if should_stop() {
                return Vec::new();
            }
            self.successors(&beam[index], beam_width)
        };
        let by_state = if beam.len() > FEW_STATES {
            control.map(beam.len(), expand)
        } else {
            (0..beam.len()).map(expand).collect()
        };

        let mut successors: Vec<_> = by_state.into_iter().flatten().collect();
        successors.sort_by(|a, b| b.score.total_cmp(&a.score));
        successors
            .iter()
            .filter_map(|successor| self.build(successor))
            .take(beam_width)
            .collect()
    }

    /// Those by the best `most` moves in one region.
    fn successors<'s>(&self, state: &'s State, most: usize) -> Vec<Successor<'s>> {
        let Some(Branching { region, moves, .. }) = self.choose_region(state) else {
            return Vec::new();
        };
        let successor = |(score, placement): (f64, Placement)| Successor {
            parent: state,
            placement,
            score: state.score + score,
        };
        self.free_moves(state, region, &moves)
            .take(most)
            .map(successor)
            .collect()
    }

    /// The region whose best move is the most surprising; of near equals, the sharpest. `None` at a dead end.
    fn choose_region<'s>(&self, state: &'s State) -> Option<Branching<'s>> {
        let cut_ins = self.order.cut_ins.iter().copied();
        let scorer = Scorer {
            order: &self.order,
            layout: &state.layout,
            cut_ins: cut_ins
                .filter(|cut_in| state.left[cut_in.kind()] > 0)
                .collect(),
            must_be_full: self.must_be_full,
        };
        let compared = if state.layout.is_empty() {
            1
        } else {
            REGIONS_COMPARED
        };

        let mut chosen: Option<Branching> = None;
        for region in state.regions.iter().take(compared) {
            let moves = scorer.moves_in(region);
            let Some((best_score, _)) = self.free_moves(state, region, &moves).next() else {
                if self.must_be_full {
                    return None;
                }
                continue;
            };

            let is_beaten = |chosen: &Branching| best_score > chosen.best_score + LEAST_SURPRISAL;
            if chosen.as_ref().is_none_or(is_beaten) {
                chosen = Some(Branching {
                    region,
                    moves,
                    best_score,
                });
                if best_score >= CERTAIN_SURPRISAL {
                    break;
                }
            }
        }
        chosen
    }

    /// The score and the placement of each move that overlaps nothing.
    fn free_moves(
        &self,
        state: &State,
        region: &AngleRegion,
        moves: &[Move],
    ) -> impl Iterator<Item = (f64, Placement)> {
        moves.iter().filter_map(
            |&Move {
                 score,
                 cut_in,
                 edge,
             }| {
                let placement = self.order.occupying(cut_in, region, edge);
                // The latest triangles are the likeliest to be in the way.
                let others = state.layout.iter().rev().map(|other| &other.corners);
                self.order
                    .is_free(&placement.corners, others)
                    .then_some((score, placement))
            },
        )
    }

    /// `None` if the sheet must be full, and the new triangle leaves a region too sharp to fill.
    fn build(&self, successor: &Successor) -> Option<State> {
        let placement = successor.placement;
        let mut state = successor.parent.clone();
        state.score = successor.score;
        state.layout.push(placement);
        state.left[placement.kind()] -= 1;

        let all: Vec<&Corners> = state.layout.iter().map(|other| &other.corners).collect();
        let new_regions = self.order.regions_round(&placement.corners, &all);
        let sharpest_left = self
            .order
            .cut_ins
            .iter()
            .find(|cut_in| state.left[cut_in.kind()] > 0);
        let least_angle = FILLABLE_SHARE * sharpest_left.map_or(0.0, |cut_in| cut_in.angle);
        let is_fillable = |region: &AngleRegion| region.angle > least_angle;
        if self.must_be_full && !new_regions.iter().all(is_fillable) {
            return None;
        }

        state
            .regions
            .retain(|region| !self.order.touches(&placement.corners, region.apex));
        state
            .regions
            .extend(new_regions.into_iter().filter(is_fillable));
        state.regions.sort_by(|a, b| a.angle.total_cmp(&b.angle));
        Some(state)
    }
}
